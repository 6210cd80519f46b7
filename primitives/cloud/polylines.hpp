// Chains a DataSet's rows or edges into polylines.
#pragma once

#include "primitives/formats/data_set.hpp"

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

}  // namespace filigree
