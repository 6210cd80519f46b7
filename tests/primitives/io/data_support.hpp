// What the tests of users' data share: reading with the warnings kept, and making binary files.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "primitives/io/read/data_file.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {

using RowList = Buffer<std::uint32_t>;
using PointList = Buffer<Vec3>;
using ColorList = Buffer<Srgb8>;
using EdgeList = Buffer<std::array<std::uint32_t, 2>>;

struct ReadData : DataSet {
    std::string warnings;

    explicit ReadData(std::string_view bytes, const std::vector<ColumnKey>& columns = {},
                      const std::string& name = "data") {
        static_cast<DataSet&>(*this) =
            read_data(name, bytes, columns, [&](const std::string& text) { warnings += text + "\n"; });
    }
};

inline std::string data_refusal(std::string_view bytes, const std::vector<ColumnKey>& columns = {},
                                const std::string& name = "data") {
    return refusal([&] { read_data(name, bytes, columns, ignore_warnings); });
}

template <class T>
std::string packed(std::initializer_list<T> values, bool big_endian = false) {
    std::string bytes;
    for (const T value : values) {
        auto held = std::bit_cast<std::array<char, sizeof(T)>>(value);
        if (big_endian) std::ranges::reverse(held);
        bytes.append(held.data(), held.size());
    }
    return bytes;
}

inline std::string npy_of(std::string_view type, std::string_view shape, const std::string& items,
                          bool fortran = false) {
    const std::string header = fmt::format("{{'descr': {}, 'fortran_order': {}, 'shape': {}, }}  \n", type,
                                           fortran ? "True" : "False", shape);
    return std::string("\x93NUMPY\x01\0", 8) + packed({static_cast<std::uint16_t>(header.size())}) + header +
           items;
}

inline std::string as_utf16(std::string_view ascii) {
    std::string wide = "\xFF\xFE";
    for (const char c : ascii) wide += {c, '\0'};
    return wide;
}

}  // namespace filigree::test
