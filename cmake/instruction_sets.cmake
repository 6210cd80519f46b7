# The instruction sets for which the kernels are compiled, beside the plain one. The program chooses when it runs.

if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set(usual sse4 avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  set(usual neon)
endif()
set(FILIGREE_INSTRUCTION_SETS "${usual}" CACHE STRING "The vector instruction sets to compile the kernels for")

# Highway's names for them.
set(highway_neon HWY_NEON)
set(highway_sse4 HWY_SSE4)
set(highway_avx2 HWY_AVX2)
set(highway_avx512 HWY_AVX3)

set(asked ${FILIGREE_INSTRUCTION_SETS})
set(FILIGREE_INSTRUCTION_SETS "")
foreach(set IN LISTS asked)
  if(NOT DEFINED highway_${set})
    message(FATAL_ERROR "FILIGREE_INSTRUCTION_SETS may name neon, sse4, avx2 and avx512, but not ${set}.")
  elseif(set IN_LIST usual)
    list(APPEND FILIGREE_INSTRUCTION_SETS ${set})
    string(TOUPPER ${set} name)
    add_compile_definitions(FILIGREE_HAS_${name})
  endif()
endforeach()

# No kernel uses the instructions for cryptography, and some processors and virtual machines lack them.
add_compile_definitions(HWY_DISABLE_PCLMUL_AES)
# A fused multiplication and addition rounds only once, so processors that have it would give other bits.
add_compile_options(-ffp-contract=off)
