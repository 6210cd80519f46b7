// `type = "curves"`: superimposed orders of a curve, as yarn on a surface, on each patch of a model, or in
// space.
#pragma once

#include <fmt/ranges.h>

#include "primitives/curve/joined_curve.hpp"
#include "renderer/objects/curves/curve_keys.hpp"
#include "renderer/objects/curves/knitting.hpp"
#include "renderer/objects/generators/cage.hpp"
#include "renderer/objects/generators/surface_models.hpp"

namespace filigree {

struct CurvesObject : CageKeys {
    static constexpr const char* name = "curves";
    static constexpr std::array companions{"backing", "leaves"};
    static constexpr Reveals reveals = Reveals::by_share;
    static constexpr std::array colorings{ColorBy::patch, ColorBy::order, ColorBy::along, ColorBy::file};

    CurveChoice curve;
    std::array<int, 2> orders{1, 4};
    std::optional<std::vector<double>> radii;  ///< One for each order, or one for all.
    double round = 0;
    bool weave = false;
    SurfaceChoice surface;
    std::optional<std::string> backing;
    bool join = false;
    std::optional<bool> taper;
    std::optional<std::string> leaves;

    std::vector<Key> keys() {
        std::vector<Key> all = cage_keys();
        append(all, {{"taper", [this](const Setting& value) { flag().read(value, taper.emplace()); },
                      [this] { return tapers() ? Value(true) : Value(); }},
                     key("leaves", leaves, text())});
        all.back().get = [this] {
            return leaves || curve.leaves ? Value(leaves ? *leaves : *curve.leaves) : Value();
        };
        append(all, {key("curve", curve, curve_choice()), key("orders", orders, order_span()),
                     key("radius", radii, radius_list()), quiet_key("round", round, number({0, 1})),
                     quiet_key("weave", weave, flag()), key("backing", backing, text()),
                     quiet_key("join", join, flag()), key("surface", surface, surface_choice())});
        // With a `file`, `surface` is left out of the record, because a scene that has both is refused.
        if (file) all.back().get = [] { return Value(); };
        return all;
    }

    void check(ObjectChecks& checks) {
        checks.forbid(file && checks.origin.has("surface"),
                      conflicting("surface", *this, &CurvesObject::surface),
                      conflicting("file", *this, &CageKeys::file),
                      "curves lie on a 'surface' or on a 'file', not on both");
        checks.require(!fit || file, "fit", "'fit' needs a 'file' with the mesh to fit");
        check_needs_no_fit(checks);
        checks.require(!join || file || surface.name == "cube", "join",
                       "'join' is for curves on a 'file', or on surface = \"cube\"");
        checks.require(!join || std::ranges::count(joinable_curves, curve.name) > 0, "join",
                       fmt::format("'join' needs a curve that closes and fills its square: {}",
                                   fmt::join(joinable_curves, ", ")));
        if (fit && !checks.origin.has("orders")) orders.fill(order_for_fit());
        checks.require(orders[0] <= orders[1], "orders",
                       "orders are [first, last], and the first may not be the greater");
        checks.require(!curve.is_wirths() || (orders[0] >= 1 && orders[1] <= max_order), "orders",
                       fmt::format("the orders of this curve must be from 1 to {}", max_order));
        const int count = orders[1] - orders[0] + 1;
        checks.require(
            !radii || radii->size() == 1 || std::ssize(*radii) == count, "radius",
            fmt::format("a list of radii needs one for each order, so {} for orders {} to {}, but has {}",
                        count, orders[0], orders[1], radii ? radii->size() : 0));
        checks.forbid(checks.object.color_by == ColorBy::file && !curve.file,
                      conflicting("color_by", checks.object, &Coloring::color_by), {"curve"},
                      "color_by = \"file\" is for a curve from an .l file");
        checks.require(!(leaves || curve.leaves) || !curve.axiom.empty(), "leaves",
                       "'leaves' is for a grammar with outlines between { and }");
        checks.warn_if(curve.is_wirths() || join, {"taper"}, "this curve has no branches");
        checks.warn_if(!is_on_cage(), {"refine"}, "it is for a cage, and these curves lie on none");
    }

    Model load(const LoadOptions& loading) const {
        Knitting knitting{curve.name, curve.grammar(), orders, {}};
        if (radii) knitting.radius = loading.scaled(std::ranges::max(*radii));
        for (std::size_t k = 0; radii && radii->size() > 1 && k < radii->size(); ++k)
            knitting.thicknesses.push_back((*radii)[k] / std::ranges::max(*radii));
        knitting.round = round;
        knitting.weave = weave;
        knitting.has_backing = backing.has_value();
        if (knitting.grammar) {
            knitting.grammar->tapers = tapers();
            knitting.grammar->has_leaves = leaves || curve.leaves;
        }
        knitting.joined = join;
        knitting.bold = join || fit;
        Cage cage;
        if (file) {
            cage = model(loading);
            knitting.patches = std::make_shared<const std::vector<Patch>>(std::move(cage.patches));
            knitting.charts = patch_charts(*knitting.patches);
        } else {
            knitting.rough = surface.is_rough();
            for (const Chart& chart : surface.charts())
                knitting.charts.emplace_back([chart, transform = loading.transform](const Vec2& p) -> Vec3 {
                    return transform * chart(p);
                });
        }
        if (loading.companion == "backing") return backing_model(std::move(knitting));
        try {
            return loading.companion == "leaves" ? leaves_model(knitting, loading)
                                                 : cage.with_facts(knitted_model(std::move(knitting), loading));
        } catch (const InputError& error) {
            if (error.has_location() || curve.axiom.empty()) throw;
            throw InputError(loading.origin.of("curve"), error.what());
        }
    }

    std::optional<MapsModel> maps(const LoadOptions& loading) const {
        return file ? std::optional<MapsModel>(model(loading).patches) : std::nullopt;
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        return bare.extension() == ".l" ? std::optional<Upright>('z') : std::nullopt;
    }

    static Value::Table bare_keys(const BareFile& bare) {
        const Grammar grammar = *CurveChoice{.name = "", .file = bare.file, .entry = bare.entry}.grammar();
        Value::Table all{
            {"file", {}}, {"entry", {}}, {"curve", Value::Table{{"file", bare.file}, {"entry", bare.entry}}}};
        const int order = bare.sets("orders") ? 1 : default_order(grammar);
        all.emplace_back("orders", Value::List{order, order});
        if ((grammar.uses(Command::Act::set_tint) || grammar.uses(Command::Act::add_tint)) &&
            !bare.sets("color") && !bare.sets("material"))
            all.emplace_back("color_by", "file");
        return all;
    }

private:
    bool tapers() const { return taper.value_or(curve.taper); }
    bool is_on_cage() const { return fit || (file && file->extension() == ".obj"); }

    Cage model(const LoadOptions& loading) const {
        return is_on_cage() ? load_cage(loading) : Cage{{}, load_patches(*file, loading), {}};
    }

    /// The highest order whose steps can still be told apart in a picture of the whole fitted model.
    int order_for_fit() const {
        constexpr double most_steps = 60'000;
        const std::optional<Grammar> grammar = curve.grammar();
        const auto steps = [&](int order) {
            return grammar ? grammar_size(*grammar, order).steps : curve_steps(curve.name, order);
        };
        int order = 1;
        while (order < max_order && std::ldexp(*fit * steps(order + 1), 2 * refine) <= most_steps) ++order;
        return order;
    }

    static Kind<std::vector<double>> radius_list() {
        const auto read = [](const Setting& value, std::vector<double>& field) {
            field.clear();
            for (const Setting& item : value.is_list() ? value.list("") : std::vector{value})
                field.push_back(item.number(positive));
            if (field.empty()) value.reject("a number, or a list with one for each order");
        };
        return {read, [](const std::vector<double>& field) {
                    return field.size() == 1 ? Value(field[0]) : Value::list_of(field);
                }};
    }

    static Kind<std::array<int, 2>> order_span() {
        using Orders = std::array<int, 2>;
        const Kind<Orders> pair = pair_of(whole<int>(0, max_grammar_order), "[first, last]", true, split_span);
        const auto read = [pair](const Setting& value, Orders& field) {
            const std::vector<Setting> items = value.items(split_span);
            if (items.size() > 2) {
                value.reject("two numbers, [first, last]",
                             fmt::format("; every order between them is drawn, so write [{}, {}]",
                                         items.front().whole(any_whole), items.back().whole(any_whole)));
            }
            pair.read(value, field);
            if (field[0] <= field[1]) return;
            // If a flag moves one end of the range past the other, the other end moves with it.
            std::array<int, 2> ranks{};
            read_items(
                value, 2, "", [&](std::size_t i, const Setting& item) { ranks[i] = item.source().rank; },
                split_span);
            if (ranks[0] != ranks[1]) field.fill(ranks[0] > ranks[1] ? field[0] : field[1]);
        };
        return {read, pair.get};
    }
};

}  // namespace filigree
