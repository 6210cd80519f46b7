file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
add_library(renderer STATIC ${sources})
target_link_libraries(renderer
  PUBLIC primitives tomlplusplus::tomlplusplus CLI11::CLI11 nlohmann_json::nlohmann_json
  PRIVATE embree PkgConfig::OpenImageIO)
target_precompile_headers(renderer PRIVATE
  ../primitives/base/algebra.hpp ../primitives/base/parallel.hpp <fmt/format.h> <filesystem> <map>)

file(GLOB trace_sources CONFIGURE_DEPENDS trace/*.cpp)
set_source_files_properties(${trace_sources} PROPERTIES
  COMPILE_DEFINITIONS FILIGREE_EMBREE_MAJOR=${embree_VERSION_MAJOR})
file(RELATIVE_PATH scenes_from_bindir
  "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/filigree/scenes")
set_source_files_properties(scene/bundled.cpp PROPERTIES
  COMPILE_DEFINITIONS FILIGREE_SCENES_FROM_BINDIR="${scenes_from_bindir}")
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/scenes" "${PROJECT_BINARY_DIR}/scenes" SYMBOLIC)

add_executable(filigree cli/main.cpp)
target_link_libraries(filigree PRIVATE renderer)
