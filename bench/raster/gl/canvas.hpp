// Holds the framebuffers that one picture is drawn into, with several samples a pixel.
#pragma once

#include <array>
#include <vector>

#include "bench/raster/gl/device.hpp"
#include "bench/raster/gl/form.hpp"

namespace filigree::bench {

/// Columns and rows of samples in a pixel, as near to a square as their number allows.
std::array<int, 2> sample_grid(int samples);

/// A coarse depth buffer for occlusion culling, with the farthest depth in each tile. Depth is reversed: 0 is
/// the farthest.
struct DepthTiles {
    std::array<int, 2> size{};
    /// The picture's width and height in tiles. They are fractional if the last tile sticks out.
    std::array<double, 2> across{};
    std::vector<float> farthest = {};  ///< One for each tile, by rows from the bottom.
};

class Canvas {
public:
    /// Whether the device supports a canvas with this size, sample count and sampling.
    static bool offers(const std::array<int, 2>& size, int samples, Sampling sampling);

    /// If `form` is multisampled, it must be neither deferred nor culled.
    Canvas(Device& device, const std::array<int, 2>& size, int samples, const RasterForm& form);

    /// Binds the canvas as the render target, and clears it.
    void begin(const std::array<float, 4>& color) const;
    /// Waits for drawing to finish, and returns the farthest depth in each tile. The form must be culled.
    DepthTiles depth_tiles() const;
    /// Averages the samples, and waits until the picture is whole. A deferred form's `lighting` program does
    /// the averaging as it lights them.
    void finish(GLuint lighting) const;

    const RasterForm& form() const { return form_; }
    /// The GLSL macros and constants that describe this canvas to a scene shader.
    const std::string& macros() const { return macros_; }
    /// Red, green, blue and alpha, by rows from the top.
    std::vector<std::array<float, 4>> colors() const { return read(picture_ != 0 ? picture_ : color_); }
    /// Returns each pixel's view-space depth and object number (from 1) in its first two channels. The sampling
    /// must be `probed`.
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
