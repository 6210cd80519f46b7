# The renderer, from the lowest layer up. cmake/folders.cmake explains add_folder.

add_folder(platform GROUP setup USES primitives/io/read primitives/text LIBRARIES ${CMAKE_DL_LIBS})
add_folder(image GROUP data USES platform primitives/io/write primitives/text)
add_folder(accel GROUP tracing USES platform primitives/simd LIBRARIES Embree)
add_folder(shapes GROUP tracing
  USES accel primitives/attractor primitives/curve primitives/simd primitives/solid primitives/surface)
add_folder(descent GROUP tracing
  USES accel platform shapes primitives/attractor primitives/escape primitives/packing primitives/simd primitives/solid
    primitives/surface)
add_folder(world GROUP tracing USES accel shapes)
add_folder(sampling GROUP tracing USES primitives/simd)
add_folder(materials GROUP tracing USES image sampling primitives/simd)
add_folder(lights GROUP tracing USES accel image sampling shapes primitives/simd)
add_folder(density GROUP tracing USES materials shapes world primitives/cloud primitives/simd primitives/solid)
add_folder(geometry GROUP data
  USES accel density descent platform shapes world primitives/attractor primitives/cloud primitives/curve primitives/io/write
    primitives/mesh primitives/packing primitives/solid primitives/surface)
add_folder(shade GROUP tracing USES accel density image lights materials sampling world primitives/simd)
add_folder(film GROUP tracing USES accel image platform sampling shade primitives/simd)
add_folder(figure GROUP tracing USES film image primitives/cloud primitives/io/write primitives/text)
add_folder(overlay GROUP setup USES accel figure film image shade world)
add_folder(keys GROUP setup USES image platform primitives/cloud primitives/text LIBRARIES tomlplusplus::tomlplusplus)
add_folder(objects/common GROUP data SETUP coloring data_source_keys
  USES density geometry keys materials platform shapes primitives/cloud primitives/curve primitives/data primitives/io/models
    primitives/io/read)
add_folder(objects/equations GROUP setup
  USES keys objects/common platform primitives/cloud primitives/curve primitives/dynamics primitives/equations
    primitives/escape primitives/text)
add_folder(objects/generators GROUP setup
  USES keys objects/common objects/equations platform primitives/attractor primitives/cloud primitives/curve
    primitives/equations primitives/fit primitives/io/models primitives/io/read primitives/mesh primitives/packing
    primitives/surface primitives/text)
add_folder(objects/curves GROUP setup
  USES geometry keys objects/common objects/equations platform primitives/curve primitives/equations primitives/io/models
    primitives/mesh primitives/surface primitives/weave)
add_folder(objects GROUP setup
  USES keys objects/common objects/curves objects/equations objects/generators primitives/cloud primitives/curve
    primitives/io/models primitives/mesh)
add_folder(schema GROUP setup
  USES figure image keys lights materials objects overlay platform primitives/dynamics primitives/solid primitives/text)
add_folder(animation GROUP setup USES keys objects/generators platform schema)
add_folder(record GROUP setup USES animation keys schema primitives/io/read)
add_folder(studio GROUP data USES geometry image lights platform schema world)
add_folder(build GROUP setup
  USES animation figure film geometry image keys lights materials overlay platform record schema shade shapes studio world)
add_folder(api GROUP setup USES animation build figure film keys materials platform record schema primitives/io/write)
add_folder(jobs GROUP setup
  USES api build figure film image platform record schema primitives/dynamics primitives/io/models primitives/io/read primitives/io/write
    primitives/simd
  LIBRARIES nlohmann_json::nlohmann_json)
add_folder(batch GROUP setup
  USES animation api build figure film jobs keys platform record schema primitives/io/write primitives/text)
add_folder(view GROUP setup
  USES animation api figure image keys materials platform record schema world primitives/text
  LIBRARIES nlohmann_json::nlohmann_json)
add_folder(cli GROUP setup
  USES api batch build jobs keys platform schema primitives/io/write primitives/text
  LIBRARIES CLI11::CLI11)

file(CREATE_LINK "${PROJECT_SOURCE_DIR}/scenes" "${PROJECT_BINARY_DIR}/scenes" SYMBOLIC)

# The libraries for image files and text are slow to load, so they are in a module that is loaded when it is needed.
pkg_check_modules(Pango REQUIRED IMPORTED_TARGET pangocairo>=1.44 cairo-pdf)
pkg_check_modules(lcms2 REQUIRED IMPORTED_TARGET lcms2)
folder_contents(image/module image)
add_library(filigree-images MODULE ${sources})
target_link_libraries(filigree-images PRIVATE PkgConfig::OpenImageIO PkgConfig::Pango PkgConfig::lcms2 ZLIB::ZLIB)
set_target_properties(filigree-images PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
use_group_options(filigree-images tracing)
add_dependencies(filigree-images ${check})

if(NOT FILIGREE_WHEEL)
  # The live view's page is built into the program, so that its server reads no file.
  set(page "")
  foreach(entry "/;text/html;index.html" "/view.css;text/css;view.css" "/view.js;text/javascript;view.js")
    list(POP_FRONT entry route type name)
    file(READ "server/page/${name}" text)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "server/page/${name}")
    string(APPEND page "PageFile{\"${route}\", \"${type}\", R\"page(${text})page\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/page_files.inc" CONTENT "@page@" @ONLY)

  # cpp-httplib has a CMake package if CMake built it, and a pkg-config file if Meson did, as for Debian.
  find_package(httplib CONFIG QUIET)
  if(TARGET httplib::httplib)
    list(APPEND http_libraries httplib::httplib)
  else()
    pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
    list(APPEND http_libraries PkgConfig::httplib)
    if(httplib_CFLAGS MATCHES OPENSSL_SUPPORT)
      # Its header's own thread pool then calls OpenSSL, which its package file does not say.
      pkg_check_modules(Crypto REQUIRED IMPORTED_TARGET libcrypto)
      list(APPEND http_libraries PkgConfig::Crypto)
    endif()
  endif()

  # Only the program serves pages, so the Python module needs none of those libraries.
  add_group(server OPTIMISE -O1)
  set(joined_library filigree-server)
  add_folder(server GROUP server USES api image platform view primitives/text LIBRARIES ${http_libraries})

  add_folder(program GROUP server USES api batch cli jobs platform server)
  add_executable(filigree "${empty_source}")
  target_link_libraries(filigree PRIVATE renderer-program)
  add_dependencies(filigree filigree-images)
endif()

add_subdirectory(python)
