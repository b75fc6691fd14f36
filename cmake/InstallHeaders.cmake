# Runs at install time. Installs the front door, every header that has been released, and whatever
# those include. Nothing else is promised, so nothing else is installed.
cmake_policy(VERSION 3.25)
cmake_path(ABSOLUTE_PATH include_folder BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}/" NORMALIZE)

file(STRINGS ${source}/codec/compat/released_headers.txt waiting)
list(APPEND waiting tessera/tessera.h tessera/archive.h tessera/isolation.h)
set(installed)
while(waiting)
  list(POP_FRONT waiting header)
  if(header IN_LIST installed)
    continue()
  endif()
  list(APPEND installed ${header})
  foreach(root codec/compat/include codec/include .)
    set(path ${source}/${root}/${header})
    if(EXISTS ${path})
      break()
    endif()
  endforeach()

  string(REGEX REPLACE "^codec/" "tessera/codec/" destination ${header})
  cmake_path(GET destination PARENT_PATH destination)
  file(INSTALL ${path} DESTINATION ${include_folder}/${destination})

  file(STRINGS ${path} includes REGEX "^#include \"")
  list(TRANSFORM includes REPLACE "^#include \"([^\"]+)\".*" "\\1")
  list(APPEND waiting ${includes})
endwhile()
