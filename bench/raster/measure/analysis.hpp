// Analyses the measurements: verdicts, crossovers, the frames that repay a build, and fitted exponents.
#pragma once

#include "bench/raster/measure/results.hpp"

namespace filigree::bench {

/// The raster method with the quickest frame, if any was timed.
std::optional<Technique> fastest_rasterizer(const Step& step);

enum class Verdict { unknown, too_close, rasterization, tracing };

/// The least ratio of the loser's median frame time to the winner's, if their runs have no spread.
inline constexpr double least_lead = 1.1;

/// Returns the larger Timing::spread() of the frame times of the two sides in a verdict, the tracer and the
/// fastest rasterizer. Returns nullopt if one of them was timed only once, or neither was timed.
std::optional<double> spread_of(const Step& step);

/// Compares the tracer at equal work (Technique::direct) with the fastest rasterizer. A side wins if the ratio
/// of the median frame times is at least least_lead times the spread, and all its frames beat all the other's.
/// A stopped technique counts as taking `budget` seconds. A skipped one gives no verdict, since a deeper
/// fractal can be quicker to draw.
Verdict verdict_of(const Step& step, double budget);

/// Where the faster of two techniques changes, between neighbouring steps.
struct Crossover {
    /// The primitive count at the crossover, interpolated on log-log axes. If one technique was stopped, this
    /// is the later step's count.
    double primitives;
    double below, above;  ///< The primitive counts of the steps on either side.
    bool tracing_wins_above;
};

/// Whether the tracer's frame at equal work is the faster. Nothing if neither finished, or one was skipped.
std::optional<bool> tracing_wins(const Step& step, Technique raster);

/// Returns the tracer's crossovers with `raster`, or if that is unset, with the fastest rasterizer at each
/// step.
std::vector<Crossover> crossovers(const std::vector<Step>& steps, std::optional<Technique> raster);

/// The crossover with the fastest rasterizer, if there is just one, its two steps were timed, and each side
/// has a verdict in its favour.
std::optional<Crossover> clear_crossover(const std::vector<Step>& steps, double budget);

/// Returns the frame count from which the tracer's total time (build and frames) is no longer than the
/// rasterizer's (upload and frames). Returns nullopt if the tracer's frame is not the faster, or if either was
/// not measured.
std::optional<double> frames_to_repay(const Step& step, Technique raster);

/// The function factor * e^(exponent * n), where n counts from 1.
struct Exponential {
    double factor, exponent;
};

/// Fits by least squares on the logarithms, as a spreadsheet's trend line does. Returns nullopt unless there
/// are at least two values and all are positive.
std::optional<Exponential> fit_exponential(const std::vector<double>& values);

/// The growth of a curve's time with its order, over the orders that were measured.
struct Growth {
    std::optional<Exponential> frame, first_picture;
    std::optional<Exponential> last_step;  ///< The fit to the frame times of the two highest orders alone.
};

Growth growth_of(const CurveSeries& series, Technique technique);

/// The exponents of Sun and Kugizaki's equations 3 to 6, for superimposed curves of width 0.02.
struct Published {
    double fill_rate, time;
};

std::optional<Published> published_exponents(const CurveSeries& series);

}  // namespace filigree::bench
