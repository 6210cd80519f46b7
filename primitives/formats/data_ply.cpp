#include "primitives/formats/data_ply.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "primitives/formats/raw_data.hpp"

namespace filigree {
namespace {

bool is_word_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

std::string percent_encoded(std::string_view name) {
    std::string word;
    for (const char c : name)
        word +=
            is_word_character(c) ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    return word;
}

constexpr std::array<const char*, 3> ply_axes{"x", "y", "z"};
constexpr std::array<const char*, 3> ply_channels{"red", "green", "blue"};
constexpr std::array<const char*, 3> ply_normals{"nx", "ny", "nz"};

bool is_own_property(const DataField& field) {
    return field.store == DataField::Store::floats || field.store == DataField::Store::doubles;
}

/// The property that holds each field. A name that would give a field a role which it lacks is avoided.
std::vector<std::string> property_names(const DataSet& data) {
    std::set<std::string> taken{"x", "y", "z", "red", "green", "blue", "nx", "ny", "nz", "radius", "radii"};
    std::vector<std::string> names;
    for (std::size_t f = 0; f < data.fields.size(); ++f) {
        const DataField& field = data.fields[f];
        std::string name = field.name;
        std::ranges::replace_if(
            name, [](char c) { return !is_word_character(c); }, '_');
        while (name.empty() || !taken.insert(lower_case(name)).second) name += fmt::format("_{}", f);
        if (data.radius_field == f) name = "radius";
        for (std::size_t k = 0; k < 3; ++k) {
            if (data.normal_fields && (*data.normal_fields)[k] == f) name = ply_normals[k];
        }
        if (field.store == DataField::Store::position) name = ply_axes[field.part];
        if (field.store == DataField::Store::color) name = ply_channels[field.part];
        names.push_back(field.store == DataField::Store::text ? "-" : name);
    }
    return names;
}

std::string data_ply_header(const DataSet& data, bool long_faces) {
    const std::vector<std::string> names = property_names(data);
    std::string header = "ply\nformat binary_little_endian 1.0\ncomment Filigree " FILIGREE_VERSION "\n";
    for (std::size_t f = 0; f < names.size(); ++f)
        header += fmt::format("comment filigree-field {} {}\n", names[f], percent_encoded(data.fields[f].name));
    header += fmt::format("element vertex {}\nproperty double x\nproperty double y\nproperty double z\n",
                          data.size());
    constexpr const char* color = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    if (!data.colors.empty()) header += color;
    for (std::size_t f = 0; f < names.size(); ++f) {
        if (!is_own_property(data.fields[f])) continue;
        header += fmt::format("property {} {}\n",
                              data.fields[f].store == DataField::Store::floats ? "float" : "double", names[f]);
    }
    if (!data.edges.empty())
        header +=
            fmt::format("element edge {}\nproperty int vertex1\nproperty int vertex2\n", data.edges.size());
    if (data.face_count() > 0) {
        header += fmt::format("element face {}\nproperty list {} int vertex_indices\n{}", data.face_count(),
                              long_faces ? "int" : "uchar", data.face_colors.empty() ? "" : color);
    }
    if (!data.breaks.empty())
        header += fmt::format("element strand_break {}\nproperty int vertex\n", data.breaks.size());
    return header + "end_header\n";
}

template <class T>
void append_raw(std::string& bytes, const T* values, std::size_t count = 1) {
    if (count > 0) bytes.append(reinterpret_cast<const char*>(values), count * sizeof(T));
}

void append_vertices(std::string& bytes, const DataSet& data) {
    std::vector<std::span<const std::byte>> arrays{std::as_bytes(std::span(data.positions)),
                                                   std::as_bytes(std::span(data.colors))};
    for (const DataField& field : data.fields) {
        arrays.push_back(std::as_bytes(std::span(field.floats)));
        arrays.push_back(std::as_bytes(std::span(field.doubles)));
    }
    std::erase_if(arrays, [](const auto& array) { return array.empty(); });
    std::size_t total = 0;
    for (const auto& array : arrays) total += array.size();
    const std::size_t start = bytes.size();
    bytes.resize(start + total);
    each_row_block(data.size(), [&](std::size_t first, std::size_t count) {
        const std::size_t stride = total / data.size();
        char* column = bytes.data() + start + first * stride;
        for (const auto& array : arrays) {
            const std::size_t size = array.size() / data.size();
            for (std::size_t i = 0; i < count; ++i)
                std::memcpy(column + i * stride, &array[(first + i) * size], size);
            column += size;
        }
    });
}

}  // namespace

std::string data_as_ply(const DataSet& data) {
    bool long_faces = false;
    for (std::size_t f = 0; f < data.face_count(); ++f) long_faces = long_faces || data.face(f).size() > 255;
    std::string bytes = data_ply_header(data, long_faces);
    append_vertices(bytes, data);
    append_raw(bytes, data.edges.data(), data.edges.size());
    for (std::size_t f = 0; f < data.face_count(); ++f) {
        const auto size = static_cast<std::uint32_t>(data.face(f).size());
        bytes.append(reinterpret_cast<const char*>(&size), long_faces ? 4 : 1);
        append_raw(bytes, data.face(f).data(), size);
        if (!data.face_colors.empty()) append_raw(bytes, &data.face_colors[f]);
    }
    append_raw(bytes, data.breaks.data(), data.breaks.size());
    return bytes;
}

}  // namespace filigree
