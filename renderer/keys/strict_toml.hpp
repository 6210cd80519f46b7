// Rewrites TOML as people type it into standard TOML.
#pragma once

#include <string>
#include <vector>

#include "primitives/text/text_file.hpp"

namespace filigree {

/// The rewritten text, with a map back to what was typed. Valid TOML keeps its meaning. Other notations for
/// lists, strings and comments are converted, and a value such as 1/3, 800x600 or Yes is put in quotes, for its
/// key to interpret.
struct StrictToml {
    /// The line and column at which a piece of `text` starts, and the byte offset in the typed text that it
    /// came from.
    struct Piece {
        int line, column;
        std::size_t typed_at;
    };
    std::string text;
    std::vector<Piece> pieces;

    /// Maps a line and column of the rewritten text to a byte offset in the typed text.
    std::size_t typed_offset(int line, int column) const;
};

/// What follows the name of an optional section, such as `legend` in `legend = true`, in the rewritten text.
/// TOML would not allow a [legend] table after a value of the same name.
inline constexpr char switch_mark = ' ';

/// Rewrites a scene file. Throws an InputError for text that is ambiguous, or is nested deeply enough to
/// exhaust a parser's stack.
StrictToml respell_scene(const TextFile& file);

/// Rewrites a list, table or string from the command line as the document `v = VALUE`. Words need no quotes
/// there, since shells remove them.
StrictToml respell_flag_value(const TextFile& value);

/// Whether the text starts as a list, a table or a string does.
bool opens_value(std::string_view text);

/// Whether the word is a number or a boolean as TOML spells them.
bool is_toml_scalar(std::string_view word);

}  // namespace filigree
