// `type = "curves"`: superimposed space-filling curves, as yarn on a surface or on each patch of a model.
#pragma once

#include "primitives/curve/plane_curve.hpp"
#include "renderer/objects/knitting.hpp"
#include "renderer/objects/surface_models.hpp"

namespace filigree {

struct CurvesObject {
    static constexpr const char* name = "curves";
    static constexpr std::array colorings{ColorBy::patch, ColorBy::order, ColorBy::along};

    FileReference file;
    int refine = 0;
    std::string curve = "hilbert";
    std::array<int, 2> orders{1, 4};
    std::optional<double> radius;
    std::string surface = "plane";

    std::vector<Key> keys() {
        std::vector<Key> all{
            key("file", file, input_file()),          refine_key(refine),
            key("curve", curve, word(curve_names())), key("orders", orders, order_span()),
            key("radius", radius, number(positive)),  key("surface", surface, word(surface_names()))};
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
        checks.warn_if(!is_on_cage(), {"refine"}, "it is for a cage, and these curves lie on none");
    }

    Model load(const Loading& loading) const {
        Knitting knitting{curve, orders, loading.scaled(radius), {}, {}};
        if (file) {
            knitting.patches = std::make_shared<const std::vector<Patch>>(patches(loading));
            knitting.charts = patch_charts(*knitting.patches);
        } else {
            for (const Chart& chart : surface_charts(surface))
                knitting.charts.emplace_back([chart, transform = loading.transform](const Vec2& p) -> Vec3 {
                    return transform * chart(p);
                });
        }
        return knitted_model(std::move(knitting), loading);
    }

    std::optional<MapsModel> maps(const Loading& loading) const {
        return file ? std::optional<MapsModel>(patches(loading)) : std::nullopt;
    }

private:
    bool is_on_cage() const { return file && file->extension() == ".obj"; }

    std::vector<Patch> patches(const Loading& loading) const {
        return is_on_cage() ? subdivide(load_polygons(*file, loading), refine, *file, loading)
                            : load_patches(*file, loading);
    }

    static Kind<std::array<int, 2>> order_span() {
        using Orders = std::array<int, 2>;
        const Kind<Orders> pair = pair_of(whole<int>(1, max_order), "[first, last]", true, split_span);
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
