#include "primitives/text/formula_parser.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <numbers>
#include <utility>
#include "primitives/text/formula_tokens.hpp"

namespace filigree {
namespace {

const std::map<std::string, Operation>& formula_functions() {
    using enum Operation;
    static const std::map<std::string, Operation> all{
        {"sin", sin},     {"cos", cos},   {"tan", tan},   {"asin", asin},   {"acos", acos}, {"atan", atan},
        {"sinh", sinh},   {"cosh", cosh}, {"tanh", tanh}, {"sqrt", sqrt},   {"cbrt", cbrt}, {"exp", exp},
        {"ln", log},      {"log", log},   {"log2", log2}, {"log10", log10}, {"abs", abs},   {"ceil", ceil},
        {"floor", floor}, {"sign", sign}, {"sgn", sign},  {"atan2", atan2}, {"pow", power}, {"min", min},
        {"max", max},     {"mod", mod}};
    return all;
}

const std::map<std::string, double>& formula_constants() {
    static const std::map<std::string, double> all{
        {"pi", std::numbers::pi}, {"e", std::numbers::e}, {"deg", std::numbers::pi / 180}};
    return all;
}

/// A parser by recursive descent, with one function for each level of precedence.
class FormulaParser {
public:
    FormulaParser(std::string_view text, const FormulaNames& names)
        : text_(text), names_(names), tokens_(formula_tokens(text)) {}

    ParsedFormula whole() {
        conditional();
        if (next().is(")") || next().is("]")) fail("a bracket closes that was never opened");
        if (next().type != Type::end)
            fail(fmt::format("{} is not arithmetic", in_quotes(text_.substr(next().offset))));
        return std::move(steps_);
    }

private:
    using Type = FormulaToken::Type;

    const FormulaToken& next(std::size_t ahead = 0) const {
        return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
    }
    [[noreturn]] void fail(const std::string& cause) const { throw FormulaError(next().offset, cause); }
    void emit(Operation operation) { steps_.push_back({operation}); }

    bool take(std::string_view mark) {
        if (!next().is(mark)) return false;
        ++at_;
        return true;
    }

    bool is_built_in(const FormulaToken& token, const char* name) const {
        return token.type == Type::name && lower_case(token.text) == name && !names_.find(token.text);
    }

    void conditional() {
        comparison();
        if (!take("?")) return;
        conditional();
        if (!take(":")) fail("a ':' is missing, as in x < 0 ? -1 : 1");
        conditional();
        emit(Operation::choose);
    }

    std::optional<Operation> take_comparison() {
        using enum Operation;
        for (const auto& [mark, operation] : {std::pair("<", less),
                                              {"<=", less_or_equal},
                                              {">", greater},
                                              {">=", greater_or_equal},
                                              {"==", equal},
                                              {"!=", unequal}}) {
            if (take(mark)) return operation;
        }
        return std::nullopt;
    }

    /// A chain such as 0 < x < 1 holds where each of its links does.
    void comparison() {
        sum();
        ParsedFormula middle;
        while (const std::optional<Operation> operation = take_comparison()) {
            const bool is_chained = !middle.empty();
            steps_.insert(steps_.end(), middle.begin(), middle.end());
            const auto first = static_cast<std::ptrdiff_t>(steps_.size());
            sum();
            middle.assign(steps_.begin() + first, steps_.end());
            emit(*operation);
            if (is_chained) emit(Operation::multiply);
            if (steps_.size() > 4 * max_formula_length) fail("the comparisons are nested too deeply");
        }
    }

    void sum() {
        for (product(); next().is("+") || next().is("-");) {
            const bool adds = tokens_[at_++].is("+");
            product();
            emit(adds ? Operation::add : Operation::subtract);
        }
    }

    void product() {
        for (signed_power();;) {
            const bool divides = take("/");
            if (!divides && !take("*") && !implies_product()) return;
            signed_power();
            emit(divides ? Operation::divide : Operation::multiply);
        }
    }

    /// Whether an operand follows that the last one multiplies. It throws if an operand follows in any other
    /// way.
    bool implies_product() const {
        const FormulaToken& token = next();
        if (token.type == Type::end ||
            (token.type == Type::mark && !token.is("(") && !(token.is("|") && !in_bars_)))
            return false;
        if (is_built_in(token, "deg")) return true;
        const bool after_number = tokens_[at_ - 1].type == Type::number;
        if (token.type == Type::name && !is_known(token.text)) {
            if (after_number && next(1).type == Type::end && names_.declared == 0)
                fail(fmt::format("a number takes no unit such as {}", in_quotes(lower_case(token.text))));
            fail_for_name();
        }
        std::size_t before = at_ - 1;
        while (before > 0 && (tokens_[before - 1].is("+") || tokens_[before - 1].is("-"))) --before;
        const FormulaToken* const mark = after_number && before > 0 ? &tokens_[before - 1] : nullptr;
        const bool divides = mark != nullptr && mark->is("/");
        const bool is_taken = divides || (mark != nullptr && (mark->is("^") || is_built_in(*mark, "sqrt")));
        // "1e" is more likely a truncated exponent than 1 * e.
        if (after_number && !is_taken && token.type != Type::number && !is_built_in(token, "e")) return true;
        fail(fmt::format("an operator such as * is missing before {}{}", in_quotes(token.text),
                         divides ? "; brackets would show whether it divides" : ""));
    }

    void signed_power() {
        if (next().is("+") || next().is("-")) {
            const bool negates = tokens_[at_++].is("-");
            signed_power();
            if (negates) emit(Operation::negate);
            return;
        }
        operand();
        if (!take("^")) return;
        signed_power();
        emit(Operation::power);
    }

    /// Reads the formulas up to `closer`, after the mark that opened them, and returns how many there are.
    int enclosed(const char* closer, bool takes_several) {
        const std::size_t opened = tokens_[at_ - 1].offset;
        const bool outer = std::exchange(in_bars_, closer[0] == '|');
        int count = 1;
        for (conditional(); takes_several && take(","); ++count) conditional();
        if (next().is(",")) fail("a comma is out of place; write numbers with a decimal point");
        if (!take(closer)) throw FormulaError(opened, "a bracket is not closed");
        in_bars_ = outer;
        return count;
    }

    void operand() {
        if (next().type == Type::number) {
            steps_.push_back({Operation::number, tokens_[at_++].number});
        } else if (next().type == Type::name) {
            named();
        } else if (take("(")) {
            enclosed(")", false);
        } else if (names_.declared > 0 && take("[")) {
            enclosed("]", false);
        } else if (take("|")) {
            enclosed("|", false);
            emit(Operation::abs);
        } else {
            fail(next().is("[") || next().is(",")
                     ? fmt::format("{} is not arithmetic", in_quotes(text_.substr(next().offset)))
                     : "a number is missing");
        }
    }

    bool is_known(const std::string& name) const {
        return names_.find(name) || formula_functions().contains(lower_case(name)) ||
               formula_constants().contains(lower_case(name));
    }

    void named() {
        const FormulaToken& token = next();
        if (!is_known(token.text)) fail_for_name();
        ++at_;
        const std::string lower = lower_case(token.text);
        if (const std::optional<std::size_t> index = names_.find(token.text)) {
            steps_.push_back({Operation::name, 0, *index});
            const bool is_bracketed =
                (next().is("(") && next(2).is(")")) || (next().is("[") && next(2).is("]"));
            if (*index < names_.variables && is_bracketed && (is_built_in(next(1), "n") || next(1).text == "t"))
                at_ += 3;
        } else if (const auto constant = formula_constants().find(lower);
                   constant != formula_constants().end()) {
            steps_.push_back({Operation::number, constant->second});
        } else {
            call(token, formula_functions().at(lower));
        }
    }

    void call(const FormulaToken& function, Operation operation) {
        if (operation == Operation::sqrt && next().type == Type::number) {
            operand();
        } else if (!take("(")) {
            throw FormulaError(function.offset, "a function takes brackets, as in cos(30 * deg)");
        } else if (next().is(")") || enclosed(")", true) != operand_count(operation)) {
            throw FormulaError(function.offset, fmt::format("{} is given the wrong number of values",
                                                            lower_case(function.text)));
        }
        emit(operation);
    }

    [[noreturn]] void fail_for_name() const {
        const std::string& name = next().text;
        const auto is_declared = [&](std::string_view part) {
            return names_.find(part).value_or(names_.declared) < names_.declared;
        };
        std::string advice;
        for (std::size_t split = 1; split < name.size() && advice.empty(); ++split) {
            if (is_declared(name.substr(0, split)) && is_known(name.substr(split)))
                advice = fmt::format("; did you mean {}?",
                                     in_quotes(name.substr(0, split) + " * " + name.substr(split)));
        }
        std::vector<std::string> known = names_.names;
        for (const auto& entry : formula_constants()) known.push_back(entry.first);
        for (const auto& entry : formula_functions()) known.push_back(entry.first);
        if (advice.empty()) advice = suggestion(name, known);
        fail(names_.declared == 0
                 ? fmt::format("arithmetic knows no {}{}", in_quotes(lower_case(name)), advice)
                 : fmt::format("{} is no variable, parameter or function{}", in_quotes(name), advice));
    }

    std::string_view text_;
    const FormulaNames& names_;
    std::vector<FormulaToken> tokens_;
    std::size_t at_ = 0;
    bool in_bars_ = false;  // Whether the innermost open bracket is the bar of an absolute value.
    ParsedFormula steps_;
};

}  // namespace

std::optional<std::size_t> FormulaNames::find(std::string_view name) const {
    const auto among = [&](std::size_t first, std::size_t end,
                           const auto& matches) -> std::optional<std::size_t> {
        for (std::size_t i = first; i < end; ++i) {
            if (matches(names[i])) return i;
        }
        return std::nullopt;
    };
    if (const auto exact = among(0, declared, [&](const std::string& own) { return own == name; }))
        return exact;
    const std::string latin = latin_name(name), lower = lower_case(name);
    if (const auto respelled =
            among(0, declared, [&](const std::string& own) { return latin_name(own) == latin; }))
        return respelled;
    if (const auto indexed = among(0, variables, [&](const std::string& own) { return own + "_n" == name; }))
        return indexed;
    return among(declared, names.size(), [&](const std::string& own) { return own == lower; });
}

ParsedFormula parse_formula(std::string_view text, const FormulaNames& names) {
    if (text.size() > max_formula_length)
        throw FormulaError(0, fmt::format("a formula may have at most {} characters", max_formula_length));
    return FormulaParser(text, names).whole();
}

}  // namespace filigree
