#include "primitives/io/models/lsystem_file.hpp"

#include <fmt/format.h>

#include <charconv>

#include "primitives/curve/parameters.hpp"
#include "primitives/text/words.hpp"

namespace filigree {

namespace {

using Act = Command::Act;

bool starts_with_keyword(std::string_view text, std::string_view keyword) {
    return lower_case(text.substr(0, keyword.size())) == keyword;
}

bool begins_statement(std::string_view word) {
    for (const std::string_view keyword : {"angle", "axiom"}) {
        if (starts_with_keyword(word, keyword) &&
            (word.size() == keyword.size() || word[keyword.size()] == '='))
            return true;
    }
    take_symbol(word);
    return word.starts_with('=');
}

/// Takes the number that follows a command. The prefix I gives its reciprocal, and Q its square root.
double take_argument(std::string_view& rest) {
    bool inverse = false, root = false;
    for (int k = 0; k < 2 && (rest.starts_with('i') || rest.starts_with('q')); ++k, rest.remove_prefix(1))
        (rest[0] == 'i' ? inverse : root) = true;
    const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789."));
    rest.remove_prefix(digits.size());
    double value = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (!(value > 1e-100 && value < 1e100)) return 0;
    if (root) value = std::sqrt(value);
    return inverse ? 1 / value : value;
}

std::vector<Command> fractint_commands(std::string_view rest, double turns) {
    const double degrees = 360 / turns;
    // If the entry's Angle divides the circle into an odd number of turns, `|` turns by the most whole turns
    // that stay under 180 degrees.
    const std::map<char32_t, std::pair<Act, double>> plain{
        {'f', {Act::draw, 0}},
        {'g', {Act::move, 0}},
        {'d', {Act::draw_free, 0}},
        {'m', {Act::move_free, 0}},
        {'+', {Act::turn, degrees}},
        {'-', {Act::turn, -degrees}},
        {'|', {Act::turn_round, -360 * std::floor(turns / 2) / turns}},
        {'!', {Act::swap_senses, 0}},
        {'[', {Act::push, 0}},
        {']', {Act::pop, 0}}};
    static const std::map<char32_t, std::pair<Act, double>> with_number{
        {'\\', {Act::turn_free, 1}}, {'/', {Act::turn_free, -1}}, {'@', {Act::scale, 1}},
        {'c', {Act::set_tint, 1}},   {'<', {Act::add_tint, 1}},   {'>', {Act::add_tint, -1}}};
    std::vector<Command> commands;
    int open = 0;
    // As in the program Iterated Dynamics, a branch cannot span rules: an unmatched `]` ends the rule, and the
    // rule's end closes any branches that are still open.
    while (!rest.empty() && (rest[0] != ']' || open > 0)) {
        open += (rest[0] == '[' ? 1 : 0) - (rest[0] == ']' ? 1 : 0);
        Command& command = commands.emplace_back(Command{take_symbol(rest)});
        if (const auto found = plain.find(command.symbol); found != plain.end())
            std::tie(command.act, command.value) = found->second;
        if (const auto found = with_number.find(command.symbol); found != with_number.end())
            command = {command.symbol, found->second.first, found->second.second * take_argument(rest)};
    }
    commands.insert(commands.end(), open, Command{']', Act::pop});
    return commands;
}

struct LsystemText {
    std::optional<double> turns;
    std::optional<std::string> axiom;
    std::map<char32_t, std::string> rules;

    /// Takes one statement from a line.
    void read(const TextFile& file, std::string_view& rest) {
        const std::string_view start = rest;
        const bool is_angle = starts_with_keyword(rest, "angle"), is_axiom = starts_with_keyword(rest, "axiom");
        const char32_t symbol = take_symbol(rest);
        if (is_angle || is_axiom) {
            rest.remove_prefix(4);
        } else if (!rest.empty() && rest[0] != '=' && blank_length(rest) == 0) {
            file.fail(start, "expected Angle, Axiom, or a rule for one symbol, such as F=F+F");
        }
        rest = strip_blanks(rest);
        if (rest.starts_with('=')) rest.remove_prefix(1);
        const std::string body = take_body(rest, is_angle || is_axiom);
        // Parametric L-systems are refused. But Fractint's own Leaf1 has A(4), which it draws as A, so a number
        // in brackets is tolerated after a letter that is not a command.
        if (const auto fault = parameter_fault(body, "f", "abehijklnopqrstuvwxyz"); fault && !is_angle)
            file.fail(start, *fault);
        if (is_angle) {
            turns = std::floor(parse_number(body).value_or(0));
            if (!(*turns >= 1 && *turns <= 1e6))
                file.fail(start,
                          "Angle takes the number of turns in a circle, such as 6 for turns of 60 degrees");
        } else if (is_axiom) {
            axiom = body;
        } else if (symbol < 0x80 && std::string_view(R"(+-/\@|!cC<>[])").find(static_cast<char>(symbol)) !=
                                        std::string_view::npos) {
            file.fail(start,
                      fmt::format("{} is a command, and cannot have a rule", in_quotes(start.substr(0, 1))));
        } else {
            rules[symbol >= 'A' && symbol <= 'Z' ? symbol - 'A' + 'a' : symbol] += body;
        }
    }

    static std::string take_body(std::string_view& rest, bool needs_a_word) {
        std::string body;
        for (std::string_view after = rest; true; rest = after) {
            const std::string_view word = take_word(after);
            if (word.empty() || (begins_statement(word) && !(needs_a_word && body.empty()))) return body;
            body += lower_case(word);
        }
    }
};

}  // namespace

std::vector<FractintEntry> lsystem_entries(const TextFile& file) {
    std::vector<FractintEntry> entries = fractint_entries(file, true);
    const auto is_remark = [](const FractintEntry& entry) {
        return std::ranges::none_of(entry.rows,
                                    [](std::string_view row) {
                                        return lower_case(row).find("axiom") != std::string::npos ||
                                               row.find('=') != std::string::npos;
                                    }) &&
               entry.closed;
    };
    std::erase_if(entries, [&](const FractintEntry& entry) {
        return is_remark(entry) || (entry.name.empty() && entries.size() > 1);
    });
    if (entries.empty())
        throw InputError(file.end(), "the model is empty: the file has no entry with an Axiom");
    return entries;
}

Grammar read_lsystem(const TextFile& file, const FractintEntry& entry) {
    const std::string name = in_quotes(entry.name);
    if (!entry.closed)
        file.fail(entry.rows.empty() ? entry.head : entry.rows.back(),
                  fmt::format("entry {} ends without its closing brace", name));
    LsystemText text;
    for (std::string_view rest : entry.rows) {
        while (!(rest = strip_blanks(rest)).empty()) text.read(file, rest);
    }
    if (text.axiom.value_or("").empty()) file.fail(entry.head, fmt::format("entry {} has no Axiom", name));
    Grammar grammar{fractint_commands(*text.axiom, text.turns.value_or(4)), {}};
    for (const auto& [symbol, body] : text.rules)
        grammar.rules[symbol] = fractint_commands(body, text.turns.value_or(4));
    if (!text.turns && grammar.uses(Act::turn))
        file.fail(entry.head, fmt::format("entry {} turns, but has no Angle", name));
    return grammar;
}

}  // namespace filigree
