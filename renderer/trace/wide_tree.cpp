#include "renderer/trace/wide_tree.hpp"

#include <algorithm>
#include <numeric>

#include "primitives/base/parallel.hpp"
#include "renderer/trace/embree.hpp"

namespace filigree {

namespace {

/// Embree's tree, as its builder hands it over.
struct RawNode {
    unsigned count;
    bool is_leaf;
};
struct RawLeaf : RawNode {
    std::array<std::uint32_t, WideTree::width> primitives;
};
struct RawInner : RawNode {
    std::array<RTCBounds, WideTree::width> bounds;
    std::array<const RawNode*, WideTree::width> children;
};

void set_callbacks(RTCBuildArguments& arguments) {
    arguments.createNode = [](RTCThreadLocalAllocator allocator, unsigned count, void*) -> void* {
        void* place = rtcThreadLocalAlloc(allocator, sizeof(RawInner), alignof(RawInner));
        return place == nullptr ? throw std::bad_alloc() : new (place) RawInner{{count, false}, {}, {}};
    };
    arguments.setNodeChildren = [](void* node, void** children, unsigned count, void*) {
        for (unsigned i = 0; i < count; ++i)
            static_cast<RawInner*>(node)->children[i] = static_cast<const RawNode*>(children[i]);
    };
    arguments.setNodeBounds = [](void* node, const RTCBounds** bounds, unsigned count, void*) {
        for (unsigned i = 0; i < count; ++i) static_cast<RawInner*>(node)->bounds[i] = *bounds[i];
    };
    arguments.createLeaf = [](RTCThreadLocalAllocator allocator, const RTCBuildPrimitive* primitives,
                              std::size_t count, void*) -> void* {
        void* place = rtcThreadLocalAlloc(allocator, sizeof(RawLeaf), alignof(RawLeaf));
        if (place == nullptr) throw std::bad_alloc();
        auto* leaf = new (place) RawLeaf{{static_cast<unsigned>(count), true}, {}};
        leaf->primitives.fill(ShortRay::nothing);
        for (std::size_t i = 0; i < count; ++i) leaf->primitives[i] = primitives[i].primID;
        // The builder's order depends on its threads, and this one decides between equal hits.
        std::ranges::sort(leaf->primitives);
        return leaf;
    };
}

void sort_children(WideTree::Node& node) {
    for (unsigned octant = 0; octant < 8; ++octant) {
        std::array<float, WideTree::width> depths{};
        for (unsigned k = 0; k < WideTree::width; ++k) {
            for (unsigned axis = 0; axis < 3; ++axis)
                depths[k] += ((octant >> axis & 1U) != 0 ? -1.0F : 1.0F) *
                             (node.planes[2 * axis][k] + node.planes[2 * axis + 1][k]);
        }
        node.orders[octant] = 0;
        for (unsigned k = 0; k < WideTree::width; ++k) {
            unsigned farther = 0;
            for (unsigned j = 0; j < WideTree::width; ++j)
                farther += depths[j] > depths[k] || (depths[j] == depths[k] && j < k) ? 1 : 0;
            node.orders[octant] |= k << (4 * farther);
        }
    }
}

struct Flattener {
    Buffer<WideTree::Node>& nodes;
    Buffer<std::array<std::uint32_t, WideTree::width>>& leaves;

    std::int32_t add(const RawNode& raw, int depth) {
        if (raw.is_leaf) {
            leaves.push_back(static_cast<const RawLeaf&>(raw).primitives);
            return -1 - static_cast<std::int32_t>(leaves.size());
        }
        if (depth >= WideTree::max_depth) throw std::logic_error("Embree has built too deep a tree");
        const auto& inner = static_cast<const RawInner&>(raw);
        const std::size_t index = nodes.size();
        nodes.emplace_back();
        WideTree::Node node{};
        for (unsigned k = 0; k < WideTree::width; ++k) {
            const RTCBounds& b = inner.bounds[k];
            const std::array sides{b.lower_x, b.upper_x, b.lower_y, b.upper_y, b.lower_z, b.upper_z};
            // The box of a child that is not there is inside out.
            for (unsigned side = 0; side < 6; ++side)
                node.planes[side][k] = k < raw.count ? sides[side] : side % 2 == 0 ? 1e18F : -1e18F;
            if (k < raw.count) node.children[k] = add(*inner.children[k], depth + 1);
        }
        nodes[index] = node;
        return static_cast<std::int32_t>(index);
    }
};

Eigen::AlignedBox3f box_of_ball(const Ball& ball) {
    const Eigen::Array3f centre(ball.x, ball.y, ball.z);
    // A distance to a plane is rounded as the ray's origin is, anywhere in the frame.
    const float reach = ball.radius + 5e-4F + 5e-7F * centre.abs().maxCoeff();
    return {(centre - reach).matrix(), (centre + reach).matrix()};
}

void set_ball(WideTree::Balls& balls, int lane, const Ball* ball) {
    const Ball given = ball != nullptr ? *ball : Ball{0, 0, 0, std::numeric_limits<float>::quiet_NaN()};
    balls.x[lane] = given.x;
    balls.y[lane] = given.y;
    balls.z[lane] = given.z;
    balls.radius_squared[lane] = square(given.radius);
}

}  // namespace

void WideTree::build(const Builder& builder, std::size_t count,
                     const std::function<Eigen::AlignedBox3f(std::size_t)>& box_of) {
    Buffer<RTCBuildPrimitive> primitives(count);
    parallel_each(count, [&](std::size_t i) {
        const Eigen::AlignedBox3f box = box_of(i);
        primitives[i] = {box.min().x(), box.min().y(), box.min().z(), 0,
                         box.max().x(), box.max().y(), box.max().z(), static_cast<unsigned>(i)};
    });
    for (const RTCBuildPrimitive& p : primitives)
        bounds_.extend(Box(Vec3(p.lower_x, p.lower_y, p.lower_z), Vec3(p.upper_x, p.upper_y, p.upper_z)));
    RTCBuildArguments arguments = rtcDefaultBuildArguments();
    arguments.buildQuality = RTC_BUILD_QUALITY_MEDIUM;
    arguments.maxBranchingFactor = arguments.sahBlockSize = arguments.minLeafSize = arguments.maxLeafSize =
        width;

    arguments.maxDepth = max_depth - 1;
    arguments.primitives = primitives.data();
    arguments.primitiveCount = arguments.primitiveArrayCapacity = count;
    set_callbacks(arguments);
    embree::build_custom(builder, arguments, [&](const void* root) {
        primitives = Buffer<RTCBuildPrimitive>();
        root_ = Flattener{nodes_, primitives_}.add(*static_cast<const RawNode*>(root), 0);
    });
    parallel_each(nodes_.size(), [&](std::size_t i) { sort_children(nodes_[i]); });
}

WideTree::WideTree(const Builder& builder, const Buffer<Ball>& balls) {
    build(builder, balls.size(), [&](std::size_t i) { return box_of_ball(balls[i]); });
    balls_.resize(primitives_.size());
    parallel_each(balls_.size(), [&](std::size_t leaf) {
        for (int lane = 0; lane < width; ++lane) {
            const std::uint32_t i = primitives_[leaf][lane];
            set_ball(balls_[leaf], lane, i != ShortRay::nothing ? &balls[i] : nullptr);
        }
    });
}

WideTree::WideTree(const Builder& builder, const Buffer<Ball>& vertices,
                   const std::vector<std::uint32_t>& starts) {
    build(builder, starts.size(), [&](std::size_t i) {
        return box_of_ball(vertices[starts[i]]).extend(box_of_ball(vertices[starts[i] + 1]));
    });
    rods_.resize(primitives_.size());
    for (std::size_t leaf = 0; leaf < rods_.size(); ++leaf) {
        Rods& rods = rods_[leaf] = {};
        for (int lane = 0; lane < width; ++lane) {
            const std::uint32_t i = primitives_[leaf][lane];
            const Ball* start = i != ShortRay::nothing ? &vertices[starts[i]] : nullptr;
            set_ball(rods.start, lane, start);
            if (start == nullptr) continue;
            const Vec3 step = start[1].centre() - start->centre();
            const Eigen::Vector3f axis = step.normalized().cast<float>();
            rods.x[lane] = axis.x();
            rods.y[lane] = axis.y();
            rods.z[lane] = axis.z();
            rods.length[lane] = static_cast<float>(step.norm());
            lateness_ = std::max(lateness_, rods.length[lane] + 2 * start->radius);
        }
    }
}

}  // namespace filigree
