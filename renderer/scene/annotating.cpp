#include "renderer/scene/annotating.hpp"

#include "renderer/film/sight.hpp"
#include "renderer/image/legend.hpp"

namespace filigree {

namespace {

Rect corner_pixels(Corner corner, double share, const std::array<int, 2>& size) {
    const int margin = std::min(size[0], size[1]) / 50;
    const auto side = [&](int axis) { return std::max(static_cast<int>(std::lround(share * size[axis])), 1); };
    const bool right = corner == Corner::top_right || corner == Corner::bottom_right;
    return {right ? size[0] - margin - side(0) : margin,
            corner >= Corner::bottom_left ? size[1] - margin - side(1) : margin, side(0), side(1)};
}

Eigen::AlignedBox2d box_of(const Rect& pixels) {
    return {Vec2(pixels.x, pixels.y), Vec2(pixels.x + pixels.width, pixels.y + pixels.height)};
}

std::optional<ColorKey> color_key(const Object& object, const Prop& prop, const Paint& paint) {
    constexpr int steps = 64;
    constexpr std::size_t most_swatches = 36;
    const Body& body = prop.body();
    const ColorBy by = object.color_by;
    if (by == ColorBy::none || by == ColorBy::automatic ||
        (object.labels() != ColorBy::none && body.label_kind == LabelKind::color))
        return std::nullopt;
    ColorKey key{by == ColorBy::along  ? "share of the length"
                 : by == ColorBy::file ? "colour"
                                       : color_by_names()[static_cast<std::size_t>(by)],
                 {}};
    if (object.labels() != ColorBy::none && body.label_kind == LabelKind::index) {
        const Value orders = by == ColorBy::order ? object.get("orders") : Value();
        const auto first =
            static_cast<std::size_t>(orders.is_nothing() ? 0 : *orders.as<Value::List>()->front().number());
        if (body.label_count > most_swatches && !(object.palette && object.palette->continuous))
            return std::nullopt;
        key.range = {0, static_cast<double>(body.label_count - 1)};
        for (std::uint32_t i = 0; body.label_count <= most_swatches && i < body.label_count; ++i) {
            key.colors.push_back(paint.at(i, Vec3::Zero()));
            key.names.push_back(std::to_string(first + i));
        }
        if (!key.names.empty()) return key;
    }
    for (int i = 0; i <= steps; ++i) key.colors.push_back(paint.at_share(static_cast<double>(i) / steps));
    const Facts& facts = prop.build->model.facts;
    if (by == ColorBy::data) {
        const auto& range = *find_fact(facts, "color_range")->as<Value::List>();
        key.range = {*range[0].number(), *range[1].number()};
        key.label = *find_fact(facts, "field")->as<std::string>();
        key.logarithmic = object.color_scale == ColorScale::log;
    } else if (by == ColorBy::height) {
        const double low = paint.start().dot(paint.slope().normalized());
        key.range = {low, low + (paint.slope().isZero(0) ? 0 : 1 / paint.slope().norm())};
    }
    return key;
}

std::optional<ColorKey> legend_of(const Description& scene, const std::vector<Prop>& props, const Shot& shot,
                                  const Warn& warn) {
    const LegendSettings& legend = *scene.legend;
    for (std::size_t i = 0; i < scene.own_objects(); ++i) {
        if (legend.object && static_cast<std::size_t>(*legend.object) != i) continue;
        std::optional<ColorKey> key = color_key(scene.objects[i], props[i], shot.appearances[i].paint);
        if (!key) continue;
        key->label = legend.label.value_or(key->label);
        return key;
    }
    warn(legend.origin.table.warning(
        fmt::format("the legend is left out, because {} colours that it could explain: a gradient, or up to 36 "
                    "of a set; give the object a 'field' or a 'color_by'",
                    legend.object ? fmt::format("object {} has no", *legend.object) : "no object has")));
    return std::nullopt;
}

}  // namespace

std::vector<InsetPlace> inset_places(const Description& scene, const Shot* shot) {
    const std::array<int, 2>& size = scene.image.size;
    std::vector<InsetPlace> places;
    const auto centre_of = [&](const InsetSettings& inset) {
        return Vec2(inset.at[0] * size[0], inset.at[1] * size[1]);
    };
    for (const InsetSettings& inset : scene.insets) {
        std::optional<std::pair<double, Rect>> best;
        for (const Corner corner :
             {Corner::top_right, Corner::top_left, Corner::bottom_right, Corner::bottom_left}) {
            const Rect pixels = corner_pixels(corner, inset.size, size);
            const auto is_taken = [&](const InsetPlace& other) {
                return box_of(other.pixels).intersects(box_of(pixels));
            };
            if (inset.corner.value_or(corner) != corner || std::ranges::any_of(places, is_taken)) continue;
            // In falling order of weight: it is no other's, hides no marked place, hides little of the subject,
            // and is near.
            double cost = box_of(pixels).exteriorDistance(centre_of(inset)) / (size[0] + size[1]);
            if (shot != nullptr && !inset.corner) cost += 8 * std::sqrt(subject_share(*shot, pixels));
            for (const InsetSettings& other : scene.insets) {
                const Vec2 half = other.size * Vec2(size[0], size[1]) * (0.5 / other.zoom + 0.1);
                if (box_of(pixels).intersects({centre_of(other) - half, centre_of(other) + half})) cost += 10;
                if (other.corner == corner) cost += 100;
            }
            if (!best || cost < best->first - 0.002) best = {cost, pixels};
        }
        if (!best)
            throw InputError(inset.origin.of("corner"),
                             "this inset would lie on another; give it another 'corner', or a smaller 'size'");
        places.push_back({best->second, centre_of(inset), inset.zoom});
    }
    return places;
}

View inset_view(View view, const InsetPlace& inset) {
    const Vec2 middle = Vec2(view.size[0], view.size[1]) / 2;
    view.shift = view.pixel_size(1) *
                 (inset.centre - middle - (inset.middle() - middle) / inset.zoom).cwiseProduct(Vec2(1, -1));
    view.half_height /= inset.zoom;
    return view;
}

Annotations annotations_of(const Description& scene, const std::vector<Prop>& props, const Shot& shot,
                           bool moves, const Warn& warn) {
    const Color bare =
        scene.studio.look == Look::dark && !scene.image.transparent ? Color::Constant(0.002F) : Color::Ones();
    Annotations all{scene.text,
                    scene.image.transparent ? bare : scene.image.background.value_or(bare),
                    {},
                    LegendSide::right,
                    inset_places(scene, moves ? nullptr : &shot)};
    if (!scene.legend) return all;
    all.legend = legend_of(scene, props, shot, warn);
    all.side = scene.legend->position;
    if (all.legend) Pen(all, scene.image.dpi, 12).check(all.legend->label, warn);
    return all;
}

}  // namespace filigree
