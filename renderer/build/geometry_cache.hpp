// Makes the geometry of a scene's objects: once for all the copies of each, and kept for as long as later
// scenes use it.
#pragma once

#include "renderer/build/placed_object.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

/// For each object, a text that is equal for those that can share a prototype, and the labels which that needs.
std::vector<std::pair<std::string, ColorBy>> prototype_keys(const std::vector<Object>& objects);

class GeometryCache {
public:
    /// With `in_world`, each object's placement is built into its geometry, and nothing is shared.
    explicit GeometryCache(bool in_world = false) : in_world_(in_world) {}

    /// Generates what is missing, after checking that all of it and `other_bytes` fit in memory. `among` is how
    /// many objects the whole scene has.
    std::vector<PlacedObject> prepare(const Description& scene, double other_bytes, Session& session,
                                      std::size_t among = 0);

    /// One that starts with these prototypes, and makes others only as far as their extents need.
    GeometryCache for_outlines() const;

private:
    bool in_world_;
    Purpose purpose_ = Purpose::picture;
    std::shared_ptr<LruCache> cache_ = std::make_shared<LruCache>();
    std::map<std::pair<std::string, ColorBy>, std::shared_ptr<Prototype>> prototypes_;
};

}  // namespace filigree
