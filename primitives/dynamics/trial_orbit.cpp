// The trial orbits of survey.hpp. Each is followed in windows, until two in a row are alike.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "primitives/dynamics/survey.hpp"
#include "primitives/integrators/map_lanes.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

using Fate = TrialOrbit::Fate;

constexpr int most_windows = 40;
/// An orbit is at rest once it ranges over less than this share of all that it has covered.
constexpr double resting_share = 1e-6;

/// The states of an orbit after each of its steps.
class Trail {
public:
    explicit Trail(const State& start) : variables_(start.size()), values_(start), times_{0} {}

    template <class Value>
    void add(double time, const Value& value_of) {
        times_.push_back(time);
        for (std::size_t k = 0; k < variables_; ++k) values_.push_back(value_of(k));
    }

    void end_at(std::size_t i) {
        times_.resize(i + 1);
        values_.resize((i + 1) * variables_);
    }

    std::size_t last() const { return times_.size() - 1; }
    double time(std::size_t i) const { return times_[i]; }
    State end() const { return {values_.end() - static_cast<std::ptrdiff_t>(variables_), values_.end()}; }

    /// How far each variable ranges over the states from `first` to `last`. Rounding counts as nothing.
    std::vector<double> sizes(std::size_t first, std::size_t last) const {
        std::vector<double> all;
        for (std::size_t k = 0; k < variables_; ++k) {
            double low = at(first, k), high = low;
            for (std::size_t i = first; i <= last; ++i) {
                low = std::min(low, at(i, k));
                high = std::max(high, at(i, k));
            }
            all.push_back(high - low > 1e-13 * std::abs(high) ? high - low : 0);
        }
        return all;
    }

    /// The distance between two states, with each variable measured in its own unit.
    double distance(std::size_t i, std::size_t j, const std::vector<double>& units) const {
        double squares = 0;
        for (std::size_t k = 0; k < variables_; ++k) {
            const double gap = units[k] > 0 ? (at(i, k) - at(j, k)) / units[k] : 0;
            squares += gap * gap;
        }
        return std::sqrt(squares);
    }

    double turns(std::size_t first, std::size_t last) const {
        const std::vector<double> units = sizes(first, last);
        double length = 0;
        for (std::size_t i = first; i < last; ++i) length += distance(i, i + 1, units);
        return length / std::numbers::pi;
    }

private:
    double at(std::size_t i, std::size_t variable) const { return values_[i * variables_ + variable]; }

    std::size_t variables_;
    std::vector<double> values_, times_;
};

/// The greatest ratio of a variable's two sizes.
double greatest_ratio(const std::vector<double>& sizes, const std::vector<double>& units) {
    double greatest = 0;
    for (std::size_t k = 0; k < sizes.size(); ++k)
        greatest = std::max(greatest, units[k] > 0 ? sizes[k] / units[k] : 0);
    return greatest;
}

/// Whether the orbit has neither shrunk nor grown by much. A variable that has died away does not count.
bool is_steady(std::vector<double> now, const std::vector<double>& before, const std::vector<double>& whole) {
    for (std::size_t k = 0; k < now.size(); ++k) {
        if (now[k] < resting_share * whole[k]) now[k] = 0;
    }
    const double ratio = greatest_ratio(now, before);
    return ratio > 0.9 && ratio < 1.3;
}

void measure_flow(TrialOrbit& trial, const Trail& trail, std::size_t first, std::size_t last) {
    const double span = trail.time(last) - trail.time(first), turns = trail.turns(first, last);
    trial.sizes = trail.sizes(first, last);
    trial.end = trail.end();
    if (turns == 0) return;
    trial.turn = span / turns;
    trial.mean_step = span / static_cast<double>(last - first);
}

TrialOrbit resting_flow(TrialOrbit trial, const Trail& trail) {
    constexpr double unseen_share = 1e-4;
    const std::vector<double> whole = trail.sizes(0, trail.last());
    std::size_t arrival = trail.last();
    while (arrival > 0 && trail.distance(arrival - 1, trail.last(), whole) < unseen_share) --arrival;
    trial.fate = Fate::rests;
    trial.settled = trail.time(arrival);
    measure_flow(trial, trail, 0, arrival);
    return trial;
}

/// A state at which the orbit had been at rest for nearly all of a very long time. One that nears its rest as
/// slowly as 1 / t, as a reaction's may, can in the end be pushed past it by the steps' errors.
std::optional<std::size_t> find_long_rest(const Trail& trail) {
    for (std::size_t end = trail.last(); trail.time(end) > 1e6; end -= 1 + end / 32) {
        std::size_t first = end;
        while (trail.time(first) > trail.time(end) / 100) --first;
        const std::vector<double> whole = trail.sizes(0, end);
        if (std::ranges::max(whole) > 0 && greatest_ratio(trail.sizes(first, end), whole) < resting_share)
            return end;
    }
    return std::nullopt;
}

/// The shortest period with which the end of a map's trail repeats, or 0.
std::size_t period_of(const Trail& trail, const std::vector<double>& whole) {
    constexpr std::size_t longest = 64;
    for (std::size_t period = 1; period <= longest && 3 * period < trail.last(); ++period) {
        bool repeats = true;
        for (std::size_t back = 0; back < 2 * longest && back + period <= trail.last() && repeats; ++back)
            repeats =
                trail.distance(trail.last() - back, trail.last() - back - period, whole) < 1e-3 * resting_share;
        if (repeats) return period;
    }
    return 0;
}

TrialOrbit follow_map(const Program& step, const State& start, double share, std::optional<double> horizon) {
    constexpr std::size_t window = 1000;
    TrialOrbit trial{.start = start, .share = share};
    MapLanes lanes(step, start.size(), 1);
    lanes.begin(0, start, share, 0);
    Trail trail(start);
    std::vector<double> before;
    for (int number = 0; number < most_windows; ++number) {
        const std::size_t first = trail.last();
        while (trail.last() < first + window && trail.time(trail.last()) < horizon.value_or(max_magnitude)) {
            lanes.advance();
            trail.add(*lanes.machine.input(start.size()),
                      [&](std::size_t k) { return *lanes.machine.input(k); });
            if (lanes.is_bounded(0)) continue;
            const bool is_nan =
                std::ranges::any_of(trail.end(), [](double value) { return std::isnan(value); });
            trial.fate = Fate::fails;
            trial.failure = {is_nan ? OrbitFailure::Cause::undefined : OrbitFailure::Cause::blows_up,
                             trail.time(trail.last())};
            return trial;
        }
        const std::vector<double> whole = trail.sizes(0, trail.last());
        trial.end = trail.end();
        trial.sizes = whole;
        if (horizon) continue;
        if (const std::size_t period = trial.period = period_of(trail, whole); period > 0) {
            std::size_t arrival = trail.last() - period;
            while (arrival > 0 && trail.distance(arrival - 1, arrival - 1 + period, whole) < resting_share)
                --arrival;
            trial.fate = period == 1 ? Fate::rests : Fate::cycles;
            trial.settled = static_cast<double>(arrival);
            return trial;
        }
        trial.sizes = trail.sizes(first, trail.last());
        trial.settled = static_cast<double>(first);
        if (number > 1 && is_steady(trial.sizes, before, whole)) break;
        before = trial.sizes;
    }
    return trial;
}

/// An orbit may wander for thousands of steps before it finds a cycle. This follows one that seems to be steady
/// for much longer.
TrialOrbit after_chaotic_transient(const Program& step, const TrialOrbit& trial) {
    constexpr std::size_t window = 2000, last_steps = 200, windows = 32;
    const std::size_t size = trial.start.size();
    MapLanes lanes(step, size, 1);
    lanes.begin(0, trial.start, trial.share, 0);
    for (std::size_t number = 1; number <= windows; ++number) {
        for (std::size_t k = 0; k < window - last_steps; ++k) lanes.advance();
        const auto value_of = [&](std::size_t k) { return *lanes.machine.input(k); };
        Trail trail(trial.start);
        while (trail.last() < last_steps) {
            lanes.advance();
            trail.add(0, value_of);
        }
        const std::size_t period = lanes.is_bounded(0) ? period_of(trail, trial.sizes) : 0;
        if (period == 0) continue;
        TrialOrbit ended = trial;
        ended.fate = period == 1 ? Fate::rests : Fate::cycles;
        ended.period = period;
        ended.settled = static_cast<double>(number * window);
        ended.end = trail.end();
        return ended;
    }
    return trial;
}

}  // namespace

TrialOrbit try_flow(const FlowMethod& method, const State& start, double share, std::optional<double> horizon,
                    Cancel cancel) {
    constexpr std::size_t most_steps = 400'000;
    constexpr double least_turns = 8;
    TrialOrbit trial{.start = start, .share = share};
    FlowLanes lanes(method, 1);
    lanes.begin(0, start, share);
    lanes.run_until(0, horizon.value_or(max_magnitude));
    Trail trail(start);
    std::size_t window = 1500;
    std::vector<double> before;
    for (int number = 0; number < most_windows && trail.last() < most_steps; ++number) {
        cancel.throw_if_requested();
        const std::size_t first = trail.last();
        std::size_t stiff_steps = 0;
        const auto record = [&](std::size_t /*lane*/) {
            trail.add(lanes.time(0) + lanes.length(0), [&](std::size_t k) { return lanes.end_state(0, k); });
            stiff_steps += lanes.is_stiff(0) ? 1 : 0;
        };
        bool is_running = true;
        while (is_running && trail.last() < first + window) is_running = lanes.advance(record);
        trial.is_stiff = 8 * stiff_steps > window;
        const std::vector<double> whole = trail.sizes(0, trail.last());
        if (horizon && !lanes.failure(0)) {
            measure_flow(trial, trail, 0, trail.last());
            if (is_running) continue;
            break;
        }
        // The steps of an orbit at rest grow without end, and so do those of one that drifts away.
        // Rounding can keep those of the latter short, and then it is known by going straight for an age.
        const bool goes_straight = trail.time(trail.last()) > 1e15 && trail.turns(first, trail.last()) < 2;
        const bool drifts =
            trail.last() > 0 &&
            (is_running ? goes_straight && trail.distance(first, trail.last(), whole) > 0.01
                        : trail.distance(trail.last() - 1, trail.last(), whole) > resting_share);
        if (lanes.failure(0) || drifts) {
            if (const std::optional<std::size_t> rest = horizon ? std::nullopt : find_long_rest(trail)) {
                trail.end_at(*rest);
                return resting_flow(trial, trail);
            }
            trial.fate = Fate::fails;
            trial.failure =
                lanes.failure(0).value_or(OrbitFailure{OrbitFailure::Cause::blows_up, max_magnitude});
            break;
        }
        measure_flow(trial, trail, first, trail.last());
        if (!is_running || greatest_ratio(trial.sizes, whole) < resting_share)
            return resting_flow(trial, trail);
        trial.settled = trail.time(first);
        if (trail.turns(first, trail.last()) < least_turns) {
            window = std::min(2 * window, most_steps / 4);
        } else if (number > 1 && is_steady(trial.sizes, before, whole)) {
            break;
        }
        before = trial.sizes;
    }
    return trial;
}

TrialOrbit try_map(const Program& plain_step, const Program& nudged_step, const State& start, double share,
                   std::optional<double> horizon) {
    TrialOrbit plain = follow_map(plain_step, start, share, horizon);
    if (plain.fate == Fate::moves && !horizon) plain = after_chaotic_transient(plain_step, plain);
    if (plain.period == 0) return plain;
    // A cycle that draws back an orbit from beside it is the attractor, and not an accident of rounding.
    State beside = plain.end;
    for (std::size_t k = 0; k < beside.size(); ++k) beside[k] += 1e-9 * (start[k] - beside[k]);
    if (const TrialOrbit back = follow_map(nudged_step, beside, share, std::nullopt);
        back.period == plain.period &&
        greatest_ratio(back.sizes, plain.sizes) < (plain.period == 1 ? 1e-6 : 2) && back.settled < 200)
        return plain;
    TrialOrbit nudged = follow_map(nudged_step, start, share, horizon);
    nudged.died = plain.settled;
    return nudged.fate == Fate::moves ? nudged : plain;
}

}  // namespace filigree
