#include "primitives/curve/grammar.hpp"

#include <fmt/format.h>

#include "primitives/base/error.hpp"
#include "primitives/curve/parametric.hpp"
#include "primitives/text/words.hpp"

namespace filigree {

namespace {

Grammar grammar_of(std::string_view axiom, const std::map<char32_t, std::string_view>& rules, double degrees,
                   std::string_view draws = "") {
    Grammar grammar{turtle_commands(axiom, degrees, draws), {}};
    for (const auto& [symbol, text] : rules) grammar.rules[symbol] = turtle_commands(text, degrees, draws);
    return grammar;
}

}  // namespace

bool Grammar::uses(Command::Act act) const {
    const auto has = [&](const std::vector<Command>& commands) {
        return std::ranges::count(commands, act, &Command::act) > 0;
    };
    return has(axiom) || std::ranges::any_of(rules, [&](const auto& rule) { return has(rule.second); });
}

/// Symbols are only compared with each other, so the UTF-8 bytes are packed rather than decoded.
char32_t take_symbol(std::string_view& rest) {
    char32_t symbol = 0;
    do {
        symbol = symbol << 8U | static_cast<unsigned char>(rest[0]);
        rest.remove_prefix(1);
    } while (symbol >= 0x80 && !rest.empty() && (static_cast<unsigned char>(rest[0]) & 0xC0U) == 0x80);
    return symbol;
}

std::vector<Command> turtle_commands(std::string_view text, double degrees, std::string_view draws) {
    using enum Command::Act;
    std::map<char32_t, std::pair<Command::Act, double>> meanings{
        {'F', {draw, 0}},         {'f', {move, 0}},         {'+', {turn, degrees}},   {'-', {turn, -degrees}},
        {'&', {pitch, degrees}},  {'^', {pitch, -degrees}}, {'\\', {roll, -degrees}}, {'/', {roll, degrees}},
        {'|', {turn_round, 180}}, {'[', {push, 0}},         {']', {pop, 0}}};
    while (!draws.empty()) {
        const char32_t symbol = take_symbol(draws);
        if (symbol == 'f' || (!meanings.contains(symbol) && symbol != ',')) meanings[symbol] = {draw, 0};
    }
    // Books and web pages print - and ^ as a minus sign, an en dash or a wedge, so those are accepted too.
    std::string plain(text);
    for (const auto& [printed, typed] : {std::pair("\u2212", "-"), {"\u2013", "-"}, {"\u2227", "^"}})
        plain = replace_all(plain, printed, typed);
    std::vector<Command> commands;
    int open = 0;
    for (std::string_view rest = plain; !(rest = strip_blanks(rest)).empty();) {
        Command& command = commands.emplace_back(Command{take_symbol(rest)});
        if (const auto found = meanings.find(command.symbol); found != meanings.end())
            std::tie(command.act, command.value) = found->second;
        if (command.act == none && command.symbol < 0x80)
            command.act = command.symbol == '{'   ? open_outline
                          : command.symbol == '}' ? close_outline
                          : command.symbol == '.' ? mark_corner
                                                  : none;
        open += (command.act == push ? 1 : 0) - (command.act == pop ? 1 : 0);
        if (open < 0)
            throw InputError(fmt::format("in {}, a ] closes a branch that was never opened", in_quotes(text)));
    }
    if (open > 0) throw InputError(fmt::format("in {}, a [ is not closed", in_quotes(text)));
    return commands;
}

GrammarSize grammar_size(const Grammar& grammar, int order) {
    if (grammar.parametric) {
        GrammarSize size;
        size.symbols = expand(*grammar.parametric, order, grammar.most_symbols(),
                              [&](const Command& command, std::optional<double>) {
                                  size.steps += command.act == Command::Act::draw ? 1 : 0;
                              });
        return size;
    }
    std::map<char32_t, GrammarSize> rewritten;
    const auto size_of = [&](const std::vector<Command>& commands) {
        GrammarSize sum;
        for (const Command& command : commands) {
            const auto found = rewritten.find(command.symbol);
            const bool draws = command.act == Command::Act::draw || command.act == Command::Act::draw_free;
            sum.steps += found != rewritten.end() ? found->second.steps : draws ? 1 : 0;
            sum.symbols += 1 + (found != rewritten.end() ? found->second.symbols : 0);
        }
        return sum;
    };
    for (int level = 0; level < order; ++level) {
        std::map<char32_t, GrammarSize> next;
        for (const auto& [symbol, commands] : grammar.rules) next[symbol] = size_of(commands);
        rewritten = std::move(next);
    }
    return size_of(grammar.axiom);
}

const std::map<std::string, Grammar>& named_grammars() {
    static const std::map<std::string, Grammar> table{
        {"peano", grammar_of("X", {{'X', "XFYFX+F+YFXFY-F-XFYFX"}, {'Y', "YFXFY-F-XFYFX+F+YFXFY"}}, 90)},
        {"moore", grammar_of("LFL+F+LFL+F", {{'L', "-RF+LFL+FR-"}, {'R', "+LF-RFR-FL+"}}, 90)},
        {"gosper", grammar_of("A", {{'A', "A-B--B+A++AA+B-"}, {'B', "+A-BB--B-A++A+B"}}, 60, "AB")},
        {"dragon", grammar_of("FX", {{'X', "X+YF+"}, {'Y', "-FX-Y"}}, 90)},
        {"koch", grammar_of("F", {{'F', "F+F--F+F"}}, 60)},
        {"hilbert-3d", grammar_of("X", {{'X', R"(^\XF^\XFX-F^//XFX&F+//XFX-F/X-/)"}}, 90)}};
    return table;
}

}  // namespace filigree
