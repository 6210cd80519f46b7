// A polygon mesh, which serves as a Catmull-Clark cage or is drawn as it is.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "primitives/base/arrays.hpp"

namespace filigree {

/// Sharpness counts subdivision steps, as in OpenSubdiv. This value or more is infinitely sharp.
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
    std::vector<int> holes;  ///< Faces that shape their neighbours but are not drawn, in ascending order.
    /// Whether some face visits a vertex twice, as one with a slit that leads to a hole does.
    bool has_keyholes = false;

    std::size_t face_count() const { return face_starts.size() - 1; }
    std::span<const int> face(std::size_t f) const {
        return {indices.data() + face_starts[f], indices.data() + face_starts[f + 1]};
    }
    void add_face(std::span<const int> face_indices) {
        indices.insert(indices.end(), face_indices.begin(), face_indices.end());
        face_starts.push_back(static_cast<int>(indices.size()));
    }
    /// Returns the bounding box of the vertices that faces use.
    Box bounds() const;
};

/// Turns faces over until neighbours agree on their winding, as far as the surface allows.
void orient_faces(PolygonMesh& mesh);

/// Triangulates the faces that visit a vertex twice, which a subdivision cage may not have. `has_keyholes`
/// stays set.
PolygonMesh without_keyholes(PolygonMesh mesh);

/// Returns flat-shaded triangles, labelled by face. Concave faces keep their outline, and the faces in `holes`
/// are left out. `corrected` is set if release 1.1.0 triangulated one of the faces wrongly.
TriangleSet triangulate(const PolygonMesh& mesh, bool* corrected = nullptr);

/// Returns the mesh's wireframe, with one strand for each distinct edge.
Yarn edge_yarn(const PolygonMesh& mesh, double radius);

}  // namespace filigree
