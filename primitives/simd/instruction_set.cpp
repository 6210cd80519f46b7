#include "primitives/simd/instruction_set.hpp"

#include <atomic>
#include <cstdlib>
#include <string>

#include "primitives/base/error.hpp"

namespace filigree {
namespace {

InstructionSet choose_instruction_set() {
    const char* variable = std::getenv("FILIGREE_SIMD");
    const std::string named = variable != nullptr ? variable : "";
    const bool avoids_avx2 = std::getenv("FILIGREE_NO_AVX2") != nullptr;
    InstructionSet quickest = InstructionSet::plain;
    std::string names;
    for (const InstructionSet set : instruction_sets) {
        if (!can_run(set)) continue;
        if (name_of(set) == named) return set;
        if (!avoids_avx2 || set < InstructionSet::avx2) quickest = set;
        names += (names.empty() ? "" : ", ") + std::string(name_of(set));
    }
    if (named.empty()) return quickest;
    throw InputError("FILIGREE_SIMD is " + in_quotes(named) +
                     ", but the instruction sets that can run here are " + names);
}

std::atomic<InstructionSet>& chosen_instruction_set() {
    static std::atomic<InstructionSet> chosen = choose_instruction_set();
    return chosen;
}

}  // namespace

std::string_view name_of(InstructionSet set) {
    constexpr std::array<std::string_view, instruction_sets.size()> names{"plain", "neon", "sse4", "avx2",
                                                                          "avx512"};
    return names[static_cast<std::size_t>(set)];
}

bool can_run(InstructionSet set) {
#ifdef __x86_64__
    // These are the extensions that Highway lets the compiler use for each set.
    [[maybe_unused]] const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
    [[maybe_unused]] const bool avx2 = sse4 && __builtin_cpu_supports("avx2") &&
                                       __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
                                       __builtin_cpu_supports("bmi2");
    [[maybe_unused]] const bool avx512 =
        avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
#endif
#ifdef FILIGREE_HAS_NEON
    if (set == InstructionSet::neon) return true;
#endif
#ifdef FILIGREE_HAS_SSE4
    if (set == InstructionSet::sse4) return sse4;
#endif
#ifdef FILIGREE_HAS_AVX2
    if (set == InstructionSet::avx2) return avx2;
#endif
#ifdef FILIGREE_HAS_AVX512
    if (set == InstructionSet::avx512) return avx512;
#endif
    return set == InstructionSet::plain;
}

InstructionSet instruction_set() {
    return chosen_instruction_set().load(std::memory_order_relaxed);
}

ForcedInstructionSet::ForcedInstructionSet(InstructionSet set)
    : before_(chosen_instruction_set().exchange(set)) {}

ForcedInstructionSet::~ForcedInstructionSet() {
    chosen_instruction_set() = before_;
}

}  // namespace filigree
