# How many files a unity build compiles as one unit.
#
# Each unit instantiates the libraries' templates anew, which is half of its time. With few processors, each target is
# therefore a single unit, if there are four gigabytes for each compiler.
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  cmake_host_system_information(RESULT processors QUERY NUMBER_OF_LOGICAL_CORES)
  cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
  math(EXPR megabytes_each "${megabytes} / ${processors}")
  if(processors LESS_EQUAL 4 AND megabytes_each GREATER 3700)
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
  else()
    set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)
  endif()
endif()

# Precompiles the headers that follow the target, if it has several units to share them.
function(filigree_precompile target)
  if(NOT CMAKE_UNITY_BUILD OR CMAKE_UNITY_BUILD_BATCH_SIZE GREATER 0)
    target_precompile_headers(${target} PRIVATE ${ARGN})
  endif()
endfunction()
