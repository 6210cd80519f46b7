#include "renderer/trace/embree.hpp"

#include <fmt/format.h>

#include <atomic>
#include <new>
#include <stdexcept>

#include "primitives/base/interrupt.hpp"

namespace filigree::embree {
namespace {

/// Embree keeps an error with the thread that met it, which in a build may be any.
std::atomic<RTCError> last_error = RTC_ERROR_NONE;

RTCDevice device() {
    static const std::unique_ptr<RTCDeviceTy, Release> shared = [] {
        std::unique_ptr<RTCDeviceTy, Release> made(rtcNewDevice(nullptr));
        if (!made)
            throw std::runtime_error(
                fmt::format("Embree cannot start (error {})", static_cast<int>(rtcGetDeviceError(nullptr))));
        rtcSetDeviceErrorFunction(
            made.get(), [](void*, RTCError code, const char*) { last_error = code; }, nullptr);
        return made;
    }();
    return shared.get();
}

void throw_any_error() {
    const RTCError error = last_error.exchange(RTC_ERROR_NONE);
    if (error == RTC_ERROR_NONE) return;
    throw_if_interrupted();
    if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    throw std::runtime_error(
        fmt::format("Embree could not build the scene (error {})", static_cast<int>(error)));
}

}  // namespace

Geometry new_geometry(RTCGeometryType type) {
    Geometry geometry(rtcNewGeometry(device(), type));
    throw_any_error();
    return geometry;
}

Scene build(std::initializer_list<RTCGeometry> geometries, RTCBuildQuality quality, RTCSceneFlags flags) {
    Scene scene(rtcNewScene(device()));
    throw_any_error();
    rtcSetSceneBuildQuality(scene.get(), quality);
    rtcSetSceneFlags(scene.get(), flags);
    rtcSetSceneProgressMonitorFunction(
        scene.get(), [](void*, double) { return !interrupted(); }, nullptr);
    for (RTCGeometry geometry : geometries) {
        if (geometry == nullptr) continue;
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(scene.get(), geometry);
    }
    rtcCommitScene(scene.get());
    throw_any_error();
    return scene;
}

Scene build_boxes(std::size_t count, const std::function<Box(std::size_t)>& box_of,
                  RTCIntersectFunctionN intersect, RTCOccludedFunctionN occluded) {
    std::function<Box(std::size_t)> callback = box_of;
    const auto bounds = [](const RTCBoundsFunctionArguments* arguments) {
        const Box box =
            (*static_cast<std::function<Box(std::size_t)>*>(arguments->geometryUserPtr))(arguments->primID);
        // A ray rounded to floats strays by about 1e-7 of the distance that it covers in a Frame.
        const Eigen::AlignedBox3f wide = padded(box, 2e-3 + 1e-6 * box.center().norm()).cast<float>();
        *arguments->bounds_o = {wide.min().x(), wide.min().y(), wide.min().z(), 0,
                                wide.max().x(), wide.max().y(), wide.max().z(), 0};
    };
    const Geometry geometry = new_geometry(RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(geometry.get(), static_cast<unsigned>(count));
    rtcSetGeometryUserData(geometry.get(), &callback);
    rtcSetGeometryBoundsFunction(geometry.get(), bounds, nullptr);
    rtcSetGeometryIntersectFunction(geometry.get(), intersect);
    rtcSetGeometryOccludedFunction(geometry.get(), occluded);
    return build({geometry.get()}, RTC_BUILD_QUALITY_MEDIUM);
}

}  // namespace filigree::embree
