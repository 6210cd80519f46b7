#include "renderer/overlay/axes.hpp"

#include "renderer/figure/ticks.hpp"
#include "renderer/overlay/box_edges.hpp"

namespace filigree {
namespace {

// Lengths in ems.
constexpr double tick_length = 0.35, tick_gap = 0.25, name_gap = 0.3;

/// Half of a box's extent along a unit direction.
double reach_along(const Vec2& size, const Vec2& direction) {
    return size.dot(direction.cwiseAbs()) / 2;
}

/// Whether an axis stands upright in the picture, however the camera turns about the vertical.
bool stands_upright(const Canvas& canvas, int axis) {
    return std::abs(canvas.frame.linear().col(axis).stableNormalized().dot(canvas.view.vertical)) > 0.9;
}

double widest_number(const Canvas& canvas, const AxisTicks& ticks) {
    double widest = 0;
    for (const auto& tick : ticks.ticks)
        widest = std::max(widest, estimate_text_in(tick.second, canvas.pen.face).width);
    return widest;
}

/// Tries ever fewer ticks, from `most` down, until they `fit`. Ticks that the scene gives are taken as they
/// are.
AxisTicks fitting_ticks(const AxesPlan& plan, int axis, double most,
                        const std::function<bool(const AxisTicks&)>& fit) {
    const AxisPlan& own = plan.axes[axis];
    const double low = plan.box.min()[axis], high = plan.box.max()[axis];
    if (plan.is_flat(axis)) return {};
    if (own.ticks) return given_axis_ticks(*own.ticks, low, high, own.holds_dates);
    AxisTicks chosen;
    for (int count = static_cast<int>(std::clamp(most, 3.0, 7.0)); count >= 1; --count) {
        AxisTicks fewer = axis_ticks(low, high, count, own.holds_dates);
        if (fewer.ticks.size() < 2 && !chosen.ticks.empty()) break;
        chosen = std::move(fewer);
        if (fit(chosen)) break;
    }
    return chosen;
}

/// Ticks that depend on the picture's size but not on the view, so that they stay through a film.
AxisTicks steady_ticks(const Canvas& canvas, const AxesPlan& plan, int axis) {
    const Vec3 lengths = plan.box.sizes().cwiseProduct(canvas.frame.linear().colwise().norm().transpose());
    const double pixels =
        0.8 * std::min(canvas.view.size[0], canvas.view.size[1]) * lengths[axis] / lengths.norm();
    return fitting_ticks(plan, axis, pixels / (2 * canvas.em()), [&](const AxisTicks& axis_ticks) {
        const auto& ticks = axis_ticks.ticks;
        const double needed =
            stands_upright(canvas, axis) ? 1.8 * canvas.em() : widest_number(canvas, axis_ticks) + canvas.em();
        return ticks.size() < 2 ||
               pixels * (ticks[1].first - ticks[0].first) / plan.box.sizes()[axis] >= needed;
    });
}

/// A long name is turned to read upwards if its axis `is_steep` in the picture.
SizedText axis_name(const Canvas& canvas, const AxesPlan& plan, int axis, const AxisTicks& ticks,
                    bool is_steep) {
    const std::string& name = plan.axes[axis].name;
    const std::string text = ticks.note.empty() ? name
                             : name.empty()     ? ticks.note
                                                : name + " (" + ticks.note + ")";
    const bool is_long = estimate_text_in(text, canvas.pen.face).width > 1.8 * canvas.em();
    return canvas.sized(text, canvas.pen.face, is_long && is_steep);
}

/// One axis along its edge.
class AxisLayout {
public:
    AxisLayout(const Canvas& canvas, const AxesPlan& plan, int axis, std::optional<TickEdge> edge,
               const Motion& motion)
        : plan_(plan), axis_(axis), edge_(std::move(edge)), fades_(motion.camera_moves) {
        if (edge_) ends_ = canvas.part_in_picture(edge_->start, at(plan.box.max()[axis])).value();
        if (!edge_ || fades_) {
            ticks = steady_ticks(canvas, plan, axis);
        } else {
            const double length = (ends_[1] - ends_[0]).head<2>().norm();
            ticks = fitting_ticks(plan, axis, length / (2.4 * canvas.em()), [&](const AxisTicks& tried) {
                return are_apart(canvas, numbers_of(canvas, tried));
            });
        }
        if (edge_) numbers_ = numbers_of(canvas, ticks);
    }

    bool has_numbers() const { return !numbers_.empty(); }
    int number_count() const { return static_cast<int>(numbers_.size()); }

    /// Takes the next finer ticks, unless the scene gives its own. Returns whether there were any.
    bool refine(const Canvas& canvas) {
        const AxisPlan& own = plan_.axes[axis_];
        for (int count = 2; edge_ && !own.ticks && count < 9; ++count) {
            AxisTicks finer =
                axis_ticks(plan_.box.min()[axis_], plan_.box.max()[axis_], count, own.holds_dates);
            if (finer.ticks.size() <= ticks.ticks.size()) continue;
            ticks = std::move(finer);
            numbers_ = numbers_of(canvas, ticks);
            return true;
        }
        return false;
    }

    /// Moves the numbers at the ends of the edge inwards, to leave room for those of the axes that meet it.
    void pull_in_ends(const Canvas& canvas) {
        for (Number& number : numbers_) {
            const auto is_at = [&](const Vec3& end) {
                return (number.root - end).head<2>().norm() < canvas.em();
            };
            if (std::ranges::any_of(ends_, is_at)) number.centre += 0.4 * canvas.em() * inwards_of(number);
        }
    }

    void draw_line_and_ticks(Canvas& canvas) const {
        if (!edge_) return;
        const double width = canvas.pen.line_width();
        canvas.draw_hidden_line(edge_->start, at(plan_.box.max()[axis_]), width, edge_->opacity, false);
        for (const Number& number : numbers_) {
            const Vec2 root = number.root.head<2>();
            canvas.draw_line(root, root + tick_length * canvas.em() * edge_->tick, width, canvas.pen.ink,
                             edge_->opacity);
        }
    }

    /// Names go first, and are never left out for a number, since a name may hold the numbers' power of ten.
    void draw_name(Canvas& canvas) {
        if (!edge_) return;
        const Vec3 run = (ends_[1] - ends_[0]).cwiseAbs();
        const SizedText name = axis_name(canvas, plan_, axis_, ticks,
                                         fades_ ? stands_upright(canvas, axis_) : run.y() > 1.2 * run.x());
        const Vec3 middle = (ends_[0] + ends_[1]) / 2;
        double reach = tick_length * canvas.em();
        for (const Number& number : numbers_)
            reach = std::max(reach, (number.centre - number.root.head<2>()).dot(edge_->outward) +
                                        reach_along(number.text.size, edge_->outward));
        const double distance =
            reach + (fades_ ? 0.5 : name_gap) * canvas.em() + reach_along(name.size, edge_->outward);
        const Vec2 wanted = middle.head<2>() + distance * edge_->outward;
        const auto centre =
            fades_ ? canvas.kept_inside(wanted, name.size) : canvas.nearest_free(wanted, name.size);
        if (centre && (name.size.array() < canvas.picture().sizes().array()).all()) {
            canvas.draw_text(name, *centre, edge_->opacity, middle.z());
        } else if (!ticks.note.empty()) {
            numbers_.clear();
        }
    }

    /// Draws the numbers whose place in the list has this parity, so that every other one gives way if they
    /// crowd. Returns how many found room.
    int draw_numbers(Canvas& canvas, std::size_t parity) const {
        int drawn = 0;
        for (const Number& number : numbers_) {
            if (number.index % 2 != parity) continue;
            const Vec2 centre = fades_ ? number.centre : slid_clear(canvas, number);
            const Box2 box = box_around(centre, number.text.size);
            const float free = fades_ ? canvas.freedom(box) : canvas.is_free(box) ? 1 : 0;
            canvas.draw_text(number.text, centre, free * edge_->opacity, number.root.z());
            drawn += free > 0 ? 1 : 0;
        }
        return drawn;
    }

    AxisTicks ticks;

private:
    struct Number {
        SizedText text;
        Vec3 root;  // Where its tick leaves the edge.
        Vec2 centre;
        std::size_t index;
    };

    Vec3 at(double value) const {
        Vec3 point = edge_->start;
        point[axis_] = value;
        return point;
    }

    /// The numbers of the ticks that are in the picture.
    std::vector<Number> numbers_of(const Canvas& canvas, const AxisTicks& all) const {
        const Vec2 &outward = edge_->outward, &tick = edge_->tick;
        std::vector<Number> numbers;
        for (std::size_t i = 0; i < all.ticks.size(); ++i) {
            const Vec3 root = canvas.project(at(all.ticks[i].first));
            if (root.z() <= 0 || !canvas.picture().contains(root.head<2>())) continue;
            const SizedText text = canvas.sized(all.ticks[i].second, canvas.pen.face);
            // The side of the text that faces the tick touches its end, and the text is then moved clear of the
            // edge.
            const Vec2 ink(text.size.x(), 0.8 * canvas.em()), side = tick + outward;
            Vec2 offset = (tick_length + tick_gap) * canvas.em() * tick +
                          ink.cwiseProduct(side / side.cwiseAbs().maxCoeff()) / 2;
            offset +=
                std::max(0.3 * canvas.em() + reach_along(ink, outward) - offset.dot(outward), 0.0) * outward;
            numbers.push_back({text, root, root.head<2>() + offset, i});
        }
        return numbers;
    }

    Vec2 inwards_of(const Number& number) const {
        return ((ends_[0] + ends_[1]) / 2 - number.root).head<2>().normalized();
    }

    /// Where two axes meet, a number may slide a little towards the middle of its own, rather than be left out.
    Vec2 slid_clear(const Canvas& canvas, const Number& number) const {
        const Vec2 inwards = inwards_of(number);
        const double spacing = (ends_[1] - ends_[0]).head<2>().norm() / static_cast<double>(numbers_.size());
        const double furthest = std::min(0.8 * canvas.em(), 0.4 * spacing);
        constexpr int steps = 8;
        for (int step = 0; step <= steps; ++step) {
            Vec2 centre = number.centre + furthest * step / steps * inwards;
            if (canvas.is_free(box_around(centre, number.text.size))) return centre;
        }
        return number.centre;
    }

    static bool are_apart(const Canvas& canvas, const std::vector<Number>& numbers) {
        const Vec2 padding = canvas.em() * Vec2(0.7, 0.3);
        return std::ranges::adjacent_find(numbers, [&](const Number& a, const Number& b) {
                   return box_around(a.centre, a.text.size + padding)
                       .intersects(box_around(b.centre, b.text.size + padding));
               }) == numbers.end();
    }

    const AxesPlan& plan_;
    int axis_;
    std::optional<TickEdge> edge_;
    bool fades_;
    std::array<Vec3, 2> ends_;  // Those of the part of the edge that is in the picture.
    std::vector<Number> numbers_;
};

/// Draws the names and the numbers, and returns how many numbers each axis shows.
std::array<int, 3> draw_axes_texts(Canvas& canvas, std::vector<AxisLayout> axes, bool fades) {
    for (AxisLayout& axis : axes) axis.draw_name(canvas);
    std::array<int, 3> shown{};
    // In a film the upright axis goes first, since it stays in view while the others come and go.
    const auto leads = [&](int axis) { return fades && stands_upright(canvas, axis); };
    for (const bool leading : {true, false}) {
        for (const std::size_t parity : {0, 1}) {
            for (int axis = 0; axis < 3; ++axis)
                shown[axis] += leads(axis) == leading ? axes[axis].draw_numbers(canvas, parity) : 0;
        }
    }
    return shown;
}

/// An axis with one number has no scale. It gets finer ticks, of which two may find room.
void refine_bare_axes(const Canvas& canvas, std::vector<AxisLayout>& axes) {
    constexpr int rounds = 2;
    for (int round = 0; round < rounds; ++round) {
        Canvas trial = canvas;
        const std::array<int, 3> shown = draw_axes_texts(trial, axes, false);
        bool changed = false;
        for (int axis = 0; axis < 3; ++axis)
            changed = (shown[axis] < 2 && axes[axis].refine(canvas)) || changed;
        if (!changed) return;
    }
}

/// If only one of the two numbers at a corner found room, it would be read as the other axis's too. Both then
/// give way.
void share_corners(const Canvas& canvas, std::vector<AxisLayout>& axes) {
    const auto shown_of = [&](const std::vector<AxisLayout>& tried) {
        Canvas trial = canvas;
        const std::array<int, 3> shown = draw_axes_texts(trial, tried, false);
        return shown[0] + shown[1] + shown[2];
    };
    const int shown = shown_of(axes);
    if (shown == axes[0].number_count() + axes[1].number_count() + axes[2].number_count()) return;
    std::vector<AxisLayout> pulled_in = axes;
    for (AxisLayout& axis : pulled_in) axis.pull_in_ends(canvas);
    if (shown_of(pulled_in) > shown) axes = std::move(pulled_in);
}

/// The box's corner that is at the high end of the axes whose bits are set.
Vec3 box_corner(const Box& box, unsigned bits) {
    return box.corner(static_cast<Box::CornerType>(bits));
}

void draw_pane(Canvas& canvas, const AxesPlan& plan, const std::vector<AxisLayout>& axes, int across, bool high,
               float strength, bool tinted) {
    const int first = (across + 1) % 3, second = (across + 2) % 3;
    const unsigned base = high ? 1U << across : 0, one = 1U << first, other = 1U << second;
    if (tinted && !plan.is_flat(across)) {
        // The panes differ a little in tone, as the walls of a room do.
        const float tone = stands_upright(canvas, across) ? 0.02F : across == 0 ? 0.05F : 0.035F;
        canvas.draw_pane({box_corner(plan.box, base), box_corner(plan.box, base | one),
                          box_corner(plan.box, base | one | other), box_corner(plan.box, base | other)},
                         strength * tone);
    }
    for (const int axis : {first, second}) {
        for (std::size_t i = 0; plan.grid && i < axes[axis].ticks.ticks.size(); ++i) {
            Vec3 from = box_corner(plan.box, base), to = box_corner(plan.box, base | one | other);
            from[axis] = to[axis] = axes[axis].ticks.ticks[i].first;
            canvas.draw_hidden_line(from, to, 0.6 * canvas.pen.line_width(), 0.2F * strength, true);
        }
    }
}

/// Draws the edges that border a far face, or all four of a flat box.
void draw_rims(Canvas& canvas, const AxesPlan& plan, const BoxEdges& edges) {
    const bool is_flat = plan.box.volume() == 0;
    for (unsigned corner = 0; corner < 8; ++corner) {
        for (int axis = 0; axis < 3; ++axis) {
            const int first = (axis + 1) % 3, second = (axis + 2) % 3;
            const auto is_high = [&](int k) { return (corner >> k & 1U) != 0; };
            const auto is_twin = [&](int k) { return plan.is_flat(k) && is_high(k); };
            if (is_high(axis) || plan.is_flat(axis) || is_twin(first) || is_twin(second)) continue;
            const float far =
                std::max(edges.farness(first, is_high(first)), edges.farness(second, is_high(second)));
            canvas.draw_hidden_line(box_corner(plan.box, corner), box_corner(plan.box, corner | 1U << axis),
                                    (is_flat ? 1 : 0.6) * canvas.pen.line_width(), is_flat ? 1 : 0.45F * far,
                                    !is_flat);
        }
    }
}

}  // namespace

bool draw_box_axes(Canvas& canvas, const AxesPlan& plan, const Motion& motion, bool tinted) {
    const BoxEdges edges(canvas, plan, motion.turns);
    std::vector<AxisLayout> axes;
    axes.reserve(3);
    for (int axis = 0; axis < 3; ++axis) axes.emplace_back(canvas, plan, axis, edges.tick_edge(axis), motion);
    if (!motion.camera_moves) {
        refine_bare_axes(canvas, axes);
        share_corners(canvas, axes);
    }
    for (int across = 0; across < 3; ++across) {
        if (plan.is_flat(across)) draw_pane(canvas, plan, axes, across, false, 1, tinted);
        if (plan.box.volume() == 0 || edges.is_edge_on(across)) continue;
        for (const bool high : {false, true}) {
            if (const float far = edges.farness(across, high); far > 0)
                draw_pane(canvas, plan, axes, across, high, far, tinted);
        }
    }
    draw_rims(canvas, plan, edges);
    for (const AxisLayout& axis : axes) axis.draw_line_and_ticks(canvas);
    draw_axes_texts(canvas, axes, motion.camera_moves);
    const auto wants_none = [](const AxisPlan& axis) { return axis.ticks && axis.ticks->empty(); };
    return std::ranges::any_of(axes, &AxisLayout::has_numbers) || std::ranges::any_of(plan.axes, wants_none);
}

Vec2 room_for_turning_axes(const Canvas& canvas, const AxesPlan& plan) {
    const double em = canvas.em(), gaps = (tick_length + tick_gap + 0.5) * em;
    Vec2 room = Vec2::Zero();
    for (int axis = 0; axis < 3; ++axis) {
        if (plan.is_flat(axis)) continue;
        const AxisTicks ticks = steady_ticks(canvas, plan, axis);
        const Vec2 name = axis_name(canvas, plan, axis, ticks, stands_upright(canvas, axis)).size;
        // A level axis has its name near the middle of its edge, which is well inside the box's widest reach.
        const bool upright = stands_upright(canvas, axis);
        room = room.cwiseMax(Vec2(gaps + widest_number(canvas, ticks) + (upright ? 1 : 0.5) * name.x(),
                                  upright ? 0 : gaps + em + name.y()));
    }
    return room;
}

}  // namespace filigree
