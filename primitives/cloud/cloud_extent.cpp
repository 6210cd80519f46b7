#include "primitives/cloud/cloud_extent.hpp"

#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <bit>

#include "primitives/base/numbering.hpp"
#include "primitives/base/parallel.hpp"
#include "primitives/base/random.hpp"

namespace filigree {
namespace {

/// Returns the median on each axis, estimated from a sample of the points.
Vec3 middle_of(std::span<const Vec3> points) {
    std::vector<double> values(std::min<std::size_t>(points.size(), 4096));
    Vec3 middle;
    for (int axis = 0; axis < 3; ++axis) {
        for (std::size_t k = 0; k < values.size(); ++k)
            values[k] = points[values.size() == points.size() ? k : mix(k, 0) % points.size()][axis];
        const auto half = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
        std::nth_element(values.begin(), half, values.end());
        middle[axis] = *half;
    }
    return middle;
}

/// The points in a spherical shell about the median point. The radius doubles every eight shells.
struct DistanceShell {
    std::size_t count = 0;
    Box box;
};

constexpr std::size_t shells_a_doubling = 8;
constexpr unsigned shell_shift = 50;  // Leaves the exponent of a squared distance, and two bits more.
constexpr std::size_t shell_count = std::size_t{1} << (63 - shell_shift);

std::size_t shell_of(const Vec3& offset) {
    return std::bit_cast<std::uint64_t>(offset.squaredNorm()) >> shell_shift;
}

template <class State, class Visit>
tbb::enumerable_thread_specific<State> visit_points(std::size_t count, const State& start, const Visit& visit) {
    tbb::enumerable_thread_specific<State> states(start);
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, 1U << 16U), [&](const auto& range) {
        State& state = states.local();
        for (std::size_t i = range.begin(); i < range.end(); ++i) visit(state, i);
    });
    return states;
}

class CloudShells {
public:
    explicit CloudShells(std::span<const Vec3> points)
        : points_(points), middle_(middle_of(points)), shells_(shell_count) {
        const auto parts = visit_points(points.size(), shells_, [&](auto& shells, std::size_t i) {
            DistanceShell& shell = shells[shell_of(points[i] - middle_)];
            ++shell.count;
            shell.box.extend(points[i]);
        });
        for (const auto& part : parts) {
            for (std::size_t s = 0; s < shell_count; ++s) {
                shells_[s].count += part[s].count;
                shells_[s].box.extend(part[s].box);
            }
        }
    }

    /// Returns the innermost occupied shell that has at most `count` points outside it. Shell 0, whose points
    /// lie at the median itself, gives no scale to compare others with, so it is returned only if no other is
    /// occupied.
    std::size_t leaving_out(std::size_t count) const {
        std::size_t found = 0;
        std::size_t outside = 0;
        for (std::size_t s = shell_count - 1; s > 0 && outside <= count; --s) {
            if (shells_[s].count > 0) found = s;
            outside += shells_[s].count;
        }
        return found;
    }

    std::size_t count_within(std::size_t last) const {
        std::size_t count = 0;
        for (std::size_t s = 0; s <= last; ++s) count += shells_[s].count;
        return count;
    }

    /// The last shell whose points differ from the middle by no more than rounding errors do.
    std::size_t rounding_shell() const { return shell_of(1e-11 * middle_); }

    Box box_within(std::size_t last) const {
        Box box;
        for (std::size_t s = 0; s <= std::min(last, shell_count - 1); ++s) box.extend(shells_[s].box);
        return box;
    }

    /// Returns the last occupied shell, from `first` outwards, before an empty gap over which the radius
    /// doubles `doublings` times. If there is no such gap, it returns the outermost occupied shell.
    std::size_t before_gap(std::size_t first, std::size_t doublings) const {
        std::size_t last = first;
        for (std::size_t s = first; s < shell_count && s <= last + doublings * shells_a_doubling; ++s) {
            if (shells_[s].count > 0) last = s;
        }
        return last;
    }

    /// Returns the bounds of the points up to the shell `last`, without strays. A stray is a point that is much
    /// farther out than the shell `rim`, and to which no chain of points leads.
    Box without_strays(std::size_t rim, std::size_t last) const {
        const std::size_t near = rim + 11;  // 11 shells out is 2.6 times the radius.
        if (last <= near) return box_within(last);
        Box box = box_within(near);
        std::vector<std::pair<double, std::size_t>> kept;
        for (const auto& [distance, i] : points_between(rim, last)) {
            const auto leads_here = [&, d = distance, row = i](const std::pair<double, std::size_t>& other) {
                const bool next_row = other.second + 1 == row || row + 1 == other.second;
                return (points_[row] - points_[other.second]).norm() < 0.6 * d ||
                       (next_row && d < 2 * other.first);
            };
            if (shell_of(points_[i] - middle_) > near && std::none_of(kept.rbegin(), kept.rend(), leads_here))
                continue;
            kept.emplace_back(distance, i);
            box.extend(points_[i]);
        }
        return box;
    }

private:
    /// Returns the distance and index of each point beyond the shell `rim` and up to the shell `last`, nearest
    /// first.
    std::vector<std::pair<double, std::size_t>> points_between(std::size_t rim, std::size_t last) const {
        std::vector<std::pair<double, std::size_t>> found;
        const auto parts = visit_points(points_.size(), found, [&](auto& list, std::size_t i) {
            const Vec3 offset = points_[i] - middle_;
            if (shell_of(offset) > rim && shell_of(offset) <= last) list.emplace_back(offset.norm(), i);
        });
        for (const auto& part : parts) found.insert(found.end(), part.begin(), part.end());
        std::ranges::sort(found);
        return found;
    }

    std::span<const Vec3> points_;
    Vec3 middle_;
    std::vector<DistanceShell> shells_;
};

}  // namespace

CloudExtent cloud_extent(std::span<const Vec3> points) {
    if (points.empty()) return {};
    const CloudShells shells(points);
    const std::size_t count = points.size();
    // Up to a tenth of the points are dropped if a wide gap sets them apart, as when a scanner writes zeros for
    // missing points among survey coordinates.
    const std::size_t last = shells.before_gap(shells.leaving_out(count / 10), 5);
    const std::size_t few = std::min(count / 10, static_cast<std::size_t>(std::sqrt(count)));
    const Box core = shells.without_strays(shells.leaving_out(few), last);
    const std::size_t bulk = shells.leaving_out(count / 5);
    constexpr std::size_t to_a_speck = 37;  // 37 shells in is a twenty-fifth of the radius.
    const std::size_t sink = std::max(bulk - std::min(bulk, to_a_speck), shells.rounding_shell());
    return {shells.box_within(shell_count), core, shells.box_within(bulk).intersection(core),
            shells.box_within(shells.leaving_out(count / 30)).intersection(core),
            2 * shells.count_within(sink) > count};
}

bool repeats_few_places(std::span<const Vec3> points) {
    constexpr std::size_t most_places = 100, least_copies = 5;
    constexpr double steps = 1U << 30U;
    KeyNumbering places;
    for (std::size_t i = 0; i < points.size() && places.size() <= most_places; ++i) {
        // Each is rounded to about nine digits of its largest coordinate.
        int exponent = 0;
        std::frexp(points[i].lpNorm<Eigen::Infinity>(), &exponent);
        const double step = std::ldexp(1 / steps, std::max(exponent, -900));
        places.number(position_key((points[i] / step).array().round() * step));
    }
    return places.size() <= most_places && places.size() * least_copies <= points.size();
}

}  // namespace filigree
