// The list of the kinds of geometry. kind.hpp says what each offers.
#pragma once

#include <variant>

// The build generates this file, which includes every header in kinds/.
#include "renderer/geometry/kinds.inc"

namespace filigree {

using GeometryKind = std::variant<  //
    FloorGeometry,                  //
    PointsGeometry,                 //
    YarnGeometry,                   //
    TrianglesGeometry,              //
    PatchGeometry,                  //
    AffineGeometry,                 //
    ArrowsGeometry,                 //
    DensityGeometry,                //
    EscapeGeometry,                 //
    PackingGeometry,                //
    SolidGeometry>;

}  // namespace filigree
