#include "renderer/objects/equations/escape_keys.hpp"

#include <fmt/ranges.h>
#include "primitives/escape/escape_mesh.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/objects/equations/formula_keys.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

const std::vector<std::string>& escape_names() {
    static const std::vector<std::string> names{"mandelbulb", "quaternion", "mandelbox"};
    return names;
}

void check_named_parameters(EscapeKeys& keys, ObjectChecks& checks) {
    using enum EscapeKeys::Named;
    std::vector<Parameter> usual;
    if (keys.named == mandelbulb) usual = {{"power", 8}};
    if (keys.named == mandelbox) usual = {{"scale", 2}, {"min_radius", 0.5}};
    keys.parameters = with_usual_parameters(escape_names()[static_cast<std::size_t>(*keys.named)], usual,
                                            keys.parameters, checks);
    const auto value = [&](std::size_t k) { return keys.parameters[k].value; };
    checks.require(keys.named != mandelbulb || (value(0) >= 1.5 && value(0) <= 32), "parameters",
                   "the Mandelbulb's power must be from 1.5 to 32");
    if (keys.named != mandelbox) return;
    checks.require(std::abs(value(0)) >= 1.01 && std::abs(value(0)) <= 100, "parameters",
                   "the Mandelbox's scale must be from 1.01 to 100, or from -100 to -1.01; nothing escapes "
                   "with a smaller one");
    checks.require(value(1) >= 1e-3 && value(1) <= 1, "parameters",
                   "the Mandelbox's min_radius must be from 0.001 to 1");
}

Location escape_place(const Origin& origin) {
    for (const char* key : {"c", "parameters", "equations", "system"}) {
        if (origin.is_user_set(key)) return origin.of(key);
    }
    return origin.of();
}

Model meshed_model(const EscapeSolid& solid, const LoadOptions& loading) {
    constexpr double bytes_each = 200;
    const double most = std::min(max_export_bytes / 50, memory_budget() / bytes_each);
    std::function<std::uint32_t(double)> label_of;
    if (loading.labels == ColorBy::trap)
        label_of = [&](double trap) { return share_label(solid.trap_share(trap)); };
    WorkMeter meter = loading.meter("meshing");
    std::optional<TriangleSet> mesh =
        escape_mesh(solid, loading.transform, loading.grid, most, label_of, meter);
    if (!mesh)
        throw InputError(loading.origin.of(),
                         fmt::format("the mesh would have over {} triangles; lower --grid", count_text(most)));
    if (mesh->triangles.empty())
        throw InputError(loading.origin.of(), "the solid is too thin for any cell to meet it; raise --grid");
    const auto count = static_cast<double>(mesh->triangles.size());
    return {{Primitive::triangles, count, count * bytes_each, "", "lower --grid"},
            {},
            generator_of(Geometry(TrianglesGeometry(std::move(*mesh), true), {LabelKind::share}))};
}

}  // namespace

std::vector<Key> EscapeKeys::keys() {
    return {key("system", named, choice<Named>(escape_names())),
            key("equations", equations, formula_list(max_equations, ";\n")),
            key("parameters", parameters, parameter_table()),
            key("c", constant, number_list()),
            key("iterations", iterations, whole<int>(1, 100'000)),
            key("bailout", bailout, number({1.001, 1e9}))};
}

void EscapeKeys::check(ObjectChecks& checks) {
    checks.forbid(named && !equations.empty(), {"equations", [&] { equations.clear(); }},
                  {"system", [&] { named.reset(); }},
                  "an escape object takes 'equations' or a 'system', but not both");
    checks.require(
        named || !equations.empty(), "",
        fmt::format("an escape object needs 'equations', or a 'system': {}", fmt::join(escape_names(), ", ")));
    checks.require(
        std::ranges::none_of(parameters, [](const Parameter& each) { return each.last.has_value(); }),
        "parameters",
        "a parameter of an escape object is one number; for a range, use sheet --vary or keyframes");
    const std::size_t numbers = named == Named::quaternion ? 4 : 3;
    checks.require(!constant || constant->size() == numbers, "c",
                   numbers == 4 ? "a quaternion's c has four numbers, the real part first"
                                : "c has three numbers, [cx, cy, cz]");
    if (named) return check_named_parameters(*this, checks);
    try {
        const DynamicalSystem map = escape_map(equations, parameters);
        for (std::size_t k = 0; k < parameters.size(); ++k) {
            if (!map.uses_parameter(k + 3, {})) warn_of_unused(parameters[k], checks);
        }
        checks.require(map.is_autonomous(), "equations",
                       "an escape object's equations are the same at every step, and so have no t");
        checks.warn_if(
            constant && !map.uses_parameter(0, {}) && !map.uses_parameter(1, {}) && !map.uses_parameter(2, {}),
            {"c"}, "no equation has cx, cy or cz");
    } catch (const InputError& error) {
        if (error.has_location()) throw;
        checks.require(false, "equations", error.what());
    }
}

EscapeSystem EscapeKeys::system() const {
    JuliaConstant julia;
    if (constant) std::ranges::copy(*constant, julia.emplace().begin());
    if (!named) return typed_escape_system(equations, parameters, julia);
    return named == Named::mandelbulb   ? mandelbulb_system(parameters[0].value, julia)
           : named == Named::quaternion ? quaternion_system(julia)
                                        : mandelbox_system(parameters[0].value, parameters[1].value, julia);
}

Model EscapeKeys::load(const LoadOptions& loading) const {
    const Location where = escape_place(loading.origin);
    const auto warn = [&](const std::string& text) {
        loading.warn(InputError({where.file, where.line}, loading.origin.name + ": " + text).what());
    };
    EscapeSystem own = system();
    if (bailout)
        own.bailout =
            std::clamp(*bailout, own.escape_radius, std::max(own.greatest_bailout(), own.escape_radius));
    if (bailout && *bailout < 0.999 * own.bailout)
        warn(fmt::format("the bailout is raised to {:.3g}, since orbits within that may come back",
                         own.bailout));
    if (bailout && *bailout > own.bailout)
        warn(
            fmt::format("the bailout is lowered to {:.3g}, since the next step from beyond that would overflow",
                        own.bailout));
    const auto solid = std::make_shared<EscapeSolid>(
        *loading.cache.get("escape " + toml_lines(values_of(EscapeKeys(*this).keys())), [&] {
            WorkMeter meter = loading.meter("");
            try {
                return escape_solid(own, iterations, meter);
            } catch (const InputError& error) {
                throw InputError(where, error.what());
            }
        }));
    solid->traps_are_logarithmic = loading.field_scale.color_scale == ColorScale::log;
    if (solid->is_dust) warn("nearly everything escapes: what stays is a dust or a thread, and will be faint");
    if (solid->reaches_bailout)
        warn(fmt::format("the solid reaches the bailout of {:g}, and is cut off there", own.bailout));

    Model model =
        loading.purpose == Purpose::file
            ? meshed_model(*solid, loading)
            : Model{{.bytes = 2e6, .stored = false},
                    {},
                    generator_of(Geometry(EscapeGeometry(solid, loading.transform), {LabelKind::share}))};
    model.facts = {{"system", named ? escape_names()[static_cast<std::size_t>(*named)] : "equations"},
                   {"iterations", iterations ? Value(*iterations) : Value("auto")},
                   {"bailout", own.bailout}};
    if (loading.labels == ColorBy::trap)
        model.field = std::make_shared<const FieldSummary>(
            FieldSummary{.name = "trap", .range = solid->traps, .extremes = solid->traps});
    return model;
}

}  // namespace filigree
