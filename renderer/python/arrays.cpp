#include "renderer/python/arrays.hpp"

#include <pybind11/stl.h>

#include <cstring>

#include "primitives/io/read/memory_data.hpp"

namespace filigree {
namespace {

/// Copies the bytes of a contiguous one-dimensional buffer into a List, reinterpreting them as its items.
template <class List>
List copied_list(const py::handle& array) {
    const py::buffer_info view = array.cast<py::buffer>().request();
    const auto bytes = static_cast<std::size_t>(view.size * view.itemsize);
    if (view.ndim != 1 || (view.size > 1 && view.strides[0] != view.itemsize) ||
        bytes % sizeof(typename List::value_type) != 0)
        throw py::type_error("the array is not flat");
    List list(bytes / sizeof(typename List::value_type));
    if (bytes > 0) std::memcpy(list.data(), view.ptr, bytes);
    return list;
}

ColumnTraits column_traits(const py::handle& column) {
    const auto meaning = column.attr("meaning").cast<std::string>();
    using enum ColumnTraits::Meaning;
    return {meaning == "text"      ? text
            : meaning == "date"    ? date
            : meaning == "boolean" ? boolean
                                   : number,
            column.attr("ordered").cast<bool>(), column.attr("alias").cast<std::string>()};
}

/// Returns a column that points into Python's array of numbers rather than copying it. The buffer view added to
/// `views` keeps that memory alive.
SourceColumn borrowed_column(const py::handle& column, std::size_t rows, std::vector<py::buffer_info>& views) {
    SourceColumn raw{.name = column.attr("name").cast<std::string>(), .traits = column_traits(column)};
    const py::buffer_info& view = views.emplace_back(column.attr("values").cast<py::buffer>().request());
    if (view.ndim != 1 || static_cast<std::size_t>(view.size) != rows ||
        (view.itemsize != 1 && view.itemsize != 4 && view.itemsize != 8))
        throw py::type_error("the column is not one of floats, doubles or bytes for each row");
    if (raw.traits.meaning == ColumnTraits::Meaning::text) {
        raw.type.family = ScalarType::Family::text;
        raw.labels = column.attr("texts").cast<std::vector<std::string>>();
        raw.codes = copied_list<std::vector<std::uint32_t>>(column.attr("values"));
        return raw;
    }
    raw.type = {view.itemsize == 1 ? ScalarType::Family::natural : ScalarType::Family::real,
                static_cast<std::size_t>(view.itemsize)};
    raw.first = static_cast<const char*>(view.ptr);
    raw.stride = static_cast<std::size_t>(view.strides[0]);
    return raw;
}

}  // namespace

HandedFile handed_table(const py::object& table) {
    DataSource raw;
    raw.rows = table.attr("rows").cast<std::size_t>();
    std::vector<py::buffer_info> views;
    for (const py::handle& column : table.attr("columns"))
        raw.columns.push_back(borrowed_column(column, raw.rows, views));
    raw.breaks = copied_list<decltype(raw.breaks)>(table.attr("breaks"));
    raw.edges = copied_list<decltype(raw.edges)>(table.attr("edges"));
    raw.corners = copied_list<decltype(raw.corners)>(table.attr("corners"));
    raw.face_starts = copied_list<decltype(raw.face_starts)>(table.attr("face_starts"));
    raw.face_colors = copied_list<decltype(raw.face_colors)>(table.attr("face_colors"));
    for (const py::handle& column : table.attr("face_columns")) {
        raw.face_fields.push_back({.name = column.attr("name").cast<std::string>(),
                                   .store = DataField::Store::doubles,
                                   .doubles = copied_list<Buffer<double>>(column.attr("values")),
                                   .traits = column_traits(column),
                                   .texts = column.attr("texts").cast<std::vector<std::string>>()});
    }
    const auto own_columns = table.attr("own_columns").cast<std::size_t>();
    const py::gil_scoped_release unlocked;
    return {std::make_shared<const InputFile>(std::make_shared<const MemoryData>(std::move(raw), own_columns))};
}

}  // namespace filigree
