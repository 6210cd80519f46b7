// The `curve` and `surface` of an object: a name, or a table that spells one out.
#pragma once

#include "primitives/curve/grammar.hpp"
#include "primitives/surface/chart.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct CurveChoice {
    std::string name = "hilbert";  ///< Empty for a grammar that is typed, or in a file.
    std::string axiom = {}, draws = {};
    std::map<std::string, std::string> rules = {};
    double angle = 90;
    FileReference file = {};
    std::string entry = {};

    /// Hilbert's and Sierpiński's have no grammar, and lie a little within the square.
    bool is_wirths() const;
    /// Nothing for those.
    std::optional<Grammar> grammar() const;
};

Kind<CurveChoice> curve_choice();

struct SurfaceChoice {
    std::string name = "plane";  ///< Empty for formulas.
    std::array<std::string, 3> formulas = {};
    std::array<Source, 3> sources = {};

    std::vector<Chart> charts() const;
    /// Whether it may have kinks or fine waves.
    bool is_rough() const { return name.empty() || name == "sphere"; }
};

Kind<SurfaceChoice> surface_choice();

}  // namespace filigree
