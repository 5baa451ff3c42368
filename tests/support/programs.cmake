# How the test programs are built. batten's heavy work is compiled once, with the build's own optimisation, from the
# lists in tests/instances. Every program sees those as `extern template`, and most are compiled without optimisation.
set(CMAKE_CXX_EXTENSIONS OFF)
set(unoptimised $<$<NOT:$<BOOL:${MSVC}>>:-O0>)
get_filename_component(instances "${CMAKE_CURRENT_LIST_DIR}/../instances" ABSOLUTE)

# batten with the warnings that its headers promise to be silent under.
add_library(batten_strict INTERFACE)
target_link_libraries(batten_strict INTERFACE batten::batten)
if(MSVC)
  target_compile_options(batten_strict INTERFACE /W4 /bigobj /utf-8)
else()
  target_compile_options(batten_strict INTERFACE -Wall -Wextra -Wpedantic -Wconversion -Wshadow
    $<$<BOOL:${BATTEN_TEST_WERROR}>:-Werror>)
endif()
if(NOT BATTEN_TEST_AVX512)
  target_compile_definitions(batten_strict INTERFACE BATTEN_NO_AVX512)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU) # it then collects its garbage less often, which changes nothing that it writes
  target_compile_options(batten_strict INTERFACE --param=ggc-min-heapsize=600000)
endif()

# The solvers are optimised in any build, and linked first, or the tests would spend minutes in them.
set(solvers "${instances}/radial.cpp" "${instances}/surfaces.cpp")
file(GLOB lists CONFIGURE_DEPENDS "${instances}/*.cpp")
list(REMOVE_ITEM lists ${solvers})
add_library(solvers OBJECT ${solvers})
add_library(instances OBJECT ${lists})
set_target_properties(solvers instances PROPERTIES
  LINK_LIBRARIES batten_strict UNITY_BUILD ${BATTEN_TEST_JOINED} UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(solvers PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-O2>)

# batten_prelude(NAME header library...): that header and the `extern` lines, precompiled without optimisation.
function(batten_prelude name header)
  file(GENERATE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp")
  target_link_libraries(${name} PRIVATE batten_strict ${ARGN})
  target_compile_options(${name} PRIVATE ${unoptimised})
  target_precompile_headers(${name} PRIVATE "${instances}/instances.hpp" ${header})
endfunction()

# batten_objects(NAME source... [PRELUDE prelude] [LIBRARIES library...]): the sources, as one file that sees the
# `extern` lines. It is optimised unless it has a prelude.
function(batten_objects name)
  cmake_parse_arguments(given "" PRELUDE LIBRARIES ${ARGN})
  add_library(${name} OBJECT ${given_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name} PRIVATE batten_strict ${given_LIBRARIES})
  if(given_PRELUDE)
    target_compile_options(${name} PRIVATE ${unoptimised})
    target_precompile_headers(${name} REUSE_FROM ${given_PRELUDE})
  else()
    target_compile_options(${name} PRIVATE "$<IF:$<BOOL:${MSVC}>,/FI,-include>${instances}/instances.hpp")
  endif()
endfunction()

# batten_link(NAME objects... [LIBRARIES library...]). Of two copies of a function the linker keeps the first, so the
# instances go first, and optimised objects should follow.
function(batten_link name)
  cmake_parse_arguments(given "" "" LIBRARIES ${ARGN})
  list(TRANSFORM given_UNPARSED_ARGUMENTS REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_executable(${name} $<TARGET_OBJECTS:solvers> $<TARGET_OBJECTS:instances> ${objects})
  target_link_libraries(${name} PRIVATE ${given_LIBRARIES})
endfunction()

batten_prelude(program_prelude "")

# batten_program(TEST NAME source library...): a program with a main() of its own, and a test that runs it.
function(batten_program test name source)
  batten_objects(${name}_objects ${source} PRELUDE program_prelude LIBRARIES ${ARGN})
  batten_link(${name} ${name}_objects LIBRARIES ${ARGN})
  add_test(NAME ${test} COMMAND ${name})
endfunction()
