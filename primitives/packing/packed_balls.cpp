#include "primitives/packing/packed_balls.hpp"

#include <numeric>
#include <utility>
#include "primitives/base/error.hpp"
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

Fineness everywhere(double least) {
    return [least](const Vec3& /*centre*/, double /*radius*/) { return least; };
}

/// Lists all the parts in parallel, and returns whether they had at most `most` balls.
bool list_parts(const Packing& packing, const Fineness& least, double most, Cancel cancel,
                const std::function<void(std::size_t part, const PackedBall&)>& take) {
    constexpr std::size_t counted_together = 1024;
    std::atomic<std::size_t> total = 0;
    const auto has_room = [&] { return static_cast<double>(total) <= most && !cancel.requested(); };
    parallel_each(packing.parts(), [&](std::size_t part) {
        std::size_t count = 0;
        packing.list(part, least, [&](const PackedBall& ball) {
            take(part, ball);
            if (++count < counted_together) return true;
            total += std::exchange(count, 0);
            return has_room();
        });
        total += count;
    });
    cancel.throw_if_requested();
    return has_room();
}

}  // namespace

std::optional<PackingCensus> packing_census(const Packing& packing, double least, double most, Cancel cancel) {
    std::vector<PackingCensus> parts(packing.parts());
    const auto add = [](PackingCensus& census, const PackingCensus& more) {
        census.count += more.count;
        census.bounds.extend(more.bounds);
        census.smallest = std::min(census.smallest, more.smallest);
        census.largest = std::max(census.largest, more.largest);
        census.generations = std::max(census.generations, more.generations);
    };
    if (!list_parts(packing, everywhere(least), most, cancel, [&](std::size_t part, const PackedBall& ball) {
            add(parts[part],
                {{}, 1, padded(Box(ball.centre), ball.radius), ball.radius, ball.radius, ball.generation});
        }))
        return std::nullopt;
    PackingCensus all;
    for (const PackingCensus& part : parts) {
        add(all, part);
        all.counts.push_back(part.count);
    }
    return all;
}

PointSet packed_points(const Packing& packing, double least, const PackingCensus& census,
                       const BallLabeller& label_of, Cancel cancel) {
    PointSet set;
    set.space = LocalSpace::around(census.bounds);
    set.points.resize(census.count);
    set.labels.resize(label_of ? census.count : 0);
    std::vector<std::size_t> next(census.counts.size());
    std::exclusive_scan(census.counts.begin(), census.counts.end(), next.begin(), std::size_t{0});
    list_parts(packing, everywhere(least), infinity, cancel, [&](std::size_t part, const PackedBall& ball) {
        const std::size_t i = next[part]++;
        set.points[i] = set.space.ball(ball.centre, ball.radius);
        if (label_of) set.labels[i] = label_of(ball);
    });
    return set;
}

std::optional<std::vector<PackedBall>> packed_balls(const Packing& packing, const Fineness& least,
                                                    double most) {
    std::vector<std::vector<PackedBall>> parts(packing.parts());
    if (!list_parts(packing, least, most, {},
                    [&](std::size_t part, const PackedBall& ball) { parts[part].push_back(ball); }))
        return std::nullopt;
    std::vector<PackedBall> all;
    for (std::vector<PackedBall>& part : parts) {
        all.insert(all.end(), part.begin(), part.end());
        part = std::vector<PackedBall>();
    }
    return all;
}

PackingGrowth packing_growth(const Packing& packing, Cancel cancel) {
    constexpr double enough = 1e4, far_too_many = 2e6;
    PackingGrowth growth{packing.rough_size() / 4, 0, 0};
    while (growth.count < enough && growth.radius > 1e-6 * packing.rough_size()) {
        const std::optional<PackingCensus> census =
            packing_census(packing, growth.radius / 2, far_too_many, cancel);
        const auto count = static_cast<double>(census ? census->count : 0);
        growth = {growth.radius / 2, count, std::log2(count / std::max(growth.count, 1.0))};
        if (!census || (count >= enough && growth.dimension > 4))
            throw InputError(
                "the images of these balls overlap, and never shrink; make the balls smaller, or move them "
                "apart from the mirrors");
    }
    if (growth.count == 0) throw InputError("the packing has no ball to draw");
    return growth;
}

}  // namespace filigree
