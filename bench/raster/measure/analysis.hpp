// What follows from the measurements: verdicts, crossovers, the frames that repay a build, and fitted
// exponents.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// The raster method with the quickest frame, if any was timed.
std::optional<Technique> fastest_rasterizer(const Step& step);

enum class Verdict { unknown, too_close, rasterization, tracing };

/// How many times the winner's median the loser's must be, if their runs have no spread.
inline constexpr double least_lead = 1.1;

/// The wider spread of the frames of the two sides that a verdict is about. Nothing if one of those was timed
/// only once, or neither was timed.
std::optional<double> spread_of(const Step& step);

/// The tracer at equal work against the fastest rasterizer. A side wins if its lead is least_lead times the
/// spread, and all its frames beat all the other's. A frame that was stopped took the budget or more. One that
/// was skipped shows nothing, since a deeper fractal can be the quicker to draw.
Verdict verdict_of(const Step& step, double budget);

/// Where the faster of two techniques changes, between neighbouring steps.
struct Crossover {
    /// Interpolated on log-log axes. If one technique was stopped, this is the later step's count.
    double primitives;
    double below, above;  ///< The two steps' counts.
    bool tracing_wins_above;
};

/// Whether the tracer's frame at equal work is the faster. Nothing if neither finished, or one was skipped.
std::optional<bool> tracing_wins(const Step& step, Technique raster);

/// Against one raster method, or else against the fastest at each step.
std::vector<Crossover> crossovers(const std::vector<Step>& steps, std::optional<Technique> raster);

/// The crossover with the fastest rasterizer, if there is just one, its two steps were timed, and each side
/// has a verdict in its favour.
std::optional<Crossover> clear_crossover(const std::vector<Step>& steps, double budget);

/// The fewest frames for which building and tracing take no longer than uploading and rasterizing, then and
/// ever after. Nothing if the tracer's frame is not the faster, or if either was not measured.
std::optional<double> frames_to_repay(const Step& step, Technique raster);

/// a e^(exponent n), for n from 1.
struct Exponential {
    double factor, exponent;
};

/// By least squares on the logarithms, as a spreadsheet's trend line. It needs two positive values.
std::optional<Exponential> fit_exponential(const std::vector<double>& values);

/// The growth of a curve's time with its order, over the orders that were measured.
struct Growth {
    std::optional<Exponential> frame, first_picture;
    std::optional<Exponential> last_step;  ///< Of the frame, over the two highest orders.
};

Growth growth_of(const CurveSeries& series, Technique technique);

/// The exponents of Sun and Kugizaki's equations 3 to 6, for superimposed curves of width 0.02.
struct Published {
    double fill_rate, time;
};

std::optional<Published> published_exponents(const CurveSeries& series);

}  // namespace filigree::bench
