#include "renderer/film/blank_checks.hpp"

#include <fmt/format.h>

#include "renderer/film/develop.hpp"

namespace filigree {
namespace {

constexpr const char* empty_picture =
    "the picture is empty: the camera sees no object, or only gaps; check its position, look_at and zoom, the "
    "radius, and any cut";

bool is_subject(const RenderScene& scene, int object) {
    return object != no_object && scene.world.instance(object).bounds().sizes().allFinite();
}

bool has_subject(const RenderScene& scene) {
    for (int object = 0; object < scene.world.size(); ++object) {
        if (is_subject(scene, object)) return true;
    }
    return false;
}

Vec2 random_pixel(const Rect& pixels, Random& random) {
    const auto x = static_cast<double>(random.below(pixels.width));
    return {pixels.x + x, pixels.y + static_cast<double>(random.below(pixels.height))};
}

/// Traces one batch of camera rays, through the pixels that `pixel_of(lane)` names, and returns their hits.
template <class PixelOf>
Hits look(const RenderScene& scene, std::uint32_t key, const PixelOf& pixel_of) {
    Rays rays{};
    for (; rays.count < batch_size; ++rays.count) {
        const Sampler sampler(key, static_cast<std::uint32_t>(rays.count));
        Ray ray = scene.camera.ray_through(pixel_of(rays.count) + sampler.two(Dimension(Dimension::pixel)));
        ray.detail =
            scene.camera.optics().detail_range * static_cast<float>(sampler.one(Dimension(Dimension::detail)));
        rays.set(rays.count, ray);
    }
    Hits hits{};
    scene.world.intersect(rays, hits);
    return hits;
}

void check_coverage(const RenderScene& scene, const Warn& warn) {
    constexpr std::size_t enough_hits = 32;
    const Rect window = scene.image.window();
    // This check must cost far less than the picture, however slow the rays are.
    const auto most_batches = static_cast<std::uint32_t>(
        std::clamp<std::size_t>(window.area() * scene.image.samples / (8 * batch_size), 2, 512));
    Random random(0);
    std::vector<Vec2> inked;
    std::uint32_t batches = 0;
    for (; batches < most_batches && inked.size() < enough_hits; ++batches) {
        std::array<Vec2, batch_size> pixels;
        for (Vec2& pixel : pixels) pixel = random_pixel(window, random);
        const Hits hits = look(scene, batches, [&](std::size_t i) { return pixels[i]; });
        for (std::size_t i = 0; i < batch_size; ++i) {
            if (is_subject(scene, hits.object[i])) inked.push_back(pixels[i]);
        }
    }
    if (inked.empty()) return warn(empty_picture);
    const Hits again = look(scene, batches, [&](std::size_t i) { return inked[i % inked.size()]; });
    const Selection covered({0, batch_size}, [&](std::size_t i) { return is_subject(scene, again.object[i]); });
    // Even a line a fifth of a pixel wide covers a larger share of the pixels that it touches than this.
    constexpr double faintest = 0.06;
    constexpr double least_share = 1e-4;
    if (static_cast<double>(covered.size()) < faintest * batch_size) {
        warn("the picture is almost empty: what the camera sees is far thinner than a pixel; raise the radius");
    } else if (static_cast<double>(inked.size()) < least_share * batches * batch_size) {
        warn(
            "the picture is almost empty: the objects cover only a few pixels; check the camera, and the "
            "objects' scale, translate and radius");
    }
}

/// Warns if the camera is inside an opaque object. It checks only scenes whose lights are all distant, since
/// any other light might be inside too.
void check_enclosure(const RenderScene& scene, const Warn& warn) {
    const auto is_far = [](const Light& light) {
        return std::holds_alternative<Sun>(light) || std::holds_alternative<EnvironmentLight>(light);
    };
    if (!std::ranges::all_of(scene.lighting.lights, is_far)) return;
    Rays rays{};
    for (std::uint32_t i = 0; i < batch_size; ++i)
        rays.set(rays.count++, {scene.camera.view().position,
                                square_to_cap(Sampler(0, i).two(Dimension(Dimension::pixel)), 2)});
    Hits hits{};
    scene.world.intersect(rays, hits);
    std::map<int, std::size_t> counts;
    for (std::size_t i = 0; i < batch_size; ++i) ++counts[hits.object[i]];
    const auto [object, count] =
        *std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
    const auto closed = static_cast<double>(batch_size - counts[no_object]);
    if (closed < 0.95 * batch_size || count < batch_size / 2 || !is_subject(scene, object) ||
        scene.dielectrics.is_glass(object) || scene.world.instance(object).shape()->traits().opacity)
        return;
    warn(
        fmt::format("the camera is inside object {}, where little or no light reaches; move its position out, "
                    "or put a light in, as camera.headlight = true does",
                    object));
}

}  // namespace

bool sees_nothing(const RenderScene& scene) {
    if (!scene.densities.empty()) return false;
    const FlushToZero flushing;
    bool empty = false;
    check_coverage(scene, [&](const std::string& message) { empty = message == empty_picture; });
    return empty;
}

double subject_share(const RenderScene& scene, const Rect& pixels) {
    constexpr std::uint32_t batches = 1024 / batch_size;
    const FlushToZero flushing;
    Random random(0);
    std::size_t covered = 0;
    for (std::uint32_t batch = 0; batch < batches; ++batch) {
        const Hits hits = look(scene, batch, [&](std::size_t) { return random_pixel(pixels, random); });
        for (std::size_t i = 0; i < batch_size; ++i) covered += is_subject(scene, hits.object[i]) ? 1 : 0;
    }
    return static_cast<double>(covered) / (batches * batch_size);
}

void warn_if_nothing_visible(const RenderScene& scene, const Warn& warn) {
    if (!has_subject(scene) || !scene.densities.empty()) return;
    const FlushToZero flushing;
    check_coverage(scene, warn);
    check_enclosure(scene, warn);
}

namespace {

// Thresholds in linear light: about the first of 255 sRGB steps from black, and about three steps from white.
constexpr float darkest = 2e-4F, least_contrast = 0.025F;

}  // namespace

bool FilmCheck::shows_something() const {
    return brightest_ > darkest && (high_ - low_ > least_contrast * high_ + darkest).any();
}

void FilmCheck::add(const Film& film, const ImageSettings& image) {
    const Rect window = image.window();
    const float gain = image.gain();
    pixels_ += window.area();
    for (int y = window.y; y < window.y + window.height && !shows_something(); ++y) {
        for (int x = window.x; x < window.x + window.width; ++x) {
            const float* pixel = film.pixel(x, y);
            brightest_ = std::max(brightest_, gain * Color(pixel).maxCoeff());
            most_alpha_ = std::max(most_alpha_, film.layout().covered(pixel));
            // Ink needs no light, but must still differ from the paper.
            if (image.has_black_object || (image.has_density && pixel[film.layout().density] > 0))
                brightest_ = 1;
            const Eigen::Array4f shown = develop(pixel, image, image.tone).min(1.0F);
            low_ = low_.min(shown);
            high_ = high_.max(shown);
        }
    }
}

void FilmCheck::report(const Warn& warn) const {
    if (shows_something()) return;
    if (most_alpha_ == 0) {
        warn(empty_picture);
    } else if (brightest_ <= darkest) {
        // A shadow catcher's shadow is black too, but it is seldom fully opaque.
        if (most_alpha_ < 0.99F) return;
        warn(
            "the picture is black: no light reaches what the camera sees; check the lights, the exposure, and "
            "that the camera is not inside an object, where camera.headlight = true would help");
    } else if (most_alpha_ > least_contrast && pixels_ > 1) {
        warn(low_.minCoeff() > 1 - least_contrast
                 ? "the picture is all white; lower the exposure or the "
                   "lights' strength, or give the object a darker colour"
                 : "the picture is blank: it is one colour all over; check the "
                   "camera, the lights and the colours");
    }
}

}  // namespace filigree
