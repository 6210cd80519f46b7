#include "primitives/cloud/polylines.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/error.hpp"

namespace filigree {
namespace {

class ChainWriter {
public:
    explicit ChainWriter(const DataSet& data) : positions_(data.positions) {}

    void begin(std::uint32_t row) {
        first_ = lines.rows.size();
        lines.rows.push_back(row);
    }

    void extend(std::uint32_t row) {
        ++lines.segments;
        const Vec3 step = positions_[row] - positions_[lines.rows.back()];
        if (step.isZero(0)) return;
        lines.length += step.norm();
        lines.rows.push_back(row);
    }

    void end(bool close) {
        const auto count = [&] { return static_cast<std::uint32_t>(lines.rows.size() - first_); };
        const auto meets = [&] { return positions_[lines.rows[first_]] == positions_[lines.rows.back()]; };
        if (close && count() >= 3 && !meets()) extend(lines.rows[first_]);
        lines.chains.push_back(
            {.first = static_cast<std::uint32_t>(first_), .count = count(), .closed = count() > 3 && meets()});
    }

    Polylines lines;

private:
    const Buffer<Vec3>& positions_;
    std::size_t first_ = 0;
};

Polylines chain_rows(const DataSet& data, bool close) {
    ChainWriter writer(data);
    writer.lines.points = data.size();
    writer.lines.rows.reserve(data.size() + (close ? data.breaks.size() + 1 : 0));
    for (std::uint32_t row = 0; row < data.size(); ++writer.lines.pieces) {
        const std::size_t piece = writer.lines.pieces;
        const std::size_t end = piece < data.breaks.size() ? data.breaks[piece] : data.size();
        writer.begin(row);
        while (++row < end) writer.extend(row);
        writer.end(close);
    }
    return std::move(writer.lines);
}

/// Returns each distinct edge in both directions, sorted. The start row is in the high 32 bits, and the end row
/// in the low.
Buffer<std::uint64_t> directed_edges(const DataSet& data) {
    Buffer<std::uint64_t> edges;
    const auto add = [&](std::uint64_t a, std::uint64_t b) {
        if (a == b) return;
        edges.push_back(a << 32U | b);
        edges.push_back(b << 32U | a);
    };
    for (const auto& [a, b] : data.edges) add(a, b);
    for (std::size_t f = 0; data.edges.empty() && f < data.face_count(); ++f) {
        const auto face = data.face(f);
        for (std::size_t k = 0; k < face.size(); ++k) add(face[k], face[(k + 1) % face.size()]);
    }
    tbb::parallel_sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
}

class EdgeChainer {
public:
    EdgeChainer(const DataSet& data, Buffer<std::uint64_t> edges)
        : edges_(std::move(edges)), starts_(data.size() + 1), used_(edges_.size()), writer_(data) {
        for (const std::uint64_t edge : edges_) ++starts_[(edge >> 32U) + 1];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    }

    Polylines chain(bool close) {
        const std::size_t rows = starts_.size() - 1;
        // The first pass follows chains between ends and forks. The edges that remain form closed loops.
        for (const bool loops : {false, true}) {
            for (std::uint32_t row = 0; row < rows; ++row) {
                if ((degree(row) == 2) != loops) continue;
                for (std::size_t e = starts_[row]; e < starts_[row + 1]; ++e) {
                    if (!used_[e]) follow(row, e, close);
                }
            }
        }
        Polylines& lines = writer_.lines;
        for (std::uint32_t row = 0; row < rows; ++row) lines.points += degree(row) > 0 ? 1 : 0;
        lines.pieces = lines.points;
        DisjointSets pieces(rows);
        for (const std::uint64_t edge : edges_)
            lines.pieces -= pieces.join(edge >> 32U, static_cast<std::uint32_t>(edge)) ? 1 : 0;
        return std::move(lines);
    }

private:
    std::size_t degree(std::uint32_t row) const { return starts_[row + 1] - starts_[row]; }

    void follow(std::uint32_t start, std::size_t edge, bool close) {
        writer_.begin(start);
        std::uint32_t row = start;
        do {
            const auto next = static_cast<std::uint32_t>(edges_[edge]);
            const std::uint64_t* const first = edges_.data() + starts_[next];
            const auto back = static_cast<std::size_t>(
                std::lower_bound(first, first + degree(next), std::uint64_t{next} << 32U | row) -
                edges_.data());
            used_[edge] = used_[back] = true;
            writer_.extend(row = next);
            edge = back == starts_[row] ? back + 1 : starts_[row];
        } while (degree(row) == 2 && row != start);
        writer_.end(close && degree(start) == 1 && degree(row) == 1);
    }

    Buffer<std::uint64_t> edges_;
    std::vector<std::size_t> starts_;
    std::vector<bool> used_;
    ChainWriter writer_;
};

/// Returns the mean distance from a row to the next row with the same value of `field`, divided by the mean
/// distance between adjacent rows whose values differ. Only the first `rows` rows are used. The result is
/// infinite for a column that cannot identify strands.
double step_share_within_groups(const DataSet& data, std::size_t field, std::size_t rows) {
    std::map<double, std::size_t> latest;
    double within = 0, across = 0, steps = 0, changes = 0;
    for (std::size_t row = 0; row < rows; ++row) {
        const double value = data.value(field, row);
        if (value != std::floor(value)) return infinity;
        const auto [entry, added] = latest.try_emplace(value, row);
        within += (data.positions[row] - data.positions[std::exchange(entry->second, row)]).norm();
        steps += added ? 0 : 1;
        if (row == 0 || value == data.value(field, row - 1) || std::ranges::binary_search(data.breaks, row))
            continue;
        across += (data.positions[row] - data.positions[row - 1]).norm();
        ++changes;
    }
    return across > 0 && 2 * latest.size() <= rows ? within / steps / (across / changes) : infinity;
}

bool is_named_like_strands(const std::string& name) {
    const std::string lower = lower_case(name);
    return lower == "id" ||
           std::ranges::any_of(std::array{"particle", "track", "traj", "strand", "_id"},
                               [&](const char* part) { return lower.find(part) != std::string::npos; });
}

}  // namespace

Polylines chain_groups(const DataSet& data, const Categories& groups, bool close) {
    // A counting sort, which keeps each group's rows in order.
    std::vector<std::size_t> ends(groups.names.size() + 2);
    for (const std::uint32_t number : groups.numbers) ++ends[number + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    Buffer<std::uint32_t> rows(data.size());
    for (std::uint32_t row = 0; row < data.size(); ++row) rows[ends[groups.numbers[row]]++] = row;
    ChainWriter writer(data);
    for (std::size_t& at = writer.lines.points; writer.lines.pieces < groups.names.size();
         ++writer.lines.pieces) {
        writer.begin(rows[at]);
        while (++at < ends[writer.lines.pieces]) writer.extend(rows[at]);
        writer.end(close);
    }
    return std::move(writer.lines);
}

std::optional<std::size_t> likely_strand_column(const DataSet& data) {
    if (!data.edges.empty() || data.face_count() > 0) return std::nullopt;
    std::optional<std::size_t> best;
    double least = 1;
    for (std::size_t field = 0; field < std::min<std::size_t>(data.fields.size(), 64); ++field) {
        const DataField& column = data.fields[field];
        if (column.store != DataField::Store::floats && column.store != DataField::Store::doubles) continue;
        const double score = step_share_within_groups(data, field, std::min<std::size_t>(data.size(), 50'000)) *
                             (is_named_like_strands(column.name) ? 0.8 : 4);
        if (score >= least) continue;
        least = score;
        best = field;
    }
    return best;
}

Polylines chain_lines(const DataSet& data, bool close) {
    Buffer<std::uint64_t> edges = directed_edges(data);
    return edges.empty() ? chain_rows(data, close) : EdgeChainer(data, std::move(edges)).chain(close);
}

}  // namespace filigree
