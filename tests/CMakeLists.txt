option(BATTEN_TEST_EVERYTHING "Fail, and don't skip, where an optional test dependency is missing" OFF)
option(BATTEN_TEST_WERROR "Fail on a compiler warning" OFF)
option(BATTEN_TEST_BUILDS "Also test the ways to consume batten, and what must or must not compile" OFF)
option(BATTEN_TEST_JOINED "Compile the suites as one file, and the instances as two: less work, but far more memory" OFF)
option(BATTEN_TEST_AVX512 "Compile the kernels for AVX-512" ON)
set(BATTEN_TEST_SUITE_FLAGS "" CACHE STRING "More flags for the suites that aren't optimised")

find_package(Catch2 QUIET)
if(NOT Catch2_FOUND OR Catch2_VERSION VERSION_LESS 2.13)
  message(STATUS "Catch2 is not installed: fetching v3.5.4")
  include(FetchContent)
  FetchContent_Declare(Catch2 GIT_REPOSITORY https://github.com/catchorg/Catch2.git GIT_TAG v3.5.4 GIT_SHALLOW ON)
  FetchContent_MakeAvailable(Catch2)
  set(Catch2_VERSION 3.5.4)
endif()
find_package(Threads REQUIRED)
include(support/programs.cmake)

add_library(test_main STATIC support/main.cpp)
target_include_directories(test_main PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_features(test_main PUBLIC cxx_std_20)
target_compile_options(test_main PRIVATE ${unoptimised})
target_link_libraries(test_main PUBLIC Catch2::Catch2)
if(Catch2_VERSION VERSION_LESS 3)
  target_compile_definitions(test_main PUBLIC BATTEN_TEST_CATCH_2 CATCH_CONFIG_FAST_COMPILE)
else()
  get_target_property(catch_headers Catch2::Catch2 INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(test_main SYSTEM PUBLIC ${catch_headers})
endif()
batten_prelude(suite_prelude support/testing.hpp test_main)
target_compile_options(suite_prelude PRIVATE ${BATTEN_TEST_SUITE_FLAGS})

# batten_suite_program(NAME SOURCES pattern... [OPTIMISED pattern...] [LIBRARIES library...]) makes the program test_NAME.
# The OPTIMISED sources test what is inlined, or a kernel that the shared instances lack. Each of the two sets is compiled
# as one file.
function(batten_suite_program name)
  cmake_parse_arguments(suite "" "" "SOURCES;OPTIMISED;LIBRARIES" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS ${suite_SOURCES})
  if(suite_OPTIMISED)
    file(GLOB optimised_sources CONFIGURE_DEPENDS ${suite_OPTIMISED})
    list(REMOVE_ITEM sources ${optimised_sources})
    batten_objects(${name}_optimised ${optimised_sources} LIBRARIES test_main ${suite_LIBRARIES})
    set(optimised ${name}_optimised)
  endif()
  batten_objects(${name}_suite ${sources} PRELUDE suite_prelude LIBRARIES test_main ${suite_LIBRARIES})
  target_compile_options(${name}_suite PRIVATE ${BATTEN_TEST_SUITE_FLAGS})
  batten_link(test_${name} ${optimised} ${name}_suite LIBRARIES test_main ${suite_LIBRARIES})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

# The same, unless the suites are joined: then it only adds to the arguments of test_all.
macro(batten_suite name)
  if(BATTEN_TEST_JOINED)
    list(APPEND all_suites ${ARGN})
  else()
    batten_suite_program(${name} ${ARGN})
  endif()
endmacro()

batten_suite(grid SOURCES grid/*.cpp OPTIMISED grid/short_cuts.cpp)
batten_suite(piecewise SOURCES piecewise/*.cpp OPTIMISED piecewise/short_cuts.cpp piecewise/piece_kernel.cpp)
batten_suite(core SOURCES core/*.cpp OPTIMISED core/locator.cpp detail/*.cpp)
foreach(family IN ITEMS scattered kriging global fitted motion)
  batten_suite(${family} SOURCES ${family}/*.cpp)
endforeach()
batten_suite(parallel SOURCES parallel.cpp LIBRARIES Threads::Threads)
batten_suite_program(memory SOURCES memory.cpp) # it has an operator new of its own

# Other libraries' number types, and the libraries that users come from.
if(BATTEN_TEST_EVERYTHING)
  set(necessity REQUIRED)
endif()
find_package(Boost QUIET ${necessity})
find_package(Eigen3 QUIET ${necessity} NO_MODULE)
if(Boost_FOUND AND Eigen3_FOUND)
  batten_suite(foreign_types SOURCES foreign_types/*.cpp OPTIMISED foreign_types/exact_fits.cpp
    LIBRARIES Boost::boost Eigen3::Eigen)
  find_file(CERES_JET ceres/jet.h ${necessity}) # the tests take it if the compiler finds it too; it needs no library
  batten_program(released.0.1.foreign released_0.1_foreign released/0.1/foreign.cpp Boost::boost Eigen3::Eigen)
else()
  message(STATUS "Skipping the tests that need Boost and Eigen")
endif()

find_package(GSL QUIET ${necessity})
find_library(FFTW_LIBRARY fftw3 ${necessity}) # for Boost's trigonometric interpolator
if(Boost_FOUND AND GSL_FOUND AND FFTW_LIBRARY)
  batten_suite(migrating SOURCES migrating/*.cpp LIBRARIES Boost::boost GSL::gsl ${FFTW_LIBRARY})
else()
  message(STATUS "Skipping the tests that need GSL, Boost and FFTW")
  batten_suite(migrating SOURCES migrating/scipy.cpp)
endif()

include(support/snippets.cmake)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual_pages} "${PROJECT_SOURCE_DIR}/docs")
write_snippets("${CMAKE_CURRENT_BINARY_DIR}/snippets.cpp")
batten_suite(manual SOURCES "${CMAKE_CURRENT_BINARY_DIR}/snippets.cpp" LIBRARIES Threads::Threads)
if(BATTEN_TEST_JOINED)
  batten_suite_program(all ${all_suites})
endif()

batten_program(views views devices/views.cpp)

# The programs that were written against a release.
set(programs 0.1/curves 0.1/grids 0.1/sites 0.3/additions)
if(NOT BATTEN_TEST_BUILDS) # which builds this one from the single header
  list(APPEND programs 0.2/additions)
endif()
foreach(program IN LISTS programs)
  string(REPLACE / . test released/${program})
  string(REPLACE / _ target released/${program})
  batten_program(${test} ${target} released/${program}.cpp Threads::Threads)
endforeach()

# A file that uses every class under `extern template`. With the instances it is a program, and by itself it has no engine.
batten_objects(compile_once compile_once.cpp)
batten_link(test_compile_once compile_once)
add_test(NAME compile_once COMMAND test_compile_once)
if(CMAKE_NM AND NOT MSVC)
  add_test(NAME compile_once.symbols COMMAND "${CMAKE_COMMAND}" "-DNM=${CMAKE_NM}" "-DUSER=$<TARGET_OBJECTS:compile_once>"
    "-DPROGRAM=$<TARGET_FILE:test_compile_once>" -P "${CMAKE_CURRENT_SOURCE_DIR}/support/no_engine.cmake")
endif()

add_subdirectory(../examples ../examples)

if(BATTEN_TEST_BUILDS)
  add_subdirectory(builds)
endif()
