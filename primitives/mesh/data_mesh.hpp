// Turns a DataSet's faces into welded triangles.
#pragma once

#include "primitives/data/data_set.hpp"

namespace filigree {

struct DataMeshOptions {
    /// Gives the vertices normals, and splits those that lie on a sharp edge.
    bool smooth = false;
    double crease_angle = radians(40);  ///< The angle between face normals above which an edge is sharp.
    /// Also welds vertices on open edges that are within 10⁻⁶ of the bounding box's diagonal of each other,
    /// which closes cracks caused by rounding.
    bool mend_cracks = true;
    /// Returns a row's colour label. Coincident rows with different labels stay separate vertices. If this is
    /// not set, the rows' own colours are compared instead.
    std::function<std::uint32_t(std::size_t row)> label = {};
};

struct DataMesh {
    TriangleSet triangles;       ///< Labelled by face. It is empty if no face has three different corners.
    Buffer<std::uint32_t> rows;  ///< For each vertex, a row of the data that has its position and its label.
    std::size_t collapsed = 0;   ///< The triangles that welding left with fewer than three corners.
    Box bounds;                  ///< The vertices' bounds, before they are rounded to single precision.
    /// Whether release 1.1.0 drew this mesh differently, by blending different labels at one position or by
    /// triangulating a face wrongly.
    bool corrected = false;
};

/// Triangulates the faces, and merges vertices at equal positions unless their labels differ. Each triangle
/// keeps its winding, and its vertex normals point to its front side.
DataMesh weld_mesh(const DataSet& data, const DataMeshOptions& options = {});

}  // namespace filigree
