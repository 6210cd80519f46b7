// The instruction sets for which the vector kernels are compiled, and the choice among them.
#pragma once

#include <array>
#include <string_view>

namespace filigree {

/// From the slowest to the quickest. The plain set takes one number at a time, and runs on any processor.
enum class InstructionSet { plain, neon, sse4, avx2, avx512 };

inline constexpr std::array instruction_sets{InstructionSet::plain, InstructionSet::neon, InstructionSet::sse4,
                                             InstructionSet::avx2, InstructionSet::avx512};

std::string_view name_of(InstructionSet set);

/// Whether this build has kernels for the set, and this processor can run them.
bool can_run(InstructionSet set);

/// The set that the kernels use. It is the one that the environment variable FILIGREE_SIMD names, or else the
/// quickest that can run, which is at most SSE4 if FILIGREE_NO_AVX2 is set. Throws an InputError if the one
/// that is named cannot run.
InstructionSet instruction_set();

/// Makes all threads use a set that can run, while it lives. Tests compare the sets with it.
class ForcedInstructionSet {
public:
    explicit ForcedInstructionSet(InstructionSet set);
    ForcedInstructionSet(const ForcedInstructionSet&) = delete;
    ForcedInstructionSet& operator=(const ForcedInstructionSet&) = delete;
    ~ForcedInstructionSet();

private:
    InstructionSet before_;
};

}  // namespace filigree
