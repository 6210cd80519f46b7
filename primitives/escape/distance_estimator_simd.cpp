#include "primitives/bytecode/elementary.hpp"
#include "primitives/escape/distance_estimator.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

struct ComplexPack {
    Double re, im;
};

FILIGREE_INLINE ComplexPack whole_power(ComplexPack base, unsigned power) {
    ComplexPack result = base;
    for (unsigned bit = std::bit_floor(power) >> 1U; bit != 0; bit >>= 1U) {
        result = {result.re * result.re - result.im * result.im, 2 * result.re * result.im};
        if ((power & bit) != 0)
            result = {result.re * base.re - result.im * base.im, result.re * base.im + result.im * base.re};
    }
    return result;
}

FILIGREE_INLINE Double whole_power(Double base, unsigned power) {
    Double result = base;
    for (unsigned bit = std::bit_floor(power) >> 1U; bit != 0; bit >>= 1U)
        result = (power & bit) != 0 ? result * result * base : result * result;
    return result;
}

/// Only a quaternion has `w`.
struct OrbitPack {
    Double x, y, z, w;
};

// Each step changes the position, without adding the constant, and returns by how much it may stretch space.

struct BulbStep {
    unsigned power;

    FILIGREE_INLINE Double operator()(OrbitPack& p, Double radius_squared) const {
        // On the axis, the longitude is 0.
        const Double level = sqrt(p.x * p.x + p.y * p.y), over = 1 / max(level, 1e-150);
        const ComplexPack longitude = whole_power({select(level > 1e-150, p.x * over, 1), p.y * over}, power);
        const ComplexPack latitude = whole_power({level, p.z}, power);
        p = {latitude.re * longitude.re, latitude.re * longitude.im, latitude.im, 0};
        return static_cast<double>(power) * whole_power(sqrt(radius_squared), power - 1);
    }
};

struct QuaternionStep {
    FILIGREE_INLINE Double operator()(OrbitPack& p, Double radius_squared) const {
        const Double twice = 2 * p.x;
        p = {twice * p.x - radius_squared, twice * p.y, twice * p.z, twice * p.w};
        return 2 * sqrt(radius_squared);
    }
};

struct BoxStep {
    double scale, min_radius_squared;

    FILIGREE_INLINE Double operator()(OrbitPack& p, Double /*radius_squared*/) const {
        const Double x = 2 * clamp(p.x, -1, 1) - p.x, y = 2 * clamp(p.y, -1, 1) - p.y,
                     z = 2 * clamp(p.z, -1, 1) - p.z;
        const Double factor = scale / clamp(x * x + y * y + z * z, min_radius_squared, 1);
        p = {factor * x, factor * y, factor * z, 0};
        return abs(factor);
    }
};

template <class Step>
void follow_packs(const EscapeSystem& system, const OrbitLimits& limits, const Step step,
                  EscapePoints& points) {
    const double added = system.constant.has_value() ? 0 : 1, settled = system.may_settle ? 1e-12 : -1;
    for (std::size_t i = 0; i < points.count; i += width) {
        OrbitPack p{load(&points.x[i]), load(&points.y[i]), load(&points.z[i]), 0}, constant = p;
        if (const JuliaConstant& c = system.constant) constant = {(*c)[0], (*c)[1], (*c)[2], (*c)[3]};
        const Double tolerance = load(&points.tolerance[i]) * (1 / OrbitLimits::resolved);
        Double radius_squared = p.x * p.x + p.y * p.y + p.z * p.z, trap = radius_squared;
        Double slope = 1, contraction = 1, steps_left = limits.iterations;
        // A lane whose orbit has ended waits at the origin, and its results are kept.
        auto goes_on = radius_squared <= limits.far_squared;
        for (int k = 0; k < limits.iterations && any(goes_on); ++k) {
            const Double stretch = step(p, radius_squared);
            p = {select(goes_on, p.x + constant.x, 0), select(goes_on, p.y + constant.y, 0),
                 select(goes_on, p.z + constant.z, 0), select(goes_on, p.w + constant.w, 0)};
            slope = select(goes_on, stretch * slope + added, slope);
            contraction = select(goes_on, stretch * contraction, 1);
            steps_left = select(goes_on, steps_left - 1, steps_left);
            Double next = p.x * p.x + p.y * p.y + p.z * p.z;
            if constexpr (std::is_same_v<Step, QuaternionStep>) next = next + p.w * p.w;
            trap = select(goes_on, min(trap, next), trap);
            const Double blur = slope * tolerance;
            const auto stays = (blur * blur > max(next, limits.size * limits.size)) | (contraction < settled);
            radius_squared = select(goes_on, select(stays, Double(0), next), radius_squared);
            goes_on = goes_on & !stays & (next <= limits.far_squared);
        }
        store(&points.radius_squared[i], radius_squared);
        store(&points.slope[i], slope);
        store(&points.steps_left[i], steps_left);
        store(&points.trap[i], trap);
    }
}

}  // namespace

void follow_escapes(const EscapeSystem& system, const OrbitLimits& limits, EscapePoints& points) {
    if (system.rule == EscapeSystem::Rule::mandelbulb) {
        follow_packs(system, limits, BulbStep{static_cast<unsigned>(system.power)}, points);
    } else if (system.rule == EscapeSystem::Rule::quaternion) {
        follow_packs(system, limits, QuaternionStep(), points);
    } else {
        follow_packs(system, limits, BoxStep{system.scale, system.min_radius * system.min_radius}, points);
    }
}

void finish_escapes(const EscapeSystem& system, EscapePoints& points) {
    constexpr std::size_t lanes = HWY_LANES(double);
    using Real = Doubles<lanes>;
    const bool is_power = system.power > 1;
    const Real log_growth = logarithm(Real(is_power ? system.power : std::abs(system.scale)));
    const Real log_bailout = logarithm(Real(system.bailout));
    for (std::size_t i = 0; i < points.count; i += lanes) {
        const Real radius = sqrt(load<lanes>(&points.radius_squared[i]));
        // An orbit that would just reach the bailout in the steps that are left is on the solid's surface.
        // This share takes the estimate to 0 there.
        const Real share = exponential(max(-load<lanes>(&points.steps_left[i]) * log_growth, -60));
        const Real rise = is_power ? 0.5 * radius * (logarithm(radius) - share * log_bailout)
                                   : 0.75 * (radius - share * system.bailout);
        const Real distance = min(max(rise / load<lanes>(&points.slope[i]), 0), 1e30);
        store(&points.distance[i], select(radius > system.bailout, distance, 0));
        store(&points.trap[i], sqrt(load<lanes>(&points.trap[i])));
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
