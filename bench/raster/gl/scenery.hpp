// A Scenery is a scene with its geometry generated and its camera and lights settled, ready to be uploaded.
#pragma once

#include "renderer/build/color_scales.hpp"
#include "renderer/studio/framing.hpp"

namespace filigree::bench {

using Float4 = std::array<float, 4>;

inline Float4 float4(const Vec3& v, double w = 0) {
    return {static_cast<float>(v.x()), static_cast<float>(v.y()), static_cast<float>(v.z()),
            static_cast<float>(w)};
}
inline Float4 float4(const Color& color, float w = 0) {
    return {color[0], color[1], color[2], w};
}

/// Colours for all directions, in the octahedral mapping. It is empty where the environment is uniform.
struct DirectionTable {
    int side = 0;
    std::vector<Float4> texels;
};

struct Scenery {
    /// `extent` frames the camera and places the floors.
    Scenery(Description described, const Extent& extent, std::vector<PlacedObject> generated);

    /// Rotates a world direction into the shaders' view space: X right, Y up, Z forward.
    Vec3 turned(const Vec3& direction) const {
        return {direction.dot(view.right), direction.dot(view.up), direction.dot(view.forward)};
    }
    /// Transforms a world point into view space, where one world unit has the length `unit`.
    Vec3 placed(const Vec3& point) const { return unit * turned(point - view.position); }
    /// The least and greatest depth of a box, in the world's units.
    std::array<double, 2> depths_of(const Box& box) const;

    bool is_floor(std::size_t object) const { return objects[object].geometry().is_endless(); }
    Paint paint(std::size_t object) const;

    Description scene;
    std::vector<PlacedObject> objects;  ///< Each object's placement is baked into its geometry.
    std::vector<ShownField> fields;     ///< By object.
    std::vector<double> floor_heights;  ///< By object.
    View view;
    double unit;
    /// The exposure as a linear factor. It is applied to all light in advance, so that half floats can hold the
    /// result.
    float gain;

    Color sky;
    DirectionTable ambient, backdrop;
    std::array<int, 3> light_counts{};  ///< The numbers of suns, point lights and area lights.
    std::vector<Color> powers;          ///< Each light's power: suns, then point lights, then area lights.
    /// Each light's direction or position in view space. An area light's normal and area follow its position.
    std::vector<Float4> lights;
};

}  // namespace filigree::bench
