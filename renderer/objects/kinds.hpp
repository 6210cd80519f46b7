// The list of the types of object. kind.hpp says what each offers.
#pragma once

#include <variant>

// The build makes this of every file in kinds/.
#include "renderer/objects/kinds.inc"

namespace filigree {

/// A bare file is offered to these from the last to the first.
using ObjectKind = std::variant<  //
    PatchesObject,                //
    SubdivisionObject,            //
    IfsObject,                    //
    CurvesObject,                 //
    MeshObject,                   //
    PointsObject,                 //
    LinesObject,                  //
    FloorObject>;

}  // namespace filigree
