add_test(NAME package
  COMMAND /usr/bin/python3 -B -m unittest discover -p *_test.py -s ${CMAKE_CURRENT_SOURCE_DIR}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(package PROPERTIES TIMEOUT 1200 ENVIRONMENT
  "TESSERA_BINARY=$<TARGET_FILE:tessera>;TESSERA_SANITIZE=${TESSERA_SANITIZE}")
