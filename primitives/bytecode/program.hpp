// Compiles expressions into instructions, and runs them on many sets of inputs side by side.
#pragma once

#include "primitives/bytecode/expression.hpp"

namespace filigree {

/// Its registers are the graph's inputs, then the results, and then its constants and working values.
struct Program {
    /// The results must be of one graph, and there must be at least one.
    explicit Program(const Expressions& results);

    std::vector<Instruction> code;
    std::size_t inputs, outputs, registers;
    std::vector<std::pair<std::uint32_t, double>> constants;
};

/// The registers with which one thread runs a program. Each holds a number for each lane.
class Machine {
public:
    /// The program must outlive the machine. Its inputs start at 0, and only the caller changes them.
    Machine(const Program& program, std::size_t lanes);
    Machine(const Machine&) = delete;
    Machine& operator=(const Machine&) = delete;

    double* input(std::size_t number) { return registers_ + number * stride_; }
    const double* input(std::size_t number) const { return registers_ + number * stride_; }
    double* output(std::size_t number) { return input(program_.inputs + number); }
    const double* output(std::size_t number) const { return input(program_.inputs + number); }
    /// From one register to the next.
    std::size_t stride() const { return stride_; }

    /// Computes the outputs of the first `count` lanes.
    void run(std::size_t count = 1) {
        if (!only_copies_) return run_instructions(program_.code, registers_, stride_, count);
        for (const Instruction& copy : program_.code) registers_[copy.result] = registers_[copy.a];
    }
    /// Copies the first `count` outputs to the first inputs.
    void feed_back(std::size_t count);

private:
    const Program& program_;
    std::size_t stride_;
    bool only_copies_;  // Whether it has one lane, and its outputs are inputs, as a line's vertices mostly are.
    std::vector<double> storage_;
    double* registers_;  // The first place in `storage_` that begins a cache line.
};

}  // namespace filigree
