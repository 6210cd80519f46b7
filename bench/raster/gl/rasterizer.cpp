#include "bench/raster/gl/rasterizer.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/culling.hpp"
#include "bench/raster/gl/quiet_session.hpp"
#include "bench/raster/gl/shaders.hpp"
#include "bench/raster/gl/uniforms.hpp"
#include "renderer/platform/session.hpp"

namespace filigree::bench {
namespace {

/// The area, in square pixels, above which the notch between two cylinders of yarn is filled with a sphere.
constexpr double least_notch = 0.25;

Handle texture_of(const DirectionTable& table) {
    if (table.texels.empty()) return {};
    Handle texture = new_texture(GL_TEXTURE_2D);
    glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
        glTextureParameteri(texture, axis, GL_CLAMP_TO_EDGE);
    glTextureStorage2D(texture, 1, GL_RGBA32F, table.side, table.side);
    glTextureSubImage2D(texture, 0, 0, 0, table.side, table.side, GL_RGBA, GL_FLOAT, table.texels.data());
    return texture;
}

Solid solid_for(Kind kind, int sides) {
    return kind == Kind::sphere ? unit_sphere(sides)
           : kind == Kind::disc ? unit_disc(sides)
                                : unit_cylinder(sides);
}

/// Returns the distance of the unit solid's farthest vertex from its centre or axis, as a multiple of the true
/// shape's radius. It is at least 1.
double radius_scale_of(const Solid& solid) {
    double radius_scale = 1;
    for (const auto& corner : solid.corners)
        radius_scale = std::max<double>(radius_scale, std::hypot(corner[0], corner[1], corner[2]));
    return radius_scale;
}

bool never() {
    return false;
}

}  // namespace

Rasterizer::Rasterizer(Device& device, const Scenery& scenery, bool tessellated, bool culled)
    : device_(device),
      scenery_(scenery),
      tessellated_(tessellated),
      culled_(culled),
      depth_scale_(depth_scale(scenery)),
      macros_(scene_macros(scenery)),
      ambient_(texture_of(scenery.ambient)),
      backdrop_(texture_of(scenery.backdrop)) {
    for (std::size_t i = 0; i < scenery.objects.size(); ++i) {
        if (scenery.is_floor(i)) {
            add_floor(i);
        } else {
            add_object(i);
        }
    }
    const LayerColors plain{.color = background()};
    const std::vector<Float4> uniforms = layer_uniforms(scenery, {}, depth_scale_, plain, {});
    if (backdrop_ != 0)
        surroundings_.emplace_back(Records{{.kind = Kind::sky}}, macros_ + plain.macros(), uniforms,
                                   std::nullopt);
    lighting_uniforms_ = new_buffer(uniforms.data(), uniforms.size() * sizeof(Float4));
    color_buffer_ = new_buffer(colors_.data(), colors_.size() * sizeof(Float4));
    palette_ = new_texture(GL_TEXTURE_BUFFER);
    glTextureBuffer(palette_, GL_RGBA32F, color_buffer_);
    glFinish();
    check_gl("uploading the scene");
}

double Rasterizer::pixel_size_at(const PlacedObject& placed) const {
    const auto [near, far] = scenery_.depths_of(placed.extent.bounds);
    return scenery_.view.pixel_size(std::max((std::max(near, 0.0) + far) / 2, 0.0));
}

void Rasterizer::add_object(std::size_t index) {
    const Object& object = scenery_.scene.objects[index];
    const PlacedObject& placed = scenery_.objects[index];
    const Geometry& geometry = placed.geometry();
    const bool labelled = object.labels() != ColorBy::none && !object.takes_material_color(geometry.traits());
    Records records = records_of(geometry, labelled, scenery_.view);
    const Layout layout = records.layout;
    add_layer(std::move(records), index, float4(layout.normal));
    if (layout.kind == Kind::segment && tessellated_)
        add_layer(joints_of(geometry, labelled, least_notch * square(pixel_size_at(placed))), index, {});
    if (layout.kind > Kind::disc) return;
    // Towards the corners of a perspective view, a sphere's image is stretched.
    const View& view = scenery_.view;
    const double near = scenery_.depths_of(placed.extent.bounds)[0];
    const double stretch = view.orthographic ? 1 : std::hypot(1.0, view.half_width(), view.half_height);
    widest_point_ =
        std::max(widest_point_, near > 0 ? 2 * stretch * layout.radius / view.pixel_size(near) : infinity);
}

/// Adds a floor as a plane whose normal faces the camera. A floor that is seen edge-on is left out.
void Rasterizer::add_floor(std::size_t index) {
    const View& view = scenery_.view;
    const double rise = scenery_.floor_heights[index] - view.position.z();
    const double side = view.orthographic ? view.forward.z() : rise;
    if (std::abs(side) < 1e-12 * (view.orthographic ? 1 : 1 / scenery_.unit)) return;
    const double sign = side < 0 ? 1 : -1;
    add_layer({{.kind = Kind::floor}}, index,
              float4(scenery_.turned(sign * Vec3::UnitZ()), sign * rise * scenery_.unit));
}

void Rasterizer::add_layer(Records records, std::size_t object, const Float4& plane) {
    const Layout& layout = records.layout;
    const LayerColors coloring = add_colors(scenery_, object, layout.labels, colors_);
    std::optional<Solid> solid;
    if (tessellated_ && layout.kind < Kind::triangle) {
        const int sides = sides_for(layout.radius / pixel_size_at(scenery_.objects[object]));
        sides_ = std::max(sides_, sides);
        solid = solid_for(layout.kind, sides);
    }
    const bool floor = layout.kind == Kind::floor;
    if (culled_ && !floor)
        clusters_.push_back(sort_into_clusters(records, solid ? radius_scale_of(*solid) : 1));
    (floor ? surroundings_ : layers_)
        .emplace_back(records, macros_ + coloring.macros(),
                      layer_uniforms(scenery_, layout.space, depth_scale_, coloring, plane), solid);
}

std::vector<RasterForm> Rasterizer::forms() const {
    const ImageSettings& image = scenery_.scene.image;
    std::array<float, 2> point_sizes{};
    glGetFloatv(GL_POINT_SIZE_RANGE, point_sizes.data());
    std::vector<RasterForm> forms;
    const auto add = [&](Sampling sampling, bool deferred) {
        if (!Canvas::offers(image.size, image.samples, sampling)) return;
        const int enlargement = sampling == Sampling::supersampled ? sample_grid(image.samples)[0] : 1;
        const bool sprites = widest_point_ > 0 && widest_point_ * enlargement + 1 < point_sizes[1];
        for (const Proxy proxy : {Proxy::tessellated, Proxy::sprite, Proxy::pulled, Proxy::instanced}) {
            if ((proxy == Proxy::tessellated) == tessellated_ && (proxy != Proxy::sprite || sprites))
                forms.push_back({proxy, sampling, deferred, culled_});
        }
    };
    add(Sampling::supersampled, true);
    add(Sampling::supersampled, false);
    if (!culled_) add(Sampling::multisampled, false);
    return forms;
}

Canvas Rasterizer::canvas(const RasterForm& form) const {
    return {device_, scenery_.scene.image.size, scenery_.scene.image.samples, form};
}

Float4 Rasterizer::background() const {
    return scenery_.scene.image.hides_sky() ? Float4() : float4(scenery_.sky, 1);
}

void Rasterizer::begin(const Canvas& canvas) const {
    canvas.begin(background());
    glEnable(GL_PROGRAM_POINT_SIZE);
    glBindTextureUnit(1, ambient_);
    glBindTextureUnit(2, backdrop_);
    glBindTextureUnit(3, palette_);
}

void Rasterizer::finish(const Canvas& canvas) {
    const bool deferred = canvas.form().deferred;
    for (Layer& layer : surroundings_) {
        if (!deferred || layer.layout().kind != Kind::sky) layer.draw(device_, canvas, {}, never);
    }
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, lighting_uniforms_);
    canvas.finish(deferred ? device_.program(lighting_shader(macros_ + canvas.macros())) : 0);
    signal_cancel().throw_if_requested();
}

bool Rasterizer::draw(const Canvas& canvas, double seconds) {
    const Clock::time_point start = Clock::now();
    const auto late = [&] { return signal_cancel().requested() || seconds_since(start) > seconds; };
    const auto draw_wave = [&](const std::vector<std::vector<Run>>& wave) {
        for (std::size_t i = 0; i < layers_.size(); ++i) {
            if (!wave[i].empty() && !layers_[i].draw(device_, canvas, wave[i], late)) return;
            for (const Run& run : wave[i]) records_drawn_ += run.count;
        }
    };
    begin(canvas);
    records_drawn_ = 0;
    if (culled_) {
        Culler culler(scenery_, depth_scale_, clusters_);
        draw_wave(culler.next_wave({}));
        while (!culler.done() && !late()) draw_wave(culler.next_wave(canvas.depth_tiles()));
    } else {
        std::vector<std::vector<Run>> all(layers_.size());
        for (std::size_t i = 0; i < layers_.size(); ++i) all[i] = {{0, layers_[i].size()}};
        draw_wave(all);
    }
    finish(canvas);
    return !late();
}

void Rasterizer::compile_shaders(const Canvas& canvas) {
    begin(canvas);
    for (Layer& layer : layers_) {
        const Run first{0, std::min<std::size_t>(layer.size(), 3)};
        layer.draw(device_, canvas, {&first, 1}, never);
    }
    if (culled_) canvas.depth_tiles();
    finish(canvas);
}

Film Rasterizer::film_of(const Canvas& canvas) const {
    const auto [width, height] = scenery_.scene.image.size;
    const std::vector<Float4> colors = canvas.colors();
    Film film(scenery_.scene.image);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const Float4& color = colors[static_cast<std::size_t>(y) * width + x];
            for (int c = 0; c < 4; ++c) film.pixel(x, y)[c] = c < 3 ? color[c] / scenery_.gain : color[c];
        }
    }
    return film;
}

}  // namespace filigree::bench
