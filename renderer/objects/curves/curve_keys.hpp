// An object's `curve` and `surface` keys, each of which is a built-in name or a table that defines one.
#pragma once

#include "primitives/curve/grammar.hpp"
#include "primitives/curve/grammar_text.hpp"
#include "primitives/equations/system.hpp"
#include "primitives/surface/chart.hpp"
#include "renderer/objects/common/kind.hpp"

namespace filigree {

struct CurveChoice {
    /// Empty for a grammar that is written in the scene or read from a file.
    std::string name = "hilbert";
    std::string axiom = {}, draws = {};
    /// In the order of their heads, and otherwise as they were typed.
    std::vector<RuleText> rules = {};
    double angle = 90;
    FileReference file = {};
    std::string entry = {};
    std::vector<Parameter> parameters = {};
    std::int64_t seed = 0;
    /// These two may be typed in the grammar's table, but are recorded as the object's keys.
    bool taper = false;
    std::optional<std::string> leaves = {};

    /// Whether this is Hilbert's or Sierpiński's curve, drawn by Wirth's recursive patterns. Those two have no
    /// grammar, and stay a little inside the square's edges.
    bool is_wirths() const;
    /// The curve's L-system, or nothing if `is_wirths()`.
    std::optional<Grammar> grammar() const;
};

Kind<CurveChoice> curve_choice();

struct SurfaceChoice {
    std::string name = "plane";  ///< Empty for formulas.
    std::array<std::string, 3> formulas = {};
    std::array<Source, 3> sources = {};

    std::vector<Chart> charts() const;
    /// Whether the surface may have kinks or fine waves, so that its area must be measured on a grid.
    bool is_rough() const { return name.empty() || name == "sphere"; }
};

Kind<SurfaceChoice> surface_choice();

}  // namespace filigree
