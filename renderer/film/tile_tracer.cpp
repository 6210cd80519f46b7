#include "renderer/film/tile_tracer.hpp"

#include "renderer/film/guide_correction.hpp"
#include "renderer/film/outlines.hpp"
#include "renderer/film/round_sums.hpp"

namespace filigree {
namespace {

/// The denoiser keeps only the detail that its guides (albedo and normal) show, so where they vary within a
/// pixel, they get at least this many samples, which end at their first vertex. It must be a count at which a
/// round ends. Twice as many would cost about as much time as they save.
constexpr std::uint32_t least_guide_samples = 32;
/// A round's variance is estimated from the difference between its two halves. Each half is stratified, so that
/// shows the true error, but from a single trial. Blending in this share of the plain sample variance keeps a
/// lucky agreement from passing for convergence.
constexpr float plain_variance_share = 0.1F;

/// Updates a running mean of `before` samples with the mean of `count` more. A constant value stays exact.
void extend_mean(float& mean, float round_mean, std::uint32_t before, std::uint32_t count) {
    mean += (round_mean - mean) * (static_cast<float>(count) / static_cast<float>(before + count));
}

/// One sample says nothing of its error, so a large one is assumed.
double spread_of_one(float brightness) {
    return std::min(square<double>(brightness) / 4, 1e30);
}

}  // namespace

template <class Use>
void TileTracer::for_each_round(std::span<const Round> rounds, TraceUntil until, const Use& use) {
    while (!rounds.empty()) {
        const std::size_t taken = LeadingRounds(rounds, sweep_size).count;
        const Samples& samples = integrator_.trace(rounds.first(taken), until);
        Lanes lanes{};
        for (const Round& round : rounds.first(taken)) {
            lanes = {lanes.end, lanes.end + round.count};
            use(round, samples, lanes);
        }
        rounds = rounds.subspan(taken);
    }
}

void TileTracer::add_light(const Round& round, const Samples& samples, Lanes lanes) {
    const RoundLight light = sum_light(samples, samples.light, lanes, scene_.image, film_);
    const auto count = static_cast<double>(round.count);
    double spread = spread_of_one(light.first_brightness);
    if (const double half = std::floor(count / 2); half > 0) {
        const std::array<double, 2> halves{light.halves[0], light.halves[1]};
        const double plain = std::max(light.squares - square(halves[0] + halves[1]) / count, 0.0) / (count - 1);
        const double split = count / 4 * square(halves[0] / half - halves[1] / (count - half));
        spread = split + plain_variance_share * (plain - split);
    }
    float* pixel = film_.pixel(round.x, round.y);
    for (int c = 0; c < 4; ++c) {
        const float mean = std::max(light.mean[c], 0.0F);
        extend_mean(pixel[c], c == FilmLayout::alpha ? std::min(mean, 1.0F) : mean, round.first, round.count);
    }
    extend_mean(pixel[FilmLayout::spread], static_cast<float>(std::min(spread, 1e30)), round.first,
                round.count);
    if (const int at = film_.layout().effort; at >= 0)
        extend_mean(pixel[at], light.effort, round.first, round.count);
    pixel[FilmLayout::samples] = static_cast<float>(round.first + round.count);
}

void TileTracer::trace_single_samples(std::span<const Round> rounds) {
    const Samples& samples = integrator_.trace(rounds, TraceUntil::end);
    SingleSamples shown;
    show_singly(samples, rounds.size(), scene_.image, film_, shown);
    for (std::size_t i = 0; i < rounds.size(); ++i) {
        float* pixel = film_.pixel(rounds[i].x, rounds[i].y);
        for (int c = 0; c < 3; ++c) pixel[c] = std::max(shown.color[i][c], 0.0F);
        pixel[FilmLayout::alpha] = std::clamp(shown.alpha[i], 0.0F, 1.0F);
        pixel[FilmLayout::samples] = 1;
        pixel[FilmLayout::spread] = static_cast<float>(spread_of_one(shown.brightness[i]));
    }
    sample_count_ += rounds.size();
}

bool TileTracer::add_guides(const Round& round, const Samples& samples, Lanes lanes) {
    const RoundGuides guides = mean_guides(samples, lanes);
    float* pixel = film_.pixel(round.x, round.y);
    const auto add = [&](int first, const Eigen::Vector3f& mean) {
        for (int c = 0; first >= 0 && c < 3; ++c)
            extend_mean(pixel[first + c], mean[c], round.first, round.count);
    };
    add(film_.layout().albedo, guides.albedo);
    add(film_.layout().normal, (scene_.spin * guides.normal.cast<double>()).cast<float>());
    constexpr float noticeable = 0.05F;
    return guides.variation > square(noticeable) || round.count == 1;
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

void TileTracer::trace(std::span<const Round> rounds) {
    const FilmLayout& layout = film_.layout();
    const ImageSettings& image = scene_.image;
    const bool may_stop_early = image.noise || image.samples < static_cast<int>(least_guide_samples);
    const std::uint32_t guides_ahead = image.denoise && may_stop_early ? least_guide_samples : 0;
    // All of a tile's pixels take their first round together.
    if (rounds.front().first == 0 && (layout.depth >= 0 || layout.id >= 0)) add_depth_and_id(rounds);
    if (rounds.front().first == 0 && image.outline) centre_rays_ += trace_outlines(scene_, rounds, film_);
    if (image.samples == 1 && !image.has_guides() && !image.noise) return trace_single_samples(rounds);
    std::vector<Round> ahead;
    GuideCorrection correction(scene_, film_);
    // All of a tile's first rounds have the same count. One that is also the last is worth correcting.
    const bool corrects = image.samples > 1 && static_cast<int>(rounds.front().count) == image.samples;
    for_each_round(rounds, TraceUntil::end, [&](const Round& round, const Samples& samples, Lanes lanes) {
        add_light(round, samples, lanes);
        const bool vary = image.has_guides() && (round.first == 0 || round.first >= guides_ahead) &&
                          add_guides(round, samples, lanes);
        if (round.first == 0 && guides_ahead > 0 && vary) {
            ahead.push_back({round.x, round.y, round.count, guides_ahead - round.count});
            if (corrects) correction.add(round, samples, lanes);
        }
        sample_count_ += round.count;
    });
    for_each_round(ahead, corrects ? TraceUntil::direct_light : TraceUntil::first_hit,
                   [&](const Round& round, const Samples& samples, Lanes lanes) {
                       add_guides(round, samples, lanes);
                       if (corrects) correction.extend(round, samples, lanes);
                   });
    correction.apply();
}

}  // namespace filigree
