add_test(NAME cli
  COMMAND /usr/bin/python3 -B -m unittest discover -p *_test.py -s ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(cli PROPERTIES TIMEOUT 1200 ENVIRONMENT TESSERA_BUILD=${PROJECT_BINARY_DIR})
