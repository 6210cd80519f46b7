// L-systems: symbols that are rewritten, and then steer a turtle.
#pragma once

#include <map>
#include <string_view>

#include "primitives/curve/plane_curve.hpp"

namespace filigree {

inline constexpr int max_grammar_order = 100;
/// That one order may take to expand, which is some seconds' work.
inline constexpr double max_grammar_symbols = 5e8;

struct Command {
    /// A Fractint turtle has a second heading, along which it takes the `free` steps.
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

/// Removes the first character from UTF-8 text, which is not empty.
char32_t take_symbol(std::string_view& rest);

/// F and the letters in `draws` draw, f moves, + - turn, & ^ pitch, \ / roll, | turns round, and [ ] branch.
/// Blanks are ignored. Throws an InputError, with no place, if brackets do not match.
std::vector<Command> turtle_commands(std::string_view text, double degrees, std::string_view draws);

struct GrammarSize {
    double steps = 0;
    double symbols = 0;  ///< In all the rewritings together.
};

/// It is counted without expanding anything, and may be infinite.
GrammarSize grammar_size(const Grammar& grammar, int order);

/// After `order` rewritings, centred, and scaled until its longest side spans [-1, 1]. It may have no steps.
PlaneCurve grammar_curve(const Grammar& grammar, int order);

/// The curves that are built in as grammars.
const std::map<std::string, Grammar>& named_grammars();

}  // namespace filigree
