#include "primitives/io/read/data_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/io/read/data_readers.hpp"
#include "primitives/io/read/npy_header.hpp"
#include "primitives/io/read/ply_header.hpp"
#include "primitives/io/table/table_layout.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

enum class DataFormat { table, ply, npy, npz, obj, off, text_stl, binary_stl };

/// How many bytes at the start of a file are examined to identify its format.
constexpr std::size_t head_bytes = std::size_t{1} << 16U;

bool is_wide_text(std::string_view bytes) {
    const auto zeros = std::ranges::count(bytes.substr(0, 4), '\0');
    return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || zeros == 2 || zeros == 3;
}

/// The start of the file as text, or nothing if it is binary.
std::optional<TextFile> head_of(std::string_view bytes) {
    bytes = bytes.substr(0, head_bytes);
    const std::size_t zero = bytes.find('\0');
    if (!is_wide_text(bytes) && zero != std::string_view::npos &&
        zero < bytes.find_last_not_of(std::string_view("\0\x1A\r\n", 4)))
        return std::nullopt;
    try {
        return TextFile("", bytes);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// The first `count` lines that hold more than a `#` comment, with their comments removed.
std::vector<std::string_view> first_statements(std::string_view text, std::size_t count) {
    std::vector<std::string_view> lines;
    while (!text.empty() && lines.size() < count) {
        const std::string_view line = strip_blanks(take_line(text, "#"));
        if (!line.empty()) lines.push_back(line);
    }
    return lines;
}

bool starts_like_ply(std::string_view bytes) {
    std::string_view start = bytes.substr(0, 200).substr(bytes.starts_with("\uFEFF") ? 3 : 0);
    if (lower_case(take_word(start)) != "ply") return false;
    const std::string next = lower_case(take_word(start));
    return next.empty() || next == "format" || next == "comment" || next == "obj_info" || next == "element";
}

void refuse_other_formats(const std::string& name, std::string_view bytes) {
    constexpr std::array<std::array<std::string_view, 2>, 7> others{{
        {"\x1F\x8B", "compressed with gzip twice, or damaged; unpack it first"},
        {"LASF", "a LAS or LAZ file, which is not read; save it as PLY or as text"},
        {"glTF\x02", "a glTF file, which is not read; save it as PLY or OBJ"},
        {"\x89HDF", "an HDF5 file, which is not read; save one array as .npy"},
        {"MATLAB 5.0 MAT", "a MAT file, which is not read; save the matrix with writematrix"},
        {"# vtk DataFile", "a VTK file, which is not read; save it as PLY"},
        {"version https://git-lfs", "a pointer of Git LFS, and not the file itself; run git lfs pull"},
    }};
    for (const auto& [magic, what] : others) {
        if (bytes.starts_with(magic)) throw InputError({name}, fmt::format("this is {}", what));
    }
}

bool is_off_keyword(std::string_view word) {
    const std::size_t at = word.find_first_not_of("STCN4n");
    return at != std::string_view::npos && lower_case(word.substr(at, 3)) == "off" &&
           word.find_first_not_of("0123456789", at + 3) == std::string_view::npos;
}

DataFormat text_format(std::string_view text, const std::string& extension) {
    const std::vector<std::string_view> lines = first_statements(text, 200);
    if (lines.empty()) return extension == ".obj" ? DataFormat::obj : DataFormat::table;
    const auto keyword = [](std::string_view line) { return take_word(line); };
    const auto any_starts = [&](std::initializer_list<std::string_view> words) {
        return std::ranges::any_of(
            lines, [&](std::string_view line) { return std::ranges::count(words, keyword(line)) > 0; });
    };
    const std::string_view first = keyword(lines[0]);
    if (any_starts({"facet", "FACET", "endsolid"}) || (lower_case(first) == "solid" && extension == ".stl"))
        return DataFormat::text_stl;
    if (is_off_keyword(first) ||
        (extension == ".off" && lines[0].find_first_not_of("0123456789 \t") == std::string_view::npos))
        return DataFormat::off;
    const auto is_vertex = [](std::string_view line) {
        return take_word(line) == "v" && cell_value(take_word(line)) && !line.empty();
    };
    // A table of atoms or labels may also have rows that start with `v`, so the first line must be an OBJ
    // statement too.
    const bool starts_like_obj =
        std::ranges::count(std::array{"v", "vn", "vt", "o", "g", "s", "mtllib", "usemtl"}, first) > 0;
    if (starts_like_obj && std::ranges::any_of(lines, is_vertex)) return DataFormat::obj;
    return extension == ".obj" && any_starts({"v", "vn", "vt", "f", "o", "g", "mtllib"}) ? DataFormat::obj
                                                                                         : DataFormat::table;
}

DataFormat format_of(const std::string& name, std::string_view bytes) {
    if (bytes.starts_with(npy_magic)) return DataFormat::npy;
    if (starts_like_ply(bytes)) return DataFormat::ply;
    if (fits_binary_stl(bytes)) return DataFormat::binary_stl;
    if (is_zip_archive(bytes)) return DataFormat::npz;
    refuse_other_formats(name, bytes);
    const std::string extension = content_extension(name);
    const std::optional<TextFile> head = head_of(bytes);
    if (head) return starts_like_ply(head->text()) ? DataFormat::ply : text_format(head->text(), extension);
    if (extension == ".stl" || bytes.starts_with("solid")) return DataFormat::binary_stl;
    if (bytes.starts_with("OFF BINARY")) throw InputError({name}, "binary OFF is not read; save it as text");
    // A single NUL suggests damaged text. Reading it as a table lets TextFile report the NUL's line.
    if (std::ranges::count(bytes.substr(0, head_bytes), '\0') == 1) return DataFormat::table;
    throw InputError({name}, "this is neither text nor a PLY, STL or .npy file");
}

DataSource read_data_source(const std::string& name, std::string_view bytes, const DataOptions& options,
                            const Warn& warn) {
    const DataFormat format = format_of(name, bytes);
    if (format == DataFormat::npy) return read_npy_data(name, bytes, warn);
    if (format == DataFormat::npz) return read_npz_data(name, bytes, options, warn);
    if (format == DataFormat::binary_stl) return read_binary_stl(name, bytes, warn);
    if (format == DataFormat::ply && starts_like_ply(bytes)) return read_ply_data(name, bytes, warn);
    const TextFile file = TextFile::in_place(name, bytes);
    if (format == DataFormat::ply) {
        if (read_ply_header(name, file.text()).binary)
            throw InputError({name}, "this binary PLY file was saved again as text, which destroyed it");
        return read_ply_data(name, file.text(), warn);
    }
    if (format == DataFormat::obj) return read_obj_data(file, options.materials, warn);
    if (format == DataFormat::off) return read_off_data(file, warn);
    return format == DataFormat::text_stl ? read_text_stl(file) : read_table_data(file, warn);
}

DataKind ply_data_kind(const PlyHeader& header) {
    DataKind kind = DataKind::points;
    for (const PlyElement& element : header.elements) {
        if (element.count > 0 && (element.is_faces() || element.is_strips())) return DataKind::faces;
        if (element.count > 0 && element.is_edges()) kind = DataKind::edges;
    }
    return kind;
}

/// How many numbers a line has, if all are whole and positive; or else 0.
std::size_t whole_numbers_in(std::string_view line) {
    std::size_t count = 0;
    for (CellCursor words(line, {TableDialect::anything}); !words.done(); ++count) {
        if (!is_index(words.take_value().value_or(0) - 1, max_data_rows)) return 0;
    }
    return count;
}

std::size_t words_in(std::string_view line) {
    std::size_t count = 0;
    for (CellCursor words(line, {TableDialect::anything}); !words.done(); ++count) words.take_text();
    return count;
}

}  // namespace

double take_number(const TextFile& file, CellCursor& words, std::string_view what) {
    if (words.done()) file.fail(words.cell(), fmt::format("the line is cut short: expected {}", what));
    const auto value = words.take_value();
    // A lone sign or point means a missing value in a table, but here it is a truncated number.
    if (!value || (std::isnan(*value) && words.cell().size() < 3))
        file.fail(words.cell(), fmt::format("expected a number, but found {}", in_quotes(words.cell())));
    return *value;
}

std::string no_such_vertex(double number, std::size_t count) {
    return fmt::format("there is no vertex {}: there are {}, counted from 0", number,
                       count_text(static_cast<double>(count)));
}

DataSet read_data(const std::string& name, std::string_view bytes, const std::vector<ColumnKey>& columns,
                  const Warn& warn, const DataOptions& options) {
    return assemble_data(name, read_data_source(name, bytes, options, warn), columns, warn);
}

DataKind data_kind(const std::string& name, std::string_view bytes) {
    try {
        const DataFormat format = format_of(name, bytes);
        if (format == DataFormat::npy || format == DataFormat::npz) return DataKind::points;
        if (format == DataFormat::binary_stl || format == DataFormat::text_stl) return DataKind::faces;
        if (format == DataFormat::obj) return obj_data_kind(TextFile::in_place(name, bytes));
        if (starts_like_ply(bytes)) return ply_data_kind(read_ply_header(name, bytes));
        const TextFile head(name, bytes.substr(0, head_bytes));
        if (format == DataFormat::ply) return ply_data_kind(read_ply_header(name, head.text()));
        if (format == DataFormat::off) return off_data_kind(TextFile::in_place(name, bytes));
        const std::size_t whole_lines =
            bytes.size() > head_bytes ? head.text().rfind('\n') : head.text().size();
        return starts_like_swc(TextFile(name, head.text().substr(0, whole_lines))) ? DataKind::edges
                                                                                   : DataKind::points;
    } catch (const InputError&) {
        return DataKind::points;
    }
}

bool is_plain_obj(const std::string& name, std::string_view bytes) {
    const DataFormat format = format_of(name, bytes);
    if (format != DataFormat::obj) return format == DataFormat::table && content_extension(name) == ".obj";
    const TextFile head(name, bytes.substr(0, head_bytes));
    for (std::string_view rest = head.text(); !rest.empty();) {
        std::string_view line = take_line(rest, "#");
        if (take_word(line) == "v") return words_in(line) < 6;
    }
    return true;
}

bool holds_patches(std::string_view bytes) {
    const std::optional<TextFile> head = head_of(bytes);
    if (!head) return false;
    const std::vector<std::string_view> lines = first_statements(head->text(), head_bytes);
    const auto count = lines.size() < 3 ? std::nullopt : lone_count(lines[0]);
    if (!count) return false;
    // After the count, Newell's format has a line of 16 vertex numbers, and a .bpt file a line of two degrees.
    const std::size_t wholes = whole_numbers_in(lines[1]);
    const bool one_row_each = static_cast<double>(lines.size() - 1) == *count;
    if (!one_row_each && (wholes == 16 || (wholes == 2 && words_in(lines[2]) % 3 == 0))) return true;
    // The count in a .bez file is of patches, each with 16 points, whereas the count in a table is of points.
    const std::size_t width = words_in(lines[1]);
    if ((width != 3 && width != 12) || bytes.size() > max_model_bytes) return false;
    if (bytes.size() > head_bytes && *count * 48 * 2 > static_cast<double>(bytes.size())) return false;
    try {
        const TextFile file = TextFile::in_place("", bytes);
        std::size_t numbers = 0;
        for (std::string_view rest = file.text(); !rest.empty();) numbers += words_in(take_line(rest, "#"));
        return static_cast<double>(numbers) == 1 + 48 * *count;
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace filigree
