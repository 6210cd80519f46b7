// The chaos game on maps that are given by formulas, or by formulas and matrices.
#pragma once

#include <variant>
#include "primitives/cloud/point_stream.hpp"
#include "primitives/equations/system.hpp"

namespace filigree {

/// The names that a map's formulas are parsed with.
inline FormulaNames space_names() {
    return {{"x", "y", "z"}};
}

struct FormulaMaps {
    /// Each is affine, or is two or three formulas. With two, the third is 0.
    std::vector<std::variant<Affine, std::vector<ParsedFormula>>> maps;
    std::vector<double> weights;
};

/// The chaos game's points. The fourth column of each block has the number of the map that was applied last. A
/// point that leaves all bounds starts again, and those of its next steps are NaN.
PointStream stream_of(const FormulaMaps& system, std::uint64_t points, std::uint64_t seed);

}  // namespace filigree
