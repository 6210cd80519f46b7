#include "renderer/objects/equations/orbit_keys.hpp"

#include <fmt/ranges.h>
#include "primitives/equations/equation_head.hpp"
#include "primitives/text/formula_tokens.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/objects/common/density_model.hpp"
#include "renderer/objects/equations/formula_keys.hpp"

namespace filigree {
namespace {

const char* type_name_of(SystemKind kind) {
    return kind == SystemKind::flow ? "flow" : "map";
}

Kind<const NamedSystem*> named_system(SystemKind kind) {
    const auto read = [kind](const Setting& value, const NamedSystem*& field) {
        field = value.is_unset() ? nullptr : &system_catalogue()[value.choice(system_names())];
        if (field != nullptr && field->kind != kind)
            value.fail(fmt::format("{} is a {}; set type = \"{}\"", field->name, type_name_of(field->kind),
                                   type_name_of(field->kind)));
    };
    return {read, [](const NamedSystem* field) { return field != nullptr ? Value(field->name) : Value(); }};
}

void read_position(const OrbitKeys& keys, OrbitKeys::Parsed& parsed) {
    const DynamicalSystem& system = *parsed.system;
    std::vector<TypedFormula> shown = keys.show;
    for (std::size_t k = 0; keys.show.empty() && k < std::min<std::size_t>(system.size(), 3); ++k)
        shown.push_back({system.variable(k)});
    std::vector<ParsedFormula>& position = parsed.readings.position;
    for (const TypedFormula& formula : shown) {
        position.push_back(formula.parse(system.names()));
        parsed.axis_names.push_back(formula.text);
    }
    if (shown.size() == 1 && (system.range() != nullptr || system.is_flow())) {
        // The time is found by its number, since a variable may hide its name.
        const std::size_t name = system.range() != nullptr ? system.names().find(system.range()->name).value()
                                                           : system.names().declared;
        position.insert(position.begin(), {{Operation::name, 0, name}});
        parsed.axis_names.insert(parsed.axis_names.begin(), system.names().names[name]);
    } else if (shown.size() == 1) {
        parsed.axis_names.push_back("next " + shown[0].text);
    }
    parsed.shown = shown_inputs(system, parsed.readings);
}

std::array<ParsedFormula, 2> section_sides(const TypedFormula& section, const FormulaNames& names) {
    const std::size_t doubled = section.text.find("=="), equals = find_equals(section.text).value_or(doubled);
    if (equals == std::string::npos) section.fail(0, "a section is an equation, such as z = 27");
    return {section.parse(names, 0, equals), section.parse(names, equals + (equals == doubled ? 2 : 1))};
}

void check_source(OrbitKeys& keys, ObjectChecks& checks) {
    checks.forbid(keys.named != nullptr && !keys.equations.empty(),
                  {"equations", [&] { keys.equations.clear(); }}, {"system", [&] { keys.named = nullptr; }},
                  fmt::format("a {} takes 'equations' or a 'system', but not both", type_name_of(keys.kind)));
    checks.require(keys.named != nullptr || !keys.equations.empty(), "",
                   fmt::format("a {} needs 'equations', or a 'system' from those that filigree scenes lists",
                               type_name_of(keys.kind)));
    if (keys.named != nullptr)
        keys.parameters =
            with_usual_parameters(keys.named->name, keys.named->parameters, keys.parameters, checks);
}

void check_drawing(OrbitKeys& keys, ObjectChecks& checks) {
    using enum OrbitDraw;
    const bool is_flow = keys.kind == SystemKind::flow;
    checks.forbid(keys.section && keys.draw == lines, {"draw", [&] { keys.draw.reset(); }},
                  {"section", [&] { keys.section.reset(); }}, "a section has points, and no lines");
    if (!keys.draw) keys.draw = is_flow && !keys.section ? lines : points;
    ObjectBasics& object = checks.object;
    object.is_density = keys.draw == density;
    // Each point of a section costs a whole turn of the orbit.
    if (object.is_density && !keys.points && !(keys.section && keys.time))
        keys.points = usual_density_points(checks.image_pixels) / (keys.section ? 64 : 1);
    checks.warn_if(is_flow && keys.draw == lines && keys.points, {"points"},
                   "a line's vertices follow its curvature; its length is set by 'time'");
    checks.require(object.color_by != ColorBy::along || keys.draw != points, "color_by",
                   "color_by = \"along\" is for lines; for points, set field = \"t\"");
    if (!object.field && (object.color_by == ColorBy::data || object.color_by == ColorBy::category))
        object.field = object.color_by == ColorBy::data ? "speed" : "orbit";
    if (checks.origin.is_user_set("scale")) keys.may_stretch = false;
}

}  // namespace

std::vector<Key> OrbitKeys::keys() {
    const bool is_flow = kind == SystemKind::flow;
    std::vector<Key> all{key("system", named, named_system(kind)),
                         key("equations", equations, formula_list(max_equations, ";\n")),
                         key("parameters", parameters, parameter_table()),
                         key("start", start, number_list()),
                         key("skip", skip, is_flow ? number(not_negative) : whole<double>(0, max_flow_steps)),
                         key("points", points, whole<std::int64_t>(1, max_streamed_points)),
                         key("show", show, formula_list(3, ",;")),
                         key("orbits", orbits, whole<std::int64_t>(1, max_orbits)),
                         key("spread", spread, number(not_negative)),
                         key("seed", seed, any_seed()),
                         key("draw", draw, choice<OrbitDraw>({"lines", "points", "density"})),
                         key("radius", radius, number(positive)),
                         key("radius_by", radius_by, column_key()),
                         key("opacity_by", opacity_by, column_key()),
                         quiet_key("stretch", may_stretch, flag(), true)};
    if (is_flow) append(all, {key("time", time, number(positive)), key("section", section, formula_kind())});
    return all;
}

ParsedFormula OrbitKeys::column_formula(const ColumnKey& column, const std::string& key,
                                        const Origin& origin) const {
    const auto* text = std::get_if<std::string>(&column);
    const std::string dotted = origin.name + "." + key;
    if (text == nullptr)
        throw InputError(origin.of(key), dotted + " must be a formula in quotes, such as \"speed\"");
    return typed_formula(*text, origin.has(key) ? origin.keys.at(key) : origin.table, dotted)
        .parse(parsed->system->names());
}

void OrbitKeys::check(ObjectChecks& checks) {
    check_source(*this, checks);
    check_drawing(*this, checks);
    std::vector<TypedFormula> own = equations;
    for (const char* equation : named != nullptr ? named->equations : std::vector<const char*>())
        own.push_back({equation});
    const auto result =
        std::make_shared<Parsed>(Parsed{std::make_shared<const DynamicalSystem>(kind, own, parameters)});
    parsed = result;
    const DynamicalSystem& system = *result->system;
    read_position(*this, *result);
    std::vector<ParsedFormula> used = result->readings.position;
    if (section)
        std::ranges::copy(result->readings.section.emplace(section_sides(*section, system.names())),
                          std::back_inserter(used));
    for (const auto& [name, column] : {std::pair("field", checks.object.field),
                                       {"radius_by", radius_by},
                                       {"opacity_by", opacity_by},
                                       {"reveal_by", checks.object.reveal_by}}) {
        if (column) used.push_back(column_formula(*column, name, checks.origin));
    }

    const std::span variables(system.names().names.data(), system.size());
    checks.require(!start || start->size() == system.size(), "start",
                   fmt::format("start needs a number for each of {}, but has {}", fmt::join(variables, ", "),
                               start.value_or(State()).size()));
    for (std::size_t k = 0; k < parameters.size(); ++k) {
        if (!system.uses_parameter(k, used)) warn_of_unused(parameters[k], checks);
    }
    const bool is_single =
        orbits.value_or(draw == OrbitDraw::density || system.range() != nullptr ? 2 : 1) == 1;
    checks.warn_if(is_single && spread.has_value(), {"spread"}, "there is one orbit; set 'orbits'");
    checks.warn_if(is_single && seed.has_value(), {"seed"}, "there is one orbit, and nothing is random");
    if (!is_single && !seed) seed = checks.image_seed;
}

}  // namespace filigree
