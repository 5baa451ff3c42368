# What must not compile gives one error, in words: an older standard, and each case of refused.cpp.
include("${CMAKE_CURRENT_LIST_DIR}/common.cmake")
file(WRITE "${WORK}/old.cpp" "#include <batten/batten.hpp>  // says: batten needs C..20\n")
expect_refusals("${WORK}/old.cpp" -std=c++17)
expect_refusals("${CMAKE_CURRENT_LIST_DIR}/refused.cpp" -std=c++20 -DREFUSE)
clean_up()
