# A release's own tests/codec, which RELEASE holds, built against an installed library.
cmake_minimum_required(VERSION 3.25)
project(released_tests LANGUAGES C CXX)
enable_testing()
find_package(tessera 0.1 REQUIRED)
find_package(GTest REQUIRED)

set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
add_compile_options(-O1)
include_directories(${RELEASE})
add_compile_definitions(TESSERA_SOURCE_DIR="${RELEASE}")
link_libraries(tessera::codec PkgConfig::TesseraCodecDeps GTest::gtest GTest::gtest_main)

file(GLOB sources ${RELEASE}/tests/support/*.cpp)
add_library(support STATIC ${sources})

# These expect results that have since been corrected, as docs/compatibility.md explains.
if(COMMIT MATCHES "^2d6c2b4")
  string(JOIN : outdated
    Container.NamesANewerVersionOrCodec
    Descriptions.ComeOutOfEveryContainer
    Heif.ExifOrientationIsNotAppliedAgain)
endif()

foreach(folder base image formats formats/metadata jpeg metrics study)
  string(MAKE_C_IDENTIFIER ${folder} name)
  file(GLOB sources ${RELEASE}/tests/codec/${folder}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} support)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1 --gtest_filter=-${outdated})
endforeach()
