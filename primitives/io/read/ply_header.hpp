// Reads the header of a PLY file.
#pragma once

#include "primitives/data/data_source.hpp"

namespace filigree {

struct PlyProperty {
    std::string name;
    ScalarType type;
    std::optional<ScalarType> length_type;  ///< For a list property, the type of its length.
    /// Metadata that PLY cannot express, read from the header comments that ply_notes.hpp describes.
    ColumnTraits traits = {};
    std::vector<std::string> texts = {};
};

struct PlyElement {
    std::string name;  ///< In lower case.
    std::size_t count = 0;
    int line = 0;
    std::vector<PlyProperty> properties = {};

    bool has_lists() const;
    /// The size in bytes of one binary record, if all its lists are empty.
    std::size_t least_bytes() const;

    bool is_vertices() const {
        return name == "vertex" || name == "vertices" || name == "point" || name == "points";
    }
    bool is_faces() const {
        return name == "face" || name == "faces" || name == "polygon" || name == "triangle";
    }
    bool is_strips() const { return name == "tristrips"; }
    bool is_edges() const { return name == "edge" || name == "edges" || name == "line"; }
};

struct PlyHeader {
    bool binary = false;
    std::vector<PlyElement> elements;

    std::size_t size = 0;  ///< The header's length in bytes.
};

PlyHeader read_ply_header(const std::string& name, std::string_view bytes);

}  // namespace filigree
