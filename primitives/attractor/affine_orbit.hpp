// The chaos game on an affine system.
#pragma once

#include <vector>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/point_options.hpp"

namespace filigree {

/// What a trial orbit shows of a system.
struct OrbitSurvey {
    enum class Fate { settles, wanders, diverges };

    Fate fate = Fate::settles;
    /// The mean logarithm of the stretch at each step (the Lyapunov exponent).
    double growth = 0;
    /// The box, in the world, of all the orbit but its rare far excursions.
    Box core;
    std::vector<Vec3> sample;  ///< In the world.
};

OrbitSurvey survey_orbit(const AffineSystem& system);

/// The share of a square around the attractor that it would ink, in a picture about a thousand pixels wide. It
/// is counted rightly up to a few per cent.
double inked_share(const OrbitSurvey& survey);

/// Exactly `count` points of a system that does not diverge. They depend on the seed alone, not on the threads.
PointSet affine_chaos_game(const AffineSystem& system, const OrbitSurvey& survey, std::size_t count,
                           std::uint64_t seed, const PointOptions& options);

}  // namespace filigree
