// Decides which columns are the position, the colour, the normal and the radius, from their names and values.
#pragma once

#include "primitives/data/data_source.hpp"

namespace filigree {

using ColumnTriple = std::array<std::size_t, 3>;

struct ColumnRoles {
    std::vector<std::size_t> position;  ///< The indices of two or three columns.
    std::optional<ColumnTriple> color, normal;
    std::optional<std::size_t> radius;
    /// A channel runs from `black` to `black + full`.
    double black = 0, full = 255;
    /// Whether the colour columns are whole numbers from 0 to 255, which 8-bit colours store without loss.
    bool color_is_bytes = false;

    bool operator==(const ColumnRoles&) const = default;
};

/// Assigns the roles. `columns` selects the position's columns; if it is empty, they are guessed. Throws an
/// InputError that has no location.
ColumnRoles find_roles(const DataSource& raw, const std::vector<ColumnKey>& columns, const Warn& warn);

/// A name for each column. An unnamed column is named after its role, such as `x` or `red`, or else after its
/// index, such as `column3`.
std::vector<std::string> column_names(const DataSource& raw, const ColumnRoles& roles);

/// Each column's name as plain_name() normalises it, which is the form that roles are matched against.
std::vector<std::string> role_names(const DataSource& raw);

/// The columns that are named as the three components of one of the `stems`, such as `normal_x` or `Normals:0`.
std::optional<ColumnTriple> named_components(const std::vector<std::string>& names,
                                             std::initializer_list<std::string_view> stems,
                                             const std::array<std::string_view, 3>& parts);

/// Fills in the colour, normal and radius of `roles`, whose position must already be set.
void find_appearance(const DataSource& raw, ColumnRoles& roles, const Warn& warn);

}  // namespace filigree
