#include "renderer/descent/exact_balls.hpp"

#include <tbb/parallel_invoke.h>
#include "renderer/descent/descent.hpp"
#include "renderer/shapes/bead.hpp"

namespace filigree {
namespace {

Box box_around(const std::vector<PackedBall>& balls) {
    Box box;
    for (const PackedBall& ball : balls) box.extend(padded(Box(ball.centre), ball.radius));
    return box;
}

/// A binary BVH. The balls differ vastly in size, so each node keeps its largest for itself.
class ExactBalls final : public DescentShape {
public:
    ExactBalls(const std::vector<PackedBall>& balls, const BallLabeller& label_of, ShapeRole role)
        : DescentShape(box_around(balls), role, true) {
        nodes_.reserve(balls.size());
        for (const PackedBall& ball : balls)
            nodes_.push_back({Box(), space_.to_local(ball.centre), ball.radius * space_.scale,
                              label_of ? label_of(ball) : 0});
        build(nodes_);
        set_cover({nodes_[0].box});
    }

    SurfaceInteraction surface(const Ray& ray, const Hit& hit) const override {
        const double radius = hit.size * unit_;
        SurfaceInteraction result =
            sphere_surface(ray, ray.at(hit.distance), space_.to_world(hit.place), radius, 1e-11 * unit_);
        result.label = hit.primitive;
        return result;
    }

private:
    /// A node is followed by all that is under its first child, and then by all under its second.
    struct Node {
        Box box;
        Vec3 centre;
        double radius;
        std::uint32_t label;
        std::uint32_t first_count = 0, second_count = 0;
        int axis = 0;
    };

    static void build(std::span<Node> nodes) {
        if (nodes.empty()) return;
        std::swap(nodes[0], *std::ranges::max_element(nodes, {}, &Node::radius));
        Node& top = nodes[0];
        const std::span<Node> rest = nodes.subspan(1);
        Box centres(top.centre);
        for (const Node& node : rest) centres.extend(node.centre);
        centres.sizes().maxCoeff(&top.axis);
        const double middle = centres.center()[top.axis];
        const std::size_t count =
            std::partition(rest.begin(), rest.end(),
                           [&](const Node& node) { return node.centre[top.axis] < middle; }) -
            rest.begin();
        top.first_count = static_cast<std::uint32_t>(count);
        top.second_count = static_cast<std::uint32_t>(rest.size() - count);
        const auto first = [&] { build(rest.first(count)); };
        const auto second = [&] { build(rest.subspan(count)); };
        if (rest.size() > 10'000) {
            tbb::parallel_invoke(first, second);
        } else {
            first();
            second();
        }
        top.box = padded(Box(top.centre), top.radius + 1e-11);
        if (count > 0) top.box.extend(rest[0].box);
        if (count < rest.size()) top.box.extend(rest[count].box);
    }

    void visit(const Node& node, DescentQuery& query, const Vec3& inverse) const {
        const Vec3 a = (node.box.min() - query.origin).cwiseProduct(inverse),
                   b = (node.box.max() - query.origin).cwiseProduct(inverse);
        if (std::max(a.cwiseMin(b).maxCoeff(), query.near) > std::min(a.cwiseMax(b).minCoeff(), query.far))
            return;
        if (query.offer_sphere(query.to_ray_space(node.centre), node.radius))
            query.record = {0, 0, node.label, node.centre, node.radius};
        std::array children{node.first_count > 0 ? &node + 1 : nullptr,
                            node.second_count > 0 ? &node + 1 + node.first_count : nullptr};
        if (inverse[node.axis] < 0) std::swap(children[0], children[1]);
        for (const Node* child : children) {
            if (child != nullptr && !(query.found && query.goal == DescentQuery::Goal::any))
                visit(*child, query, inverse);
        }
    }

    void answer(DescentQuery& query, const Interval& /*inside*/) const override {
        visit(nodes_[0], query,
              query.axes.z.unaryExpr([](double step) { return 1 / (step + std::copysign(1e-200, step)); }));
    }

    void answer_all(ClippedRays& /*rays*/, Wanted /*wanted*/, std::span<DescentQuery> queries) const override {
        for (DescentQuery& query : queries) answer(query, {});
    }

    std::vector<Node> nodes_;
};

}  // namespace

std::shared_ptr<const Shape> make_exact_balls(const std::vector<PackedBall>& balls,
                                              const BallLabeller& label_of, ShapeRole role) {
    return std::make_shared<ExactBalls>(balls, label_of, role);
}

}  // namespace filigree
