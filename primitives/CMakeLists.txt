file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
# OpenMesh's and Qhull's headers define many short macros, so they come last in a unit.
set(last "${CMAKE_CURRENT_SOURCE_DIR}/fit/remesh.cpp" "${CMAKE_CURRENT_SOURCE_DIR}/solid/attractor_hull.cpp")
list(REMOVE_ITEM sources ${last})
list(APPEND sources ${last})
add_library(primitives STATIC ${sources})
target_link_libraries(primitives
  PUBLIC Eigen3::Eigen TBB::tbb fmt::fmt
  PRIVATE OpenSubdiv nlohmann_json::nlohmann_json PkgConfig::muparser PkgConfig::Qhull PkgConfig::OpenMesh
    PkgConfig::libzip ZLIB::ZLIB)
filigree_precompile(primitives base/algebra.hpp base/parallel.hpp <fmt/format.h> <filesystem>)

