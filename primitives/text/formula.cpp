#include "primitives/text/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "primitives/base/algebra.hpp"
#include "primitives/base/error.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t max_formula_length = 2000;

void define_arithmetic(mu::Parser& parser) {
    static const std::map<std::string, double (*)(double)> unary{
        {"sin", std::sin},   {"cos", std::cos},   {"tan", std::tan},    {"asin", std::asin},
        {"acos", std::acos}, {"atan", std::atan}, {"sinh", std::sinh},  {"cosh", std::cosh},
        {"tanh", std::tanh}, {"sqrt", std::sqrt}, {"cbrt", std::cbrt},  {"exp", std::exp},
        {"ln", std::log},    {"log", std::log},   {"log2", std::log2},  {"log10", std::log10},
        {"abs", std::fabs},  {"ceil", std::ceil}, {"floor", std::floor}};
    static const std::map<std::string, double (*)(double, double)> binary{
        {"atan2", std::atan2}, {"pow", std::pow}, {"min", std::fmin}, {"max", std::fmax}};
    parser.ClearFun();
    parser.ClearConst();
    for (const auto& [name, function] : unary) parser.DefineFun(name, function);
    for (const auto& [name, function] : binary) parser.DefineFun(name, function);
    parser.DefineConst("pi", pi);
    parser.DefineConst("e", std::numbers::e);
    parser.DefineConst("deg", pi / 180);
    // The optimiser reorders products, which changes their last bits.
    parser.EnableOptimizer(false);
}

/// Rewrites a typed formula for muparser. It rejects everything but arithmetic, since muparser accepts more,
/// and inserts the implied `*` in "2pi" and "30 deg".
class FormulaSanitiser {
public:
    FormulaSanitiser(std::string_view typed, const mu::Parser& parser) : parser_(parser) {
        std::string text = lower_case(typed);
        for (const auto& [symbol, ascii] : {std::pair("**", "^"),
                                            {"\u2212", "-"},
                                            {"\u2013", "-"},
                                            {"×", "*"},
                                            {"·", "*"},
                                            {"÷", "/"},
                                            {"π", " pi "},
                                            {"°", " deg "},
                                            {"√", " sqrt "},
                                            {"²", "^2 "},
                                            {"³", "^3 "}}) {
            text = replace_all(text, symbol, ascii);
        }
        std::string_view rest = text;
        while (!(rest = strip_blanks(rest)).empty()) {
            if (is_digit(rest[0]) || rest[0] == '.') {
                take_number(rest);
            } else if (is_letter(rest[0])) {
                take_name(rest);
            } else {
                take_mark(rest);
            }
        }
        require_no_open_function();
    }

    const std::string& text() const { return plain_; }

private:
    enum class Last { mark, number, divisor, value, function };

    static bool is_digit(char c) { return c >= '0' && c <= '9'; }
    static bool is_letter(char c) { return c >= 'a' && c <= 'z'; }

    void require_no_open_function() const {
        if (last_ == Last::function) throw InputError("a function takes brackets, as in cos(30 * deg)");
    }

    /// Inserts the implied `*` before `word`, or throws if an operator is missing. The `*` is implied only
    /// before `deg` or after a number, and not in "1/2pi", which is ambiguous.
    void begin_operand(std::string_view word, bool may_follow_number) {
        require_no_open_function();
        if (last_ == Last::mark) return;
        if (word != "deg" && (last_ != Last::number || !may_follow_number))
            throw InputError(fmt::format("an operator such as * is missing before {}", in_quotes(word)));
        plain_ += '*';
    }

    void take_number(std::string_view& rest) {
        double value = 0;
        const auto [stop, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
        const std::string_view word(rest.data(), stop);
        rest.remove_prefix(word.size());
        if (error == std::errc::result_out_of_range)
            throw InputError(fmt::format("{} is too large or too small", in_quotes(word)));
        if (error != std::errc() || rest.starts_with('.')) throw InputError("a point is out of place");
        if (last_ == Last::function && plain_.ends_with("sqrt")) {
            plain_ += fmt::format("({})", value);
            last_ = Last::value;
            return;
        }
        begin_operand(word, false);
        const std::size_t before = plain_.find_last_not_of("+-");
        const bool divides = before != std::string::npos && (plain_[before] == '/' || plain_[before] == '^');
        last_ = divides ? Last::divisor : Last::number;
        plain_ += fmt::format("{}", value);
    }

    void take_name(std::string_view& rest) {
        const std::string name(
            rest.begin(), std::ranges::find_if(rest, [](char c) { return !is_letter(c) && !is_digit(c); }));
        rest.remove_prefix(name.size());
        const bool function = parser_.GetFunDef().contains(name);
        if (!function && !parser_.GetConst().contains(name) && !parser_.GetVar().contains(name)) {
            if (last_ != Last::mark && rest.empty())
                throw InputError(fmt::format("a number takes no unit such as {}", in_quotes(name)));
            std::vector<std::string> known;
            for (const auto& entry : parser_.GetVar()) known.push_back(entry.first);
            for (const auto& entry : parser_.GetConst()) known.push_back(entry.first);
            for (const auto& entry : parser_.GetFunDef()) known.push_back(entry.first);
            throw InputError(fmt::format("arithmetic knows no {}{}", in_quotes(name), suggestion(name, known)));
        }
        // "1e" is more likely a truncated exponent than 1 * e, so it is rejected.
        begin_operand(name, name != "e");
        plain_ += name;
        last_ = function ? Last::function : Last::value;
    }

    void take_mark(std::string_view& rest) {
        const char mark = rest[0];
        if (std::string_view("+-*/^(),").find(mark) == std::string_view::npos || (mark == ',' && depth_ == 0))
            throw InputError(fmt::format("{} is not arithmetic", in_quotes(rest)));
        if (mark != '(') require_no_open_function();
        if (mark == '(' && last_ != Last::function) begin_operand("(", true);
        depth_ += (mark == '(' ? 1 : 0) - (mark == ')' ? 1 : 0);
        if (depth_ < 0) throw InputError("a bracket closes that was never opened");
        plain_ += mark;
        last_ = mark == ')' ? Last::value : Last::mark;
        rest.remove_prefix(1);
    }

    const mu::Parser& parser_;
    std::string plain_;
    Last last_ = Last::mark;
    int depth_ = 0;
};

std::string formula_fault(const mu::ParserError& error) {
    switch (error.GetCode()) {
        case mu::ecMISSING_PARENS:
            return "a bracket is not closed";
        case mu::ecTOO_MANY_PARAMS:
        case mu::ecTOO_FEW_PARAMS:
            return fmt::format("{} is given the wrong number of values", error.GetToken());
        case mu::ecUNEXPECTED_ARG:
        case mu::ecUNEXPECTED_ARG_SEP:
            return "a comma is out of place; write numbers with a decimal point";
        default:
            return "a number is missing";
    }
}

}  // namespace

struct Formula::Compiled {
    mu::Parser parser;
    std::vector<double> values;  // The parser points into these.
};

Formula::Formula(std::string_view text, const std::vector<std::string>& variables)
    : compiled_(std::make_unique<Compiled>()) {
    if (text.size() > max_formula_length)
        throw InputError(fmt::format("a formula may have at most {} characters", max_formula_length));
    mu::Parser& parser = compiled_->parser;
    compiled_->values.resize(variables.size());
    try {
        define_arithmetic(parser);
        for (std::size_t i = 0; i < variables.size(); ++i)
            parser.DefineVar(variables[i], &compiled_->values[i]);
        parser.SetExpr(FormulaSanitiser(text, parser).text());
        parser.Eval();  // muparser parses on the first evaluation, so this finds syntax errors.
    } catch (const mu::ParserError& error) {
        throw InputError(formula_fault(error));
    }
}

Formula::Formula(Formula&&) noexcept = default;
Formula& Formula::operator=(Formula&&) noexcept = default;
Formula::~Formula() = default;

double Formula::operator()(std::span<const double> values) {
    if (values.size() != compiled_->values.size()) throw std::logic_error("a formula needs a value a variable");
    std::ranges::copy(values, compiled_->values.begin());
    return compiled_->parser.Eval();
}

}  // namespace filigree
