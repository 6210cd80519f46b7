#include "renderer/scene/estimate.hpp"

#include <fmt/format.h>

#include "renderer/film/film.hpp"
#include "renderer/image/sky_file.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/shade/environment.hpp"

namespace filigree {
namespace {

double sky_bytes(const Description& scene) {
    std::set<std::uint64_t> seen;
    double pixels = 0;
    for (const SceneLight& light : scene.lights) {
        if (!light.file || !seen.insert(light.file->digest).second) continue;
        try {
            pixels += sky_pixel_count(*light.file);
        } catch (const InputError& error) {
            throw InputError(light.origin.of("file"), error.what());
        }
    }
    return pixels * EnvironmentMap::bytes_per_pixel;
}

}  // namespace

double memory_to_render(const Description& scene, const std::vector<Prop>& props) {
    Tally tally;
    for (std::size_t i = 0; i < props.size(); ++i)
        tally.add(props[i].build.get(), props[i].build->model.cost, use_of(scene, i));
    return program_bytes + film_bytes(scene.image) + sky_bytes(scene) + tally.bytes();
}

double memory_to_render_elsewhere(const Description& scene, const Warn& warn) {
    for (const std::string& warning : scene.warnings) warn(warning);
    const auto keys = build_keys(scene.objects);
    std::map<std::pair<std::string, ColorBy>, std::shared_ptr<Build>> builds;
    std::vector<Prop> props;
    Memo memo;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        const auto [entry, added] = builds.try_emplace(keys[i], std::make_shared<Build>());
        props.push_back({entry->second, {}, {}});
        if (!added) continue;
        Cost& cost = entry->second->model.cost;
        try {
            cost = load_object(scene.objects[i], loading_of(scene.objects[i], false, memo, warn)).cost;
        } catch (const TooLarge& error) {
            cost.bytes = error.bytes;
            warn(
                fmt::format("object {} is too large to check on this machine, and needs at least {}; if the "
                            "job runs out of memory, ask for more with --sbatch=--mem=SIZE",
                            i, bytes_text(error.bytes)));
        }
    }
    return memory_to_render(scene, props);
}

}  // namespace filigree
