// Loads a flow or a map: follows its orbits, and makes lines, points or a density of them.

#include "primitives/cloud/spacing.hpp"
#include "primitives/curve/strands.hpp"
#include "primitives/dynamics/lyapunov.hpp"
#include "primitives/dynamics/orbit_table.hpp"
#include "renderer/objects/common/density_model.hpp"
#include "renderer/objects/common/row_geometry.hpp"
#include "renderer/objects/equations/orbit_planning.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

/// The memory of a row while it is gathered and tabulated.
constexpr double bytes_per_orbit_row = 100;

class OrbitLoader {
public:
    OrbitLoader(const OrbitKeys& keys, const LoadOptions& loading)
        : keys_(keys), loading_(loading), planned_(plan_orbits(keys, loading)), plan_(planned_.plan) {}

    Model model() {
        Model model = planned_.draw == OrbitDraw::density ? density() : stored();
        const Facts own = orbit_facts();
        model.facts.insert(model.facts.begin(), own.begin(), own.end());
        for (std::size_t axis = 0; axis < keys_.parsed->axis_names.size(); ++axis)
            model.position_columns[axis] = {keys_.parsed->axis_names[axis]};
        model.corrected = false;
        model.analyse = analysis();
        return model;
    }

private:
    bool is_flow() const { return plan_.system->is_flow(); }
    const char* length_key() const {
        return is_flow() && (planned_.draw == OrbitDraw::lines || (keys_.section && keys_.time)) ? "time"
                                                                                                 : "points";
    }
    std::string remedy() const { return fmt::format("lower '{}', or set draw = \"density\"", length_key()); }
    void warn(const std::string& text) const { warn_of_orbit(loading_, text); }

    /// Follows the orbits of a plan, and refuses those that give nothing to draw.
    OrbitTable table_of(const OrbitPlan& plan, double bytes_each) const {
        const double most = std::min(max_stored_primitives, memory_budget() / bytes_each);
        WorkMeter meter = loading_.meter(is_flow() ? "integrating" : "iterating");
        std::optional<OrbitTable> table = tabulate_orbits(plan, most, meter);
        if (!table)
            throw InputError(
                loading_.origin.of(length_key()),
                fmt::format("the orbits have more than {} points, which is all that can be stored; {}",
                            count_text(most), remedy()));
        if (table->report.failures.size() == plan.orbits)
            throw InputError(orbit_place(loading_.origin),
                             failure_text(plan, table->report.failures[0]) +
                                 (plan.orbits > 1 ? ", and so do all the others" : ""));
        if (table->data.size() > 0) return std::move(*table);
        if (keys_.section && table->undefined_rows == 0)
            fail_for_section(keys_, plan, table->report.left_side, loading_);
        throw InputError(loading_.origin.of("show"), "'show' has no finite value anywhere on the orbit");
    }

    static Box box_of(const Buffer<Vec3>& points) {
        Box box;
        for (const Vec3& point : points) box.extend(point);
        return box;
    }

    /// If all the points are one but for rounding, makes them exactly so, and returns a radius for that point.
    std::optional<double> lone_radius(Buffer<Vec3>& points) const {
        const Box box = box_of(points);
        const double size = std::ranges::max(planned_.trial.sizes);
        const bool has_stopped =
            planned_.trial.fate == TrialOrbit::Fate::rests && plan_.skip > planned_.trial.settled;
        if (box.diagonal().norm() >
            (has_stopped ? 1e-7 * (size + box.center().norm()) : 1e-12 * box.center().norm()))
            return std::nullopt;
        if (!planned_.is_explained && plan_.points > 1) warn("all that is shown of the orbit is one point");
        std::ranges::fill(points, box.center());
        return std::max({size, 1e-6 * box.center().norm(), 1e-30}) / 100;
    }

    Model density() const {
        const OrbitPlan few = sample_plan(
            planned_, keys_,
            loading_.purpose == Purpose::outline ? density_sample_points / 4 : density_sample_points);
        Buffer<Vec3> sample = std::move(table_of(few, bytes_per_orbit_row).data.positions);
        // The point gets as much room as the orbit that led to it.
        const double room = 50 * lone_radius(sample).value_or(0);
        for (Vec3& point : sample) point = loading_.transform * point;
        const Box box = box_of(sample);
        const bool is_chosen =
            !loading_.origin.is_user_set("points") && !keys_.section && !planned_.is_explained;
        Model model = density_model(transformed(stream_of(plan_), loading_.transform),
                                    static_cast<double>(plan_.points), std::move(sample), box,
                                    {.more_key = is_chosen ? "points" : "", .least_radius = room});
        // How often the orbits cross a section in a given time is not known.
        if (!keys_.points) model.facts.pop_back();
        return model;
    }

    /// The least radius that the lines may get is known from a sample, and their chords keep within a tenth of
    /// it.
    LineFineness fineness() const {
        const Vec3 stretch = loading_.transform.linear().colwise().norm();
        const Box box =
            box_of(table_of(sample_plan(planned_, keys_, 20'000), bytes_per_orbit_row).data.positions);
        const double size = std::max(box.sizes().cwiseProduct(stretch).norm(),
                                     1e-9 * box.center().cwiseProduct(stretch).norm() + 1e-100);
        return {stretch, std::min(loading_.scaled(keys_.radius).value_or(infinity), size / 1500) / 20,
                size / 100};
    }

    Model stored() {
        const bool as_lines = planned_.draw == OrbitDraw::lines;
        const std::vector<std::optional<ColumnKey>> columns{loading_.field_scale.field, keys_.radius_by,
                                                            keys_.opacity_by, loading_.reveal_by};
        std::vector<std::string> names;
        for (std::size_t k = 0; k < columns.size(); ++k) {
            if (!columns[k]) continue;
            plan_.readings.fields.push_back(keys_.column_formula(
                *columns[k], std::array{"field", "radius_by", "opacity_by", "reveal_by"}[k], loading_.origin));
            names.push_back(std::get<std::string>(*columns[k]));
        }
        const double bytes_each = bytes_per_orbit_row + (as_lines ? bytes_per_segment : bytes_per_point);
        check_size(as_lines, bytes_each);
        if (as_lines && is_flow()) plan_.lines = fineness();
        OrbitTable table = table_of(plan_, bytes_each);
        warn_of_losses(table, as_lines);
        if (plan_.orbits == 1) end_ = table.report.end;
        for (std::size_t k = 0; k < names.size(); ++k) table.data.fields[k].name = names[k];
        const std::optional<double> lone = lone_radius(table.data.positions);
        const auto rows = std::make_shared<DataBalls>(std::move(table.data), columns, loading_);
        RadiusKeys radii = keys_;
        if (lone && !radii.radius) radii = {lone, {}};
        const Polylines lines = as_lines ? chain_lines(rows->data) : Polylines();
        return rows->described_with_box(lines.length > 0 ? lines_model(*rows, lines, radii)
                                                         : points_model(rows, radii));
    }

    /// Refuses at once what is sure to be too large.
    void check_size(bool as_lines, double bytes_each) const {
        constexpr double least_vertices_in_a_turn = 150;
        const bool is_traced = as_lines && is_flow();
        if ((keys_.section && !keys_.points && static_cast<double>(plan_.points) == max_streamed_points) ||
            (is_traced && planned_.trial.fate != TrialOrbit::Fate::moves))
            return;
        const double count = is_traced
                                 ? std::round(least_vertices_in_a_turn * plan_.time / planned_.trial.turn) *
                                       static_cast<double>(plan_.orbits)
                                 : static_cast<double>(plan_.points);
        const Cost cost{is_traced ? Primitive::segments : Primitive::points, count, count * bytes_each,
                        length_key(), remedy()};
        cost.check_count(loading_.origin);
        check_memory(cost.bytes, loading_.origin.of(cost.key), cost.in_words(), cost.remedy);
    }

    void warn_of_losses(const OrbitTable& table, bool as_lines) const {
        const auto& failures = table.report.failures;
        if (!failures.empty())
            warn(fmt::format("{}; it is not drawn{}", failure_text(plan_, failures[0]),
                             failures.size() > 1
                                 ? fmt::format(", nor are {} more that fail",
                                               count_text(static_cast<double>(failures.size() - 1)))
                                 : ""));
        if (const double time = table.report.first_undefined; time < infinity)
            warn(fmt::format("'show' has no finite value on parts of the orbit, first at {}; they are left out",
                             moment_text(time, true)));
        if (table.undefined_rows > 0 && !(as_lines && is_flow()))
            warn(fmt::format("'show' has no finite value at {} of the points, which are dropped",
                             count_text(table.undefined_rows)));
    }

    Model points_model(const std::shared_ptr<DataBalls>& rows, const RadiusKeys& radii) const {
        rows->settle_radius(radii, loading_, [&] { return rows->radius_of_beads(); });
        const auto count = static_cast<double>(rows->data.size());
        return {{Primitive::points, count, count * bytes_per_point, length_key(), remedy()},
                {count_fact("points", count), rows->facts().front()},
                bead_generator(rows, {}, rows->opacities(keys_.opacity_by, false, loading_).factors,
                               rows->data.breaks)};
    }

    Model lines_model(DataBalls& rows, const Polylines& lines, const RadiusKeys& radii) const {
        rows.settle_radius(radii, loading_, [&] { return usual_tube_radius(rows, lines, loading_); });
        Yarn yarn =
            yarn_through(rows, lines, rows.opacities(keys_.opacity_by, false, loading_).factors, loading_);
        const auto count = static_cast<double>(lines.segments);
        const double pieces = loading_.purpose == Purpose::file ? count : piece_count(yarn);
        Facts facts = facts_of(lines);
        facts.push_back(rows.facts().front());
        return {{Primitive::segments, count, pieces * bytes_per_segment, length_key(), remedy()},
                facts,
                yarn_generator(rows, std::move(yarn), loading_)};
    }

    Facts orbit_facts() const {
        const DynamicalSystem& system = *plan_.system;
        Facts facts;
        if (const NamedSystem* named = keys_.named) {
            std::vector<std::string> values;
            for (const Parameter& each : system.parameters())
                values.push_back(each.last ? fmt::format("{} = {:g}..{:g}", each.name, each.value, *each.last)
                                           : fmt::format("{} = {:g}", each.name, each.value));
            facts = {{"source", named->source},
                     {"equations", Value::list_of(named->equations)},
                     {"parameters", Value::list_of(values)}};
        }
        facts.push_back({"variables", Value::list_of(std::span(system.names().names.data(), system.size()))});
        facts.push_back({"start", Value::list_of(plan_.start)});
        if (!end_.empty()) facts.push_back({"end", Value::list_of(end_)});
        facts.push_back({"skip", plan_.skip, is_flow() ? Fact::Unit::none : Fact::Unit::count});
        if (is_flow() && (!keys_.section || keys_.time)) facts.push_back({"time", plan_.time});
        facts.push_back(count_fact("orbits", static_cast<double>(plan_.orbits)));
        return facts;
    }

    std::function<Facts(double, const Warn&)> analysis() const {
        return [system = plan_.system, trial = planned_.trial, name = loading_.origin.name,
                where = orbit_place(loading_.origin), note = loading_.note,
                cancel = loading_.cancel](double effort, const Warn& warn) -> Facts {
            if (const Parameter* range = system->range()) {
                warn(
                    fmt::format("{} has no one set of exponents, because {} is a range; give it a single value",
                                name, range->name));
                return {};
            }
            WorkMeter meter("measuring the exponents", note, cancel);
            try {
                const LyapunovSpectrum spectrum = lyapunov_spectrum(*system, trial, effort, meter);
                return {{"lyapunov", Value::list_of(spectrum.exponents)},
                        {"lyapunov_error", Value::list_of(spectrum.errors)},
                        {"dimension", spectrum.dimension()}};
            } catch (const InputError& error) {
                throw InputError(where, error.what());
            }
        };
    }

    const OrbitKeys& keys_;
    const LoadOptions& loading_;
    PlannedOrbits planned_;
    OrbitPlan& plan_;
    State end_;
};

}  // namespace

Model OrbitKeys::load(const LoadOptions& loading) const {
    return OrbitLoader(*this, loading).model();
}

}  // namespace filigree
