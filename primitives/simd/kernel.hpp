// Declares a kernel: a function that is written once, and compiled for each instruction set.
//
//   FILIGREE_KERNEL(void, halve, (Column<float>& values, Lanes lanes));
//
// Ordinary code then calls `halve(values, lanes)`, which goes to the version for instruction_set(). The
// function is defined in a file whose name ends in _simd.cpp, in the namespace filigree::FILIGREE_SET. See
// pack.hpp.
#pragma once

#include <utility>

#include "primitives/simd/instruction_set.hpp"

namespace filigree {

template <class Function>
struct Kernel;

template <class Result, class... Parameters>
struct Kernel<Result(Parameters...)> {
    /// In the order of InstructionSet. Those that the build leaves out are null.
    std::array<Result (*)(Parameters...), instruction_sets.size()> versions;

    Result operator()(Parameters... arguments) const {
        return versions[static_cast<std::size_t>(instruction_set())](std::forward<Parameters>(arguments)...);
    }
};

}  // namespace filigree

// NOLINTBEGIN(bugprone-macro-parentheses)
#ifdef FILIGREE_HAS_NEON
#define FILIGREE_NEON_VERSION(name) &neon::name
#else
#define FILIGREE_NEON_VERSION(name) nullptr
#endif
#ifdef FILIGREE_HAS_SSE4
#define FILIGREE_SSE4_VERSION(name) &sse4::name
#else
#define FILIGREE_SSE4_VERSION(name) nullptr
#endif
#ifdef FILIGREE_HAS_AVX2
#define FILIGREE_AVX2_VERSION(name) &avx2::name
#else
#define FILIGREE_AVX2_VERSION(name) nullptr
#endif
#ifdef FILIGREE_HAS_AVX512
#define FILIGREE_AVX512_VERSION(name) &avx512::name
#else
#define FILIGREE_AVX512_VERSION(name) nullptr
#endif

#define FILIGREE_DECLARE_IN(set, ...) \
    namespace set {                   \
    __VA_ARGS__;                      \
    }

#define FILIGREE_KERNEL(Result, name, parameters)                                                            \
    FILIGREE_DECLARE_IN(plain, Result name parameters)                                                       \
    FILIGREE_DECLARE_IN(neon, Result name parameters)                                                        \
    FILIGREE_DECLARE_IN(sse4, Result name parameters)                                                        \
    FILIGREE_DECLARE_IN(avx2, Result name parameters)                                                        \
    FILIGREE_DECLARE_IN(avx512, Result name parameters)                                                      \
    inline constexpr Kernel<Result parameters> name {                                                        \
        &plain::name, FILIGREE_NEON_VERSION(name), FILIGREE_SSE4_VERSION(name), FILIGREE_AVX2_VERSION(name), \
            FILIGREE_AVX512_VERSION(name)                                                                    \
    }
// NOLINTEND(bugprone-macro-parentheses)
