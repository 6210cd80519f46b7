#include "primitives/bytecode/elementary.hpp"
#include "primitives/bytecode/instruction.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {
namespace {

/// Runs a `scale` or a `scale_add` and the terms that follow it.
template <std::size_t N, std::size_t Unrolled>
FILIGREE_INLINE void run_sum(const Instruction* head, double* registers, std::size_t lanes, std::size_t count) {
    for (double* group = registers; group < registers + count; group += Unrolled * N) {
        Doubles<N> sums[Unrolled];
#pragma GCC unroll 4
        for (std::size_t k = 0; k < Unrolled; ++k) {
            sums[k] = head->factor * load<N>(group + head->a * lanes + k * N);
            if (head->opcode == Opcode::scale_add) sums[k] = sums[k] + load<N>(group + head->b * lanes + k * N);
        }
        for (const Instruction* term = head + 1; term <= head + head->more_terms; ++term) {
#pragma GCC unroll 4
            for (std::size_t k = 0; k < Unrolled; ++k)
                sums[k] = term->factor * load<N>(group + term->a * lanes + k * N) + sums[k];
        }
#pragma GCC unroll 4
        for (std::size_t k = 0; k < Unrolled; ++k) store(group + head->result * lanes + k * N, sums[k]);
    }
}

/// Runs the code on packs of N lanes, `Unrolled` packs at a time.
template <std::size_t N, std::size_t Unrolled>
FILIGREE_INLINE void run_in_packs(std::span<const Instruction> code, double* registers, std::size_t lanes,
                                  std::size_t count) {
    for (const Instruction *next = code.data(), *end = next + code.size(); next < end; ++next) {
        const Instruction& instruction = *next;
        if (instruction.more_terms > 0) {
            run_sum<N, Unrolled>(next, registers, lanes, count);
            next += instruction.more_terms;
            continue;
        }
        double* const result = registers + instruction.result * lanes;
        const double *const first = registers + instruction.a * lanes,
                            *const second = registers + instruction.b * lanes,
                            *const third = registers + instruction.c * lanes;
        const Doubles<N> factor = instruction.factor;
        // A lambda would not be compiled for the instruction set, and so this is a macro.
#define FILIGREE_FOR_LANES(opcode, packs, ...)                                                     \
    case Opcode::opcode:                                                                           \
        for (std::size_t group = 0; group < count; group += (packs)*N) {                           \
            _Pragma("GCC unroll 4") for (std::size_t k = 0; k < (packs); ++k) {                    \
                const std::size_t i = group + k * N;                                               \
                [[maybe_unused]] const Doubles<N> a = load<N>(first + i), b = load<N>(second + i), \
                                                  c = load<N>(third + i);                          \
                store(result + i, __VA_ARGS__);                                                    \
            }                                                                                      \
        }                                                                                          \
        break
        switch (instruction.opcode) {
            FILIGREE_FOR_LANES(copy, Unrolled, a);
            FILIGREE_FOR_LANES(negate, Unrolled, -a);
            FILIGREE_FOR_LANES(abs, Unrolled, abs(a));
            FILIGREE_FOR_LANES(sqrt, 1, sqrt(a));
            FILIGREE_FOR_LANES(floor, 1, floor_of(a));
            FILIGREE_FOR_LANES(sin, 1, turned_sine(a, 0));
            FILIGREE_FOR_LANES(cos, 1, turned_sine(a, 1));
            FILIGREE_FOR_LANES(exp, 1, exponential(a));
            FILIGREE_FOR_LANES(log, 1, logarithm(a));
            FILIGREE_FOR_LANES(atan, 1, arc_tangent(a));
            FILIGREE_FOR_LANES(scale, Unrolled, factor * a);
            FILIGREE_FOR_LANES(shift, Unrolled, factor + a);
            FILIGREE_FOR_LANES(add, Unrolled, a + b);
            FILIGREE_FOR_LANES(subtract, Unrolled, a - b);
            FILIGREE_FOR_LANES(multiply, Unrolled, a * b);
            FILIGREE_FOR_LANES(divide, 1, a / b);
            FILIGREE_FOR_LANES(min, Unrolled, select(equal(b, b), min(a, b), a));
            FILIGREE_FOR_LANES(max, Unrolled, select(equal(b, b), max(a, b), a));
            FILIGREE_FOR_LANES(less, Unrolled, select(a < b, Doubles<N>(1), 0));
            FILIGREE_FOR_LANES(less_or_equal, Unrolled, select(a <= b, Doubles<N>(1), 0));
            FILIGREE_FOR_LANES(equal, Unrolled, select(equal(a, b), Doubles<N>(1), 0));
            FILIGREE_FOR_LANES(scale_add, Unrolled, factor * a + b);
            FILIGREE_FOR_LANES(multiply_add, Unrolled, a * b + c);
            FILIGREE_FOR_LANES(select, Unrolled, select(equal(a, 0), c, b));
            case Opcode::constant:
            case Opcode::input:
                break;
        }
#undef FILIGREE_FOR_LANES
    }
}

}  // namespace

void run_instructions(std::span<const Instruction> code, double* registers, std::size_t lanes,
                      std::size_t count) {
    constexpr std::size_t pack = HWY_LANES(double);
    if (lanes == 1) {
        run_in_packs<1, 1>(code, registers, 1, 1);
    } else {
        run_in_packs<pack, pack == 1 ? 1 : pack == 8 ? 2 : 4>(code, registers, lanes, count);
    }
}

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
