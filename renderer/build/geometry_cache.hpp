// Makes the geometry of a scene's objects: once for all the copies of each, and kept for as long as later
// scenes use it.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// Each object's cache key: a text that is equal for objects that can share a Prototype, and the labels that
/// the Prototype must have.
std::vector<std::pair<std::string, ColorBy>> prototype_keys(const std::vector<Object>& objects);

class GeometryCache {
public:
    /// With `in_world`, each object's placement is built into its geometry, and nothing is shared.
    explicit GeometryCache(bool in_world = false) : in_world_(in_world) {}

    /// Places the scene's objects, generating any geometry that is not cached after checking that all of it and
    /// `other_bytes` fit in memory. If `scene` holds only some of the objects, `total_objects` is the number in
    /// the whole scene.
    std::vector<PlacedObject> prepare(const Description& scene, double other_bytes, Session& session,
                                      std::size_t total_objects = 0);

    /// A copy of this cache that generates any further geometry only in enough detail to find its extent.
    GeometryCache for_outlines() const;

private:
    bool in_world_;
    Purpose purpose_ = Purpose::picture;
    std::shared_ptr<LruCache> cache_ = std::make_shared<LruCache>();
    std::map<std::pair<std::string, ColorBy>, std::shared_ptr<Prototype>> prototypes_;
};

}  // namespace filigree
