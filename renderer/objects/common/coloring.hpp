// The keys that give an object its colours.
#pragma once

#include "primitives/data/data_set.hpp"
#include "renderer/geometry/extent.hpp"
#include "renderer/geometry/kind.hpp"
#include "renderer/keys/checker.hpp"
#include "renderer/keys/key.hpp"
#include "renderer/materials/paint.hpp"
#include "renderer/objects/common/field_summary.hpp"

namespace filigree {

/// `automatic` is the file's own colours, if it has any.
enum class ColorBy { none, patch, map, order, position, height, file, data, along, category, automatic };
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
    /// Whether color_by = "data" was given, and does not merely follow from `field`. Booleans are then numbers.
    bool gradient_asked = false;
    /// If each row is labelled by its own height: the directions in the data that point up Z and Y in the
    /// scene.
    std::optional<std::array<Vec3, 2>> height_axes;

    std::vector<Key> field_keys();
    /// Equal for two scales exactly when they give the same labels.
    std::string label_record() const;
};

struct Coloring : FieldScale {
    std::optional<Color> color;
    ColorBy color_by = ColorBy::none;
    std::optional<Palette> palette;
    std::optional<double> color_center;

    /// What the primitives must be labelled by: `none`, if their place is enough.
    ColorBy labels() const {
        return color_by == ColorBy::position || (color_by == ColorBy::height && !height_axes) ? ColorBy::none
                                                                                              : color_by;
    }
    /// Whether the labels stand for a column of the data, or for its heights.
    bool shows_field() const {
        return labels() == ColorBy::data || labels() == ColorBy::category || labels() == ColorBy::height;
    }
    /// With the default for a gradient, or for a set of colours.
    Palette palette_for(bool gradient) const;
    /// Whether the material's own colour shows, as far as the keys tell.
    bool takes_material_color() const {
        return !color && (color_by == ColorBy::none || color_by == ColorBy::automatic);
    }
    bool takes_material_color(const GeometryTraits& traits) const {
        return takes_material_color() && (color_by == ColorBy::none || traits.label_kind != LabelKind::color);
    }

    /// `own` are the type's colourings. With none, there is only `color`.
    std::vector<Key> coloring_keys(std::span<const ColorBy> own);
    void check_coloring(Checker& checker);
    /// `extent` is the object's, in the world.
    Paint paint(const Color& material_color, const GeometryTraits& traits, const Extent& extent,
                const ShownField& shown) const;
};

}  // namespace filigree
