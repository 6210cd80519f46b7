#include "bench/raster/measure/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace filigree::bench {
namespace {

/// The fastest rasterizer, or failing that one which was at least tried.
Technique rival_at(const Step& step) {
    const bool tried = step.of(Technique::impostors).outcome != Outcome::skipped;
    return fastest_rasterizer(step).value_or(tried ? Technique::impostors : Technique::meshes);
}

}  // namespace

double Timing::quantile(double share) const {
    if (seconds.empty()) return 0;
    std::vector<double> sorted = seconds;
    std::ranges::sort(sorted);
    const double place = share * static_cast<double>(sorted.size() - 1);
    return std::lerp(sorted[static_cast<std::size_t>(place)],
                     sorted[static_cast<std::size_t>(std::ceil(place))], place - std::floor(place));
}

std::optional<Technique> fastest_rasterizer(const Step& step) {
    std::optional<Technique> fastest;
    for (const Technique raster : raster_techniques) {
        const Trial& trial = step.of(raster);
        if (trial.measured() && (!fastest || trial.frame.median() < step.of(*fastest).frame.median()))
            fastest = raster;
    }
    return fastest;
}

std::optional<double> spread_of(const Step& step) {
    std::optional<double> widest;
    for (const Technique side : {Technique::direct, rival_at(step)}) {
        const Trial& trial = step.of(side);
        if (!trial.measured()) continue;
        if (trial.frame.seconds.size() < 2) return std::nullopt;
        widest = std::max(widest.value_or(1), trial.frame.spread());
    }
    return widest;
}

Verdict verdict_of(const Step& step, double budget) {
    const Trial& traced = step.of(Technique::direct);
    const Trial& drawn = step.of(rival_at(step));
    if (!tracing_wins(step, drawn.technique).has_value()) return Verdict::unknown;
    const std::optional<double> spread = spread_of(step);
    if (!spread) return Verdict::too_close;
    const auto beats = [&](const Trial& winner, const Trial& loser) {
        const Timing lost = loser.measured() ? loser.frame : Timing{{budget}};
        return winner.measured() && least_lead * *spread * winner.frame.median() <= lost.median() &&
               winner.frame.quantile(1) < lost.quantile(0);
    };
    return beats(traced, drawn)   ? Verdict::tracing
           : beats(drawn, traced) ? Verdict::rasterization
                                  : Verdict::too_close;
}

std::optional<bool> tracing_wins(const Step& step, Technique raster) {
    const Trial& traced = step.of(Technique::direct);
    const Trial& drawn = step.of(raster);
    if (traced.outcome == Outcome::skipped || drawn.outcome == Outcome::skipped) return std::nullopt;
    if (traced.measured() && drawn.measured()) return traced.frame.median() < drawn.frame.median();
    if (traced.measured() || drawn.measured()) return traced.measured();
    return std::nullopt;
}

std::vector<Crossover> crossovers(const std::vector<Step>& steps, std::optional<Technique> raster) {
    const auto rival = [&](const Step& step) { return raster.value_or(rival_at(step)); };
    const auto lead = [&](const Step& step) {
        return std::log(step.of(rival(step)).frame.median() / step.of(Technique::direct).frame.median());
    };
    std::vector<Crossover> found;
    for (std::size_t i = 1; i < steps.size(); ++i) {
        const Step& low = steps[i - 1];
        const Step& high = steps[i];
        const std::optional<bool> before = tracing_wins(low, rival(low));
        const std::optional<bool> after = tracing_wins(high, rival(high));
        if (!before || !after || *before == *after) continue;
        const bool timed = std::isfinite(lead(low)) && std::isfinite(lead(high));
        const double share = timed ? lead(low) / (lead(low) - lead(high)) : 1;
        found.push_back({low.primitives * std::pow(high.primitives / low.primitives, share), low.primitives,
                         high.primitives, *after});
    }
    return found;
}

std::optional<Crossover> clear_crossover(const std::vector<Step>& steps, double budget) {
    std::vector<Step> timed;
    std::ranges::copy_if(steps, std::back_inserter(timed), [](const Step& step) {
        return fastest_rasterizer(step) && step.of(Technique::direct).measured();
    });
    const auto is_won = [&](Verdict side) {
        return std::ranges::any_of(timed, [&](const Step& step) { return verdict_of(step, budget) == side; });
    };
    const std::vector<Crossover> found = crossovers(timed, std::nullopt);
    if (found.size() != 1 || !is_won(Verdict::tracing) || !is_won(Verdict::rasterization)) return std::nullopt;
    return found.front();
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
