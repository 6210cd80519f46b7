// Makes the geometry of a scene's objects: once for all the copies of each, and kept for as long as later
// scenes use it.
#pragma once

#include <set>

#include "renderer/platform/session.hpp"
#include "renderer/scene/description.hpp"
#include "renderer/trace/extent.hpp"
#include "renderer/trace/shape.hpp"

namespace filigree {

/// Geometry in its own coordinates, and what has been made of it.
struct Build {
    Model model;  ///< Its `generate` is spent.
    std::shared_ptr<const Body> body;
    std::vector<std::string> warnings = {};  ///< Those that loading gave.
    /// By the rotation's numbers and the grid's side.
    std::map<std::array<double, 10>, Extent> extents = {};
    /// What is traced in the body's place, by the radius of its finest pieces, or by the share of its yarn.
    std::map<double, std::shared_ptr<const Body>> details = {};
    std::map<std::pair<const Body*, ShapeOptions>, std::shared_ptr<const Shape>> shapes = {};
};

/// One object's geometry, where it stands.
struct Prop {
    std::shared_ptr<Build> build;
    Similarity placement;
    Extent extent;                     ///< In the world, of what the cuts leave. A floor's is empty.
    std::vector<Plane> planes = {};    ///< Of its cuts, in the world.
    std::optional<Extent> uncut = {};  ///< If it has any.
    double reveal = 1;                 ///< The share of its yarn that is drawn.

    const Body& body() const { return *build->body; }
};

Extent extent_of(const std::vector<Prop>& props);

/// A floor's height in the world.
double floor_height(const Ground& ground, const Similarity& placement, const Extent& scene);

/// A cut must know an object's inside, as glass does.
Use use_of(const Description& scene, std::size_t object);

/// Adds up the memory that objects take, counting what they share once.
class Tally {
public:
    /// Objects with the same `build` share their geometry.
    void add(const void* build, const Cost& cost, Use use);
    double bytes() const { return sum_ + reserve_; }

private:
    std::set<const void*> builds_;
    std::set<std::pair<const void*, Use>> uses_;
    double sum_ = 0, reserve_ = 0;
};

/// For each object, a text that is equal for those that can share a build, and the labels which that needs.
std::vector<std::pair<std::string, ColorBy>> build_keys(const std::vector<Object>& objects);

class Props {
public:
    /// With `in_world`, each object's placement is built into its geometry, and nothing is shared.
    explicit Props(bool in_world = false) : in_world_(in_world) {}

    /// Generates what is missing, after checking that all of it and `other_bytes` fit in memory. `among` is how
    /// many objects the whole scene has.
    std::vector<Prop> prepare(const Description& scene, double other_bytes, Session& session,
                              std::size_t among = 0);

    /// One that starts with these builds, and makes others only as far as their extents need.
    Props for_outlines() const;

private:
    bool in_world_;
    Purpose purpose_ = Purpose::picture;
    std::shared_ptr<Memo> memo_ = std::make_shared<Memo>();
    std::map<std::pair<std::string, ColorBy>, std::shared_ptr<Build>> builds_;
};

}  // namespace filigree
