// From TOML as people type it to TOML as its standard has it.
#pragma once

#include <string>
#include <vector>

#include "primitives/text/text_file.hpp"

namespace filigree {

/// Valid TOML keeps its meaning. Other marks for lists, strings and comments are respelled, and a value such as
/// 1/3, 800x600 or Yes is put in quotes, for the key that reads it to make sense of.
struct StrictToml {
    /// A piece of `text`, by where it starts, and the offset of the piece that it stands for.
    struct Piece {
        int line, column;
        std::size_t typed_at;
    };
    std::string text;
    std::vector<Piece> pieces;

    /// The offset in the typed text of what stands at this place in the strict one.
    std::size_t typed_offset(int line, int column) const;
};

/// The name that `legend = true` has in the strict text, since TOML lets no table follow a value of its name.
inline constexpr std::string_view legend_switch = "legend ";

/// Throws an InputError for what has no one meaning, or is nested deeply enough to exhaust a parser's stack.
StrictToml respell_scene(const TextFile& file);

/// `v = VALUE`, for a flag's list, table or string. Words need no quotes there, since shells remove them.
StrictToml respell_flag_value(const TextFile& value);

/// Whether the text starts as a list, a table or a string does.
bool opens_value(std::string_view text);

/// Whether the word is a number or a boolean as TOML spells them.
bool is_toml_scalar(std::string_view word);

}  // namespace filigree
