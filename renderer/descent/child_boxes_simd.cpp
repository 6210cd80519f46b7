#include "renderer/descent/child_boxes.hpp"

#include "primitives/simd/vector3.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

std::uint32_t test_child_boxes(const ChildBoxes& boxes, const PieceRay& ray, const Interval& span,
                               ChildBoxes::Lanes& entry) {
    constexpr std::size_t at_once = HWY_LANES(double);
    static_assert(ChildBoxes::width % at_once == 0);
    using Each = Pack<double, at_once>;
    std::array<double, 3> inverse;
    for (int axis = 0; axis < 3; ++axis)
        inverse[axis] = 1 / (std::abs(ray.direction[axis]) > 1e-200 ? ray.direction[axis] : 1e-200);
    const Vector3<Each> origin = splat<Each>(ray.origin), slope = splat<Each>(inverse);
    const Vector3<Each> steepness{abs(slope.x), abs(slope.y), abs(slope.z)};
    const Each slack = 4 * ray.slack, first = span.enter, last = span.leave;
    std::uint32_t met = 0;
    for (std::size_t k = 0; k < boxes.count; k += at_once) {
        const Vector3<Each> centre{load<at_once>(&boxes.centre[0][k]), load<at_once>(&boxes.centre[1][k]),
                                   load<at_once>(&boxes.centre[2][k])};
        const Vector3<Each> half{load<at_once>(&boxes.half[0][k]) + slack,
                                 load<at_once>(&boxes.half[1][k]) + slack,
                                 load<at_once>(&boxes.half[2][k]) + slack};
        const Vector3<Each> middle = (centre - origin) * slope, near = middle - half * steepness,
                            far = middle + half * steepness;
        const Each enter = max(max(near.x, near.y), max(near.z, first));
        store(&entry[k], enter);
        met |= bits_of(enter <= min(min(far.x, far.y), min(far.z, last))) << k;
    }
    return met & ((1U << boxes.count) - 1);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
