find_package(benchmark REQUIRED)
find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(GSL REQUIRED)
find_library(ALGLIB_LIBRARY alglib REQUIRED)
find_library(SAMPLERATE_LIBRARY samplerate REQUIRED)
find_library(SOXR_LIBRARY soxr REQUIRED)
find_library(OPENCV_CORE_LIBRARY opencv_core REQUIRED)
find_library(OPENCV_IMGPROC_LIBRARY opencv_imgproc REQUIRED)
find_path(OPENCV_HEADERS opencv2/imgproc.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(VC_LIBRARY Vc REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)

add_executable(batten_bench harness.cpp splines.cpp everyday.cpp tables.cpp fits.cpp global.cpp rates.cpp grids.cpp images.cpp
  simulation.cpp volumes.cpp scattered.cpp surfaces.cpp kriging.cpp rbf.cpp motion.cpp regridding.cpp)
target_include_directories(batten_bench SYSTEM PRIVATE ${OPENCV_HEADERS})
target_link_libraries(batten_bench PRIVATE batten::batten benchmark::benchmark Boost::boost Eigen3::Eigen GSL::gsl ${ALGLIB_LIBRARY}
  ${SAMPLERATE_LIBRARY} ${SOXR_LIBRARY} ${OPENCV_IMGPROC_LIBRARY} ${OPENCV_CORE_LIBRARY} ${MPFR_LIBRARY} ${GMP_LIBRARY})

add_library(vspline_peer STATIC vspline/peer.cpp)
set_target_properties(vspline_peer PROPERTIES CXX_STANDARD 14)
target_compile_definitions(vspline_peer PRIVATE USE_VC VSPLINE_SINGLETHREAD)
target_link_libraries(vspline_peer PRIVATE ${VC_LIBRARY})
target_link_libraries(batten_bench PRIVATE vspline_peer)

# Eigen twice: as everything else is built, and for this processor. Shared libraries keep the two apart.
foreach(way IN ITEMS plain native)
  add_library(eigen_${way} SHARED eigen_kriging.cpp)
  target_compile_features(eigen_${way} PRIVATE cxx_std_20)
  target_compile_definitions(eigen_${way} PRIVATE EIGEN_KRIGING=eigen_${way} Eigen=eigen_${way}_inside)
  set_target_properties(eigen_${way} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_link_libraries(eigen_${way} PRIVATE Eigen3::Eigen)
  target_link_libraries(batten_bench PRIVATE eigen_${way})
endforeach()
target_compile_options(eigen_native PRIVATE -march=native)

add_executable(batten_accuracy accuracy.cpp)
target_link_libraries(batten_accuracy PRIVATE batten::batten Boost::boost GSL::gsl)
