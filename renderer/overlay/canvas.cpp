#include "renderer/overlay/canvas.hpp"

#include "renderer/accel/ray.hpp"
#include "renderer/figure/page.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {
namespace {

/// The least distance between two texts, in ems. It also holds what a script adds to a text's height.
constexpr double least_text_gap = 0.15;

Box2 pixel_box(const Rect& pixels) {
    return {Vec2(pixels.x, pixels.y), Vec2(pixels.x + pixels.width, pixels.y + pixels.height)};
}

/// The part of a line that lies in a box, as shares of its length.
Interval shares_in(const Box2& bounds, const Vec2& from, const Vec2& to) {
    const Box slab(Vec3(bounds.min().x(), bounds.min().y(), -1), Vec3(bounds.max().x(), bounds.max().y(), 1));
    return clip_to_box({from.x(), from.y(), 0}, {to.x() - from.x(), to.y() - from.y(), 0}, slab, {0, 1});
}

/// The place at a share of the way between two others in the picture, with the depth that the line has there.
Vec3 place_between(const View& view, const Vec3& from, const Vec3& to, double share) {
    Vec3 place = from + share * (to - from);
    if (!view.orthographic) place.z() = 1 / std::lerp(1 / from.z(), 1 / to.z(), share);
    return place;
}

}  // namespace

Canvas::Canvas(const View& seen, const Affine& data_to_world, Pen drawing, const Rect& window)
    : view(seen), frame(data_to_world), pen(std::move(drawing)), window_(pixel_box(window)) {}

Canvas Canvas::for_framing(const View& seen, const Affine& data_to_world, const Pen& drawing) {
    Canvas canvas(seen, data_to_world, drawing, {});
    canvas.is_for_framing_ = true;
    return canvas;
}

std::optional<std::array<Vec3, 2>> Canvas::part_in(const Box2& bounds, const Vec3& from, const Vec3& to) const {
    std::array<Vec3, 2> ends{frame * from, frame * to};
    const std::array depths{view.project(ends[0]).z(), view.project(ends[1]).z()};
    const double nearest = 1e-6 * std::max(depths[0], depths[1]);
    if (nearest <= 0) return std::nullopt;
    for (int k = 0; k < 2; ++k) {
        if (depths[k] < nearest)
            ends[k] += (nearest - depths[k]) / (depths[1 - k] - depths[k]) * (ends[1 - k] - ends[k]);
    }
    const Vec3 first = view.project(ends[0]), last = view.project(ends[1]);
    const Interval shares = shares_in(bounds, first.head<2>(), last.head<2>());
    if (shares.empty()) return std::nullopt;
    return std::array{place_between(view, first, last, shares.enter),
                      place_between(view, first, last, shares.leave)};
}

std::optional<std::array<Vec3, 2>> Canvas::part_in_picture(const Vec3& from, const Vec3& to) const {
    return part_in(picture(), from, to);
}

void Canvas::draw_hidden_line(const Vec3& from, const Vec3& to, double width, float opacity, bool sunken) {
    const auto ends = is_for_framing_ || opacity < 0.004F ? std::nullopt : part_in(window_, from, to);
    if (!ends) return;
    // The line is tested twice for each pixel of its length.
    const auto steps = static_cast<std::size_t>(std::ceil(2 * ((*ends)[1] - (*ends)[0]).head<2>().norm()));
    const auto place_at = [&](double step) {
        return place_between(view, (*ends)[0], (*ends)[1], step / static_cast<double>(steps));
    };
    std::vector<Vec3> places(steps);
    for (std::size_t i = 0; i < steps; ++i) {
        places[i] = place_at(static_cast<double>(i) + 0.5);
        places[i].z() += (sunken ? 0.5 : -2) * view.pixel_size(places[i].z());
    }
    std::vector<float> seen = transmittance ? transmittance(places) : std::vector<float>(steps, 1);
    for (const Box2& box : covered_) {
        for (std::size_t i = 0; i < steps; ++i) seen[i] = box.contains(places[i].head<2>()) ? 0 : seen[i];
    }
    for (std::size_t first = 0, end = 0; first < steps; first = end) {
        while (end < steps && seen[end] == seen[first]) ++end;
        if (seen[first] > 0)
            draw_line(place_at(static_cast<double>(first)).head<2>(),
                      place_at(static_cast<double>(end)).head<2>(), width, pen.ink, opacity * seen[first]);
    }
}

void Canvas::draw_line(const Vec2& from, const Vec2& to, double width, const Ink& ink, float opacity) {
    const Interval shares = shares_in(window_, from, to);
    if (shares.empty() || opacity <= 0) return;
    const Vec2 first = from + shares.enter * (to - from), last = from + shares.leave * (to - from);
    overlay_.marks.emplace_back(
        LineMark{{{first.x(), first.y()}, {last.x(), last.y()}}, width, ink, false, opacity});
}

void Canvas::draw_polygon(const std::vector<Vec2>& corners, const Ink& ink, float opacity) {
    PolygonMark mark{{}, ink, opacity};
    for (const Vec2& corner : corners) {
        if (!window_.contains(corner)) return;
        mark.points.push_back({corner.x(), corner.y()});
    }
    overlay_.marks.emplace_back(std::move(mark));
}

void Canvas::draw_pane(const std::array<Vec3, 4>& corners, float opacity) {
    PolygonMark mark{{}, pen.ink, opacity};
    for (const Vec3& corner : corners) {
        const Vec3 place = project(corner);
        // Cairo's coordinates reach only a few million.
        if (place.z() <= 0 || place.head<2>().norm() > 1e6) return;
        mark.points.push_back({place.x(), place.y()});
    }
    overlay_.panes.emplace_back(std::move(mark));
}

SizedText Canvas::sized(const std::string& text, const Typeface& face, bool upwards) const {
    const TextMark mark{image_text(text), face, pen.ink, 0, 0, 0.5, upwards};
    const TextSize size = (is_for_framing_ ? estimate_text_in : measure_text_in)(mark.text, face);
    return {mark, upwards ? Vec2(size.height, size.width) : Vec2(size.width, size.height), size.baseline};
}

void Canvas::draw_text(SizedText text, const Vec2& centre, float opacity, double depth) {
    const Box2 box = box_around(centre, text.size);
    if (opacity < 0.004F || text.mark.text.empty()) return;
    taken_.push_back({box, opacity, depth});
    if (!window_.contains(box)) return;
    text.mark.x = text.mark.upwards ? box.min().x() + text.baseline : centre.x();
    text.mark.y = text.mark.upwards ? centre.y() : box.min().y() + text.baseline;
    text.mark.opacity = opacity;
    texts_.emplace_back(std::move(text.mark));
}

void Canvas::cover(const Rect& pixels) {
    covered_.push_back(pixel_box(pixels));
    take(covered_.back());
}

bool Canvas::is_free(const Box2& box) const {
    return (is_for_framing_ || picture().contains(box)) && std::ranges::all_of(taken_, [&](const Taken& other) {
               return gap_between(box, other.box) >= least_text_gap * em();
           });
}

float Canvas::freedom(const Box2& box) const {
    const double fade = 0.35 * em();
    double free = smoothstep(box.min().cwiseMin(picture().max() - box.max()).minCoeff() / (0.5 * fade));
    for (const Taken& other : taken_)
        free *=
            1 - std::min(3 * other.opacity, 1.0F) * (1 - smoothstep(gap_between(box, other.box) / fade + 0.3));
    return static_cast<float>(free);
}

Vec2 Canvas::kept_inside(const Vec2& centre, const Vec2& size) const {
    const Vec2 half = size / 2 + Vec2::Constant(0.1 * em());
    return is_for_framing_ ? centre : Vec2(centre.cwiseMax(half).cwiseMin(picture().max() - half));
}

std::optional<Vec2> Canvas::nearest_free(const Vec2& centre, const Vec2& size) const {
    constexpr int rings = 40, directions = 16;
    for (int k = directions - 1; k < rings * directions; ++k) {
        const int ring = k / directions;
        const double angle = 2 * pi * (k + 2) / directions;
        Vec2 tried = kept_inside(centre + 0.5 * ring * em() * Vec2(std::cos(angle), -std::sin(angle)), size);
        if (is_free(box_around(tried, size))) return tried;
    }
    return std::nullopt;
}

Overlay Canvas::overlay() && {
    std::ranges::move(texts_, std::back_inserter(overlay_.marks));
    // A pane would tint an inset's background too, so a picture with insets has none.
    if (!covered_.empty()) overlay_.panes.clear();
    return {transformed(std::move(overlay_.marks), 1, -window_.min()),
            transformed(std::move(overlay_.panes), 1, -window_.min())};
}

}  // namespace filigree
