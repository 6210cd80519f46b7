#include "primitives/attractor/affine_orbit.hpp"

#include <tbb/parallel_sort.h>

#include <algorithm>
#include <numeric>

#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

constexpr std::size_t orbit_length = 32768;

class Orbit {
public:
    Orbit(const AffineSystem& system, std::uint64_t seed)
        : system_(system), totals_(system.maps.size()), random_(seed), point_(starting_point(system)) {
        std::partial_sum(system.probabilities.begin(), system.probabilities.end(), totals_.begin());
        if (!system.graph) return;
        set_points_ = starting_points(system);
        is_shown_.resize(system.sets());
        for (const int set : system.graph->shown) is_shown_[set] = 1;
    }

    /// Applies a random map, and returns its index.
    std::size_t step() {
        if (system_.graph) return step_in_graph();
        const std::size_t map = choose_map();
        point_ = system_.maps[map] * point_;
        return map;
    }
    /// Runs the burn-in steps, until the point no longer depends on where it started. `growth` is the Lyapunov
    /// exponent.
    void settle(double growth) {
        const double steps = std::clamp(25 / std::max(-growth, 1e-9), 64.0, 4096.0);
        for (int i = 0; i < steps; ++i) step();
    }
    Vec3 position() const { return system_.placement * point_; }

private:
    std::size_t choose_map() {
        const double drawn = random_.uniform() * totals_.back();
        // Among a few maps, counting is quicker than a search whose branches cannot be predicted.
        return totals_.size() <= 24
                   ? std::count_if(totals_.begin(), totals_.end() - 1,
                                   [&](double total) { return total <= drawn; })
                   : std::upper_bound(totals_.begin(), totals_.end() - 1, drawn) - totals_.begin();
    }

    /// Each set has a point of its own, so the game needs no path from every set to every other.
    [[gnu::noinline]] std::size_t step_in_graph() {
        for (;;) {
            const std::size_t map = choose_map();
            point_ = set_points_[system_.to(map)] = system_.maps[map] * set_points_[system_.from(map)];
            if (is_shown_[system_.to(map)] != 0) return map;
        }
    }

    const AffineSystem& system_;
    std::vector<double> totals_;
    Random random_;
    Vec3 point_;
    std::vector<Vec3> set_points_;
    std::vector<std::uint8_t> is_shown_;
};

double lyapunov_exponent(const AffineSystem& system) {
    // A graph-directed system is known to contract, and its game starts on the attractor.
    if (system.graph) return -0.1;
    constexpr int steps = 100000;
    Orbit orbit(system, 1);
    Vec3 direction = Vec3(0.61, 0.73, is_planar(system) ? 0 : 0.47).normalized();
    double sum = 0;
    for (int i = 0; i < steps; ++i) {
        direction = system.maps[orbit.step()].linear() * direction;
        const double length = direction.norm();
        if (length == 0) return -infinity;
        sum += std::log(length);
        direction /= length;
    }
    return sum / steps;
}

Box core_of(const std::vector<Vec3>& sample) {
    Box all;
    for (const Vec3& point : sample) all.extend(point);
    Box bulk;
    std::vector<double> values(sample.size());
    const auto tail = static_cast<std::ptrdiff_t>(sample.size() / 200);
    for (int axis = 0; axis < 3; ++axis) {
        std::ranges::transform(sample, values.begin(), [&](const Vec3& point) { return point[axis]; });
        std::nth_element(values.begin(), values.begin() + tail, values.end());
        bulk.min()[axis] = values[tail];
        std::nth_element(values.begin(), values.end() - 1 - tail, values.end());
        bulk.max()[axis] = *(values.end() - 1 - tail);
    }
    const double size = bulk.sizes().maxCoeff();
    return size == 0 || padded(bulk, size).contains(all) ? all : all.intersection(padded(bulk, 0.25 * size));
}

/// Counts the grid cells that hold a point of the sample. The grid has `cells` cells along the longest side of
/// `survey.core`.
double occupied_cells(const OrbitSurvey& survey, double cells) {
    const double scale = cells / survey.core.sizes().maxCoeff();
    std::vector<std::uint64_t> keys;
    for (const Vec3& point : survey.sample) {
        if (!survey.core.contains(point)) continue;
        const auto cell = ((point - survey.core.min()) * scale).cast<std::uint64_t>().eval();
        keys.push_back(cell.x() << 40U | cell.y() << 20U | cell.z());
    }
    tbb::parallel_sort(keys);
    return static_cast<double>(std::unique(keys.begin(), keys.end()) - keys.begin());
}

/// Returns a world-space ball radius at which `count` points join up, found by box counting: it is about the
/// size of a cell that holds a few points. It is kept large enough for an attractor that is a dust or a thin
/// curve to be visible in a picture of the whole.
double connecting_radius(const OrbitSurvey& survey, std::size_t count) {
    const double size = survey.core.sizes().maxCoeff();
    if (!(size > 1e-12 * survey.core.center().norm())) return 1;
    constexpr double points_a_cell = 4;
    constexpr double least_inked_share = 0.004;
    constexpr double refinement = 1.25;
    double cells = 4;
    double occupied = occupied_cells(survey, cells);
    double gain = refinement;
    while (cells < 1200) {
        // Once the sample has few points in each cell, it undercounts the cells. From there on, the count is
        // extrapolated at the last measured growth rate.
        const bool countable = occupied * 16 < static_cast<double>(survey.sample.size());
        const double next = countable ? occupied_cells(survey, cells * refinement) : occupied * gain;
        if (next * points_a_cell > static_cast<double>(count) || next < least_inked_share * square(cells))
            break;
        gain = next / occupied;
        occupied = next;
        cells *= refinement;
    }
    return 0.7 * size / cells;
}

[[gnu::flatten]] void stream_orbit(const AffineSystem& system, double growth, std::uint64_t count,
                                   std::uint64_t seed, const PointSink& sink) {
    Orbit orbit(system, seed);
    orbit.settle(growth);
    BlockWriter writer(sink);
    for (std::uint64_t k = 0; k < count; ++k) {
        orbit.step();
        writer.add(orbit.position());
    }
    writer.flush();
}

}  // namespace

OrbitSurvey survey_orbit(const AffineSystem& system) {
    OrbitSurvey survey;
    survey.growth = lyapunov_exponent(system);
    double scale = (system.placement * starting_point(system)).norm();
    for (const Affine& map : system.maps)
        scale = std::max(scale, (system.placement * map.translation()).norm());
    const double escape = (survey.growth > 0 ? 1e6 : 1e30) * scale;
    for (std::uint64_t run = 0; run < 4; ++run) {
        Orbit orbit(system, run);
        orbit.settle(survey.growth);
        for (std::size_t i = 0; i < orbit_length; ++i) {
            orbit.step();
            survey.sample.push_back(orbit.position());
            if (!(survey.sample.back().norm() <= escape)) survey.fate = OrbitSurvey::Fate::diverges;
        }
    }
    // An orbit that starts on a repelling fixed point stays there, but that point attracts nothing.
    if (!(survey.growth < 0.01)) survey.fate = OrbitSurvey::Fate::diverges;
    if (survey.fate == OrbitSurvey::Fate::diverges) return survey;
    if (survey.growth > -1e-5) survey.fate = OrbitSurvey::Fate::wanders;
    survey.core = core_of(survey.sample);
    return survey;
}

double inked_share(const OrbitSurvey& survey) {
    constexpr double cells = 1024;
    return survey.core.sizes().maxCoeff() > 0 ? occupied_cells(survey, cells) / square(cells) : 0;
}

PointSet affine_chaos_game(const AffineSystem& system, const OrbitSurvey& survey, std::size_t count,
                           std::uint64_t seed, const PointOptions& options) {
    const double radius = options.radius ? *options.radius : connecting_radius(survey, count);
    PointSet set;
    set.space = LocalSpace::around(padded(survey.core, radius));
    set.points.resize(count);
    if (options.labelling != Labelling::none) set.labels.resize(count);
    // In a large unit, GCC runs out of its budget for inlining, which slows this loop by a tenth.
    parallel_each((count + orbit_length - 1) / orbit_length, [&](std::size_t run) __attribute__((flatten)) {
        Orbit orbit(system, mix(seed, run));
        orbit.settle(survey.growth);
        for (std::size_t at = run * orbit_length; at < std::min(count, (run + 1) * orbit_length); ++at) {
            const std::size_t map = orbit.step();
            // Even a system that contracts on average makes a rare excursion past what a float can hold.
            constexpr double farthest = 1e15;
            const Vec3 local = set.space.to_local(orbit.position()).cwiseMax(-farthest).cwiseMin(farthest);
            set.points[at] = set.space.ball(set.space.to_world(local), radius);
            if (!set.labels.empty()) set.labels[at] = static_cast<std::uint32_t>(system.label_of_map(map));
        }
    });
    return set;
}

PointStream stream_of(AffineSystem system, double growth, std::uint64_t count, std::uint64_t seed) {
    PointStream stream{(count + orbit_length - 1) / orbit_length, {}};
    stream.generate = [system = std::move(system), growth, count, seed](std::size_t run, const PointSink& sink,
                                                                        WorkMeter& meter) {
        const std::uint64_t wanted = std::min<std::uint64_t>(orbit_length, count - run * orbit_length);
        stream_orbit(system, growth, wanted, mix(seed, run), sink);
        meter.add(static_cast<double>(wanted) / static_cast<double>(count));
        return std::string();
    };
    return stream;
}

}  // namespace filigree
