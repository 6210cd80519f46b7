// The memory that rendering a scene takes, as `info` reports it and `--slurm` asks for it.
#pragma once

#include <set>

#include "renderer/build/placed_object.hpp"

namespace filigree {

/// The libraries and their buffers, before any scene is loaded.
inline constexpr double program_bytes = 160e6;

/// Adds up the memory that objects take, and counts what they share once.
class MemoryEstimate {
public:
    void add(const Prototype& prototype, ShapeRole role);
    double bytes() const { return sum_ + reserve_; }

private:
    std::set<const Prototype*> prototypes_;
    std::set<std::pair<const Prototype*, ShapeRole>> roles_;
    double sum_ = 0, reserve_ = 0;
};

/// The memory that the scene's environment maps take, found from their files' headers alone.
double sky_bytes(const Description& scene);

/// The memory that a still of these objects takes.
double memory_to_render(const Description& scene, const std::vector<PlacedObject>& all_placed);

/// The memory that a still takes, for a job that will run on another machine. It throws what rendering would
/// for a faulty model or sky, but generates nothing, and does not refuse a scene for being too large for this
/// machine.
double memory_to_render_elsewhere(const Description& scene, const Warn& warn);

}  // namespace filigree
