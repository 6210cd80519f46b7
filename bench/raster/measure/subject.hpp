// Reduces a scene to what both renderers can draw, and makes its variants by fractal depth and by technique.
#pragma once

#include "bench/raster/measure/results.hpp"
#include "renderer/geometry/extent.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree::bench {

class Subject {
public:
    /// Turns off what only one renderer could do, such as the lens and the denoiser. Throws an InputError if an
    /// attractor is descended. The camera's framing and the floors are fixed here, and are the same at every
    /// depth.
    Subject(Description scene, const Warn& warn);

    /// Returns a copy with the largest fractal at `depth`. Other fractals go up or down by the same number of
    /// levels.
    Subject at_depth(int depth) const;
    Subject at_size(const std::array<int, 2>& size) const;
    Subject with_samples(int samples) const;
    /// Returns the scene as `technique` draws it. For a technique without shadows, floors that show only
    /// shadows are removed.
    Description scene_for(Technique technique) const;

    const Description& scene() const { return scene_; }
    const Extent& extent() const { return extent_; }
    /// The largest fractal's iteration count or last order. For a chaos game, it is the base-4 logarithm of the
    /// point count, rounded.
    int depth() const { return depth_; }
    std::string depth_name() const;
    /// The least and greatest depth that it can have.
    std::array<int, 2> depth_limits() const;
    /// Returns the number of primitives without generating them. Throws an InputError if they cannot be made.
    double planned_primitives() const;

private:
    Description scene_;
    Extent extent_;
    std::optional<std::size_t> lead_;
    int depth_ = 0;
};

/// Up to ten depths, from the least to a little past the subject's own, which is among them.
std::vector<int> default_depths(const Subject& subject);

}  // namespace filigree::bench
