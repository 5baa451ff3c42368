// What SciPy and R make of the seeded data of peer_fits.py.
#include "support/testing.hpp"

namespace peer_fits {
#include "peer_fits.inc"

/// How far values at q are from one row of a table.
inline double off_row(const numbers& found, const numbers& table, std::size_t row = 0) {
  return distance_between(found, std::span(table).subspan(row * q.size(), q.size()));
}

template <class F>
numbers at_q(const F& f) {
  return mapped(q, [&](double at) { return f(at); });
}

template <int K>
void check_b_spline() {
  INFO("degree " << K);
  CHECK(off_row(at_q(b_spline<K>(x, y)), not_a_knot, K - 2) < 1e-12);
  CHECK(off_row(at_q(b_spline<K>(x, y, ends::periodic)), periodic, K - 2) < 1e-12);
  if (K % 2 == 1) CHECK(off_row(at_q(b_spline<K>(x, y, ends::natural)), natural, K / 2 - 1) < 1e-12);
}

TEST_CASE("interpolants of any degree agree with SciPy") {
  check_b_spline<2>();
  check_b_spline<3>();
  check_b_spline<4>();
  check_b_spline<5>();
  check_b_spline<6>();
  check_b_spline<7>();
  CHECK(off_row(at_q(sliding_lagrange<2>(x, y)), sliding, 0) < 1e-12);
  CHECK(off_row(at_q(sliding_lagrange<5>(x, y)), sliding, 1) < 1e-12);
  CHECK(off_row(factors(x, q, method::sliding_lagrange<8>()).apply(y), sliding, 2) < 1e-12);
  CHECK(off_row(at_q(quintic_hermite(x, y, dydx, d2ydx2)), quintic) < 1e-13);
}

TEST_CASE("the fits agree with SciPy") {
  const auto measured = with_errors(y, sigma);
  std::size_t row = 0;
  for (const double lambda : {0.01, 3.0, 1e4}) {
    CHECK(off_row(at_q(smoothing_spline(x, measured, smoothing::lambda(lambda))), smooth, row++) < 1e-11);
  }
  CHECK(off_row(at_q(smoothing_spline(x, noisy)), by_gcv) < 1e-6);
  CHECK(off_row(at_q(least_squares_spline<1>(x, measured, inner)), closest, 0) < 1e-13);
  CHECK(off_row(at_q(least_squares_spline<3>(x, measured, inner)), closest, 1) < 1e-13);
  CHECK(off_row(at_q(least_squares_spline<7>(x, measured, inner)), closest, 2) < 1e-12);
}

TEST_CASE("the fits agree with R on rows that are unsorted and repeat") {
  const auto measured = with_errors(loose_y, loose_sigma);
  const smoothing_spline f(loose_x, measured, smoothing::lambda(30));
  // R integrates the squared curvature with 0.3330 for a third, which is as if λ were off by a thousandth.
  CHECK(off_row(at_q(f), r_smooth) < 1e-4);
  CHECK(f.freedom() == about(r_smooth.back(), 3e-4));
  CHECK(off_row(at_q(least_squares_spline<3>(loose_x, measured, inner)), r_closest) < 1e-13);
}

TEST_CASE("a path in space agrees with SciPy's spline and quadrature") {
  std::vector<std::array<double, 3>> corners(stations.size());
  for (std::size_t i = 0; i < corners.size(); ++i) corners[i] = {x[i], 9 * y[i], 9 * dydx[i]};
  const spline_path path(corners);
  CHECK(distance_between(path.stations(), stations) < 1e-10);
  CHECK(distance_between(path(10), std::span(at_ten).first(3)) < 1e-9);
  CHECK(distance_between(path.tangent(10), std::span(at_ten).subspan(3, 3)) < 1e-9);
  CHECK(path.curvature(10) == about(at_ten.back(), 1e-9));
}

}  // namespace peer_fits
