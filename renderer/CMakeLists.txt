add_compile_definitions(FILIGREE_EMBREE_MAJOR=${embree_VERSION_MAJOR})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(cli/main|image/image_io|image/lettering|python/[a-z_]+|view/connection|view/[a-z_]*server)\\.cpp$")
# These run once for a scene, and not for each ray or point. Optimising them fully would only slow the build.
set(once "/(keys|platform|jobs|cli|view)/" "/api/(scene|render|picture)" "/image/(legend|image_library)"
  "/scene/(reader|schema|validate|keyframes|timeline|record|scene_text|key_homes|annotating|estimate|input_name)"
  "/scene/(cuts|cut_warnings|instances|lights|material_names|presets|props|stage)"
  "/objects/(attractor|curve_keys|knitting|map_keys|model|placement|(affine|patch|solid)_attractor)")
list(JOIN once "|" once)
set(front ${sources})
list(FILTER front INCLUDE REGEX "${once}")
list(FILTER front EXCLUDE REGEX "/(video|mesh_export|input_file)\\.cpp$")
list(REMOVE_ITEM sources ${front})

# These are loops over a batch.
file(GLOB staged CONFIGURE_DEPENDS shade/*.cpp
  trace/instance.cpp trace/points.cpp trace/shape.cpp trace/stored_shape.cpp trace/yarn.cpp trace/*_walk.cpp)
list(REMOVE_ITEM sources ${staged})

# The largest part comes first, so that it is begun first.
add_library(renderer-core OBJECT ${sources})
target_link_libraries(renderer-core PRIVATE primitives nlohmann_json::nlohmann_json embree)
filigree_precompile(renderer-core ../primitives/base/algebra.hpp <fmt/format.h> <filesystem> <map>)

add_library(renderer STATIC ${front})
target_compile_options(renderer PRIVATE $<$<CONFIG:Release>:$<IF:$<BOOL:${FILIGREE_SANITIZE}>,-O0,-Og>>)
# The linker keeps the first copy of each inline function, so the optimised objects must come before this library.
foreach(part renderer-stages renderer-core primitives)
  # CMake lists a precompiled header among the objects.
  target_link_libraries(renderer INTERFACE "$<FILTER:$<TARGET_OBJECTS:${part}>,EXCLUDE,\\.[gp]ch$>")
  add_dependencies(renderer ${part})
endforeach()
target_link_libraries(renderer
  PUBLIC primitives CLI11::CLI11 nlohmann_json::nlohmann_json
  PRIVATE embree tomlplusplus::tomlplusplus ${CMAKE_DL_LIBS})

add_library(renderer-stages OBJECT ${staged})
target_link_libraries(renderer-stages PRIVATE primitives embree)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT FILIGREE_SANITIZE AND NOT FILIGREE_LINT)
  # The first three passes turn selections into branches, and so keep loops over a batch from being vectorised. The
  # last loads pairs of numbers that were just stored singly, which stalls the processor.
  target_compile_options(renderer-stages PRIVATE -fno-tree-sink -fno-thread-jumps -fno-tree-pre -fno-tree-slp-vectorize)
endif()

file(CREATE_LINK "${PROJECT_SOURCE_DIR}/scenes" "${PROJECT_BINARY_DIR}/scenes" SYMBOLIC)

pkg_check_modules(Pango REQUIRED IMPORTED_TARGET pangocairo>=1.44 cairo-pdf)
pkg_check_modules(lcms2 REQUIRED IMPORTED_TARGET lcms2)
find_package(ZLIB REQUIRED)
add_library(filigree-images MODULE image/image_io.cpp image/lettering.cpp)
target_link_libraries(filigree-images PRIVATE PkgConfig::OpenImageIO PkgConfig::Pango PkgConfig::lcms2 ZLIB::ZLIB)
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
  add_executable(filigree cli/main.cpp view/connection.cpp view/guarded_server.cpp view/server.cpp)
  target_link_libraries(filigree PRIVATE renderer PkgConfig::httplib)
  if(httplib_CFLAGS MATCHES OPENSSL_SUPPORT)
    # Its header's own thread pool then calls OpenSSL, which its package file does not say.
    pkg_check_modules(Crypto REQUIRED IMPORTED_TARGET libcrypto)
    target_link_libraries(filigree PRIVATE PkgConfig::Crypto)
  endif()
  target_compile_options(filigree PRIVATE -O1)
endif()

add_subdirectory(python)
