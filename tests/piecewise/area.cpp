#include "support/splines.hpp"

namespace {

/// Gauss's two-point rule on steps of 1/4, which is exact for cubics whose knots are multiples of that.
template <class F>
double by_quadrature(const F& f, int first_quarter, int last_quarter) {
  double sum = 0;
  for (int k = first_quarter; k < last_quarter; ++k) {
    sum += (f((k + 0.5 - std::sqrt(1.0 / 12)) / 4) + f((k + 0.5 + std::sqrt(1.0 / 12)) / 4)) / 8;
  }
  return sum;
}

}  // namespace

TEST_CASE("partial and reversed integrals") {
  const cubic_spline f({0, 1, 2, 3}, {0, 1, 0, 2});
  CHECK(f.integral(0, 0.5) == about(197.0 / 960));
  CHECK(f.integral(2.5, 0.5) == about(-67.0 / 64));
  CHECK(f.integral(1, 1) == 0);
  CHECK(f.integral(-1e-17, 3 + 4e-16) == about(1.9));
  CHECK(std::isnan(f.integral(0, missing)));
  CHECK(OUTSIDE(f.integral(1, 4)) == "x = 4");
  CHECK(cubic_spline({0, 1, 2, 3}, {0, 1, 0, 2}, outside::hold).integral(4, 6) == 4);
  CHECK(f.integral(0.5, 0.5 + 0x1p-50) / 0x1p-50 == about(0.775));
}

TEST_CASE("integrals follow every outside rule") {
  dice roll(14);
  const numbers x{-1, 0.5, 1, 3, 3.5};
  const numbers y = roll.values(5);
  for (const outside rule : {outside::fill(3), outside::hold, outside::linear, outside::extend, outside::wrap,
                             outside::tile, outside::sides(outside::tile, outside::hold)}) {
    const auto check = [&](const auto& f) {
      for (int trial = 0; trial < 12; ++trial) {
        const int a = static_cast<int>(roll.below(100)) - 70;
        const int b = a + static_cast<int>(roll.below(trial < 6 ? 10 : 100));
        CHECK(f.integral(a / 4.0, b / 4.0) == about(by_quadrature(f, a, b), 1e-12));
        CHECK(f.integral(b / 4.0, a / 4.0) == -f.integral(a / 4.0, b / 4.0));
      }
    };
    for (const auto& s : all_splines(x, y, rule)) check(s.f);
    check(linear(x, y, rule));
    check(quadratic_spline(x, y, rule));
    check(nearest(x, y, rule));
    check(nearest({1}, {5}, rule));
  }
  CHECK(std::isnan(linear(x, y, outside::nan).integral(0, 4)));
}

TEST_CASE("integrals over very many periods, and to infinity") {
  CHECK(linear({0, 1, 2}, {0, 3, 0}, outside::wrap).integral(-1e15, 1e15 + 1) == about(3e15 + 1.5, 1e-16));
  CHECK(linear({0, 1}, {0, 1}, outside::tile).integral(-1e12, 3e12) == about(4e24, 1e-15));
  CHECK(linear({0, 1, 2}, {0, 3, 0}, outside::fill(0)).integral(-inf, inf) == 3);
  CHECK(linear({0, 1, 2}, {0, 3, 0}, outside::hold).integral(-inf, inf) == 3);
  CHECK(cubic_spline({0, 1, 2}, {0, 1, 4}, ends::not_a_knot, outside::extend).integral(-inf, 0) == inf);
  const linear gap({0, 1, 2, 3, 4}, {5.0, 6.0, inf, 8.0, 10.0});
  CHECK(distance_between(numbers{gap.integral(0, 1), gap.integral(0, 2.5), gap.integral(3, 4)}, numbers{5.5, inf, 9}) ==
        0);
}

TEST_CASE("an antiderivative starts at 0, and its slope is the function") {
  dice roll(15);
  const numbers q = roll.queries(seven_x, 100);
  const auto check = [&](const auto& f) {
    const auto once = f.antiderivative();
    const auto twice = once.antiderivative();
    CHECK((once(-1.5) == 0 && once.domain() == f.domain()));
    CHECK(OUTSIDE(once(21)) == "outside the domain");
    at_every_level([&] {
      CHECK(distance_between(once.evaluate(q), mapped(q, [&](double at) { return f.integral(-1.5, at); })) < 1e-13);
      numbers back = q;
      twice.derivative(back, back, 2);
      CHECK(distance_between(back, f.evaluate(q)) < 1e-13);
    });
    CHECK(twice(20) == about(once.integral(-1.5, 20)));
  };
  check(nearest(seven_x, seven_y, outside::hold));
  check(linear(seven_x, seven_y));
  check(quadratic_spline(seven_x, seven_y));
  check(cubic_spline(seven_x, seven_y, ends::periodic));
  CHECK(nearest({3}, {7}).antiderivative()(3) == 0);
  CHECK(nearest({1.0, 1 + 0x1p-52, 3.0}, {0, 2, 4}).antiderivative()(3) == about(6));
  CHECK(REFUSAL(linear({0.0, 1e200}, {1e200, 1e200}).antiderivative()) == "overflows");
}

TEST_CASE("an antiderivative takes an outside rule") {
  const linear f({0, 1}, {0, 1});
  CHECK(OUTSIDE(f.antiderivative()(2)) == "pass an outside rule");
  CHECK((f.antiderivative(outside::extend)(2) == 2 && f.antiderivative(outside::hold)(2) == 0.5));
  CHECK(nearest({0, 1}, {2, 4}).antiderivative(outside::fill(7))(-1) == 7);
}
