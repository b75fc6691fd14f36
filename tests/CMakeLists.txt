find_package(GTest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(tessera_test_support STATIC ${support_sources})
target_link_libraries(tessera_test_support
  PUBLIC tessera::codec PkgConfig::TesseraCodecDeps GTest::gtest GTest::gtest_main)
target_compile_definitions(tessera_test_support
  PUBLIC TESSERA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_target_properties(tessera_test_support PROPERTIES UNITY_BUILD ${TESSERA_UNITY_TESTS})

add_custom_target(codec_tests)

# One executable, NAME_tests, from every source in FOLDER. Further arguments are libraries.
function(tessera_add_tests name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE tessera_test_support ${ARGN})
  target_compile_options(${name}_tests PRIVATE -O1)
  set_target_properties(${name}_tests PROPERTIES
    UNITY_BUILD ${TESSERA_UNITY_TESTS} UNITY_BUILD_BATCH_SIZE 0)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200)
  if(folder MATCHES "^codec/")
    set_tests_properties(${name} PROPERTIES LABELS codec)
    add_dependencies(codec_tests ${name}_tests)
  endif()
endfunction()

foreach(part archive base image formats jpeg metrics pipeline study writers)
  tessera_add_tests(${part} codec/${part})
endforeach()
tessera_add_tests(metadata codec/formats/metadata)
tessera_add_tests(heif codec/formats/heif)

foreach(part api package service service/cli web fuzz)
  add_subdirectory(${part})
endforeach()
if(CMAKE_CROSSCOMPILING)
  add_subdirectory(cross)
endif()
