# Most of a small file's compile time and lint time goes on the standard library's headers, so a
# folder's files are compiled as one unit. Names at file scope must therefore differ within a folder.

# tessera_unite_folders(TARGET SOURCES...)
function(tessera_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TESSERA_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    # Highway includes a file of kernels again for each SIMD target.
    file(STRINGS ${source} kernels REGEX "define HWY_TARGET_INCLUDE")
    if(NOT kernels)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
      string(MAKE_C_IDENTIFIER ${folder} group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()
