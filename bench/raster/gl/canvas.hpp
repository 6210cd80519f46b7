// The framebuffers that one picture is drawn into, with several samples a pixel.
#pragma once

#include <array>
#include <vector>

#include "bench/raster/gl/device.hpp"
#include "bench/raster/gl/form.hpp"

namespace filigree::bench {

/// Columns and rows of samples in a pixel, as near to a square as their number allows.
std::array<int, 2> sample_grid(int samples);

/// A depth buffer in brief. Depth is reversed: 0 is the farthest.
struct DepthTiles {
    std::array<int, 2> size{};
    std::array<double, 2> across{};    ///< How many fit in the picture, since the last may stick out.
    std::vector<float> farthest = {};  ///< By rows from the bottom.
};

class Canvas {
public:
    /// Whether the device can do it at all.
    static bool offers(const std::array<int, 2>& size, int samples, Sampling sampling);

    /// A multisampled form is neither deferred nor culled.
    Canvas(Device& device, const std::array<int, 2>& size, int samples, const RasterForm& form);

    /// Makes it the target, and clears it.
    void begin(const std::array<float, 4>& color) const;
    /// Of a culled form: waits for what has been drawn, and sums up its depths.
    DepthTiles depth_tiles() const;
    /// Averages the samples, and waits until the picture is whole. A deferred form's `lighting` program does
    /// the averaging as it lights them.
    void finish(GLuint lighting) const;

    const RasterForm& form() const { return form_; }
    /// What a scene shader needs to know of it.
    const std::string& macros() const { return macros_; }
    /// Red, green, blue and alpha, by rows from the top.
    std::vector<std::array<float, 4>> colors() const { return read(picture_ != 0 ? picture_ : color_); }
    /// Of a probed canvas: the depth and the object's number from 1.
    std::vector<std::array<float, 4>> hits() const { return read(hit_); }

private:
    void cover(GLuint framebuffer, const std::array<int, 2>& size, GLuint program) const;
    std::vector<std::array<float, 4>> read(GLuint texture) const;

    std::array<int, 2> size_, drawn_size_{}, tile_count_{};
    RasterForm form_;
    std::string macros_;
    GLuint average_ = 0, farthest_ = 0;
    Handle color_, depth_, hit_, picture_, tiles_, target_, resolved_, tiled_, no_vertices_;
};

}  // namespace filigree::bench
