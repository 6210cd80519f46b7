// One step of an integrator for differential equations: what it takes and gives, and the explicit method.
#pragma once

#include "primitives/bytecode/program.hpp"
#include "primitives/equations/system.hpp"

namespace filigree {

/// The right sides of `size` differential equations.
struct VectorField {
    std::size_t size;
    std::function<Expressions(const SystemPoint&)> rates;
};

/// Between the two ends of a step, a variable is y + s (d₀ + (1 − s) (d₁ + s (d₂ + …))), for s from 0 to 1.
/// This is the count of the d.
inline constexpr std::size_t dense_terms = 7;

/// The numbers of a step's inputs and outputs, for `size` variables. Both begin with the state.
struct StepLayout {
    std::size_t size;

    // Inputs.
    std::size_t time() const { return size; }
    std::size_t share() const { return size + 1; }
    std::size_t length() const { return size + 3; }
    /// The greatest magnitude that a variable has had so far.
    std::size_t peak(std::size_t variable) const { return size + 4 + variable; }

    // Outputs.
    /// The estimated error, as a multiple of the tolerance.
    std::size_t error() const { return size; }
    /// The step's length times the fastest rate at which nearby orbits close in, squared.
    std::size_t stiffness() const { return size + 1; }
    std::size_t dense(std::size_t variable, std::size_t term) const {
        return size + 2 + variable * dense_terms + term;
    }
};

/// The magnitude against which a variable's error is measured. The peaks keep a variable that dies away, or is
/// only rounding, from asking for ever shorter steps.
template <class Number>
Number error_scale(Number magnitude, Number own_peak, Number greatest_peak) {
    return magnitude + 1e-3 * own_peak + (1e-5 * greatest_peak + 1e-300);
}

/// Compiles a step of Dormand and Prince's method of order 8, DOP853 (Hairer, Nørsett and Wanner, 1993). The
/// outputs for the inside of the step are there only if `dense` is set.
Program explicit_step(const VectorField& field, double tolerance, bool dense);

}  // namespace filigree
