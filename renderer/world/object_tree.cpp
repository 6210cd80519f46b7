#include "renderer/world/object_tree.hpp"

namespace filigree {

struct ObjectTree::Search : embree::Context {
    const ObjectTree& tree;
    const Ray& ray;
    Hit* hit;
    double start;  // Where Embree's own ray begins, in local space.
};

ObjectTree::ObjectTree(const BvhBuilder& builder, std::span<const Instance> instances, std::vector<int> members)
    : instances_(instances), members_(std::move(members)) {
    const auto world_box = [&](int object) {
        return padded(instances_[object].bounds(), instances_[object].tolerance());
    };
    const auto in_local_space = [&](const Box& box) {
        return Box(space_.to_local(box.min()), space_.to_local(box.max()));
    };
    Box all;
    for (const int object : members_) all.extend(world_box(object));
    space_ = LocalSpace::around(all);
    box_ = padded(in_local_space(all), 0.1);
    scene_ = embree::build_boxes(
        builder, members_.size(), [&](std::size_t i) { return in_local_space(world_box(members_[i])); },
        intersect_member, occlude_member);
}

void ObjectTree::intersect_member(const RTCIntersectFunctionNArguments* arguments) {
    const Search& search = *static_cast<Search*>(arguments->context);
    const int object = search.tree.members_[arguments->primID];
    search.tree.instances_[object].intersect(search.ray, *search.hit, object);
    if (search.hit->object != object) return;
    RTCRayN_tfar(RTCRayHitN_RayN(arguments->rayhit, 1), 1, 0) =
        static_cast<float>(embree::lengthened(search.hit->distance * search.tree.space_.scale - search.start));
}

void ObjectTree::occlude_member(const RTCOccludedFunctionNArguments* arguments) {
    const Search& search = *static_cast<Search*>(arguments->context);
    if (search.tree.instances_[search.tree.members_[arguments->primID]].occludes(search.ray))
        RTCRayN_tfar(arguments->ray, 1, 0) = -std::numeric_limits<float>::infinity();
}

void ObjectTree::intersect(const Ray& ray, Hit& hit) const {
    const Vec3 origin = space_.to_local(ray.origin);
    const Interval span = clip_to_box(origin, ray.direction, box_, {0, hit.distance * space_.scale});
    if (span.empty()) return;
    RTCRayHit embree_query = embree::make_ray(origin + span.enter * ray.direction, ray.direction,
                                              embree::lengthened(span.leave - span.enter));
    Search{{}, *this, ray, &hit, span.enter}.intersect(scene_.get(), embree_query);
}

bool ObjectTree::occludes(const Ray& ray) const {
    const Vec3 origin = space_.to_local(ray.origin);
    const Interval span = clip_to_box(origin, ray.direction, box_, {0, ray.t_max * space_.scale});
    if (span.empty()) return false;
    RTCRayHit embree_query = embree::make_ray(origin + span.enter * ray.direction, ray.direction,
                                              embree::lengthened(span.leave - span.enter));
    Search{{}, *this, ray, nullptr, span.enter}.occlude(scene_.get(), embree_query.ray);
    return embree_query.ray.tfar < 0;
}

void ObjectTree::find_near(const Vec3& point, double distance, std::vector<int>& found) const {
    const Vec3 local = space_.to_local(point);
    // A sphere of twice the distance contains the cube that reaches `distance` along each axis.
    const double radius = 2 * distance * space_.scale + 1e-3;
    if (!padded(box_, radius).contains(local)) return;
    const Eigen::Vector3f at = local.cast<float>();
    RTCPointQuery embree_query{at.x(), at.y(), at.z(), 0, static_cast<float>(std::min(radius, 1e15))};
    RTCPointQueryContext context;
    rtcInitPointQueryContext(&context);
    const std::size_t first = found.size();
    const auto note = [](RTCPointQueryFunctionArguments* arguments) {
        static_cast<std::vector<int>*>(arguments->userPtr)->push_back(static_cast<int>(arguments->primID));
        return false;
    };
    rtcPointQuery(scene_.get(), &embree_query, &context, note, &found);
    for (std::size_t i = first; i < found.size(); ++i) found[i] = members_[found[i]];
}

}  // namespace filigree
