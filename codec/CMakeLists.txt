find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(GIF REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
set(TESSERA_CODEC_MODULES
    libhwy libjpeg spng libde265 dav1d libwebp libwebpdemux libwebpmux libavif libtiff-4 lcms2 libmd expat zlib
    libseccomp
    CACHE INTERNAL "pkg-config modules that the codec library links")
pkg_check_modules(TesseraCodecDeps REQUIRED IMPORTED_TARGET GLOBAL ${TESSERA_CODEC_MODULES})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(tessera_codec STATIC ${sources})
# Readers, writers and codecs are rows of a table, and each may use the same names as the next.
list(FILTER sources EXCLUDE REGEX "/(compat/|formats/read_|study/codecs/|writers/.*_writer\\.cpp)")
tessera_unite_folders(tessera_codec ${sources})
# Only the sources in compat see the headers that have moved there.
file(GLOB compat_sources CONFIGURE_DEPENDS compat/*.cpp)
set_source_files_properties(${compat_sources} PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}/compat/include)
include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
tessera_embed_file(tessera_codec tessera::archive::priors_file archive/model/priors.bin)
add_library(tessera::codec ALIAS tessera_codec)
target_compile_features(tessera_codec PUBLIC cxx_std_20)
target_include_directories(tessera_codec PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(tessera_codec
  PUBLIC Threads::Threads
  PRIVATE PkgConfig::TesseraCodecDeps GIF::GIF $<BUILD_INTERFACE:Eigen3::Eigen>)
# AVX3_DL adds VBMI2. SSSE3 machines take the portable path, which saves a sixth of the build.
# SVE vectors have no size, and the kernels keep vectors in arrays.
set(unused_targets HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)
if(TesseraCodecDeps_libhwy_VERSION VERSION_GREATER_EQUAL 1.2)
  # These add only operations that no kernel uses. NEON_WITHOUT_AES remains.
  string(APPEND unused_targets |HWY_AVX3_ZEN4|HWY_AVX3_SPR|HWY_NEON_BF16|HWY_NEON)
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  # This Highway marks all its NEON code as using AES, and GCC won't inline that into a constructor
  # that isn't so marked. No kernel uses AES, so the result still runs on a core without it.
  target_compile_options(tessera_codec PUBLIC $<BUILD_INTERFACE:-march=armv8-a+crypto>)
endif()
if(TESSERA_SANITIZE)
  # A sanitized build runs where it is made, and instrumented kernels are slow to compile.
  file(STRINGS /proc/cpuinfo avx512 REGEX avx512f LIMIT_COUNT 1)
  if(NOT avx512)
    string(APPEND unused_targets |HWY_AVX3|HWY_AVX3_DL)
  endif()
endif()
if(TESSERA_FUZZ)
  # Makes the portable target scalar. clang takes minutes to instrument a file of emulated vectors.
  target_compile_definitions(tessera_codec PUBLIC $<BUILD_INTERFACE:HWY_BROKEN_EMU128=1>)
endif()
target_compile_definitions(tessera_codec PUBLIC
  $<BUILD_INTERFACE:HWY_WANT_AVX3_DL> "$<BUILD_INTERFACE:HWY_DISABLED_TARGETS=(${unused_targets})>")
