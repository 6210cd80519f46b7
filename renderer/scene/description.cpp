#include "renderer/scene/description.hpp"

namespace filigree {

Affine ObjectSettings::transform() const {
    Mat3 linear = scale.asDiagonal();
    for (int axis = 0; axis < 3; ++axis) {
        Mat3 turn = Eigen::AngleAxisd(radians(rotate[axis]), Vec3::Unit(axis)).toRotationMatrix();
        // Quarter turns are made exact, so that what was flat or axis-aligned stays so.
        if (std::fmod(rotate[axis], 90) == 0) turn = turn.array().round();
        linear = turn * linear;
    }
    Affine map;
    map.linear() = linear;
    map.translation() = translate;
    return map;
}

}  // namespace filigree
