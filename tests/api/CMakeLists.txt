tessera_add_tests(api . tessera::api)

add_executable(list_options tools/list_options.cpp)
target_link_libraries(list_options PRIVATE tessera::api)

# These judge results with tools that share no code with ours: exiftool, Pillow and jpegtran.
add_test(NAME api_results
  COMMAND /usr/bin/python3 -B -m unittest discover -p *_test.py -s ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(api_results PROPERTIES
  TIMEOUT 1200 ENVIRONMENT TESSERA_BUILD=${PROJECT_BINARY_DIR})
