find_package(Boost 1.81 REQUIRED CONFIG)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tessera_api STATIC ${sources})
add_library(tessera::api ALIAS tessera_api)
target_link_libraries(tessera_api PUBLIC tessera::codec Boost::headers)
tessera_embed_file(tessera_api tessera::api::openapi_yaml openapi.yaml)
