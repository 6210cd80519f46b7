#include "renderer/film/sky_file.hpp"

#include "renderer/film/image_file.hpp"

namespace filigree {

Sky read_sky(const std::filesystem::path& path, const Warn& /*warn*/) {
    const Image image = read_image(path);
    Sky sky{image.header.width, image.header.height, {}};
    sky.pixels.reserve(image.values.size() / image.header.channels.size());
    for (int y = 0; y < sky.height; ++y) {
        for (int x = 0; x < sky.width; ++x) sky.pixels.push_back(image.color(x, y));
    }
    return sky;
}

}  // namespace filigree
