// L-systems: symbols that are rewritten, and then steer a turtle.
#pragma once

#include <map>
#include <string_view>

#include "primitives/curve/plane_curve.hpp"

namespace filigree {

inline constexpr int max_grammar_order = 100;
/// The most symbols that expanding one order may visit. This many take some seconds.
inline constexpr double max_grammar_symbols = 5e8;

struct Command {
    /// What the turtle does. As in Fractint, it has a second, independent heading, which the `_free` actions
    /// use.
    enum class Act {
        none,
        draw,
        move,
        turn,
        pitch,
        roll,
        turn_round,
        push,
        pop,
        draw_free,
        move_free,
        turn_free,
        swap_senses,
        scale,
        set_tint,
        add_tint
    };

    char32_t symbol;
    Act act = Act::none;
    double value = 0;  ///< Degrees, a factor or a colour's number.
};

struct Grammar {
    std::vector<Command> axiom;
    std::map<char32_t, std::vector<Command>> rules;

    bool uses(Command::Act act) const;
};

/// Removes the first character from non-empty UTF-8 text, and returns it as a symbol.
char32_t take_symbol(std::string_view& rest);

/// Parses turtle commands. F and the letters in `draws` draw, f moves, + - turn, & ^ pitch, \ / roll, | turns
/// round, and [ ] branch. Blanks are ignored. Throws an InputError without a Location if brackets do not match.
std::vector<Command> turtle_commands(std::string_view text, double degrees, std::string_view draws);

struct GrammarSize {
    double steps = 0;
    double symbols = 0;  ///< The symbols visited, summed over all levels of rewriting.
};

/// Counts the drawn steps and the symbols of an order without expanding the grammar. The counts may overflow to
/// infinity.
GrammarSize grammar_size(const Grammar& grammar, int order);

/// Returns the turtle's drawing after `order` rewritings, centred and scaled so that its longest side spans
/// [-1, 1]. The curve may be empty.
PlaneCurve grammar_curve(const Grammar& grammar, int order);

/// The curves that are built in as grammars.
const std::map<std::string, Grammar>& named_grammars();

}  // namespace filigree
