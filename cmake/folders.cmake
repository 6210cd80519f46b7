# Makes a target of each folder of sources.
#
#   add_folder(io/read GROUP data USES data text LIBRARIES ZLIB::ZLIB)
#
# makes the target primitives-io-read, in primitives/CMakeLists.txt. USES names the folders whose headers it may
# include, from the project's root or from this one. They must have been added already, so no two folders can use each
# other, and the build fails if a file includes a header of any other folder. Every folder uses primitives/base.
#
# GROUP names the options that the folder is compiled with. In a unity build, the folders of a group are also compiled
# together, since half of the time goes into instantiating the same templates for each unit. SETUP names sources
# of the folder that do nothing for each point or ray. A unity build compiles them with the group `setup`, which is quicker.

# add_group(NAME OPTIMISE level [OPTIONS ...])
function(add_group name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" OPTIMISE OPTIONS)
  if(FILIGREE_OPTIMISE)
    set(arg_OPTIMISE ${FILIGREE_OPTIMISE})
  endif()
  set_property(GLOBAL PROPERTY group_options_${name} "$<$<CONFIG:Release>:${arg_OPTIMISE}>" ${arg_OPTIONS})
endfunction()

function(use_group_options target group)
  get_property(options GLOBAL PROPERTY group_options_${group})
  target_compile_options(${target} PRIVATE ${options})
endfunction()

# CMake needs a source for each library, even for a folder that has only headers.
set(empty_source "${PROJECT_BINARY_DIR}/generated/empty.cpp")
file(CONFIGURE OUTPUT "${empty_source}" CONTENT "")

# With few processors, each group is a single unit, if there are four gigabytes for each compiler.
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  cmake_host_system_information(RESULT processors QUERY NUMBER_OF_LOGICAL_CORES)
  cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
  math(EXPR megabytes_each "${megabytes} / ${processors}")
  if(processors LESS_EQUAL 4 AND megabytes_each GREATER 3700)
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
    if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND megabytes_each GREATER 10000)
      # With memory to spare, GCC need seldom collect its garbage, which takes a sixth of its time on such units.
      add_compile_options(--param=ggc-min-heapsize=3000000)
    endif()
  else()
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)
  endif()
endif()

# Sets `folder` to a folder's path from the project's root, and `target` to the name of its target.
macro(name_folder name)
  if("${name}" MATCHES "^(primitives|renderer|bench)/")
    set(folder "${name}")
  else()
    file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  endif()
  string(REPLACE "/" "-" target "${folder}")
endmacro()

# Sets `sources` to the folder's sources, and `used` to the targets of the folders in ARGN. It also adds the check of
# the folder's includes, as a target that ends in -includes, and sets `check` to its name.
function(folder_contents name)
  set(allowed "")
  set(used "")
  name_folder(${name})
  set(own "${folder}")
  set(check ${target}-includes)
  set(stamp "${PROJECT_BINARY_DIR}/generated/${target}.checked")
  foreach(other IN ITEMS primitives/base ${ARGN})
    name_folder(${other})
    if(NOT folder STREQUAL own)
      if(NOT TARGET ${target})
        message(FATAL_ERROR "${own} uses ${folder}, which must be added before it.")
      endif()
      list(APPEND allowed ${folder})
      list(APPEND used ${target})
    endif()
  endforeach()

  set(path "${PROJECT_SOURCE_DIR}/${own}")
  file(GLOB files CONFIGURE_DEPENDS "${path}/*.cpp" "${path}/*.hpp" "${path}/kinds/*.hpp")
  list(JOIN allowed "," allowed)
  add_custom_command(OUTPUT "${stamp}"
    COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${own}" "-DALLOWED=${allowed}" "-DSTAMP=${stamp}"
      -P "${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake"
    DEPENDS ${files} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" COMMENT "Checking the includes of ${own}" VERBATIM)
  add_custom_target(${check} DEPENDS "${stamp}")
  list(FILTER files INCLUDE REGEX "\\.cpp$")
  set(sources ${files} PARENT_SCOPE)
  set(check ${check} PARENT_SCOPE)
  set(used ${used} PARENT_SCOPE)

  # A new kind is one file in kinds/ and one line in kinds.hpp, so the line that includes it is made here.
  file(GLOB kinds RELATIVE "${PROJECT_SOURCE_DIR}" "${path}/kinds/*.hpp")
  if(kinds)
    list(TRANSFORM kinds REPLACE "(.+)" "#include \"\\1\"\n")
    string(CONCAT kinds ${kinds})
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/${own}/kinds.inc" CONTENT "${kinds}")
  endif()
endfunction()

# Compiles a folder's kernels, which are its *_simd.cpp files, for each instruction set, into `library`.
function(add_kernels library)
  foreach(set IN ITEMS plain ${FILIGREE_INSTRUCTION_SETS})
    set(compiled ${library}-${set})
    if(NOT TARGET ${compiled})
      add_library(${compiled} OBJECT)
      use_group_options(${compiled} kernels)
      target_link_libraries(${library} PRIVATE ${compiled})
      target_link_libraries(${compiled} PRIVATE common-libraries Embree)
      if(set STREQUAL "plain")
        # Few processors need it, and it would take twice as long to compile as any other.
        target_compile_options(${compiled} PRIVATE $<$<CONFIG:Release>:-O1>)
      else()
        target_compile_definitions(${compiled} PRIVATE FILIGREE_SET=${set} HWY_BASELINE_TARGETS=${highway_${set}})
      endif()
    endif()
    target_sources(${compiled} PRIVATE ${ARGN})
  endforeach()
endfunction()

# What nearly every source includes. Where there are many units, it is precompiled once for each group.
function(precompile_for_group target group)
  if(CMAKE_DISABLE_PRECOMPILE_HEADERS OR (CMAKE_UNITY_BUILD AND CMAKE_UNITY_BUILD_BATCH_SIZE EQUAL 0))
    return()
  endif()
  if(NOT TARGET precompiled-${group})
    add_library(precompiled-${group} OBJECT "${empty_source}")
    target_link_libraries(precompiled-${group} PRIVATE common-libraries)
    use_group_options(precompiled-${group} ${group})
    target_precompile_headers(precompiled-${group} PRIVATE
      <Eigen/Geometry> <fmt/format.h> <tbb/parallel_for.h> <filesystem> <map> <ranges> <set> <variant>)
  endif()
  target_precompile_headers(${target} REUSE_FROM precompiled-${group})
endfunction()

function(add_to_group group sources libraries)
  set(compiled group-${group})
  if(NOT TARGET ${compiled})
    add_library(${compiled} OBJECT)
    use_group_options(${compiled} ${group})
    precompile_for_group(${compiled} ${group})
    target_link_libraries(${joined_library} PRIVATE ${compiled})
  endif()
  target_sources(${compiled} PRIVATE ${sources})
  target_link_libraries(${compiled} PRIVATE common-libraries ${libraries})
endfunction()

function(add_folder name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" GROUP "USES;LIBRARIES;SETUP")
  folder_contents(${name} ${arg_USES})
  name_folder(${name})
  set(kernels ${sources})
  list(FILTER kernels INCLUDE REGEX "_simd\\.cpp$")
  list(FILTER sources EXCLUDE REGEX "_simd\\.cpp$")

  if(CMAKE_UNITY_BUILD)
    # Groups call one another, so their objects go into one library, which `joined_library` names.
    if(NOT TARGET ${joined_library})
      add_library(${joined_library} STATIC "${empty_source}")
    endif()
    list(TRANSFORM arg_SETUP REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/${folder}/\\1.cpp")
    list(REMOVE_ITEM sources "" ${arg_SETUP})
    add_to_group(${arg_GROUP} "${sources}" "${arg_LIBRARIES}")
    if(arg_SETUP)
      add_to_group(setup "${arg_SETUP}" "${arg_LIBRARIES}")
    endif()
    add_dependencies(${joined_library} ${check})
    if(kernels)
      add_kernels(${joined_library} ${kernels})
    endif()
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE ${joined_library} ${used} common-libraries ${arg_LIBRARIES})
  else()
    add_library(${target} STATIC ${sources} "${empty_source}")
    use_group_options(${target} ${arg_GROUP})
    target_link_libraries(${target} PUBLIC ${used} common-libraries ${arg_LIBRARIES})
    precompile_for_group(${target} ${arg_GROUP})
    add_dependencies(${target} ${check})
    if(kernels)
      add_kernels(${target} ${kernels})
    endif()
  endif()
endfunction()
