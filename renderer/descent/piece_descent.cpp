#include "renderer/descent/piece_descent.hpp"

#include "renderer/platform/limits.hpp"

namespace filigree {

template <class Arguments>
void PieceDescent::callback(const Arguments* arguments) {
    DescentQuery& query = *static_cast<DescentQuery*>(arguments->context);
    query.shape->descend(arguments->primID, query);
    if (!query.found) return;
    if constexpr (std::is_same_v<Arguments, RTCOccludedFunctionNArguments>) {
        RTCRayN_tfar(arguments->ray, 1, 0) = -std::numeric_limits<float>::infinity();
    } else {
        RTCRayN_tfar(RTCRayHitN_RayN(arguments->rayhit, 1), 1, 0) =
            static_cast<float>(embree::lengthened(query.far - query.start));
    }
}

void PieceDescent::set_pieces(const BvhBuilder& builder, const std::vector<Box>& boxes) {
    set_cover(boxes);
    scene_ = embree::build_boxes(
        builder, boxes.size(), [&](std::size_t i) { return boxes[i]; },
        callback<RTCIntersectFunctionNArguments>, callback<RTCOccludedFunctionNArguments>);
    if (!boxes.empty() && boxes.size() <= most_boxes_in_wide_bvh) tree_.emplace(builder, boxes);
}

void PieceDescent::answer_all(ClippedRays& rays, Wanted wanted, std::span<DescentQuery> queries) const {
    if (!tree_) {
        DescentQuery* query = queries.data();
        for (const std::size_t lane : rays.inside) answer(*query++, {rays.skipped[lane], rays.end(lane)});
        return;
    }
    struct Visitor final : BoxVisitor {
        const PieceDescent* shape = nullptr;
        std::array<DescentQuery*, batch_size> queries;

        bool visit(std::size_t lane, std::uint32_t box, float& t_max) override {
            DescentQuery& query = *queries[lane];
            const double far = query.far;
            shape->descend(box, query);
            if (query.far == far) return false;
            t_max = static_cast<float>(embree::lengthened(query.far - query.start));
            return true;
        }
    } visitor;
    visitor.shape = this;
    DescentQuery* next = queries.data();
    for (const std::size_t lane : rays.inside) visitor.queries[lane] = next++;
    visit_boxes(*tree_, rays, wanted, visitor);
}

void PieceDescent::answer(DescentQuery& query, const Interval& inside) const {
    query.shape = this;
    RTCRayHit embree_query = embree::make_ray(query.origin + inside.enter * query.axes.z, query.axes.z,
                                              embree::lengthened(inside.leave - inside.enter));
    if (query.goal == DescentQuery::Goal::any) {
        query.occlude(scene_.get(), embree_query.ray);
    } else {
        query.intersect(scene_.get(), embree_query);
    }
}

}  // namespace filigree
