tessera_add_tests(service . tessera::service)

add_executable(faulty_server tools/faulty_server.cpp)
target_link_libraries(faulty_server PRIVATE tessera::service)
target_compile_options(faulty_server PRIVATE -O0)

add_test(NAME service_e2e
  COMMAND /usr/bin/python3 -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}/e2e
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(service_e2e PROPERTIES
  ENVIRONMENT TESSERA_BINARY=$<TARGET_FILE:tessera> TIMEOUT 1200)
