// Chooses what the keys of a flow or a map leave open: the start, the transient, the length and the orbits.
#pragma once

#include "renderer/objects/equations/orbit_keys.hpp"

namespace filigree {

struct PlannedOrbits {
    OrbitPlan plan;  ///< Without fields, and without the fineness of its lines.
    TrialOrbit trial;
    OrbitDraw draw;
    bool is_explained =
        false;  ///< Whether a warning has said that the orbit comes to rest or falls on a cycle.
};

/// Throws an InputError if the orbit fails, never moves, or would take too many steps.
PlannedOrbits plan_orbits(const OrbitKeys& keys, const LoadOptions& loading);

/// A plan for about `points` points that lie where the whole plan's do, and that are quick to make.
OrbitPlan sample_plan(const PlannedOrbits& planned, const OrbitKeys& keys, std::uint64_t points);

[[noreturn]] void fail_for_section(const OrbitKeys& keys, const OrbitPlan& plan,
                                   const std::array<double, 2>& left_side, const LoadOptions& loading);

void warn_of_orbit(const LoadOptions& loading, const std::string& text);

/// Where errors about the orbit as a whole point.
Location orbit_place(const Origin& origin);

}  // namespace filigree
