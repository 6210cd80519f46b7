// The part of data_readers.hpp that finds rows and columns in NumPy's arrays.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <unordered_map>

#include "primitives/io/read/data_readers.hpp"
#include "primitives/io/read/npy_header.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

struct NpyAxis {
    std::size_t size, stride;
};

std::string shape_text(const NpyArray& array) {
    return fmt::format("the array's shape is ({})", fmt::join(array.shape, ", "));
}

/// Which axis runs over x, y and z. It is the last, unless that is long and another is short.
std::size_t coordinate_axis(const std::vector<NpyAxis>& axes) {
    const std::size_t last = axes.size() - 1;
    if (last == 1) return is_transposed(axes[0].size, axes[1].size) ? 0 : 1;
    if (last == 0 || axes[last].size <= 10) return last;
    for (const std::size_t size : {3, 2, 4}) {
        if (axes[1].size == size) return 1;
        if (axes[0].size == size) return 0;
    }
    return last;
}

/// Decodes a NumPy string, of type `U` (UTF-32) or `S` (bytes), and returns its first line as trimmed UTF-8.
std::string npy_text(std::string_view item, const NpyMember& member) {
    const std::string_view mark = member.kind != 'U'       ? ""
                                  : member.type.big_endian ? std::string_view("\0\0\xFE\xFF", 4)
                                                           : std::string_view("\xFF\xFE\0\0", 4);
    try {
        const std::string marked =
            std::string(mark).append(mark.empty() ? item.substr(0, item.find('\0')) : item);
        const TextFile text("", marked);
        return std::string(strip_blanks(text.text().substr(0, text.text().find('\n'))));
    } catch (const InputError&) {
        return "?";
    }
}

void number_texts(const NpyMember& member, std::size_t rows, SourceColumn& column) {
    std::unordered_map<std::string_view, std::uint32_t> by_bytes;
    std::unordered_map<std::string, std::uint32_t> by_text{{"", SourceColumn::no_code}};
    for (std::size_t row = 0; row < rows; ++row) {
        const std::string_view item(
            column.first + row / column.run * column.run_stride + row % column.run * column.stride,
            member.type.size * (member.kind == 'U' ? 4 : 1));
        const auto [known, added] = by_bytes.try_emplace(item);
        if (added) {
            const auto [text, is_new] =
                by_text.try_emplace(npy_text(item, member), static_cast<std::uint32_t>(column.labels.size()));
            if (is_new) column.labels.push_back(text->first);
            known->second = text->second;
        }
        column.codes.push_back(known->second);
    }
}

}  // namespace

void add_npy_columns(const NpyArray& array, DataSource& raw) {
    const bool is_grid = array.shape.size() == 2;
    const std::size_t strands = is_grid ? array.shape[0] : 1, run = array.shape.back();
    raw.rows = strands * run;
    for (const NpyMember& member : array.members) {
        SourceColumn& column =
            raw.columns.emplace_back(SourceColumn{member.name, member.type, array.data + member.offset,
                                                  array.strides.back(), run, is_grid ? array.strides[0] : 0});
        if (member.kind == 'b') column.traits.meaning = ColumnTraits::Meaning::boolean;
        if (column.is_text() && member.kind != 'V') number_texts(member, raw.rows, column);
    }
    raw.breaks.clear();
    for (std::size_t strand = 1; strand < strands && run > 1; ++strand)
        raw.breaks.push_back(static_cast<std::uint32_t>(strand * run));
}

DataSource read_npy_data(const std::string& name, std::string_view bytes, const Warn& warn) {
    NpyArray array = read_npy_header(name, bytes);
    std::vector<NpyAxis> axes;
    for (std::size_t k = 0; k < array.shape.size(); ++k) {
        if (array.shape[k] > 1) axes.push_back({array.shape[k], array.strides[k]});
    }
    const bool one_list =
        axes.empty() ||
        (axes.size() == 1 && (array.shape.size() == 1 ? axes[0].size > 3 : array.shape.back() == 1));
    if (array.is_plain() ? one_list || axes.size() > 3 : axes.size() > 2)
        throw InputError({name}, shape_text(array) + ", but points need N × 3 or N × 2, and strands M × N × 3");
    if (array.is_plain()) {
        const std::size_t axis = coordinate_axis(axes);
        const NpyAxis across = axes[axis];
        if (across.size > max_data_columns)
            throw InputError(
                {name}, fmt::format("{}, and the limit is {} columns", shape_text(array), max_data_columns));
        if (axis + 1 < axes.size() && across.size > 4)
            warn(shape_text(array) + ", so each row is taken for a column; columns chooses among them");
        axes.erase(axes.begin() + static_cast<std::ptrdiff_t>(axis));
        for (std::size_t c = 1; c < across.size; ++c)
            array.members.push_back({"", array.members[0].type, c * across.stride});
        array.members[0].kind = 'f';
    }
    while (axes.size() < 2) axes.insert(axes.begin(), {1, 0});

    array.shape = {axes[0].size, axes[1].size};
    array.strides = {axes[0].stride, axes[1].stride};

    DataSource raw;
    raw.free_form = true;
    add_npy_columns(array, raw);
    return raw;
}

}  // namespace filigree
