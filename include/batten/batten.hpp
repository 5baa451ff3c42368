// batten: interpolation for C++20. This header brings in everything but parallel.hpp.
//
//   const batten::cubic_spline f(x, y);
//   double value = f(0.5);
//
// Each folder lists its methods, one header for each, which also works alone.
#pragma once

#include "detail/config.hpp"

#if BATTEN_HAS_CXX20  // so that an older standard gets the one error from config.hpp, and no more
#include "core/locator.hpp"
#include "core/marks.hpp"
#include "core/samples.hpp"
#include "core/spacing.hpp"
#include "fitted/least_squares_spline.hpp"
#include "fitted/smoothing_spline.hpp"
#include "fitted/spline_path.hpp"
#include "fitted/tabulate.hpp"
#include "global/lagrange.hpp"
#include "global/rational.hpp"
#include "global/sinc.hpp"
#include "global/trigonometric.hpp"
#include "grid/bilinear.hpp"
#include "grid/factors.hpp"
#include "grid/grid.hpp"
#include "grid/log_grid.hpp"
#include "piecewise/akima.hpp"
#include "piecewise/b_spline.hpp"
#include "piecewise/catmull_rom.hpp"
#include "piecewise/cubic_spline.hpp"
#include "piecewise/fixed_table.hpp"
#include "piecewise/hermite.hpp"
#include "piecewise/inverse_curve.hpp"
#include "piecewise/linear.hpp"
#include "piecewise/log_curve.hpp"
#include "piecewise/nearest.hpp"
#include "piecewise/pchip.hpp"
#include "piecewise/piecewise_polynomial.hpp"
#include "piecewise/quadratic_spline.hpp"
#include "piecewise/quintic_hermite.hpp"
#include "piecewise/sliding_lagrange.hpp"
#include "piecewise/step_function.hpp"
#include "scattered/covariance.hpp"
#include "scattered/delaunay.hpp"
#include "scattered/fit_kriging.hpp"
#include "scattered/kriging.hpp"
#include "scattered/nearest_neighbour.hpp"
#include "scattered/radial.hpp"
#include "scattered/rbf.hpp"
#include "scattered/triangulated.hpp"
#include "scattered/variogram.hpp"
#endif
