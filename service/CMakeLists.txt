find_package(Boost 1.81 REQUIRED CONFIG)
find_package(PkgConfig REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(Prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(XxHash REQUIRED IMPORTED_TARGET libxxhash)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(tessera_service STATIC ${sources})
add_library(tessera::service ALIAS tessera_service)
target_link_libraries(tessera_service
  PUBLIC tessera::api
  PRIVATE Boost::headers spdlog::spdlog PkgConfig::Prometheus PkgConfig::XxHash)

tessera_unite_folders(tessera_service ${sources})
# These two include Beast as the server does, and its headers outweigh our code.
set_source_files_properties(http/request_parser.cpp http/response.cpp PROPERTIES
  UNITY_GROUP service_server)
# Asio's fences add nothing to its own mutex, and TSan can't follow them.
target_compile_definitions(tessera_service PRIVATE BOOST_ASIO_DISABLE_FENCED_BLOCK)

# Each file of web/ is built into the binary: index.html is served at /, the rest at /web/NAME.
file(GLOB web_files CONFIGURE_DEPENDS web/*.html web/*.css web/*.js web/*.svg)
foreach(file IN LISTS web_files)
  cmake_path(GET file FILENAME name)
  string(MAKE_C_IDENTIFIER web_${name} function)
  tessera_embed_file(tessera_service tessera::service::${function} ${file})
  string(APPEND web_file_functions "std::string_view ${function}();\n")
  string(APPEND web_file_entries "      {\"${name}\", ${function}()},\n")
endforeach()
configure_file(http/web_files.cpp.in web_files.cpp @ONLY)
target_sources(tessera_service PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/web_files.cpp)

add_executable(tessera main.cpp)
target_link_libraries(tessera PRIVATE tessera::service)
target_compile_definitions(tessera PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
# CLI11 runs once, and optimising it would triple this file's compile time.
target_compile_options(tessera PRIVATE -O0)
