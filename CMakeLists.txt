cmake_minimum_required(VERSION 3.25)
project(tessera VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Photo compression service")

option(TESSERA_TESTS "Build the tests, benchmarks and tools" ON)
option(TESSERA_UNITY_TESTS "Compile each test folder as one unit: quicker from clean" ON)
option(TESSERA_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
set(TESSERA_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined or thread")

include(cmake/Compiler.cmake)

add_subdirectory(codec)
add_subdirectory(api)
add_subdirectory(service)
include(cmake/Notices.cmake)
include(cmake/Install.cmake)

if(TESSERA_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(tools/fit_archive)
  add_subdirectory(tools/fit_model)
  add_subdirectory(loadtest/bench)
  add_subdirectory(loadtest/study_bench)
endif()
