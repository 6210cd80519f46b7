#include "primitives/curve/grammar_text.hpp"

#include <fmt/format.h>
#include <utility>
#include "primitives/text/formula_tokens.hpp"
#include "primitives/text/words.hpp"

namespace filigree {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The length of the brackets with which a text begins, or 0 if it does not, or if they are not closed in its
/// first line.
std::size_t group_length(std::string_view text) {
    int depth = 0;
    for (std::size_t i = 0;
         text.starts_with('(') && i < std::min(text.size(), max_formula_length) && text[i] != '\n'; ++i) {
        depth += (text[i] == '(' ? 1 : 0) - (text[i] == ')' ? 1 : 0);
        if (depth == 0) return i + 1;
    }
    return 0;
}

std::vector<std::string_view> split_rule_text(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> parts;
    std::size_t first = 0;
    for (std::size_t i = 0; i < text.size(); i += std::max<std::size_t>(group_length(text.substr(i)), 1)) {
        if (separators.find(text[i]) == nowhere) continue;
        parts.push_back(text.substr(first, i - first));
        first = i + 1;
    }
    parts.push_back(text.substr(first));
    return parts;
}

Formula formula_of(std::string_view text, const FormulaNames& names) {
    try {
        return {parse_formula(text, names), names.names.size()};
    } catch (const FormulaError& error) {
        throw InputError(fmt::format("in {}, {}", in_quotes(strip_blanks(text)), error.what()));
    }
}

/// The book joins comparisons with &, and tests equality with a single equals sign.
Formula condition_of(std::string_view text, const FormulaNames& names) {
    std::string product;
    for (const std::string_view part : split_rule_text(text, "&")) {
        if (strip_blanks(part).empty() && !product.empty()) continue;
        std::string own(strip_blanks(part));
        if (own.find_first_of("<>!") == nowhere && own.find("==") == nowhere) own = replace_all(own, "=", "==");
        // A mistake is reported in the words that were typed.
        formula_of(own, names);
        product += fmt::format("{}({})", product.empty() ? "" : " * ", own);
    }
    return formula_of(product, names);
}

/// Whether the text has a digit, or one of the names as a whole word.
bool has_number_or_name(std::string_view text, const FormulaNames& names) {
    for (std::size_t i = 0; i < text.size();) {
        const std::size_t length = name_length(text.substr(i));
        if (std::ranges::count(names.names, text.substr(i, length)) > 0) return true;
        i += std::max<std::size_t>(length, 1);
    }
    return text.find_first_of("0123456789") != nowhere;
}

}  // namespace

std::optional<std::vector<RuleText>> split_rules(std::string_view text) {
    const std::string plain = replace_all(std::string(text), "\u2192", "->");
    std::vector<RuleText> rules;
    for (const std::string_view line : split_rule_text(plain, ",;\r\n")) {
        if (strip_blanks(line).empty()) continue;
        // A colon before an arrow begins a condition, in which an equals sign is a comparison.
        const std::size_t arrow = line.find("->"), sign = line.find_first_of("=:");
        const bool at_arrow = arrow != nowhere && (sign > arrow || line[sign] == ':');
        if (!at_arrow && sign == nowhere) return std::nullopt;
        rules.push_back({std::string(strip_blanks(line.substr(0, at_arrow ? arrow : sign))),
                         replace_all(std::string(line.substr(at_arrow ? arrow + 2 : sign + 1)), "->", "=")});
    }
    return rules;
}

GrammarReader::GrammarReader(double degrees, std::string draws,
                             const std::vector<std::pair<std::string, double>>& constants)
    : degrees_(degrees), draws_(std::move(draws)) {
    for (const auto& [name, value] : constants) {
        constant_names_.push_back(name);
        rules_.constants.push_back(value);
    }
}

std::optional<std::vector<Formula>> GrammarReader::arguments_in(std::string_view group,
                                                                const FormulaNames& names) const {
    // Steps in brackets are steps, unless they spell a formula. Other brackets are surely meant as arguments if
    // they have a number, or if names are declared.
    const bool has_steps =
        group.find('F') != nowhere || group.find_first_of(replace_all(draws_, ",", "")) != nowhere;
    if (!has_number_or_name(group, names) && (has_steps || names.names.empty())) return std::nullopt;
    try {
        std::vector<Formula> arguments;
        for (const std::string_view text : split_rule_text(group.substr(1, group.size() - 2), ","))
            arguments.push_back(formula_of(text, names));
        return arguments;
    } catch (const InputError&) {
        if (has_steps) return std::nullopt;
        throw;
    }
}

std::vector<Module> GrammarReader::modules_of(std::string_view text, const FormulaNames& names) const {
    std::string symbols;
    std::map<std::size_t, std::vector<Formula>> arguments;
    std::size_t count = 0;
    bool takes_arguments = false;
    for (std::string_view rest = text; !(rest = strip_blanks(rest)).empty();) {
        const std::string_view group = rest.substr(0, group_length(rest));
        if (auto found = group.empty() ? std::nullopt : arguments_in(group, names)) {
            if (!std::exchange(takes_arguments, false))
                throw InputError(
                    fmt::format("the numbers in {} follow no symbol, and would be ignored", in_quotes(group)));
            arguments[count - 1] = std::move(*found);
            rest.remove_prefix(group.size());
            continue;
        }
        const char* const first = rest.data();
        takes_arguments = std::string_view("()[]").find(*first) == nowhere;
        take_symbol(rest);
        symbols.append(first, rest.data()) += ' ';
        ++count;
    }
    // This reports square brackets that do not match, in the words that were typed.
    turtle_commands(text, degrees_, draws_);
    std::vector<Module> modules;
    for (const Command& command : turtle_commands(symbols, degrees_, draws_)) modules.push_back({command});
    const std::vector<Command> units = turtle_commands(symbols, 1, draws_);
    for (auto& [k, own] : arguments) {
        Module& module = modules.at(k);
        module.arguments = std::move(own);
        if (module.command.act != Command::Act::turn_round)
            module.command.value = units[k].value != 0 ? units[k].value : 1;
        if (module.command.symbol == '!' && module.command.act == Command::Act::none)
            module.command.act = Command::Act::set_width;
    }
    return modules;
}

void GrammarReader::set_axiom(std::string_view text) {
    rules_.axiom = modules_of(text, {constant_names_, constant_names_.size()});
}

FormulaNames GrammarReader::read_head(std::string_view head, Production& production) const {
    std::string_view rest = strip_blanks(head);
    const InputError not_one(
        fmt::format("a rule rewrites one symbol other than a bracket, and {} is not one", in_quotes(head)));
    if (rest.empty() || rest[0] == '[' || rest[0] == ']') throw InputError(not_one);
    const char* const first = rest.data();
    take_symbol(rest);
    production.symbol = turtle_commands({first, rest.data()}, 0, "").at(0).symbol;
    FormulaNames names;
    rest = strip_blanks(rest);
    if (const std::size_t length = group_length(rest); length > 0) {
        for (const std::string_view typed : split_rule_text(rest.substr(1, length - 2), ",")) {
            const std::string_view name = strip_blanks(typed);
            if (name.empty() || name_length(name) != name.size() || std::ranges::count(names.names, name) > 0)
                throw InputError(fmt::format("in {}, each parameter needs a name of its own, as in A(s, w)",
                                             in_quotes(head)));
            names.names.emplace_back(name);
        }
        rest = strip_blanks(rest.substr(length));
    }
    production.parameters = names.names.size();
    names.names.insert(names.names.end(), constant_names_.begin(), constant_names_.end());
    names.declared = names.names.size();
    if (rest.empty()) return names;
    if (rest[0] != ':') throw InputError(not_one);
    // The book writes a star for a condition that always holds.
    if (strip_blanks(rest.substr(1)) != "*") production.condition = condition_of(rest.substr(1), names);
    return names;
}

void GrammarReader::add_rule(const RuleText& rule) {
    Production production{0};
    const FormulaNames names = read_head(rule.head, production);
    std::string_view body = strip_blanks(rule.body);
    if (const std::size_t length = group_length(body); length > 0) {
        if (const auto weight = arguments_in(body.substr(0, length), names); weight && weight->size() == 1) {
            production.weight = weight->front();
            body.remove_prefix(length);
        }
    }
    production.body = modules_of(body, names);
    const auto is_plain_twin = [&](const Production& other) {
        return other.symbol == production.symbol && other.parameters == production.parameters &&
               !other.condition && !other.weight;
    };
    if (is_plain_twin(production) && std::ranges::any_of(rules_.productions, is_plain_twin))
        throw InputError(
            fmt::format("there are two rules for {}; give them weights, as in F -> (0.3) F[+F]F, or conditions",
                        in_quotes(strip_blanks(rule.head))));
    rules_.productions.push_back(std::move(production));
}

Grammar GrammarReader::grammar(std::uint64_t seed) const {
    Grammar grammar;
    bool is_plain = true;
    const auto commands_of = [&](const std::vector<Module>& modules) {
        std::vector<Command> commands;
        for (const Module& module : modules) {
            commands.push_back(module.command);
            is_plain = is_plain && module.arguments.empty();
        }
        return commands;
    };
    grammar.axiom = commands_of(rules_.axiom);
    for (const Production& production : rules_.productions) {
        grammar.rules[production.symbol] = commands_of(production.body);
        is_plain = is_plain && production.parameters == 0 && !production.condition && !production.weight;
    }
    if (is_plain) return grammar;
    grammar.parametric = rules_;
    grammar.parametric->seed = seed;
    return grammar;
}

}  // namespace filigree
