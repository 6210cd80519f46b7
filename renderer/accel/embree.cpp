#include "renderer/accel/embree.hpp"

#include <fmt/format.h>

#include <atomic>
#include <new>
#include <stdexcept>

#include "primitives/base/cancel.hpp"
#include "primitives/simd/instruction_set.hpp"

namespace filigree {

struct BvhBuilder::Device {
    std::shared_ptr<RTCDeviceTy> handle{rtcNewDevice(nullptr), [](RTCDevice made) {
                                            if (made != nullptr) rtcReleaseDevice(made);
                                        }};
    Cancel cancel;
    /// Embree records an error on the thread that met it, which in a build may be any worker, so a callback
    /// copies it here. It is never cleared, as it may have spoilt any of the builds that are under way.
    std::atomic<RTCError> error = RTC_ERROR_NONE;

    void throw_any_error() const {
        const RTCError code = error;
        if (code == RTC_ERROR_NONE) return;
        if (code == RTC_ERROR_CANCELLED) throw Interrupted();
        if (code == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
        throw std::runtime_error(
            fmt::format("Embree could not build the scene (error {})", static_cast<int>(code)));
    }
};

BvhBuilder::BvhBuilder(Cancel cancel) : device_(std::make_unique<Device>()) {
    // A bad choice of instruction set is reported here, before any work is done.
    instruction_set();
    if (!device_->handle)
        throw std::runtime_error(
            fmt::format("Embree cannot start (error {})", static_cast<int>(rtcGetDeviceError(nullptr))));
    device_->cancel = cancel;
    rtcSetDeviceErrorFunction(
        device_->handle.get(),
        [](void* device, RTCError code, const char*) { static_cast<Device*>(device)->error = code; },
        device_.get());
}

BvhBuilder::~BvhBuilder() {
    rtcSetDeviceErrorFunction(device_->handle.get(), nullptr, nullptr);
}

}  // namespace filigree

namespace filigree::embree {

Geometry new_geometry(const BvhBuilder& builder, RTCGeometryType type) {
    Geometry geometry(rtcNewGeometry(builder.device().handle.get(), type));
    builder.device().throw_any_error();
    return geometry;
}

Scene build(const BvhBuilder& builder, std::initializer_list<RTCGeometry> geometries, RTCBuildQuality quality,
            RTCSceneFlags flags) {
    BvhBuilder::Device& device = builder.device();
    Scene scene(rtcNewScene(device.handle.get()), {device.handle});
    device.throw_any_error();
    rtcSetSceneBuildQuality(scene.get(), quality);
    rtcSetSceneFlags(scene.get(), flags);
    rtcSetSceneProgressMonitorFunction(
        scene.get(), [](void* cancel, double) { return !static_cast<Cancel*>(cancel)->requested(); },
        &device.cancel);
    for (RTCGeometry geometry : geometries) {
        if (geometry == nullptr) continue;
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(scene.get(), geometry);
    }
    rtcCommitScene(scene.get());
    device.throw_any_error();
    return scene;
}

Scene build_boxes(const BvhBuilder& builder, std::size_t count, const std::function<Box(std::size_t)>& box_of,
                  RTCIntersectFunctionN intersect, RTCOccludedFunctionN occluded) {
    std::function<Box(std::size_t)> callback = box_of;
    const auto bounds = [](const RTCBoundsFunctionArguments* arguments) {
        const Box box =
            (*static_cast<std::function<Box(std::size_t)>*>(arguments->geometryUserPtr))(arguments->primID);
        // A ray rounded to floats strays by about 1e-7 of the distance that it covers in a LocalSpace.
        const Eigen::AlignedBox3f widened = padded(box, 2e-3 + 1e-6 * box.center().norm()).cast<float>();
        *arguments->bounds_o = {widened.min().x(), widened.min().y(), widened.min().z(), 0,
                                widened.max().x(), widened.max().y(), widened.max().z(), 0};
    };
    const Geometry geometry = new_geometry(builder, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(geometry.get(), static_cast<unsigned>(count));
    rtcSetGeometryUserData(geometry.get(), &callback);
    rtcSetGeometryBoundsFunction(geometry.get(), bounds, nullptr);
    rtcSetGeometryIntersectFunction(geometry.get(), intersect);
    rtcSetGeometryOccludedFunction(geometry.get(), occluded);
    return build(builder, {geometry.get()}, RTC_BUILD_QUALITY_MEDIUM);
}

void build_custom(const BvhBuilder& builder, RTCBuildArguments arguments,
                  const std::function<void(void*)>& use) {
    BvhBuilder::Device& device = builder.device();
    const std::unique_ptr<RTCBVHTy, decltype(&rtcReleaseBVH)> tree(rtcNewBVH(device.handle.get()),
                                                                   rtcReleaseBVH);
    device.throw_any_error();
    arguments.bvh = tree.get();
    void* root = rtcBuildBVH(&arguments);
    device.throw_any_error();
    device.cancel.throw_if_requested();
    use(root);
}

}  // namespace filigree::embree
