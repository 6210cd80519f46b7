// The part of data_readers.hpp that finds rows and columns in NumPy's arrays.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "primitives/formats/data_readers.hpp"
#include "primitives/formats/npy_header.hpp"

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
    if (last == 1) return lies_sideways(axes[0].size, axes[1].size) ? 0 : 1;
    if (last == 0 || axes[last].size <= 10) return last;
    for (const std::size_t size : {3, 2, 4}) {
        if (axes[1].size == size) return 1;
        if (axes[0].size == size) return 0;
    }
    return last;
}

}  // namespace

RawData read_npy_data(const std::string& name, std::string_view bytes, const Warn& warn) {
    const NpyArray array = read_npy_header(name, bytes);
    std::vector<NpyAxis> axes;
    for (std::size_t k = 0; k < array.shape.size(); ++k) {
        if (array.shape[k] > 1) axes.push_back({array.shape[k], array.strides[k]});
    }
    std::vector<NpyMember> members = array.members;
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
            members.push_back({"", members[0].type, c * across.stride});
    }
    while (axes.size() < 2) axes.insert(axes.begin(), {1, 0});

    RawData raw;
    raw.free_form = true;
    raw.rows = axes[0].size * axes[1].size;
    for (const NpyMember& member : members)
        raw.columns.push_back({member.name, member.type, array.data + member.offset, axes[1].stride,
                               axes[1].size, axes[0].stride});
    for (std::size_t strand = 1; strand < axes[0].size; ++strand)
        raw.breaks.push_back(static_cast<std::uint32_t>(strand * axes[1].size));
    return raw;
}

}  // namespace filigree
