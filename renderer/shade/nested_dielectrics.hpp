// Tracks which glass a ray is in, and which two media meet at a face that it hits.
//
// The media are found by testing which of the nearby objects contain a point on each side of the face. So faces
// may coincide, and a ray may start anywhere. Where objects overlap, the smaller one fills the space.
#pragma once

#include <map>

#include "renderer/materials/material.hpp"
#include "renderer/materials/paint.hpp"
#include "renderer/world/world.hpp"

namespace filigree {

/// The open glass surfaces that a path is behind. An open surface has no inside to test, so a path records the
/// latest two that it has crossed an odd number of times: 16 bits each, holding the object's number plus 1.
using CrossedSheets = std::uint32_t;

/// The glass object that a path is in, and the open surfaces that it is behind.
struct GlassState {
    int object = no_object;
    CrossedSheets sheets = 0;
};

/// The surface at which NestedDielectrics::cross stops, and the media on its two sides.
struct Crossing {
    SurfaceInteraction surface;
    GlassState before, beyond;
    int boundary = -1;    ///< An index for NestedDielectrics::boundary, or -1 if the surface is not glass.
    bool within = false;  ///< As Incidence::inside.
    bool tinted = true;   ///< Whether the colour of the object that was hit applies.
    /// The product of the colours of other glass objects with a face at the same place.
    Color tint = Color::Ones();
};

class NestedDielectrics {
public:
    /// Call `add` for every object in order of number, and then `link` once, to make the boundaries' materials.
    void add(const MaterialSettings& material, const Paint& paint, const Instance& shape);
    void link();

    bool empty() const { return substances_.empty(); }
    bool is_glass(int object) const { return object != no_object && objects_[object].substance >= 0; }
    const Material& boundary(int index) const { return boundaries_[index]; }

    /// The glass object that contains the ray's origin, or no_object.
    int around(const World& world, const Ray& ray) const;

    /// Advances a ray that has hit glass past any faces with the same glass on both sides, and updates `hit`.
    /// If an opaque surface coincides with a face, the ray hits the opaque surface instead.
    Crossing cross(const World& world, Ray ray, CrossedSheets sheets, Hit& hit) const;

private:
    /// Glass that looks the same in all its objects.
    struct Substance {
        MaterialSettings material;
        Paint paint;
        int optics;
    };
    /// An index of refraction and a roughness, with a box around all the objects that have them.
    struct Optics {
        MaterialSettings material;
        Box box;
    };
    struct Object {
        int substance = -1;
        double size = 0;
    };

    int higher_priority(int a, int b) const;
    int substance_of(int object) const { return object == no_object ? -1 : objects_[object].substance; }
    bool meet_opaque(const World& world, const Ray& ray, Hit& hit, Crossing& crossing) const;
    bool find_sides(const World& world, const Ray& ray, int object, Crossing& crossing) const;
    void choose_boundary(Crossing& crossing) const;

    std::vector<Object> objects_;
    std::vector<Substance> substances_;
    std::vector<Optics> optics_;
    /// The boundaries' materials: first an index-matched one, then each of `optics_` against air, and then the
    /// pairs of optics whose boxes overlap.
    std::vector<Material> boundaries_;
    std::map<std::pair<int, int>, int> pairs_;  // Maps the inner and outer optics to an index in `boundaries_`.
};

}  // namespace filigree
