# filigree-bench, the comparison with rasterization. libepoxy loads EGL and OpenGL only when they are first used.
pkg_check_modules(Epoxy REQUIRED IMPORTED_TARGET epoxy)
add_library(OpenGL-by-epoxy INTERFACE)
target_link_libraries(OpenGL-by-epoxy INTERFACE PkgConfig::Epoxy ${CMAKE_DL_LIBS})
target_compile_definitions(OpenGL-by-epoxy INTERFACE EGL_NO_X11)

add_group(bench OPTIMISE -O2)
set(joined_library filigree-raster)
add_folder(raster/gl GROUP bench
  USES primitives/attractor renderer/build renderer/cli renderer/film renderer/platform renderer/studio
  LIBRARIES OpenGL-by-epoxy)
add_folder(raster/measure GROUP bench
  USES raster/gl primitives/curve renderer/api renderer/build renderer/figure renderer/film renderer/geometry
    renderer/image renderer/keys renderer/platform renderer/record renderer/schema renderer/shade)
add_folder(raster/report GROUP bench
  USES raster/gl raster/measure primitives/io/write primitives/text renderer/api renderer/platform
  LIBRARIES nlohmann_json::nlohmann_json)

folder_contents(raster raster/report renderer/cli renderer/platform)
add_executable(filigree-bench ${sources})
target_link_libraries(filigree-bench PRIVATE ${used})
use_group_options(filigree-bench setup)
add_dependencies(filigree-bench filigree-images ${check})

# bench/run compiles this loop itself. The target gives clang-tidy a command for it.
add_library(clifford-loop OBJECT EXCLUDE_FROM_ALL clifford_loop.cpp)
