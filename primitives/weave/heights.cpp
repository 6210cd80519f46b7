#include "primitives/weave/heights.hpp"

#include <deque>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

constexpr float steepest_slope = 1.15F;
constexpr int smoothing_sweeps = 24;

/// Every condition has the form h(a) >= h(b) + constant: a contact asks for a gap, and neighbours on a strand
/// limit the slope. Such difference constraints have a least solution above 0, which relaxation finds as it
/// finds longest paths (Bellman and Ford), unless a cycle of them gains height. The mean of that solution and
/// of the greatest one below 0 is a solution too, and is then smoothed within the constraints.
///
/// Groups of strands that have no contact with each other may be solved on different threads.
class HeightSolver {
public:
    HeightSolver(const Threads& threads, Contacts& contacts)
        : threads_(threads), contacts_(contacts), states_(threads.nodes.size()), faults_(contacts.all.size()) {
        for (const Strand& strand : threads.strands) orders_ = std::max(orders_, strand.order + 1);
    }

    /// Returns the number of contacts that were given up.
    std::size_t solve(const std::vector<std::uint32_t>& group, bool above, std::vector<float>& heights) {
        constexpr int most_rounds = 40;
        std::size_t unparted = 0;
        for (int round = 0;; ++round) {
            const std::vector<std::uint32_t> faulty = relax(group, true);
            if (faulty.empty()) break;
            for (const std::uint32_t c : faulty) {
                Contact& contact = contacts_.all[c];
                contact.is_parted = !contact.first_is_over && round < most_rounds;
                contact.first_is_over = true;
                unparted += contact.is_parted ? 0 : 1;
                faults_[c] = 0;
            }
        }
        for (const std::uint32_t i : group) heights[i] = states_[i].height;
        if (!above) {
            relax(group, false);
            for (const std::uint32_t i : group) heights[i] = (heights[i] - states_[i].height) / 2;
        }
        for (int sweep = 0; sweep < smoothing_sweeps; ++sweep) {
            for (std::size_t k = 0; k < group.size(); ++k)
                smooth(group[sweep % 2 == 0 ? k : group.size() - 1 - k], heights);
        }
        return unparted;
    }

private:
    static constexpr std::uint32_t none = ThreadNode::none;
    /// A node that is lifted through more contacts than this is taken to lie on a cycle.
    static constexpr std::uint8_t longest_chain = 32;

    struct State {
        float height = 0;
        /// The node that lifted it last, and the contact through which it did, if any.
        std::uint32_t cause = none, contact = none;
        std::uint8_t chain = 0;
        bool is_queued = false;
    };

    /// Finds the least heights; or if not `upwards`, the least depths. Returns the contacts that stand in the
    /// way.
    std::vector<std::uint32_t> relax(const std::vector<std::uint32_t>& group, bool upwards) {
        std::deque<std::uint32_t> queue;
        float thickest = 0;
        for (const std::uint32_t i : group) {
            states_[i] = {.is_queued = !contacts_.near_to(i).empty()};
            if (states_[i].is_queued) queue.push_back(i);
            thickest = std::max(thickest, threads_.nodes[i].reach);
        }
        const float highest =
            upwards ? 2.6F * thickest * static_cast<float>(orders_ + 2) : std::numeric_limits<float>::max();
        std::vector<std::uint32_t> faulty;
        for (; !queue.empty(); queue.pop_front()) {
            const std::uint32_t i = queue.front();
            const ThreadNode& node = threads_.nodes[i];
            states_[i].is_queued = false;
            const auto lift = [&](std::uint32_t other, float gain, std::uint32_t contact) {
                const float height = states_[i].height + gain;
                if (height <= states_[other].height + 2e-3F * node.reach) return;
                const auto chain = static_cast<std::uint8_t>(states_[i].chain + (contact == none ? 0 : 1));
                if (height > highest || chain > longest_chain) {
                    if (upwards) blame(i, contact, faulty);
                    return;
                }
                if (!states_[other].is_queued) queue.push_back(other);
                states_[other] = {height, i, contact, chain, true};
            };
            if (node.previous != none)
                lift(node.previous, -steepest_slope * threads_.nodes[node.previous].gap, none);
            if (node.next != none) lift(node.next, -steepest_slope * node.gap, none);
            if (node.twin != none) lift(node.twin, 0, none);
            for (const NearNode& other : contacts_.near_to(i)) {
                if (contacts_.all[other.contact].is_parted && faults_[other.contact] == 0 &&
                    contacts_.is_over(i, other) != upwards)
                    lift(other.node, upwards ? other.fall : other.rise, other.contact);
            }
        }
        return faulty;
    }

    /// Follows the causes of a height that is too great, and marks a contact among them. If every first strand
    /// were over, they would lie in layers, so the first choice is a contact that has it under, and of those
    /// one whose strands only touch.
    void blame(std::uint32_t node, std::uint32_t last_contact, std::vector<std::uint32_t>& faulty) {
        const auto merit = [&](std::uint32_t c) {
            return contacts_.all[c].first_is_over ? 0 : contacts_.all[c].crosses ? 1 : 2;
        };
        std::uint32_t chosen = last_contact;
        for (int step = 0; node != none && step < 1000; node = states_[node].cause, ++step) {
            const std::uint32_t c = states_[node].contact;
            if (c == none) continue;
            if (faults_[c] != 0) return;
            if (merit(c) > merit(chosen)) chosen = c;
        }
        faults_[chosen] = 1;
        faulty.push_back(chosen);
    }

    /// Moves a node towards the line between its neighbours, as far as its contacts allow. The strand is thus
    /// drawn taut round those that it passes.
    void smooth(std::uint32_t i, std::vector<float>& heights) const {
        const ThreadNode& node = threads_.nodes[i];
        if (node.twin != none || (node.previous == none && node.next == none)) return;
        float wanted = heights[node.next == none ? node.previous : node.next];
        if (node.previous != none && node.next != none) {
            const float before = threads_.nodes[node.previous].gap;
            wanted += (heights[node.previous] - wanted) * node.gap / (before + node.gap + 1e-20F);
        }
        const float now = heights[i];
        const bool sinks = wanted < now;
        for (const NearNode& other : contacts_.near_to(i)) {
            if (contacts_.is_over(i, other) != sinks || !contacts_.all[other.contact].is_parted) continue;
            wanted = sinks ? std::max(wanted, heights[other.node] + other.rise)
                           : std::min(wanted, heights[other.node] - other.fall);
        }
        heights[i] = wanted;
    }

    const Threads& threads_;
    Contacts& contacts_;
    std::vector<State> states_;
    std::vector<std::uint8_t> faults_;  // For each contact, whether it is marked in this round.
    std::uint32_t orders_ = 0;
};

/// The nodes of each group of strands that touch or meet.
std::vector<std::vector<std::uint32_t>> groups_of(const Threads& threads, const Contacts& contacts) {
    const std::vector<ThreadNode>& nodes = threads.nodes;
    DisjointSets sets(threads.strands.size());
    for (const Contact& contact : contacts.all)
        sets.join(nodes[contact.nearest[0]].strand, nodes[contact.nearest[1]].strand);
    for (const ThreadNode& node : nodes) {
        if (node.twin != ThreadNode::none) sets.join(node.strand, nodes[node.twin].strand);
    }
    std::vector<std::vector<std::uint32_t>> groups(threads.strands.size());
    for (std::uint32_t i = 0; i < nodes.size(); ++i) groups[sets.root(nodes[i].strand)].push_back(i);
    std::erase_if(groups, [](const std::vector<std::uint32_t>& group) { return group.empty(); });
    return groups;
}

}  // namespace

Heights weave_heights(const Threads& threads, Contacts& contacts, bool above) {
    Heights heights{std::vector<float>(threads.nodes.size())};
    const std::vector<std::vector<std::uint32_t>> groups = groups_of(threads, contacts);
    HeightSolver solver(threads, contacts);
    std::atomic<std::size_t> unparted = 0;
    parallel_each(groups.size(),
                  [&](std::size_t g) { unparted += solver.solve(groups[g], above, heights.of_nodes); });
    heights.unparted = unparted;
    return heights;
}

}  // namespace filigree
