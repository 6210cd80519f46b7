#include "renderer/image/module/lettering.hpp"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

#include <algorithm>
#include <memory>
#include <numbers>
#include <stdexcept>

namespace filigree {
namespace {

template <class T, class Release>
auto owned(T* handle, Release release) {
    return std::unique_ptr<T, Release>(handle, release);
}

constexpr int widest_cairo_surface = 32000;

/// Fixes the language, antialiasing and hinting, so that a figure does not depend on the user's locale or
/// desktop.
void fix_font_options(PangoContext* context) {
    pango_context_set_language(context, pango_language_from_string("en"));
    pango_context_set_round_glyph_positions(context, FALSE);
    const auto options = owned(cairo_font_options_create(), cairo_font_options_destroy);
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options.get());
}

auto laid_out(const std::string& text, const Typeface& face, double anchor = 0) {
    const auto context =
        owned(pango_font_map_create_context(pango_cairo_font_map_get_default()), g_object_unref);
    fix_font_options(context.get());
    auto layout = owned(pango_layout_new(context.get()), g_object_unref);
    const auto font = owned(pango_font_description_new(), pango_font_description_free);
    pango_font_description_set_family(font.get(), face.family.c_str());
    pango_font_description_set_absolute_size(font.get(), face.size * PANGO_SCALE);
    if (face.bold) pango_font_description_set_weight(font.get(), PANGO_WEIGHT_BOLD);
    if (face.italic) pango_font_description_set_style(font.get(), PANGO_STYLE_ITALIC);
    pango_layout_set_font_description(layout.get(), font.get());
    // A ligature would hide "fl" from a search of the PDF.
    const auto attributes = owned(pango_attr_list_new(), pango_attr_list_unref);
    pango_attr_list_insert(attributes.get(), pango_attr_font_features_new("liga 0"));
    pango_layout_set_attributes(layout.get(), attributes.get());
    pango_layout_set_alignment(layout.get(), anchor == 0.5 ? PANGO_ALIGN_CENTER : PANGO_ALIGN_LEFT);
    pango_layout_set_text(layout.get(), text.c_str(), -1);
    return layout;
}

TextSize size_of(PangoLayout* layout) {
    PangoRectangle box{};
    pango_layout_get_extents(layout, nullptr, &box);
    return {pango_units_to_double(box.width), pango_units_to_double(box.height),
            pango_units_to_double(pango_layout_get_baseline(layout)),
            pango_layout_get_unknown_glyphs_count(layout)};
}

void set_ink(cairo_t* pen, const Ink& ink, float opacity) {
    cairo_set_source_rgba(pen, ink[0], ink[1], ink[2], opacity);
}

/// Whether the text is sure to miss the rows that are being drawn. Laying it out takes far longer than this
/// test.
bool is_out_of_sight(cairo_t* pen, const TextMark& mark) {
    double left = 0, top = 0, right = 0, bottom = 0;
    cairo_clip_extents(pen, &left, &top, &right, &bottom);
    const auto lines = static_cast<double>(std::ranges::count(mark.text, '\n') + 1);
    return !mark.upwards && (mark.y - 2 * mark.face.size > bottom || mark.y + 2 * lines * mark.face.size < top);
}

void draw(cairo_t* pen, const TextMark& mark) {
    if (is_out_of_sight(pen, mark)) return;
    const auto layout = laid_out(mark.text, mark.face, mark.anchor);
    const TextSize size = size_of(layout.get());
    set_ink(pen, mark.is_halo ? mark.halo.value() : mark.ink, mark.opacity);
    cairo_translate(pen, mark.x, mark.y);
    if (mark.upwards) cairo_rotate(pen, -std::numbers::pi / 2);
    cairo_move_to(pen, -mark.anchor * size.width, -size.baseline);
    if (mark.is_halo) {
        // It is a path and not text, so that a search of the PDF finds the words once.
        pango_cairo_layout_path(pen, layout.get());
        cairo_set_line_width(pen, mark.halo_width());
        cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
        cairo_stroke(pen);
    } else {
        pango_cairo_show_layout(pen, layout.get());
    }
    cairo_new_path(pen);
}

void draw(cairo_t* pen, const LineMark& mark) {
    set_ink(pen, mark.ink, mark.opacity);
    cairo_set_line_width(pen, mark.width);
    for (const auto& [x, y] : mark.points) cairo_line_to(pen, x, y);
    if (mark.closed) cairo_close_path(pen);
    cairo_stroke(pen);
}

void draw(cairo_t* pen, const PolygonMark& mark) {
    set_ink(pen, mark.ink, mark.opacity);
    for (const auto& [x, y] : mark.points) cairo_line_to(pen, x, y);
    cairo_fill(pen);
}

void draw(cairo_t* pen, const FillMark& mark) {
    const auto gradient = owned(mark.upwards ? cairo_pattern_create_linear(0, mark.y + mark.height, 0, mark.y)
                                             : cairo_pattern_create_linear(mark.x, 0, mark.x + mark.width, 0),
                                cairo_pattern_destroy);
    const double last = static_cast<double>(mark.inks.size()) - 1;
    for (std::size_t i = 0; last > 0 && i < mark.inks.size(); ++i)
        cairo_pattern_add_color_stop_rgb(gradient.get(), static_cast<double>(i) / last, mark.inks[i][0],
                                         mark.inks[i][1], mark.inks[i][2]);
    last > 0 ? cairo_set_source(pen, gradient.get())
             : cairo_set_source_rgb(pen, mark.inks[0][0], mark.inks[0][1], mark.inks[0][2]);
    cairo_rectangle(pen, mark.x, mark.y, mark.width, mark.height);
    cairo_fill(pen);
}

void draw_all(cairo_t* pen, const Marks& marks) {
    for (const Mark& mark : marks) {
        cairo_save(pen);
        std::visit([pen](const auto& each) { draw(pen, each); }, mark);
        cairo_restore(pen);
    }
    if (const cairo_status_t status = cairo_status(pen); status != CAIRO_STATUS_SUCCESS) {
        throw std::runtime_error(std::string("cannot draw the figure (") + cairo_status_to_string(status) +
                                 "); if it has labels, install the DejaVu fonts, fonts-dejavu-core");
    }
}

std::vector<std::uint32_t> premultiplied(const ImageHeader& header, const RowSource& source) {
    const std::size_t channels = header.channels.size(), width = header.width;
    std::vector<std::uint32_t> pixels(width * header.height);
    std::vector<std::uint8_t> rows(channels * width * rows_at_once);
    for (int first = 0; first < header.height; first += rows_at_once) {
        const int end = std::min(first + rows_at_once, header.height);
        source(first, end, rows.data());
        for (std::size_t i = 0; i < (end - first) * width; ++i) {
            const std::uint8_t* levels = &rows[channels * i];
            std::uint32_t& pixel = pixels[first * width + i] = channels == 4 ? levels[3] : 255;
            for (std::uint32_t c = 0, alpha = pixel; c < 3; ++c)
                pixel = pixel << 8U | (levels[c] * alpha + 127) / 255;
        }
    }
    return pixels;
}

auto surface_on(std::uint32_t* pixels, cairo_format_t format, int width, int height, int row_pixels) {
    return owned(cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(pixels), format, width,
                                                     height, 4 * row_pixels),
                 cairo_surface_destroy);
}

}  // namespace

TextSize measure_text(const std::string& text, const Typeface& face) {
    return size_of(laid_out(text, face).get());
}

bool has_font(const std::string& family) {
    PangoFontFamily** families = nullptr;
    int count = 0;
    pango_font_map_list_families(pango_cairo_font_map_get_default(), &families, &count);
    const auto list = owned(families, g_free);
    const auto is_named = [&](const char* name) { return g_ascii_strcasecmp(name, family.c_str()) == 0; };
    return is_named("sans-serif") || std::any_of(families, families + count, [&](PangoFontFamily* each) {
               return is_named(pango_font_family_get_name(each));
           });
}

std::vector<std::uint32_t> paint_marks(const Marks& marks, int width, RowSpan rows) {
    std::vector<std::uint32_t> pixels(static_cast<std::size_t>(width) * (rows.end - rows.first));
    for (int left = 0; left < width; left += widest_cairo_surface) {
        const auto surface =
            surface_on(&pixels[left], CAIRO_FORMAT_ARGB32, std::min(width - left, widest_cairo_surface),
                       rows.end - rows.first, width);
        const auto pen = owned(cairo_create(surface.get()), cairo_destroy);
        cairo_translate(pen.get(), -left, -rows.first);
        draw_all(pen.get(), marks);
    }
    return pixels;
}

void write_pdf(const ImageHeader& header, const RowSource& source, const Marks& marks, const ByteSink& sink) {
    std::vector<std::uint32_t> pixels = premultiplied(header, source);
    std::string file;
    const auto append = [](void* to, const unsigned char* bytes, unsigned size) noexcept {
        try {
            static_cast<std::string*>(to)->append(reinterpret_cast<const char*>(bytes), size);
            return CAIRO_STATUS_SUCCESS;
        } catch (const std::bad_alloc&) {
            return CAIRO_STATUS_NO_MEMORY;
        }
    };
    const double points = 72 / header.dpi;
    const auto page =
        owned(cairo_pdf_surface_create_for_stream(append, &file, points * header.width, points * header.height),
              cairo_surface_destroy);
    cairo_pdf_surface_set_metadata(page.get(), CAIRO_PDF_METADATA_CREATOR, header.text.at("Software").c_str());
    // An invalid date makes Cairo leave the date out, so that equal figures give identical files.
    cairo_pdf_surface_set_metadata(page.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
    const auto pen = owned(cairo_create(page.get()), cairo_destroy);
    cairo_scale(pen.get(), points, points);
    for (int top = 0; top < header.height; top += widest_cairo_surface) {
        for (int left = 0; left < header.width; left += widest_cairo_surface) {
            const auto picture =
                surface_on(&pixels[static_cast<std::size_t>(top) * header.width + left],
                           header.channels.size() == 4 ? CAIRO_FORMAT_ARGB32 : CAIRO_FORMAT_RGB24,
                           std::min(header.width - left, widest_cairo_surface),
                           std::min(header.height - top, widest_cairo_surface), header.width);
            cairo_set_source_surface(pen.get(), picture.get(), left, top);
            // Any other filter marks the picture to be interpolated, which PDF/A and PDF/X forbid.
            cairo_pattern_set_filter(cairo_get_source(pen.get()), CAIRO_FILTER_NEAREST);
            cairo_paint(pen.get());
        }
    }
    draw_all(pen.get(), marks);
    cairo_surface_finish(page.get());
    if (const cairo_status_t status = cairo_surface_status(page.get()); status != CAIRO_STATUS_SUCCESS)
        throw std::runtime_error(std::string("cannot make the PDF: ") + cairo_status_to_string(status));
    sink.write(file);
}

}  // namespace filigree
