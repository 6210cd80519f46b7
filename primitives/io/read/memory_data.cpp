#include "primitives/io/read/memory_data.hpp"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "primitives/base/random.hpp"
#include "primitives/data/column_roles.hpp"
#include "primitives/io/read/ply_notes.hpp"

namespace filigree {
namespace {

/// Hashes in four independent lanes of eight bytes each, which is many times quicker than digest().
std::uint64_t quick_digest(const void* data, std::size_t size) {
    const auto* const bytes = static_cast<const char*>(data);
    std::array<std::uint64_t, 4> chains{size, 1, 2, 3}, words{};
    std::size_t at = 0;
    for (; at + sizeof words <= size; at += sizeof words) {
        std::memcpy(words.data(), bytes + at, sizeof words);
        for (std::size_t k = 0; k < chains.size(); ++k) chains[k] = mix(chains[k] + words[k]);
    }
    std::uint64_t all = at < size ? digest({bytes + at, size - at}) : 0;
    for (const std::uint64_t chain : chains) all = mix(all + chain);
    return all;
}

template <class List>
std::uint64_t list_digest(const List& list) {
    return quick_digest(list.data(), list.size() * sizeof(list[0]));
}

template <std::size_t Size>
void gather_items(const SourceColumn& column, std::size_t first, std::size_t count, char* to) {
    // A reversed array has a negative stride, which has wrapped around in the unsigned field.
    const auto stride = static_cast<std::ptrdiff_t>(column.stride);
    const char* const from = column.first + static_cast<std::ptrdiff_t>(first) * stride;
    for (std::size_t i = 0; i < count; ++i)
        std::memcpy(to + i * Size, from + static_cast<std::ptrdiff_t>(i) * stride, Size);
}

constexpr ScalarType ply_int{ScalarType::Family::whole, 4};

PlyProperty property_of(const SourceColumn& column) {
    PlyProperty property{
        column.name, column.is_text() ? ply_int : column.type, {}, column.traits, column.labels};
    if (column.is_text()) property.traits.meaning = ColumnTraits::Meaning::text;
    return property;
}

std::vector<PlyProperty> properties_of(const DataSource& raw) {
    std::vector<PlyProperty> properties;
    properties.reserve(raw.columns.size());
    for (const SourceColumn& column : raw.columns) properties.push_back(property_of(column));
    return properties;
}

std::size_t widest_face(const DataLinks& links) {
    std::size_t widest = 0;
    for (std::size_t f = 0; f < links.face_count(); ++f) widest = std::max(widest, links.face(f).size());
    return widest;
}

class MemoryPlyWriter {
public:
    /// `properties` give the columns' names and types in the file.
    MemoryPlyWriter(const DataSource& raw, std::size_t own_columns, std::vector<PlyProperty> properties)
        : raw_(raw),
          own_columns_(own_columns),
          properties_(std::move(properties)),
          wide_(widest_face(raw) > 255) {}

    std::string header() const {
        std::string text =
            fmt::format("ply\nformat binary_little_endian 1.0\ncomment Filigree\nelement vertex {}\n",
                        raw_.rows + raw_.breaks.size());
        for (std::size_t c = 0; c < properties_.size(); ++c) text += ply_property_lines(properties_[c], c);
        if (!raw_.edges.empty())
            text += fmt::format("element edge {}\nproperty list uchar int vertex_indices\n", raw_.edges.size());
        if (raw_.face_count() > 0)
            text += fmt::format("element face {}\nproperty list {} int vertex_indices\n", raw_.face_count(),
                                wide_ ? "int" : "uchar");
        if (!raw_.face_colors.empty())
            text += "property uchar red\nproperty uchar green\nproperty uchar blue\n";
        for (const DataField& field : raw_.face_fields)
            text += ply_property_lines({field.name, {}, {}, field.traits, field.texts}, 0);
        return text + "end_header\n";
    }

    void write_all(const ByteWriter& write) {
        pending_ = header();
        const auto end_record = [&] {
            if (pending_.size() < 1U << 16U) return;
            write(pending_);
            pending_.clear();
        };
        auto next_break = raw_.breaks.begin();
        for (std::size_t row = 0; row < raw_.rows; ++row, end_record()) {
            if (next_break != raw_.breaks.end() && *next_break == row) {
                add_row(0, own_columns_);
                ++next_break;
            }
            add_row(row, 0);
        }
        for (const auto& edge : raw_.edges) {
            add(std::uint8_t{2});
            add(edge);
            end_record();
        }
        for (std::size_t f = 0; f < raw_.face_count(); ++f, end_record()) add_face(f);
        write(pending_);
    }

private:
    template <class T>
    void add(const T& value) {
        pending_.append(reinterpret_cast<const char*>(&value), sizeof value);
    }

    /// Appends one vertex record. Its first `missing` columns are written as NaN, to mark a break between
    /// strands.
    void add_row(std::size_t row, std::size_t missing) {
        for (std::size_t c = 0; c < properties_.size(); ++c) {
            const SourceColumn& column = raw_.columns[c];
            const std::size_t size = properties_[c].type.size;
            if (column.is_text()) {
                add(column.codes[row]);
            } else if (size == 1 || (c >= missing && size == column.type.size)) {
                pending_.append(column.first + row * size, size);
            } else {
                const double value = c < missing ? no_value : column.at(row);
                size == sizeof(float) ? add(static_cast<float>(value)) : add(value);
            }
        }
    }

    void add_face(std::size_t f) {
        const std::size_t corners = raw_.face(f).size();
        wide_ ? add(static_cast<std::uint32_t>(corners)) : add(static_cast<std::uint8_t>(corners));
        for (const std::uint32_t row : raw_.face(f)) add(row);
        if (!raw_.face_colors.empty()) add(raw_.face_colors[f]);
        for (const DataField& field : raw_.face_fields) add(field.doubles[f]);
    }

    const DataSource& raw_;
    std::size_t own_columns_;
    std::vector<PlyProperty> properties_;
    bool wide_;  // Whether any face has more than 255 corners.
    std::string pending_;
};

/// Whether a data frame's columns get the same roles from their names as they would from their order alone.
bool names_change_nothing(const DataSource& frame, std::size_t own_columns) {
    DataSource unnamed;
    unnamed.rows = frame.rows;
    unnamed.columns = frame.columns;
    for (std::size_t c = 0; c < own_columns; ++c)
        unnamed.columns[c].name = std::exchange(unnamed.columns[c].traits.alias, {});
    // In release 1.1.0, a data frame of more than three columns needed the `columns` key, which the picture's
    // record already holds.
    const auto columns = own_columns > 3 ? std::vector<ColumnKey>{0, 1} : std::vector<ColumnKey>();
    const Warn unheard = [](const std::string&) {};
    try {
        return find_roles(frame, columns, unheard) == find_roles(unnamed, columns, unheard);
    } catch (const InputError&) {
        return false;
    }
}

}  // namespace

MemoryData::MemoryData(DataSource given, std::size_t own_columns)
    : raw_(std::move(given)), own_columns_(own_columns) {
    raw_.free_form = raw_.is_frame();
    copy_columns();
    const std::array lists{list_digest(raw_.breaks),
                           list_digest(raw_.edges),
                           list_digest(raw_.corners),
                           list_digest(raw_.face_starts),
                           list_digest(raw_.face_colors),
                           list_digest(MemoryPlyWriter(raw_, own_columns_, properties_of(raw_)).header())};
    digest_ = mix(digest_ + list_digest(lists));
    for (const SourceColumn& column : raw_.columns) digest_ = mix(digest_ + list_digest(column.codes));
    for (const DataField& field : raw_.face_fields) digest_ = mix(digest_ + list_digest(field.doubles));
    size_ += sizeof(std::uint32_t) * (2 * raw_.edges.size() + raw_.corners.size() + raw_.face_count());
}

/// The columns of one array are interleaved in memory, so all of them are copied for one block of rows at a
/// time, while that block is in the cache.
void MemoryData::copy_columns() {
    for (const SourceColumn& column : raw_.columns) {
        raw_.storage.emplace_back(column.is_text() ? 0 : raw_.rows * column.type.size);
        size_ += raw_.storage.back().size() + sizeof(std::uint32_t) * column.codes.size();
    }
    std::vector<std::uint64_t> digests((raw_.rows + rows_in_block - 1) / rows_in_block);
    each_row_block(raw_.rows, [&](std::size_t first, std::size_t count) {
        std::uint64_t block = 0;
        for (std::size_t c = 0; c < raw_.columns.size(); ++c) {
            if (raw_.storage[c].empty()) continue;
            const std::size_t size = raw_.columns[c].type.size;
            char* const to = raw_.storage[c].data() + first * size;
            (size == 8   ? gather_items<8>
             : size == 4 ? gather_items<4>
                         : gather_items<1>)(raw_.columns[c], first, count, to);
            block = mix(block + quick_digest(to, count * size));
        }
        digests[first / rows_in_block] = block;
    });
    digest_ = list_digest(digests);
    for (std::size_t c = 0; c < raw_.columns.size(); ++c) {
        raw_.columns[c].first = raw_.storage[c].data();
        raw_.columns[c].stride = raw_.storage[c].empty() ? 0 : raw_.columns[c].type.size;
    }
}

void MemoryData::write_ply(const ByteWriter& write) const {
    MemoryPlyWriter(raw_, own_columns_, properties_of(raw_)).write_all(write);
}

std::optional<std::uint64_t> MemoryData::legacy_digest() const {
    // Isolation keeps this thread, while it waits for its parallel work, from stealing a task that also calls
    // legacy_digest(), which would deadlock.
    std::call_once(former_found_, [this] {
        tbb::this_task_arena::isolate([this] { legacy_digest_ = find_legacy_digest(); });
    });
    return legacy_digest_;
}

std::optional<std::uint64_t> MemoryData::find_legacy_digest() const {
    std::vector<PlyProperty> properties = properties_of(raw_);
    const auto is_number = [](const PlyProperty& each) {
        return each.traits.meaning == ColumnTraits::Meaning::number;
    };
    if (!std::ranges::all_of(properties, is_number)) return std::nullopt;
    if (raw_.is_frame()) {
        if (!names_change_nothing(raw_, own_columns_)) return std::nullopt;
        // Release 1.1.0 converted a data frame to one array, of the widest type among its columns.
        const std::span own(properties.data(), own_columns_);
        const ScalarType widest =
            std::ranges::max(own, {}, [](const PlyProperty& each) { return each.type.size; }).type;
        for (PlyProperty& property : own) property = {property.traits.alias, widest, {}};
    }
    std::uint64_t hash = filigree::digest("");
    MemoryPlyWriter(raw_, own_columns_, std::move(properties)).write_all([&](std::string_view bytes) {
        hash = filigree::digest(bytes, hash);
    });
    return hash;
}

}  // namespace filigree
