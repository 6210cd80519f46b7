# Finds the system's libraries. Nothing is vendored or downloaded.

find_package(PkgConfig REQUIRED)
# Eigen 5 would refuse a request for 3.4, and Eigen 3.4 one for a range that spans both.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Filigree needs Eigen 3.4 or later, and this is Eigen ${Eigen3_VERSION}.")
endif()
find_package(TBB REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(tomlplusplus 3 REQUIRED)
find_package(CLI11 2 REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(Qhull REQUIRED IMPORTED_TARGET qhull_r>=8)
pkg_check_modules(OpenMesh REQUIRED IMPORTED_TARGET openmesh)

# Only Highway's headers are used.
pkg_check_modules(libhwy REQUIRED libhwy>=1.0.3)
add_library(Highway INTERFACE)
target_include_directories(Highway SYSTEM INTERFACE ${libhwy_INCLUDE_DIRS})

find_package(embree 4 QUIET)
if(NOT embree_FOUND)
  find_package(embree 3.13 REQUIRED)
endif()

add_library(Embree INTERFACE)
target_link_libraries(Embree INTERFACE embree)
target_compile_definitions(Embree INTERFACE FILIGREE_EMBREE_MAJOR=${embree_VERSION_MAJOR})

# Debian's CMake packages for these two name files that are not installed.
pkg_check_modules(OpenImageIO REQUIRED IMPORTED_TARGET OpenImageIO)
find_library(OPENSUBDIV_LIBRARY osdCPU REQUIRED)
find_path(OPENSUBDIV_INCLUDE_DIR opensubdiv/far/topologyRefiner.h REQUIRED)
add_library(OpenSubdiv UNKNOWN IMPORTED)
set_target_properties(OpenSubdiv PROPERTIES
  IMPORTED_LOCATION "${OPENSUBDIV_LIBRARY}"
  INTERFACE_INCLUDE_DIRECTORIES "${OPENSUBDIV_INCLUDE_DIR}")
