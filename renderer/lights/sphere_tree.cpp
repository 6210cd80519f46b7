#include "renderer/lights/sphere_tree.hpp"

#include <bit>

#include "primitives/base/parallel.hpp"
#include "renderer/sampling/warp.hpp"

namespace filigree {
namespace {

/// More leaves fit a sparse shape more closely, and cost a dense one more steps for each pdf.
constexpr std::size_t most_leaves = 4096;

/// 1 - cos θ, where θ is the half-angle of the cone that a sphere subtends at a point. It is 2 inside the
/// sphere.
double cone_height(const Sphere& sphere, const Vec3& point) {
    const double sine2 = square(sphere.radius) / (sphere.centre - point).squaredNorm();
    return sine2 < 1 ? sine2 / (1 + std::sqrt(1 - sine2)) : 2;
}

}  // namespace

struct SphereTree::Part {
    Ball ball;
    float area;
};

SphereTree::SphereTree(const EmitterSurface& surface, const Box& bounds)
    : nodes_(2 * std::bit_ceil(std::min(surface.part_count(), most_leaves)) - 1, {{Vec3::Zero(), -1}}) {
    const LocalSpace space = LocalSpace::around(bounds);
    Buffer<Part> parts(surface.part_count());
    parallel_each(parts.size(), [&](std::size_t i) {
        const Sphere sphere = surface.part_sphere(i);
        parts[i] = {space.ball(sphere.centre, sphere.radius),
                    static_cast<float>(surface.part_area(i) * square(space.scale))};
    });
    build(0, parts, space);
}

void SphereTree::build(std::size_t index, std::span<Part> parts, const LocalSpace& space) {
    Box box;
    for (const Part& part : parts) box.extend(part.ball.centre());
    Node& node = nodes_[index];
    node.sphere.centre = space.to_world(box.center());
    if (parts.size() == 1 || 2 * index + 2 >= nodes_.size()) {
        constexpr double rounding = 1e-3;
        for (const Part& part : parts) {
            const double reach = (part.ball.centre() - box.center()).norm() + part.ball.radius + rounding;
            node.sphere.radius = std::max(node.sphere.radius, reach / space.scale);
            node.area += part.area / square(space.scale);
        }
        // Any area beyond that of the leaf's own sphere must be hidden within it.
        node.area = std::min(node.area, 4 * pi * square(node.sphere.radius));
        return;
    }
    int axis = 0;
    box.sizes().maxCoeff(&axis);
    const std::size_t half = parts.size() / 2;
    std::ranges::nth_element(parts, parts.begin() + static_cast<std::ptrdiff_t>(half), {},
                             [axis](const Part& part) { return part.ball.centre()[axis]; });
    parallel_each(2, [&](std::size_t k) {
        build(2 * index + 1 + k, k == 0 ? parts.first(half) : parts.subspan(half), space);
    });
    for (const Node& child : {nodes_[2 * index + 1], nodes_[2 * index + 2]}) {
        node.sphere.radius = std::max(node.sphere.radius,
                                      (child.sphere.centre - node.sphere.centre).norm() + child.sphere.radius);
        node.area += child.area;
    }
}

double SphereTree::cross_section() const {
    double sum = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i)
        sum += nodes_[i].sphere.radius >= 0 && is_leaf(i) ? pi * square(nodes_[i].sphere.radius) : 0;
    return sum;
}

double SphereTree::first_child_chance(std::size_t index, const Vec3& point) const {
    const auto importance = [&](const Node& node) {
        return node.area / std::max((node.sphere.centre - point).squaredNorm(), square(node.sphere.radius));
    };
    const double first = importance(nodes_[2 * index + 1]);
    const double both = first + importance(nodes_[2 * index + 2]);
    return both > 0 ? first / both : 0.5;
}

Vec3 SphereTree::sample(const Vec3& point, Vec2 u) const {
    std::size_t index = 0;
    while (!is_leaf(index)) {
        const double chance = first_child_chance(index, point);
        const bool first = u.x() < chance;
        u.x() = std::min(first ? u.x() / chance : (u.x() - chance) / (1 - chance), almost_one);
        index = 2 * index + (first ? 1 : 2);
    }
    const Sphere& leaf = nodes_[index].sphere;
    const double height = cone_height(leaf, point);
    return Basis(height < 2 ? unit(leaf.centre - point) : Vec3(Vec3::UnitZ()))
        .to_world(square_to_cap({shifted_by(u.x(), index), u.y()}, height))
        .normalized();
}

double SphereTree::pdf_below(std::size_t index, const Vec3& point, const Vec3& direction) const {
    const Sphere& sphere = nodes_[index].sphere;
    if (!(sphere_interval(point, direction, sphere.centre, sphere.radius).leave > 0)) return 0;
    if (is_leaf(index)) return 1 / (2 * pi * cone_height(sphere, point));
    const double first = pdf_below(2 * index + 1, point, direction);
    const double second = pdf_below(2 * index + 2, point, direction);
    return first + second > 0 ? std::lerp(second, first, first_child_chance(index, point)) : 0;
}

}  // namespace filigree
