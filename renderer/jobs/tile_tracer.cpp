#include "renderer/jobs/tile_tracer.hpp"

#include "primitives/base/simd.hpp"

namespace filigree {
namespace {

constexpr std::size_t batch_size = 256;
/// The denoiser keeps only the detail that its guides show, so they get at least this many (cheap) samples.
constexpr std::uint32_t least_guide_samples = 48;
/// The halves of a round are each stratified, so their difference shows the true error, but from a single
/// trial. This share of the plain variance keeps a lucky agreement from passing for convergence.
constexpr float plain_variance_share = 0.1F;

/// Moves a running mean on by `count` more samples, after `before`. A constant stays exact.
void extend_mean(float& mean, float round_mean, std::uint32_t before, std::uint32_t count) {
    mean += (round_mean - mean) * (static_cast<float>(count) / static_cast<float>(before + count));
}

}  // namespace

template <class Use>
void TileTracer::for_each_round(std::span<const Round> rounds, bool unlit, const Use& use) {
    while (!rounds.empty()) {
        requests_.clear();
        std::size_t taken = 0;
        for (; taken < rounds.size() && requests_.size() < batch_size; ++taken) {
            const Round& round = rounds[taken];
            const std::uint64_t key = Sampler::pixel_key(shot_.image.seed, round.x, round.y);
            for (std::uint32_t i = 0; i < round.count; ++i)
                requests_.push_back({round.x, round.y, Sampler(key, round.first + i)});
        }
        std::span<const Sample> samples = integrator_.trace(requests_, unlit);
        for (const Round& round : rounds.first(taken)) {
            use(round, samples.first(round.count));
            samples = samples.subspan(round.count);
        }
        rounds = rounds.subspan(taken);
    }
}

void TileTracer::add_light(const Round& round, std::span<const Sample> samples) {
    // A shadow is the share of the light that is missing, measured against the round's mean.
    float unshadowed = 0;
    float catching = 0;
    for (const Sample& sample : samples) {
        unshadowed += sample.catches > 0 ? sample.unshadowed : 0;
        catching += sample.catches > 0 ? 1 : 0;
    }
    const float to_share = unshadowed > 0 && std::isfinite(unshadowed) ? catching / unshadowed : 0;
    const auto ceiling = static_cast<float>(std::min(shot_.image.clamp.value_or(infinity), 1e30));
    const bool opaque = !shot_.image.hides_sky();

    Eigen::Array4d sum = Eigen::Array4d::Zero();
    std::array<double, 2> halves{};
    double squares = 0;
    const std::size_t half = samples.size() / 2;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const Sample& sample = samples[i];
        Color color = sample.light;
        float alpha = 1;
        if (!sample.covered) {
            const float missing = sample.unshadowed - luminance(sample.light);
            const float shadow = missing > 1e-5F * sample.unshadowed ? sample.catches * missing * to_share : 0;
            color = sample.backdrop * (1 - shadow);
            alpha = opaque ? 1 : shadow;
        } else if (!(color.sum() <= ceiling)) {
            color =
                color.allFinite() ? Color(color * std::min(ceiling / color.maxCoeff(), 1.0F)) : Color::Zero();
        }
        sum += Eigen::Array4d(color[0], color[1], color[2], alpha);
        const double brightness = film_.brightness(color, alpha);
        halves[i < half ? 0 : 1] += brightness;
        squares += square(brightness);
    }

    const auto count = static_cast<double>(samples.size());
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
    pixel[FilmLayout::samples] = static_cast<float>(round.first + round.count);
}

void TileTracer::add_guides(const Round& round, std::span<const Sample> samples) {
    Vec3 albedo = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    for (const Sample& sample : samples) {
        albedo += sample.albedo.matrix().cast<double>();
        normal += sample.normal.cast<double>();
    }
    float* pixel = film_.pixel(round.x, round.y);
    const auto add = [&](int first, const Vec3& sum) {
        for (int c = 0; first >= 0 && c < 3; ++c)
            extend_mean(pixel[first + c], static_cast<float>(sum[c] / round.count), round.first, round.count);
    };
    add(film_.layout().albedo, albedo);
    add(film_.layout().normal, shot_.spin * normal);
}

/// These cannot be averaged, so one ray through the pixel's centre decides them.
void TileTracer::add_depth_and_id(std::span<const Round> rounds) {
    std::vector<Ray> rays;
    rays.reserve(rounds.size());
    for (const Round& round : rounds) rays.push_back(shot_.camera.centre_ray(round.x, round.y));
    std::vector<Hit> hits;
    shot_.world.intersect(rays, hits);
    centre_rays_ += rays.size();
    const FilmLayout& layout = film_.layout();
    for (std::size_t i = 0; i < rounds.size(); ++i) {
        const Hit& hit = hits[i];
        const bool seen = hit.object != no_object && !shot_.finishes[hit.object].shadow_only;
        const double depth = hit.distance * rays[i].direction.dot(shot_.camera.view().forward);
        float* pixel = film_.pixel(rounds[i].x, rounds[i].y);
        if (layout.depth >= 0)
            pixel[layout.depth] = seen ? static_cast<float>(std::min<double>(depth, empty_depth)) : empty_depth;
        if (layout.id >= 0) pixel[layout.id] = seen ? static_cast<float>(hit.object + 1) : 0;
    }
}

FILIGREE_WIDE void TileTracer::trace(std::span<const Round> rounds) {
    const FilmLayout& layout = film_.layout();
    const std::uint32_t guides_ahead = shot_.image.denoise ? least_guide_samples : 0;
    // All of a tile's pixels take their first round together.
    if (rounds.front().first == 0 && (layout.depth >= 0 || layout.id >= 0)) add_depth_and_id(rounds);
    if (rounds.front().first == 0 && guides_ahead > 0) {
        std::vector<Round> ahead(rounds.begin(), rounds.end());
        for (Round& round : ahead) round.count = guides_ahead;
        for_each_round(ahead, true, [&](const Round& round, std::span<const Sample> samples) {
            add_guides(round, samples);
        });
    }
    const bool has_guides = layout.albedo >= 0 || layout.normal >= 0;
    for_each_round(rounds, false, [&](const Round& round, std::span<const Sample> samples) {
        add_light(round, samples);
        if (has_guides && round.first >= guides_ahead) add_guides(round, samples);
        sample_count_ += round.count;
    });
}

}  // namespace filigree
