# Compiles each header that the RELEASE added, alone, with the expression that its list gives.
include("${CMAKE_CURRENT_LIST_DIR}/common.cmake")
file(STRINGS "${ROOT}/tests/released/${RELEASE}/headers.txt" lines)
foreach(line IN LISTS lines)
  string(REGEX MATCH "^([^ ]+) (.+)$" parts "${line}")
  run("${CXX}" -std=c++20 -fsyntax-only -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror
    -Wno-unused-result -Wno-unused-value "-I${ROOT}/include" "-DHEADER=<batten/${CMAKE_MATCH_1}>" "-DUSE=${CMAKE_MATCH_2}"
    "${ROOT}/tests/released/0.1/headers.cpp")
endforeach()
clean_up()
