#include "renderer/figure/legend.hpp"

#include "renderer/figure/typesetting.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {

namespace {

LineMark outline(double x, double y, double width, double height, double line, const Ink& ink) {
    return {{{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}}, line, ink, true};
}

/// A mark for `label`, with its font made smaller if the text would not fit in `room` pixels.
TextMark fitted_label(const std::string& label, const Pen& pen, double room) {
    TextMark mark{image_text(label), pen.face, pen.ink, 0, 0};
    mark.face.size *= std::min(0.96 * room / std::max(measure_text_in(mark.text, pen.face).width, 1.0), 1.0);
    return mark;
}

/// The height of a digit's middle above the baseline, as a fraction of the font size.
constexpr double digit_middle = 0.36;

/// Draws a colour bar with its ticks and label, and returns its right edge if `upright`, or else its bottom
/// edge. `tick_width` is the least width for an upright bar's tick labels, and is raised to what they need.
double draw_bar(const ColorKey& key, bool upright, const Rect& beside, const Pen& pen, double& tick_width,
                Marks& marks) {
    const double em = pen.face.size, line = pen.line_width(), thickness = std::round(0.9 * em), tick = 0.3 * em;
    const double room = upright ? beside.height : beside.width, length = std::round(0.7 * room),
                 lead = std::round((room - length) / 2);
    const double x = beside.x + (upright ? beside.width + std::round(0.5 * em) : lead),
                 y = beside.y + (upright ? lead : beside.height + std::round(0.5 * em));
    std::vector<Tick> ticks;
    double widest = 0;
    for (int most = 7; most >= 2; --most) {
        ticks = ticks_of(key, most);
        widest = 0;
        double closest = 1;
        for (std::size_t i = 0; i < ticks.size(); ++i) {
            widest = std::max(widest, measure_text_in(ticks[i].text, pen.face).width);
            if (i > 0) closest = std::min(closest, std::abs(ticks[i].share - ticks[i - 1].share));
        }
        if (closest * length >= (upright ? em : widest) + em) break;
    }
    FillMark bar{x, y, upright ? thickness : length, upright ? length : thickness, {}, upright};
    for (const Color& color : key.colors) bar.inks.push_back(ink_of(color));
    marks.emplace_back(bar);
    marks.emplace_back(outline(x - line / 2, y - line / 2, bar.width + line, bar.height + line, line, pen.ink));
    const double edge = (upright ? x : y) + thickness;
    for (const Tick& each : ticks) {
        const double at = upright ? y + (1 - each.share) * length : x + each.share * length;
        marks.emplace_back(upright ? LineMark{{{edge, at}, {edge + tick, at}}, line, pen.ink}
                                   : LineMark{{{at, edge}, {at, edge + tick}}, line, pen.ink});
        marks.emplace_back(
            upright ? TextMark{each.text, pen.face, pen.ink, edge + tick + 0.25 * em, at + digit_middle * em, 0}
                    : TextMark{each.text, pen.face, pen.ink, at, std::round(edge + tick + em)});
    }
    if (upright) tick_width = std::max(tick_width, widest);
    const double end = edge + tick + (upright ? 0.7 * em + tick_width : 1.3 * em);
    TextMark label = fitted_label(key.label, pen, room);
    const TextSize size = measure_text_in(label.text, label.face);
    label.upwards = upright;
    label.x = upright ? std::round(end + size.baseline) : x + length / 2;
    label.y = upright ? y + length / 2 : std::round(end + size.baseline);
    if (!label.text.empty()) marks.emplace_back(std::move(label));
    return end + size.height;
}

double draw_swatches(const ColorKey& key, bool upright, const Rect& beside, const Pen& pen, Marks& marks) {
    const double em = pen.face.size, side = std::round(em), pitch = std::round(1.5 * em);
    double widest = 0;
    for (const std::string& name : key.names) widest = std::max(widest, measure_text_in(name, pen.face).width);
    const double cell = std::round(2.4 * em + widest), count = static_cast<double>(key.names.size());
    TextMark label = fitted_label(key.label, pen, upright ? infinity : beside.width);
    const TextSize size = measure_text_in(label.text, label.face);
    const double heading = size.height > 0 ? std::round(size.height + 0.4 * em) : 0;
    const double most =
        std::max(std::floor(upright ? (beside.height - heading - em) / pitch : beside.width / cell), 1.0);
    const double runs = std::ceil(count / most), in_run = std::ceil(count / runs);
    const double width = (upright ? runs : in_run) * cell - em,
                 height = heading + (upright ? in_run : runs) * pitch;
    const double left = std::round(beside.x + (upright ? beside.width + 0.5 * em : (beside.width - width) / 2));
    const double top =
        std::round(beside.y + (upright ? (beside.height - height) / 2 : beside.height + 0.3 * em));
    label.anchor = upright ? 0 : 0.5;
    label.x = left + label.anchor * width;
    label.y = std::round(top + size.baseline);
    if (!label.text.empty()) marks.emplace_back(label);
    for (std::size_t i = 0; i < key.names.size(); ++i) {
        const double run = std::floor(static_cast<double>(i) / in_run),
                     place = static_cast<double>(i) - run * in_run;
        const double x = left + (upright ? run : place) * cell,
                     y = top + heading + (upright ? place : run) * pitch;
        marks.emplace_back(FillMark{x, y, side, side, {ink_of(key.colors[i])}});
        marks.emplace_back(TextMark{key.names[i], pen.face, pen.ink, x + 1.4 * em,
                                    std::round(y + side / 2 + digit_middle * em), 0});
    }
    return upright ? left + std::max(width, size.width) : top + height - 0.4 * em;
}

/// Draws one legend to the right of `beside` if `upright`, or else below it, and returns the room that it
/// takes.
LegendSlot draw_legend(const ColorKey& key, bool upright, const Rect& beside, const Pen& pen, double tick_width,
                       Marks& marks) {
    const double end = key.names.empty() ? draw_bar(key, upright, beside, pen, tick_width, marks)
                                         : draw_swatches(key, upright, beside, pen, marks);
    return {static_cast<int>(std::ceil(end + 0.5 * pen.face.size)) -
                (upright ? beside.x + beside.width : beside.y + beside.height),
            tick_width};
}

/// Draws one legend in `slot`, shrinking its text until it fits.
void draw_in_slot(const ColorKey& key, bool upright, const Rect& beside, Pen pen, LegendSlot slot,
                  Marks& marks) {
    constexpr double shrink = 0.95;
    for (Marks trial; pen.face.size > 2 &&
                      draw_legend(key, upright, beside, pen, slot.tick_width, trial).room > slot.room;) {
        pen.face.size *= shrink;
        slot.tick_width *= shrink;
    }
    draw_legend(key, upright, beside, pen, slot.tick_width, marks);
}

}  // namespace

LegendSlots legend_slots(const Annotations& all, const Rect& beside, const Pen& pen) {
    LegendSlots slots;
    Marks unused;
    for (const ColorKey& key : all.legends)
        slots[static_cast<std::size_t>(all.side)].push_back(
            draw_legend(key, all.side == LegendSide::right, beside, pen, 0, unused));
    return slots;
}

LegendSlots widest_slots(const std::vector<LegendSlots>& frames) {
    LegendSlots widest;
    const auto each_slot = [&](const auto& widen) {
        for (const LegendSlots& frame : frames) {
            for (std::size_t side = 0; side < frame.size(); ++side) {
                widest[side].resize(std::max(widest[side].size(), frame[side].size()));
                for (std::size_t k = 0; k < frame[side].size(); ++k) widen(widest[side][k], frame[side][k]);
            }
        }
    };
    each_slot([](LegendSlot& all, const LegendSlot& one) {
        all.tick_width = std::max(all.tick_width, one.tick_width);
    });
    each_slot([](LegendSlot& all, const LegendSlot& one) {
        all.room = std::max(all.room, one.room + static_cast<int>(std::ceil(all.tick_width - one.tick_width)));
    });
    return widest;
}

std::array<int, 2> draw_legends(const Annotations& all, const Rect& beside, const Pen& pen, Marks& marks) {
    const auto side = static_cast<std::size_t>(all.side);
    const bool upright = all.side == LegendSide::right;
    Rect so_far = beside;
    int& reach = upright ? so_far.width : so_far.height;
    for (std::size_t k = 0; k < all.legends.size(); ++k) {
        const bool has_slot = k < all.slots[side].size();
        if (has_slot) draw_in_slot(all.legends[k], upright, so_far, pen, all.slots[side][k], marks);
        reach +=
            (has_slot ? all.slots[side][k] : draw_legend(all.legends[k], upright, so_far, pen, 0, marks)).room;
    }
    std::array<int, 2> added{so_far.width - beside.width, so_far.height - beside.height};
    for (std::size_t each = 0; each < added.size(); ++each) {
        int reserved = 0;
        for (const LegendSlot& slot : all.slots[each]) reserved += slot.room;
        added[each] = std::max(added[each], reserved);
    }
    return added;
}

void draw_inset(const InsetPlace& inset, const Vec2& shift, const Pen& pen, Marks& marks) {
    const double line = pen.line_width();
    const Vec2 size(inset.pixels.width, inset.pixels.height),
        corner = Vec2(inset.pixels.x, inset.pixels.y) + shift;
    // A magnified region that is too small to see still gets an outline that is large enough to see.
    const Vec2 half = (size / inset.zoom / 2).cwiseMax(2.5 * line), centre = inset.centre + shift;
    const Eigen::AlignedBox2d place(centre - half, centre + half),
        frame(corner.array() - line / 2, (corner + size).array() + line / 2);
    std::vector<LineMark> lines;
    // Matching corners of the two boxes are joined if the line between them passes outside both.
    for (int k = 0; k < 4 && !place.intersects(frame); ++k) {
        const auto type = static_cast<Eigen::AlignedBox2d::CornerType>(k);
        const Vec2 from = place.corner(type), to = frame.corner(type);
        if ((to - from).cwiseProduct(from - centre).prod() <= 0)
            lines.push_back({{{from.x(), from.y()}, {to.x(), to.y()}}, line / 2, pen.ink});
    }
    for (const auto& box : {place, frame})
        lines.push_back(outline(box.min().x(), box.min().y(), box.sizes().x(), box.sizes().y(), line, pen.ink));
    // An edge of the paper's colour keeps the mark in sight on a model as dark as the ink.
    const LineMark& mark = lines[lines.size() - 2];
    marks.emplace_back(LineMark{mark.points, 2 * line, pen.paper, true});
    marks.insert(marks.end(), lines.begin(), lines.end());
}

}  // namespace filigree
