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
    static constexpr int alpha = 3;  ///< After the mean red, green and blue, which it premultiplies.
    static constexpr int samples = 4;
    static constexpr int spread = 5;  ///< The variance of the pixel's brightness, times its samples.
    int effort = -1;                  ///< The mean work of a sample, by which adaptive sampling goes.
    int albedo = -1, normal = -1, depth = -1, id = -1;
    std::vector<std::string> names{"R", "G", "B", "A", "samples", "spread"};

    explicit FilmLayout(const ImageSettings& image);
};

/// Share `index` of `count`.
struct Shard {
    int index = 0, count = 1;

    /// Tiles are dealt out like cards, so that each shard gets its share of the hard parts.
    bool owns_pixel(int x, int y) const { return (x / tile_side + 7919 * (y / tile_side)) % count == index; }
    /// Where a column of its own lies when its tiles are side by side, and the same for a window.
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

/// How many floats lie before a pixel of the window. They may be more than 32 bits can count.
inline std::size_t film_offset(const Rect& window, std::size_t channels, int x, int y) {
    return (static_cast<std::size_t>(y - window.y) * window.width + (x - window.x)) * channels;
}

/// A shard's film has only its own tiles. They are every so-manyth of a row, and are stored side by side.
class Film {
public:
    explicit Film(const ImageSettings& image, const Shard& shard = {});

    const Shard& shard() const { return shard_; }
    /// As they are stored.
    const float* row(int y) const { return &data_[film_offset(stored_, channels_, stored_.x, y)]; }

    const Rect& window() const { return window_; }
    const FilmLayout& layout() const { return layout_; }
    std::size_t channels() const { return channels_; }

    /// In the coordinates of the whole image.
    float* pixel(int x, int y) { return &data_[offset(x, y)]; }
    const float* pixel(int x, int y) const { return &data_[offset(x, y)]; }

    /// The one number by which noise is judged: luminance as exposed, with the background showing through.
    float brightness(const Color& color, float alpha) const {
        return gain_ * luminance(color) + (1 - alpha) * behind_;
    }
    float brightness(const float* pixel) const { return brightness(Color(pixel), pixel[FilmLayout::alpha]); }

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
