// Owns Embree's handles, and hides the differences between versions 3 and 4.
#pragma once

#if FILIGREE_EMBREE_MAJOR >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <functional>
#include <memory>

#include "primitives/base/algebra.hpp"
#include "renderer/accel/bvh_builder.hpp"

namespace filigree::embree {

struct Release {
    /// An Embree scene drops its reference to the device before it frees its BVH through that device. This
    /// reference keeps the device alive until the release is complete.
    std::shared_ptr<RTCDeviceTy> device = {};

    void operator()(RTCScene handle) const { rtcReleaseScene(handle); }
    void operator()(RTCGeometry handle) const { rtcReleaseGeometry(handle); }
};

using Scene = std::unique_ptr<RTCSceneTy, Release>;
using Geometry = std::unique_ptr<RTCGeometryTy, Release>;

Geometry new_geometry(const BvhBuilder& builder, RTCGeometryType type);

/// Embree reads `items` in place, so they must outlive the scene.
template <class Items>
void share(const Geometry& geometry, RTCBufferType type, RTCFormat format, const Items& items) {
    rtcSetSharedGeometryBuffer(geometry.get(), type, 0, format, items.data(), 0, sizeof(items[0]),
                               items.size());
}

/// Builds the hierarchy. Geometries are numbered in the order given, and null ones are passed over.
Scene build(const BvhBuilder& builder, std::initializer_list<RTCGeometry> geometries, RTCBuildQuality quality,
            RTCSceneFlags flags = RTC_SCENE_FLAG_NONE);

/// Builds a scene of user primitives, of which Embree knows only the boxes. The boxes are padded to allow for
/// single precision.
Scene build_boxes(const BvhBuilder& builder, std::size_t count, const std::function<Box(std::size_t)>& box_of,
                  RTCIntersectFunctionN intersect = nullptr, RTCOccludedFunctionN occluded = nullptr);

/// Runs Embree's builder with the arguments' callbacks, and hands the root to `use`, after which the nodes are
/// freed.
void build_custom(const BvhBuilder& builder, RTCBuildArguments arguments,
                  const std::function<void(void*)>& use);

/// The number of rays in an Embree packet, which is as many as AVX2 can hold.
inline constexpr int packet_size = 8;
using Packet = RTCRayHit8;

/// What a user primitive's callback is handed as its `context`.
#if FILIGREE_EMBREE_MAJOR >= 4
struct Context : RTCRayQueryContext {
    Context() : RTCRayQueryContext{} { rtcInitRayQueryContext(this); }
    template <class Arguments>
    Arguments arguments(void (*initialise)(Arguments*)) {
        Arguments result;
        initialise(&result);
        result.context = this;
        return result;
    }
    void intersect(RTCScene scene, RTCRayHit& ray) {
        auto with = arguments(rtcInitIntersectArguments);
        rtcIntersect1(scene, &ray, &with);
    }
    void occlude(RTCScene scene, RTCRay& ray) {
        auto with = arguments(rtcInitOccludedArguments);
        rtcOccluded1(scene, &ray, &with);
    }
    void intersect(RTCScene scene, const int* valid, Packet& rays) {
        auto with = arguments(rtcInitIntersectArguments);
        rtcIntersect8(valid, scene, &rays, &with);
    }
    void occlude(RTCScene scene, const int* valid, Packet& rays) {
        auto with = arguments(rtcInitOccludedArguments);
        rtcOccluded8(valid, scene, &rays.ray, &with);
    }
};
#else
struct Context : RTCIntersectContext {
    Context() : RTCIntersectContext{} { rtcInitIntersectContext(this); }
    void intersect(RTCScene scene, RTCRayHit& ray) { rtcIntersect1(scene, this, &ray); }
    void occlude(RTCScene scene, RTCRay& ray) { rtcOccluded1(scene, this, &ray); }
    void intersect(RTCScene scene, const int* valid, Packet& rays) { rtcIntersect8(valid, scene, this, &rays); }
    void occlude(RTCScene scene, const int* valid, Packet& rays) {
        rtcOccluded8(valid, scene, this, &rays.ray);
    }
};
#endif

/// Pads a distance in local space, so that Embree's single-precision ray is never shorter than the true one.
inline double lengthened(double distance) {
    return distance * (1 + 1e-6) + 1e-3;
}

inline RTCRayHit make_ray(const Vec3& origin, const Vec3& direction, double t_max) {
    const Eigen::Vector3f o = origin.cast<float>();
    const Eigen::Vector3f d = direction.cast<float>();
    RTCRayHit embree_query;
    embree_query.ray = {o.x(), o.y(), o.z(), 0, d.x(), d.y(), d.z(), 0, static_cast<float>(t_max), ~0U, 0, 0};
    embree_query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    embree_query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    return embree_query;
}

}  // namespace filigree::embree
