// The format is that of "OpenEXR File Layout", in OpenEXR's documentation.
#include "renderer/image/exr_writer.hpp"

#include <zlib.h>

#include <bit>
#include <cstring>
#include <numeric>

#include "primitives/base/algebra.hpp"
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

static_assert(std::endian::native == std::endian::little);

/// ZIP compression takes this many rows at a time.
constexpr int exr_chunk_rows = 16;
static_assert(rows_at_once % exr_chunk_rows == 0);

template <class... Numbers>
std::string exr_bytes(Numbers... numbers) {
    std::string bytes;
    (bytes.append(reinterpret_cast<const char*>(&numbers), sizeof(numbers)), ...);
    return bytes;
}

/// The numbers of the header's channels in the order in which the file stores them, which is by name.
std::vector<std::size_t> exr_channel_order(const ImageHeader& header) {
    std::vector<std::size_t> order(header.channels.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t c) { return std::string_view(header.channels[c]); });
    return order;
}

/// All that comes before the table of the chunks' offsets. It has no date, so equal pictures give equal files.
std::string exr_preamble(const ImageHeader& header, const std::vector<std::size_t>& order) {
    constexpr std::int32_t magic = 20000630, version = 2, has_long_names = 0x400, half = 1, single = 2;
    constexpr std::uint8_t zip = 3, from_the_top = 0;
    std::size_t longest_name = 0;
    std::string channels, attributes;
    for (const std::size_t c : order) {
        longest_name = std::max(longest_name, header.channels[c].size());
        // The type is followed by flags, and by the steps between samples in x and y.
        channels.append(header.channels[c]).append(1, '\0');
        channels += exr_bytes(header.types.at(c) == ChannelType::half ? half : single, 0, 1, 1);
    }
    const auto add = [&](const std::string& name, const char* type, const std::string& value) {
        longest_name = std::max(longest_name, name.size());
        attributes.append(name).append(1, '\0').append(type).append(1, '\0');
        attributes.append(exr_bytes(static_cast<std::int32_t>(value.size()))).append(value);
    };
    for (const auto& [name, value] : header.text) {
        if (!value.empty()) add(name, "string", value);
    }
    const std::string window = exr_bytes(0, 0, header.width - 1, header.height - 1);
    add("ResolutionUnit", "string", "inch");
    add("channels", "chlist", channels + '\0');
    add("compression", "compression", exr_bytes(zip));
    add("dataWindow", "box2i", window);
    add("displayWindow", "box2i", window);
    add("lineOrder", "lineOrder", exr_bytes(from_the_top));
    add("pixelAspectRatio", "float", exr_bytes(1.0F));
    add("screenWindowCenter", "v2f", exr_bytes(0.0F, 0.0F));
    add("screenWindowWidth", "float", exr_bytes(1.0F));
    add("xDensity", "float", exr_bytes(static_cast<float>(header.dpi)));
    return exr_bytes(magic, longest_name > 31 ? version + has_long_names : version) + attributes + '\0';
}

/// Lays rows out as the file does: each holds all of one channel, and then all of the next.
std::string exr_planes(const ImageHeader& header, const std::vector<std::size_t>& order, const float* rows,
                       int count) {
    const std::size_t step = order.size(), row_size = step * header.width;
    std::string bytes(sizeof(float) * row_size * count, '\0');
    char* next = bytes.data();
    const auto put = [&](auto value) {
        std::memcpy(next, &value, sizeof(value));
        next += sizeof(value);
    };
    for (const float* row = rows; row < rows + row_size * count; row += row_size) {
        for (const std::size_t c : order) {
            if (header.types[c] == ChannelType::half) {
                for (std::size_t at = c; at < row_size; at += step) put(Eigen::half(row[at]));
            } else {
                for (std::size_t at = c; at < row_size; at += step) put(row[at]);
            }
        }
    }
    bytes.resize(next - bytes.data());
    return bytes;
}

/// The even bytes go before the odd ones, and the differences from each to the next are deflated. Bytes that
/// this would not shorten are stored as they are.
std::string exr_zipped(std::string plain) {
    // The levels above this one take far longer, and gain next to nothing on a rendered picture.
    constexpr int level = 2;
    const std::size_t half = plain.size() / 2;
    std::vector<Bytef> steps(plain.size());
    for (std::size_t i = 1; i < half; ++i) {
        steps[i] = static_cast<Bytef>(plain[2 * i] - plain[2 * i - 2] + 128);
        steps[half + i] = static_cast<Bytef>(plain[2 * i + 1] - plain[2 * i - 1] + 128);
    }
    steps[0] = static_cast<Bytef>(plain[0]);
    steps[half] = static_cast<Bytef>(plain[1] - plain[plain.size() - 2] + 128);
    std::string zipped(plain.size() - 1, '\0');
    uLongf size = zipped.size();
    const int result =
        compress2(reinterpret_cast<Bytef*>(zipped.data()), &size, steps.data(), steps.size(), level);
    if (result == Z_MEM_ERROR) throw std::bad_alloc();
    if (result != Z_OK) return plain;
    zipped.resize(size);
    return zipped;
}

}  // namespace

void write_exr(const ImageHeader& header, const RowSource& source, const ByteSink& sink) {
    const auto chunks_in = [](int rows) {
        return static_cast<std::size_t>((rows + exr_chunk_rows - 1) / exr_chunk_rows);
    };
    const std::vector<std::size_t> order = exr_channel_order(header);
    const std::string preamble = exr_preamble(header, order);
    const std::size_t table_size = sizeof(std::uint64_t) * chunks_in(header.height);
    sink.write(preamble + std::string(table_size, '\0'));
    std::uint64_t offset = preamble.size() + table_size;
    std::string table;
    const std::size_t row_size = order.size() * header.width;
    std::vector<float> rows(row_size * std::min(rows_at_once, header.height));
    for (int first = 0; first < header.height; first += rows_at_once) {
        const int count = std::min(rows_at_once, header.height - first);
        source(first, first + count, rows.data());
        std::vector<std::string> chunks(chunks_in(count));
        parallel_each(chunks.size(), [&](std::size_t k) {
            const int top = static_cast<int>(k) * exr_chunk_rows;
            const std::string data = exr_zipped(
                exr_planes(header, order, &rows[row_size * top], std::min(exr_chunk_rows, count - top)));
            chunks[k] = exr_bytes(first + top, static_cast<std::int32_t>(data.size())) + data;
        });
        for (const std::string& chunk : chunks) {
            sink.write(chunk);
            table += exr_bytes(offset);
            offset += chunk.size();
        }
    }
    sink.seek(preamble.size());
    sink.write(table);
}

}  // namespace filigree
