// A step for stiff equations, by the Rosenbrock method of order 4, RODAS (Hairer and Wanner, 1996).
#pragma once

#include "primitives/integrators/flow_step.hpp"

namespace filigree {

/// The compiled rates of a field, and their derivatives by each variable and then by the time.
struct StiffPrograms {
    explicit StiffPrograms(const VectorField& field);

    Program rates, jacobian;
};

/// One thread's working space. It uses only arithmetic in a fixed order, so its bits are the same everywhere.
class StiffStepper {
public:
    StiffStepper(const StiffPrograms& programs, double tolerance, bool dense);

    /// Reads one lane's inputs, and writes its outputs, as a run of the explicit step would.
    void step(Machine& machine, std::size_t lane);

private:
    void factor(double length);
    void solve(double* values) const;
    double fastest_rate();
    void find_inner_errors(const Machine& machine, std::size_t lane);

    std::size_t size_;
    double tolerance_;
    bool dense_;
    Machine rates_, jacobian_;
    std::vector<double> matrix_, stages_, inner_errors_;
    std::vector<std::size_t> pivots_;
};

}  // namespace filigree
