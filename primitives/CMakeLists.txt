file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(primitives STATIC ${sources})
target_link_libraries(primitives
  PUBLIC Eigen3::Eigen TBB::tbb fmt::fmt
  PRIVATE OpenSubdiv nlohmann_json::nlohmann_json PkgConfig::muparser PkgConfig::Qhull PkgConfig::OpenMesh)
target_precompile_headers(primitives PRIVATE base/algebra.hpp base/parallel.hpp <fmt/format.h> <filesystem>)
# Qhull's and OpenMesh's headers define many short macros.
set_source_files_properties(solid/attractor_hull.cpp fit/remesh.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
