// The lights that have formulas, for packs of points. light.hpp states what each function gives.
#pragma once

#include <variant>

#include "renderer/lights/light.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

struct LightPack {
    Float3 radiance;  ///< Or irradiance, from a light with no extent.
    Float pdf;        ///< The solid-angle density, which is `certain` for a light with no extent.
    Float3 direction;
    Double distance;
};

/// A smooth approximation to the mean clamped cosine between the normal and a light in `direction`, where
/// `spread` is the sine of the light's angular radius. It is 1 for a zero normal.
FILIGREE_INLINE Float facing_share(Float3 normal, Float3 direction, Float spread) {
    const Float cosine = dot(normal, direction);
    const Float partly = square(max(cosine + spread, 0)) / (4 * spread + 1e-30F);
    return select(squared_norm(normal) > 0, select(cosine >= spread, cosine, partly), 1);
}

FILIGREE_INLINE Float importance(const Sun& sun, Double3 /*point*/, Float3 normal) {
    return sun.irradiance.mean() * facing_share(normal, splat<Float>(sun.axes.z), static_cast<float>(sun.sine));
}

/// The light as if it all came from its centre, which the preview integrator uses.
FILIGREE_INLINE LightPack from_centre(const Sun& sun, Double3 /*point*/) {
    return {splat<Float>(sun.irradiance), certain, splat<Float>(sun.axes.z), infinity};
}

FILIGREE_INLINE LightPack sample(const Sun& sun, Double3 /*point*/, Float2 u) {
    const Axes<Float> axes{splat<Float>(sun.axes.x), splat<Float>(sun.axes.y), splat<Float>(sun.axes.z)};
    return {splat<Float>(sun.radiance), sun.pdf,
            axes.to_world(square_to_cap(u, static_cast<float>(sun.height))), infinity};
}

/// The density with which `sample` gives the ray, or 0 if the ray misses the light.
FILIGREE_INLINE Float pdf_along(const Sun& sun, Double3 /*origin*/, Double3 direction, Double distance) {
    const auto meets =
        equal(distance, infinity) & (squared_norm(direction - splat<Double>(sun.axes.z)) < 2 * sun.height);
    return select(meets, Float(sun.pdf), 0);
}

FILIGREE_INLINE LightPack from_centre(const PointLight& light, Double3 point) {
    const Double3 offset = splat<Double>(light.position) - point;
    const Double distance = sqrt(squared_norm(offset)), inverse = select(distance > 0, 1 / distance, 0);
    return {to<float>(square(inverse) * splat<Double>(light.intensity)),
            select(distance > 0, Float(certain), 0), to<float>(inverse * offset), distance};
}

FILIGREE_INLINE Float importance(const PointLight& light, Double3 point, Float3 normal) {
    const LightPack centre = from_centre(light, point);
    return mean_of(centre.radiance) * facing_share(normal, centre.direction, 0);
}

FILIGREE_INLINE LightPack sample(const PointLight& light, Double3 point, Float2 /*u*/) {
    return from_centre(light, point);
}

FILIGREE_INLINE LightPack from_centre(const Headlight& light, Double3 point) {
    const Double3 offset = splat<Double>(light.position) - point;
    const Double distance = sqrt(squared_norm(offset)), inverse = select(distance > 0, 1 / distance, 0);
    const Float level = to<float>(light.irradiance / (1 + square(distance * light.inverse_reach)));
    return {
        {level, level, level}, select(distance > 0, Float(certain), 0), to<float>(inverse * offset), distance};
}

/// The importance is exaggerated, since this light reaches every visible point, where others may be occluded.
FILIGREE_INLINE Float importance(const Headlight& light, Double3 point, Float3 normal) {
    constexpr float favour = 8;
    const LightPack centre = from_centre(light, point);
    return favour * centre.radiance.x * facing_share(normal, centre.direction, 0);
}

FILIGREE_INLINE LightPack sample(const Headlight& light, Double3 point, Float2 /*u*/) {
    return from_centre(light, point);
}

FILIGREE_INLINE Float3 to_centre(const AreaLight& light, Double3 point) {
    return to<float>((1 / light.length) * (splat<Double>(light.centre) - point));
}

/// The density of a direction that meets the light at this distance and cosine. It never becomes `certain`.
FILIGREE_INLINE Float area_pdf(Float distance_squared, Float cosine) {
    return select(cosine > 0, min(distance_squared / cosine, 1e30F), 0);
}

FILIGREE_INLINE Float importance(const AreaLight& light, Double3 point, Float3 normal) {
    const Float3 offset = to_centre(light, point);
    const Float distance_squared = squared_norm(offset), inverse = 1 / sqrt(distance_squared + 1e-30F);
    const Float height = max(-dot(offset, splat<Float>(light.normal)), 0);
    return light.radiance.mean() * (height * inverse) / (distance_squared + inverse_pi) *
           facing_share(normal, inverse * offset, min(light.size.norm() / 2 * inverse, 2));
}

FILIGREE_INLINE LightPack sample(const AreaLight& light, Double3 point, Float2 u) {
    const Float3 offset = to_centre(light, point) +
                          ((u.x - 0.5F) * light.size.x()) * splat<Float>(light.across) +
                          ((u.y - 0.5F) * light.size.y()) * splat<Float>(light.up);
    const Float distance_squared = squared_norm(offset), distance = sqrt(distance_squared);
    const Float3 direction = (1 / distance) * offset;
    // The ray stops short by its rounding error, so that a ceiling in the light's own plane does not block it.
    return {splat<Float>(light.radiance),
            area_pdf(distance_squared, -dot(direction, splat<Float>(light.normal))), direction,
            to<double>(distance) * (light.length * (1 - 1e-6))};
}

FILIGREE_INLINE LightPack from_centre(const AreaLight& light, Double3 point) {
    const LightPack centre = sample(light, point, {0.5F, 0.5F});
    return {(1 / (centre.pdf + inverse_pi)) * centre.radiance, select(centre.pdf > 0, Float(certain), 0),
            centre.direction, centre.distance};
}

FILIGREE_INLINE Float pdf_along(const AreaLight& light, Double3 origin, Double3 direction, Double reach) {
    const Float3 step = to<float>(direction), centre = to_centre(light, origin);
    const Float cosine = -dot(step, splat<Float>(light.normal));
    const Float distance = -dot(centre, splat<Float>(light.normal)) / cosine;
    const Float3 offset = distance * step - centre;
    const Bool meets = (distance > 0) & (distance * (1 - 1e-6F) < to<float>(reach * (1 / light.length))) &
                       (2 * abs(dot(offset, splat<Float>(light.across))) < light.size.x()) &
                       (2 * abs(dot(offset, splat<Float>(light.up))) < light.size.y());
    return select(meets, area_pdf(square(distance), cosine), 0);
}

/// Calls `use(light)` if the light is analytic.
template <class Variant, class Use>
FILIGREE_INLINE void if_analytic(const Variant& light, const Use& use) {
    if (const auto* sun = std::get_if<Sun>(&light)) use(*sun);
    if (const auto* area = std::get_if<AreaLight>(&light)) use(*area);
    if (const auto* point = std::get_if<PointLight>(&light)) use(*point);
    if (const auto* headlight = std::get_if<Headlight>(&light)) use(*headlight);
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
