#include "renderer/scene/estimate.hpp"

#include <fmt/format.h>

#include <set>

#include "renderer/film/film.hpp"
#include "renderer/image/sky_file.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/shade/environment.hpp"

namespace filigree {
namespace {

double sky_bytes(const Description& scene) {
    std::set<std::uint64_t> seen;
    double pixels = 0;
    for (const LightSettings& light : scene.lights) {
        if (light.file.empty() || !seen.insert(light.file.digest).second) continue;
        try {
            pixels += sky_pixel_count(light.file.path);
        } catch (const InputError& error) {
            throw InputError(light.origin.of("file"), error.what());
        }
    }
    return pixels * EnvironmentMap::bytes_per_pixel;
}

}  // namespace

double memory_to_render(const Description& scene, const std::vector<Plan>& plans) {
    double bytes = program_bytes + film_bytes(scene.image) + sky_bytes(scene);
    for (std::size_t i = 0; i < plans.size(); ++i)
        bytes += plans[i].bytes + material_bytes(plans[i], scene.materials.at(scene.objects[i].material));
    return bytes;
}

double memory_to_render_elsewhere(const Description& scene, const Warn& warn) {
    for (const std::string& warning : scene.warnings) warn(warning);
    std::vector<Plan> plans(scene.objects.size());
    for (std::size_t i = 0; i < plans.size(); ++i) {
        const ObjectSettings& object = scene.objects[i];
        try {
            plans[i] = blaming(object, [&] { return plan_object(object, load_model(object, warn), warn); });
        } catch (const TooLarge& error) {
            plans[i].bytes = error.bytes;
            warn(fmt::format(
                "object {} is too large to check on this machine, and needs at least {}; if the job runs "
                "out of memory, ask for more with --sbatch=--mem=SIZE",
                i, bytes_text(error.bytes)));
        }
    }
    return memory_to_render(scene, plans);
}

}  // namespace filigree
