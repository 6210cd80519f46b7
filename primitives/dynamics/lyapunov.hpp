// Measures a system's Lyapunov exponents from its tangent equations, and the dimension that they give.
#pragma once

#include "primitives/base/work_meter.hpp"
#include "primitives/dynamics/survey.hpp"

namespace filigree {

struct LyapunovSpectrum {
    /// From the largest down, in natural logarithms for each unit of time or each step. One near −345 stands
    /// for minus infinity: the map flattens that direction altogether.
    std::vector<double> exponents;
    /// For each, three standard errors among the orbits, or twice the change from their first halves to their
    /// second, if that is more. An exponent that is too small to tell from 0 in the time has at least its own
    /// size.
    std::vector<double> errors;

    /// Kaplan and Yorke's dimension. An exponent, or the sum of all, that is within its error of 0 counts as 0.
    double dimension() const;
};

/// Averages over many orbits that start very near the start of the trial orbit, which must not have failed.
/// `effort`, up to 1, scales their length. Throws an InputError with no location if they all fail or stick.
LyapunovSpectrum lyapunov_spectrum(const DynamicalSystem& system, const TrialOrbit& trial, double effort,
                                   WorkMeter& meter);

}  // namespace filigree
