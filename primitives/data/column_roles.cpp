#include "primitives/data/column_roles.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace filigree {
namespace {

using ColumnList = std::vector<std::size_t>;

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, name) != names.end();
}

std::optional<std::size_t> first_named(const std::vector<std::string>& names,
                                       std::initializer_list<std::string_view> wanted) {
    for (const std::string_view name : wanted) {
        const auto found = std::ranges::find(names, name);
        if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
    }
    return std::nullopt;
}

/// Finds three columns whose names differ only in an x, a y and a z, such as `x_mm`, `y_mm` and `z_mm`. Names
/// of directions, such as normals and velocities, are skipped.
std::optional<ColumnTriple> lettered_axes(const std::vector<std::string>& names) {
    constexpr std::size_t longest = 40;
    for (std::size_t c = 0; c < names.size(); ++c) {
        std::string name = names[c];
        const bool direction = is_one_of(name, {"nx", "vx", "ax", "fx", "dx", "n_x", "v_x"}) ||
                               name.starts_with("norm") || name.starts_with("vel") || name.starts_with("acc");
        if (direction || name.size() > longest) continue;
        for (std::size_t at = name.find('x'); at != std::string::npos; at = name.find('x', at + 1)) {
            name[at] = 'y';
            const auto y = first_named(names, {name});
            name[at] = 'z';
            const auto z = first_named(names, {name});
            name[at] = 'x';
            if (y && z) return ColumnTriple{c, *y, *z};
        }
    }
    return std::nullopt;
}

/// The two or three columns whose names mark them as the position, or an empty list.
ColumnList named_position(const std::vector<std::string>& names) {
    const auto stems = {std::string_view(""), {"position"}, {"positions"}, {"pos"},    {"point"},
                        {"points"},           {"xyz"},      {"coord"},     {"coords"}, {"coordinates"}};
    auto axes = named_components(names, stems, {"x", "y", "z"});
    if (!axes) axes = named_components(names, stems, {"0", "1", "2"});
    const auto x = first_named(names, {"x", "easting", "east", "longitude", "lon", "lng", "long"});
    const auto y = first_named(names, {"y", "northing", "north", "latitude", "lat"});
    if (!axes && !(x && y && names[*x] == "x")) axes = lettered_axes(names);
    if (axes) return {axes->begin(), axes->end()};
    if (!x || !y) return {};
    const auto z = first_named(names, {"z", "elevation", "elev", "ele", "height", "altitude", "alt"});
    return z ? ColumnList{*x, *y, *z} : ColumnList{*x, *y};
}

/// How a column's values change from row to row, judged from its first rows.
struct ColumnTrend {
    bool counts = true;  ///< Whether the values are 0, 1, 2… or 1, 2, 3…
    /// Whether the values increase like a time, which may restart with each strand.
    bool rises = false;
    bool whole = true;

    ColumnTrend(const SourceColumn& column, std::size_t rows) {
        std::size_t steps = 0;
        std::size_t up = 0;
        std::size_t restarts = 0;
        const double start = column.at(0);
        double before = no_value;
        for (std::size_t row = 0; row < std::min<std::size_t>(rows, 20'000); ++row) {
            const double value = column.at(row);
            if (std::isnan(value)) continue;
            whole = whole && value == std::floor(value);
            if (!std::isnan(before)) {
                ++steps;
                up += value > before ? 1 : 0;
                restarts += value < before && value == start ? 1 : 0;
                counts = counts && (value == before + 1 || value == start + static_cast<double>(row));
            }
            before = value;
        }
        counts = counts && steps >= 3 && (start == 0 || start == 1);
        rises = steps >= 3 && up > 2 * restarts && (up + restarts) * 50 >= steps * 49;
    }
};

std::string columns_key(const ColumnList& list, std::size_t from, std::size_t count) {
    return fmt::format("columns = [{}]",
                       fmt::join(std::span(list).subspan(from, std::min(count, list.size() - from)), ", "));
}

class PositionFinder {
public:
    PositionFinder(const DataSource& raw, const Warn& warn) : raw_(raw), warn_(warn), names_(role_names(raw)) {
        for (std::size_t c = 0; c < raw.columns.size(); ++c) {
            const SourceColumn& column = raw.columns[c];
            const bool in_frame = !column.traits.alias.empty();
            if (raw.is_frame() && (!in_frame || column.traits.meaning != ColumnTraits::Meaning::number))
                continue;
            if (!column.is_text() && any_value(column, raw.rows, [](double v) { return !std::isnan(v); }))
                numeric_.push_back(c);
        }
    }

    ColumnRoles find() {
        ColumnRoles roles;
        roles.position = named_position(names_);
        const bool named = !roles.position.empty();
        if (!named) roles.position = first_numbers();
        find_appearance(raw_, roles, warn_);
        if (!raw_.free_form) return roles;
        if (named && roles.position.size() == 2) consider_height(roles);
        if (!named && !settled_ && !raw_.is_frame()) doubt_first_numbers(roles);
        return roles;
    }

private:
    ColumnList first_numbers() {
        if (numeric_.size() < 2) {
            throw InputError(fmt::format(
                "a position needs two or three columns of numbers, but the data has {}", numeric_.size()));
        }
        const auto is_label = [&](std::size_t c) {
            const bool others_named = !names_[numeric_.back()].empty();
            return raw_.columns[c].is_index || (names_[c].empty() && others_named) ||
                   is_one_of(names_[c], {"t", "time", "times", "timestamp", "step", "iteration", "iter",
                                         "frame", "index", "idx", "id", "row", "no", "nr", "#", "unnamed: 0"});
        };
        while (numeric_.size() > 3 && is_label(numeric_[0])) numeric_.erase(numeric_.begin());
        const std::size_t first = numeric_[0];
        const bool more = numeric_.size() > 3 && numeric_.size() != 6;
        if (raw_.free_form && !raw_.is_frame() &&
            ((numeric_.size() == 3 && is_label(first)) ||
             (more && ColumnTrend(raw_.columns[first], raw_.rows).counts))) {
            warn_(fmt::format(
                "column {} seems to count the rows or the time, so it is not taken for x; set {} to "
                "confirm that, or {} to use it",
                first, columns_key(numeric_, 1, 3), columns_key(numeric_, 0, 3)));
            numeric_.erase(numeric_.begin());
            settled_ = true;
        }
        return {numeric_.begin(), numeric_.begin() + (numeric_.size() > 2 ? 3 : 2)};
    }

    /// When only x and y were found by name, adds the third numeric column as z, provided that it comes after
    /// them and has no other role.
    void consider_height(ColumnRoles& roles) const {
        if (numeric_.size() < 3 || numeric_[2] < std::max(roles.position[0], roles.position[1])) return;
        const std::size_t next = numeric_[2];
        const auto has = [&](const std::optional<ColumnTriple>& triple) {
            return triple && std::ranges::count(*triple, next) > 0;
        };
        if (std::ranges::count(roles.position, next) > 0 || has(roles.color) || has(roles.normal) ||
            roles.radius == next)
            return;
        roles.position.push_back(next);
        if (raw_.columns[next].traits.alias == "z") return;
        warn_(
            fmt::format("no column is named z, so {} is taken for it; set {} to confirm that, or {} for a flat "
                        "figure",
                        in_quotes(raw_.columns[next].name), columns_key(roles.position, 0, 3),
                        columns_key(roles.position, 0, 2)));
    }

    void doubt_first_numbers(const ColumnRoles& roles) const {
        const auto follows = [&](const std::optional<ColumnTriple>& triple) {
            return triple && ((*triple)[0] == numeric_[3] || raw_.intensity_first);
        };
        if (numeric_.size() < 4 || follows(roles.color) || follows(roles.normal)) return;
        const ColumnTrend first(raw_.columns[numeric_[0]], raw_.rows);
        const auto is_whole = [&](std::size_t k) {
            return ColumnTrend(raw_.columns[numeric_[k]], raw_.rows).whole;
        };
        if (raw_.rows <= 3 && raw_.rows > 1 && names_[numeric_[0]].empty()) {
            warn_(fmt::format(
                "each of the {} rows is taken for a point; set {} to confirm that, or save the data "
                "transposed if its rows are the axes",
                raw_.rows, columns_key(numeric_, 0, 3)));
        } else if (first.rises || (first.whole && !is_whole(1) && !is_whole(2) && !is_whole(3))) {
            warn_(fmt::format(
                "column {} is taken for x, but it {}; if it is one, set {}, and otherwise {}", numeric_[0],
                first.rises ? "rises like a time or an index" : "holds whole numbers like a label",
                columns_key(numeric_, 1, 3), columns_key(numeric_, 0, 3)));
        }
    }

    const DataSource& raw_;
    const Warn& warn_;
    std::vector<std::string> names_;
    ColumnList numeric_;
    bool settled_ = false;
};

ColumnRoles chosen_roles(const DataSource& raw, const std::vector<ColumnKey>& columns, const Warn& warn) {
    if (columns.size() != 2 && columns.size() != 3)
        throw InputError(fmt::format("columns must list two or three, but it lists {}", columns.size()));
    const std::vector<std::string> names = column_names(raw, {});
    std::vector<std::string> aliases;
    aliases.reserve(names.size());
    for (const SourceColumn& column : raw.columns) aliases.push_back(column.traits.alias);
    ColumnRoles roles;
    for (const ColumnKey& key : columns) {
        const std::size_t column = find_column(names, key, aliases);
        if (std::ranges::count(roles.position, column) > 0)
            throw InputError(fmt::format("columns lists {} twice", in_quotes(names[column])));
        roles.position.push_back(column);
    }
    find_appearance(raw, roles, warn);
    return roles;
}

}  // namespace

std::vector<std::string> role_names(const DataSource& raw) {
    std::vector<std::string> names;
    names.reserve(raw.columns.size());
    for (const SourceColumn& column : raw.columns) names.push_back(plain_name(column.name));
    return names;
}

std::optional<ColumnTriple> named_components(const std::vector<std::string>& names,
                                             std::initializer_list<std::string_view> stems,
                                             const std::array<std::string_view, 3>& parts) {
    for (const std::string_view stem : stems) {
        for (const std::string_view joint : {"", "_", ".", ":", " "}) {
            const auto part = [&](int k) {
                return first_named(names, {std::string(stem).append(joint).append(parts[k])});
            };
            if (part(0) && part(1) && part(2)) return ColumnTriple{*part(0), *part(1), *part(2)};
        }
    }
    return std::nullopt;
}

ColumnRoles find_roles(const DataSource& raw, const std::vector<ColumnKey>& columns, const Warn& warn) {
    ColumnRoles roles = columns.empty() ? PositionFinder(raw, warn).find() : chosen_roles(raw, columns, warn);
    for (const std::size_t column : roles.position) {
        if (!raw.columns[column].is_text()) continue;
        throw InputError(
            fmt::format("the column {} holds text, so it cannot be part of the position; set columns",
                        in_quotes(column_names(raw, {})[column])));
    }
    return roles;
}

std::vector<std::string> column_names(const DataSource& raw, const ColumnRoles& roles) {
    std::vector<std::string> names;
    names.reserve(raw.columns.size());
    for (const SourceColumn& column : raw.columns) names.push_back(column.name);
    const auto offer = [&](std::span<const std::size_t> columns, const std::array<const char*, 3>& offered) {
        for (std::size_t k = 0; k < columns.size(); ++k) {
            if (names[columns[k]].empty() && !first_named(names, {offered[k]})) names[columns[k]] = offered[k];
        }
    };
    offer(roles.position, {"x", "y", "z"});
    if (roles.color) offer(*roles.color, {"red", "green", "blue"});
    if (roles.normal) offer(*roles.normal, {"nx", "ny", "nz"});
    for (std::size_t c = 0; c < names.size(); ++c) {
        if (names[c].empty()) names[c] = fmt::format("column{}", c);
    }
    return names;
}

}  // namespace filigree
