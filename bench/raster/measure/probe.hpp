// What each renderer sees at the centres of the pixels, and how far the two agree.
#pragma once

#include "bench/raster/gl/device.hpp"
#include "bench/raster/gl/form.hpp"
#include "bench/raster/measure/subject.hpp"

namespace filigree::bench {

struct Sighting {
    Color color = Color::Zero();  ///< Exposed, but not toned.
    double depth = 0;
    int object = 0;  ///< From 1, or 0 for none.
};

/// By rows from the top.
using DescentQuery = std::vector<Sighting>;

/// At equal work.
DescentQuery probe_tracer(const Subject& subject);
/// In that form, whatever its sampling.
DescentQuery probe_rasterizer(Device& device, const Subject& subject, RasterForm form);

Agreement agreement_of(const Subject& subject, const DescentQuery& traced, const DescentQuery& drawn);

/// White where the two agree, grey to black as their colours differ, and red where they see different objects.
void write_difference(const std::filesystem::path& path, const std::array<int, 2>& size,
                      const DescentQuery& traced, const DescentQuery& drawn);

}  // namespace filigree::bench
