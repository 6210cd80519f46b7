add_compile_definitions(FILIGREE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(FILIGREE_FUZZ)
  add_executable(filigree-fuzz fuzz/entry.cpp fuzz/parsers.cpp)
  target_link_libraries(filigree-fuzz PRIVATE renderer-batch renderer-view -fsanitize=fuzzer)
  use_group_options(filigree-fuzz setup)
return()
endif()

find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "Catch2 is not installed, so the tests are not built")
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.cpp primitives/*.cpp renderer/*.cpp fuzz/*.cpp)
add_executable(filigree-tests EXCLUDE_FROM_ALL ${sources})
target_link_libraries(filigree-tests PRIVATE renderer-cli renderer-view OpenSubdiv Catch2::Catch2)
# The sanitizers get the unit tests alone. Some of the others run under limits that leave a sanitizer no room.
if(NOT FILIGREE_SANITIZE)
  file(GLOB_RECURSE end_to_end CONFIGURE_DEPENDS commands/*.cpp bench/*.cpp)
  target_sources(filigree-tests PRIVATE ${end_to_end})
  target_link_libraries(filigree-tests PRIVATE bench-raster-report)
  add_dependencies(filigree-tests filigree-bench)
endif()
add_dependencies(filigree-tests filigree)
target_compile_definitions(filigree-tests PRIVATE
  FILIGREE_CATCH_MAJOR=${Catch2_VERSION_MAJOR} FILIGREE_CMAKE="${CMAKE_COMMAND}")
use_group_options(filigree-tests setup)
if(NOT CMAKE_UNITY_BUILD OR CMAKE_UNITY_BUILD_BATCH_SIZE GREATER 0)
  target_precompile_headers(filigree-tests PRIVATE support/catch.hpp ../primitives/base/algebra.hpp <fmt/format.h>)
endif()
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

# The kernels' tests alone, which tests/install/on-arm builds for another processor.
file(GLOB kernel_tests CONFIGURE_DEPENDS support/*.cpp primitives/bytecode/*.cpp renderer/kernels/*.cpp)
add_executable(filigree-kernel-tests EXCLUDE_FROM_ALL ${kernel_tests})
target_link_libraries(filigree-kernel-tests PRIVATE renderer-cli Catch2::Catch2)
target_compile_definitions(filigree-kernel-tests PRIVATE
  FILIGREE_CATCH_MAJOR=${Catch2_VERSION_MAJOR} FILIGREE_CMAKE="${CMAKE_COMMAND}")
use_group_options(filigree-kernel-tests setup)
set_target_properties(filigree-kernel-tests PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

include(Catch)
if(FILIGREE_SANITIZE)
  # These take the same code through many more samples, which the sanitizers make some thirty times slower.
  set(chosen TEST_SPEC "~[slow]")
endif()
catch_discover_tests(filigree-tests ${chosen} PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:" TIMEOUT 1200)

if(TARGET filigree-python AND NOT FILIGREE_SANITIZE)
  add_dependencies(filigree-tests filigree-python)
  add_test(NAME "the Python module" COMMAND "${PROJECT_SOURCE_DIR}/tests/python/run" "${PROJECT_BINARY_DIR}")
  # It is the longest by far, and its cost makes it start first.
  set_tests_properties("the Python module" PROPERTIES TIMEOUT 1200 COST 1000)
endif()

if(NOT FILIGREE_SANITIZE)
  add_test(NAME "the live view" COMMAND "${PROJECT_SOURCE_DIR}/tests/view/run" "${PROJECT_BINARY_DIR}")
  set_tests_properties("the live view" PROPERTIES TIMEOUT 1200)
endif()
