// Chains a DataSet's rows or edges into polylines.
#pragma once

#include "primitives/cloud/categories.hpp"

namespace filigree {

struct Polylines {
    /// The rows of one chain after another. No two neighbours in a chain lie at the same place.
    Buffer<std::uint32_t> rows;
    /// Stretches of `rows`. A closed one ends where it began, and a lone point has a count of 1.
    std::vector<Strand> chains;

    std::size_t points = 0;    ///< The rows that the lines use.
    std::size_t segments = 0;  ///< With those of no length, which the chains leave out.
    std::size_t pieces = 0;    ///< Connected ones. A piece that branches has several chains.
    double length = 0;
};

/// Of the edges, each taken once; without those, of the faces' sides; and without those, of the rows in order,
/// between the breaks. `close` joins the ends of each piece that is one open chain of three points or more.
Polylines chain_lines(const DataSet& data, bool close = false);

/// One strand for each category, of its rows in order. Rows that have none are left out.
Polylines chain_groups(const DataSet& data, const Categories& groups, bool close);

/// A column that seems to say which strand each row belongs to: the line jumps where its value changes, but
/// rows of one value lie close together.
std::optional<std::size_t> likely_strand_column(const DataSet& data);

}  // namespace filigree
