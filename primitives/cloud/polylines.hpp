// Chains a DataSet's rows or edges into polylines.
#pragma once

#include "primitives/cloud/categories.hpp"

namespace filigree {

struct Polylines {
    /// The rows of one chain after another. No two neighbours in a chain lie at the same place.
    Buffer<std::uint32_t> rows;
    /// Ranges of `rows`. A closed chain ends where it began, and a lone point has a count of 1.
    std::vector<Strand> chains;

    std::size_t points = 0;  ///< The number of rows that the lines use.
    /// The number of segments, including those of zero length, which the chains leave out.
    std::size_t segments = 0;
    std::size_t pieces = 0;  ///< The number of connected components. One that branches has several chains.
    double length = 0;
};

/// Chains the data's edges, each taken once. If it has no edges, it chains the edges of its faces, and if it
/// has no faces either, its rows in order, starting anew at each break. `close` joins the ends of each
/// component that is one open chain of three points or more.
Polylines chain_lines(const DataSet& data, bool close = false);

/// Returns one chain for each category, through its rows in order. Rows without a category are left out.
Polylines chain_groups(const DataSet& data, const Categories& groups, bool close);

/// Returns the index of a column that seems to say which strand each row belongs to, if there is one: the
/// position jumps where its value changes, but successive rows of one value lie close together.
std::optional<std::size_t> likely_strand_column(const DataSet& data);

}  // namespace filigree
