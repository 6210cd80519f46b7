#include "renderer/build/instances.hpp"

#include <set>

#include "renderer/platform/tasks.hpp"
#include "renderer/shapes/cut_shape.hpp"
#include "renderer/shapes/see_through.hpp"

namespace filigree {
namespace {

/// The Refinement that each object's geometry needs, if any. Copies of an object whose pieces are within a
/// factor of two in size in the picture share the finer pieces.
std::vector<std::optional<Refinement>> choose_refinements(const std::vector<PlacedObject>& all_placed,
                                                          const std::vector<Detail>& details, bool draft) {
    std::vector<std::optional<Refinement>> all(all_placed.size());
    std::map<const Prototype*, double> finest;
    for (std::size_t i = 0; i < all.size(); ++i) {
        const Refinement wanted = all_placed[i].geometry().refinement(details[i]);
        if (wanted != Refinement()) all[i] = wanted;
        if (!wanted.finest_radius) continue;
        if (const auto& made = all_placed[i].prototype->refinements;
            draft && !made.empty() && made.begin()->second) {
            all[i] = made.begin()->first;
        } else if (const double radius = *wanted.finest_radius; radius > 0) {
            double& least = finest.try_emplace(all_placed[i].prototype.get(), radius).first->second;
            least = std::min(least, radius);
        }
    }
    for (std::size_t i = 0; i < all.size(); ++i) {
        const auto least = finest.find(all_placed[i].prototype.get());
        if (least == finest.end() || !(all[i]->finest_radius > 0.0)) continue;
        all[i]->finest_radius = std::ldexp(least->second, std::ilogb(*all[i]->finest_radius / least->second));
    }
    return all;
}

/// Drops the shapes of refined geometry that the prototype no longer holds.
void drop_orphaned_shapes(Prototype& prototype) {
    std::erase_if(prototype.shapes, [&](const auto& shape) {
        const Geometry* source = shape.first.first;
        return source != prototype.geometry.get() &&
               std::ranges::none_of(prototype.refinements,
                                    [&](const auto& made) { return made.second.get() == source; });
    });
}

/// Returns each object's entry in one of its prototype's caches, or null for an object without a key. Entries
/// that no object wants are dropped first, and then `make(i, warn)` makes those that are missing.
template <class Key, class Made, class Make>
std::vector<Made> look_up_all(const std::vector<PlacedObject>& all_placed,
                              std::map<Key, Made> Prototype::*cache,
                              const std::vector<std::optional<Key>>& keys, const Session& session,
                              const Make& make) {
    const auto cache_of = [&](std::size_t i) -> std::map<Key, Made>& {
        return (*all_placed[i].prototype).*cache;
    };
    std::map<Prototype*, std::set<Key>> wanted;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        std::set<Key>& own = wanted[all_placed[i].prototype.get()];
        if (keys[i]) own.insert(*keys[i]);
    }
    for (const auto& entry : wanted) {
        // An entry is null if the work on it was interrupted.
        std::erase_if(entry.first->*cache,
                      [&](const auto& item) { return !item.second || !entry.second.contains(item.first); });
        drop_orphaned_shapes(*entry.first);
    }
    std::vector<std::size_t> missing;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        if (keys[i] && cache_of(i).try_emplace(*keys[i]).second) missing.push_back(i);
    }
    run_tasks(missing.size(), session, [&](std::size_t k, const Warn& warn) {
        cache_of(missing[k]).at(*keys[missing[k]]) = make(missing[k], warn);
    });
    std::vector<Made> all;
    all.reserve(keys.size());
    for (std::size_t i = 0; i < keys.size(); ++i) all.push_back(keys[i] ? cache_of(i).at(*keys[i]) : nullptr);
    return all;
}

/// `see_through_before` counts the see-through objects that come before this one.
Instance instance_of(std::shared_ptr<const Shape> shape, const PlacedObject& placed, const Detail& detail,
                     std::uint32_t see_through_before) {
    const Similarity placement = placed.geometry().is_endless() ? Similarity() : placed.placement;
    if (placed.density()) return Instance(std::move(shape), placement, detail.camera);
    std::vector<Plane> planes;
    planes.reserve(placed.planes.size());
    for (const Plane& plane : placed.planes)
        planes.push_back({placement.direction_to_local(plane.normal),
                          -plane.height(placement.translation) / placement.scale, plane.label});
    if (detail.see_through) shape = make_see_through(std::move(shape), detail.opacity, see_through_before);
    if (!planes.empty()) shape = make_cut_shape(std::move(shape), std::move(planes), see_through_before);
    return Instance(std::move(shape), placement, detail.camera);
}

}  // namespace

std::vector<Instance> instances_of(const std::vector<PlacedObject>& all_placed,
                                   const std::vector<Detail>& details, bool draft, const BvhBuilder& builder,
                                   const Session& session) {
    const auto refinements = choose_refinements(all_placed, details, draft);
    auto traced = look_up_all(
        all_placed, &Prototype::refinements, refinements, session, [&](std::size_t i, const Warn& warn) {
            std::optional<Geometry> refined = all_placed[i].geometry().refined(*refinements[i], warn);
            return refined ? std::make_shared<const Geometry>(std::move(*refined))
                           : all_placed[i].prototype->geometry;
        });

    std::vector<std::optional<std::pair<const Geometry*, ShapeOptions>>> keys(traced.size());
    for (std::size_t i = 0; i < traced.size(); ++i) {
        if (!traced[i]) traced[i] = all_placed[i].prototype->geometry;
        // An endless shape (a floor) is made in world space, so copies cannot share it.
        if (!traced[i]->is_endless()) keys[i] = {traced[i].get(), traced[i]->shape_options(details[i])};
    }
    const auto make_shape = [&](std::size_t i, const Warn& /*warn*/) {
        return traced[i]->make_shape(builder, traced[i]->shape_options(details[i]), details[i]);
    };
    const auto shapes = look_up_all(all_placed, &Prototype::shapes, keys, session, make_shape);

    std::vector<Instance> instances;
    instances.reserve(shapes.size());
    std::uint32_t see_through = 0;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        instances.push_back(instance_of(shapes[i] ? shapes[i] : make_shape(i, session.warn), all_placed[i],
                                        details[i], see_through));
        see_through += details[i].see_through ? 1 : 0;
    }
    return instances;
}

}  // namespace filigree
