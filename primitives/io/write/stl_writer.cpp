#include "primitives/io/write/stl_writer.hpp"

#include <fmt/format.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>

#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// All the meshes' vertices, as the file will hold them.
using StlVertices = std::vector<Eigen::Vector3f>;
using StlFacet = std::array<std::size_t, 3>;

template <class Visit>
void each_facet(const std::vector<TriangleSet>& meshes, const Visit& visit) {
    std::size_t first = 0;
    for (const TriangleSet& mesh : meshes) {
        for (const auto& [a, b, c] : mesh.triangles) visit(StlFacet{first + a, first + b, first + c});
        first += mesh.vertices.size();
    }
}

std::array<Vec3, 2> facet_sides(const StlVertices& vertices, const StlFacet& facet) {
    const Vec3 corner = vertices[facet[0]].cast<double>();
    return {vertices[facet[1]].cast<double>() - corner, vertices[facet[2]].cast<double>() - corner};
}

/// Flags the vertices that coincide with an earlier one, and those of facets that have no area in single
/// precision.
std::vector<bool> crowded_vertices(const StlVertices& vertices, const std::vector<TriangleSet>& meshes,
                                   double float_spacing) {
    std::vector<std::uint32_t> order(vertices.size());
    std::iota(order.begin(), order.end(), 0);
    tbb::parallel_sort(order, [&](std::uint32_t a, std::uint32_t b) {
        const Eigen::Vector3f& p = vertices[a];
        const Eigen::Vector3f& q = vertices[b];
        return std::tie(p.x(), p.y(), p.z(), a) < std::tie(q.x(), q.y(), q.z(), b);
    });
    std::vector<bool> crowded(vertices.size());
    for (std::size_t i = 1; i < order.size(); ++i)
        crowded[order[i]] = vertices[order[i]] == vertices[order[i - 1]];
    each_facet(meshes, [&](const StlFacet& facet) {
        const auto [a, b] = facet_sides(vertices, facet);
        const double rounding = 2 * std::numeric_limits<float>::epsilon() * a.norm() * b.norm();
        if (a.cross(b).norm() > std::max(rounding, float_spacing * float_spacing / 2)) return;
        for (const std::size_t vertex : facet) crowded[vertex] = true;
    });
    return crowded;
}

/// Jitters the vertices that crowded_vertices() flags, by up to `float_spacing` at first and further in each
/// round, until none is flagged.
void spread_vertices(StlVertices& vertices, const std::vector<TriangleSet>& meshes, double float_spacing,
                     bool positive) {
    constexpr int most_rounds = 40;
    Random random(0);
    for (int round = 0; round < most_rounds; ++round) {
        const std::vector<bool> crowded = crowded_vertices(vertices, meshes, float_spacing);
        if (std::find(crowded.begin(), crowded.end(), true) == crowded.end()) return;
        const double reach = float_spacing * std::exp2(round / 2.0);
        for (std::size_t i = 0; i < vertices.size(); ++i) {
            if (!crowded[i]) continue;
            for (float& x : vertices[i]) x = static_cast<float>(x + random.uniform(-reach, reach));
            if (positive) vertices[i] = vertices[i].cwiseAbs();
        }
    }
    throw std::runtime_error("the model's vertices cannot be told apart in an STL file's single precision");
}

}  // namespace

StlScale write_stl(OutputFile& file, const std::vector<TriangleSet>& meshes, std::optional<double> size) {
    Box bounds;
    std::size_t count = 0;
    for (const TriangleSet& mesh : meshes) {
        bounds.extend(world_bounds(mesh.space, mesh.vertices));
        count += mesh.triangles.size();
    }
    const LocalSpace print = print_space(bounds, size);
    StlVertices vertices;
    float largest = std::numeric_limits<float>::min();
    for (const TriangleSet& mesh : meshes) {
        for (const Ball& vertex : mesh.vertices) {
            vertices.emplace_back(print.to_local(mesh.space.to_world(vertex.centre())).cast<float>());
            largest = std::max(largest, vertices.back().cwiseAbs().maxCoeff());
        }
    }
    const double float_spacing = std::nextafter(largest, std::numeric_limits<float>::infinity()) - largest;
    spread_vertices(vertices, meshes, float_spacing, size.has_value());

    file.write(fmt::format("{:<80}", "Filigree " FILIGREE_VERSION));
    file.write_raw(static_cast<std::uint32_t>(count));
    each_facet(meshes, [&](const StlFacet& facet) {
        const auto [a, b] = facet_sides(vertices, facet);
        const std::array<Eigen::Vector3f, 4> record{a.cross(b).normalized().cast<float>(), vertices[facet[0]],
                                                    vertices[facet[1]], vertices[facet[2]]};
        file.write_raw(record);
        file.write_raw(std::uint16_t{0});
    });
    return {print.scale, float_spacing};
}

}  // namespace filigree
