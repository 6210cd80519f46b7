#include "renderer/film/round_sums.hpp"

#include "renderer/accel/column_packs.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// Every instruction set keeps this many running sums, so that all add in the same order.
constexpr std::size_t sum_count = 8;
using Sums = Pack<float, sum_count>;

/// The numbers of a pack's lanes within the round.
FILIGREE_INLINE Sums places_in(Lanes lanes, std::size_t i) {
    return iota<float, sum_count>() + static_cast<float>(i - lanes.first);
}

FILIGREE_INLINE Vector3<Sums> first_of(Vector3<Sums> v) {
    return {first_lane(v.x), first_lane(v.y), first_lane(v.z)};
}

/// The mean of values, from the sums of their differences from the first. A constant value stays exact.
FILIGREE_INLINE Eigen::Vector3f mean_from(Vector3<Sums> first, Vector3<Sums> sums, float count) {
    return {first_lane(first.x) + sum_of(sums.x) / count, first_lane(first.y) + sum_of(sums.y) / count,
            first_lane(first.z) + sum_of(sums.z) / count};
}

/// A shadow catcher's shadow is the light that a sample has lost, over the round's mean unshadowed light. This
/// gives the reciprocal of that mean.
FILIGREE_INLINE float shadow_scale(const Samples& samples, Lanes lanes) {
    Sums unshadowed = 0, catching = 0;
    for (std::size_t i = lanes.first; i < lanes.end; i += sum_count) {
        const auto catches = (places_in(lanes, i) < static_cast<float>(lanes.end - lanes.first)) &
                             (load<sum_count>(samples.shadow_strength, i) > 0);
        unshadowed = unshadowed + select(catches, load<sum_count>(samples.unshadowed, i), 0);
        catching = catching + select(catches, Sums(1), 0);
    }
    if (!any(unshadowed > 0)) return 0;
    const float total = sum_of(unshadowed);
    return std::isfinite(total) ? sum_of(catching) / total : 0;
}

/// What some samples add to the film.
struct Shown {
    Vector3<Sums> color;
    Sums alpha, brightness;

    /// `to_share` is from shadow_scale.
    FILIGREE_INLINE Shown(const Samples& samples, const Samples::Each<Color>& light, std::size_t i,
                          Sums to_share, const ImageSettings& image, const Film& film)
        : color(load<sum_count>(light, i)) {
        const auto ceiling = static_cast<float>(std::min(image.clamp.value_or(infinity), 1e30));
        const Vector3<Sums> weights = splat<Sums>(luminance_weights);
        const auto covered = load<sum_count>(samples.covered, i) > 0;
        Sums shadow = 0;
        if (any(to_share > 0)) {
            const Sums unshadowed = load<sum_count>(samples.unshadowed, i),
                       missing = unshadowed - dot(color, weights);
            const Sums strength = load<sum_count>(samples.shadow_strength, i);
            shadow = select((to_share > 0) & (strength > 0) & (missing > 1e-5F * unshadowed),
                            strength * missing * to_share, 0);
        }
        if (const Sums total = color.x + color.y + color.z; !all(total <= ceiling)) {
            const Sums brightest = max(max(color.x, color.y), color.z);
            color = select(total < std::numeric_limits<float>::infinity(), min(ceiling / brightest, 1) * color,
                           {0, 0, 0});
        }
        color = select(covered, color, (1 - shadow) * load<sum_count>(samples.backdrop, i));
        alpha = image.hides_sky() ? select(covered, Sums(1), shadow) : Sums(1);
        brightness = film.gain() * dot(color, weights) + (1 - alpha) * film.behind();
    }
};

}  // namespace

RoundLight sum_light(const Samples& samples, const Samples::Each<Color>& light, Lanes lanes,
                     const ImageSettings& image, const Film& film) {
    const auto count = static_cast<float>(lanes.end - lanes.first);
    const auto half = static_cast<float>((lanes.end - lanes.first) >> 1U);
    const float to_share = shadow_scale(samples, lanes);
    const Vector3<Sums> none{0, 0, 0};
    Vector3<Sums> first_color = none, colors = none;
    Sums first_alpha = 0, first_brightness = 0, alphas = 0, early = 0, late = 0, squares = 0, efforts = 0;
    for (std::size_t i = lanes.first; i < lanes.end; i += sum_count) {
        const Sums place = places_in(lanes, i);
        const auto used = place < count;
        const auto [color, alpha, brightness] = Shown(samples, light, i, to_share, image, film);
        if (i == lanes.first) {
            first_color = first_of(color);
            first_alpha = first_lane(alpha);
            first_brightness = first_lane(brightness);
        }
        colors = colors + select(used, color - first_color, none);
        alphas = alphas + select(used, alpha - first_alpha, 0);
        const Sums deviation = select(used, clamp(brightness - first_brightness, -1e15F, 1e15F), 0);
        early = early + select(place < half, deviation, 0);
        late = late + select(place < half, Sums(0), deviation);
        squares = squares + square(deviation);
        if (image.noise) efforts = efforts + select(used, load<sum_count>(samples.effort, i), 0);
    }
    const Eigen::Vector3f mean = mean_from(first_color, colors, count);
    return {{mean.x(), mean.y(), mean.z(), first_lane(first_alpha) + sum_of(alphas) / count},
            first_lane(first_brightness),
            {sum_of(early), sum_of(late)},
            sum_of(squares),
            sum_of(efforts) / count};
}

void show_singly(const Samples& samples, std::size_t count, const ImageSettings& image, const Film& film,
                 SingleSamples& shown) {
    for (std::size_t i = 0; i < count; i += sum_count) {
        const Sums unshadowed = load<sum_count>(samples.unshadowed, i);
        const Sums to_share =
            select((load<sum_count>(samples.shadow_strength, i) > 0) & (unshadowed > 0), 1 / unshadowed, 0);
        const auto [color, alpha, brightness] = Shown(samples, samples.light, i, to_share, image, film);
        store(shown.color, i, color);
        store(shown.alpha, i, alpha);
        store(shown.brightness, i, brightness);
    }
}

RoundGuides mean_guides(const Samples& samples, Lanes lanes) {
    const auto count = static_cast<float>(lanes.end - lanes.first);
    const Vector3<Sums> first_albedo = splat<Sums>(samples.albedo[lanes.first]),
                        first_normal = splat<Sums>(samples.normal[lanes.first]), none{0, 0, 0};
    Vector3<Sums> albedos = none, normals = none;
    Sums variation = 0;
    for (std::size_t i = lanes.first; i < lanes.end; i += sum_count) {
        const auto used = places_in(lanes, i) < count;
        const Vector3<Sums> albedo = select(used, load<sum_count>(samples.albedo, i) - first_albedo, none),
                            normal = select(used, load<sum_count>(samples.normal, i) - first_normal, none);
        albedos = albedos + albedo;
        normals = normals + normal;
        variation = max(squared_norm(albedo) + squared_norm(normal), variation);
    }
    return {mean_from(first_albedo, albedos, count), mean_from(first_normal, normals, count),
            greatest_of(variation)};
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
