#include "primitives/cloud/spacing.hpp"

#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "primitives/base/numbering.hpp"
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

constexpr std::size_t most_probes = 512;

/// A place whose neighbours are looked for.
struct SpacingProbe {
    Vec3 place;
    std::size_t chain = 0;
    double along = 0;
};

/// A k-d tree over the probes, so that each of many points or segments is compared only with the probes in its
/// own cell. No tree is built over the points or segments themselves. The cells are large enough that few
/// nearest neighbours are missed for lying across a cell's boundary.
class ProbeCells {
public:
    ProbeCells(std::vector<SpacingProbe> chosen, std::size_t things) : probes(std::move(chosen)) {
        while (things / cells_ > 40'000 && probes.size() / cells_ >= 8) cells_ *= 2;
        walls_.resize(cells_);
        split(1, 0, cells_);
    }

    /// Calls `meet(states[p], probes[p], i)` for each i below `count` and each probe p in the cell of
    /// `place_of(i)`. Positions for which `may_matter` returns false are skipped. Returns each thread's states.
    template <class State, class PlaceOf, class Meet, class Filter = bool (*)(const Vec3&)>
    auto search(
        std::size_t count, const State& start, const PlaceOf& place_of, const Meet& meet,
        const Filter& may_matter = [](const Vec3&) { return true; }) const {
        tbb::enumerable_thread_specific<std::vector<State>> all(std::vector<State>(probes.size(), start));
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, 2048), [&](const auto& range) {
            std::vector<State>& states = all.local();
            for (std::size_t i = range.begin(); i < range.end(); ++i) {
                const Vec3& place = place_of(i);
                if (!may_matter(place)) continue;
                std::size_t node = 1;
                while (node < cells_)
                    node = 2 * node + static_cast<std::size_t>(place[walls_[node].axis] > walls_[node].at);
                const std::size_t end = first_probe(node - cells_ + 1);
                for (std::size_t p = first_probe(node - cells_); p < end; ++p) meet(states[p], probes[p], i);
            }
        });
        return all;
    }

    std::vector<SpacingProbe> probes;

private:
    struct Wall {
        int axis;
        double at;
    };

    std::size_t first_probe(std::size_t cell) const { return cell * probes.size() >> std::countr_zero(cells_); }

    void split(std::size_t node, std::size_t low, std::size_t high) {
        if (node >= cells_) return;
        const std::size_t half = (low + high) / 2;
        const std::span own(probes.data() + first_probe(low), probes.data() + first_probe(high));
        Box box;
        for (const SpacingProbe& probe : own) box.extend(probe.place);
        int axis = 0;
        box.sizes().maxCoeff(&axis);
        std::ranges::sort(own, {}, [axis](const SpacingProbe& probe) { return probe.place[axis]; });
        walls_[node] = {
            axis, (probes[first_probe(half) - 1].place[axis] + probes[first_probe(half)].place[axis]) / 2};
        split(2 * node, low, half);
        split(2 * node + 1, half, high);
    }

    std::size_t cells_ = 1;
    std::vector<Wall> walls_;  // The splitting planes, as an implicit binary tree with its root at index 1.
};

/// The smallest squared distances that are positive and differ, so that copies of a neighbour count once.
struct NearestDistances {
    std::array<double, 6> squares{infinity, infinity, infinity, infinity, infinity, infinity};

    void add(double square) {
        if (square >= squares.back() || square == 0) return;
        const auto place = std::ranges::lower_bound(squares, square);
        if (*place == square) return;
        std::copy_backward(place, squares.end() - 1, squares.end());
        *place = square;
    }

    /// Returns the squared distance to the nearest neighbour that is not a near-duplicate. One that is a
    /// hundred times nearer than the sixth nearest counts as the same point, scanned or rounded twice.
    double beyond_copies() const {
        if (squares.back() == infinity) return squares[0];
        return *std::ranges::lower_bound(squares, squares.back() * 1e-4);
    }
};

/// A fast, conservative filter that rejects most points outside every probe's search radius. Each axis is cut
/// into slabs, and each slab has a bit for each probe whose search radius overlaps it.
class ProbeReach {
public:
    ProbeReach(const std::vector<SpacingProbe>& probes, const std::vector<NearestDistances>& nearest) {
        Box box;
        for (const SpacingProbe& probe : probes) box.extend(probe.place);
        origin_ = box.min();
        scale_ = Vec3::Constant(slabs).cwiseQuotient(box.sizes().cwiseMax(1e-200));
        for (std::size_t p = 0; p < probes.size(); ++p) {
            const double reach = 1.001 * std::sqrt(nearest[p].squares.back());
            for (int axis = 0; axis < 3; ++axis) {
                const double at = probes[p].place[axis];
                for (std::size_t s = slab_of(axis, at - reach); s <= slab_of(axis, at + reach); ++s)
                    bits_[s][p / 64] |= std::uint64_t{1} << (p % 64);
            }
        }
    }

    bool operator()(const Vec3& place) const {
        const Bits &x = bits_[slab_of(0, place.x())], &y = bits_[slab_of(1, place.y())],
                   &z = bits_[slab_of(2, place.z())];
        std::uint64_t common = 0;
        for (std::size_t k = 0; k < x.size(); ++k) common |= x[k] & y[k] & z[k];
        return common != 0;
    }

private:
    using Bits = std::array<std::uint64_t, most_probes / 64>;
    static constexpr int slabs = 256;

    std::size_t slab_of(int axis, double at) const {
        const double slab = std::min(std::max((at - origin_[axis]) * scale_[axis], 0.0), slabs - 1.0);
        return axis * slabs + static_cast<int>(slab);
    }

    Vec3 origin_, scale_;
    std::vector<Bits> bits_ = std::vector<Bits>(std::size_t{3} * slabs);
};

/// Returns each probe's distances to its nearest neighbours among every `stride`-th point.
template <class... Filter>
std::vector<NearestDistances> nearest_to_probes(const ProbeCells& cells, std::span<const Vec3> points,
                                                std::size_t stride, const Filter&... filter) {
    const auto parts = cells.search(
        points.size() / stride, NearestDistances(),
        [&](std::size_t i) -> const Vec3& { return points[i * stride]; },
        [&](NearestDistances& nearest, const SpacingProbe& probe, std::size_t i) {
            nearest.add((points[i * stride] - probe.place).squaredNorm());
        },
        filter...);
    std::vector<NearestDistances> all(cells.probes.size());
    for (const auto& part : parts) {
        for (std::size_t p = 0; p < all.size(); ++p) {
            for (const double square : part[p].squares) all[p].add(square);
        }
    }
    return all;
}

double lower_median(std::vector<double>& values) {
    const auto half = values.begin() + static_cast<std::ptrdiff_t>((values.size() - 1) / 2);
    std::nth_element(values.begin(), half, values.end());
    return *half;
}

std::vector<SpacingProbe> distinct_probes(std::span<const Vec3> points) {
    std::vector<SpacingProbe> probes;
    KeyNumbering seen;
    const std::size_t tries = std::min(points.size(), 64 * most_probes);
    for (std::size_t k = 0; k < tries && probes.size() < most_probes; ++k) {
        const Vec3& p = points[points.size() <= most_probes ? k : mix(k, 1) % points.size()];
        if (seen.number(position_key(p)) == probes.size()) probes.push_back({p});
    }
    return probes;
}

/// Returns the cumulative length of all the lines up to each of their vertices, counting only segments within
/// `core`.
Buffer<double> lengths_along(std::span<const Vec3> positions, const Polylines& lines, const Box& core) {
    Buffer<double> along(lines.rows.size());
    double length = 0;
    for (const Strand& chain : lines.chains) {
        along[chain.first] = length;
        for (std::size_t i = chain.first + 1; i < chain.first + chain.count; ++i) {
            const Vec3& a = positions[lines.rows[i - 1]];
            const Vec3& b = positions[lines.rows[i]];
            along[i] = length += core.contains(a) && core.contains(b) ? (b - a).norm() : 0;
        }
    }
    return along;
}

/// Returns random probes on the lines. They are distributed by arc length, so that a long rest at a fixed point
/// does not take them all.
std::vector<SpacingProbe> line_probes(std::span<const Vec3> positions, const Polylines& lines,
                                      const Buffer<double>& along) {
    std::vector<SpacingProbe> probes;
    Random random(2);
    for (std::size_t k = 0; k < most_probes; ++k) {
        const auto end = static_cast<std::size_t>(
            std::ranges::upper_bound(along, random.uniform() * along.back()) - along.begin());
        if (end == along.size()) continue;
        const double t = random.uniform(0.25, 0.75);
        const auto after = std::ranges::upper_bound(
            lines.chains, end, {}, [](const Strand& chain) -> std::size_t { return chain.first; });
        probes.push_back({(1 - t) * positions[lines.rows[end - 1]] + t * positions[lines.rows[end]],
                          static_cast<std::size_t>(after - lines.chains.begin()) - 1,
                          std::lerp(along[end - 1], along[end], t)});
    }
    return probes;
}

/// Returns the radius at which points that lie along a few curves, as those of a periodic orbit do, cover 3% of
/// a square whose side is the diagonal of `core`. Such points are so dense that their spacing would give too
/// thin a line. Returns 0 if the points do not lie along a few curves.
double stroke_radius(std::span<const Vec3> points, const Box& core) {
    const double diagonal = core.diagonal().norm();
    const double cell = diagonal / 300;
    const std::size_t tries = std::min<std::size_t>(points.size(), 30'000);
    KeyNumbering cells;
    for (std::size_t k = 0; k < tries && cell > 0; ++k) {
        const Vec3& p = points[tries == points.size() ? k : mix(k, 2) % points.size()];
        if (core.contains(p)) cells.number(position_key(((p - core.min()) / cell).array().floor()));
    }
    if (cells.size() == 0 || 3 * cells.size() > tries) return 0;
    return 0.03 * square(diagonal) / (2 * cell * static_cast<double>(cells.size()));
}

}  // namespace

double point_spacing(std::span<const Vec3> points) {
    const ProbeCells cells(distinct_probes(points), points.size());
    // A first pass over a subset of the points bounds each probe's search radius, since neighbours in the
    // subset are no nearer than the true ones. The full pass skips the points beyond those radii.
    constexpr std::size_t sample_stride = 47;
    const ProbeReach reach(cells.probes, nearest_to_probes(cells, points, sample_stride));
    std::vector<double> squares;
    for (const NearestDistances& nearest : nearest_to_probes(cells, points, 1, reach)) {
        // In a small cloud, the sixth nearest neighbour may be an outlier, so near-duplicates are not filtered
        // out.
        if (nearest.squares[0] < infinity)
            squares.push_back(cells.probes.size() < 32 ? nearest.squares[0] : nearest.beyond_copies());
    }
    return squares.empty() ? 0 : std::sqrt(lower_median(squares));
}

double line_clearance(std::span<const Vec3> positions, const Polylines& lines, const Box& core) {
    if (lines.length == 0) return infinity;
    const Buffer<double> along = lengths_along(positions, lines, core);
    const ProbeCells cells(line_probes(positions, lines, along), along.size());
    if (cells.probes.empty()) return infinity;
    const auto start_of = [&](std::size_t i) -> const Vec3& { return positions[lines.rows[i]]; };
    const auto meet = [&](double& nearest, const SpacingProbe& probe, std::size_t i) {
        const double length = along[i + 1] - along[i];
        if (length == 0 || (start_of(i) - probe.place).squaredNorm() > square(nearest + length)) return;
        const double t = nearest_on_segment(probe.place, start_of(i), start_of(i + 1));
        const double distance = (start_of(i) + t * (start_of(i + 1) - start_of(i)) - probe.place).norm();
        const Strand& chain = lines.chains[probe.chain];
        if (i >= chain.first && i < chain.first + chain.count) {
            double apart = std::abs(along[i] + t * length - probe.along);
            if (chain.closed)
                apart = std::min(apart, along[chain.first + chain.count - 1] - along[chain.first] - apart);
            // The probe's own chain counts as another pass only where the path along it is over twice the
            // direct distance. Half a circle gives only π/2, so that takes a line that doubles back.
            const bool own_segment = probe.along >= along[i] && probe.along <= along[i + 1];
            if (own_segment || apart <= 2 * distance) return;
        }
        nearest = std::min(nearest, distance);
    };
    const auto parts = cells.search(along.size() - 1, infinity, start_of, meet);
    std::vector<double> distances(cells.probes.size(), infinity);
    for (const auto& part : parts) {
        for (std::size_t p = 0; p < part.size(); ++p) distances[p] = std::min(distances[p], part[p]);
    }
    return lower_median(distances);
}

double bead_radius(std::span<const Vec3> points, const Box& core) {
    const double diagonal = core.diagonal().norm();
    // Where most points crowd together, as on a slow stretch of a trajectory, the rest must still be seen. The
    // least radius keeps the balls' total projected area the same for any number of points, down to a radius of
    // about half a pixel in a default picture.
    const double least = std::clamp(0.2 / std::sqrt(static_cast<double>(points.size())), 1.0 / 2500, 1.0 / 50);
    const double stroke = std::min(stroke_radius(points, core), diagonal / 700);
    return std::clamp(std::max(0.75 * point_spacing(points), stroke), least * diagonal, diagonal / 40);
}

double clump_radius(std::span<const Vec3> points, const Box& core) {
    const double diagonal = core.diagonal().norm();
    constexpr std::size_t most_clumps = 1000, least_in_clump = 20;
    const std::size_t tries = std::min<std::size_t>(points.size(), 30'000);
    // A curve or a surface fills many more cells of the finer grid than of the coarser, and a clump does not.
    // The grids are offset, so that their cell boundaries do not lie on round numbers.
    KeyNumbering coarse, fine;
    for (std::size_t k = 0; k < tries && fine.size() <= most_clumps && diagonal > 0; ++k) {
        const Vec3& p = points[tries == points.size() ? k : mix(k, 2) % points.size()];
        if (!core.contains(p)) continue;
        const Eigen::Array3d place = (p - core.min()) / diagonal;
        coarse.number(position_key((300 * place + 0.382).floor()));
        fine.number(position_key((3000 * place + 0.382).floor()));
    }
    if (fine.size() == 0 || fine.size() > std::min({most_clumps, 3 * coarse.size(), tries / least_in_clump}))
        return 0;
    return diagonal * std::min(0.2 / std::sqrt(static_cast<double>(coarse.size())), 1.0 / 50);
}

double scan_radius(std::span<const Vec3> points, const Box& core) {
    const double diagonal = core.diagonal().norm(), cell = diagonal / 300;
    const std::size_t tries = std::min<std::size_t>(points.size(), 100'000);
    KeyNumbering cells;
    for (std::size_t k = 0; k < tries && cell > 0; ++k) {
        const Vec3& p = points[tries == points.size() ? k : mix(k, 2) % points.size()];
        if (core.contains(p)) cells.number(position_key(((p - core.min()) / cell).array().floor()));
    }
    if (cells.size() == 0 || 4 * cells.size() > 3 * tries) return 0;
    // As in bead_radius, but the points of one cell count as one.
    return diagonal * std::min(0.22 / std::sqrt(static_cast<double>(cells.size())), 1.0 / 450);
}

double tube_radius(std::span<const Vec3> positions, const Polylines& lines, const Box& core) {
    const double diagonal = core.diagonal().norm();
    const double stroke = std::min(stroke_radius(positions, core), diagonal / 250);
    // Where most passes crowd together, the lone ones must still show their colour, unless the line is so long
    // that it would fill the picture.
    const double least =
        std::clamp(lines.length > 0 ? 0.09 * diagonal / lines.length : 1, 1.0 / 1500, 1.0 / 800);
    return std::clamp(std::max(0.35 * line_clearance(positions, lines, core), stroke), least * diagonal,
                      diagonal / 120);
}

double printable_radius(const Polylines& lines, const Box& core, double width) {
    if (width == 0) return 0;
    // Beside axes and a legend, the diagonal spans about half of the figure's width.
    constexpr double quarter_point = 25.4 / 72 / 4;
    const double diagonal = core.diagonal().norm();
    return diagonal * std::min({quarter_point / (0.5 * width), 0.3 * diagonal / lines.length, 1.0 / 120});
}

}  // namespace filigree
