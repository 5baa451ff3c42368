find_package(benchmark REQUIRED)
find_package(Boost REQUIRED)
find_package(GSL REQUIRED)
find_library(ALGLIB_LIBRARY alglib REQUIRED)
find_library(SAMPLERATE_LIBRARY samplerate REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_library(MPFR_LIBRARY mpfr REQUIRED)

add_executable(batten_bench harness.cpp splines.cpp global.cpp grids.cpp scattered.cpp)
target_link_libraries(batten_bench PRIVATE batten::batten benchmark::benchmark Boost::boost GSL::gsl 
  ${ALGLIB_LIBRARY} ${SAMPLERATE_LIBRARY} ${MPFR_LIBRARY} ${GMP_LIBRARY})
