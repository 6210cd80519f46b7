#include "bench/raster/measure/analysis.hpp"

#include <algorithm>
#include <cmath>

namespace filigree::bench {

double Timing::quantile(double share) const {
    if (seconds.empty()) return 0;
    std::vector<double> sorted = seconds;
    std::ranges::sort(sorted);
    const double place = share * static_cast<double>(sorted.size() - 1);
    return std::lerp(sorted[static_cast<std::size_t>(place)],
                     sorted[static_cast<std::size_t>(std::ceil(place))], place - std::floor(place));
}

std::optional<bool> tracing_wins(const Step& step, Technique raster) {
    const Trial& traced = step.of(Technique::direct);
    const Trial& drawn = step.of(raster);
    if (traced.measured() && drawn.measured()) return traced.frame.median() < drawn.frame.median();
    if (traced.measured() || drawn.measured()) return traced.measured();
    return std::nullopt;
}

std::vector<Crossover> crossovers(const std::vector<Step>& steps, Technique raster) {
    const auto lead = [&](const Step& step) {
        return std::log(step.of(raster).frame.median() / step.of(Technique::direct).frame.median());
    };
    std::vector<Crossover> found;
    for (std::size_t i = 1; i < steps.size(); ++i) {
        const Step& low = steps[i - 1];
        const Step& high = steps[i];
        const std::optional<bool> before = tracing_wins(low, raster);
        const std::optional<bool> after = tracing_wins(high, raster);
        if (!before || !after || *before == *after) continue;
        const bool timed = std::isfinite(lead(low)) && std::isfinite(lead(high));
        const double share = timed ? lead(low) / (lead(low) - lead(high)) : 1;
        found.push_back({low.primitives * std::pow(high.primitives / low.primitives, share), low.primitives,
                         high.primitives, *after});
    }
    return found;
}

std::optional<double> frames_to_repay(const Step& step, Technique raster) {
    const Trial& traced = step.of(Technique::direct);
    const Trial& drawn = step.of(raster);
    const double saving = drawn.frame.median() - traced.frame.median();
    if (!traced.measured() || !drawn.measured() || saving <= 0) return std::nullopt;
    return std::max(std::ceil((traced.build.median() - drawn.build.median()) / saving), 1.0);
}

std::optional<Exponential> fit_exponential(const std::vector<double>& values) {
    if (values.size() < 2 || std::ranges::min(values) <= 0) return std::nullopt;
    const auto count = static_cast<double>(values.size());
    const double middle = (count + 1) / 2;
    double mean = 0, covariance = 0, variance = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double offset = static_cast<double>(i + 1) - middle;
        mean += std::log(values[i]) / count;
        covariance += offset * std::log(values[i]);
        variance += offset * offset;
    }
    const double exponent = covariance / variance;
    return Exponential{std::exp(mean - exponent * middle), exponent};
}

Growth growth_of(const CurveSeries& series, Technique technique) {
    std::vector<double> frames, first_pictures;
    for (const Step& step : series.steps) {
        if (!step.of(technique).measured()) break;
        frames.push_back(step.of(technique).frame.median());
        first_pictures.push_back(step.of(technique).first_picture());
    }
    if (frames.size() < 2) return {};
    return {fit_exponential(frames), fit_exponential(first_pictures),
            fit_exponential({frames.end() - 2, frames.end()})};
}

std::optional<Published> published_exponents(const CurveSeries& series) {
    if (!series.superimposed || series.width != 0.02) return std::nullopt;
    if (series.curve == "hilbert") return Published{0.89, 0.86};
    if (series.curve == "sierpinski") return Published{0.78, 1.07};
    return std::nullopt;
}

}  // namespace filigree::bench
