// What axes, labels and scale bars are drawn on: it projects the data's values, cuts lines where the model
// hides them, and keeps texts apart.
#pragma once

#include <functional>
#include <span>
#include "renderer/figure/pen.hpp"
#include "renderer/figure/typesetting.hpp"
#include "renderer/world/view.hpp"

namespace filigree {

using Box2 = Eigen::AlignedBox2d;

/// For places as View::project gives them, the share of each one's light that reaches the camera.
using Transmittance = std::function<std::vector<float>(std::span<const Vec3>)>;

inline Box2 box_around(const Vec2& centre, const Vec2& size) {
    return {centre - size / 2, centre + size / 2};
}

/// The distance between two boxes along the axis that parts them most. It is negative if they overlap.
inline double gap_between(const Box2& a, const Box2& b) {
    return (a.min() - b.max()).cwiseMax(b.min() - a.max()).maxCoeff();
}

/// A text with its size, before it has a place.
struct SizedText {
    TextMark mark;
    Vec2 size;  ///< On the page, after any rotation.
    double baseline;
};

/// Places are in pixels from the top left of the whole picture. Only what lies in the window is drawn.
class Canvas {
public:
    struct Taken {
        Box2 box;
        float opacity = 1;
        double depth = 0;  ///< That of the point which it belongs to.
    };

    Canvas(const View& seen, const Affine& data_to_world, Pen drawing, const Rect& window);

    /// Makes a canvas that only finds where texts would go, in a picture without edges, and by estimated sizes.
    static Canvas for_framing(const View& seen, const Affine& data_to_world, const Pen& drawing);

    double em() const { return pen.face.size; }
    Box2 picture() const { return {Vec2::Zero(), Vec2(view.size[0], view.size[1])}; }
    /// As View::project, for a point in the data's values.
    Vec3 project(const Vec3& data) const { return view.project(frame * data); }
    /// The ends of the part of a line in the data's values that is in the picture, as `project` gives them.
    std::optional<std::array<Vec3, 2>> part_in_picture(const Vec3& from, const Vec3& to) const;

    /// Draws a line between points in the data's values, but not where the model hides it. A surface that the
    /// line lies in hides it only if `sunken`.
    void draw_hidden_line(const Vec3& from, const Vec3& to, double width, float opacity, bool sunken);
    void draw_line(const Vec2& from, const Vec2& to, double width, const Ink& ink, float opacity = 1);
    void draw_polygon(const std::vector<Vec2>& corners, const Ink& ink, float opacity = 1);
    /// Tints the background inside a polygon whose corners are in the data's values.
    void draw_pane(const std::array<Vec3, 4>& corners, float opacity);

    SizedText sized(const std::string& text, const Typeface& face, bool upwards = false) const;
    /// Draws the text, and takes its room.
    void draw_text(SizedText text, const Vec2& centre, float opacity = 1, double depth = 0);
    /// Keeps texts and hidden lines out of an inset.
    void cover(const Rect& pixels);
    void take(const Box2& box) { taken_.push_back({box}); }
    const std::vector<Taken>& taken() const { return taken_; }

    /// Whether a text could have this box: inside the picture, and clear of all that is taken.
    bool is_free(const Box2& box) const;
    /// As `is_free`, but rising smoothly from 0 to 1 as the box gains room. It is for fading texts in a film.
    float freedom(const Box2& box) const;
    /// The nearest centre at which a box of this size lies inside the picture.
    Vec2 kept_inside(const Vec2& centre, const Vec2& size) const;
    /// The centre nearest to `centre` at which a box of this size is free, if there is one nearby.
    std::optional<Vec2> nearest_free(const Vec2& centre, const Vec2& size) const;

    /// What has been drawn, in pixels from the window's top left.
    Overlay overlay() &&;

    View view;
    Affine frame;  ///< From the data's values to the world.
    Pen pen;
    Transmittance transmittance;  ///< Without it, nothing is hidden.

private:
    std::optional<std::array<Vec3, 2>> part_in(const Box2& bounds, const Vec3& from, const Vec3& to) const;

    Box2 window_;
    bool is_for_framing_ = false;
    std::vector<Box2> covered_;
    std::vector<Taken> taken_;
    Overlay overlay_;
    Marks texts_;  // These go over all the lines.
};

}  // namespace filigree
