// What has been traced so far, pixel by pixel. It is the whole state of a render: a checkpoint or a shard is a
// Film.
#pragma once

#include <string>
#include <vector>

#include "primitives/base/arrays.hpp"
#include "renderer/image/image_settings.hpp"

namespace filigree {

/// Work is done in whole tiles on a fixed grid, so a pixel is the same in a crop, a shard and the full picture.
inline constexpr int tile_side = 16;

/// The depth layer's value where the camera sees nothing.
inline constexpr float empty_depth = 1e30F;

/// Where each quantity lies among a pixel's floats. A layer that is not kept is at -1.
struct FilmLayout {
    /// It follows the mean red, green and blue, which are premultiplied by it.
    static constexpr int alpha = 3;
    static constexpr int samples = 4;
    /// The variance of the pixel's mean brightness, times its count of samples.
    static constexpr int spread = 5;
    /// The share of the pixel that the outline covers. It is there only if the image has an outline.
    static constexpr int outline = 6;
    /// The count of the densities' points, and then their red, green, blue and alpha, premultiplied. Those
    /// colours are laid over the rest once it is exposed and toned, so that they are the legend's.
    int density = -1;
    int effort = -1;  ///< The mean cost of a sample, which adaptive sampling uses.
    int albedo = -1, normal = -1, depth = -1, id = -1;
    std::vector<std::string> names{"R", "G", "B", "A", "samples", "spread"};

    explicit FilmLayout(const ImageSettings& image);

    /// Where `density` is, if it is kept.
    static int density_place(const ImageSettings& image) { return image.outline ? outline + 1 : outline; }
    /// The share of a pixel that the model covers, densities included.
    float covered(const float* pixel) const {
        return density < 0 ? pixel[alpha] : pixel[density + 4] + (1 - pixel[density + 4]) * pixel[alpha];
    }
};

/// One process's share of a picture's tiles: number `index` of `count`.
struct Shard {
    int index = 0, count = 1;

    /// Tiles are dealt out like cards, so that each shard gets its share of the hard parts.
    bool owns_pixel(int x, int y) const { return (x / tile_side + 7919 * (y / tile_side)) % count == index; }
    /// Maps an image x in one of the shard's tiles, or a window, to the film's storage, in which the shard's
    /// tiles lie side by side.
    int packed(int x) const { return count == 1 ? x : x / tile_side / count * tile_side + x % tile_side; }
    Rect packed(const Rect& window) const {
        if (count == 1) return window;
        const int left = packed(window.x);
        return {left, window.y, (packed(window.x + window.width - 1) / tile_side + 1) * tile_side - left,
                window.height};
    }
    bool operator==(const Shard&) const = default;
};

/// The tiles that the output needs: those of the crop, and of the margin that the denoiser reads.
Rect film_window(const ImageSettings& image);

double film_bytes(const ImageSettings& image, const Shard& shard = {});

/// The offset, in floats, of a pixel of the window. It may exceed 32 bits.
inline std::size_t film_offset(const Rect& window, std::size_t channels, int x, int y) {
    return (static_cast<std::size_t>(y - window.y) * window.width + (x - window.x)) * channels;
}

/// A shard's film holds only its own tiles, which are one in every Shard::count along a row. They are stored
/// side by side.
class Film {
public:
    explicit Film(const ImageSettings& image, const Shard& shard = {});

    const Shard& shard() const { return shard_; }
    /// The floats of row y as they are stored, which for a shard means only its own tiles.
    const float* row(int y) const { return &data_[film_offset(stored_, channels_, stored_.x, y)]; }

    const Rect& window() const { return window_; }
    const FilmLayout& layout() const { return layout_; }
    std::size_t channels() const { return channels_; }

    /// A pixel's floats, laid out as FilmLayout says. x and y are in the coordinates of the whole image.
    float* pixel(int x, int y) { return &data_[offset(x, y)]; }
    const float* pixel(int x, int y) const { return &data_[offset(x, y)]; }

    /// The one number by which noise is judged: luminance as exposed, with the background showing through.
    float brightness(const Color& color, float alpha) const {
        return gain_ * luminance(color) + (1 - alpha) * behind_;
    }
    float brightness(const float* pixel) const { return brightness(Color(pixel), pixel[FilmLayout::alpha]); }
    float gain() const { return gain_; }
    float behind() const { return behind_; }

private:
    std::size_t offset(int x, int y) const { return film_offset(stored_, channels_, shard_.packed(x), y); }

    Shard shard_;
    Rect window_, stored_;
    FilmLayout layout_;
    std::size_t channels_;
    float gain_, behind_;
    Buffer<float> data_;
};

}  // namespace filigree
