#include "primitives/dynamics/orbit_table.hpp"

#include <utility>
#include "primitives/base/parallel.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

struct TooManyRows : std::exception {};

/// Appends one orbit's rows, which lie one after another.
void append_orbit(const std::vector<double>& rows, std::size_t columns, OrbitTable& table) {
    DataSet& data = table.data;
    bool begins = true;
    for (std::size_t at = 0; at < rows.size(); at += columns) {
        const Vec3 position(&rows[at]);
        if (!(position.array().abs() <= max_magnitude).all()) {
            ++table.undefined_rows;
            begins = true;
            continue;
        }
        if (std::exchange(begins, false) && data.size() > 0)
            data.breaks.push_back(static_cast<std::uint32_t>(data.size()));
        data.positions.push_back(position);
        for (std::size_t k = 0; k < data.fields.size(); ++k)
            data.fields[k].doubles.push_back(rows[at + orbit_column + 1 + k]);
    }
}

}  // namespace

std::optional<OrbitTable> tabulate_orbits(OrbitPlan plan, double most_rows, WorkMeter& meter) {
    const CompiledOrbits orbits(std::move(plan));
    const std::size_t columns = orbits.readout.outputs;
    std::vector<std::vector<double>> rows(orbits.plan.orbits);
    std::vector<OrbitReport> reports(orbits.batches());
    std::atomic<std::size_t> total = 0;
    try {
        parallel_try_each(orbits.batches(), [&](std::size_t batch) {
            std::size_t uncounted = 0;
            const auto count_rows = [&] {
                total += std::exchange(uncounted, 0);
                if (static_cast<double>(total) > most_rows) throw TooManyRows();
            };
            const auto keep = [&](const PointBlock& block) {
                for (std::size_t row = 0; row < block.count; ++row) {
                    std::vector<double>& own = rows[static_cast<std::size_t>(block.column(orbit_column)[row])];
                    for (std::size_t k = 0; k < columns; ++k) own.push_back(block.column(k)[row]);
                }
                uncounted += block.count;
                if (uncounted >= PointBlock::most_rows) count_rows();
            };
            reports[batch] = orbits.follow(batch, keep, meter);
            count_rows();
        });
    } catch (const TooManyRows&) {
        return std::nullopt;
    }
    OrbitTable table;
    for (const OrbitReport& report : reports) table.report.add(report);
    for (const auto& failure : table.report.failures) rows[failure.first].clear();
    table.data.positions.reserve(total);
    table.data.fields.resize(orbits.plan.readings.fields.size(), {"", DataField::Store::doubles});
    for (DataField& field : table.data.fields) field.doubles.reserve(total);
    for (std::vector<double>& own : rows) append_orbit(std::exchange(own, {}), columns, table);
    return table;
}

}  // namespace filigree
