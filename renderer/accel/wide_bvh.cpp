#include "renderer/accel/wide_bvh.hpp"

#include <algorithm>
#include <numeric>

#include "primitives/base/parallel.hpp"
#include "renderer/accel/embree.hpp"

namespace filigree {

namespace {

constexpr int arity = WideBvh::arity;

/// A node of the binary BVH that Embree's builder produces.
struct RawNode {
    int height;  ///< 0 for a leaf.
    /// Element k - 1 is the least total surface area of the wide nodes in this subtree, if it may take up k
    /// child slots of its parent.
    std::array<float, arity> areas;
};
struct RawLeaf : RawNode {
    std::array<std::uint32_t, arity> primitives;
};
struct RawInner : RawNode {
    std::array<RTCBounds, 2> bounds;
    std::array<RawNode*, 2> children;
    /// Element k - 1 is how many of k slots go to the first child. 0 means that this node is not merged into
    /// its parent, and takes one slot.
    std::array<std::uint8_t, arity> shares;
};

void set_callbacks(RTCBuildArguments& arguments) {
    arguments.createNode = [](RTCThreadLocalAllocator allocator, unsigned /*count*/, void*) -> void* {
        void* place = rtcThreadLocalAlloc(allocator, sizeof(RawInner), alignof(RawInner));
        return place == nullptr ? throw std::bad_alloc() : new (place) RawInner{{1, {}}, {}, {}, {}};
    };
    arguments.setNodeChildren = [](void* node, void** children, unsigned count, void*) {
        for (unsigned i = 0; i < count; ++i)
            static_cast<RawInner*>(node)->children[i] = static_cast<RawNode*>(children[i]);
    };
    arguments.setNodeBounds = [](void* node, const RTCBounds** bounds, unsigned count, void*) {
        for (unsigned i = 0; i < count; ++i) static_cast<RawInner*>(node)->bounds[i] = *bounds[i];
    };
    arguments.createLeaf = [](RTCThreadLocalAllocator allocator, const RTCBuildPrimitive* primitives,
                              std::size_t count, void*) -> void* {
        void* place = rtcThreadLocalAlloc(allocator, sizeof(RawLeaf), alignof(RawLeaf));
        if (place == nullptr) throw std::bad_alloc();
        auto* leaf = new (place) RawLeaf{{0, {}}, {}};
        leaf->primitives.fill(no_primitive);
        for (std::size_t i = 0; i < count; ++i) leaf->primitives[i] = primitives[i].primID;
        // The builder's order depends on its threads. Sorting makes ties between equal hits deterministic.
        std::ranges::sort(leaf->primitives);
        return leaf;
    };
}

void sort_children(WideBvh::Node& node) {
    for (unsigned octant = 0; octant < 8; ++octant) {
        std::array<float, arity> depths{};
        for (unsigned k = 0; k < arity; ++k) {
            for (unsigned axis = 0; axis < 3; ++axis)
                depths[k] += ((octant >> axis & 1U) != 0 ? -1.0F : 1.0F) *
                             (node.planes[2 * axis][k] + node.planes[2 * axis + 1][k]);
        }
        for (unsigned k = 0; k < arity; ++k) {
            unsigned farther = 0;
            for (unsigned j = 0; j < arity; ++j)
                farther += depths[j] > depths[k] || (depths[j] == depths[k] && j < k) ? 1 : 0;
            node.orders[farther] |= k << (4 * octant);
        }
    }
}

Eigen::Vector3f sizes_of(const RTCBounds& b) {
    return {b.upper_x - b.lower_x, b.upper_y - b.lower_y, b.upper_z - b.lower_z};
}

/// Plans which binary nodes to collapse into wide ones, so that rays visit the fewest (Ylitie, Karras and
/// Laine, 2017). Collapsing from the top down would leave half of all child slots empty.
void plan_merges(RawNode& raw, const Eigen::Vector3f& sizes) {
    if (raw.height == 0) return;
    auto& node = static_cast<RawInner&>(raw);
    const auto [first, second] = node.children;
    plan_merges(*first, sizes_of(node.bounds[0]));
    plan_merges(*second, sizes_of(node.bounds[1]));
    node.height = 1 + std::max(first->height, second->height);
    for (int places = 2; places <= arity; ++places) {
        node.areas[places - 1] = std::numeric_limits<float>::infinity();
        for (int share = 1; share < places; ++share) {
            const float area = first->areas[share - 1] + second->areas[places - share - 1];
            if (area >= node.areas[places - 1]) continue;
            node.areas[places - 1] = area;
            node.shares[places - 1] = static_cast<std::uint8_t>(share);
        }
    }
    node.areas[0] = node.areas.back() + sizes.x() * (sizes.y() + sizes.z()) + sizes.y() * sizes.z();
    for (int k = 1; k < arity - 1; ++k) {
        if (node.areas[k] > node.areas[0])
            std::tie(node.areas[k], node.shares[k]) = std::pair(node.areas[0], 0);
    }
}

struct Flattener {
    Buffer<WideBvh::Node>& nodes;
    Buffer<std::array<std::uint32_t, arity>>& leaves;
    double leaf_diagonals = 0;

    std::int32_t add(const RawNode& raw, int depth) {
        if (raw.height == 0) {
            leaves.push_back(static_cast<const RawLeaf&>(raw).primitives);
            return -1 - static_cast<std::int32_t>(leaves.size());
        }
        if (depth >= WideBvh::max_depth) throw std::logic_error("Embree has built too deep a tree");
        const std::size_t index = nodes.size();
        nodes.emplace_back();
        Filling filling{.depth = depth};
        // If the plan might exceed `max_depth`, split the slots evenly. That collapses three binary levels into
        // each node, and so keeps any tree within the limit.
        filling.is_even = depth + 1 + (raw.height + 1) / 3 > WideBvh::max_depth;
        // An unused slot has an inverted box, which no ray hits.
        for (unsigned side = 0; side < 6; ++side)
            filling.node.planes[side].fill(side % 2 == 0 ? 1e18F : -1e18F);
        fill(filling, static_cast<const RawInner&>(raw), arity);
        nodes[index] = filling.node;
        return static_cast<std::int32_t>(index);
    }

private:
    struct Filling {
        WideBvh::Node node{};
        int depth = 0;
        unsigned count = 0;
        bool is_even = false;
    };

    void fill(Filling& filling, const RawInner& inner, int places) {
        const int first = filling.is_even ? places / 2 : inner.shares[places - 1];
        for (int k = 0; k < 2; ++k) {
            const RawNode& child = *inner.children[k];
            const int share = k == 0 ? first : places - first;
            if (child.height > 0 && share > 1 &&
                (filling.is_even || static_cast<const RawInner&>(child).shares[share - 1] > 0)) {
                fill(filling, static_cast<const RawInner&>(child), share);
                continue;
            }
            const RTCBounds& b = inner.bounds[k];
            const std::array sides{b.lower_x, b.upper_x, b.lower_y, b.upper_y, b.lower_z, b.upper_z};
            const unsigned place = filling.count++;
            for (unsigned side = 0; side < 6; ++side) filling.node.planes[side][place] = sides[side];
            filling.node.children[place] = add(child, filling.depth + 1);
            if (child.height == 0) leaf_diagonals += sizes_of(b).norm();
        }
    }
};

Eigen::AlignedBox3f box_of_ball(const Ball& ball) {
    const Eigen::Array3f centre(ball.x, ball.y, ball.z);
    // The padding covers the slab test's rounding, which is that of a ray origin anywhere in local space.
    const float radius = ball.radius + 5e-4F + 5e-7F * centre.abs().maxCoeff();
    return {(centre - radius).matrix(), (centre + radius).matrix()};
}

void set_ball(WideBvh::Balls& balls, int lane, const Ball* ball) {
    const Ball given = ball != nullptr ? *ball : Ball{0, 0, 0, std::numeric_limits<float>::quiet_NaN()};
    balls.x[lane] = given.x;
    balls.y[lane] = given.y;
    balls.z[lane] = given.z;
    balls.radius_squared[lane] = square(given.radius);
}

}  // namespace

void WideBvh::build(const BvhBuilder& builder, std::size_t count, unsigned leaf_size,
                    const std::function<Eigen::AlignedBox3f(std::size_t)>& box_of) {
    Buffer<RTCBuildPrimitive> boxes(count);
    parallel_each(count, [&](std::size_t i) {
        const Eigen::AlignedBox3f box = box_of(i);
        boxes[i] = {box.min().x(), box.min().y(), box.min().z(), 0,
                    box.max().x(), box.max().y(), box.max().z(), static_cast<unsigned>(i)};
    });
    for (const RTCBuildPrimitive& p : boxes)
        bounds.extend(Box(Vec3(p.lower_x, p.lower_y, p.lower_z), Vec3(p.upper_x, p.upper_y, p.upper_z)));
    RTCBuildArguments arguments = rtcDefaultBuildArguments();
    arguments.buildQuality = RTC_BUILD_QUALITY_MEDIUM;
    arguments.maxBranchingFactor = 2;
    arguments.sahBlockSize = arguments.minLeafSize = arguments.maxLeafSize = leaf_size;
    arguments.maxDepth = 3 * (max_depth - 1);
    arguments.primitives = boxes.data();
    arguments.primitiveCount = arguments.primitiveArrayCapacity = count;
    set_callbacks(arguments);
    embree::build_custom(builder, arguments, [&](void* built) {
        boxes = Buffer<RTCBuildPrimitive>();
        RawNode& top = *static_cast<RawNode*>(built);
        plan_merges(top, bounds.sizes().cast<float>());
        Flattener flattener{nodes, primitives};
        root = flattener.add(top, 0);
        widest_beam =
            static_cast<float>(0.5 * flattener.leaf_diagonals / static_cast<double>(primitives.size()));
    });
    parallel_each(nodes.size(), [&](std::size_t i) { sort_children(nodes[i]); });
}

WideBvh::WideBvh(const BvhBuilder& builder, const Buffer<Ball>& given) {
    build(builder, given.size(), arity, [&](std::size_t i) { return box_of_ball(given[i]); });
    balls.resize(primitives.size());
    parallel_each(balls.size(), [&](std::size_t leaf) {
        for (int lane = 0; lane < arity; ++lane) {
            const std::uint32_t i = primitives[leaf][lane];
            set_ball(balls[leaf], lane, i != no_primitive ? &given[i] : nullptr);
        }
    });
}

WideBvh::WideBvh(const BvhBuilder& builder, const Buffer<Ball>& vertices,
                 const std::vector<std::uint32_t>& starts) {
    build(builder, starts.size(), arity, [&](std::size_t i) {
        return box_of_ball(vertices[starts[i]]).extend(box_of_ball(vertices[starts[i] + 1]));
    });
    rods.resize(primitives.size());
    for (std::size_t leaf = 0; leaf < rods.size(); ++leaf) {
        Rods& eight = rods[leaf] = {};
        for (int lane = 0; lane < arity; ++lane) {
            const std::uint32_t i = primitives[leaf][lane];
            const Ball* start = i != no_primitive ? &vertices[starts[i]] : nullptr;
            set_ball(eight.start, lane, start);
            if (start == nullptr) continue;
            const Vec3 step = start[1].centre() - start->centre();
            const Eigen::Vector3f axis = step.normalized().cast<float>();
            eight.x[lane] = axis.x();
            eight.y[lane] = axis.y();
            eight.z[lane] = axis.z();
            eight.length[lane] = static_cast<float>(step.norm());
        }
    }
}

WideBvh::WideBvh(const BvhBuilder& builder, const std::vector<Box>& boxes) {
    build(builder, boxes.size(), 1, [&](std::size_t i) {
        // A ray rounded to floats strays by about 1e-7 of the distance that it covers in a LocalSpace.
        return padded(boxes[i], 2e-3 + 1e-6 * boxes[i].center().norm()).cast<float>();
    });
    const auto number_as_given = [&](std::int32_t& place) {
        if (place < -1) place = -2 - static_cast<std::int32_t>(primitives[-2 - place][0]);
    };
    number_as_given(root);
    for (Node& node : nodes) std::ranges::for_each(node.children, number_as_given);
    primitives = decltype(primitives)();
}

void WideBvh::set_opacities(const Buffer<float>& given) {
    opacities.resize(given.empty() ? 0 : primitives.size());
    parallel_each(opacities.size(), [&](std::size_t leaf) {
        for (int lane = 0; lane < arity; ++lane) {
            const std::uint32_t i = primitives[leaf][lane];
            opacities[leaf][lane] = i != no_primitive ? given[i] : 0;
        }
    });
}

}  // namespace filigree
