#include "primitives/attractor/affine_cover.hpp"

#include <utility>

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

using Cell = Eigen::Array3i;

/// Returns the ball radius, in grid cells, that closes the gaps between the points of neighbouring cells. A
/// solid's shell is several balls thick, so it needs a smaller radius than a flat figure.
double radius_in_cells(const AffineSystem& system) {
    return is_planar(system) ? 1.4 : 1;
}

/// The grid's finest level has at most 2²⁰ cells to a side, so that a cell's coordinates fit in 64 bits.
constexpr int most_levels = 20;

/// A set of cells, kept as a hash table of bricks of 4 × 4 × 4 bits.
class CellSet {
public:
    bool contains(const Cell& cell) const { return (bricks_[find(key_of(cell))].bits & bit_of(cell)) != 0; }

    /// Adds the cell, and returns whether it was absent before.
    bool insert(const Cell& cell) {
        if (2 * used_ >= bricks_.size()) grow();
        Brick& brick = bricks_[find(key_of(cell))];
        used_ += brick.bits == 0 ? 1 : 0;
        const bool added = (brick.bits & bit_of(cell)) == 0;
        brick = {key_of(cell), brick.bits | bit_of(cell)};
        return added;
    }

private:
    struct Brick {
        std::uint64_t key = 0, bits = 0;
    };

    static std::uint64_t key_of(const Cell& cell) {
        const auto part = [&](int axis) { return static_cast<std::uint64_t>(cell[axis] >> 2) & 0x1FFFFFU; };
        return part(0) << 42U | part(1) << 21U | part(2);
    }
    static std::uint64_t bit_of(const Cell& cell) {
        return std::uint64_t{1} << static_cast<unsigned>((cell.x() & 3) << 4 | (cell.y() & 3) << 2 |
                                                         (cell.z() & 3));
    }
    std::size_t find(std::uint64_t key) const {
        std::size_t at = mix(key) & (bricks_.size() - 1);
        while (bricks_[at].bits != 0 && bricks_[at].key != key) at = (at + 1) & (bricks_.size() - 1);
        return at;
    }
    void grow() {
        for (const Brick& brick : std::exchange(bricks_, std::vector<Brick>(2 * bricks_.size()))) {
            if (brick.bits != 0) bricks_[find(brick.key)] = brick;
        }
    }

    std::vector<Brick> bricks_ = std::vector<Brick>(64);
    std::size_t used_ = 0;
};

/// Monro and Dudbridge's minimal plotting (1995), from coarse grids to fine: the maps are applied to every
/// point, and an image is kept if its cell is empty. Level n has cells of 2ⁿ, in coordinates where the finest
/// cell is 1.
class Plotter {
public:
    Plotter(const AffineSystem& system, const Affine& to_grid, int level) : system_(&system), level_(level) {
        const std::vector<Vec3> starts = starting_points(system);
        const auto to_grid_of = [&](int set) -> Affine {
            return Eigen::Translation3d(offset_of(set)) * to_grid;
        };
        for (std::size_t k = 0; k < system.maps.size(); ++k) {
            const Affine& map = system.maps[k];
            const Vec3 point = system.graph
                                   ? map * starts[system.from(k)]
                                   : Vec3((Mat3::Identity() - map.linear()).inverse() * map.translation());
            points_.push_back(
                {to_grid_of(system.to(k)) * point, static_cast<std::uint16_t>(k), most_levels + 1});
            maps_.push_back(to_grid_of(system.to(k)) * map * to_grid_of(system.from(k)).inverse());
            norms_.push_back(spectral_norm(maps_.back().linear()));
        }
        close();
    }

    int level() const { return level_; }
    std::size_t size() const { return points_.size() + fillers_.size(); }

    void refine() {
        --level_;
        close();
    }

    /// Removes the interior points, whose cells are surrounded by occupied cells, and leaves one filler ball in
    /// each such cell. Returns the fraction of the points that remain.
    double hollow_out() {
        std::vector<std::uint8_t> buried(points_.size());
        parallel_each(points_.size(), [&](std::size_t i) {
            int open = 0;
            for (int k = 0; k < 27 && open < 2; ++k) {
                const Cell cell = cell_of(points_[i].place) + Cell(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1);
                open += occupied_.contains(cell) || is_buried(cell) ? 0 : 1;
            }
            // One empty neighbour is tolerated, because the plotting occasionally misses a cell.
            buried[i] = open < 2 ? 1 : 0;
        });
        CellSet inside;
        std::size_t kept = 0;
        for (std::size_t i = 0; i < points_.size(); ++i) {
            if (buried[i] == 0) {
                points_[kept++] = points_[i];
            } else if (const Cell cell = cell_of(points_[i].place); inside.insert(cell)) {
                const Vec3 middle = std::ldexp(1.0, level_) * (cell.cast<double>() + 0.5);
                fillers_.push_back({middle, points_[i].map, static_cast<std::uint8_t>(level_)});
            }
        }
        if (kept < points_.size()) insides_.emplace_back(level_, std::move(inside));
        const double share = static_cast<double>(kept) / static_cast<double>(points_.size());
        points_.resize(kept);
        return share;
    }

    /// Converts the points to balls. `unit` is the side of the finest cell in world units, and `radius` is in
    /// cells of the current level.
    Cover cover(const Box& world, const Vec3& origin, double unit, double radius, Labelling labelling) const {
        Cover result{{}, std::ldexp(radius * unit, level_)};
        PointSet& set = result.set;
        set.space = LocalSpace::around(padded(world, result.radius));
        set.points.resize(size());
        if (labelling != Labelling::none) set.labels.resize(size());
        parallel_each(size(), [&](std::size_t i) {
            const bool fills = i >= points_.size();
            const Point& point = fills ? fillers_[i - points_.size()] : points_[i];
            set.points[i] = set.space.ball(origin + unit * (point.place - offset_of(system_->to(point.map))),
                                           fills ? std::ldexp(unit / 2, point.level) : result.radius);
            if (!set.labels.empty()) set.labels[i] = system_->label_of_map(point.map);
        });
        if (system_->graph) drop_hidden_sets(set);
        return result;
    }

private:
    struct Point {
        Vec3 place;
        std::uint16_t map;   // The last map that was applied to the point.
        std::uint8_t level;  // The grid level at which the point was found.
    };

    /// Each set has a part of the grid to itself.
    static Vec3 offset_of(int set) {
        return std::ldexp(1.0, most_levels) * Cell(set % 8, set / 8 % 8, set / 64).cast<double>();
    }

    void drop_hidden_sets(PointSet& set) const {
        const std::vector<int> shown = system_->shown();
        std::size_t kept = 0;
        for (std::size_t i = 0; i < size(); ++i) {
            const Point& point = i < points_.size() ? points_[i] : fillers_[i - points_.size()];
            if (std::ranges::count(shown, system_->to(point.map)) == 0) continue;
            if (!set.labels.empty()) set.labels[kept] = set.labels[i];
            set.points[kept++] = set.points[i];
        }
        set.points.resize(kept);
        if (!set.labels.empty()) set.labels.resize(kept);
    }

    Cell cell_of(const Vec3& place) const {
        const Cell finest = place.array().cast<int>();
        return {finest.x() >> level_, finest.y() >> level_, finest.z() >> level_};
    }

    bool is_buried(const Cell& cell) const {
        return std::ranges::any_of(insides_, [&](const auto& inside) {
            const int up = inside.first - level_;
            return inside.second.contains({cell.x() >> up, cell.y() >> up, cell.z() >> up});
        });
    }

    void close() {
        occupied_ = {};
        for (const Point& point : points_) occupied_.insert(cell_of(point.place));
        for (std::size_t i = 0; i < points_.size(); ++i) {
            const Point from = points_[i];
            const Cell own = cell_of(from.place);
            // A strongly contracting map is skipped for recently found points, because its images of the points
            // from coarser levels are already dense enough.
            const double least_norm = std::ldexp(0.2, level_ - from.level);
            for (std::size_t k = 0; k < maps_.size(); ++k) {
                if (system_->from(k) != system_->to(from.map) ||
                    (norms_[k] < least_norm && from.level <= most_levels))
                    continue;
                Vec3 image = maps_[k] * from.place;
                // A map that barely moves the point is applied repeatedly, until the image leaves the point's
                // cell.
                for (int step = 0; step < 1024 && (cell_of(image) == own).all(); ++step)
                    image = maps_[k] * image;
                if (const Cell cell = cell_of(image); occupied_.insert(cell) && !is_buried(cell))
                    points_.push_back(
                        {image, static_cast<std::uint16_t>(k), static_cast<std::uint8_t>(level_)});
            }
        }
    }

    const AffineSystem* system_;
    std::vector<Affine> maps_;
    std::vector<double> norms_;
    int level_;
    std::vector<Point> points_, fillers_;
    CellSet occupied_;
    // The interior cells removed at each level, with that level.
    std::vector<std::pair<int, CellSet>> insides_;
};

}  // namespace

Cover cover_attractor(const AffineSystem& system, const AttractorBounds& bounds, double radius,
                      std::size_t most, Labelling labelling) {
    const Box world = mapped(system.placement, bounds.box);
    const double side = world.sizes().maxCoeff();
    const double unit = std::max(radius / radius_in_cells(system), std::ldexp(side, 1 - most_levels));
    // A flat attractor then lies in the middle of its cells, rather than between two layers of them.
    const Vec3 origin = world.min() - Vec3::Constant(unit / 2);
    const Affine to_grid(Eigen::Scaling(1 / unit) * (Eigen::Translation3d(-origin) * system.placement));
    Plotter plotter(system, to_grid, std::max(std::ilogb(side / unit) - 2, 0));
    for (double growth = 8; plotter.level() > 0;) {
        const auto size = static_cast<double>(plotter.size());
        // At the next level, a solid has 8 times as many cells, and a hollowed shell 4 to 5 times as many.
        const bool crowded = size * std::pow(growth, std::min(plotter.level(), 2)) > static_cast<double>(most);
        Plotter next = plotter;
        const double kept = crowded ? next.hollow_out() : 1;
        if (size * kept * (kept < 0.9 ? 8 : growth) > static_cast<double>(most)) break;
        next.refine();
        growth = std::min(static_cast<double>(next.size()) / size, 8.0);
        plotter = std::move(next);
    }
    return plotter.cover(world, origin, unit, radius_in_cells(system), labelling);
}

}  // namespace filigree
