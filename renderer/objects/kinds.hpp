// The list of object types. common/kind.hpp describes the interface that each provides.
#pragma once

#include <variant>

// CMake generates this file, which includes every header in kinds/.
#include "renderer/objects/kinds.inc"

namespace filigree {

/// To find a bare file's type, each type's `recognise` is tried in turn, from the last to the first.
using ObjectKind = std::variant<  //
    PatchesObject,                //
    SubdivisionObject,            //
    IfsObject,                    //
    CurvesObject,                 //
    MeshObject,                   //
    PointsObject,                 //
    LinesObject,                  //
    ArrowsObject,                 //
    FlowObject,                   //
    MapObject,                    //
    EscapeObject,                 //
    PackingObject,                //
    FloorObject>;

}  // namespace filigree
