# The Python package, laid out in python/filigree of the build as it is installed.

# The system's Python is the one that sees the system's NumPy.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.9 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND AND FILIGREE_WHEEL)
  message(FATAL_ERROR "The Python module needs Python's headers and pybind11: scripts/install-packages build python")
elseif(NOT pybind11_FOUND)
  message(STATUS "Python's headers or pybind11 are not installed, so the Python module is not built")
  return()
endif()

set(package "${PROJECT_BINARY_DIR}/python/filigree")
folder_contents(renderer/python
  primitives/io/read renderer/api renderer/batch renderer/jobs renderer/keys renderer/platform)
Python_add_library(filigree-python MODULE WITH_SOABI ${sources})
target_link_libraries(filigree-python PRIVATE ${used} pybind11::headers)
use_group_options(filigree-python setup)
add_dependencies(filigree-python filigree-images ${check})
set_target_properties(filigree-python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}")

file(GLOB scripts CONFIGURE_DEPENDS filigree/*.py filigree/*.pyi filigree/py.typed)
file(MAKE_DIRECTORY "${package}")
foreach(file IN LISTS scripts ITEMS "${PROJECT_SOURCE_DIR}/scenes" "${PROJECT_BINARY_DIR}/filigree-images.so")
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK "${file}" "${package}/${name}" SYMBOLIC)
endforeach()

# It is whole in itself, so that a wheel is this folder and no more.
set(FILIGREE_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package is installed, under the prefix")
install(TARGETS filigree-python filigree-images DESTINATION "${FILIGREE_PYTHON_DIR}/filigree" COMPONENT python)
install(FILES ${scripts} DESTINATION "${FILIGREE_PYTHON_DIR}/filigree" COMPONENT python)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/scenes" DESTINATION "${FILIGREE_PYTHON_DIR}/filigree" COMPONENT python)
