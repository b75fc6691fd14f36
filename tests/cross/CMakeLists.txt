set(TESSERA_NATIVE "" CACHE FILEPATH "A tessera built for this machine, to exchange files with")

add_custom_target(cross_tests)
add_dependencies(cross_tests codec_tests tessera)

add_test(NAME exchange
  COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/exchange_test.py
          ${TESSERA_NATIVE} ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:tessera>)
set_tests_properties(exchange PROPERTIES LABELS codec TIMEOUT 1200)
