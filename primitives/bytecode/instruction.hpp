// The instructions into which formulas are compiled, and the kernel that runs them on many numbers at once.
#pragma once

#include <cstdint>
#include <span>
#include "primitives/simd/kernel.hpp"

namespace filigree {

enum class Opcode : std::uint8_t {
    // These two are only nodes of an ExpressionGraph, and are never run.
    constant,
    input,
    // These take `a`.
    copy,
    negate,
    abs,
    sqrt,
    floor,
    sin,
    cos,
    exp,
    log,
    atan,
    scale,  ///< factor × a
    shift,  ///< factor + a
    // These take `a` and `b`. A comparison gives 1 or 0, and `min` and `max` pass over a NaN.
    add,
    subtract,
    multiply,
    divide,
    min,
    max,
    less,
    less_or_equal,
    equal,
    scale_add,  ///< factor × a + b, with both results rounded.
    // These take `c` too.
    multiply_add,  ///< a × b + c, with both results rounded.
    select,        ///< b where a is not 0, and c where it is.
};

inline int operand_count(Opcode opcode) {
    return opcode >= Opcode::multiply_add ? 3 : opcode >= Opcode::add ? 2 : opcode >= Opcode::copy ? 1 : 0;
}

/// The operands and the result are numbers of registers.
struct Instruction {
    Opcode opcode;
    std::uint32_t result, a, b, c;
    double factor;
    /// For a `scale` or a `scale_add`: how many `scale_add` follow it that only add further terms to its
    /// result. They are run in one go, since the steps of an integrator are mostly such sums.
    std::uint32_t more_terms = 0;
};

/// The lanes of a register come in whole multiples of this, unless it has only one.
inline constexpr std::size_t lane_group = 16;

/// Runs the code on the first `count` lanes, and perhaps on the rest of their last group. Register r begins at
/// `registers + r * lanes`. A lane's results have the same bits for any count of lanes, and on every
/// instruction set.
FILIGREE_KERNEL(void, run_instructions,
                (std::span<const Instruction> code, double* registers, std::size_t lanes, std::size_t count));

}  // namespace filigree
