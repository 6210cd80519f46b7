#include "renderer/build/memory_estimate.hpp"

#include <fmt/format.h>

#include "renderer/build/geometry_cache.hpp"
#include "renderer/film/film.hpp"
#include "renderer/image/sky_file.hpp"
#include "renderer/lights/environment.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

// Measured extra bytes for each primitive: for the BVH of a solid that rays can enter, and for an emitter's
// sampling tables.
constexpr double bytes_per_solid = 72;
constexpr double bytes_per_emitter = 24;

}  // namespace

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

void MemoryEstimate::add(const Prototype& prototype, ShapeRole role) {
    const Cost& cost = prototype.model.cost;
    if (prototypes_.insert(&prototype).second) sum_ += cost.bytes;
    reserve_ = std::max(reserve_, cost.reserve);
    if (cost.stored && role != ShapeRole::surface && roles_.emplace(&prototype, role).second)
        sum_ += cost.count * (role == ShapeRole::solid ? bytes_per_solid : bytes_per_emitter);
}

double memory_to_render(const Description& scene, const std::vector<PlacedObject>& all_placed) {
    MemoryEstimate estimate;
    for (std::size_t i = 0; i < all_placed.size(); ++i)
        estimate.add(*all_placed[i].prototype, scene.shape_role(i));
    return program_bytes + film_bytes(scene.image) + sky_bytes(scene) + estimate.bytes();
}

double memory_to_render_elsewhere(const Description& scene, const Warn& warn) {
    for (const std::string& warning : scene.warnings) warn(warning);
    const auto keys = prototype_keys(scene.objects);
    std::map<std::pair<std::string, ColorBy>, std::shared_ptr<Prototype>> prototypes;
    std::vector<PlacedObject> all_placed;
    LruCache cache;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        const auto [entry, added] = prototypes.try_emplace(keys[i], std::make_shared<Prototype>());
        all_placed.push_back({entry->second, {}, {}});
        if (!added) continue;
        Cost& cost = entry->second->model.cost;
        try {
            cost = load_object(scene.objects[i], loading_of(scene.objects[i], false, cache, warn)).cost;
        } catch (const TooLarge& error) {
            cost.bytes = error.bytes;
            warn(
                fmt::format("object {} is too large to check on this machine, and needs at least {}; if the "
                            "job runs out of memory, ask for more with --sbatch=--mem=SIZE",
                            i, bytes_text(error.bytes)));
        }
    }
    return memory_to_render(scene, all_placed);
}

}  // namespace filigree
