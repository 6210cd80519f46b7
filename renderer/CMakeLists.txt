file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(cli/main|image/image_io|image/lettering|python/[a-z_]+|view/[a-z_]*server)\\.cpp$")
add_library(renderer STATIC ${sources})
target_link_libraries(renderer
  PUBLIC primitives CLI11::CLI11 nlohmann_json::nlohmann_json
  PRIVATE embree tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})
target_precompile_headers(renderer PRIVATE
  ../primitives/base/algebra.hpp ../primitives/base/parallel.hpp <fmt/format.h> <filesystem> <map>)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT FILIGREE_SANITIZE AND NOT FILIGREE_LINT)
  # The first three passes turn selections into branches, and so keep loops over a batch from being vectorised. The
  # last loads pairs of numbers that were just stored singly, which stalls the processor.
  file(GLOB staged CONFIGURE_DEPENDS shade/*.cpp trace/instance.cpp trace/points.cpp trace/shape.cpp trace/stored_shape.cpp trace/yarn.cpp)
  set_source_files_properties(${staged} PROPERTIES
    COMPILE_OPTIONS "-fno-tree-sink;-fno-thread-jumps;-fno-tree-pre;-fno-tree-slp-vectorize")
endif()

target_compile_definitions(renderer PRIVATE FILIGREE_EMBREE_MAJOR=${embree_VERSION_MAJOR})
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/scenes" "${PROJECT_BINARY_DIR}/scenes" SYMBOLIC)

pkg_check_modules(Pango REQUIRED IMPORTED_TARGET pangocairo>=1.44)
find_package(ZLIB REQUIRED)
add_library(filigree-images MODULE image/image_io.cpp image/lettering.cpp)
target_link_libraries(filigree-images PRIVATE PkgConfig::OpenImageIO PkgConfig::Pango ZLIB::ZLIB)
set_target_properties(filigree-images PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(renderer filigree-images)

if(NOT FILIGREE_WHEEL)
  # The live view's page is built into the program, so that its server reads no file.
  set(page "")
  foreach(entry "/;text/html;index.html" "/view.css;text/css;view.css" "/view.js;text/javascript;view.js")
    list(POP_FRONT entry route type name)
    file(READ "view/page/${name}" text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "view/page/${name}")
    string(APPEND page "PageFile{\"${route}\", \"${type}\", R\"page(${text})page\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/page_files.inc" CONTENT "@page@" @ONLY)

  pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
  add_executable(filigree cli/main.cpp view/guarded_server.cpp view/server.cpp)
  target_link_libraries(filigree PRIVATE renderer PkgConfig::httplib)
endif()

add_subdirectory(python)
