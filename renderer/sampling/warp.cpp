#include "renderer/sampling/warp.hpp"

namespace filigree {

Vec3 square_to_cap(const Vec2& u, double height) {
    return first_lane(plain::square_to_cap(plain::Vector2<plain::Double>{u.x(), u.y()}, height));
}

}  // namespace filigree
