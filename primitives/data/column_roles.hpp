// Decides which columns are the position, the colour, the normal and the radius, from their names and values.
#pragma once

#include "primitives/data/data_source.hpp"

namespace filigree {

using ColumnTriple = std::array<std::size_t, 3>;

struct ColumnRoles {
    std::vector<std::size_t> position;  ///< Two or three.
    std::optional<ColumnTriple> color, normal;
    std::optional<std::size_t> radius;
    /// A channel runs from `black` to `black + full`.
    double black = 0, full = 255;
    bool color_is_bytes = false;  ///< The colours hold these columns exactly.

    bool operator==(const ColumnRoles&) const = default;
};

/// Throws InputError without a place.
ColumnRoles find_roles(const DataSource& raw, const std::vector<ColumnKey>& columns, const Warn& warn);

/// The fields' names. A column that has none is named for its role, or else `column3` and the like.
std::vector<std::string> column_names(const DataSource& raw, const ColumnRoles& roles);

/// The names that give the columns their meanings, in the manner of plain_name().
std::vector<std::string> role_names(const DataSource& raw);

/// The columns that are named as the three components of one of the `stems`, such as `normal_x` or `Normals:0`.
std::optional<ColumnTriple> named_components(const std::vector<std::string>& names,
                                             std::initializer_list<std::string_view> stems,
                                             const std::array<std::string_view, 3>& parts);

/// Fills in all but the position.
void find_appearance(const DataSource& raw, ColumnRoles& roles, const Warn& warn);

}  // namespace filigree
