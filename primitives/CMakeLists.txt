file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(primitives STATIC ${sources})
target_link_libraries(primitives
  PUBLIC Eigen3::Eigen TBB::tbb fmt::fmt
  PRIVATE OpenSubdiv nlohmann_json::nlohmann_json PkgConfig::muparser PkgConfig::Qhull)
target_precompile_headers(primitives PRIVATE base/algebra.hpp base/parallel.hpp <fmt/format.h> <filesystem>)
# Qhull's header defines many short macros.
set_source_files_properties(solid/attractor_hull.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
