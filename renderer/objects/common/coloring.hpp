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

/// What an object's colours are chosen by. `automatic` means the file's own colours, if it has any.
enum class ColorBy {
    none,
    patch,
    map,
    order,
    position,
    height,
    file,
    data,
    along,
    category,
    trap,
    set,
    automatic
};

const std::vector<std::string>& color_by_names();

/// The default `color_by` for an object type whose `colorings` are `own`.
ColorBy default_color_by(std::span<const ColorBy> own);

/// Reads and writes a key that selects a column of data, by its name or its number from 0.
Kind<ColumnKey> column_key();

/// How the values in a column of data are mapped on to the palette.
struct FieldScale {
    std::optional<ColumnKey> field;
    std::optional<std::array<double, 2>> color_range;
    ColorScale color_scale = ColorScale::linear;
    /// Whether color_by = "data" was given explicitly, rather than implied by `field`. If it was, a column of
    /// booleans is drawn as a gradient of numbers, not as two categories.
    bool gradient_asked = false;
    /// Set when each row is labelled with its own height. It holds the two directions, in the data's
    /// coordinates, that lie along the scene's Z axis and its Y axis.
    std::optional<std::array<Vec3, 2>> height_axes;

    /// Whether the object is drawn as a density, so that the range and the scale are of its pixels' counts.
    bool is_density = false;

    /// The keys `color_range` and `color_scale`.
    std::vector<Key> scale_keys();
    std::vector<Key> field_keys();
    /// A text for cache keys, equal for two scales exactly when they give the primitives the same labels.
    std::string label_record() const;
};

struct Coloring : FieldScale {
    std::optional<Color> color;
    ColorBy color_by = ColorBy::none;
    std::optional<Palette> palette;
    std::optional<double> color_center;
    /// If it is set, the automatic range or the categories take in these, which other frames or panels have.
    std::shared_ptr<const FieldSummary> held_field;
    /// If it is set, a gradient of height or position spans this, and not the object's own extent.
    std::shared_ptr<const Extent> held_extent;

    /// The kind of label that each primitive must store for this colouring. It is `none` if the colour can be
    /// computed from the position alone.
    ColorBy labels() const {
        return color_by == ColorBy::position || (color_by == ColorBy::height && !height_axes) ? ColorBy::none
                                                                                              : color_by;
    }
    /// Whether the labels encode a column of the data, or the heights of its rows.
    bool shows_field() const {
        return has_scale() || labels() == ColorBy::category || labels() == ColorBy::height;
    }
    /// Whether `color_range` and `color_scale` apply.
    bool has_scale() const { return color_by == ColorBy::data || color_by == ColorBy::trap; }
    /// The object's palette. If it has none, the default for a gradient, or else for a set of distinct colours.
    Palette palette_for(bool gradient) const;
    /// Whether the object is drawn in its material's colour, judging by the keys alone. The overload below also
    /// allows for colours that came from the object's file.
    bool takes_material_color() const {
        return !color && (color_by == ColorBy::none || color_by == ColorBy::automatic);
    }
    bool takes_material_color(const GeometryTraits& traits) const {
        return takes_material_color() && (color_by == ColorBy::none || traits.label_kind != LabelKind::color);
    }

    /// The colour keys of an object type whose `colorings` are `own`. If that is empty, the only key is
    /// `color`.
    std::vector<Key> coloring_keys(std::span<const ColorBy> own);
    void check_coloring(Checker& checker, std::span<const ColorBy> own);
    void check_density_coloring(Checker& checker);
    /// Makes the Paint that colours the object's primitives. `extent` is the object's extent in world space.
    Paint paint(const Color& material_color, const GeometryTraits& traits, const Extent& extent,
                const ShownField& shown) const;
};

}  // namespace filigree
