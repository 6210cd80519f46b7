// L-systems: symbols that are rewritten, and then steer a turtle.
#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "primitives/curve/plane_curve.hpp"
#include "primitives/text/formula.hpp"

namespace filigree {

inline constexpr int max_grammar_order = 100;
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
        add_tint,
        set_width,
        open_outline,
        close_outline,
        mark_corner
    };

    char32_t symbol;
    Act act = Act::none;
    double value = 0;  ///< Degrees, a factor or a colour's number.
};

/// A symbol of a parametric grammar. Its arguments are formulas in its rule's parameters, and then in the
/// grammar's constants.
struct Module {
    /// With arguments, the first times the command's `value` is the length, the angle or the width.
    Command command;
    std::vector<Formula> arguments = {};
};

struct Production {
    char32_t symbol;
    std::size_t parameters = 0;  ///< It fits only a symbol with so many arguments.
    std::optional<Formula> condition = {}, weight = {};
    std::vector<Module> body = {};
};

/// A parametric, conditional or stochastic grammar, as in Prusinkiewicz and Lindenmayer, "The Algorithmic
/// Beauty of Plants", 1990.
struct ParametricRules {
    std::vector<Module> axiom;
    std::vector<Production> productions;
    std::vector<double> constants;
    std::uint64_t seed = 0;
};

struct Grammar {
    std::vector<Command> axiom;
    std::map<char32_t, std::vector<Command>> rules;
    std::optional<ParametricRules> parametric = {};  ///< If it is set, it takes the place of those two.
    bool tapers = false;      ///< Whether a branch's cross-section is the sum of those that it carries.
    bool has_leaves = false;  ///< Whether outlines in braces are kept.

    /// The most symbols that expanding one order may visit. This many take some seconds.
    double most_symbols() const { return parametric ? 3e7 : max_grammar_symbols; }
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
/// infinity. A parametric grammar must be expanded, and its counts stop just beyond `most_symbols`.
GrammarSize grammar_size(const Grammar& grammar, int order);

/// Returns the turtle's drawing after `order` rewritings, centred and scaled so that its longest side spans
/// [-1, 1]. The curve may be empty.
PlaneCurve grammar_curve(const Grammar& grammar, int order);

/// The curves that are built in as grammars.
const std::map<std::string, Grammar>& named_grammars();

}  // namespace filigree
