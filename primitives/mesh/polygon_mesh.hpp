// A mesh of polygons, as a Catmull-Clark cage or as a prop.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Sharpness counts subdivision steps, as in OpenSubdiv: this much or more never wears off.
inline constexpr float fully_sharp = 10;

struct PolygonMesh {
    struct Crease {
        int from, to;
        float sharpness;
    };
    struct Corner {
        int vertex;
        float sharpness;
    };

    std::vector<Vec3> vertices;
    std::vector<int> indices;         ///< The faces' corners, one face after another.
    std::vector<int> face_starts{0};  ///< Where each face begins in `indices`, and where the last ends.
    std::vector<Crease> creases;
    std::vector<Corner> corners;
    std::vector<int> holes;     ///< Faces that shape their neighbours but are not drawn, in ascending order.
    bool has_keyholes = false;  ///< Whether a face comes to a vertex twice, as one with a slit to a hole does.

    std::size_t face_count() const { return face_starts.size() - 1; }
    std::span<const int> face(std::size_t f) const {
        return {indices.data() + face_starts[f], indices.data() + face_starts[f + 1]};
    }
    void add_face(std::span<const int> face_indices) {
        indices.insert(indices.end(), face_indices.begin(), face_indices.end());
        face_starts.push_back(static_cast<int>(indices.size()));
    }
    /// Of the vertices that faces use.
    Box bounds() const;
};

/// Turns faces over until neighbours agree on their winding, as far as the surface allows.
void orient_faces(PolygonMesh& mesh);

/// Faces that come to a vertex twice are cut into triangles, as a cage may not have them. `has_keyholes` stays
/// set.
PolygonMesh without_keyholes(PolygonMesh mesh);

/// Flat triangles, labelled by face. Concave faces keep their outline, and holes are left out. `corrected` is
/// set if release 1.1.0 cut a face wrongly.
TriangleSet triangulate(const PolygonMesh& mesh, bool* corrected = nullptr);

/// Each edge once, as a strand.
Yarn edge_yarn(const PolygonMesh& mesh, double radius);

}  // namespace filigree
