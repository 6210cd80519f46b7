#include "renderer/objects/equations/orbit_planning.hpp"

#include <fmt/ranges.h>
#include "primitives/dynamics/orbit_batch.hpp"

namespace filigree {
namespace {

using OrbitFate = TrialOrbit::Fate;

/// The tolerance of orbits whose vertices are kept, and of those that are only counted.
constexpr double fine_tolerance = 1e-11, counting_tolerance = 1e-7;

double two_digits(double value) {
    return parse_number(fmt::format("{:.2g}", value)).value_or(value);
}

std::string state_text(const DynamicalSystem& system, const State& state, const std::vector<double>& sizes) {
    std::vector<std::string> parts;
    parts.reserve(state.size());
    for (std::size_t k = 0; k < state.size(); ++k)
        parts.push_back(fmt::format("{} = {:.6g}", system.variable(k),
                                    sizes.empty() || std::abs(state[k]) > 1e-5 * sizes[k] ? state[k] : 0));
    return fmt::format("{}", fmt::join(parts, ", "));
}

/// Whether the orbit goes on for ever as it did in its trial.
bool is_steady(const PlannedOrbits& planned, const OrbitKeys& keys) {
    return planned.trial.fate == OrbitFate::moves && planned.trial.settled > 0 && !keys.parsed->shown.time &&
           planned.plan.system->is_autonomous();
}

class OrbitPlanner {
public:
    OrbitPlanner(const OrbitKeys& keys, const LoadOptions& loading)
        : keys_(keys),
          loading_(loading),
          system_(*keys.parsed->system),
          is_counted_(loading.counts_density()),
          points_(keys.draw == OrbitDraw::density && !is_counted_ && !loading.origin.is_user_set("points")
                      ? std::nullopt
                      : keys.points) {}

    PlannedOrbits all() {
        result_.draw = keys_.draw == OrbitDraw::density && !is_counted_ ? OrbitDraw::points : *keys_.draw;
        plan_.readings = keys_.parsed->readings;
        plan_.seed = keys_.seed.value_or(0);
        plan_.tolerance = is_counted_ ? counting_tolerance : fine_tolerance;
        choose_orbits();
        survey();
        choose_spread();
        system_.is_flow() ? choose_time() : choose_steps();
        plan_.orbits = std::min<std::uint64_t>(plan_.orbits, plan_.points);
        if (loading_.purpose == Purpose::outline) shorten();
        warn_of_fate();
        return result_;
    }

private:
    bool has_range() const { return system_.range() != nullptr; }
    bool has_lines() const { return result_.draw == OrbitDraw::lines; }
    /// Whether the transient is all that there is to see.
    bool shows_transient() const { return trial_.fate == OrbitFate::rests && !has_range(); }
    double orbits() const { return static_cast<double>(plan_.orbits); }
    std::string moment(double time) const { return moment_text(time, system_.is_flow()); }

    void choose_orbits() {
        const bool is_flow = system_.is_flow();
        const std::int64_t usual = has_range()
                                       ? (has_lines() ? 64 : (is_counted_ ? 32768 : 2400) / (is_flow ? 4 : 1))
                                   : !is_counted_ ? 1
                                   : is_flow      ? 1024
                                                  : 8192;
        plan_.orbits = keys_.orbits.value_or(usual);
        plan_.fills_range = has_range() && is_counted_ && !keys_.orbits;
    }

    void survey() {
        SurveyRequest request{
            keys_.start, keys_.named != nullptr ? keys_.named->start : State(), {}, loading_.cancel};
        if (keys_.time) request.horizon = keys_.skip.value_or(0) + *keys_.time;
        if (!system_.is_flow() && points_ && loading_.origin.is_user_set("points"))
            request.horizon = keys_.skip.value_or(0) + std::ceil(static_cast<double>(*points_) / orbits()) - 1;
        trial_ = survey_system(system_, request);
        plan_.start = trial_.start;
        // A family may surround a fixed point, and so one of its own orbits is tried.
        if (trial_.never_moves() && plan_.orbits > 1 && keys_.spread > 0.0) {
            plan_.spread.assign(system_.size(), *keys_.spread);
            request.start = plan_.start_of(0);
            trial_ = survey_system(system_, request);
        }
        const std::string from =
            fmt::format("{}from {}, the orbit", keys_.start ? "" : "no start was found that works; ",
                        state_text(system_, trial_.start, {}));
        const Location where = orbit_place(loading_.origin);
        if (trial_.fate == OrbitFate::fails) {
            const bool drifts = system_.is_flow() && trial_.failure.time > 1e15;
            throw InputError(
                where,
                fmt::format(
                    "{} {}; {}", from,
                    drifts ? "drifts away without bound" : failure_text(trial_.failure, system_.is_flow()),
                    fmt::format("check the equations and the 'start', or draw only its beginning with {}",
                                system_.is_flow() ? "'time'" : "'points'")));
        }
        if (trial_.never_moves() && !has_range())
            throw InputError(
                where, fmt::format("{} is on a fixed point from {}, and never moves; give it another 'start'",
                                   from, moment(0)));
        plan_.nudged = trial_.died.has_value();
    }

    /// A steady flow covers in a few hundred turns all that it ever will, and that is enough for framing.
    void shorten() {
        if (!is_steady(result_, keys_) || !system_.is_flow() || keys_.section || plan_.time < 100 * trial_.turn)
            return;
        plan_.skip = std::min(plan_.skip, 10 * trial_.settled);
        plan_.time = std::min(plan_.time, 200 * trial_.turn);
        if (!has_lines() && !is_counted_)
            plan_.points = std::min<std::uint64_t>(plan_.points, 50'000 + 100 * plan_.orbits);
    }

    void choose_spread() {
        plan_.spread.clear();
        // Orbits that end on a cycle would only add their transients.
        if (plan_.orbits == 1 || (!keys_.spread && (has_range() || trial_.fate == OrbitFate::cycles))) return;
        for (const double size : trial_.sizes) plan_.spread.push_back(keys_.spread.value_or(1e-3 * size));
    }

    void choose_steps() {
        // Near a bifurcation an orbit settles very slowly.
        plan_.skip = keys_.skip.value_or(shows_transient()                  ? 0
                                         : has_range()                      ? 4000
                                         : trial_.fate == OrbitFate::cycles ? 2 * trial_.settled + 1000
                                                                            : trial_.settled);
        const double each = shows_transient() ? trial_.settled + 1 : has_lines() ? 100 : 250;
        const double least = shows_transient() || has_lines() || keys_.parsed->shown.time ? 0
                             : loading_.purpose == Purpose::outline                       ? 5e4
                                                                                          : 3e5;
        plan_.points = points_.value_or(static_cast<std::int64_t>(std::max(each * orbits(), least)));
    }

    /// How many turns an orbit takes if it is given no time.
    double usual_turns() const {
        if (keys_.parsed->shown.time) return 15;
        if (is_counted_)
            return std::max(
                18 * std::sqrt(static_cast<double>(plan_.points)) / orbits() / (trial_.is_stiff ? 30 : 1),
                10.0);
        const double alone = trial_.is_stiff ? 20 : plan_.readings.position.size() < 3 ? 50 : 120;
        return std::max(alone / std::sqrt(orbits()) / std::sqrt(std::sqrt(orbits())), 5.0);
    }

    void choose_time() {
        // Near a bifurcation an orbit comes to rest far more slowly than the one that was tried.
        const double slowness = has_range() && trial_.fate == OrbitFate::rests && !has_lines() ? 100 : 1;
        plan_.skip = keys_.skip.value_or(shows_transient() ? 0 : two_digits(slowness * trial_.settled));
        plan_.points = has_lines()
                           ? static_cast<std::int64_t>(max_streamed_points)
                           : points_.value_or(std::max<std::int64_t>(50'000, 100 * keys_.orbits.value_or(1)));
        plan_.time = keys_.time.value_or(two_digits(shows_transient() && trial_.settled > plan_.skip
                                                        ? trial_.settled - plan_.skip
                                                        : usual_turns() * trial_.turn));
        check_steps();
        if (!keys_.section) return;
        if (keys_.time || shows_transient()) {
            plan_.points = points_.value_or(static_cast<std::int64_t>(max_streamed_points));
            return;
        }
        const double usual =
            loading_.purpose == Purpose::outline ? std::max(5e3, 20 * orbits()) : std::max(4e4, 200 * orbits());
        plan_.points = points_.value_or(static_cast<std::int64_t>(usual));
        // Each orbit stops at its share of the points, so this only ends those that seldom cross.
        const double room = loading_.origin.is_user_set("points") ? 10 : 2;
        plan_.time =
            two_digits(room * (static_cast<double>(plan_.points) / orbits() + 2) * time_between_crossings());
        check_steps();
    }

    double time_between_crossings() const {
        OrbitPlan probe = plan_;
        probe.orbits = std::min<std::size_t>(plan_.orbits, lane_group);
        probe.fills_range = false;
        probe.time = two_digits((trial_.is_stiff ? 50 : 500) * trial_.turn);
        probe.points = static_cast<std::uint64_t>(max_streamed_points);
        probe.tolerance = counting_tolerance;
        const CompiledOrbits orbits(probe);
        std::vector<double> crossings(probe.orbits);
        const auto count = [&](const PointBlock& block) {
            for (std::size_t row = 0; row < block.count; ++row)
                ++crossings[static_cast<std::size_t>(block.column(orbit_column)[row])];
        };
        OrbitReport report;
        WorkMeter meter("", {}, loading_.cancel);
        for (std::size_t batch = 0; batch < orbits.batches(); ++batch)
            report.add(orbits.follow(batch, count, meter));
        const double most = std::ranges::max(crossings);
        if (most == 0 && report.failures.size() == probe.orbits)
            throw InputError(orbit_place(loading_.origin), failure_text(probe, report.failures[0]));
        if (most == 0) fail_for_section(keys_, probe, report.left_side, loading_);
        return probe.time / most;
    }

    void check_steps() const {
        const double steps = (plan_.skip + plan_.time) / trial_.mean_step;
        if (trial_.fate != OrbitFate::moves || steps <= max_flow_steps) return;
        const char* key = plan_.skip > plan_.time ? "skip" : keys_.time ? "time" : "points";
        throw InputError(
            loading_.origin.of(key),
            fmt::format("following the orbit to {} would take about {} steps, and the limit is {}; lower '{}'",
                        moment(plan_.skip + plan_.time), count_text(two_digits(steps)),
                        count_text(max_flow_steps), key));
    }

    void warn_of_fate() {
        const double last =
            plan_.skip + (system_.is_flow() ? plan_.time : static_cast<double>(plan_.points_of(0)));
        const auto say = [&](const std::string& text) { warn_of_orbit(loading_, text); };
        if (has_range()) return;
        if (trial_.died && *trial_.died < last)
            say(
                fmt::format("in floating point the orbit dies on a fixed point or a cycle at {}, so each step "
                            "is nudged by up to 6e-14 to keep it going",
                            moment(*trial_.died)));
        if (trial_.fate == OrbitFate::moves || 0.9 * trial_.settled > last) return;
        result_.is_explained = true;
        if (trial_.fate == OrbitFate::cycles)
            return say(fmt::format("the orbit falls on a cycle of period {} by {}{}", trial_.period,
                                   moment(trial_.settled),
                                   is_counted_ ? "; draw = \"points\" would show it larger" : ""));
        say(fmt::format(
            "the orbit falls on the fixed point {} at {}; {}", state_text(system_, trial_.end, trial_.sizes),
            moment(trial_.settled),
            plan_.skip < trial_.settled ? "its way there is drawn" : "skip = 0 would draw its way there"));
    }

    const OrbitKeys& keys_;
    const LoadOptions& loading_;
    const DynamicalSystem& system_;
    bool is_counted_;
    /// An export of a density does not store as many points as would be counted, unless it is told to.
    std::optional<std::int64_t> points_;
    PlannedOrbits result_{{keys_.parsed->system, {}}, {}, {}};
    OrbitPlan& plan_ = result_.plan;
    TrialOrbit& trial_ = result_.trial;
};

}  // namespace

PlannedOrbits plan_orbits(const OrbitKeys& keys, const LoadOptions& loading) {
    return OrbitPlanner(keys, loading).all();
}

OrbitPlan sample_plan(const PlannedOrbits& planned, const OrbitKeys& keys, std::uint64_t points) {
    OrbitPlan sample = planned.plan;
    const bool is_flow = sample.system->is_flow();
    const std::uint64_t each = sample.points_of(0);
    // Short orbits of a map are taken in greater numbers, so that the sample's size does not depend on theirs.
    const std::size_t enough = is_flow ? 0 : points / each + 1;
    sample.orbits =
        std::min(sample.orbits,
                 std::max<std::size_t>(enough, (sample.system->range() != nullptr || keys.spread ? 1024 : 128) /
                                                   (is_flow ? 4 : 1)));
    if (is_steady(planned, keys) && sample.system->range() == nullptr)
        sample.skip = std::min(sample.skip, 10 * planned.trial.settled);
    sample.fills_range = false;
    sample.tolerance = counting_tolerance;
    sample.lines.reset();
    if (sample.readings.section) {
        sample.points = std::min(each * sample.orbits, points / 16);
    } else if (is_flow) {
        sample.points = points;
        if (is_steady(planned, keys))
            sample.time = std::min(sample.time, (planned.trial.is_stiff ? 5 : 300) * planned.trial.turn);
    } else {
        // Where the step's number is shown, an orbit must be seen to its end.
        if (keys.parsed->shown.time) sample.orbits = std::clamp<std::uint64_t>(points / each, 1, sample.orbits);
        sample.points = std::min(each * sample.orbits, keys.parsed->shown.time ? 25 * points : points);
    }
    return sample;
}

void fail_for_section(const OrbitKeys& keys, const OrbitPlan& plan, const std::array<double, 2>& left_side,
                      const LoadOptions& loading) {
    throw InputError(loading.origin.of("section"),
                     fmt::format("the orbit never meets the section {} from t = {:.6g} to t = {:.6g}: its left "
                                 "side stays from {:.6g} to {:.6g}, and must rise through the right",
                                 in_quotes(keys.section->text), plan.skip, plan.skip + plan.time, left_side[0],
                                 left_side[1]));
}

void warn_of_orbit(const LoadOptions& loading, const std::string& text) {
    // An outline may be of a moment between a film's frames.
    if (loading.purpose == Purpose::outline) return;
    const Location where = orbit_place(loading.origin);
    loading.warn(InputError({where.file, where.line}, loading.origin.name + ": " + text).what());
}

Location orbit_place(const Origin& origin) {
    for (const char* key : {"start", "parameters", "equations", "system"}) {
        if (origin.is_user_set(key)) return origin.of(key);
    }
    return origin.of();
}

}  // namespace filigree
