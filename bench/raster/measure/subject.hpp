// A scene made fit for comparison, and its variants by depth and by technique.
#pragma once

#include "bench/raster/measure/results.hpp"
#include "renderer/geometry/extent.hpp"
#include "renderer/platform/session.hpp"
#include "renderer/schema/description.hpp"

namespace filigree::bench {

class Subject {
public:
    /// Turns off what only one renderer could do, such as the lens and the denoiser. Throws an InputError if
    /// an attractor is descended. The camera and floors stay as they are here, at every depth.
    Subject(Description scene, const Warn& warn);

    /// Other fractals in the scene go as many levels up or down as the largest does.
    Subject at_depth(int depth) const;
    Subject at_size(const std::array<int, 2>& size) const;
    Subject with_samples(int samples) const;
    /// The scene as a technique draws it. Those without shadows have no use for a floor that shows only them.
    Description scene_for(Technique technique) const;

    const Description& scene() const { return scene_; }
    const Extent& extent() const { return extent_; }
    /// The largest fractal's iterations or last order, or the power of 4 nearest to its chaos game's points.
    int depth() const { return depth_; }
    std::string depth_name() const;
    /// The least and greatest depth that it can have.
    std::array<int, 2> depth_limits() const;
    /// Found without generating them. Throws an InputError if they cannot be made.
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
