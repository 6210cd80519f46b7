#include "primitives/escape/escape_solid.hpp"

#include <fmt/format.h>
#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

constexpr int survey_iterations = 200;

/// Cubes that together hold the solid.
struct CellCover {
    std::vector<Vec3> centres;
    double side;

    Box box() const {
        Box all;
        for (const Vec3& centre : centres) all.extend(centre);
        return padded(all, side / 2);
    }
};

/// Splits each cube in eight, and keeps the parts that may meet the solid.
CellCover finer_cover(const EscapeSolid& solid, const CellCover& cover, bool keeps_all) {
    CellCover finer{{}, cover.side / 2};
    const auto centre = [&](std::size_t i) -> Vec3 {
        const Vec3 corner = Eigen::Vector3<std::size_t>(i & 1U, i >> 1U & 1U, i >> 2U & 1U).cast<double>();
        return cover.centres[i / 8] + finer.side * (corner - Vec3::Constant(0.5));
    };
    // Far from the set of a power, the estimate is too great by half the logarithm of the distance.
    const double reach =
        1.2 * finer.side * std::max(1.0, solid.system.power > 1 ? std::log(finer.side) / 2 : 1);
    std::vector<std::uint8_t> kept(8 * cover.centres.size());
    estimate_all(solid.system, solid.iterations.value_or(survey_iterations), finer.side / 2, kept.size(),
                 centre,
                 [&](std::size_t i, double distance, double /*trap*/) { kept[i] = distance < reach ? 1 : 0; });
    for (std::size_t i = 0; i < kept.size(); ++i) {
        if (keeps_all || (kept[i] != 0 && centre(i).norm() < solid.system.bailout + finer.side))
            finer.centres.push_back(centre(i));
    }
    return finer;
}

void check_that_some_escape(const EscapeSolid& solid) {
    constexpr std::size_t tries = 512;
    const auto point = [&](std::size_t i) -> Vec3 {
        Random random(i);
        Vec3 direction;
        for (int axis = 0; axis < 3; ++axis) direction[axis] = random.uniform() - 0.5;
        return 0.75 * std::max(solid.system.bailout, 32.0) * unit(direction);
    };
    std::atomic<std::size_t> bounded = 0;
    const int iterations = solid.iterations.value_or(survey_iterations);
    estimate_all(solid.system, iterations, 0, tries, point,
                 [&](std::size_t, double distance, double) { bounded += distance > 0 ? 0 : 1; });
    if (2 * bounded > tries)
        throw InputError(
            fmt::format("nothing escapes: after {} iterations, most orbits that start near the bailout of {:g} "
                        "are still within it, "
                        "or have no value; check the equations, or raise 'bailout'",
                        iterations, solid.system.bailout));
    if (solid.system.power == 1 && solid.system.scale == least_escape_scale && !solid.iterations)
        throw InputError(
            "a step does not carry far points farther by any factor, so everything escapes too slowly to be "
            "told from what "
            "stays; check the equations, or set 'iterations'");
}

/// Marches a grid of rays at each face of the bounds, and returns the traps where they hit.
std::vector<double> find_surface(EscapeSolid& solid) {
    constexpr std::size_t side = 64;
    const double tolerance = solid.size() / 4000;
    std::vector<MarchRay> rays;
    for (int face = 0; face < 6; ++face) {
        const int axis = face / 2;
        for (std::size_t k = 0; k < side * side; ++k) {
            Vec3 shares = Vec3::Constant(face % 2);
            shares[(axis + 1) % 3] = (static_cast<double>(k % side) + 0.499) / side;
            shares[(axis + 2) % 3] = (std::floor(static_cast<double>(k) / side) + 0.502) / side;
            rays.push_back({solid.bounds.min() + shares.cwiseProduct(solid.bounds.sizes()),
                            (face % 2 == 0 ? 1 : -1) * Vec3::Unit(axis), 0, solid.bounds.sizes()[axis]});
        }
    }
    std::vector<MarchHit> hits(rays.size());
    constexpr std::size_t each = EscapePoints::most;
    parallel_each(rays.size() / each, [&](std::size_t batch) {
        Marcher(solid.system, solid.iterations_at(tolerance), solid.size(), {.base = tolerance})
            .find_any({&rays[batch * each], each}, {&hits[batch * each], each});
    });
    std::vector<double> traps;
    for (std::size_t i = 0; i < rays.size(); ++i) {
        if (hits[i].fate != MarchHit::Fate::hits) continue;
        solid.surface.emplace_back(rays[i].origin + hits[i].distance * rays[i].direction);
        traps.push_back(hits[i].trap);
    }
    solid.is_dust = traps.size() < rays.size() / 200;
    return traps;
}

}  // namespace

void estimate_all(const EscapeSystem& system, int iterations, double tolerance, std::size_t count,
                  const std::function<Vec3(std::size_t)>& point,
                  const std::function<void(std::size_t, double, double)>& take) {
    constexpr std::size_t each = EscapePoints::most;
    parallel_ranges((count + each - 1) / each, [&](std::size_t first, std::size_t end) {
        DistanceEstimator estimator(system, iterations);
        EscapePoints points;
        for (std::size_t start = first * each; start < end * each; start += each) {
            points.count = 0;
            for (std::size_t i = start; i < std::min(start + each, count); ++i) points.add(point(i), tolerance);
            estimator.estimate(points);
            for (std::size_t k = 0; k < points.count; ++k) take(start + k, points.distance[k], points.trap[k]);
        }
    });
}

EscapeSolid escape_solid(EscapeSystem system, std::optional<int> iterations, WorkMeter& meter) {
    EscapeSolid solid{std::move(system), iterations};
    check_that_some_escape(solid);
    // After only a few iterations, the solid is larger than the set.
    const double reach =
        std::min(solid.system.bailout,
                 iterations.value_or(survey_iterations) < 100 ? infinity : 1.05 * solid.system.half_side);
    // The grid is a little off centre, so that no cube's centre lies on an axis.
    CellCover cover{{reach * Vec3(0.0031, 0.0017, 0.0023)}, 2.1 * reach};
    constexpr std::size_t enough_cells = 20'000;
    for (int level = 0;
         cover.centres.size() < enough_cells && cover.side > cover.box().diagonal().norm() / 4000; ++level) {
        meter.add(0);
        cover = finer_cover(solid, cover, level < 3);
        if (cover.centres.empty() || cover.box().diagonal().norm() < 1e-9 * std::min(reach, 1024.0))
            throw InputError(
                "everything escapes: no orbits stay bounded but those of single points, so there is nothing to "
                "draw");
    }
    const Box box = cover.box();
    solid.bounds = padded(box, box.diagonal().norm() / 100);
    solid.reaches_bailout =
        solid.system.escape_radius == 0 && std::ranges::any_of(cover.centres, [&](const Vec3& centre) {
            return centre.norm() > reach && cover.side < reach / 8 && box.diagonal().norm() > reach;
        });
    std::vector<double> traps = find_surface(solid);
    if (solid.is_dust) solid.surface.insert(solid.surface.end(), cover.centres.begin(), cover.centres.end());
    std::ranges::sort(traps);
    if (traps.empty()) return solid;
    solid.traps = {traps[traps.size() / 50], traps[traps.size() - 1 - traps.size() / 50]};
    // On a sphere the trap is the same everywhere, and its rounding errors are not worth a colour.
    const double missing = std::max(0.05 * solid.traps[1] - (solid.traps[1] - solid.traps[0]), 0.0);
    solid.traps = {std::max(solid.traps[0] - missing / 2, 1e-3 * solid.traps[1]), solid.traps[1] + missing / 2};
    return solid;
}

}  // namespace filigree
