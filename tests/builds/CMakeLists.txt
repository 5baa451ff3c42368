# Tests that run a compiler. Each is a CMake script, which gets these variables.
function(batten_build_test name script)
  add_test(NAME build.${name} COMMAND "${CMAKE_COMMAND}"
    "-DROOT=${PROJECT_SOURCE_DIR}" "-DVERSION=${PROJECT_VERSION}" "-DCXX=${CMAKE_CXX_COMPILER}"
    "-DGENERATOR=${CMAKE_GENERATOR}" "-DSYSROOT=${CMAKE_OSX_SYSROOT}" "-DCASE=${name}" ${ARGN}
    -P "${CMAKE_CURRENT_SOURCE_DIR}/${script}.cmake")
endfunction()

batten_build_test(floors floors)

foreach(way IN ITEMS find_package add_subdirectory fetch_content)
  batten_build_test(${way} consume)
endforeach()

if(MSVC)
  return() # the rest spell their flags as GCC and Clang do
endif()

batten_build_test(released_headers released_headers "-DFOLDER=${PROJECT_SOURCE_DIR}/tests/released/0.1")

batten_build_test(copied consume)
find_program(PKG_CONFIG pkg-config)
if(PKG_CONFIG OR BATTEN_TEST_EVERYTHING)
  batten_build_test(pkg_config consume "-DPKG_CONFIG=${PKG_CONFIG}")
endif()

batten_build_test(old_standard refused -DSTANDARD=c++17 "-DMESSAGE=batten needs C..20")
batten_build_test(text_values refused "-DMESSAGE=batten: values must be")
batten_build_test(text_sites refused "-DMESSAGE=batten: coordinates")
batten_build_test(complex_akima refused "-DMESSAGE=batten: akima and pchip compare values")
batten_build_test(complex_solve refused "-DMESSAGE=solve.. needs real values")
batten_build_test(complex_inverse refused "-DMESSAGE=inverse.. needs real values")
batten_build_test(table_sizes refused "-DMESSAGE=x and y differ in size")
batten_build_test(table_repeats refused "-DMESSAGE=check_order")
batten_build_test(global_jumps refused "-DMESSAGE=batten: with_jumps.. is for")
batten_build_test(grid_jumps refused "-DMESSAGE=batten: with_jumps.. is for")
batten_build_test(quadratic_period refused "-DMESSAGE=batten: with_period.. is for")
batten_build_test(plain_logs refused "-DMESSAGE=batten: logs.. is for")
batten_build_test(grid_logs refused "-DMESSAGE=batten: logs.. is for")
batten_build_test(spline_errors refused "-DMESSAGE=batten: with_errors.. is for")
batten_build_test(quintic_jumps refused "-DMESSAGE=batten: with_jumps.. is for")
batten_build_test(high_degree refused "-DMESSAGE=batten: the degree of b_spline is from 2 to 7")
batten_build_test(complex_smoothing refused "-DMESSAGE=batten: smoothing_spline and least_squares_spline need real")
batten_build_test(solid_sites refused "-DMESSAGE=triangulated_3d for space")
batten_build_test(rescaled_knots refused "-DMESSAGE=batten: rescaled.. is for")
batten_build_test(cubic_factors refused "-DMESSAGE=inverse_distance have factors")
batten_build_test(custom_sum refused "-DMESSAGE=a custom covariance doesn.t combine")
batten_build_test(period_logs refused "-DMESSAGE=combines with neither")

batten_build_test(no_exceptions no_exceptions)

find_program(ARM_CXX arm-none-eabi-g++)
if(ARM_CXX OR BATTEN_TEST_EVERYTHING)
  batten_build_test(cortex_m cortex_m "-DARM_CXX=${ARM_CXX}")
endif()
