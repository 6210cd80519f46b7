// The chaos game on an affine system.
#pragma once

#include <vector>

#include "primitives/attractor/affine_system.hpp"
#include "primitives/attractor/point_options.hpp"
#include "primitives/cloud/point_stream.hpp"

namespace filigree {

/// What a trial orbit shows of a system.
struct OrbitSurvey {
    enum class Fate { settles, wanders, diverges };

    Fate fate = Fate::settles;
    /// The mean logarithm of the stretch at each step (the Lyapunov exponent).
    double growth = 0;
    /// The world-space bounding box of the orbit, without its rare far excursions.
    Box core;
    std::vector<Vec3> sample;  ///< The orbit's points, in world space.
};

OrbitSurvey survey_orbit(const AffineSystem& system);

/// Returns the fraction of the pixels that the attractor would cover, in a square picture of it about a
/// thousand pixels wide. The sample is finite, so the result is accurate only up to a few per cent of coverage.
double inked_share(const OrbitSurvey& survey);

/// Returns exactly `count` points of the chaos game. The system must not diverge. The points depend on the
/// seed, but not on the number of threads.
PointSet affine_chaos_game(const AffineSystem& system, const OrbitSurvey& survey, std::size_t count,
                           std::uint64_t seed, const PointOptions& options);

/// The same points as a stream. `growth` is the survey's.
PointStream stream_of(AffineSystem system, double growth, std::uint64_t count, std::uint64_t seed);

}  // namespace filigree
