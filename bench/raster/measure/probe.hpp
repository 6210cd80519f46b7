// Samples what each renderer sees at the centres of the pixels, and measures how far the two agree.
#pragma once

#include "bench/raster/gl/device.hpp"
#include "bench/raster/gl/form.hpp"
#include "bench/raster/measure/subject.hpp"

namespace filigree::bench {

struct PixelProbe {
    Color color = Color::Zero();  ///< Linear colour, after exposure but before tone mapping.
    double depth = 0;
    int object = 0;  ///< The object's number from 1, or 0 for none.
};

/// One PixelProbe for each pixel, by rows from the top.
using ProbeImage = std::vector<PixelProbe>;

/// Traces each pixel's centre with Technique::direct, which does the same work as the rasterizer.
ProbeImage probe_tracer(const Subject& subject);
/// Rasterizes each pixel's centre in `form`, with its sampling replaced by Sampling::probed.
ProbeImage probe_rasterizer(Device& device, const Subject& subject, RasterForm form);

Agreement agreement_of(const Subject& subject, const ProbeImage& traced, const ProbeImage& drawn);

/// White where the two agree, grey to black as their colours differ, and red where they see different objects.
void write_difference(const std::filesystem::path& path, const std::array<int, 2>& size,
                      const ProbeImage& traced, const ProbeImage& drawn);

}  // namespace filigree::bench
