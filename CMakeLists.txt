cmake_minimum_required(VERSION 3.22)
project(Filigree VERSION 1.2.0 LANGUAGES CXX
  DESCRIPTION "Offline ray tracer for fractal primitives")

option(FILIGREE_WERROR "Treat warnings as errors" "$ENV{FILIGREE_WERROR}")
option(FILIGREE_TESTS "Build the tests, if Catch2 is installed" ON)
option(FILIGREE_SANITIZE "Build the unit tests with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FILIGREE_FUZZ "Build the parsers for libFuzzer, with the same sanitizers; needs Clang" OFF)
option(FILIGREE_WHEEL "Build only the Python module, as pip does" OFF)
option(FILIGREE_QUICK_TOOLS "Use ccache and mold, where they are installed" "$ENV{FILIGREE_QUICK_TOOLS}")
set(FILIGREE_OPTIMISE "" CACHE STRING "One level of optimisation for all folders, such as -O1, in place of their own")

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "Filigree needs GCC 11 or later, for C++20, and this is GCC ${CMAKE_CXX_COMPILER_VERSION}. "
    "Name another compiler with -DCMAKE_CXX_COMPILER.")
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# The same libraries go into the programs and into the Python module. Hidden symbols keep that free of cost.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

if(FILIGREE_QUICK_TOOLS)
  include(cmake/quick_tools.cmake)
endif()
include(cmake/folders.cmake)
include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/instruction_sets.cmake)

include_directories("${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/generated")
# Eigen's SIMD paths slow 3-vectors down, and would tie its types to one instruction set.
add_compile_definitions(EIGEN_DONT_VECTORIZE FILIGREE_VERSION="${PROJECT_VERSION}")
add_compile_options(-fno-math-errno -fno-trapping-math)
# Looking for warnings takes time, which the first ./run of a clone is spared.
if(FILIGREE_WERROR OR NOT CMAKE_UNITY_BUILD)
  add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${FILIGREE_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # In a unity build, one file's local names may shadow another's private ones, which is no fault.
    add_compile_options(-Wshadow=local)
  endif()
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 raises these inside its own std::string when a literal is prepended.
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
if(FILIGREE_SANITIZE OR FILIGREE_FUZZ)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow $<$<BOOL:${FILIGREE_FUZZ}>:-fsanitize=fuzzer-no-link>)
  add_compile_options(${sanitizers} -fno-sanitize-recover=all -g1 -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
  set(FILIGREE_OPTIMISE -O1)
endif()

if(FILIGREE_SANITIZE)
  # These guard every use of a pointer, which takes long to compile, and AddressSanitizer finds most of what they do.
  add_compile_options(-fno-sanitize=null,alignment,vptr,object-size,pointer-overflow)
endif()

file(RELATIVE_PATH scenes_from_bindir "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/filigree/scenes")
file(RELATIVE_PATH module_from_bindir "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/filigree")
add_compile_definitions(
  FILIGREE_SCENES_FROM_BINDIR="${scenes_from_bindir}" FILIGREE_MODULE_FROM_BINDIR="${module_from_bindir}")

add_library(common-libraries INTERFACE)
target_link_libraries(common-libraries INTERFACE Eigen3::Eigen Highway TBB::tbb fmt::fmt)

# Every level optimises and inlines, so it does not matter whose copy of an inline function the linker keeps.
add_group(data OPTIMISE -O3)  # Work for each point, row or triangle. At -O2, the chaos game takes half as long again.
add_group(kernels OPTIMISE -O3 OPTIONS -fno-tree-vectorize $<$<CXX_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>)  # The *_simd.cpp files, which are vectorised by hand.
add_group(tracing OPTIMISE -O3)  # Other work for each ray or pixel.
add_group(setup OPTIMISE -O1)  # Work that is done once for a scene.
set(joined_library filigree-core)

add_subdirectory(primitives)
add_subdirectory(renderer)
if(FILIGREE_WHEEL)
  return()
endif()
add_subdirectory(bench)
include(cmake/install.cmake)

if(FILIGREE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
