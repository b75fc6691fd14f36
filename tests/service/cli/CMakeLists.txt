add_test(NAME cli
  COMMAND /usr/bin/python3 -B -m unittest discover -p *_test.py -s ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(cli PROPERTIES TIMEOUT 1200 ENVIRONMENT TESSERA_BUILD=${PROJECT_BINARY_DIR})

add_library(disk_faults MODULE disk_faults.cpp)
target_link_libraries(disk_faults PRIVATE ${CMAKE_DL_LIBS})
target_compile_options(disk_faults PRIVATE -fno-sanitize=all)
target_link_options(disk_faults PRIVATE -fno-sanitize=all)
