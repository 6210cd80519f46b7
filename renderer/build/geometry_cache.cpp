#include "renderer/build/geometry_cache.hpp"

#include <set>
#include <utility>

#include "renderer/build/memory_estimate.hpp"
#include "renderer/geometry/cut_extent.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/platform/tasks.hpp"

namespace filigree {
namespace {

void check_single_precision(const Object& object, const Box& bounds) {
    const double size = bounds.diagonal().norm();
    if (size > 1e-13 * bounds.center().norm() && size > 1e-60 && size < 1e60) return;
    throw InputError(object.origin.of(),
                     "the object is too small for its distance from the origin, or too large, to be drawn; "
                     "change its scale or translate");
}

void generate(Prototype& prototype) {
    prototype.geometry = std::make_shared<const Geometry>(std::exchange(prototype.model.generate, {})());
}

/// The number of cells along each side of an object's Extent. The more objects there are, the smaller each is
/// in the picture, so fewer cells frame the scene just as well.
int extent_side(std::size_t objects) {
    constexpr double most_in_full = 16;
    return std::clamp(
        static_cast<int>(finest_extent_side * std::sqrt(most_in_full / static_cast<double>(objects))), 2,
        finest_extent_side);
}

void find_extents(std::vector<PlacedObject>& all_placed, int side, const Session& session) {
    using Turn = std::array<double, 10>;
    const auto turn_of = [side](const PlacedObject& placed) {
        Turn turn{};
        std::copy_n(placed.placement.rotation.data(), 9, turn.begin());
        turn.back() = side;
        return turn;
    };
    std::map<Prototype*, std::set<Turn>> wanted;
    for (const PlacedObject& placed : all_placed) {
        if (!placed.geometry().is_endless()) wanted[placed.prototype.get()].insert(turn_of(placed));
    }
    const std::vector<std::pair<Prototype*, std::set<Turn>>> jobs(wanted.begin(), wanted.end());
    run_tasks(jobs.size(), session, [&](std::size_t i, const Warn& /*warn*/) {
        Prototype& prototype = *jobs[i].first;
        const std::set<Turn>& turns = jobs[i].second;
        std::erase_if(prototype.extents, [&](const auto& entry) { return !turns.contains(entry.first); });
        if (prototype.extents.size() == turns.size()) return;
        Outline outline = prototype.geometry->outline();
        // About half a second's work.
        constexpr std::size_t most_balls_turned = 100'000'000;
        if (turns.size() > 16 && turns.size() * outline.size() > most_balls_turned) outline.thin();
        std::vector<std::pair<const Turn, Extent>*> missing;
        for (const Turn& turn : turns) {
            if (const auto [entry, added] = prototype.extents.try_emplace(turn); added)
                missing.push_back(&*entry);
        }
        parallel_each(missing.size(), [&](std::size_t k) {
            missing[k]->second = outline.extent(Mat3(missing[k]->first.data()), side);
        });
    });
    for (PlacedObject& placed : all_placed) {
        if (!placed.geometry().is_endless())
            placed.extent = placed.prototype->extents.at(turn_of(placed))
                                .placed(placed.placement.scale, placed.placement.translation);
    }
}

void apply_cuts(const Description& scene, std::vector<PlacedObject>& all_placed) {
    parallel_each(scene.cuts.empty() ? 0 : all_placed.size(), [&](std::size_t i) {
        PlacedObject& placed = all_placed[i];
        placed.planes = cut_planes(scene.cuts, scene.objects, i);
        if (placed.planes.empty() || placed.extent.cells.empty()) return;
        placed.uncut = placed.extent;
        placed.extent = cut_extent(*placed.uncut, placed.planes);
    });
}

}  // namespace

std::vector<std::pair<std::string, ColorBy>> prototype_keys(const std::vector<Object>& objects) {
    std::vector<std::pair<std::string, ColorBy>> keys(objects.size());
    parallel_each(keys.size(), [&](std::size_t i) {
        keys[i] = {geometry_record(objects[i]), objects[i].labels()};
        if (objects[i].shows_field()) keys[i].first += objects[i].label_record();
    });
    // An object that needs no labels can share the Prototype of a copy that has them.
    std::map<std::string_view, ColorBy> labelled;
    for (const auto& [record, labels] : keys) {
        if (labels != ColorBy::none) labelled.emplace(record, labels);
    }
    for (auto& [record, labels] : keys) {
        if (const auto found = labelled.find(record); labels == ColorBy::none && found != labelled.end())
            labels = found->second;
    }
    return keys;
}

GeometryCache GeometryCache::for_outlines() const {
    GeometryCache outlines = *this;
    outlines.purpose_ = Purpose::outline;
    return outlines;
}

std::vector<PlacedObject> GeometryCache::prepare(const Description& scene, double other_bytes, Session& session,
                                                 std::size_t total_objects) {
    const std::vector<Object>& objects = scene.objects;
    auto keys = prototype_keys(objects);
    for (std::size_t i = 0; in_world_ && i < keys.size(); ++i) {
        const Affine transform = objects[i].transform();
        keys[i].first += toml_text(Value::list_of(std::span(transform.data(), 12)));
    }
    const std::set used(keys.begin(), keys.end());
    std::erase_if(prototypes_,
                  [&](const auto& entry) { return !used.contains(entry.first) || !entry.second->geometry; });
    check_memory(other_bytes, scene.image.origin.of("size"),
                 fmt::format("an image of {}x{}", scene.image.size[0], scene.image.size[1]),
                 "lower its size, or render it in crops");

    std::vector<PlacedObject> all_placed;
    std::vector<std::size_t> missing;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        std::shared_ptr<Prototype>& prototype = prototypes_[keys[i]];
        if (!prototype) {
            prototype = std::make_shared<Prototype>();
            missing.push_back(i);
        }
        all_placed.push_back({prototype, in_world_ ? Similarity() : objects[i].similarity(), {}});
    }
    const double budget = memory_budget();
    {
        const Stopwatch timing(session.stats, "load");
        // A Model may take more memory than its geometry, which adds up over many objects. So in a large scene,
        // any geometry that is sure to fit is generated as soon as it is loaded.
        const double small = missing.size() > 100 ? budget / 4 / static_cast<double>(missing.size()) : -1;
        run_tasks(missing.size(), session, [&](std::size_t k, const Warn& warn) {
            const std::size_t i = missing[k];
            Prototype& prototype = *all_placed[i].prototype;
            LoadOptions loading =
                loading_of(objects[i], in_world_, *cache_, [&prototype, warn](const std::string& message) {
                    warn(prototype.warnings.emplace_back(message));
                });
            if (missing.size() <= most_tasks_in_turn) loading.note = session.note;
            loading.cancel = session.cancel;
            loading.purpose = purpose_;
            loading.labels = keys[i].second;
            prototype.model = load_object(objects[i], loading);
            if (prototype.model.cost.bytes <= small) generate(prototype);
        });
    }
    MemoryEstimate estimate;
    for (std::size_t i = 0; i < objects.size(); ++i) {
        const Cost& cost = all_placed[i].prototype->model.cost;
        estimate.add(*all_placed[i].prototype, scene.shape_role(i));
        if (other_bytes + estimate.bytes() <= budget) continue;
        check_memory(other_bytes + estimate.bytes(), objects[i].origin.of(cost.key),
                     fmt::format("with these {}, the scene", cost.in_words()), cost.remedy);
    }

    const Stopwatch timing(session.stats, "generate");
    run_tasks(missing.size(), session, [&](std::size_t k, const Warn& /*warn*/) {
        if (Prototype& prototype = *all_placed[missing[k]].prototype; !prototype.geometry) generate(prototype);
    });
    session.stats.builds += static_cast<int>(
        std::ranges::count_if(missing, [&](std::size_t i) { return !all_placed[i].geometry().is_endless(); }));
    find_extents(all_placed, extent_side(std::max(total_objects, objects.size())), session);
    for (std::size_t i = 0; i < objects.size(); ++i) {
        if (!all_placed[i].geometry().is_endless())
            check_single_precision(objects[i], all_placed[i].extent.bounds);
    }
    apply_cuts(scene, all_placed);
    return all_placed;
}

}  // namespace filigree
