// An object's `color`, `color_by` and `palette`.
#pragma once

#include "renderer/keys/checker.hpp"
#include "renderer/keys/key.hpp"
#include "renderer/shade/paint.hpp"
#include "renderer/trace/body.hpp"
#include "renderer/trace/extent.hpp"

namespace filigree {

enum class ColorBy { none, patch, map, order, position, height };

const std::vector<std::string>& color_by_names();

struct Coloring {
    std::optional<Color> color;
    ColorBy color_by = ColorBy::none;
    std::optional<Palette> palette;

    /// What the primitives must be labelled by: `none`, if their place is enough.
    ColorBy labels() const {
        return color_by == ColorBy::position || color_by == ColorBy::height ? ColorBy::none : color_by;
    }
    /// Whether the material's own colour shows.
    bool takes_material_color() const { return !color && color_by == ColorBy::none; }

    /// Without `varied`, only `color`.
    std::vector<Key> coloring_keys(bool varied);
    void check_coloring(Checker& checker) const;
    /// `extent` is the object's, in the world.
    Paint paint(const Color& material_color, const Body& body, const Extent& extent) const;
};

}  // namespace filigree
