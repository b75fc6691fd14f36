add_test(NAME web_page
  COMMAND /usr/bin/python3 -B -m unittest tests/web/page_test.py
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(web_page PROPERTIES
  ENVIRONMENT TESSERA_BINARY=$<TARGET_FILE:tessera> TIMEOUT 1200)
