// Which glass a ray is in, and what it passes between where it meets a face.
//
// The two sides of a face are found by asking the objects there which of them hold each side. So faces may
// coincide, and a ray may start anywhere. Where objects overlap, the smaller one fills the space.
#pragma once

#include <map>

#include "renderer/materials/material.hpp"
#include "renderer/materials/paint.hpp"
#include "renderer/world/world.hpp"

namespace filigree {

/// An open surface has no inside to ask about, so a path notes the two latest that it has crossed an odd number
/// of times: 16 bits each, holding the object's number plus 1.
using Sheets = std::uint32_t;

/// Where a path is.
struct GlassState {
    int object = no_object;
    Sheets sheets = 0;
};

/// What a ray has come to.
struct Crossing {
    SurfaceInteraction surface;
    GlassState before, beyond;
    int boundary = -1;           ///< For Media::boundary, or -1 if the surface is not glass.
    bool within = false;         ///< As Incidence::inside.
    bool tinted = true;          ///< Whether the colour of the object that was hit applies.
    Color tint = Color::Ones();  ///< That of other objects whose faces lie there too.
};

class NestedDielectrics {
public:
    /// Objects are added in order, and then linked.
    void add(const MaterialSettings& material, const Paint& paint, const Instance& shape);
    void link();

    bool empty() const { return substances_.empty(); }
    bool is_glass(int object) const { return object != no_object && objects_[object].substance >= 0; }
    const Material& boundary(int index) const { return boundaries_[index]; }

    /// The glass that holds the ray's origin.
    int around(const World& world, const Ray& ray) const;

    /// Takes a ray that has hit glass on past faces with the same glass on both sides, and updates `hit`. An
    /// opaque surface that touches a face is met in its place.
    Crossing cross(const World& world, Ray ray, Sheets sheets, Hit& hit) const;

private:
    /// Glass that looks the same in all its objects.
    struct Substance {
        MaterialSettings material;
        Paint paint;
        int optics;
    };
    /// An index and a roughness, with a box around all the objects that have them.
    struct Optics {
        MaterialSettings material;
        Box box;
    };
    struct Object {
        int substance = -1;
        double size = 0;
    };

    int filling(int a, int b) const;
    int substance_of(int object) const { return object == no_object ? -1 : objects_[object].substance; }
    bool meet_opaque(const World& world, const Ray& ray, Hit& hit, Crossing& crossing) const;
    bool find_sides(const World& world, const Ray& ray, int object, Crossing& crossing) const;
    void choose_boundary(Crossing& crossing) const;

    std::vector<Object> objects_;
    std::vector<Substance> substances_;
    std::vector<Optics> optics_;
    /// One that bends nothing, then each of the optics against air, and then the pairs.
    std::vector<Material> boundaries_;
    std::map<std::pair<int, int>, int> pairs_;  // By the optics inside and outside.
};

}  // namespace filigree
