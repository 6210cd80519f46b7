#include "renderer/figure/typesetting.hpp"

#include <algorithm>
#include "primitives/base/error.hpp"
#include "primitives/text/tex.hpp"
#include "renderer/image/image_io.hpp"

namespace filigree {
namespace {

using MeasurePlain = TextSize (*)(const std::string&, const Typeface&);

TextSize measure_plain(const std::string& text, const Typeface& face) {
    return text.empty() ? TextSize() : image_library().measure_text(text, face);
}

/// The figures are those of DejaVu Sans, which is among the widest fonts.
TextSize estimate_plain(const std::string& text, const Typeface& face) {
    double widest = 0, width = 0, lines = 1;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        if (c == '\n') {
            ++lines;
            width = 0;
        } else if (std::string_view(" .,:;|/()[]iljtf").find(c) != std::string_view::npos) {
            width += 0.36;
        } else if ((byte & 0xC0U) != 0x80) {
            width += byte >= 0xE3 || c == 'm' || c == 'w'     ? 1
                     : byte >= 0xC0 || (c >= 'A' && c <= 'Z') ? 0.8
                                                              : 0.64;
        }
        widest = std::max(widest, width);
    }
    return text.empty() ? TextSize() : TextSize{widest * face.size, 1.17 * lines * face.size, 0.93 * face.size};
}

/// Text with TeX, laid out with its first baseline at y = 0 and its left edge at x = 0.
struct SetFormula {
    std::vector<TextMark> pieces;
    TextSize size;
};

/// Appends a line's pieces, and returns its width.
double set_line(const TextLine& runs, const Typeface& face, double baseline, MeasurePlain measure,
                SetFormula& set) {
    const std::size_t first = set.pieces.size();
    double x = 0, end = 0;
    for (std::size_t i = 0; i < runs.size(); ++i) {
        const TextRun& run = runs[i];
        const TextRun* before = i > 0 ? &runs[i - 1] : nullptr;
        const Typeface own{face.family, run.size * face.size, face.bold || run.bold, run.italic};
        if (before != nullptr && run.size > before->size) x = end;
        // An italic letter leans out of its box, towards a superscript.
        if (before != nullptr && before->italic && run.rise > before->rise) x += 0.07 * face.size;
        if (run.stacked_on >= 0) x = set.pieces[first + run.stacked_on].x;
        x += run.space * face.size;
        set.pieces.push_back({run.text, own, {}, x, baseline - run.rise * face.size, 0});
        const TextSize size = measure(run.text, own);
        set.size.missing += size.missing;
        x += size.width;
        end = std::max(end, x);
    }
    return end;
}

std::optional<SetFormula> set_formula(const std::string& text, const Typeface& face, MeasurePlain measure,
                                      bool centred) {
    if (!face.math || text.find('$') == std::string::npos) return std::nullopt;
    std::vector<TextLine> lines;
    try {
        lines = parse_tex(text);
    } catch (const InputError&) {
        return std::nullopt;
    }
    const TextSize one = measure("x", face);
    SetFormula set{{}, {0, 0, one.baseline}};
    std::vector<double> line_widths;  // That of each piece's line.
    for (const TextLine& line : lines) {
        const double width = set_line(line, face, set.size.height, measure, set);
        line_widths.resize(set.pieces.size(), width);
        set.size.width = std::max(set.size.width, width);
        set.size.height += one.height;
    }
    for (std::size_t i = 0; centred && i < set.pieces.size(); ++i)
        set.pieces[i].x += (set.size.width - line_widths[i]) / 2;
    return set;
}

TextSize size_by(MeasurePlain measure, const std::string& text, const Typeface& face) {
    const std::optional<SetFormula> set = set_formula(text, face, measure, false);
    return set ? set->size : measure(text, face);
}

}  // namespace

TextSize measure_text_in(const std::string& text, const Typeface& face) {
    return size_by(measure_plain, text, face);
}

TextSize estimate_text_in(const std::string& text, const Typeface& face) {
    return size_by(estimate_plain, text, face);
}

std::vector<TextMark> typeset(const TextMark& mark) {
    std::optional<SetFormula> set = set_formula(mark.text, mark.face, measure_plain, mark.anchor == 0.5);
    if (!set) return {};
    if (set->pieces.empty()) set->pieces.push_back({"", mark.face, {}, 0, 0, 0});
    for (TextMark& piece : set->pieces) {
        const double along = piece.x - mark.anchor * set->size.width, down = piece.y;
        piece = {piece.text,
                 piece.face,
                 mark.ink,
                 mark.x + (mark.upwards ? down : along),
                 mark.y + (mark.upwards ? -along : down),
                 0,
                 mark.upwards,
                 mark.opacity,
                 mark.halo};
    }
    return std::move(set->pieces);
}

Marks plain_marks(const Marks& marks) {
    Marks plain;
    for (const Mark& mark : marks) {
        const auto* text = std::get_if<TextMark>(&mark);
        if (text == nullptr) {
            plain.push_back(mark);
            continue;
        }
        std::vector<TextMark> pieces = typeset(*text);
        if (pieces.empty()) pieces.push_back(*text);
        for (std::size_t i = 0; text->halo && i < pieces.size(); ++i)
            std::get<TextMark>(plain.emplace_back(pieces[i])).is_halo = true;
        plain.insert(plain.end(), pieces.begin(), pieces.end());
    }
    return plain;
}

}  // namespace filigree
