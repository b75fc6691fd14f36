file(GLOB targets CONFIGURE_DEPENDS *_fuzz.cpp)
add_library(tessera_fuzz_targets OBJECT fuzz_target.cpp ${targets}
  ${PROJECT_SOURCE_DIR}/service/http/multipart.cpp ${PROJECT_SOURCE_DIR}/service/http/target.cpp
  ${PROJECT_SOURCE_DIR}/service/http/sending_mistakes.cpp)
target_link_libraries(tessera_fuzz_targets PUBLIC tessera_test_support tessera::api)
target_compile_options(tessera_fuzz_targets PRIVATE -O1)
set_target_properties(tessera_fuzz_targets PROPERTIES
  UNITY_BUILD ${TESSERA_UNITY_TESTS} UNITY_BUILD_BATCH_SIZE 0)

add_executable(fuzz_tests replay_test.cpp)
target_link_libraries(fuzz_tests PRIVATE tessera_fuzz_targets)
add_test(NAME fuzz COMMAND fuzz_tests --gtest_brief=1)

if(TESSERA_FUZZ)
  add_executable(tessera_fuzz libfuzzer_main.cpp)
  target_link_libraries(tessera_fuzz PRIVATE tessera_fuzz_targets)
  target_link_options(tessera_fuzz PRIVATE -fsanitize=fuzzer)
endif()
