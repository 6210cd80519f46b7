#include "renderer/geometry/extent.hpp"

#include <tbb/blocked_range.h>
#include <tbb/combinable.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_reduce.h>

#include <algorithm>

#include "primitives/base/random.hpp"

namespace filigree {

namespace {

/// Keeps one item for each cell of a grid over `box`. `merge(kept, item)` folds the cell's other items into it.
template <class Item, class Place, class Merge>
void merge_by_cell(std::vector<Item>& items, const Box& box, const Place& place, const Merge& merge) {
    constexpr int side = 48;
    const Vec3 scale = Vec3::Constant(side - 1e-6).cwiseQuotient(box.sizes().cwiseMax(1e-300));
    std::vector<int> slots(std::size_t{side} * side * side, -1);
    std::vector<Item> merged;
    for (const Item& item : items) {
        const Eigen::Vector3i cell =
            (place(item) - box.min()).cwiseProduct(scale).cwiseMax(0).cwiseMin(side - 1).template cast<int>();
        int& slot = slots[(cell.x() * side + cell.y()) * side + cell.z()];
        if (slot < 0) {
            slot = static_cast<int>(merged.size());
            merged.push_back(item);
        } else {
            merge(merged[slot], item);
        }
    }
    items = std::move(merged);
}

struct Circle {
    Vec2 centre;
    double radius = 0;

    bool holds(const Vec2& p) const { return (p - centre).norm() <= radius * (1 + 1e-9); }
};

Circle circle_through(const Vec2& a, const Vec2& b, const Vec2& c) {
    Eigen::Matrix2d rows;
    rows << (b - a).transpose(), (c - a).transpose();
    const Vec2 offset = rows.inverse() * rows.rowwise().squaredNorm() / 2;
    return offset.allFinite() ? Circle{a + offset, offset.norm()} : Circle{(a + c) / 2, (a - c).norm() / 2};
}

/// Welzl's algorithm, without the recursion. It takes linear time on points in a random order.
Circle least_circle(std::vector<Vec2> points) {
    Random random(0);
    for (std::size_t i = points.size(); i > 1; --i) std::swap(points[i - 1], points[random.below(i)]);
    Circle circle{points.front()};
    for (std::size_t i = 1; i < points.size(); ++i) {
        if (circle.holds(points[i])) continue;
        circle = {points[i]};
        for (std::size_t j = 0; j < i; ++j) {
            if (circle.holds(points[j])) continue;
            circle = {(points[i] + points[j]) / 2, (points[i] - points[j]).norm() / 2};
            for (std::size_t k = 0; k < j; ++k) {
                if (!circle.holds(points[k])) circle = circle_through(points[i], points[j], points[k]);
            }
        }
    }
    return circle;
}

}  // namespace

void Extent::add(const Extent& other) {
    bounds.extend(other.bounds);
    has_user_data = has_user_data || other.has_user_data;
    cells.insert(cells.end(), other.cells.begin(), other.cells.end());
    outermost.insert(outermost.end(), other.outermost.begin(), other.outermost.end());
    flatness_samples.insert(flatness_samples.end(), other.flatness_samples.begin(),
                            other.flatness_samples.end());
    constexpr std::size_t most = 200000;
    if (std::max(cells.size(), flatness_samples.size()) <= most) return;
    const Box box = core();
    const auto reach = [&](const auto& tip) { return (tip.first - box.center()).norm() + tip.second; };
    merge_by_cell(
        cells, box, [](const Box& cell) -> Vec3 { return cell.center(); },
        [](Box& kept, const Box& cell) { kept.extend(cell); });
    merge_by_cell(
        outermost, box, [](const auto& tip) { return tip.first; },
        [&](auto& kept, const auto& tip) { kept = reach(tip) > reach(kept) ? tip : kept; });
    merge_by_cell(flatness_samples, box, std::identity(), [](const Vec3&, const Vec3&) {});
}

Vec2 least_cylinder_axis(const Extent& extent) {
    Vec2 middle = extent.core().center().head<2>();
    if (extent.outermost.empty()) return middle;
    // Each ball is replaced by its points farthest from and nearest to the axis, whose estimate improves each
    // round.
    Vec2 axis = Vec2::Zero();
    for (int round = 0; round < 3; ++round) {
        std::vector<Vec2> points;
        for (const auto& [centre, radius] : extent.outermost) {
            const Vec2 place = centre.head<2>() - middle;
            const Vec2 out = place == axis ? Vec2::UnitX() : (place - axis).normalized();
            points.insert(points.end(), {place + radius * out, place - radius * out});
        }
        axis = least_circle(std::move(points)).centre;
    }
    return middle + axis;
}

Box Extent::core() const {
    Box box;
    for (const Box& cell : cells) box.extend(cell);
    return box;
}

Extent Extent::placed(double scale, const Vec3& translation) const {
    Extent result = *this;
    const auto move = [&](Vec3& point) { point = scale * point + translation; };
    move(result.bounds.min());
    move(result.bounds.max());
    for (Box& cell : result.cells) {
        move(cell.min());
        move(cell.max());
    }
    for (Vec3& sample : result.flatness_samples) move(sample);
    for (auto& [centre, radius] : result.outermost) {
        move(centre);
        radius *= scale;
    }
    return result;
}

Extent extent_of(const LocalSpace& own_space, const Buffer<Ball>& balls, const ExtentOptions& options) {
    const bool turned = !options.rotation.isIdentity(0);
    const auto centre_of = [&](std::size_t i) {
        return turned ? Vec3(options.rotation * balls[i].centre()) : balls[i].centre();
    };
    const LocalSpace space{options.rotation * own_space.origin, own_space.scale};
    const tbb::blocked_range<std::size_t> all(0, balls.size(), 1U << 16U);
    const Box local = tbb::parallel_reduce(
        all, Box(),
        [&](const auto& range, Box box) {
            for (std::size_t i = range.begin(); i < range.end(); ++i)
                box.extend(padded(Box(centre_of(i)), balls[i].radius));
            return box;
        },
        [](const Box& a, const Box& b) { return a.merged(b); });
    Extent extent;
    extent.bounds = Box(space.to_world(local.min()), space.to_world(local.max()));
    const std::optional<Box>& framed = options.framed;
    const Box kept =
        framed ? padded(Box(own_space.to_local(framed->min()), own_space.to_local(framed->max())), 1e-3)
               : Box();
    const Box region = framed ? mapped(Affine(options.rotation), kept) : padded(local, 1e-3);
    const auto side = static_cast<std::size_t>(options.side);
    const Vec3 scale = Vec3::Constant(options.side - 1e-6).cwiseQuotient(region.sizes());
    struct Cell {
        Box box;
        double reach = -1;
        std::size_t tip = 0;

        void offer(double distance, std::size_t index) {
            if (distance > reach || (distance == reach && index < tip))
                std::tie(reach, tip) = std::pair(distance, index);
        }
    };
    tbb::combinable<std::vector<Cell>> grids([side] { return std::vector<Cell>(side * side * side); });
    tbb::parallel_for(all, [&](const auto& range) {
        std::vector<Cell>& grid = grids.local();
        const Vec3 middle = region.center();
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
            const Vec3 centre = centre_of(i);
            if (!region.contains(centre) || (framed && !kept.contains(balls[i].centre()))) continue;
            const auto at = (centre - region.min()).cwiseProduct(scale).cast<int>().eval();
            Cell& cell = grid[(at.x() * side + at.y()) * side + at.z()];
            cell.box.extend(padded(Box(centre), balls[i].radius));
            cell.offer((centre - middle).norm() + balls[i].radius, i);
        }
    });
    std::vector<Cell> merged(side * side * side);
    grids.combine_each([&](const std::vector<Cell>& grid) {
        for (std::size_t i = 0; i < grid.size(); ++i) {
            merged[i].box.extend(grid[i].box);
            merged[i].offer(grid[i].reach, grid[i].tip);
        }
    });
    for (const Cell& cell : merged) {
        if (cell.box.isEmpty()) continue;
        extent.cells.emplace_back(space.to_world(cell.box.min()), space.to_world(cell.box.max()));
        extent.outermost.emplace_back(space.to_world(centre_of(cell.tip)),
                                      balls[cell.tip].radius / space.scale);
    }
    if (extent.cells.empty()) extent.cells.push_back(extent.bounds);

    // An odd stride, so that it does not fall in step with rows of a power of two.
    const std::size_t stride = (balls.size() / (2 * side * side)) | 1U;
    for (std::size_t i = 0; i < balls.size(); i += stride) {
        if (!framed || kept.contains(balls[i].centre()))
            extent.flatness_samples.push_back(space.to_world(centre_of(i)));
    }
    return extent;
}

std::optional<Vec3> plane_through(const std::vector<Vec3>& points) {
    if (points.empty()) return std::nullopt;
    const Vec3& a = points.front();
    const Vec3 along = std::ranges::max(points, {}, [&](const Vec3& p) { return (p - a).squaredNorm(); }) - a;
    const auto holds_all = [&](const Vec3& normal) {
        return std::ranges::all_of(
            points, [&](const Vec3& p) { return std::abs((p - a).dot(normal)) <= 1e-5 * along.norm(); });
    };
    // The axes come first, so that points on a line, which lie in many planes, get a natural one.
    for (const Vec3& axis : {Vec3(0, 0, 1), Vec3(0, -1, 0), Vec3(1, 0, 0)}) {
        if (holds_all(axis)) return axis;
    }
    const Vec3 across =
        std::ranges::max(points, {}, [&](const Vec3& p) { return (p - a).cross(along).squaredNorm(); }) - a;
    const Vec3 cross = along.cross(across);
    const Vec3 normal =
        cross.norm() > 1e-5 * along.squaredNorm() ? cross.normalized() : Basis(along.normalized()).x;
    if (!holds_all(normal)) return std::nullopt;
    return (std::abs(normal.z()) > 1e-6 ? normal.z() : -normal.y()) < 0 ? -normal : normal;
}

}  // namespace filigree
