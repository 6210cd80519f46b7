#include "primitives/integrators/stiff_step.hpp"

#include <algorithm>
#include <cmath>

namespace filigree {
namespace {

constexpr std::size_t rodas_stages = 6;
using RodasWeights = std::array<double, rodas_stages>;

constexpr double rodas_gamma = 0.25;
constexpr RodasWeights rodas_times{0, 0.386, 0.21, 0.63, 1, 1};
/// The weight of the rates' derivative by the time.
constexpr RodasWeights rodas_drifts{0.25, -0.1043, 0.1035, -0.0362, 0, 0};
/// The weights of the earlier stages in a stage's state, and in its right side.
constexpr std::array<RodasWeights, rodas_stages> rodas_states{
    {{},
     {1.544},
     {0.9466785280815826, 0.2557011698983284},
     {3.314825187068521, 2.896124015972201, 0.9986419139977817},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
     {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1}}};
constexpr std::array<RodasWeights, rodas_stages> rodas_sides{
    {{},
     {-5.6688},
     {-2.430093356833875, -0.2063599157091915},
     {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
     {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
     {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}}};
constexpr std::array<RodasWeights, 2> rodas_dense{
    {{10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662},
     {-0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386, -6.594389125716872}}};

Program rates_program(const VectorField& field, bool differentiated) {
    ExpressionGraph graph;
    const SystemPoint point = SystemPoint::inputs(graph, field.size);
    const Expressions rates = field.rates(point);
    Expressions all;
    for (std::size_t k = 0; differentiated && k <= field.size; ++k)
        std::ranges::copy(derivatives(rates, k < field.size ? point.state[k] : point.time),
                          std::back_inserter(all));
    return Program(differentiated ? all : rates);
}

}  // namespace

StiffPrograms::StiffPrograms(const VectorField& field)
    : rates(rates_program(field, false)), jacobian(rates_program(field, true)) {}

StiffStepper::StiffStepper(const StiffPrograms& programs, double tolerance, bool dense)
    : size_(programs.rates.outputs),
      tolerance_(tolerance),
      dense_(dense),
      rates_(programs.rates, 1),
      jacobian_(programs.jacobian, 1),
      matrix_(size_ * size_),
      stages_(rodas_stages * size_),
      inner_errors_(size_),
      pivots_(size_) {}

/// Finds the LU factors of 1 / (γ h) − J, with partial pivoting. Each pivot is kept as its reciprocal.
void StiffStepper::factor(double length) {
    const std::size_t n = size_;
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j < n; ++j) matrix_[i * n + j] = -*jacobian_.output(j * n + i);
        matrix_[i * n + i] += 1 / (rodas_gamma * length);
    }
    for (std::size_t k = 0; k < n; ++k) {
        pivots_[k] = k;
        for (std::size_t i = k + 1; i < n; ++i) {
            if (std::abs(matrix_[i * n + k]) > std::abs(matrix_[pivots_[k] * n + k])) pivots_[k] = i;
        }
        for (std::size_t j = 0; j < n; ++j) std::swap(matrix_[k * n + j], matrix_[pivots_[k] * n + j]);
        matrix_[k * n + k] = 1 / matrix_[k * n + k];
        for (std::size_t i = k + 1; i < n; ++i) {
            const double multiple = matrix_[i * n + k] *= matrix_[k * n + k];
            for (std::size_t j = k + 1; j < n; ++j) matrix_[i * n + j] -= multiple * matrix_[k * n + j];
        }
    }
}

void StiffStepper::solve(double* values) const {
    const std::size_t n = size_;
    for (std::size_t i = 0; i < n; ++i) {
        std::swap(values[i], values[pivots_[i]]);
        for (std::size_t j = 0; j < i; ++j) values[i] -= matrix_[i * n + j] * values[j];
    }
    for (std::size_t i = n; i-- > 0;) {
        for (std::size_t j = i + 1; j < n; ++j) values[i] -= matrix_[i * n + j] * values[j];
        values[i] *= matrix_[i * n + i];
    }
}

/// The square of the Jacobian's largest eigenvalue, roughly. Unlike a norm, this sum does not depend on the
/// variables' units.
double StiffStepper::fastest_rate() {
    double sum = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        for (std::size_t j = 0; j < size_; ++j)
            sum += std::abs(*jacobian_.output(j * size_ + i) * *jacobian_.output(i * size_ + j));
    }
    return sum;
}

/// A stiff variable can be right at the end of a step that is far too long for its cubic to follow it. The gap
/// between the cubic's slope and the rates, filtered as a stage is, shows its error inside the step.
void StiffStepper::find_inner_errors(const Machine& machine, std::size_t lane) {
    constexpr double s = 0.4, rest = 1 - s;
    const StepLayout layout{size_};
    const double length = machine.input(layout.length())[lane];
    const auto term = [&](std::size_t k, std::size_t number) {
        return machine.output(layout.dense(k, number))[lane];
    };
    for (std::size_t k = 0; k < size_; ++k)
        *rates_.input(k) = machine.input(k)[lane] + s * (term(k, 0) + rest * (term(k, 1) + s * term(k, 2)));
    *rates_.input(layout.time()) = machine.input(layout.time())[lane] + s * length;
    rates_.run();
    for (std::size_t k = 0; k < size_; ++k)
        inner_errors_[k] = *rates_.output(k) -
                           (term(k, 0) + (rest - s) * term(k, 1) + s * (2 * rest - s) * term(k, 2)) / length;
    solve(inner_errors_.data());
}

void StiffStepper::step(Machine& machine, std::size_t lane) {
    const std::size_t n = size_;
    const StepLayout layout{n};
    const auto given = [&](std::size_t number) { return machine.input(number)[lane]; };
    const double length = given(layout.length()), over_length = 1 / length;
    for (std::size_t k = 0; k <= layout.share(); ++k) *jacobian_.input(k) = *rates_.input(k) = given(k);
    jacobian_.run();
    factor(length);
    const auto weighed = [&](const RodasWeights& weights, std::size_t stages, std::size_t variable) {
        double sum = 0;
        for (std::size_t stage = 0; stage < stages; ++stage)
            sum += weights[stage] * stages_[stage * n + variable];
        return sum;
    };
    for (std::size_t stage = 0; stage < rodas_stages; ++stage) {
        for (std::size_t k = 0; k < n; ++k)
            *rates_.input(k) = given(k) + weighed(rodas_states[stage], stage, k);
        *rates_.input(layout.time()) = given(layout.time()) + rodas_times[stage] * length;
        rates_.run();
        for (std::size_t k = 0; k < n; ++k)
            stages_[stage * n + k] = *rates_.output(k) +
                                     length * rodas_drifts[stage] * *jacobian_.output(n * n + k) +
                                     over_length * weighed(rodas_sides[stage], stage, k);
        solve(&stages_[stage * n]);
    }

    // The last stage corrects the embedded result of order 3, and so is the error.
    const double* const last = &stages_[(rodas_stages - 1) * n];
    double greatest_peak = 0, squares = 0;
    for (std::size_t k = 0; k < n; ++k) {
        greatest_peak = std::max(greatest_peak, given(layout.peak(k)));
        const double end = machine.output(k)[lane] = *rates_.input(k) + last[k];
        for (std::size_t term = 0; dense_ && term < dense_terms; ++term)
            machine.output(layout.dense(k, term))[lane] = term == 0 ? end - given(k)
                                                          : term <= rodas_dense.size()
                                                              ? weighed(rodas_dense[term - 1], rodas_stages, k)
                                                              : 0;
    }
    if (dense_) find_inner_errors(machine, lane);
    for (std::size_t k = 0; k < n; ++k) {
        // An error inside a step is not carried on, and so may be greater.
        const double error = (std::abs(last[k]) + std::abs(inner_errors_[k]) / 16) /
                             error_scale(std::max(std::abs(given(k)), std::abs(machine.output(k)[lane])),
                                         given(layout.peak(k)), greatest_peak);
        squares += error * error;
    }
    machine.output(layout.error())[lane] = std::sqrt(squares / static_cast<double>(n)) / tolerance_;
    machine.output(layout.stiffness())[lane] = length * length * fastest_rate();
}

}  // namespace filigree
