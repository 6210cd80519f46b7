#include "renderer/film/film.hpp"

#include "primitives/base/parallel.hpp"
#include "renderer/film/denoise.hpp"

namespace filigree {

FilmLayout::FilmLayout(const ImageSettings& image) {
    const auto add = [&](std::initializer_list<const char*> layer) {
        names.insert(names.end(), layer.begin(), layer.end());
        return static_cast<int>(names.size() - layer.size());
    };
    if (image.outline) add({"outline"});
    if (image.has_density || image.layers.density)
        density = add({"density", "ink.R", "ink.G", "ink.B", "ink.A"});
    if (image.noise) effort = add({"effort"});
    if (image.layers.albedo || image.denoise) albedo = add({"albedo.R", "albedo.G", "albedo.B"});
    if (image.layers.normal || image.denoise) normal = add({"normal.X", "normal.Y", "normal.Z"});
    if (image.layers.depth) depth = add({"Z"});
    if (image.layers.id) id = add({"id"});
}

Rect film_window(const ImageSettings& image) {
    const Rect wanted = image.window();
    const int margin = image.denoise ? denoise_reach : 0;
    const auto start = [&](int at) { return std::max(at - margin, 0) / tile_side * tile_side; };
    const auto end = [&](int at, int size) {
        return std::min((at + margin + tile_side - 1) / tile_side * tile_side, size);
    };
    return {start(wanted.x), start(wanted.y), end(wanted.x + wanted.width, image.size[0]) - start(wanted.x),
            end(wanted.y + wanted.height, image.size[1]) - start(wanted.y)};
}

double film_bytes(const ImageSettings& image, const Shard& shard) {
    return static_cast<double>(shard.packed(film_window(image)).area() * FilmLayout(image).names.size() *
                               sizeof(float));
}

Film::Film(const ImageSettings& image, const Shard& shard)
    : shard_(shard),
      window_(film_window(image)),
      stored_(shard.packed(window_)),
      layout_(image),
      channels_(layout_.names.size()),
      gain_(image.gain()),
      behind_(image.transparent ? 1 : luminance(image.background.value_or(Color::Ones()))),
      data_(stored_.area() * channels_) {
    const std::size_t row = stored_.width * channels_;
    parallel_each(window_.height, [&](std::size_t y) { std::fill_n(&data_[y * row], row, 0.0F); });
}

}  // namespace filigree
