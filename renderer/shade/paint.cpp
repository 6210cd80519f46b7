#include "renderer/shade/paint.hpp"

namespace filigree {
namespace {

/// A multiple of the presets' eight steps, and so many that blending neighbours in linear light is as good as
/// Oklab.
constexpr std::size_t ramp_steps = 256;

}  // namespace

Paint::Paint(const Palette& palette, std::size_t label_count)
    : colors_(palette.continuous ? gradient(palette.colors, label_count) : palette.colors) {}

Paint::Paint(const Palette& palette, const Box& box, const Vec3& axis)
    : colors_(gradient(palette.colors, ramp_steps + 1)), by_label_(false), start_(box.min()) {
    const double span = box.sizes().dot(axis);
    if (span > 0) slope_ = axis / span;
}

}  // namespace filigree
