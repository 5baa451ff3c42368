// The recipes of docs/migrating.md for GSL and Boost, against those libraries themselves.
#include "support/boost_interpolators.hpp"
#include "support/testing.hpp"

#include <gsl/gsl_spline.h>
#include <gsl/gsl_spline2d.h>
#include <boost/math/interpolators/cardinal_trigonometric.hpp>

#include <memory>

namespace {

template <class F, class Peer>
bool agrees(const F& f, const Peer& peer, const numbers& q) {
  return distance_between(mapped(q, f), mapped(q, peer)) < 1e-11;
}

std::shared_ptr<gsl_spline> by_gsl(const gsl_interp_type* type, const numbers& x, const numbers& y) {
  std::shared_ptr<gsl_spline> spline(gsl_spline_alloc(type, x.size()), gsl_spline_free);
  gsl_spline_init(spline.get(), x.data(), y.data(), x.size());
  return spline;
}

}  // namespace

TEST_CASE("GSL's recipes") {
  dice roll(120);
  const numbers x = roll.knots(9);
  numbers y = roll.values(9);
  y.back() = y.front();
  const numbers q = roll.queries(x, 50);
  const auto gsl = [&](const gsl_interp_type* type) {
    return [spline = by_gsl(type, x, y)](double at) { return gsl_spline_eval(spline.get(), at, nullptr); };
  };
  CHECK(agrees(linear(x, y), gsl(gsl_interp_linear), q));
  CHECK(agrees(cubic_spline(x, y), gsl(gsl_interp_cspline), q));
  CHECK(agrees(cubic_spline(x, y, ends::periodic), gsl(gsl_interp_cspline_periodic), q));
  CHECK(agrees(akima(x, y), gsl(gsl_interp_akima), q));
  CHECK(agrees(lagrange(x, y), gsl(gsl_interp_polynomial), q));
  CHECK((agrees(pchip(x, y), gsl(gsl_interp_steffen), x) && !agrees(pchip(x, y), gsl(gsl_interp_steffen), q)));
  const auto natural = by_gsl(gsl_interp_cspline, x, y);
  CHECK(cubic_spline(x, y).derivative(q[0]) == about(gsl_spline_eval_deriv(natural.get(), q[0], nullptr)));
  CHECK(cubic_spline(x, y).integral(q[0], x[0]) == about(-gsl_spline_eval_integ(natural.get(), x[0], q[0], nullptr)));

  const numbers corner{0, 0, 0, 0, 1, 2, 3};
  CHECK(gsl_spline_eval(by_gsl(gsl_interp_akima, linspace(0, 6, 7), corner).get(), 2.67, nullptr) == 0);
  CHECK(akima(linspace(0, 6, 7), corner)(2.67) == about(-0.074, 1e-4));

  const numbers u = roll.knots(5);
  const numbers z = roll.values(45);
  for (const bool cubic : {false, true}) {
    const std::shared_ptr<gsl_spline2d> theirs(
        gsl_spline2d_alloc(cubic ? gsl_interp2d_bicubic : gsl_interp2d_bilinear, 9, 5), gsl_spline2d_free);
    gsl_spline2d_init(theirs.get(), x.data(), u.data(), z.data(), 9, 5);
    const grid<2> ours =
        cubic ? grid(axes(x, u), column_major(z), method::cubic_spline()) : bilinear(x, u, column_major(z));
    for (const auto& [a, b] : points(q, roll.queries(u, 50))) {
      CHECK(ours(a, b) == about(gsl_spline2d_eval(theirs.get(), a, b, nullptr, nullptr)));
    }
  }
}

TEST_CASE("Boost's recipes") {
  dice roll(121);
  const numbers x = roll.knots(9);
  const numbers y = roll.values(9);
  const numbers slopes = roll.values(9);
  const numbers q = roll.queries(x, 50);
  const boosts::makima theirs{numbers(x), numbers(y)};
  CHECK(agrees(akima(x, y, akima_rule::modified), theirs, q));
  CHECK(akima(x, y, akima_rule::modified).derivative(q[0]) == about(theirs.prime(q[0])));
  const boosts::pchip monotone{numbers(x), numbers(y)};
  CHECK(agrees(pchip(x, y), monotone, roll.values(50, x[1], x[7])));
  CHECK(monotone.prime(x[0]) == about((y[1] - y[0]) / (x[1] - x[0])));
  CHECK(agrees(hermite(x, y, slopes), boosts::cubic_hermite(numbers(x), numbers(y), numbers(slopes)), q));
  const numbers wider = roll.values(50, -2, 10);
  CHECK(agrees(rational(x, y, outside::extend), boosts::barycentric_rational<double>(x.data(), y.data(), 9), wider));

  const numbers even = linspace(0, 8, 9);
  const boosts::cardinal_cubic_b_spline<double> cardinal(y.data(), 9, 0, 1, 0.5, -1);
  const cubic_spline clamped(even, y, ends::clamped(0.5, -1), outside::extend);
  CHECK(agrees(clamped, cardinal, roll.queries(even, 50)));
  CHECK(std::abs(clamped(9) - cardinal(9)) > 0.1);
  CHECK(agrees(sinc(even, y, outside::extend), boosts::whittaker_shannon(numbers(y), 0.0, 1.0), wider));
  CHECK(agrees(trigonometric(even, y, 9), boosts::cardinal_trigonometric<numbers>(y, 0, 1), wider));
}
