#include "renderer/batch/sheet_layout.hpp"

#include <fmt/format.h>
#include "renderer/figure/typesetting.hpp"

namespace filigree {
namespace {

/// Whether the floor of the scene's studio look reaches the picture's edges, where it would not match the
/// neighbouring panel's.
bool is_filled(const Description& scene) {
    return scene.studio.look != Look::paper && !scene.image.transparent;
}

/// Returns a paper-coloured strip along the left edge of the panel at `place`. It covers the edges of two
/// panels rather than adding space, so that a sheet has the same size in every studio look.
FillMark gutter_before(const Rect& place, const Pen& pen) {
    const int half = std::max(place.width / 120, 1);
    return {1.0 * (place.x - half), 1.0 * place.y, 2.0 * half, 1.0 * place.height, {pen.paper}};
}

Pen in_bold(Pen pen) {
    pen.face.bold = true;
    return pen;
}

/// The space before a panel's letter and after it, in ems.
constexpr double heading_gap = 0.35;

}  // namespace

SheetLayout::SheetLayout(const SheetJob& job, const SheetPanels& sheet, const Warn& warn)
    : job_(job), sheet_(sheet) {
    for (const SheetPanel& panel : sheet.panels) {
        width_ = std::max(width_, panel.scene.image.window().width);
        height_ = std::max(height_, panel.scene.image.window().height);
    }
    // About 8 points when the sheet is printed across a page.
    usual_size_ = std::max(std::clamp(width_ * sheet.columns / 64, width_ / 26, width_ / 12), 9);
    const Description& first = sheet.panels[0].scene;
    const Pen pen({first.text}, first.image.dpi, usual_size_);
    if (!job.joins_scenes() || !std::ranges::all_of(sheet.panels, &std::string::empty, &SheetPanel::label))
        strip_ = static_cast<int>(std::ceil(2 * pen.face.size));
    label_size_ = heading_size_ = pen.face.size;
    if (!job.title.empty()) pen.check(job.title, warn);
    if (sheet.width)
        check_text_fits(job.title, in_bold(pen).face, *sheet.width / 25.4 * first.image.dpi, sheet.width_place);
    // All labels share one font size, reduced until the longest fits, and so do all headings.
    constexpr double least_size = 4;
    for (const SheetPanel& panel : sheet.panels) {
        const std::string title = image_text(panel.scene.title);
        const double indent = title_indent(panel, pen);
        if (sheet.width) check_text_fits(title, pen.face, width_ - indent, sheet.width_place);
        if (sheet.width) check_text_fits(panel.label, pen.face, 0.94 * width_, sheet.width_place);
        heading_ = std::max(heading_, title_room(std::max(line_count(title), line_count(panel.letter)), pen));
        heading_size_ =
            std::min(heading_size_, pen.face.size * width_ / (indent + measure_text_in(title, pen.face).width));
        if (strip_ == 0) continue;
        pen.check(panel.label, warn);
        const TextSize size = measure_text_in(panel.label, pen.face);
        const double fitting = pen.face.size * std::min(0.94 * width_ / std::max(size.width, 1.0),
                                                        strip_ / std::max(size.height, 1.0));
        if (fitting < least_size)
            warn(fmt::format("the label {} does not fit its panel, and is cut", in_quotes(panel.label)));
        label_size_ = std::min(label_size_, std::max(fitting, least_size));
    }
}

bool SheetLayout::shares_legends(const std::vector<Picture>& pictures, const Annotations& lead) const {
    const auto is_plain = [](const Object& object) {
        return object.color_by == ColorBy::none || object.color_by == ColorBy::automatic;
    };
    for (std::size_t i = 0; i < pictures.size(); ++i) {
        // Among different scenes, one whose colours stand for nothing needs no legend.
        if (pictures[i].annotations.legends != lead.legends &&
            !(job_.joins_scenes() && std::ranges::all_of(sheet_.panels[i].scene.objects, is_plain)))
            return false;
    }
    return true;
}

double SheetLayout::title_indent(const SheetPanel& panel, const Pen& pen) {
    return 2 * heading_gap * pen.face.size + measure_text_in(panel.letter, in_bold(pen).face).width;
}

void SheetLayout::draw_heading(const SheetPanel& panel, Pen pen, const Rect& place, Marks& marks) const {
    const double baseline = std::round(place.y - heading_ + 1.3 * pen.face.size);
    pen.face.size = heading_size_;
    if (!panel.letter.empty())
        marks.emplace_back(TextMark{panel.letter, in_bold(pen).face, pen.ink,
                                    place.x + heading_gap * pen.face.size, baseline, 0});
    if (panel.scene.title.empty()) return;
    pen.face.math = panel.scene.text.math;
    const bool centred = panel.letter.empty();
    marks.emplace_back(TextMark{image_text(panel.scene.title), pen.face, pen.ink,
                                place.x + (centred ? width_ / 2.0 : title_indent(panel, pen)), baseline,
                                centred ? 0.5 : 0});
}

Figure SheetLayout::figure(const std::vector<Picture>& pictures, ImageFormat format) const {
    const std::vector<SheetPanel>& panels = sheet_.panels;
    const auto with_legend =
        std::ranges::find_if(pictures, [](const Picture& each) { return !each.annotations.legends.empty(); });
    const Picture& lead = job_.joins_scenes() && with_legend != pictures.end() ? *with_legend : pictures[0];
    const double dpi = pictures[0].settings.dpi;
    const Pen pen(pictures[0].annotations, dpi, usual_size_);
    const LegendSide side = lead.annotations.side;
    const bool beside = side == LegendSide::right, has_texts = format != ImageFormat::exr;
    const bool shared = shares_legends(pictures, lead.annotations);
    const auto legend_of = [&](const Picture& picture, const Rect& place, Marks& marks) {
        Pen own = pen;
        own.face.math = picture.annotations.text.math;
        return has_texts ? draw_legends({.legends = picture.annotations.legends, .side = side}, place, own,
                                        marks)[beside ? 0 : 1]
                         : 0;
    };
    int own_legends = 0;
    Marks trial;
    for (const Picture& picture : pictures)
        own_legends = std::max(own_legends, shared ? 0 : legend_of(picture, {0, 0, width_, height_}, trial));

    const int top = has_texts ? title_room(line_count(job_.title), pen) : 0, heading = has_texts ? heading_ : 0;
    const int step_x = width_ + (beside ? own_legends : 0),
              step_y = heading + height_ + strip_ + (beside ? 0 : own_legends);
    const int count = static_cast<int>(panels.size()), columns = sheet_.columns;
    Figure figure{
        columns * step_x, top + (count + columns - 1) / columns * step_y, {}, pictures[0].annotations.paper};
    for (int i = 0; i < count; ++i) {
        const Rect place{i % columns * step_x, top + i / columns * step_y + heading, width_, height_};
        if (place.x > 0 && step_x == width_ && (is_filled(panels[i - 1].scene) || is_filled(panels[i].scene)))
            figure.marks.emplace_back(gutter_before(place, pen));
        figure.add_panel({all_of(pictures[i].film), pictures[i].settings, place.x, place.y},
                         pictures[i].annotations, Pen(pictures[i].annotations, dpi, usual_size_), format);
        if (!shared) legend_of(pictures[i], place, figure.marks);
        if (heading > 0) draw_heading(panels[i], pen, place, figure.marks);
        if (strip_ > 0)
            figure.marks.emplace_back(
                label_mark(panels[i].label, pen, place.x + width_ / 2.0, place.y - heading + step_y - strip_));
    }
    if (shared) {
        const Rect all{0, top + heading, figure.width, figure.height - top - heading - (beside ? strip_ : 0)};
        (beside ? figure.width : figure.height) += legend_of(lead, all, figure.marks);
    }
    if (sheet_.width && has_texts) {
        figure.width = std::max(figure.width, static_cast<int>(std::lround(*sheet_.width / 25.4 * dpi)));
        figure.printed_width = sheet_.width;
    }
    if (top > 0)
        figure.marks.emplace_back(title_mark(job_.title, in_bold(pen), figure.width / 2.0, 0, figure.width));
    return figure;
}

TextMark SheetLayout::label_mark(std::string label, const Pen& pen, double x, int top) const {
    Typeface face = pen.face;
    face.size = label_size_;
    TextSize size = measure_text_in(label, face);
    while (size.width > width_ + 1 || size.height > strip_ + 1) {
        // Shorten the label by whole characters, so that it stays valid UTF-8.
        std::size_t end = label.size() * 9 / 10;
        while (end > 0 && (static_cast<unsigned char>(label[end]) & 0xC0U) == 0x80) --end;
        label.resize(end);
        size = end > 0 ? measure_text_in(label, face) : TextSize();
    }
    // The baseline lies between two rows of pixels, which keeps the letters' feet sharp.
    return {label, face, pen.ink, x, std::floor(top + (strip_ - size.height) / 2 + size.baseline + 0.75)};
}

}  // namespace filigree
