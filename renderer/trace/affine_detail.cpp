#include "renderer/trace/affine_detail.hpp"

#include <fmt/format.h>
#include "primitives/attractor/affine_cover.hpp"
#include "primitives/attractor/affine_cut.hpp"

namespace filigree {
namespace {

/// In pixels. Descent cuts at between a quarter and a half.
constexpr double finest_in_pixels = 0.36;

/// Pieces up to this many times the finest radius, which is about a pixel, still pass for the limit.
constexpr double passable_ratio = 2;

/// Descent through overlapping pieces takes hours, so a cover is preferred until its balls are this many times
/// the finest radius, or about four pixels.
constexpr double bearable_ratio = 12;

/// A cover's balls are half a pixel, since smaller ones cost much more and show no more.
constexpr double cover_ratio = 1.4;

std::optional<Geometry> covered(const Body& body, double radius, const Warn& warn) {
    const DeepAffine& deep = body.recut->deep;
    Cover cover =
        cover_attractor(deep.system, deep.bounds, std::max(1.0, cover_ratio - body.recut->boldness) * radius,
                        static_cast<std::size_t>(most_pieces_for_a_view), body.labelling);
    if (cover.radius <= bearable_ratio * radius) return std::move(cover.set);
    if (body.recut->descendable) return std::nullopt;
    warn(
        fmt::format("the pieces of this system overlap too much to be followed in such a close or large view, "
                    "so it is drawn as balls about {:.0f} pixels wide",
                    2 * finest_in_pixels * cover.radius / radius));
    return std::move(cover.set);
}

}  // namespace

double finest_radius(const Recut& recut, const Extent& extent, const View& view) {
    double nearest = infinity;
    for (const Box& cell : extent.cells) nearest = std::min(nearest, cell.exteriorDistance(view.position));
    const double distance = std::min((extent.core().center() - view.position).norm(), 1.5 * nearest);
    // A thread or a dust gets a stroke that prints. As with a pen, that goes by the picture's size.
    constexpr double stroke_share = 1.0 / 1000;
    const double stroke = std::max(stroke_share * std::min(view.size[0], view.size[1]), 1.5 * finest_in_pixels);
    return view.pixel_size(distance) * std::lerp(finest_in_pixels, stroke, recut.boldness);
}

std::optional<Geometry> recut_for(const Body& body, double radius, const View& view, const Warn& warn) {
    const Recut& recut = *body.recut;
    const DeepAffine& deep = recut.deep;
    const double whole = deep.bounds.radius * spectral_norm(deep.system.placement.linear());
    // A stored ball is a float, good to about a ten-millionth of the whole.
    const bool storable = radius > 1e-5 * whole;
    const auto cut_at = [&](const PieceCut& cut, double least_share) {
        return cut_points(deep.system, deep.bounds, cut, {.labelling = body.labelling},
                          {true, least_share * radius});
    };
    if (const auto* set = std::get_if<PointSet>(&body.geometry)) {
        const auto too_small = [&](const Ball& ball) {
            return ball.radius < least_leaf_share * radius * set->frame.scale;
        };
        if (std::ranges::none_of(set->points, too_small)) return std::nullopt;
        return cut_at({deep.iterations, radius}, least_leaf_share);
    }
    const bool converged = deep.iterations == limit_iterations ||
                           whole * deep.bounds.greatest_norm(deep.iterations) <= passable_ratio * radius;
    if (recut.crowded && (converged || !recut.descendable))
        return storable || !recut.descendable ? covered(body, radius, warn) : std::nullopt;
    if (!recut.open_ended || !storable) return std::nullopt;
    // Stored pieces are traced at least twice as fast, which pays for building them unless they far outnumber
    // the pixels.
    const double most = std::clamp(8.0 * view.size[0] * view.size[1], 2e5, most_pieces_for_a_view);
    const double least_share = std::lerp(0.6, 1.0, recut.boldness);
    for (const PieceCut cut : {PieceCut{.radius = radius}, PieceCut{.radius = passable_ratio * radius}}) {
        if (count_pieces(deep.system, deep.bounds, cut, most).pieces <= most) return cut_at(cut, least_share);
    }
    return std::nullopt;
}

}  // namespace filigree
