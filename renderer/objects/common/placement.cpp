#include "renderer/objects/common/placement.hpp"

namespace filigree {
namespace {

Kind<Vec3> scale_factors() {
    const auto read = [](const Setting& value, Vec3& field) {
        if (value.is_list() || value.is_table() || value.items().size() > 1) {
            vector3().read(value, field);
        } else {
            field.setConstant(value.number(any_number));
        }
        if (field.cwiseAbs().minCoeff() < 1 / max_magnitude)
            value.fail(fmt::format("{} is zero or all but zero, and would leave nothing to draw", value.key()));
    };
    return {read, vector3().get};
}

}  // namespace

Mat3 Placement::rotation() const {
    Mat3 linear = Mat3::Identity();
    for (int axis = 0; axis < 3; ++axis) {
        Mat3 turn = Eigen::AngleAxisd(radians(rotate[axis]), Vec3::Unit(axis)).toRotationMatrix();
        // Quarter turns are made exact, so that what was flat or axis-aligned stays so.
        if (std::fmod(rotate[axis], 90) == 0) turn = turn.array().round();
        linear = turn * linear;
    }
    return linear;
}

Affine Placement::transform() const {
    Affine map;
    map.linear() = rotation() * scale.asDiagonal();
    map.translation() = translate;
    return map;
}

Vec3 Placement::own_axis(const Vec3& scene_axis) const {
    const Vec3 axis = (transform().linear().transpose() * scene_axis).normalized();
    return axis.maxCoeff() >= -axis.minCoeff() ? axis : Vec3(-axis);
}

double Placement::radius_scale() const {
    const Vec3 sizes = scale.cwiseAbs();
    return sizes.isConstant(sizes.x(), 0) ? sizes.x() : std::cbrt(sizes.prod());
}

std::vector<Key> Placement::placement_keys() {
    return {key("scale", scale, scale_factors()), key("rotate", rotate, angles()),
            key("translate", translate, vector3())};
}

}  // namespace filigree
