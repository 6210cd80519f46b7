#include "renderer/film/densities.hpp"

#include <fmt/format.h>
#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// The objects that hide the points behind them. One that lets most rays through does not.
std::vector<int> hiding_objects(const RenderScene& scene) {
    std::vector<int> hiding;
    for (int object = 0; object < scene.world.size(); ++object) {
        if (!scene.appearances[object].shadow_only &&
            scene.world.instance(object).shape()->traits().opacity.value_or(1) >= 0.5F &&
            std::ranges::count(scene.densities, static_cast<std::size_t>(object), &Density::object) == 0)
            hiding.push_back(object);
    }
    return hiding;
}

/// For each pixel, the depth of the object at its centre; or nothing, if the scene has no object that hides.
Buffer<double> hiding_depths(const RenderScene& scene) {
    const std::vector<int> hiding = hiding_objects(scene);
    if (hiding.empty()) return {};
    const View& view = scene.camera.view();
    Buffer<double> depths(static_cast<std::size_t>(view.size[0]) * view.size[1]);
    parallel_each(view.size[1], [&](std::size_t y) {
        const FlushToZero flushing;
        for (int left = 0; left < view.size[0]; left += batch_size) {
            Rays rays{};
            for (int x = left; x < view.size[0] && rays.count < batch_size; ++x)
                rays.set(rays.count++, scene.camera.centre_ray(x, static_cast<int>(y)));
            Hits hits{};
            if (scene.has_see_through) {
                hits.distance = rays.t_max;
                std::fill_n(hits.object.data(), rays.count, no_object);
                for (const int object : hiding)
                    scene.world.instance(object).intersect_batch(rays, hits, object);
            } else {
                scene.world.intersect(rays, hits);
            }
            for (std::size_t i = 0; i < rays.count; ++i) {
                const bool hides =
                    hits.object[i] != no_object && !scene.appearances[hits.object[i]].shadow_only;
                // Points that lie on a surface are in front of it.
                depths[y * view.size[0] + left + i] =
                    hides ? view.project(rays[i].at(hits[i].distance)).z() + view.pixel_size(hits[i].distance)
                          : infinity;
            }
        }
    });
    return depths;
}

void warn_of_counts(const Density& density, const Warn& warn) {
    constexpr double smooth_count = 8;
    const double usual = density.scale->usual_count();
    if (usual == 0) {
        warn(
            fmt::format("the density of object {} is empty: none of its points is in view; check the camera, "
                        "any cut or limits, and what lies in front",
                        density.object));
    } else if (usual < smooth_count && !density.points->more_key.empty()) {
        warn(fmt::format(
            "most pixels of object {} hold only a few points, and so it may be speckled; raise '{}'",
            density.object, density.points->more_key));
    }
}

void count_in(RenderScene& scene, const Session& session, bool draft, const Warn& warn) {
    const Buffer<double> depths = hiding_depths(scene);
    for (Density& density : scene.densities) {
        WorkMeter meter("counting points", draft ? Warn() : session.note, session.cancel);
        density.counts = std::make_shared<const Buffer<float>>(count_points(
            draft ? density.points->sample : density.points->all,
            {scene.camera.view(), density.placement, density.cuts}, depths, meter,
            [&](const std::string& message) { warn(fmt::format("object {}: {}", density.object, message)); }));
    }
}

}  // namespace

void count_densities(RenderScene& scene, const Session& session, bool draft) {
    if (scene.densities.empty()) return;
    const Warn quiet = [](const std::string&) {};
    count_in(scene, session, draft, draft ? quiet : session.warn);
    for (Density& density : scene.densities) {
        density.scale = std::make_shared<const DensityScale>(density.color_scale,
                                                             draft ? std::nullopt : density.color_range,
                                                             *density.counts, density.points->are_data);
        if (!draft) warn_of_counts(density, session.warn);
    }
    for (RenderScene& inset : scene.insets) count_in(inset, session, draft, quiet);
}

void paint_densities(const RenderScene& scene, Film& film) {
    if (scene.densities.empty()) return;
    const Rect& window = film.window();
    parallel_each(window.height, [&](std::size_t row) {
        const int y = window.y + static_cast<int>(row);
        for (int x = window.x; x < window.x + window.width; ++x) {
            if (!film.shard().owns_pixel(x, y)) continue;
            const auto inset = std::ranges::find_if(
                scene.insets, [&](const RenderScene& each) { return each.as_inset->pixels.contains(x, y); });
            const RenderScene& seen = inset != scene.insets.end() ? *inset : scene;
            // An inset's counts are scaled to the area of the picture's pixels, so that one legend serves both.
            const double area = seen.as_inset ? square(seen.as_inset->zoom) : 1;
            float* const pixel = film.pixel(x, y) + film.layout().density;
            Eigen::Map<Eigen::Array4f> ink(pixel + 1);
            for (std::size_t k = 0; k < scene.densities.size(); ++k) {
                const Density& density = scene.densities[k];
                const float count =
                    (*seen.densities[k].counts)[static_cast<std::size_t>(y) * scene.image.size[0] + x];
                if (count == 0) continue;
                const Color color = density.paint.at_share(density.scale->share(count * area));
                pixel[0] += count;
                ink = density.opacity * Eigen::Array4f(color[0], color[1], color[2], 1) +
                      (1 - density.opacity) * ink;
            }
        }
    });
}

}  // namespace filigree
