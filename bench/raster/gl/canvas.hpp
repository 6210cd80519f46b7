// The framebuffers that one picture is drawn into, with several samples a pixel.
#pragma once

#include <array>
#include <vector>

#include "bench/raster/gl/device.hpp"

namespace filigree::bench {

enum class Sampling {
    supersampled,  ///< A larger picture, averaged down. It serves any number of samples.
    multisampled,  ///< The device's own, which shades a triangle once a pixel.
    probed,        ///< Pixel centres in full precision, with their depth and object. It is never timed.
};

/// Columns and rows of samples in a pixel, as near to a square as their number allows.
std::array<int, 2> sample_grid(int samples);

class Canvas {
public:
    /// Whether the device can do it at all.
    static bool offers(const std::array<int, 2>& size, int samples, Sampling sampling);

    Canvas(Device& device, const std::array<int, 2>& size, int samples, Sampling sampling);

    /// Makes it the target, and clears it.
    void begin(const std::array<float, 4>& color) const;
    /// Averages the samples, and waits until the picture is whole.
    void finish() const;

    bool multisampled() const { return sampling_ == Sampling::multisampled; }
    /// Red, green, blue and alpha, by rows from the top.
    std::vector<std::array<float, 4>> colors() const { return read(picture_ != 0 ? picture_ : color_); }
    /// Of a probed canvas: the depth and the object's number from 1.
    std::vector<std::array<float, 4>> hits() const { return read(hit_); }

private:
    std::vector<std::array<float, 4>> read(GLuint texture) const;

    std::array<int, 2> size_, drawn_size_;
    Sampling sampling_;
    GLuint average_ = 0;
    Handle color_, depth_, hit_, picture_, target_, resolved_, uniforms_, no_vertices_;
};

}  // namespace filigree::bench
