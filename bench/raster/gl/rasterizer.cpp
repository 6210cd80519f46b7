#include "bench/raster/gl/rasterizer.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/solids.hpp"
#include "primitives/base/interrupt.hpp"
#include "renderer/jobs/session.hpp"

namespace filigree::bench {
namespace {

constexpr int paint_side = 33;
/// In square pixels.
constexpr double least_notch = 0.25;

Handle smooth_texture(GLenum target) {
    Handle texture = new_texture(target);
    glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
        glTextureParameteri(texture, axis, GL_CLAMP_TO_EDGE);
    return texture;
}

Handle texture_of(const DirectionTable& table) {
    if (table.texels.empty()) return {};
    Handle texture = smooth_texture(GL_TEXTURE_2D);
    glTextureStorage2D(texture, 1, GL_RGBA32F, table.side, table.side);
    glTextureSubImage2D(texture, 0, 0, 0, table.side, table.side, GL_RGBA, GL_FLOAT, table.texels.data());
    return texture;
}

/// The first and last texels' centres lie on the box's faces.
Handle texture_of(const Paint& paint, const Box& box) {
    std::vector<Float4> texels;
    for (int i = 0; i < paint_side * paint_side * paint_side; ++i) {
        const Eigen::Vector3i cell(i % paint_side, i / paint_side % paint_side, i / square(paint_side));
        const Vec3 share = cell.cast<double>() / (paint_side - 1);
        texels.push_back(float4(paint.at(0, box.min() + box.sizes().cwiseProduct(share))));
    }
    Handle texture = smooth_texture(GL_TEXTURE_3D);
    glTextureStorage3D(texture, 1, GL_RGBA32F, paint_side, paint_side, paint_side);
    glTextureSubImage3D(texture, 0, 0, 0, 0, paint_side, paint_side, paint_side, GL_RGBA, GL_FLOAT,
                        texels.data());
    return texture;
}

Paint paint_of(const Scenery& scenery, std::size_t index) {
    const ObjectSettings& object = scenery.scene.objects[index];
    return {object, scenery.scene.materials.at(object.material).color, *scenery.bodies[index]};
}

bool has_gradient(const ObjectSettings& object) {
    return object.type != ObjectType::floor &&
           (object.color_by == ColorBy::position || object.color_by == ColorBy::height);
}

/// The near plane's depth; or in an orthographic view, one over the far plane's, which leaves room for a floor.
double depth_scale(const Scenery& scenery) {
    if (!scenery.view.orthographic) return 1e-6;
    const View& view = scenery.view;
    double far = 1 / scenery.unit;
    for (const auto& body : scenery.bodies) {
        if (!body->extent.bounds.isEmpty()) far = std::max(far, scenery.depths_of(body->extent.bounds)[1]);
    }
    const double limit = 1000 * far;
    for (std::size_t i = 0; i < scenery.bodies.size(); ++i) {
        if (scenery.scene.objects[i].type != ObjectType::floor) continue;
        const double rise =
            std::abs(view.position.z() - scenery.floor_heights[i]) + view.half_width() + view.half_height;
        far = std::max(far, std::min(rise / std::abs(view.forward.z()), limit));
    }
    return 1 / (1.01 * far * scenery.unit);
}

}  // namespace

std::string RasterForm::name() const {
    return fmt::format("{}, {}",
                       proxy == Proxy::tessellated ? "instanced meshes"
                       : proxy == Proxy::sprite    ? "point sprites"
                       : proxy == Proxy::instanced ? "instanced quads"
                                                   : "pulled quads",
                       sampling == Sampling::multisampled ? "multisampled" : "supersampled");
}

Rasterizer::Rasterizer(Device& device, const Scenery& scenery, bool tessellated)
    : device_(device),
      scenery_(scenery),
      tessellated_(tessellated),
      depth_scale_(depth_scale(scenery)),
      ambient_(texture_of(scenery.ambient)),
      backdrop_(texture_of(scenery.backdrop)) {
    // Floors and the sky come last, so that they are shaded only where they show.
    const auto is_floor = [&](std::size_t i) { return scenery.scene.objects[i].type == ObjectType::floor; };
    for (std::size_t i = 0; i < scenery.bodies.size(); ++i) {
        if (!is_floor(i)) add_object(i);
    }
    for (std::size_t i = 0; i < scenery.bodies.size(); ++i) {
        if (is_floor(i)) add_floor(i);
    }
    if (backdrop_ != 0) add_layer({{.kind = Kind::sky}}, std::nullopt, {});
    glFinish();
    check_gl("uploading the scene");
}

double Rasterizer::pixel_size_at(const Body& body) const {
    const auto [near, far] = scenery_.depths_of(body.extent.bounds);
    return scenery_.view.pixel_size(std::max((std::max(near, 0.0) + far) / 2, 0.0));
}

void Rasterizer::add_object(std::size_t index) {
    const ObjectSettings& object = scenery_.scene.objects[index];
    const Body& body = *scenery_.bodies[index];
    const Paint paint = paint_of(scenery_, index);
    const Paint* tint = object.color_by != ColorBy::none && !has_gradient(object) ? &paint : nullptr;
    const Records records = records_of(body, tint, scenery_.view);
    add_layer(records, index, float4(records.layout.normal));
    if (records.layout.kind == Kind::segment && tessellated_)
        add_layer(joints_of(body, tint, least_notch * square(pixel_size_at(body))), index, {});
    if (records.layout.kind > Kind::disc) return;
    // Towards the corners of a perspective view, a sphere's image is stretched.
    const View& view = scenery_.view;
    const double near = scenery_.depths_of(body.extent.bounds)[0];
    const double stretch = view.orthographic ? 1 : std::hypot(1.0, view.half_width(), view.half_height);
    widest_point_ = std::max(widest_point_,
                             near > 0 ? 2 * stretch * records.layout.radius / view.pixel_size(near) : infinity);
}

/// Its plane's normal faces the camera.
void Rasterizer::add_floor(std::size_t index) {
    const View& view = scenery_.view;
    const double rise = scenery_.floor_heights[index] - view.position.z();
    const double side = view.orthographic ? view.forward.z() : rise;
    if (std::abs(side) < 1e-12 * (view.orthographic ? 1 : 1 / scenery_.unit)) return;
    const double sign = side < 0 ? 1 : -1;
    add_layer({{.kind = Kind::floor}}, index,
              float4(scenery_.turned(sign * Vec3::UnitZ()), sign * rise * scenery_.unit));
}

void Rasterizer::add_layer(const Records& records, std::optional<std::size_t> object, const Float4& plane) {
    const Layout& layout = records.layout;
    const View& view = scenery_.view;
    Color light = scenery_.sky;
    Float4 color{}, paint_corner{}, paint_scale{};
    Handle gradient;
    std::optional<int> sides;
    bool glows = false;
    if (object) {
        const ObjectSettings& settings = scenery_.scene.objects[*object];
        const MaterialSettings& material = scenery_.scene.materials.at(settings.material);
        const Body& body = *scenery_.bodies[*object];
        const Paint paint = paint_of(scenery_, *object);
        color = float4(paint.at(0, Vec3::Zero()), static_cast<float>(*object + 1));
        glows = material.type == MaterialType::emissive;
        if (glows) light = Color::Constant(scenery_.gain * static_cast<float>(material.strength));
        if (has_gradient(settings)) {
            const Box box = padded(body.extent.core(), 1e-6 * body.extent.core().diagonal().norm());
            const Vec3 scale = box.sizes().cwiseInverse() * (paint_side - 1) / paint_side;
            gradient = texture_of(paint, box);
            paint_scale = float4(Vec3(scale / scenery_.unit));
            paint_corner = float4(
                Vec3((layout.frame.origin - box.min()).cwiseProduct(scale) + Vec3::Constant(0.5 / paint_side)));
        }
        if (tessellated_ && layout.kind < Kind::triangle)
            sides = sides_for(layout.radius / pixel_size_at(body));
    }
    sides_ = std::max(sides_, sides.value_or(0));

    const Vec3 origin = scenery_.placed(layout.frame.origin);
    const double zoom = view.orthographic ? scenery_.unit : 1;
    std::vector<Float4> uniforms{float4(view.right, origin.x()),
                                 float4(view.up, origin.y()),
                                 float4(view.forward, origin.z()),
                                 float4(Vec3(zoom * view.half_width(), zoom * view.half_height, depth_scale_),
                                        scenery_.unit / layout.frame.scale),
                                 color,
                                 plane,
                                 paint_corner,
                                 paint_scale,
                                 float4(light)};
    uniforms.insert(uniforms.end(), scenery_.lights.begin(), scenery_.lights.end());
    uniforms.emplace_back();  // GLSL has no empty array, so the lights have a spare element.
    const auto [suns, points, areas] = scenery_.light_counts;
    const std::string macros = fmt::format(
        "#define SUNS {}\n#define POINT_LIGHTS {}\n#define AREA_LIGHTS {}\n#define ORTHOGRAPHIC {:d}\n"
        "#define GRADIENT {:d}\n#define GLOWS {:d}\n#define MAPPED {:d}\n",
        suns, points, areas, view.orthographic, gradient != 0, glows, ambient_ != 0);
    layers_.emplace_back(records, macros, uniforms, sides, std::move(gradient));
}

std::vector<RasterForm> Rasterizer::forms() const {
    const ImageSettings& image = scenery_.scene.image;
    std::array<float, 2> point_sizes{};
    glGetFloatv(GL_POINT_SIZE_RANGE, point_sizes.data());
    std::vector<RasterForm> forms;
    for (const Sampling sampling : {Sampling::supersampled, Sampling::multisampled}) {
        if (!Canvas::offers(image.size, image.samples, sampling)) continue;
        if (tessellated_) {
            forms.push_back({Proxy::tessellated, sampling});
            continue;
        }
        const int enlargement = sampling == Sampling::supersampled ? sample_grid(image.samples)[0] : 1;
        if (widest_point_ > 0 && widest_point_ * enlargement + 1 < point_sizes[1])
            forms.push_back({Proxy::sprite, sampling});
        forms.push_back({Proxy::pulled, sampling});
        forms.push_back({Proxy::instanced, sampling});
    }
    return forms;
}

Canvas Rasterizer::canvas(Sampling sampling) const {
    return {device_, scenery_.scene.image.size, scenery_.scene.image.samples, sampling};
}

bool Rasterizer::draw_layers(const Canvas& canvas, Proxy proxy, int most, double seconds) {
    const Clock::time_point start = Clock::now();
    const auto late = [&] { return interrupted() || seconds_since(start) > seconds; };
    canvas.begin(scenery_.scene.image.hides_sky() ? Float4() : float4(scenery_.sky, 1));
    glEnable(GL_PROGRAM_POINT_SIZE);
    glBindTextureUnit(1, ambient_);
    glBindTextureUnit(2, backdrop_);
    for (Layer& layer : layers_) {
        if (!layer.draw(device_, proxy, canvas.multisampled(), most, late)) break;
    }
    canvas.finish();
    throw_if_interrupted();
    return !late();
}

bool Rasterizer::draw(const Canvas& canvas, Proxy proxy, double seconds) {
    return draw_layers(canvas, proxy, std::numeric_limits<int>::max(), seconds);
}

void Rasterizer::rehearse(const Canvas& canvas, Proxy proxy) {
    draw_layers(canvas, proxy, 3, infinity);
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
