#include "bench/raster/gl/uniforms.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/palette_entries.hpp"

namespace filigree::bench {
namespace {

/// The near plane's depth in view space, where the scene is about one unit across.
constexpr double near_plane = 1e-6;
/// The palette entries for a gradient. There are enough for the nearest entry to do, which spares the shader a
/// filtered look-up.
constexpr std::uint32_t ramp_colors = 4096;

std::string glsl_color(const Color& color) {
    const Color finite = color.min(std::numeric_limits<float>::max());
    return fmt::format("vec3({:.8e}, {:.8e}, {:.8e})", finite[0], finite[1], finite[2]);
}

Float4 ramp_of(const Scenery& scenery, const Paint& paint) {
    const Vec3 slope = scenery.turned(paint.slope()) * (ramp_colors - 1) / scenery.unit;
    return float4(slope, 0.5 - slope.dot(scenery.placed(paint.start())));
}

}  // namespace

double depth_scale(const Scenery& scenery) {
    if (!scenery.view.orthographic) return near_plane;
    const View& view = scenery.view;
    double far = 1 / scenery.unit;
    for (const PlacedObject& placed : scenery.objects) {
        if (!placed.extent.bounds.isEmpty()) far = std::max(far, scenery.depths_of(placed.extent.bounds)[1]);
    }
    const double limit = 1000 * far;
    for (std::size_t i = 0; i < scenery.objects.size(); ++i) {
        if (!scenery.is_floor(i)) continue;
        const double rise =
            std::abs(view.position.z() - scenery.floor_heights[i]) + view.half_width() + view.half_height;
        far = std::max(far, std::min(rise / std::abs(view.forward.z()), limit));
    }
    return 1 / (1.01 * far * scenery.unit);
}

std::string scene_macros(const Scenery& scenery) {
    const View& view = scenery.view;
    const double zoom = view.orthographic ? scenery.unit : 1;
    const auto [suns, points, areas] = scenery.light_counts;
    // GLSL has no empty array, so the lights have a spare element.
    std::string powers;
    for (const Color& power : scenery.powers) powers += glsl_color(power) + ", ";
    return fmt::format(
        "#define SUNS {}\n#define POINT_LIGHTS {}\n#define AREA_LIGHTS {}\n#define ORTHOGRAPHIC {:d}\n"
        "#define MAPPED {:d}\n#define BACKDROP {:d}\nconst vec2 lens = vec2({:.8e}, {:.8e});\n"
        "const float near = {:.8e};\nconst vec3 sky = {};\nconst vec3 powers[] = {{{}vec3(0)}};\n",
        suns, points, areas, view.orthographic, !scenery.ambient.texels.empty(),
        !scenery.backdrop.texels.empty(), zoom * view.half_width(), zoom * view.half_height, near_plane,
        glsl_color(scenery.sky), powers);
}

std::string LayerColors::macros() const {
    return fmt::format("#define RAMP {}\n#define GLOWS {:d}\n", ramp ? ramp_colors : 0, glows);
}

LayerColors add_colors(const Scenery& scenery, std::size_t object, std::uint32_t labels,
                       std::vector<Float4>& palette) {
    const Object& settings = scenery.scene.objects[object];
    const MaterialSettings& material = scenery.scene.materials.at(settings.material);
    const Paint paint = scenery.paint(object);
    LayerColors coloring{
        .first = palette.size(), .object = object + 1, .glows = material.type == MaterialType::emissive};
    const float strength = coloring.glows ? scenery.gain * static_cast<float>(material.strength) : 1;
    const auto number = static_cast<float>(coloring.object);
    const auto add = [&](const Color& color) {
        palette.push_back(float4(Color(strength * color), coloring.glows ? -number : number));
    };
    if (paint.is_ramp()) {
        coloring.ramp = ramp_of(scenery, paint);
        const Box box = scenery.objects[object].extent.core();
        for (std::uint32_t i = 0; i < ramp_colors; ++i)
            add(paint.at(0, box.min() + box.sizes() * (i / (ramp_colors - 1.0))));
    } else {
        for (std::uint32_t label = 0; label < labels; ++label)
            add(paint.at(entry_label(scenery.objects[object].geometry().traits().label_kind, label),
                         Vec3::Zero()));
    }
    coloring.color = palette[coloring.first];
    return coloring;
}

std::vector<Float4> layer_uniforms(const Scenery& scenery, const LocalSpace& space, double depth_scale,
                                   const LayerColors& coloring, const Float4& plane) {
    const View& view = scenery.view;
    const Vec3 origin = scenery.placed(space.origin);
    std::vector<Float4> uniforms{
        float4(view.right, origin.x()),
        float4(view.up, origin.y()),
        float4(view.forward, origin.z()),
        float4(Vec3(scenery.unit / space.scale, depth_scale, static_cast<double>(coloring.first)),
               static_cast<double>(coloring.object)),
        coloring.color,
        plane,
        coloring.ramp.value_or(Float4())};
    uniforms.insert(uniforms.end(), scenery.lights.begin(), scenery.lights.end());
    uniforms.emplace_back();  // The spare element of the shaders' `lights` array.
    return uniforms;
}

}  // namespace filigree::bench
