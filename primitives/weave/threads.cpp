#include "primitives/weave/threads.hpp"

#include <span>
#include "primitives/base/parallel.hpp"
#include "primitives/curve/knit.hpp"

namespace filigree {
namespace {

/// A node's reach, in radii. The margin allows for the gaps between nodes, and keeps printed strands apart.
constexpr double reach_in_radii = 1.12;
constexpr double gap_in_reaches = 0.7;
/// Yarn may be this much thicker than suits a place before it is thinned there. Some of its crossings then do
/// not alternate.
constexpr double crowding_allowed = 1.15;
constexpr double thinnest_share = 0.05;
/// Yarn that is thinner than this share of the largest radius is woven as if it were that thick, which bounds
/// the number of nodes.
constexpr double least_reach_share = 0.15;

struct VertexRoom {
    Eigen::Vector3f normal;
    float radius, least_radius;
};

std::uint32_t chart_of_vertex(const Yarn& yarn, const Strand& strand, std::uint32_t i) {
    return yarn.labels.empty() ? strand.chart : yarn.labels[i];
}

/// Turns the normals of some charts over, so that they agree wherever a strand passes from chart to chart, and
/// then all of them if most point inwards.
void orient_normals(const Yarn& yarn, std::size_t charts, std::vector<VertexRoom>& rooms) {
    std::vector<float> signs(charts, 0);
    double outwards = 0, upwards = 0;
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first; i < strand.first + strand.count; ++i) {
            Eigen::Vector3f& normal = rooms[i].normal;
            const Eigen::Vector3f before = i > strand.first ? rooms[i - 1].normal : normal;
            float& sign = signs[chart_of_vertex(yarn, strand, i)];
            if (sign == 0) sign = normal.dot(before) < -0.5F ? -1 : 1;
            normal *= sign;
            if (normal.isZero()) normal = before.isZero() ? Eigen::Vector3f::UnitZ() : before;
            outwards += normal.cast<double>().dot(yarn.vertices[i].centre());
            upwards += normal.z();
        }
    }
    // On a flat surface the first sum is only rounding, and the second decides.
    if (outwards + 300 * upwards >= 0) return;
    for (VertexRoom& room : rooms) room.normal = -room.normal;
}

std::vector<VertexRoom> rooms_of(const Yarn& yarn, const Buffer<Vec2>& places, const std::vector<Chart>& charts,
                                 double radius, const Crowding& crowding) {
    std::vector<VertexRoom> rooms(places.size());
    parallel_each(yarn.strands.size(), [&](std::size_t s) {
        const Strand& strand = yarn.strands[s];
        parallel_each(strand.count, [&](std::size_t k) {
            const auto i = static_cast<std::uint32_t>(strand.first + k);
            const SurfaceFrame frame = surface_frame(charts[chart_of_vertex(yarn, strand, i)], places[i]);
            const double largest = std::max(crowding.largest_radius(frame),
                                            thinnest_share * std::max(radius, crowding.largest_radius()));
            rooms[i] = {frame.normal.cast<float>(),
                        static_cast<float>(yarn.vertices[i].radius *
                                           std::min(crowding_allowed * largest / radius, 1.0)),
                        static_cast<float>(least_reach_share * largest * yarn.space.scale)};
        });
    });
    orient_normals(yarn, charts.size(), rooms);
    return rooms;
}

/// Thins the yarn on either side of a thin place, so that its radius changes gently, and then in steps of 2%.
/// Between the steps it is a cylinder, which is much quicker to trace than a cone.
void taper_gently(std::span<ThreadNode> nodes, float full) {
    constexpr float steepest = 0.04F, step = 0.02F;
    for (std::size_t i = 1; i < nodes.size(); ++i)
        nodes[i].radius = std::min(nodes[i].radius, nodes[i - 1].radius + steepest * nodes[i - 1].gap);
    for (std::size_t i = nodes.size() - 1; i > 0; --i)
        nodes[i - 1].radius = std::min(nodes[i - 1].radius, nodes[i].radius + steepest * nodes[i - 1].gap);
    for (ThreadNode& node : nodes) {
        if (node.radius < full)
            node.radius = full * std::exp(step * std::floor(std::log(node.radius / full) / step));
    }
}

std::vector<ThreadNode> nodes_of(const Yarn& yarn, std::uint32_t number, const std::vector<VertexRoom>& rooms) {
    const Strand& strand = yarn.strands[number];
    const std::uint32_t last = strand.first + strand.count - 1;
    const auto reach_of = [](const VertexRoom& room) {
        return static_cast<float>(reach_in_radii) * std::max(room.radius, room.least_radius);
    };
    std::vector<ThreadNode> nodes;
    for (std::uint32_t i = strand.first; i <= last - (strand.closed ? 1 : 0); ++i) {
        const std::uint32_t next = std::min(i + 1, last);
        const VertexRoom &from = rooms[i], &to = rooms[next];
        const Eigen::Vector3f start = yarn.vertices[i].centre().cast<float>(),
                              step = yarn.vertices[next].centre().cast<float>() - start;
        const int parts =
            std::max(static_cast<int>(
                         std::ceil(step.norm() / (gap_in_reaches * std::min(reach_of(from), reach_of(to))))),
                     1);
        for (int k = 0; k < parts; ++k) {
            const float t = static_cast<float>(k) / static_cast<float>(parts);
            const Eigen::Vector3f normal = from.normal + t * (to.normal - from.normal);
            nodes.push_back({.place = start + t * step,
                             .normal = normal.squaredNorm() > 1e-6F ? normal.normalized() : from.normal,
                             .radius = from.radius + t * (to.radius - from.radius),
                             .reach = std::lerp(reach_of(from), reach_of(to), t),
                             .gap = step.norm() / static_cast<float>(parts),
                             .strand = number,
                             .source = i});
        }
    }
    taper_gently(nodes, yarn.vertices[strand.first].radius);
    return nodes;
}

void link_nodes(Threads& threads) {
    std::vector<ThreadNode>& nodes = threads.nodes;
    const Yarn& yarn = threads.knitted;
    std::vector<std::uint32_t> first_at_junction(yarn.twins.size(), ThreadNode::none);
    for (const Strand& strand : threads.strands) {
        const std::uint32_t last = strand.first + strand.count - 1;
        for (std::uint32_t i = strand.first; i <= last; ++i) {
            if (i > strand.first || strand.closed) nodes[i].previous = i > strand.first ? i - 1 : last;
            if (i < last || strand.closed) nodes[i].next = i < last ? i + 1 : strand.first;
            threads.along.push_back(i > strand.first ? threads.along.back() + nodes[i - 1].gap : 0);
            if (yarn.twins.empty() || (i > strand.first && (i < last || strand.closed))) continue;
            std::uint32_t& first = first_at_junction[yarn.twins[nodes[i].source]];
            if (first == ThreadNode::none) {
                first = i;
            } else {
                nodes[i].twin = nodes[first].twin == ThreadNode::none ? first : nodes[first].twin;
                nodes[first].twin = i;
            }
        }
    }
}

}  // namespace

double Threads::apart(std::uint32_t first, std::uint32_t second) const {
    const Strand& strand = strands[nodes[first].strand];
    const std::uint32_t last = strand.first + strand.count - 1;
    const double direct = std::abs(along[second] - along[first]);
    return strand.closed ? std::min(direct, along[last] + nodes[last].gap - direct) : direct;
}

Threads threads_of(const std::vector<Chart>& charts, const std::vector<PlaneCurve>& curves, double radius,
                   const Crowding& crowding) {
    Threads threads;
    Buffer<Vec2> places;
    threads.knitted = knit(charts, curves, radius, 0.1, &places);
    const Yarn& yarn = threads.knitted;
    const std::vector<VertexRoom> rooms = rooms_of(yarn, places, charts, radius, crowding);
    std::vector<std::vector<ThreadNode>> parts(yarn.strands.size());
    parallel_each(parts.size(),
                  [&](std::size_t s) { parts[s] = nodes_of(yarn, static_cast<std::uint32_t>(s), rooms); });
    std::size_t total = 0;
    for (const std::vector<ThreadNode>& part : parts) total += part.size();
    threads.nodes.reserve(total);
    threads.strands = yarn.strands;
    for (std::size_t s = 0; s < parts.size(); ++s) {
        threads.strands[s].first = static_cast<std::uint32_t>(threads.nodes.size());
        threads.strands[s].count = static_cast<std::uint32_t>(parts[s].size());
        threads.nodes.insert(threads.nodes.end(), parts[s].begin(), parts[s].end());
        parts[s] = std::vector<ThreadNode>();
    }
    link_nodes(threads);
    double length = 0;
    for (const ThreadNode& node : threads.nodes) {
        length += node.gap;
        if (node.radius < yarn.vertices[node.source].radius) threads.thinned_share += node.gap;
    }
    if (length > 0) threads.thinned_share /= length;
    return threads;
}

double estimate_nodes(double length, double radius, const Crowding& crowding) {
    // The factor allows for the steps that do not divide evenly, and for thinned yarn.
    return 1.5 * length / (gap_in_reaches * std::max(radius, least_reach_share * crowding.largest_radius()));
}

}  // namespace filigree
