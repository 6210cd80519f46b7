// Reads a grammar as it is typed in a scene.
#pragma once

#include "primitives/curve/grammar.hpp"

namespace filigree {

/// The two sides of a rule. The head is a symbol, with any parameters and condition.
struct RuleText {
    std::string head, body;

    bool operator==(const RuleText&) const = default;
};

/// Parts a text into rules, at line ends and at commas and semicolons outside round brackets. Returns nothing
/// if one has no arrow or equals sign.
std::optional<std::vector<RuleText>> split_rules(std::string_view text);

/// Each function throws an InputError without a Location.
class GrammarReader {
public:
    /// `draws` and `degrees` are as in turtle_commands.
    GrammarReader(double degrees, std::string draws,
                  const std::vector<std::pair<std::string, double>>& constants);

    void set_axiom(std::string_view text);
    void add_rule(const RuleText& rule);
    /// It is a parametric one only if it must be.
    Grammar grammar(std::uint64_t seed) const;

private:
    /// The formulas between a pair of round brackets, or nothing if those are ordinary symbols.
    std::optional<std::vector<Formula>> arguments_in(std::string_view group, const FormulaNames& names) const;
    std::vector<Module> modules_of(std::string_view text, const FormulaNames& names) const;
    FormulaNames read_head(std::string_view head, Production& production) const;

    double degrees_;
    std::string draws_;
    std::vector<std::string> constant_names_;
    ParametricRules rules_;
};

}  // namespace filigree
