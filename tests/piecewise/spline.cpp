// New values, and values that aren't real numbers.
#include "support/splines.hpp"

#include <array>
#include <complex>

namespace {

template <class V>
numbers two_parts(const V& v) {
  if constexpr (std::is_same_v<V, std::complex<double>>) {
    return {v.real(), v.imag()};
  } else {
    const auto [a, b] = v;
    return {a, b};
  }
}

}  // namespace

TEST_CASE("update gives what a rebuild does, or changes nothing") {
  dice roll(18);
  const numbers x = reversed(seven_x);
  const numbers fresh = roll.values(7);
  const numbers q = roll.values(20, -9, 30);
  const auto check = [&](auto build, bool finite_only) {
    auto f = build(seven_y);
    const double* knots = f.knots().data();
    f.update(fresh);
    CHECK(REFUSAL(f.update({1, 2})) == "x has 7 samples but y has 2");
    if (finite_only) {
      CHECK(REFUSAL(f.update({0.0, missing, 0.0, 0.0, 0.0, 0.0, 0.0})) == "y[1] = nan");
      CHECK(REFUSAL(f.update({0.0, 1e308, -1e308, 0.0, 0.0, 0.0, 0.0})) == "overflow");
    }
    CHECK((f.evaluate(q) == build(fresh).evaluate(q) && f.knots().data() == knots));
    CHECK(REFUSAL(decltype(f)().update(fresh)) == "it is empty");
  };
  check([&](const numbers& y) { return nearest(x, y, outside::tile); }, false);
  check([&](const numbers& y) { return linear(x, y, outside::hold); }, false);
  check([&](const numbers& y) { return quadratic_spline(x, y, recursion::backward(1), outside::linear); }, true);
  check([&](const numbers& y) { return cubic_spline(x, y, ends::clamped(1, 2), outside::tile); }, true);
  check([&](const numbers& y) { return akima(x, y, akima_rule::modified, outside::fill(2)); }, true);
  check([&](const numbers& y) { return pchip(x, y, outside::extend); }, true);

  hermite f({0, 1}, {5, 5}, {1, 1});
  f.update({0, 1}, {0, 3});
  CHECK(REFUSAL(f.update({7, 7}, {inf, 0.0})) == "dydx[0]");
  CHECK(f(0.5) == 0.125);
}

TEMPLATE_TEST_CASE("each part of a value is interpolated as if alone", "", std::complex<double>,
                   (std::array<double, 2>), money) {
  using V = TestType;
  dice roll(19);
  const numbers a = roll.values(7);
  const numbers b = roll.values(7);
  std::vector<V> y(7);
  for (std::size_t i = 0; i < 7; ++i) y[i] = {a[i], b[i]};
  const numbers q = roll.values(40, -9, 30);
  const auto check = [&](const auto& f, const auto& first, const auto& second) {
    const std::vector<V> batch = f.evaluate(q);
    double worst =
        distance_between(two_parts(f.integral(-3, 25)), numbers{first.integral(-3, 25), second.integral(-3, 25)});
    worst +=
        distance_between(two_parts(f.antiderivative()(7)), numbers{first.integral(-1.5, 7), second.integral(-1.5, 7)});
    for (std::size_t k = 0; k < q.size(); ++k) {
      worst = std::max(
          {worst, distance_between(two_parts(f(q[k])), numbers{first(q[k]), second(q[k])}),
           distance_between(two_parts(batch[k]), two_parts(f(q[k]))),
           distance_between(two_parts(f.derivative(q[k])), numbers{first.derivative(q[k]), second.derivative(q[k])})});
    }
    CHECK(worst < 1e-12);
    CHECK(two_parts(f(5)) == two_parts(y[3]));
  };
  const numbers& x = seven_x;
  check(nearest(x, y, outside::hold), nearest(x, a, outside::hold), nearest(x, b, outside::hold));
  check(linear(x, y, outside::fill(V{1, 2})), linear(x, a, outside::fill(1)), linear(x, b, outside::fill(2)));
  check(quadratic_spline(x, y, outside::linear), quadratic_spline(x, a, outside::linear),
        quadratic_spline(x, b, outside::linear));
  check(cubic_spline(x, y, ends::periodic), cubic_spline(x, a, ends::periodic), cubic_spline(x, b, ends::periodic));
  check(cubic_spline(x, y, ends::clamped(V{1, 2}, V{3, 4}), outside::wrap),
        cubic_spline(x, a, ends::clamped(1, 3), outside::wrap), cubic_spline(x, b, ends::clamped(2, 4), outside::wrap));
  check(hermite(x, y, y, outside::tile), hermite(x, a, a, outside::tile), hermite(x, b, b, outside::tile));
  CHECK(std::isnan(two_parts(linear(x, y, outside::nan)(99))[0]));
}

TEST_CASE("a part that isn't finite is named, or stays in its own part") {
  const std::vector<std::array<double, 2>> y{{1, 2}, {3, missing}};
  CHECK(REFUSAL(cubic_spline({0, 1}, y)) == "y[1] has a part nan");
  CHECK(distance_between(linear({0, 1}, y)(0.5), numbers{2, missing}) == 0);
}
