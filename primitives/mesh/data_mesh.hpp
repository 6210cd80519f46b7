// Turns a DataSet's faces into welded triangles.
#pragma once

#include "primitives/data/data_set.hpp"

namespace filigree {

struct DataMeshOptions {
    /// Gives the vertices normals, and splits those that lie on a sharp edge.
    bool smooth = false;
    double crease_angle = radians(40);  ///< Between faces, above which their edge is sharp.
    /// Also welds the vertices of open edges that are within 10⁻⁶ of the diagonal, which closes rounding's
    /// cracks.
    bool mend_cracks = true;
    /// A row's label for its colour. Without it, the rows' own colours tell them apart.
    std::function<std::uint32_t(std::size_t row)> label = {};
};

struct DataMesh {
    TriangleSet triangles;       ///< Labelled by face. It is empty if no face has three different corners.
    Buffer<std::uint32_t> rows;  ///< For each vertex, a row of the data at its place and with its label.
    std::size_t collapsed = 0;   ///< The triangles that welding left with fewer than three corners.
    Box bounds;                  ///< Of the vertices, before they are rounded to single precision.
    /// Whether release 1.1.0 drew it otherwise: it blended labels that differ at one place, or cut a face
    /// wrongly.
    bool corrected = false;
};

/// Equal positions become one vertex, unless their labels differ. Each triangle keeps its winding, and its
/// vertices' normals are on that side of it.
DataMesh weld_mesh(const DataSet& data, const DataMeshOptions& options = {});

}  // namespace filigree
