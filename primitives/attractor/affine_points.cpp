#include "primitives/attractor/affine_points.hpp"

#include <algorithm>

#include "primitives/attractor/affine_cut.hpp"
#include "primitives/base/error.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// Returns `outer` × each composition of `depth` maps, in lexicographic order of the map indices, outermost
/// first.
std::vector<Affine> compositions(const AffineSystem& system, const Affine& outer, int depth) {
    std::vector<Affine> level{outer};
    for (int n = 0; n < depth; ++n) {
        std::vector<Affine> next;
        next.reserve(level.size() * system.maps.size());
        for (const Affine& parent : level) {
            for (const Affine& map : system.maps) next.push_back(parent * map);
        }
        level = std::move(next);
    }
    return level;
}

/// Fills `balls` with the images of the seeds under every composition of `iterations` maps. Each composition is
/// split in two: the inner halves are applied to the seeds once, and the outer halves to all of those results.
void iterate(const AffineSystem& system, const std::vector<Vec3>& seeds, int iterations, double radius,
             LocalSpace& space, Buffer<Ball>& balls) {
    const std::vector<Affine> outer = compositions(system, system.placement, iterations / 2);
    std::vector<Vec3> inner;
    Box inner_bounds;
    for (const Affine& map : compositions(system, Affine::Identity(), iterations - iterations / 2)) {
        for (const Vec3& seed : seeds) inner_bounds.extend(inner.emplace_back(map * seed));
    }
    Box bounds;
    for (const Affine& map : outer) bounds.extend(mapped(map, inner_bounds));
    if (!(bounds.diagonal().norm() < 1e100)) {
        throw InputError("the points of this system grow without bound; method = \"chaos\" can draw it");
    }
    space = LocalSpace::around(padded(bounds, radius));
    balls.resize(outer.size() * inner.size());
    parallel_each(outer.size(), [&](std::size_t k) {
        for (std::size_t i = 0; i < inner.size(); ++i)
            balls[k * inner.size() + i] = space.ball(outer[k] * inner[i], radius);
    });
}

Buffer<std::uint32_t> last_map_labels(const AffineSystem& system, std::size_t count,
                                      const PointOptions& options) {
    if (options.labelling == Labelling::none) return {};
    Buffer<std::uint32_t> labels(count);
    const std::size_t run = std::max<std::size_t>(count / system.maps.size(), 1);
    parallel_each(count, [&](std::size_t i) { labels[i] = static_cast<std::uint32_t>(i / run); });
    return labels;
}

/// Returns the corners of a large starting triangle, in the maps' space. They are chosen from the maps' fixed
/// points if those span a triangle, as they do for the classic gaskets, and otherwise from the orbit's points.
std::vector<Vec3> seed_triangle(const AffineSystem& system, const OrbitSurvey& survey) {
    std::vector<Vec3> fixed_points;
    for (const Affine& map : system.maps) {
        if (!system.graph && spectral_norm(map.linear()) < 1)
            fixed_points.push_back(starting_point({{map}, {}}));
    }
    std::vector<Vec3> orbit;
    const Affine to_maps = system.placement.inverse();
    for (const Vec3& point : survey.sample) {
        if (survey.core.contains(point)) orbit.push_back(to_maps * point);
    }
    for (const std::vector<Vec3>& candidates : {fixed_points, orbit}) {
        if (candidates.size() < 3) continue;
        const Vec3 a = candidates.front();
        const Vec3 b = std::ranges::max(candidates, {}, [&](const Vec3& p) { return (p - a).squaredNorm(); });
        const auto height = [&](const Vec3& p) { return (p - a).cross(b - a).norm(); };
        const Vec3 c = std::ranges::max(candidates, {}, height);
        if (height(c) > 1e-3 * (b - a).squaredNorm()) return {a, b, c};
    }
    throw InputError("the attractor lies on a line, so no triangle can start from it; use start = \"point\"");
}

/// Each set starts from a triangle of its own.
TriangleSet graph_triangles(const AffineSystem& system, const OrbitSurvey& survey, int iterations,
                            const PointOptions& options) {
    std::vector<std::vector<Vec3>> seeds;
    for (int set = 0; set < system.sets(); ++set) {
        const AffineSystem own = system.showing(set);
        seeds.push_back(seed_triangle(own, survey_orbit(own)));
    }
    TriangleSet set;
    set.space = LocalSpace::around(survey.core);
    for (const Piece& piece : split_into_pieces(system, std::size_t{1} << 40U, iterations, -1)) {
        const auto first = static_cast<std::uint32_t>(set.vertices.size());
        for (const Vec3& corner : seeds[piece.set])
            set.vertices.push_back(set.space.ball(system.placement * (piece.map * corner), 0));
        set.triangles.push_back({first, first + 1, first + 2});
        if (options.labelling != Labelling::none) set.labels.push_back(piece.first);
    }
    return set;
}

}  // namespace

std::optional<double> common_radius(const AffineSystem& system, const AttractorBounds& bounds,
                                    const OrbitSurvey& survey, int iterations) {
    const double placed = spectral_norm(system.placement.linear());
    const double whole = bounds.contracts ? bounds.radius * placed : survey.core.diagonal().norm() / 2;
    if (!(whole > 1e-12 * survey.core.center().norm())) return placed;
    if (bounds.contracts && bounds.greatest_norm(1) > 0) {
        const std::optional<double> ratio = common_ratio(system);
        return ratio ? std::optional(whole * std::pow(*ratio, iterations)) : std::nullopt;
    }
    constexpr int trials = 1024;
    Random random(0);
    double sum = 0;
    for (int trial = 0; trial < trials; ++trial) {
        Mat3 product = Mat3::Identity();
        for (int n = 0; n < iterations; ++n) product *= system.maps[random.below(system.maps.size())].linear();
        sum += square(std::min(spectral_norm(product), 1.0));
    }
    // Maps that flatten space to a point leave pieces of no size, which must still be seen.
    return whole * (sum > 0 ? std::sqrt(sum / trials) : 0.01);
}

PointSet affine_points(const AffineSystem& system, const AttractorBounds& bounds, const OrbitSurvey& survey,
                       int iterations, const PointOptions& options) {
    const std::optional<double> radius =
        options.radius ? options.radius : common_radius(system, bounds, survey, iterations);
    if (!radius) return cut_points(system, bounds, {.depth = iterations}, options);
    if (system.graph)
        return cut_points(system, bounds, {.depth = iterations}, {radius, false, options.labelling});
    PointSet set;
    iterate(system, {starting_point(system)}, iterations, *radius, set.space, set.points);
    set.labels = last_map_labels(system, set.points.size(), options);
    return set;
}

TriangleSet affine_triangles(const AffineSystem& system, const OrbitSurvey& survey, int iterations,
                             const PointOptions& options) {
    if (system.graph) return graph_triangles(system, survey, iterations, options);
    TriangleSet set;
    iterate(system, seed_triangle(system, survey), iterations, 0, set.space, set.vertices);
    set.triangles.resize(set.vertices.size() / 3);
    for (std::uint32_t i = 0; i < set.triangles.size(); ++i) set.triangles[i] = {3 * i, 3 * i + 1, 3 * i + 2};
    set.labels = last_map_labels(system, set.triangles.size(), options);
    return set;
}

}  // namespace filigree
