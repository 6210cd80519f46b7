// Splits a formula into numbers, names and marks, and respells the typographic ones.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace filigree {

struct FormulaToken {
    enum class Type { number, name, mark, end };

    Type type;
    std::string text;
    std::size_t offset;  ///< The byte of the formula at which it begins.
    double number = 0;

    bool is(std::string_view mark) const { return type == Type::mark && text == mark; }
};

/// The last token is always an `end`. Throws a FormulaError.
std::vector<FormulaToken> formula_tokens(std::string_view text);

/// The length in bytes of the name at the start of `text`, or 0 if none starts there. A name is a Latin or
/// Greek letter, and then letters, digits and underscores.
std::size_t name_length(std::string_view text);

/// The name with its Greek letters spelled out and its subscript digits made plain: `omega0` for ω₀.
std::string latin_name(std::string_view name);

}  // namespace filigree
