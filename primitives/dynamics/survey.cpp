#include "primitives/dynamics/survey.hpp"

#include <fmt/format.h>
#include "primitives/base/random.hpp"
#include "primitives/integrators/map_lanes.hpp"

namespace filigree {
namespace {

/// The first starts are small and positive, which suits most systems. No two variables are equal, since a
/// symmetric system would keep them so.
State trial_start(std::size_t number, std::size_t variables) {
    constexpr std::array scales{1.0, 0.1, 3.0, 10.0, 1.0, 0.01, 100.0};
    Random random(number);
    State start(variables);
    for (std::size_t k = 0; k < variables; ++k) {
        const double drawn =
            number == 0 ? 0.11 + 0.03 * static_cast<double>(k) : random.uniform(number % 2 == 1 ? 0 : -1, 1);
        start[k] = std::round(1000 * drawn) * scales[number / 3 % scales.size()] / 1000;
    }
    return start;
}

template <class Try>
TrialOrbit best_trial(const DynamicalSystem& system, const SurveyRequest& request, const Try& attempt) {
    constexpr std::size_t most_starts = 64;
    std::vector<State> starts;
    if (request.start || !request.likely_start.empty())
        starts.push_back(request.start.value_or(request.likely_start));
    for (std::size_t k = 0; !request.start && k < most_starts; ++k)
        starts.push_back(trial_start(k, system.size()));
    const std::vector<double> shares =
        system.range() != nullptr ? std::vector{0.93, 0.71, 0.49, 0.27, 0.05} : std::vector{0.0};
    std::optional<TrialOrbit> best;
    for (const State& start : starts) {
        for (const double share : shares) {
            request.cancel.throw_if_requested();
            TrialOrbit trial = attempt(start, share);
            if (!best || trial.fate > best->fate || (trial.fate == best->fate && best->never_moves()))
                best = std::move(trial);
            if (best->fate == TrialOrbit::Fate::moves) return *best;
        }
        // Each start must serve the whole of a range, and the first are the likeliest to.
        if (system.range() != nullptr && best->fate != TrialOrbit::Fate::fails) break;
    }
    return *best;
}

}  // namespace

TrialOrbit survey_system(const DynamicalSystem& system, const SurveyRequest& request) {
    const auto survey = [&](const auto& attempt) {
        const auto up_to = [&](std::optional<double> horizon) {
            return best_trial(system, request,
                              [&](const State& start, double share) { return attempt(start, share, horizon); });
        };
        const TrialOrbit endless = up_to(std::nullopt);
        return endless.fate == TrialOrbit::Fate::fails && request.horizon ? up_to(request.horizon) : endless;
    };
    if (system.is_flow()) {
        const FlowMethod method(system, 1e-7, false);
        return survey([&](const State& start, double share, std::optional<double> horizon) {
            return try_flow(method, start, share, horizon, request.cancel);
        });
    }
    const Program plain = map_step(system, false), nudged = map_step(system, true);
    return survey([&](const State& start, double share, std::optional<double> horizon) {
        return try_map(plain, nudged, start, share, horizon);
    });
}

std::string moment_text(double time, bool is_flow) {
    return is_flow ? fmt::format("t = {:.6g}", time) : "step " + count_text(time);
}

std::string failure_text(const OrbitFailure& failure, bool is_flow) {
    const std::string moment = moment_text(failure.time, is_flow);
    switch (failure.cause) {
        case OrbitFailure::Cause::blows_up:
            return "blows up at " + moment;
        case OrbitFailure::Cause::undefined:
            return fmt::format("cannot be followed beyond {}, where its equations have no finite value",
                               moment);
        case OrbitFailure::Cause::too_many_steps:
            break;
    }
    return fmt::format("reaches the limit of {} steps at {}", count_text(max_flow_steps), moment);
}

}  // namespace filigree
