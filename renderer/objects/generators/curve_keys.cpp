#include "renderer/objects/generators/curve_keys.hpp"

#include "primitives/curve/parameters.hpp"
#include "primitives/io/models/lsystem_file.hpp"
#include "primitives/surface/formula_chart.hpp"

namespace filigree {

namespace {

/// Runs `check`, and rethrows any InputError with the location and the key of `value`.
template <class Check>
void check_at(const Setting& value, const Check& check) {
    try {
        check();
    } catch (const InputError& error) {
        value.fail(fmt::format("{}: {}", value.key(), error.what()));
    }
}

std::string turtle_text(const Setting& value, std::string text) {
    if (const auto fault = parameter_fault(text, "F")) value.fail(fmt::format("{}: {}", value.key(), *fault));
    check_at(value, [&] { turtle_commands(text, 0, ""); });
    return text;
}

using Rules = std::map<std::string, std::string>;

void add_rule(const Setting& value, std::string_view name, std::string_view body, Rules& rules) {
    const std::vector<Command> symbols = name.find_first_of("[]") == std::string_view::npos
                                             ? turtle_commands(name, 0, "")
                                             : std::vector<Command>();
    if (symbols.size() != 1)
        value.fail(
            fmt::format("a rule rewrites one symbol other than a bracket, and {} is not one", in_quotes(name)));
    if (!rules.emplace(strip_blanks(name), turtle_text(value, std::string(body))).second)
        value.fail(fmt::format("there are two rules for {}", in_quotes(strip_blanks(name))));
}

/// Reads an L-system's rules from a table, or from strings such as "F=F+F" and "F -> F+F".
Kind<Rules> rule_table() {
    const auto read = [](const Setting& value, Rules& rules) {
        if (value.is_table()) {
            for (const auto& [name, body] : value.table()) add_rule(body, name, body.text(), rules);
            return;
        }
        const std::string wanted = "a table of symbols and what they become, as in {F = \"F+F--F+F\"}";
        if (!value.is_list() && !value.is_text()) value.reject(wanted);
        for (const Setting& item : value.is_list() ? value.list(wanted) : std::vector{value}) {
            std::string text = item.text();
            for (const auto& [other, ours] : {std::pair("->", "="), {"\u2192", "="}, {",", "\n"}, {";", "\n"}})
                text = replace_all(text, other, ours);
            for (std::string_view rest = text; !(rest = strip_blanks(rest)).empty();) {
                const std::string_view line = take_line(rest, "");
                const std::size_t equals = line.find_first_of("=:");
                if (equals == std::string_view::npos) item.reject(wanted);
                add_rule(item, line.substr(0, equals), line.substr(equals + 1), rules);
            }
        }
    };
    return {read, [](const Rules& rules) { return Value::Table(rules.begin(), rules.end()); }};
}

std::vector<Key> grammar_keys(CurveChoice& curve) {
    const Kind<std::string> axiom{
        [](const Setting& value, std::string& field) { field = turtle_text(value, value.text()); }, text().get};
    const Kind<std::string> letters{
        [](const Setting& value, std::string& field) {
            for (const Setting& item : value.is_list() ? value.list("") : std::vector{value})
                field += item.text();
        },
        text().get};
    return {key("axiom", curve.axiom, axiom), key("rules", curve.rules, rule_table()),
            key("angle", curve.angle, angle({-360, 360})), key("draws", curve.draws, letters)};
}

std::vector<Key> lsystem_keys(CurveChoice& curve) {
    return {key("file", curve.file, input_file()), key("entry", curve.entry, text())};
}

void read_curve(const Setting& value, CurveChoice& curve) {
    curve = {};
    if (!value.is_table()) {
        std::vector<std::string> names = curve_names();
        for (const auto& named : named_grammars()) names.push_back(named.first);
        if (value.is_text() && extension_of(value.text()) == ".l")
            value.fail("an L-system's file is given as curve = {file = \"NAME.l\", entry = \"NAME\"}");
        curve.name = names[value.choice(names)];
        return;
    }
    curve.name.clear();
    std::vector<Key> keys = grammar_keys(curve);
    append(keys, lsystem_keys(curve));
    const Origin origin = read_table(value, keys, value.key());
    const bool typed = origin.has("axiom") || origin.has("rules") || origin.has("angle") || origin.has("draws");
    if (curve.file ? typed : curve.axiom.empty() || origin.has("entry"))
        value.fail(fmt::format(
            "{} takes either an 'axiom', with 'rules', 'angle' and 'draws'; or a 'file', with an 'entry'",
            value.key()));
}

std::vector<Key> formula_keys(SurfaceChoice& surface) {
    std::vector<Key> keys;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const auto read = [&surface, axis](const Setting& value) {
            surface.formulas[axis] =
                value.is_number() ? fmt::format("{}", value.number(any_number)) : value.text();
            surface.sources[axis] = value.source();
            check_at(value, [&] { check_surface_formula(surface.formulas[axis]); });
        };
        keys.push_back(
            {std::string(1, "xyz"[axis]), read, [&surface, axis] { return surface.formulas[axis]; }});
    }
    return keys;
}

}  // namespace

bool CurveChoice::is_wirths() const {
    return !name.empty() && !named_grammars().contains(name);
}

std::optional<Grammar> CurveChoice::grammar() const {
    if (!name.empty()) return is_wirths() ? std::nullopt : std::optional(named_grammars().at(name));
    if (file) {
        const TextFile content = file->text();
        return read_lsystem(content, find_entry(content, lsystem_entries(content), entry));
    }
    Grammar typed{turtle_commands(axiom, angle, draws), {}};
    for (const auto& [symbol, body] : rules)
        typed.rules[turtle_commands(symbol, 0, "")[0].symbol] = turtle_commands(body, angle, draws);
    return typed;
}

Kind<CurveChoice> curve_choice() {
    const auto get = [](CurveChoice curve) {
        return !curve.name.empty() ? Value(curve.name)
                                   : values_of(curve.file ? lsystem_keys(curve) : grammar_keys(curve));
    };
    return {read_curve, get};
}

std::vector<Chart> SurfaceChoice::charts() const {
    if (!name.empty()) return surface_charts(name);
    return {formula_chart(formulas, {sources[0].location(), sources[1].location(), sources[2].location()})};
}

Kind<SurfaceChoice> surface_choice() {
    const auto read = [](const Setting& value, SurfaceChoice& surface) {
        surface = {};
        if (!value.is_table()) return word(surface_names()).read(value, surface.name);
        surface.name.clear();
        if (read_table(value, formula_keys(surface), value.key()).keys.size() < 3)
            value.fail(fmt::format("{} needs a formula in u and v for each of x, y and z", value.key()));
    };
    const auto get = [](SurfaceChoice surface) {
        return !surface.name.empty() ? Value(surface.name) : values_of(formula_keys(surface));
    };
    return {read, get};
}

}  // namespace filigree
