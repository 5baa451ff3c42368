# Without exceptions and RTTI the library works, and a failure prints its message and aborts.
include("${CMAKE_CURRENT_LIST_DIR}/common.cmake")
run("${CXX}" -std=c++20 -fno-exceptions -fno-rtti -Wall -Wextra -Werror -pthread "-I${ROOT}/include"
  "${CMAKE_CURRENT_LIST_DIR}/no_exceptions.cpp" -o program)
run("${WORK}/program")
attempt("${WORK}/program" fail)
if(NOT status MATCHES "[Aa]bort" OR NOT output MATCHES "batten::cubic_spline: xs.[0-9]+. = 9 is outside")
  fail("expected a message and an abort, but got ${status}:\n${output}")
endif()
clean_up()
