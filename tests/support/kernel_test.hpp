// Runs a test of the vector kernels once for each instruction set.
#pragma once

#include <iostream>

#include "primitives/simd/instruction_set.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {

/// Runs `test` with the set's kernels, or reports it as skipped if they cannot run here.
inline void with_kernels(InstructionSet set, void (*test)()) {
    if (!can_run(set)) {
        std::cout << "SKIPPED: this build or this processor has no " << name_of(set) << "\n";
        return;
    }
    const ForcedInstructionSet forced(set);
    test();
}

}  // namespace filigree::test

#define KERNEL_TEST_FOR(set, function, name)               \
    TEST_CASE(name " (" #set ")", "[kernels][" #set "]") { \
        with_kernels(InstructionSet::set, function);       \
    }

/// Declares a test case for each set, and begins the function that they all run.
#define KERNEL_TEST(function, name)         \
    void function();                        \
    KERNEL_TEST_FOR(plain, function, name)  \
    KERNEL_TEST_FOR(neon, function, name)   \
    KERNEL_TEST_FOR(sse4, function, name)   \
    KERNEL_TEST_FOR(avx2, function, name)   \
    KERNEL_TEST_FOR(avx512, function, name) \
    void function()
