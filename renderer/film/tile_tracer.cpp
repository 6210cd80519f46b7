#include "renderer/film/tile_tracer.hpp"

#include "primitives/base/simd.hpp"
#include "renderer/film/outlines.hpp"

namespace filigree {
namespace {

/// The denoiser keeps only the detail that its guides (albedo and normal) show, so where they vary within a
/// pixel, they get at least this many cheap, unlit samples. It must be a count at which a round ends. Twice as
/// many would take 6% more off the error.
constexpr std::uint32_t least_guide_samples = 32;
/// A round's variance is estimated from the difference between its two halves. Each half is stratified, so that
/// shows the true error, but from a single trial. Blending in this share of the plain sample variance keeps a
/// lucky agreement from passing for convergence.
constexpr float plain_variance_share = 0.1F;

/// Updates a running mean of `before` samples with the mean of `count` more. A constant value stays exact.
void extend_mean(float& mean, float round_mean, std::uint32_t before, std::uint32_t count) {
    mean += (round_mean - mean) * (static_cast<float>(count) / static_cast<float>(before + count));
}

/// Whether albedo or normal varies noticeably among these samples. A single sample counts as varying.
bool guides_vary(const Samples& samples, Lanes lanes) {
    constexpr float noticeable = 0.05F;
    float most = 0;
    for (std::size_t i = lanes.first + 1; i < lanes.end; ++i) {
        most = std::max(most, (samples.normal[i] - samples.normal[lanes.first]).squaredNorm() +
                                  (samples.albedo[i] - samples.albedo[lanes.first]).matrix().squaredNorm());
    }
    return most > square(noticeable) || lanes.end - lanes.first == 1;
}

}  // namespace

template <class Use>
void TileTracer::for_each_round(std::span<const Round> rounds, bool unlit, const Use& use) {
    while (!rounds.empty()) {
        const std::size_t taken = LeadingRounds(rounds, sweep_size).count;
        const Samples& samples = integrator_.trace(rounds.first(taken), unlit);
        Lanes lanes{};
        for (const Round& round : rounds.first(taken)) {
            lanes = {lanes.end, lanes.end + round.count};
            use(round, samples, lanes);
        }
        rounds = rounds.subspan(taken);
    }
}

void TileTracer::add_light(const Round& round, const Samples& samples, Lanes lanes) {
    // A shadow catcher's shadow is the light that a sample has lost, over the round's mean unshadowed light.
    float unshadowed = 0;
    float catching = 0;
    float effort = 0;
    for (std::size_t i = lanes.first; i < lanes.end; ++i) {
        unshadowed += samples.shadow_strength[i] > 0 ? samples.unshadowed[i] : 0;
        catching += samples.shadow_strength[i] > 0 ? 1 : 0;
        effort += samples.effort[i];
    }
    const float to_share = unshadowed > 0 && std::isfinite(unshadowed) ? catching / unshadowed : 0;
    const auto ceiling = static_cast<float>(std::min(scene_.image.clamp.value_or(infinity), 1e30));
    const bool opaque = !scene_.image.hides_sky();

    Eigen::Array4d sum = Eigen::Array4d::Zero();
    std::array<double, 2> halves{};
    double squares = 0;
    const std::size_t half = round.count / 2;
    for (std::size_t i = lanes.first; i < lanes.end; ++i) {
        Color color = samples.light[i];
        float alpha = 1;
        if (samples.covered[i] == 0) {
            const float missing = samples.unshadowed[i] - luminance(color);
            const float shadow =
                missing > 1e-5F * samples.unshadowed[i] ? samples.shadow_strength[i] * missing * to_share : 0;
            color = samples.backdrop[i] * (1 - shadow);
            alpha = opaque ? 1 : shadow;
        } else if (!(color.sum() <= ceiling)) {
            color =
                color.allFinite() ? Color(color * std::min(ceiling / color.maxCoeff(), 1.0F)) : Color::Zero();
        }
        sum += Eigen::Array4d(color[0], color[1], color[2], alpha);
        const double brightness = film_.brightness(color, alpha);
        halves[i - lanes.first < half ? 0 : 1] += brightness;
        squares += square(brightness);
    }

    const auto count = static_cast<double>(round.count);
    double spread = squares / 4;  // One sample says nothing of its error, so a large one is assumed.
    if (half > 0) {
        const double plain = std::max(squares - square(halves[0] + halves[1]) / count, 0.0) / (count - 1);
        const double split =
            count / 4 *
            square(halves[0] / static_cast<double>(half) - halves[1] / (count - static_cast<double>(half)));
        spread = split + plain_variance_share * (plain - split);
    }
    const Eigen::Array4f mean = (sum / count).cast<float>().max(0.0F);
    float* pixel = film_.pixel(round.x, round.y);
    for (int c = 0; c < 4; ++c)
        extend_mean(pixel[c], c == FilmLayout::alpha ? std::min(mean[c], 1.0F) : mean[c], round.first,
                    round.count);
    extend_mean(pixel[FilmLayout::spread], static_cast<float>(std::min(spread, 1e30)), round.first,
                round.count);
    if (const int at = film_.layout().effort; at >= 0)
        extend_mean(pixel[at], effort / static_cast<float>(round.count), round.first, round.count);
    pixel[FilmLayout::samples] = static_cast<float>(round.first + round.count);
}

void TileTracer::add_guides(const Round& round, const Samples& samples, Lanes lanes) {
    Vec3 albedo = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    for (std::size_t i = lanes.first; i < lanes.end; ++i) {
        albedo += samples.albedo[i].matrix().cast<double>();
        normal += samples.normal[i].cast<double>();
    }
    float* pixel = film_.pixel(round.x, round.y);
    const auto add = [&](int first, const Vec3& sum) {
        for (int c = 0; first >= 0 && c < 3; ++c)
            extend_mean(pixel[first + c], static_cast<float>(sum[c] / round.count), round.first, round.count);
    };
    add(film_.layout().albedo, albedo);
    add(film_.layout().normal, scene_.spin * normal);
}

/// Where a ray may stop at several surfaces, the one by which half of the light that is stopped has been.
Hit TileTracer::median_stop(const Ray& ray) {
    constexpr std::uint32_t count = 64;
    Rays rays;
    OpacitySamples samples;
    for (std::uint32_t k = 0; k < count; ++k) {
        // Every pixel takes the same samples, so that the choice has no noise.
        std::tie(samples[k].scramble, samples[k].step) = Sampler(0, k).for_opacity(0);
        rays.set(rays.count++, ray);
    }
    rays.opacity_samples = samples.data();
    Hits hits{};
    scene_.world.intersect(rays, hits);
    centre_rays_ += count;
    std::vector<Hit> stops;
    for (std::size_t i = 0; i < count; ++i) {
        if (hits.object[i] != no_object && !scene_.appearances[hits.object[i]].shadow_only)
            stops.push_back(hits[i]);
    }
    std::ranges::stable_sort(stops, {}, &Hit::distance);
    return stops.empty() ? hits[0] : stops[(stops.size() - 1) / 2];
}

/// Depth and id cannot be averaged, so one ray through each pixel's centre decides them.
void TileTracer::add_depth_and_id(std::span<const Round> rounds) {
    static_assert(std::size_t{tile_side} * tile_side <= batch_size);
    Rays rays{};
    for (const Round& round : rounds) rays.set(rays.count++, scene_.camera.centre_ray(round.x, round.y));
    Hits hits{};
    scene_.world.intersect(rays, hits);
    centre_rays_ += rays.count;
    const FilmLayout& layout = film_.layout();
    for (std::size_t i = 0; i < rounds.size(); ++i) {
        const Hit hit = scene_.has_see_through ? median_stop(rays[i]) : hits[i];
        const bool seen = hit.object != no_object && !scene_.appearances[hit.object].shadow_only;
        const View& view = scene_.camera.view();
        const double depth = (rays[i].origin - view.position).dot(view.forward) +
                             hit.distance * rays[i].direction.dot(view.forward);
        float* pixel = film_.pixel(rounds[i].x, rounds[i].y);
        if (layout.depth >= 0)
            pixel[layout.depth] = seen ? static_cast<float>(std::min<double>(depth, empty_depth)) : empty_depth;
        if (layout.id >= 0) pixel[layout.id] = seen ? static_cast<float>(scene_.appearances[hit.object].id) : 0;
    }
}

FILIGREE_MULTIVERSION void TileTracer::trace(std::span<const Round> rounds) {
    const FilmLayout& layout = film_.layout();
    const ImageSettings& image = scene_.image;
    const bool may_stop_early = image.noise || image.samples < static_cast<int>(least_guide_samples);
    const std::uint32_t guides_ahead = image.denoise && may_stop_early ? least_guide_samples : 0;
    // All of a tile's pixels take their first round together.
    if (rounds.front().first == 0 && (layout.depth >= 0 || layout.id >= 0)) add_depth_and_id(rounds);
    if (rounds.front().first == 0 && image.outline) centre_rays_ += trace_outlines(scene_, rounds, film_);
    const bool has_guides = layout.albedo >= 0 || layout.normal >= 0;
    std::vector<Round> ahead;
    for_each_round(rounds, false, [&](const Round& round, const Samples& samples, Lanes lanes) {
        add_light(round, samples, lanes);
        if (has_guides && (round.first == 0 || round.first >= guides_ahead)) add_guides(round, samples, lanes);
        if (round.first == 0 && guides_ahead > 0 && guides_vary(samples, lanes))
            ahead.push_back({round.x, round.y, round.count, guides_ahead - round.count});
        sample_count_ += round.count;
    });
    for_each_round(ahead, true, [&](const Round& round, const Samples& samples, Lanes lanes) {
        add_guides(round, samples, lanes);
    });
}

}  // namespace filigree
