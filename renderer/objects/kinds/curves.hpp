// `type = "curves"`: superimposed orders of a curve, as yarn on a surface, on each patch of a model, or in
// space.
#pragma once

#include "renderer/objects/curve_keys.hpp"
#include "renderer/objects/knitting.hpp"
#include "renderer/objects/surface_models.hpp"

namespace filigree {

struct CurvesObject {
    static constexpr const char* name = "curves";
    static constexpr const char* companion = "backing";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::order, ColorBy::along, ColorBy::file};

    FileReference file;
    int refine = 0;
    CurveChoice curve;
    std::array<int, 2> orders{1, 4};
    std::optional<double> radius;
    SurfaceChoice surface;
    std::optional<std::string> backing;

    std::vector<Key> keys() {
        std::vector<Key> all{key("file", file, input_file()),          refine_key(refine),
                             key("curve", curve, curve_choice()),      key("orders", orders, order_span()),
                             key("radius", radius, number(positive)),  key("backing", backing, text()),
                             key("surface", surface, surface_choice())};
        // A model takes the surface's place, and a record that showed both could not be read back.
        if (file) all.back().get = [] { return Value(); };
        return all;
    }

    void check(ObjectChecks& checks) {
        checks.forbid(file && checks.origin.has("surface"), party("surface", *this, &CurvesObject::surface),
                      party("file", *this, &CurvesObject::file),
                      "curves lie on a 'surface' or on a 'file', not on both");
        checks.require(orders[0] <= orders[1], "orders",
                       "orders are [first, last], and the first may not be the greater");
        checks.require(!curve.is_wirths() || (orders[0] >= 1 && orders[1] <= max_order), "orders",
                       fmt::format("the orders of this curve must be from 1 to {}", max_order));
        checks.forbid(checks.object.color_by == ColorBy::file && !curve.file,
                      party("color_by", checks.object, &Coloring::color_by), {"curve"},
                      "color_by = \"file\" is for a curve from an .l file");
        checks.warn_if(!is_on_cage(), {"refine"}, "it is for a cage, and these curves lie on none");
    }

    Model load(const Loading& loading) const {
        Knitting knitting{curve.name, curve.grammar(), orders, loading.scaled(radius)};
        if (file) {
            knitting.patches = std::make_shared<const std::vector<Patch>>(patches(loading));
            knitting.charts = patch_charts(*knitting.patches);
        } else {
            knitting.rough = surface.is_rough();
            for (const Chart& chart : surface.charts())
                knitting.charts.emplace_back([chart, transform = loading.transform](const Vec2& p) -> Vec3 {
                    return transform * chart(p);
                });
        }
        return loading.companion ? backing_model(std::move(knitting))
                                 : knitted_model(std::move(knitting), loading);
    }

    std::optional<MapsModel> maps(const Loading& loading) const {
        return file ? std::optional<MapsModel>(patches(loading)) : std::nullopt;
    }

    static std::optional<Upright> recognise(const InputFile& bare, const std::string& /*entry*/) {
        return bare.extension() == ".l" ? std::optional<Upright>('z') : std::nullopt;
    }

    static Value::Table bare_keys(const Bare& bare) {
        const Grammar grammar = *CurveChoice{.name = "", .file = bare.file, .entry = bare.entry}.grammar();
        Value::Table all{
            {"file", {}}, {"entry", {}}, {"curve", Value::Table{{"file", bare.file}, {"entry", bare.entry}}}};
        const int order = bare.sets("orders") ? 1 : telling_order(grammar);
        all.emplace_back("orders", Value::List{order, order});
        if ((grammar.uses(Command::Act::set_tint) || grammar.uses(Command::Act::add_tint)) &&
            !bare.sets("color") && !bare.sets("material"))
            all.emplace_back("color_by", "file");
        return all;
    }

private:
    bool is_on_cage() const { return file && file->extension() == ".obj"; }

    std::vector<Patch> patches(const Loading& loading) const {
        return is_on_cage() ? subdivide(load_polygons(*file, loading), refine, *file, loading)
                            : load_patches(*file, loading);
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
            // A flag that moves one end past the other takes that along.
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
