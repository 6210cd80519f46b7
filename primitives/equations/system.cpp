#include "primitives/equations/system.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include "primitives/bytecode/lowering.hpp"
#include "primitives/equations/equation_head.hpp"

namespace filigree {
namespace {

using HeadForm = EquationHead::Form;

std::vector<EquationHead> heads_of(SystemKind kind, const std::vector<TypedFormula>& equations) {
    std::vector<EquationHead> heads;
    for (const TypedFormula& equation : equations) {
        try {
            heads.push_back(read_equation_head(equation.text));
        } catch (const FormulaError& error) {
            equation.fail(error.offset, error.what());
        }
        const EquationHead& head = heads.back();
        if (kind == SystemKind::flow && head.form == HeadForm::next)
            equation.fail(
                0, "a flow's equation gives a derivative, as in x' = …; next values are for type = \"map\"");
        if (kind == SystemKind::map && (head.form == HeadForm::derivative || head.order > 1))
            equation.fail(
                0, "a map's equation gives a next value, as in x' = …; derivatives are for type = \"flow\"");
    }
    if (std::ranges::any_of(heads, [](const EquationHead& head) { return head.order > 0; })) return heads;
    if (kind == SystemKind::flow)
        equations.at(0).fail(0, "a flow needs a derivative, as in x' = … or dx/dt = …");
    for (EquationHead& head : heads) head.order = 1;
    return heads;
}

/// A name that stands for a formula, and the equation that gives it.
struct Definition {
    ParsedFormula formula;
    const TypedFormula* equation;
    enum class Mark { fresh, open, done } mark = Mark::fresh;
};

/// Appends a definition to `ordered`, after all that it uses.
void order_definition(std::size_t name, std::map<std::size_t, Definition>& all,
                      std::vector<std::pair<std::size_t, ParsedFormula>>& ordered) {
    const auto found = all.find(name);
    if (found == all.end() || found->second.mark == Definition::Mark::done) return;
    Definition& definition = found->second;
    if (definition.mark == Definition::Mark::open)
        definition.equation->fail(
            0, "this is defined in terms of itself; a variable's equation begins as in x' = …");
    definition.mark = Definition::Mark::open;
    for (const FormulaStep& step : definition.formula) {
        if (step.operation == Operation::name) order_definition(step.name, all, ordered);
    }
    definition.mark = Definition::Mark::done;
    ordered.emplace_back(name, definition.formula);
}

}  // namespace

void TypedFormula::fail(std::size_t offset, const std::string& cause) const {
    report(FormulaError(offset, cause));
    throw FormulaError(offset, cause);
}

ParsedFormula TypedFormula::parse(const FormulaNames& names, std::size_t first, std::size_t end) const {
    try {
        return parse_formula(std::string_view(text).substr(first, end - first), names);
    } catch (const FormulaError& error) {
        fail(first + error.offset, error.what());
    }
}

DynamicalSystem::DynamicalSystem(SystemKind kind, const std::vector<TypedFormula>& equations,
                                 std::vector<Parameter> parameters)
    : kind_(kind), parameters_(std::move(parameters)) {
    const std::vector<EquationHead> heads = heads_of(kind, equations);
    std::vector<std::string>& names = names_.names;
    const auto declare = [&](const std::string& name, std::size_t equation) {
        if (std::ranges::count(parameters_, name, &Parameter::name) > 0)
            equations[equation].fail(
                0, fmt::format("{} has an equation, and so cannot be a parameter too", in_quotes(name)));
        if (std::ranges::count(names, name) > 0)
            equations[equation].fail(0, fmt::format("{} has two equations", in_quotes(name)));
        names.push_back(name);
    };
    // An equation of the second order in x has the two variables x and x'.
    for (std::size_t i = 0; i < heads.size(); ++i) {
        for (int k = 0; k < heads[i].order; ++k) declare(heads[i].name + std::string(k, '\''), i);
        if (names.size() > max_variables)
            equations[i].fail(0, fmt::format("a system may have at most {} variables", max_variables));
    }
    names_.variables = names.size();
    for (const Parameter& parameter : parameters_) names.push_back(parameter.name);
    // The left side of each equation is a name too, so that one equation may use another's result.
    std::map<std::size_t, std::size_t> defining;
    for (std::size_t i = 0; i < heads.size(); ++i) {
        defining[names.size()] = i;
        declare(heads[i].name + std::string(heads[i].order, '\''), i);
        if (is_flow() || heads[i].order == 0) continue;
        defining[names.size()] = i;
        names.push_back(heads[i].name + "_next");
    }
    names_.declared = names.size();
    names.emplace_back("t");

    std::map<std::size_t, Definition> all;
    for (const auto& [name, i] : defining)
        all[name] = {equations[i].parse(names_, heads[i].body), &equations[i]};
    for (const auto& entry : defining) order_definition(entry.first, all, definitions_);
    for (std::size_t k = 0; k < size(); ++k)
        rates_.push_back({{Operation::name, 0, names_.find(names[k] + '\'').value()}});
    names.insert(names.end(), {"orbit", "speed"});
}

const Parameter* DynamicalSystem::range() const {
    const auto found =
        std::ranges::find_if(parameters_, [](const Parameter& each) { return each.last.has_value(); });
    return found != parameters_.end() ? &*found : nullptr;
}

bool DynamicalSystem::uses_parameter(std::size_t number, std::vector<ParsedFormula> others) const {
    for (const auto& definition : definitions_) others.push_back(definition.second);
    const auto is_use = [&](const FormulaStep& step) {
        return step.operation == Operation::name && step.name == size() + number;
    };
    return std::ranges::any_of(
        others, [&](const ParsedFormula& formula) { return std::ranges::any_of(formula, is_use); });
}

Expressions DynamicalSystem::values_at(const SystemPoint& point) const {
    Expressions values = point.state;
    for (const Parameter& each : parameters_)
        values.push_back(each.last ? each.value * (1 - point.share) + *each.last * point.share
                                   : point.time.with(each.value));
    std::ranges::copy(point.parameters, values.begin() + static_cast<std::ptrdiff_t>(size()));
    // The definitions' places are filled below, and `t` follows them.
    values.resize(names_.declared + 1, point.time);
    for (const auto& [name, formula] : definitions_)
        values[name] = expression_of(formula, *point.time.graph, values);
    return values;
}

Expressions DynamicalSystem::rates(const SystemPoint& point) const {
    const Expressions values = values_at(point);
    Expressions all;
    for (const ParsedFormula& rate : rates_) all.push_back(expression_of(rate, *point.time.graph, values));
    return all;
}

Expressions DynamicalSystem::evaluate(const std::vector<ParsedFormula>& formulas,
                                      const SystemPoint& point) const {
    Expressions motion = rates(point), values = values_at(point), all;
    for (std::size_t k = 0; !is_flow() && k < size(); ++k) motion[k] = motion[k] - point.state[k];
    values.insert(values.end(), {point.orbit, sqrt_of(dot_product(motion, motion))});
    for (const ParsedFormula& formula : formulas)
        all.push_back(expression_of(formula, *point.time.graph, values));
    return all;
}

}  // namespace filigree
