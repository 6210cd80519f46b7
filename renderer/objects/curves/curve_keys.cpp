#include "renderer/objects/curves/curve_keys.hpp"

#include "primitives/io/models/lsystem_file.hpp"
#include "primitives/surface/formula_chart.hpp"
#include "renderer/objects/equations/formula_keys.hpp"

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

/// The places of a grammar's texts, for their errors. They can be read only once the grammar's constants are
/// known.
struct GrammarSettings {
    std::optional<Setting> axiom;
    std::vector<Setting> rules;
};

/// Reads an L-system's rules from a table, or from strings such as "F=F+F" and "F -> F+F".
void read_rules(const Setting& value, std::vector<RuleText>& rules, std::vector<Setting>& places) {
    if (value.is_table()) {
        for (const auto& [name, body] : value.table()) {
            rules.push_back({std::string(strip_blanks(name)), body.text()});
            places.push_back(body);
        }
        return;
    }
    const std::string wanted = "a table of symbols and what they become, as in {F = \"F+F--F+F\"}";
    if (!value.is_list() && !value.is_text()) value.reject(wanted);
    for (const Setting& item : value.is_list() ? value.list(wanted) : std::vector{value}) {
        const std::optional<std::vector<RuleText>> own = split_rules(item.text());
        if (!own) item.reject(wanted);
        for (const RuleText& rule : *own) {
            rules.push_back(rule);
            places.push_back(item);
        }
    }
}

Value rules_value(const std::vector<RuleText>& rules) {
    Value::Table table;
    Value::List list;
    for (const auto& [head, body] : rules) {
        table.emplace_back(head, body);
        list.emplace_back(fmt::format("{} ->{}", head, body));
    }
    const bool has_twins = std::ranges::adjacent_find(rules, {}, &RuleText::head) != rules.end();
    return has_twins ? Value(std::move(list)) : Value(std::move(table));
}

std::vector<Key> grammar_keys(CurveChoice& curve, GrammarSettings& places) {
    const Kind<std::string> letters{
        [](const Setting& value, std::string& field) {
            for (const Setting& item : value.is_list() ? value.list("") : std::vector{value})
                field += item.text();
        },
        text().get};
    return {{"axiom", [&](const Setting& value) { curve.axiom = places.axiom.emplace(value).text(); },
             [&] { return curve.axiom; }},
            {"rules", [&](const Setting& value) { read_rules(value, curve.rules, places.rules); },
             [&] { return rules_value(curve.rules); }},
            key("angle", curve.angle, angle({-360, 360})),
            key("draws", curve.draws, letters),
            key("parameters", curve.parameters, parameter_table()),
            quiet_key("seed", curve.seed, any_seed())};
}

GrammarReader reader_for(const CurveChoice& curve) {
    std::vector<std::pair<std::string, double>> constants;
    constants.reserve(curve.parameters.size());
    for (const Parameter& parameter : curve.parameters) constants.emplace_back(parameter.name, parameter.value);
    return {curve.angle, curve.draws, constants};
}

void check_grammar(const Setting& value, CurveChoice& curve, const GrammarSettings& places) {
    if (std::ranges::any_of(curve.parameters, [](const Parameter& each) { return each.last.has_value(); }))
        value.fail(fmt::format("{}.parameters are single numbers, and not ranges", value.key()));
    GrammarReader reader = reader_for(curve);
    if (places.axiom) check_at(*places.axiom, [&] { reader.set_axiom(curve.axiom); });
    for (std::size_t k = 0; k < curve.rules.size(); ++k)
        check_at(places.rules[k], [&] { reader.add_rule(curve.rules[k]); });
    std::ranges::stable_sort(curve.rules, {}, &RuleText::head);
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
    GrammarSettings places;
    std::vector<Key> keys = grammar_keys(curve, places);
    append(keys, lsystem_keys(curve));
    append(keys, {key("taper", curve.taper, flag()), key("leaves", curve.leaves, text())});
    const Origin origin = read_table(value, keys, value.key());
    const bool typed = origin.has("axiom") || origin.has("rules") || origin.has("angle") ||
                       origin.has("draws") || origin.has("parameters") || origin.has("seed");
    check_grammar(value, curve, places);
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
    GrammarReader reader = reader_for(*this);
    reader.set_axiom(axiom);
    for (const RuleText& rule : rules) reader.add_rule(rule);
    return reader.grammar(seed);
}

Kind<CurveChoice> curve_choice() {
    const auto get = [](CurveChoice curve) {
        GrammarSettings places;
        return !curve.name.empty() ? Value(curve.name)
                                   : values_of(curve.file ? lsystem_keys(curve) : grammar_keys(curve, places));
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
