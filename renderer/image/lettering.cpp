#include "renderer/image/lettering.hpp"

#include <pango/pangocairo.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

namespace filigree {
namespace {

template <class T, class Release>
auto owned(T* handle, Release release) {
    return std::unique_ptr<T, Release>(handle, release);
}

constexpr int widest_cairo_surface = 32000;

/// Neither the user's language nor their desktop's smoothing has a say in a figure.
void make_impersonal(PangoContext* context) {
    pango_context_set_language(context, pango_language_from_string("en"));
    pango_context_set_round_glyph_positions(context, FALSE);
    const auto options = owned(cairo_font_options_create(), cairo_font_options_destroy);
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options.get());
}

/// Returns the box of the lines at that size, in pixels.
PangoRectangle set_size(PangoLayout* layout, double pixels) {
    const auto font = owned(pango_font_description_from_string("DejaVu Sans"), pango_font_description_free);
    pango_font_description_set_absolute_size(font.get(), pixels * PANGO_SCALE);
    pango_layout_set_font_description(layout, font.get());
    PangoRectangle box{};
    pango_layout_get_pixel_extents(layout, nullptr, &box);
    return box;
}

}  // namespace

Lettering draw_text(const std::string& text, int width, int height, int font_size) {
    const auto context =
        owned(pango_font_map_create_context(pango_cairo_font_map_get_default()), g_object_unref);
    make_impersonal(context.get());
    const auto layout = owned(pango_layout_new(context.get()), g_object_unref);
    pango_layout_set_alignment(layout.get(), PANGO_ALIGN_CENTER);
    pango_layout_set_text(layout.get(), text.c_str(), -1);

    const int room = std::min(width, widest_cairo_surface);
    PangoRectangle box = set_size(layout.get(), font_size);
    const double fit = std::min(0.94 * room / std::max(box.width, 1), 1.0 * height / std::max(box.height, 1));
    if (fit < 1) box = set_size(layout.get(), std::max(fit * font_size, 4.0));

    const auto surface =
        owned(cairo_image_surface_create(CAIRO_FORMAT_A8, room, height), cairo_surface_destroy);
    const auto pen = owned(cairo_create(surface.get()), cairo_destroy);
    // The baseline lies between two rows of pixels, which keeps the letters' feet sharp.
    const double ascent = pango_units_to_double(pango_layout_get_baseline(layout.get()));
    const int baseline = static_cast<int>((height - box.height) / 2.0 + ascent + 0.75);
    cairo_move_to(pen.get(), (room - box.width) / 2.0 - box.x, baseline - ascent);
    pango_cairo_show_layout(pen.get(), layout.get());
    if (const cairo_status_t status = cairo_status(pen.get()); status != CAIRO_STATUS_SUCCESS) {
        throw std::runtime_error(std::string("cannot draw the labels (") + cairo_status_to_string(status) +
                                 "); install the DejaVu fonts, fonts-dejavu-core");
    }
    cairo_surface_flush(surface.get());

    Lettering lettering{std::vector<float>(static_cast<std::size_t>(width) * height),
                        pango_layout_get_unknown_glyphs_count(layout.get()),
                        box.width > room || box.height > height + 1};
    const unsigned char* levels = cairo_image_surface_get_data(surface.get());
    const std::ptrdiff_t stride = cairo_image_surface_get_stride(surface.get());
    for (std::ptrdiff_t y = 0; y < height; ++y) {
        std::transform(levels + y * stride, levels + y * stride + room,
                       lettering.ink.begin() + y * width + (width - room) / 2,
                       [](unsigned char level) { return static_cast<float>(level) / 255; });
    }
    return lettering;
}

}  // namespace filigree
