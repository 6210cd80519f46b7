#include "primitives/weave/weave.hpp"

#include <unordered_map>

#include "primitives/base/parallel.hpp"
#include "primitives/curve/rounding.hpp"
#include "primitives/weave/heights.hpp"

namespace filigree {
namespace {

/// A vertex of the woven yarn, and the vertex of the knitted yarn from which it takes its label.
struct WovenVertex {
    Ball ball;
    std::uint32_t source;
};

/// The lifted nodes of one strand, without those that lie on a straight line between others. Where the radius
/// changes, a vertex is doubled, so that each segment has one radius.
std::vector<WovenVertex> lifted_strand(const Threads& threads, const Strand& strand,
                                       const std::vector<float>& heights) {
    constexpr double tolerance = 0.015;
    constexpr std::uint32_t longest_run = 32;
    const std::uint32_t last = strand.count - (strand.closed ? 0 : 1);
    const auto node = [&](std::uint32_t k) -> const ThreadNode& {
        return threads.nodes[strand.first + k % strand.count];
    };
    std::vector<Vec3> places;
    for (std::uint32_t k = 0; k <= last; ++k)
        places.emplace_back(
            (node(k).place + heights[strand.first + k % strand.count] * node(k).normal).cast<double>());
    const Buffer<std::uint32_t>& labels = threads.knitted.labels;
    const auto may_join = [&](std::uint32_t from, std::uint32_t to) {
        const ThreadNode &start = node(from), &skipped = node(to - 1);
        if (skipped.radius != start.radius ||
            (!labels.empty() && labels[node(to).source] != labels[start.source]))
            return false;
        for (std::uint32_t k = to - 1; k > from; --k) {
            if (distance_to_segment(places[k], places[from], places[to]) > tolerance * start.radius)
                return false;
        }
        return true;
    };
    std::vector<WovenVertex> kept{{LocalSpace().ball(places[0], node(0).radius), node(0).source}};
    for (std::uint32_t from = 0, to = 1; from < last; from = to++) {
        while (to < std::min(last, from + longest_run) && may_join(from, to + 1)) ++to;
        kept.push_back({LocalSpace().ball(places[to], node(from).radius), node(to).source});
        if (to < last && node(to).radius != node(from).radius)
            kept.push_back({LocalSpace().ball(places[to], node(to).radius), node(to).source});
    }
    return kept;
}

Yarn lifted(const Threads& threads, const std::vector<float>& heights) {
    const Yarn& knitted = threads.knitted;
    std::vector<std::vector<WovenVertex>> parts(threads.strands.size());
    parallel_each(parts.size(),
                  [&](std::size_t s) { parts[s] = lifted_strand(threads, threads.strands[s], heights); });
    Yarn yarn;
    yarn.space = knitted.space;
    yarn.strands = threads.strands;
    yarn.has_stepped_radii = true;
    std::unordered_map<std::uint32_t, std::uint32_t> junctions;
    for (std::size_t s = 0; s < parts.size(); ++s) {
        yarn.strands[s].first = static_cast<std::uint32_t>(yarn.vertices.size());
        yarn.strands[s].count = static_cast<std::uint32_t>(parts[s].size());
        for (const WovenVertex& vertex : parts[s]) {
            const auto index = static_cast<std::uint32_t>(yarn.vertices.size());
            yarn.vertices.push_back(vertex.ball);
            yarn.straight.push_back(knitted.straight[vertex.source]);
            if (!knitted.labels.empty()) yarn.labels.push_back(knitted.labels[vertex.source]);
            if (knitted.twins.empty()) continue;
            const bool is_end = &vertex == &parts[s].front() || &vertex == &parts[s].back();
            yarn.twins.push_back(
                is_end ? junctions.try_emplace(knitted.twins[vertex.source], index).first->second : index);
        }
    }
    mark_arcs(yarn);
    return yarn;
}

}  // namespace

WovenYarn weave(const Threads& threads, bool above) {
    Contacts contacts = find_contacts(threads);
    alternate(threads, contacts.all);
    const Heights heights = weave_heights(threads, contacts, above);
    return {lifted(threads, heights.of_nodes),
            static_cast<std::size_t>(std::ranges::count(contacts.all, true, &Contact::crosses)),
            heights.unparted};
}

Yarn unlifted(const Threads& threads) {
    return lifted(threads, std::vector<float>(threads.nodes.size()));
}

}  // namespace filigree
