// The keys of the tables that describe what is drawn on or beside a picture. schema.hpp declares them.
#include "renderer/keys/spelling.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/schema/schema.hpp"

namespace filigree {
namespace {

/// A key that takes any text, even "", "none" and "off", which would unset another key.
Key any_text_key(const char* name, std::optional<std::string>& field) {
    return {name, [&field](const Setting& value) { field = value.text(); },
            [&field] { return field ? Value(*field) : Value(); }};
}

Kind<std::array<double, 2>> picture_shares() {
    return pair_of(number({0, 1}), "[x, y], in shares of the picture from its top left", false, split_items);
}

Kind<Corner> corner_kind() {
    return choice<Corner>({"top-left", "top-right", "bottom-left", "bottom-right"});
}

Kind<Anchor> anchor_kind() {
    const Kind<Anchor> named = choice<Anchor>(
        {"top-left", "top", "top-right", "left", "center", "right", "bottom-left", "bottom", "bottom-right"});
    const auto read = [named](const Setting& value, Anchor& field) {
        field = Anchor::center;
        if (!value.is_text() || !same_word(value.text(), "centre")) named.read(value, field);
    };
    return {read, named.get};
}

/// Calls `read` for the items of a list that has one for each axis, and may leave the third out.
void read_axes_items(const Setting& value, const std::string& wanted,
                     const std::function<void(std::size_t, const Setting&)>& read) {
    read_items(value, !value.is_table() && value.items().size() == 2 ? 2 : 3, wanted, read);
}

/// Three numbers, or two and `third`.
Kind<Vec3> plane_or_space(const Range& range, double third) {
    const auto read = [=](const Setting& value, Vec3& field) {
        field.setConstant(third);
        read_axes_items(value, "two or three numbers, [x, y, z]", [&](std::size_t i, const Setting& item) {
            field[static_cast<int>(i)] = item.number(range);
        });
    };
    return {read, vector3().get};
}

/// A key with a value for each axis. `false` or "auto" in place of one leaves that axis automatic.
template <class T>
Key axes_key(const char* name, std::array<std::optional<T>, 3>& fields, const std::string& wanted,
             const Kind<T>& kind) {
    const auto read = [&fields, wanted, kind](const Setting& value) {
        if (value.is_unset()) return;
        read_axes_items(value, wanted, [&](std::size_t i, const Setting& item) {
            const bool is_name = std::is_same_v<T, std::string> && item.is_text();
            if (is_name || !item.is_unset()) kind.read(item, fields[i].emplace());
        });
    };
    const auto get = [&fields, kind] {
        Value::List items;
        for (const std::optional<T>& field : fields) items.push_back(field ? kind.get(*field) : Value(false));
        return fields[0] || fields[1] || fields[2] ? Value(std::move(items)) : Value();
    };
    return {name, read, get};
}

Kind<std::vector<double>> tick_values() {
    const auto read = [](const Setting& value, std::vector<double>& field) {
        for (const Setting& item : value.list("a list of values, as in [[0, 1], [0, 5, 10], []]"))
            field.push_back(item.number(any_number));
        if (constexpr std::size_t most = 200; field.size() > most)
            value.fail(fmt::format("an axis may have at most {} ticks", most));
    };
    return {read, [](const std::vector<double>& field) { return Value::list_of(field); }};
}

}  // namespace

std::vector<Key> keys_of(TextSettings& style) {
    return {key("font", style.font, text()), key("size", style.size, number({1, 1000})),
            key("color", style.color, color(1), Color(Color::Zero())), quiet_key("math", style.math, flag())};
}

std::vector<Key> keys_of(LegendSettings& legend) {
    return {key("object", legend.object, whole<int>(0, max_objects)), any_text_key("label", legend.label),
            key("position", legend.position, choice<LegendSide>({"right", "bottom"}))};
}

std::vector<Key> keys_of(InsetSettings& inset) {
    return {key("at", inset.at, picture_shares()), key("zoom", inset.zoom, number({1, 1e12})),
            key("size", inset.size, number({0.02, 0.9})), key("corner", inset.corner, corner_kind())};
}

std::vector<Key> keys_of(AxesSettings& axes) {
    const Kind<std::string> name{text().read, [](const std::string& field) { return field; }};
    return {axes_key("labels", axes.labels, "a name for each axis, as in [\"x\", \"y\", \"z\"]", name),
            axes_key("limits", axes.limits, "[low, high] for each axis, as in [[0, 1], [0, 5], \"auto\"]",
                     pair_of(number(any_number), "[low, high]", false, split_span)),
            axes_key("ticks", axes.ticks, "a list of values for each axis, as in [[0, 1], [0, 5, 10], []]",
                     tick_values()),
            key("grid", axes.grid, flag()),
            key("style", axes.style, choice<AxesStyle>({"box", "triad"})),
            key("aspect", axes.aspect, plane_or_space({1e-3, 1e3}, 1), Vec3(Vec3::Ones())),
            key("object", axes.object, whole<int>(0, max_objects))};
}

std::vector<Key> keys_of(LabelSettings& label) {
    return {
        key("text", label.text, text()),
        key("point", label.point, plane_or_space(any_number, 0), Vec3(Vec3::Zero())),
        key("at", label.at, picture_shares()),
        key("offset", label.offset, pair_of(number({-1e4, 1e4}), "[right, up], in points", false, split_items)),
        key("anchor", label.anchor, anchor_kind()),
        key("size", label.size, number({1, 1000})),
        key("color", label.color, color(1), Color(Color::Zero()))};
}

std::vector<Key> keys_of(ScaleBarSettings& bar) {
    return {key("length", bar.length, number(positive)), any_text_key("unit", bar.unit),
            key("corner", bar.corner, corner_kind())};
}

}  // namespace filigree
