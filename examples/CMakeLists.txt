# The tests build these: see tests/support/programs.cmake.

# Builds an example, and tests that it prints something that matches `expected`. Libraries may follow.
# tests/platforms/run builds those in gpu/.
function(batten_example name expected)
  batten_program(example.${name} ${name} ${name}.cpp ${ARGN})
  set_tests_properties(example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

batten_example(quickstart "356.73 C: 759.6792 mmHg\nboils at 356.7533 C\nvector level: [a-z]")
batten_example(closed_curve "encloses 21.000")
batten_example(noisy_readings "freedom 14\\..*off by 0\\.02[0-9] rms, with  5 turning")
batten_example(road_coordinates "321\\.1 m long.*232\\.0 m along,  \\+8\\.6 m to the left")
batten_example(noisy_lap "the lap is 18[123]. m long.*driven 1\\.50 laps.* [1-9][0-9]* times")
batten_example(live_poses "at most 0\\.[0-4][0-9]* mm and [0-2]\\.[0-9]* mrad")
batten_example(orbit "b_spline<5> +off by at most 0\\.01.*off by at most 0\\.0002")
batten_example(sensor_table "reading 2048: 25.0 C")
batten_example(attenuation "log-log pchip +worst error +[0-4]\\.")
batten_example(date_line "on the route 0\\.00[0-9]+ K\nbeside the hole: nan K. three cells away: 29[0-9]")
batten_example(particles "linear +particles end at most 0\\.0[01].*catmull_rom particles end at most 0\\.000")
batten_example(equation_of_state "temperature .e-0[5-9], speed of sound .e-0[4-9]")
batten_example(runge "41 +1.0.e.05 +0.000")
batten_example(resample_signal "kaiser.24, 14. +worst error .e-0[78]")
batten_example(terrain_grid "cubic spline +rms +[0-5]\\.")
batten_example(terrain_scattered "triangulated +rms 24\\.")
batten_example(terrain_kriging "within two standard deviations at 9[0-9]")
batten_example(ocean_heat "differs by 0\\.00000000000[0-9]")
batten_example(soundings "triangulated +is off by 0\\.[45].*smoothing_grid is off by 0\\.[01]")
batten_example(seasonal_forecast "noise of 0\\.1[5-9].*the worst error is 0\\.[0-4]")
if(Eigen3_FOUND)
  batten_example(calibration "off by [23].*rating by [01]\\." Eigen3::Eigen)
endif()

option(BATTEN_TEST_MPI "Run the MPI example, if MPI is installed" ON)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_FOUND AND BATTEN_TEST_MPI)
  batten_objects(mpi_objects mpi_shared_table.cpp PRELUDE program_prelude LIBRARIES MPI::MPI_CXX)
  batten_link(mpi_shared_table mpi_objects LIBRARIES MPI::MPI_CXX)
  add_test(NAME example.mpi_shared_table COMMAND "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:mpi_shared_table>)
  # Open MPI must be told that root, and two ranks on one core, are meant. Versions 4 and 5 each have a way to say so.
  set_tests_properties(example.mpi_shared_table PROPERTIES PASS_REGULAR_EXPRESSION "2 ranks, mean 0.333333" TIMEOUT 60
    ENVIRONMENT "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe")
endif()
