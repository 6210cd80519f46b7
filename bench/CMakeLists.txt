# filigree-bench, the comparison with rasterization. libepoxy loads EGL and OpenGL only when they are first used.
pkg_check_modules(Epoxy REQUIRED IMPORTED_TARGET epoxy)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS raster/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(bench STATIC ${sources})
target_link_libraries(bench PUBLIC renderer PkgConfig::Epoxy PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(bench PUBLIC EGL_NO_X11)
# The work that is timed is done by the renderer and the OpenGL driver, so this code is built for a short build.
target_compile_options(bench PRIVATE $<$<CONFIG:Release>:-O2>)
filigree_precompile(bench ../primitives/base/algebra.hpp <fmt/format.h> <filesystem> <map>)

add_executable(filigree-bench raster/main.cpp)
target_link_libraries(filigree-bench PRIVATE bench)
