// The readers of users' data, for try_parser(). They need nothing of the renderer.
#pragma once

#include <algorithm>

#include "primitives/base/random.hpp"
#include "primitives/cloud/cloud_extent.hpp"
#include "primitives/cloud/spacing.hpp"
#include "primitives/io/read/data_readers.hpp"
#include "primitives/mesh/data_mesh.hpp"

namespace filigree::test {

/// What was read must have a geometry.
inline void use_data(const DataSet& data) {
    const double radius =
        tube_radius(data.positions, chain_lines(data, true), cloud_extent(data.positions).core);
    if (!std::isfinite(radius + point_spacing(data.positions))) throw std::logic_error("the data has no size");
    weld_mesh(data, {.smooth = true});
    likely_strand_column(data);
    chain_groups(data, categories_of(ColumnValues::of_rows(data, data.fields.size() - 1)), true);
    for (const DataField& field : data.face_fields) categories_of(ColumnValues::of_faces(field));
}

/// Returns whether the name is that of a reader of data. Each but the table's is called directly, so that the
/// fuzzer keeps to its format.
inline bool try_data_parser(const std::string& name, std::string_view bytes) {
    if (std::ranges::count(std::array{"table", "ply", "stl", "off", "npy", "npz", "gzip", "mtl", "obj-data"},
                           name) == 0)
        return false;
    const Warn warn = [](const std::string&) {};
    const std::string file = "input." + name.substr(0, 3);
    const SizeGuard guard = [](std::size_t size) {
        if (size > 1U << 22U) throw InputError("it is too large");
    };
    if (name == "gzip") unpack_gzip(file, bytes, guard);
    if (name == "mtl") read_material_colors(TextFile(file, bytes), warn);
    if (name == "mtl") material_library_lines(TextFile(file, bytes));
    if (name == "gzip" || name == "mtl") return true;
    const auto read_raw = [&] {
        if (name == "npz") return read_npz_data(file, bytes, {.guard = guard}, warn);
        if (name == "ply") return read_ply_data(file, bytes, warn);
        if (name == "npy") return read_npy_data(file, bytes, warn);
        if (name == "stl" && bytes.find('\0') != std::string_view::npos)
            return read_binary_stl(file, bytes, warn);
        const TextFile text = TextFile::in_place(file, bytes);
        return name == "stl"   ? read_text_stl(text)
               : name == "off" ? read_off_data(text, warn)
                               : read_obj_data(text, {{"red", {255, 0, 0}}}, warn);
    };
    // The further steps take far longer than reading, so each input gets only some.
    const std::uint64_t turn = mix(digest(bytes)) % 4;
    if (turn == 0) data_kind(file, bytes);
    if (turn == 1) holds_patches(bytes);
    const DataSet data =
        name == "table" ? read_data(file, bytes, {}, warn) : assemble_data(file, read_raw(), {}, warn);
    if (turn == 2) use_data(data);
    return true;
}

}  // namespace filigree::test
