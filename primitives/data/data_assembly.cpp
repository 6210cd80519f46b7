// The part of data_source.hpp that turns a DataSource's columns into a DataSet.
#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "primitives/data/column_roles.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

using FieldStore = DataField::Store;

bool is_drawable(const Vec3& p) {
    return (p.array().abs() <= max_magnitude).all();
}

bool needs_doubles(const SourceColumn& column, std::size_t rows) {
    return !column.type.fits_float() && any_value(column, rows, [](double v) {
        return std::isfinite(v) &&
               (std::abs(v) > std::numeric_limits<float>::max() || static_cast<float>(v) != v);
    });
}

std::vector<DataField> empty_fields(const DataSource& raw, const ColumnRoles& roles) {
    std::vector<DataField> fields;
    for (std::string& name : column_names(raw, roles)) fields.push_back({.name = std::move(name)});
    const auto share = [&](std::span<const std::size_t> columns, FieldStore store) {
        for (std::size_t k = 0; k < columns.size(); ++k) {
            fields[columns[k]].store = store;
            fields[columns[k]].part = static_cast<int>(k);
        }
    };
    if (roles.color_is_bytes) share(*roles.color, FieldStore::color);
    share(roles.position, FieldStore::position);
    parallel_each(fields.size(), [&](std::size_t c) {
        DataField& field = fields[c];
        const SourceColumn& column = raw.columns[c];
        field.traits = column.traits;
        if (field.store != FieldStore::none || (column.is_text() && column.codes.empty())) return;
        if (column.is_text()) field.traits.meaning = ColumnTraits::Meaning::text;
        field.texts = column.labels;
        constexpr std::size_t exact_in_float = 1U << 24U;
        const bool wide =
            column.is_text() ? column.labels.size() > exact_in_float : needs_doubles(column, raw.rows);
        field.store = wide ? FieldStore::doubles : FieldStore::floats;
        field.floats.resize(field.store == FieldStore::floats ? raw.rows : 0);
        field.doubles.resize(field.store == FieldStore::doubles ? raw.rows : 0);
    });
    return fields;
}

/// Loads `count` values from row `first` on. A text column gives the index of each row's label, or NaN.
void load_values(const SourceColumn& column, std::size_t first, std::size_t count, double* values) {
    if (!column.is_text()) return column.load(first, count, values);
    for (std::size_t i = 0; i < count; ++i)
        values[i] = column.codes[first + i] == SourceColumn::no_code ? no_value : column.codes[first + i];
}

/// Copies `count` rows, from row `first` on, into `data`. Returns whether all their positions can be drawn.
bool copy_rows(const DataSource& raw, const ColumnRoles& roles, std::size_t first, std::size_t count,
               DataSet& data) {
    ValueBlock values;
    const std::span positions(data.positions.data() + first, count);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (axis < roles.position.size()) {
            raw.columns[roles.position[axis]].load(first, count, values.data());
        } else {
            values.fill(0);
        }
        for (std::size_t i = 0; i < count; ++i) positions[i][static_cast<int>(axis)] = values[i];
    }
    for (std::size_t channel = 0; roles.color && channel < 3; ++channel) {
        raw.columns[(*roles.color)[channel]].load(first, count, values.data());
        Srgb8* const colors = data.colors.data() + first;
        for (std::size_t i = 0; i < count; ++i) {
            colors[i][channel] = roles.color_is_bytes ? static_cast<std::uint8_t>(values[i])
                                                      : color_byte(values[i] - roles.black, roles.full);
        }
    }
    for (std::size_t c = 0; c < data.fields.size(); ++c) {
        DataField& field = data.fields[c];
        if (field.store == FieldStore::doubles)
            load_values(raw.columns[c], first, count, field.doubles.data() + first);
        if (field.store != FieldStore::floats) continue;
        load_values(raw.columns[c], first, count, values.data());
        std::copy_n(values.data(), count, field.floats.data() + first);
    }
    return std::ranges::all_of(positions, is_drawable);
}

constexpr std::uint32_t dropped_row = ~0U;

template <class T>
void close_up(Buffer<T>& values, const Buffer<std::uint32_t>& new_row) {
    std::size_t kept = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (new_row[row] != dropped_row) values[kept++] = values[row];
    }
    values.resize(kept);
}

/// Copies the edges and faces of `old` to `links`, renumbered by `new_row`. Those that use a dropped row are
/// left out, and their number is returned.
std::size_t relink(const DataLinks& old, const Buffer<std::uint32_t>& new_row, DataLinks& links) {
    for (const auto& [a, b] : old.edges) {
        if (new_row[a] != dropped_row && new_row[b] != dropped_row)
            links.edges.push_back({new_row[a], new_row[b]});
    }
    links.face_fields = old.face_fields;
    for (DataField& field : links.face_fields) field.doubles.clear();
    std::vector<std::uint32_t> face;
    for (std::size_t f = 0; f < old.face_count(); ++f) {
        face.clear();
        for (const std::uint32_t row : old.face(f)) face.push_back(new_row[row]);
        if (std::ranges::count(face, dropped_row) > 0) continue;
        links.add_face(face);
        if (!old.face_colors.empty()) links.face_colors.push_back(old.face_colors[f]);
        if (!old.plain_faces.empty()) links.plain_faces.push_back(old.plain_faces[f]);
        for (std::size_t k = 0; k < old.face_fields.size(); ++k)
            links.face_fields[k].doubles.push_back(old.face_fields[k].doubles[f]);
    }
    return old.edges.size() - links.edges.size() + old.face_count() - links.face_count();
}

void drop_rows(const DataLinks& old, int axes, DataSet& data, const Warn& warn) {
    const bool rows_are_strands = old.edges.empty() && old.face_count() == 0;
    Buffer<std::uint32_t> new_row(data.size());
    std::uint32_t kept = 0;
    std::size_t faulty = 0;
    std::size_t first_faulty = 0;
    auto next_break = old.breaks.begin();
    bool broken = false;
    for (std::size_t row = 0; row < data.size(); ++row) {
        for (; next_break != old.breaks.end() && *next_break <= row; ++next_break) broken = true;
        const Vec3& p = data.positions[row];
        new_row[row] = is_drawable(p) ? kept : dropped_row;
        if (new_row[row] != dropped_row) {
            if (broken && kept > 0) data.breaks.push_back(kept);
            broken = false;
            ++kept;
        } else if (rows_are_strands && std::isnan(p.x()) && std::isnan(p.y()) &&
                   (axes == 2 || std::isnan(p.z()))) {
            broken = true;
            ++data.nan_rows;
        } else if (faulty++ == 0) {
            first_faulty = row;
        }
    }
    if (kept == 0) throw InputError("the data is empty: no row has a finite position");
    const std::size_t lost = relink(old, new_row, data);
    if (faulty > 0) {
        warn(fmt::format(
            "{} dropped for a position that is missing, NaN, infinite or beyond {:g}{}; the first is "
            "point {}, counted from 1",
            faulty == 1 ? "1 row is" : count_text(static_cast<double>(faulty)) + " rows are", max_magnitude,
            lost > 0 ? fmt::format(", with {} of the edges and faces", lost) : "", first_faulty + 1));
    }
    close_up(data.positions, new_row);
    close_up(data.colors, new_row);
    for (DataField& field : data.fields) {
        close_up(field.floats, new_row);
        close_up(field.doubles, new_row);
    }
}

void check_data_limits(const DataSource& raw) {
    const auto check = [](std::size_t count, std::size_t limit, const char* what) {
        if (count <= limit) return;
        throw InputError(fmt::format("the data has {} {}, and the limit is {}",
                                     count_text(static_cast<double>(count)), what,
                                     count_text(static_cast<double>(limit))));
    };
    if (raw.rows == 0) throw InputError("the data is empty: it has no points");
    check(raw.rows, max_data_rows, "points");
    check(raw.columns.size(), max_data_columns, "columns");
    check(raw.edges.size(), max_data_rows, "edges");
    check(raw.corners.size() - 2 * raw.face_count(), max_data_rows, "triangles");
    for (std::size_t f = 0; f < raw.face_count(); ++f)
        check(raw.face(f).size(), max_data_face_size, "corners in a face");
}

/// Builds the DataSet. If no row is dropped, `take_links` is called to move or copy the source's links.
DataSet assemble(const std::string& name, const DataSource& raw, const std::vector<ColumnKey>& columns,
                 const Warn& warn, const std::function<DataLinks()>& take_links) {
    try {
        check_data_limits(raw);
        const ColumnRoles roles = find_roles(raw, columns, warn);
        DataSet data;
        data.positions.resize(raw.rows);
        data.colors.resize(roles.color ? raw.rows : 0);
        data.fields = empty_fields(raw, roles);
        data.normal_fields = roles.normal;
        data.radius_field = roles.radius;
        data.free_form = raw.free_form;
        data.corrected = raw.corrected;
        std::atomic<bool> all_drawable = true;
        each_row_block(raw.rows, [&](std::size_t first, std::size_t count) {
            if (!copy_rows(raw, roles, first, count, data)) all_drawable = false;
        });
        if (all_drawable) {
            static_cast<DataLinks&>(data) = take_links();
        } else {
            drop_rows(raw, static_cast<int>(roles.position.size()), data, warn);
        }
        return data;
    } catch (const InputError& error) {
        if (error.has_location()) throw;
        throw InputError({name}, error.what());
    }
}

}  // namespace

DataSet assemble_data(const std::string& name, DataSource raw, const std::vector<ColumnKey>& columns,
                      const Warn& warn) {
    return assemble(name, raw, columns, warn, [&] { return std::move(static_cast<DataLinks&>(raw)); });
}

DataSet assemble_copy(const std::string& name, const DataSource& raw, const std::vector<ColumnKey>& columns,
                      const Warn& warn) {
    return assemble(name, raw, columns, warn, [&] { return static_cast<const DataLinks&>(raw); });
}

}  // namespace filigree
