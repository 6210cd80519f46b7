// Follows a trial orbit, to find a start, to learn where it ends up, and to measure its scales of time and
// size.
#pragma once

#include "primitives/base/cancel.hpp"
#include "primitives/integrators/flow_lanes.hpp"

namespace filigree {

using State = std::vector<double>;

struct TrialOrbit {
    /// From the worst to the best for a picture. Only a map is found to fall on a cycle.
    enum class Fate { fails, rests, cycles, moves };

    Fate fate = Fate::moves;
    State start = {};
    double share = 0;  ///< As in SystemPoint.
    OrbitFailure failure = {};
    /// The time at which the transient is over, or at which the orbit has come to rest or to its cycle.
    double settled = 0;
    State end = {};
    /// How far each variable ranges: after the transient, or over the whole of an orbit that does not go on
    /// moving.
    std::vector<double> sizes = {};

    // For a flow.
    /// The time in which it travels once round a circle of its own size.
    double turn = 1;
    double mean_step = 1;
    bool is_stiff = false;

    // For a map.
    std::size_t period = 0;
    /// If it is set, rounding ended the orbit at this step, and it goes on only if it is nudged.
    std::optional<double> died = {};

    bool never_moves() const { return fate == Fate::rests && settled == 0; }
};

/// With a `horizon`, the orbit is followed only up to that time, and all of it is measured.
TrialOrbit try_flow(const FlowMethod& method, const State& start, double share, std::optional<double> horizon,
                    Cancel cancel);
TrialOrbit try_map(const Program& plain_step, const Program& nudged_step, const State& start, double share,
                   std::optional<double> horizon);

struct SurveyRequest {
    std::optional<State> start = {};
    State likely_start = {};  ///< If it is not empty, it is the first that is tried where there is no `start`.
    /// The time after which the orbit does not matter, if that is known. An orbit that fails only later will
    /// then do.
    std::optional<double> horizon = {};
    Cancel cancel = {};
};

/// The best of the trial orbits, from many starts unless one is given, and from several values of a range.
TrialOrbit survey_system(const DynamicalSystem& system, const SurveyRequest& request);

/// The rest of a sentence about an orbit, such as "blows up at t = 1".
std::string failure_text(const OrbitFailure& failure, bool is_flow);
/// Such as "t = 1.5" or "step 12".
std::string moment_text(double time, bool is_flow);

}  // namespace filigree
