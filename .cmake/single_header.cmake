# Writes the whole library, parallel.hpp too, as the one header OUT.
#   cmake -DOUT=batten.hpp -P .cmake/single_header.cmake
cmake_minimum_required(VERSION 3.16)
get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}/.." ABSOLUTE)

# Appends a text, with each header that it includes for the first time in the place of that line.
function(append_expanded text folder)
  while(text MATCHES "\n#include \"([^\"]+)\"")
    set(line "${CMAKE_MATCH_0}")
    get_filename_component(header "${folder}/${CMAKE_MATCH_1}" ABSOLUTE)
    string(FIND "${text}" "${line}" start)
    string(SUBSTRING "${text}" 0 ${start} before)
    string(LENGTH "${before}${line}" end)
    string(SUBSTRING "${text}" ${end} -1 text)
    file(APPEND "${OUT}" "${before}")

    get_property(is_written GLOBAL PROPERTY "written ${header}")
    if(NOT is_written)
      set_property(GLOBAL PROPERTY "written ${header}" TRUE)
      file(READ "${header}" inner)
      string(REPLACE "#pragma once\n" "" inner "${inner}")
      file(RELATIVE_PATH name "${root}/include" "${header}")
      get_filename_component(inner_folder "${header}" DIRECTORY)
      append_expanded("\n\n// ---- ${name} ----\n${inner}" "${inner_folder}")
    endif()
  endwhile()
  file(APPEND "${OUT}" "${text}")
endfunction()

file(READ "${root}/LICENSE" licence)
file(WRITE "${OUT}" "/* batten, as one file that is generated from its headers.\n\n${licence}*/\n#pragma once\n")
append_expanded("\n#include \"batten.hpp\"\n#if BATTEN_HAS_CXX20\n#include \"parallel.hpp\"\n#endif\n" "${root}/include/batten")
