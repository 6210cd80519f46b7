file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(primitives STATIC ${sources})
target_link_libraries(primitives
  PUBLIC Eigen3::Eigen TBB::tbb fmt::fmt
  PRIVATE OpenSubdiv nlohmann_json::nlohmann_json PkgConfig::muparser)
target_precompile_headers(primitives PRIVATE base/algebra.hpp base/parallel.hpp <fmt/format.h> <filesystem>)
