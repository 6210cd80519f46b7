#include "primitives/data/data_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "primitives/base/parallel.hpp"
#include "primitives/text/words.hpp"

namespace filigree {

bool DataLinks::add_face(std::span<const std::uint32_t> rows) {
    if (rows.size() < 3) {
        add_path(rows);
        return false;
    }
    for (const std::uint32_t row : rows) corners.push_back(row);
    face_starts.push_back(static_cast<std::uint32_t>(corners.size()));
    return true;
}

void DataLinks::add_path(std::span<const std::uint32_t> rows) {
    for (std::size_t i = 1; i < rows.size(); ++i) edges.push_back({rows[i - 1], rows[i]});
}

void DataLinks::color_face(const std::optional<Srgb8>& color) {
    face_colors.push_back(color.value_or(Srgb8{}));
    plain_faces.push_back(!color);
}

void DataLinks::end_colors() {
    const auto plain = static_cast<std::size_t>(std::count(plain_faces.begin(), plain_faces.end(), true));
    if (plain == face_count() || face_colors.size() != face_count()) face_colors = {};
    if (plain == 0 || face_colors.empty()) plain_faces = {};
}

double DataSet::value(std::size_t field, std::size_t row) const {
    const DataField& column = fields[field];
    switch (column.store) {
        case DataField::Store::position:
            return positions[row][column.part];
        case DataField::Store::color:
            return colors[row][column.part];
        case DataField::Store::floats:
            return column.floats[row];
        case DataField::Store::doubles:
            return column.doubles[row];
        case DataField::Store::none:
            break;
    }
    return std::numeric_limits<double>::quiet_NaN();
}

Vec3 DataSet::normal(std::size_t row) const {
    if (!normal_fields) return Vec3::Zero();
    const auto [x, y, z] = *normal_fields;
    const Vec3 direction(value(x, row), value(y, row), value(z, row));
    return std::isnormal(direction.squaredNorm()) ? unit(direction) : Vec3::Zero();
}

std::vector<std::string> DataSet::field_names() const {
    std::vector<std::string> names;
    names.reserve(fields.size());
    for (const DataField& field : fields) names.push_back(field.name);
    return names;
}

std::size_t DataSet::find_field(const ColumnKey& key) const {
    std::vector<std::string> aliases;
    aliases.reserve(fields.size());
    for (const DataField& field : fields) aliases.push_back(field.traits.alias);
    const std::size_t field = find_column(field_names(), key, aliases);
    if (fields[field].store == DataField::Store::none)
        throw InputError(
            fmt::format("the column {} holds no single value for each row", in_quotes(fields[field].name)));
    return field;
}

void DataSet::detach(std::size_t field) {
    DataField& column = fields[field];
    if (column.store != DataField::Store::position) return;
    column.store = DataField::Store::doubles;
    column.doubles.resize(size());
    parallel_each(size(), [&](std::size_t row) { column.doubles[row] = positions[row][column.part]; });
}

std::string plain_name(std::string_view name) {
    return lower_case(strip_blanks(name.substr(0, name.find_first_of("([", 1))));
}

std::size_t find_column(const std::vector<std::string>& names, const ColumnKey& key,
                        const std::vector<std::string>& aliases) {
    std::int64_t number = 0;
    if (const auto* name = std::get_if<std::string>(&key)) {
        const std::string lower = lower_case(*name);
        auto found = std::ranges::find(names, *name);
        if (found == names.end()) found = std::ranges::find(names, lower, lower_case);
        if (found == names.end()) found = std::ranges::find(names, lower, plain_name);
        if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
        found = std::ranges::find(aliases, lower);
        if (found != aliases.end() && !lower.empty()) return static_cast<std::size_t>(found - aliases.begin());
        const char* const end = name->data() + name->size();
        const auto [stop, error] = std::from_chars(name->data(), end, number);
        if (error != std::errc() || stop != end)
            throw InputError(
                fmt::format("there is no column {}{}", in_quotes(*name), suggestion(*name, names)));
    } else {
        number = std::get<std::int64_t>(key);
    }
    if (number < 0 || static_cast<std::size_t>(number) >= names.size()) {
        throw InputError(fmt::format("there is no column {}: the data has {} columns, counted from 0", number,
                                     names.size()));
    }
    return static_cast<std::size_t>(number);
}

}  // namespace filigree
