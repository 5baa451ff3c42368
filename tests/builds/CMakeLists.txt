# Tests that run a compiler. Each is a CMake script, which gets these variables.
function(batten_build_test name script)
  add_test(NAME build.${name} COMMAND "${CMAKE_COMMAND}"
    "-DROOT=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}" "-DCXX=${CMAKE_CXX_COMPILER}"
    "-DGENERATOR=${CMAKE_GENERATOR}" "-DSYSROOT=${CMAKE_OSX_SYSROOT}" "-DCASE=${name}" ${ARGN}
    -P "${CMAKE_CURRENT_SOURCE_DIR}/${script}.cmake")
endfunction()

batten_build_test(floors floors)

# Release 0.2's program, as a debug build from the single header alone.
add_executable(single_header ../released/0.2/additions.cpp)
add_dependencies(single_header batten_single_header)
target_link_libraries(single_header PRIVATE batten_strict Threads::Threads)
target_compile_options(single_header PRIVATE ${unoptimised})
target_compile_definitions(single_header PRIVATE "SINGLE_HEADER=\"${PROJECT_BINARY_DIR}/single/batten.hpp\"")
add_test(NAME build.single_header COMMAND single_header)

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  batten_objects(workout ../platforms/workout.cpp)
  batten_link(test_workout workout LIBRARIES Threads::Threads)
  add_test(NAME workout COMMAND test_workout)

  # The same instances on a processor without AVX.
  find_program(QEMU qemu-x86_64)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND (QEMU OR BATTEN_TEST_EVERYTHING))
    batten_objects(smoke ../platforms/smoke.cpp PRELUDE program_prelude)
    batten_link(test_smoke smoke LIBRARIES Threads::Threads)
    add_test(NAME nehalem COMMAND "${QEMU}" -cpu Nehalem $<TARGET_FILE:test_smoke>)
    set_tests_properties(nehalem PROPERTIES PASS_REGULAR_EXPRESSION "^0 failures, up to level baseline")
  endif()
endif()

foreach(way IN ITEMS find_package add_subdirectory fetch_content)
  batten_build_test(${way} consume)
endforeach()

if(MSVC)
  return() # the rest spell their flags as GCC and Clang do
endif()

foreach(release IN ITEMS 0.1 0.2 0.3)
  batten_build_test(released_headers.${release} released_headers -DRELEASE=${release})
endforeach()

batten_build_test(copied consume)
find_program(PKG_CONFIG pkg-config)
if(PKG_CONFIG OR BATTEN_TEST_EVERYTHING)
  batten_build_test(pkg_config consume "-DPKG_CONFIG=${PKG_CONFIG}")
endif()

batten_build_test(value_types value_types)
batten_build_test(refused refused)
batten_build_test(combinations combinations)
set_tests_properties(build.combinations PROPERTIES COST 100) # so that it starts first

batten_build_test(no_exceptions no_exceptions)

find_program(ARM_CXX arm-none-eabi-g++)
if(ARM_CXX OR BATTEN_TEST_EVERYTHING)
  batten_build_test(cortex_m cortex_m "-DARM_CXX=${ARM_CXX}")
endif()
