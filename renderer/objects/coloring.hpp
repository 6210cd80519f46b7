// The keys that give an object its colours.
#pragma once

#include "primitives/formats/data_set.hpp"
#include "renderer/keys/checker.hpp"
#include "renderer/keys/key.hpp"
#include "renderer/shade/paint.hpp"
#include "renderer/trace/body.hpp"
#include "renderer/trace/extent.hpp"

namespace filigree {

/// `automatic` is the file's own colours, if it has any.
enum class ColorBy { none, patch, map, order, position, height, file, data, along, automatic };
enum class ColorScale { linear, log };

const std::vector<std::string>& color_by_names();

/// For a type that takes these colourings.
ColorBy default_color_by(std::span<const ColorBy> own);

/// A column's name or number.
Kind<ColumnKey> column_key();

/// How a column of data runs through the palette.
struct FieldScale {
    std::optional<ColumnKey> field;
    std::optional<std::array<double, 2>> color_range;
    ColorScale color_scale = ColorScale::linear;

    std::vector<Key> field_keys();
};

struct Coloring : FieldScale {
    std::optional<Color> color;
    ColorBy color_by = ColorBy::none;
    std::optional<Palette> palette;

    /// What the primitives must be labelled by: `none`, if their place is enough.
    ColorBy labels() const {
        return color_by == ColorBy::position || color_by == ColorBy::height ? ColorBy::none : color_by;
    }
    /// Whether the material's own colour shows, as far as the keys tell.
    bool takes_material_color() const {
        return !color && (color_by == ColorBy::none || color_by == ColorBy::automatic);
    }
    bool takes_material_color(const Body& body) const {
        return takes_material_color() && (color_by == ColorBy::none || body.label_kind != LabelKind::color);
    }

    /// `own` are the type's colourings. With none, there is only `color`.
    std::vector<Key> coloring_keys(std::span<const ColorBy> own);
    void check_coloring(Checker& checker);
    /// `extent` is the object's, in the world.
    Paint paint(const Color& material_color, const Body& body, const Extent& extent) const;
};

}  // namespace filigree
