// Lets one binary use wide vectors where the processor has them.
#pragma once

/// Compiles a function, with all its callees inlined, both for AVX2 with FMA and for baseline x86-64. The
/// dynamic loader picks the version that suits the processor.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#if __GNUC__ >= 12
#define FILIGREE_MULTIVERSION [[gnu::target_clones("arch=x86-64-v3", "default"), gnu::flatten]]
#else
// GCC 11 can dispatch on a single CPU feature, but not on an x86-64 level, so it goes without FMA.
#define FILIGREE_MULTIVERSION [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#endif
#else
#define FILIGREE_MULTIVERSION
#endif
