#include "primitives/weave/contacts.hpp"

#include <unsupported/Eigen/BVH>

#include "primitives/base/disjoint_sets.hpp"
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// Nodes are compared up to this multiple of their clearance, since on a curved surface lifting or lowering
/// brings them nearer.
constexpr float search_factor = 1.25F;
/// Nodes of one strand that are fewer clearances apart than this along it are simply neighbours.
constexpr float bend_in_clearances = 2;

struct NodePair {
    std::uint32_t first, second;
    float rise, fall;  ///< As in NearNode, for `first` to pass over or under `second`.
};

/// Adds the pair if the nodes are too near. Distances are split into a part along the mean normal, which
/// lifting changes, and a part across it.
void compare_nodes(const Threads& threads, std::uint32_t i, std::uint32_t j, std::vector<NodePair>& pairs) {
    const ThreadNode &a = threads.nodes[i], &b = threads.nodes[j];
    const float clearance = a.reach + b.reach;
    const Eigen::Vector3f offset = a.place - b.place;
    if (offset.squaredNorm() >= square(search_factor * clearance)) return;
    if (a.strand == b.strand && threads.apart(i, j) < bend_in_clearances * clearance) return;
    // Sheets that face opposite ways, as at the seam of a Möbius band, have no common "up".
    const float cosine = a.normal.dot(b.normal);
    if (cosine < -0.5F) return;
    const float lift = std::sqrt((1 + cosine) / 2), height = offset.dot(a.normal + b.normal) / (2 * lift);
    const float across = std::sqrt(std::max(offset.squaredNorm() - square(height), 0.0F)) -
                         clearance * (a.normal - b.normal).norm();
    if (across >= clearance) return;
    const float needed = std::sqrt(square(clearance) - square(std::max(across, 0.0F)));
    pairs.push_back({i, j, (needed - height) / lift, (needed + height) / lift});
}

/// A query for Eigen's BVH, whose leaves are runs of nodes. It compares one run with itself and all later ones.
struct NearRuns {
    const Threads& threads;
    const std::vector<std::uint32_t>& starts;
    const std::vector<Eigen::AlignedBox3f>& boxes;
    std::uint32_t own;
    std::vector<NodePair>& pairs;

    // NOLINTNEXTLINE(readability-identifier-naming)
    bool intersectVolume(const Eigen::AlignedBox3f& box) const { return box.intersects(boxes[own]); }
    // NOLINTNEXTLINE(readability-identifier-naming)
    bool intersectObject(std::uint32_t run) const {
        if (run < own || !intersectVolume(boxes[run])) return false;
        for (std::uint32_t i = starts[own]; i < starts[own + 1]; ++i) {
            for (std::uint32_t j = std::max(starts[run], i + 1); j < starts[run + 1]; ++j)
                compare_nodes(threads, i, j, pairs);
        }
        return false;
    }
};

/// All the pairs, in ascending order.
std::vector<NodePair> near_pairs(const Threads& threads) {
    constexpr std::uint32_t run_length = 12;
    std::vector<std::uint32_t> starts, runs;
    std::vector<Eigen::AlignedBox3f> boxes;
    for (std::uint32_t i = 0; i < threads.nodes.size(); ++i) {
        const ThreadNode& node = threads.nodes[i];
        if ((i - threads.strands[node.strand].first) % run_length == 0) {
            runs.push_back(static_cast<std::uint32_t>(starts.size()));
            starts.push_back(i);
            boxes.emplace_back();
        }
        const Eigen::Vector3f reach = Eigen::Vector3f::Constant(search_factor * node.reach);
        boxes.back().extend(node.place - reach).extend(node.place + reach);
    }
    starts.push_back(static_cast<std::uint32_t>(threads.nodes.size()));
    const Eigen::KdBVH<float, 3, std::uint32_t> tree(runs.begin(), runs.end(), boxes.begin(), boxes.end());
    std::vector<std::vector<NodePair>> found(runs.size());
    parallel_each(runs.size(), [&](std::size_t run) {
        NearRuns query{threads, starts, boxes, runs[run], found[run]};
        Eigen::BVIntersect(tree, query);
        std::ranges::sort(found[run], {},
                          [](const NodePair& pair) { return std::pair(pair.first, pair.second); });
    });
    std::vector<NodePair> pairs;
    for (const std::vector<NodePair>& part : found) pairs.insert(pairs.end(), part.begin(), part.end());
    return pairs;
}

/// Joins the pairs whose nodes are the same or next to each other. Each set is then a contact.
DisjointSets join_pairs(const Threads& threads, const std::vector<NodePair>& pairs) {
    DisjointSets sets(pairs.size());
    const auto adjoin = [&](std::uint32_t a, std::uint32_t b) {
        return std::max(a, b) - std::min(a, b) <= 1 && threads.nodes[a].strand == threads.nodes[b].strand;
    };
    for (std::uint32_t k = 1, above = 0; k < pairs.size(); ++k) {
        const NodePair& pair = pairs[k];
        if (pairs[k - 1].first == pair.first && adjoin(pairs[k - 1].second, pair.second)) sets.join(k - 1, k);
        while (std::pair(pairs[above].first + 1, pairs[above].second + 1) < std::pair(pair.first, pair.second))
            ++above;
        for (std::uint32_t other = above;
             pairs[other].first + 1 == pair.first && pairs[other].second <= pair.second + 1; ++other) {
            if (adjoin(pairs[other].first, pair.first) && adjoin(pairs[other].second, pair.second))
                sets.join(other, k);
        }
    }
    return sets;
}

/// Whether the pair's first node lies to the left of the second one's strand.
bool lies_left(const Threads& threads, const NodePair& pair) {
    const ThreadNode& node = threads.nodes[pair.second];
    const auto place = [&](std::uint32_t i) {
        return i == ThreadNode::none ? node.place : threads.nodes[i].place;
    };
    return (place(node.next) - place(node.previous))
               .cross(threads.nodes[pair.first].place - node.place)
               .dot(node.normal) > 0;
}

/// Whether the nodes are near only because they are joined.
bool are_joined(const Threads& threads, const NodePair& pair) {
    const ThreadNode &a = threads.nodes[pair.first], &b = threads.nodes[pair.second];
    if (a.strand == b.strand && threads.apart(pair.first, pair.second) <
                                    bend_in_clearances * (a.reach + b.reach) + std::max(a.reach, b.reach))
        return true;
    return a.twin != ThreadNode::none && b.twin != ThreadNode::none &&
           (a.place - b.place).norm() < 0.01F * a.reach;
}

/// One strand's passage through a contact.
struct Passage {
    std::uint32_t node, contact;
    bool is_first;
};

/// The wish that a strand should pass two contacts on opposite sides, or on the same one.
struct Wish {
    Passage from, to;
    int rank;  ///< Lower ranks are granted first, and within a rank the shorter stretches.
    double clearances;
};

void add_wishes(const Threads& threads, const std::vector<Passage>& passages, int rank,
                std::vector<Wish>& wishes) {
    const auto strand_of = [&](std::size_t k) { return threads.nodes[passages[k].node].strand; };
    for (std::size_t k = 0, first = 0; k < passages.size(); ++k) {
        if (strand_of(k) != strand_of(first)) first = k;
        const bool is_last = k + 1 == passages.size() || strand_of(k + 1) != strand_of(k);
        if (is_last && !threads.strands[strand_of(k)].closed) continue;
        const Passage &from = passages[k], &to = passages[is_last ? first : k + 1];
        wishes.push_back({from, to, rank,
                          threads.apart(from.node, to.node) /
                              (threads.nodes[from.node].reach + threads.nodes[to.node].reach)});
    }
}

}  // namespace

Contacts find_contacts(const Threads& threads) {
    const std::vector<NodePair> pairs = near_pairs(threads);
    DisjointSets sets = join_pairs(threads, pairs);
    Contacts contacts;
    contacts.starts.assign(threads.nodes.size() + 1, 0);
    // For each contact: its nearest pair, and the nearest ones where its first strand enters and leaves.
    std::vector<std::array<std::uint32_t, 3>> chosen;
    std::vector<std::uint32_t> numbers(pairs.size());
    const auto is_nearer = [&](std::uint32_t k, std::uint32_t other) {
        return pairs[k].rise + pairs[k].fall > pairs[other].rise + pairs[other].fall;
    };
    for (std::uint32_t k = 0; k < pairs.size(); ++k) {
        const std::uint32_t root = sets.root(k);
        numbers[k] = root < k ? numbers[root] : static_cast<std::uint32_t>(chosen.size());
        if (root == k) {
            chosen.push_back({k, k, k});
            contacts.all.emplace_back();
        }
        auto& [nearest, entry, exit] = chosen[numbers[k]];
        if (is_nearer(k, nearest)) nearest = k;
        if (pairs[k].first == pairs[entry].first && is_nearer(k, entry)) entry = k;
        if (pairs[k].first > pairs[exit].first || is_nearer(k, exit)) exit = k;
        if (are_joined(threads, pairs[k])) contacts.all[numbers[k]].is_parted = false;
        ++contacts.starts[pairs[k].first + 1];
        ++contacts.starts[pairs[k].second + 1];
    }
    for (std::size_t c = 0; c < chosen.size(); ++c) {
        const auto [nearest, entry, exit] = chosen[c];
        Contact& contact = contacts.all[c];
        contact.nearest = {pairs[nearest].first, pairs[nearest].second};
        contact.crosses =
            contact.is_parted && lies_left(threads, pairs[entry]) != lies_left(threads, pairs[exit]);
    }
    std::partial_sum(contacts.starts.begin(), contacts.starts.end(), contacts.starts.begin());
    std::vector<std::uint32_t> ends = contacts.starts;
    contacts.near.resize(2 * pairs.size());
    for (std::size_t k = 0; k < pairs.size(); ++k) {
        const NodePair& pair = pairs[k];
        contacts.near[ends[pair.first]++] = {pair.second, numbers[k], pair.rise, pair.fall};
        contacts.near[ends[pair.second]++] = {pair.first, numbers[k], pair.fall, pair.rise};
    }
    return contacts;
}

void alternate(const Threads& threads, std::vector<Contact>& contacts) {
    constexpr double least_clearances_to_turn = 1.5;
    std::vector<Passage> passages;
    for (std::uint32_t c = 0; c < contacts.size(); ++c) {
        if (!contacts[c].is_parted) continue;
        passages.push_back({contacts[c].nearest[0], c, true});
        passages.push_back({contacts[c].nearest[1], c, false});
    }
    std::ranges::sort(passages, {}, [](const Passage& each) { return std::pair(each.node, each.contact); });
    std::vector<Wish> wishes;
    add_wishes(threads, passages, 2, wishes);
    std::erase_if(passages, [&](const Passage& each) { return !contacts[each.contact].crosses; });
    add_wishes(threads, passages, 1, wishes);
    for (Wish& wish : wishes) {
        if (wish.clearances < least_clearances_to_turn) wish.rank = 0;
    }
    std::ranges::stable_sort(wishes, {},
                             [](const Wish& wish) { return std::pair(wish.rank, wish.clearances); });

    // Element 2c says that contact c has its first strand over, and 2c + 1 that it has it under. Statements
    // that must be true together are in one set.
    DisjointSets sets(2 * contacts.size());
    const auto over = [](const Passage& passage) { return 2 * passage.contact + (passage.is_first ? 0 : 1); };
    for (const Wish& wish : wishes) {
        const std::uint32_t a = over(wish.from), b = over(wish.to) ^ (wish.rank == 0 ? 0U : 1U);
        if (sets.root(a) == sets.root(b ^ 1U)) continue;
        sets.join(a, b);
        sets.join(a ^ 1U, b ^ 1U);
    }
    for (std::uint32_t c = 0; c < contacts.size(); ++c) contacts[c].first_is_over = sets.root(2 * c) % 2 == 0;
}

}  // namespace filigree
