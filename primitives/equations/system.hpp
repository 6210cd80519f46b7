// A flow or a map, parsed from the equations that a user typed.
#pragma once

#include "primitives/bytecode/expression.hpp"
#include "primitives/text/formula_parser.hpp"

namespace filigree {

inline constexpr std::size_t max_variables = 16;
inline constexpr std::size_t max_equations = 64;
inline constexpr std::size_t max_parameters = 64;

enum class SystemKind { flow, map };

/// A formula or an equation as it was typed.
struct TypedFormula {
    std::string text;
    /// Throws an error that points at the place of the mistake in the user's input.
    std::function<void(const FormulaError&)> report = [](const FormulaError&) {};

    [[noreturn]] void fail(std::size_t offset, const std::string& cause) const;
    /// Parses the bytes from `first` up to `end`.
    ParsedFormula parse(const FormulaNames& names, std::size_t first = 0,
                        std::size_t end = std::string::npos) const;
};

struct Parameter {
    std::string name;
    double value;
    std::optional<double> last = {};  ///< If it is set, the parameter is a range from `value` to this.

    bool operator==(const Parameter&) const = default;
};

/// What a system's formulas are evaluated at.
struct SystemPoint {
    Expressions state;
    Expression time;
    Expression share;             ///< How far the parameters are through their ranges, from 0 to 1.
    Expression orbit;             ///< The orbit's number.
    Expressions parameters = {};  ///< Any that there are take the place of the first parameters' values.

    /// Adds inputs to a graph for the state, the time, the share and the orbit, in that order.
    static SystemPoint inputs(ExpressionGraph& graph, std::size_t variables) {
        return {graph.inputs(variables), graph.input(), graph.input(), graph.input()};
    }
};

class DynamicalSystem {
public:
    /// Reports a mistake through the equation that has it.
    DynamicalSystem(SystemKind kind, const std::vector<TypedFormula>& equations,
                    std::vector<Parameter> parameters);

    bool is_flow() const { return kind_ == SystemKind::flow; }
    std::size_t size() const { return names_.variables; }
    const std::string& variable(std::size_t number) const { return names_.names[number]; }
    const std::vector<Parameter>& parameters() const { return parameters_; }
    /// The first parameter that is a range, or null.
    const Parameter* range() const;
    /// The names that a formula about the orbit may use: the system's own, `t`, `orbit` and `speed`.
    const FormulaNames& names() const { return names_; }
    /// Whether the equations, or one of `others`, use the parameter of that number.
    bool uses_parameter(std::size_t number, std::vector<ParsedFormula> others) const;

    /// Whether no equation has `t`.
    bool is_autonomous() const { return !uses_parameter(names_.declared - size(), {}); }

    /// For a flow, each variable's derivative. For a map, its next value.
    Expressions rates(const SystemPoint& point) const;
    /// The values of formulas that were parsed with `names()`.
    Expressions evaluate(const std::vector<ParsedFormula>& formulas, const SystemPoint& point) const;

private:
    Expressions values_at(const SystemPoint& point) const;

    SystemKind kind_;
    std::vector<Parameter> parameters_;
    FormulaNames names_;
    /// The names that stand for formulas, by their numbers, each after those that it uses.
    std::vector<std::pair<std::size_t, ParsedFormula>> definitions_;
    std::vector<ParsedFormula> rates_;
};

}  // namespace filigree
