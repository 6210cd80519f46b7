#include "primitives/text/formula_tokens.hpp"

#include <fmt/format.h>
#include <array>
#include <charconv>
#include "primitives/text/formula_parser.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

bool is_ascii_digit(char c) {
    return c >= '0' && c <= '9';
}

/// The Greek letter at the start of `text`, spelled out; or an empty string. Each takes two bytes. π is left
/// out, since it is a constant.
std::string greek_letter(std::string_view text) {
    static constexpr std::array names{"alpha",   "beta", "gamma", "delta",  "epsilon", "zeta", "eta",
                                      "theta",   "iota", "kappa", "lambda", "mu",      "nu",   "xi",
                                      "omicron", "",     "rho",   "sigma",  "sigma",   "tau",  "upsilon",
                                      "phi",     "chi",  "psi",   "omega"};
    if (text.starts_with("\u00b5")) return "mu";
    if (text.starts_with("\u03d5")) return "phi";
    if (text.size() < 2 || (text[0] != '\xCE' && text[0] != '\xCF') || (text[1] & 0xC0) != 0x80) return "";
    const unsigned code =
        (static_cast<unsigned char>(text[0]) & 0x1FU) << 6U | (static_cast<unsigned char>(text[1]) & 0x3FU);
    constexpr unsigned alpha = 0x3B1, capital_alpha = 0x391;
    if (code - alpha < names.size()) return names[code - alpha];
    std::string name = code - capital_alpha < names.size() ? names[code - capital_alpha] : "";
    if (!name.empty()) name[0] = static_cast<char>(name[0] - 'a' + 'A');
    return name;
}

/// Each of ₀ to ₉ takes three bytes.
bool starts_with_subscript(std::string_view text) {
    return text.size() >= 3 && text.starts_with("\xE2\x82") && static_cast<unsigned char>(text[2]) - 0x80U < 10;
}

class FormulaLexer {
public:
    explicit FormulaLexer(std::string_view text) : text_(text) {}

    std::vector<FormulaToken> all() {
        while (at_ < text_.size()) {
            if (const std::size_t blank = blank_length(rest()); blank > 0) {
                at_ += blank;
            } else if (is_ascii_digit(rest()[0]) || rest()[0] == '.') {
                take_number();
            } else if (name_length(rest()) > 0) {
                take_name();
            } else {
                take_symbol();
            }
        }
        tokens_.push_back({Type::end, "", at_});
        return std::move(tokens_);
    }

private:
    using Type = FormulaToken::Type;

    std::string_view rest() const { return text_.substr(at_); }

    bool take(std::string_view start) {
        if (!rest().starts_with(start)) return false;
        at_ += start.size();
        return true;
    }

    void take_number() {
        double value = 0;
        const auto [stop, error] = std::from_chars(rest().data(), text_.data() + text_.size(), value);
        const std::string_view word(rest().data(), stop);
        if (error == std::errc::result_out_of_range)
            throw FormulaError(at_, fmt::format("{} is too large or too small", in_quotes(word)));
        tokens_.push_back({Type::number, std::string(word), at_, value});
        at_ += word.size();
        if (error != std::errc() || rest().starts_with('.')) throw FormulaError(at_, "a point is out of place");
    }

    /// Primes belong to a name, since x' is a variable of an equation of the second order.
    void take_name() {
        FormulaToken token{Type::name, std::string(rest().substr(0, name_length(rest()))), at_};
        for (at_ += token.text.size(); take("'") || take("\u2032") || take("\u2019");) token.text += '\'';
        if (token.text.ends_with('_') && take("{n}")) token.text += 'n';
        tokens_.push_back(std::move(token));
    }

    void take_symbol() {
        using Spelling = std::pair<std::string_view, const char*>;
        const std::size_t start = at_;
        for (const auto& [typed, name] : {Spelling("π", "pi"), {"°", "deg"}, {"√", "sqrt"}}) {
            if (take(typed)) return tokens_.push_back({Type::name, name, start});
        }
        for (const int power : {2, 3}) {
            if (!take(power == 2 ? "²" : "³")) continue;
            tokens_.push_back({Type::mark, "^", start});
            return tokens_.push_back({Type::number, std::to_string(power), start, static_cast<double>(power)});
        }
        for (const auto& [typed, mark] : {Spelling("**", "^"),
                                          {"\u2212", "-"},
                                          {"\u2013", "-"},
                                          {"×", "*"},
                                          {"·", "*"},
                                          {"⋅", "*"},
                                          {"÷", "/"},
                                          {"≤", "<="},
                                          {"≥", ">="},
                                          {"≠", "!="},
                                          {"<=", "<="},
                                          {">=", ">="},
                                          {"==", "=="},
                                          {"!=", "!="}}) {
            if (take(typed)) return tokens_.push_back({Type::mark, mark, start});
        }
        const char mark = rest()[0];
        if (std::string_view("+-*/^()[],<>?:|").find(mark) == std::string_view::npos)
            throw FormulaError(at_, fmt::format("{} is not arithmetic{}", in_quotes(rest()),
                                                mark == '%' ? "; for a remainder, write mod(a, b)" : ""));
        tokens_.push_back({Type::mark, std::string(1, mark), at_++});
    }

    std::string_view text_;
    std::size_t at_ = 0;
    std::vector<FormulaToken> tokens_;
};

}  // namespace

std::vector<FormulaToken> formula_tokens(std::string_view text) {
    return FormulaLexer(text).all();
}

std::size_t name_length(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size()) {
        const std::string_view rest = text.substr(length);
        const char c = rest[0];
        if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
            (length > 0 && (is_ascii_digit(c) || c == '_'))) {
            ++length;
        } else if (!greek_letter(rest).empty()) {
            length += 2;
        } else if (length > 0 && starts_with_subscript(rest)) {
            length += 3;
        } else {
            break;
        }
    }
    return length;
}

std::string latin_name(std::string_view name) {
    std::string latin;
    while (!name.empty()) {
        const std::string greek = greek_letter(name);
        const bool subscript = starts_with_subscript(name);
        latin += !greek.empty() ? greek
                                : std::string(1, subscript ? static_cast<char>('0' + (name[2] & 15)) : name[0]);
        name.remove_prefix(!greek.empty() ? 2 : subscript ? 3 : 1);
    }
    return latin;
}

}  // namespace filigree
