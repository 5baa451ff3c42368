#include "support/splines.hpp"

namespace {

template <int Degree, class T, class V>
auto restored(const piecewise_polynomial<Degree, T, V>& f, const outside& rule = outside::error) {
  std::vector<std::array<V, Degree + 1>> stored;
  for (std::size_t i = 0; i + 1 < f.knots().size(); ++i) stored.push_back(f.coefficients(i));
  return piecewise_polynomial(f.knots(), stored, rule);
}

}  // namespace

TEST_CASE("a stored spline comes back, with only the rule that it is given") {
  dice roll(168);
  const numbers x = roll.knots(40);
  const numbers q = roll.values(200, -3, x.back() + 3);
  for (const auto& [name, f, smoothness] : all_splines(x, roll.values(40), outside::extend)) {
    INFO(name);
    const piecewise_cubic<> back = restored(f, outside::extend);
    CHECK(distance_between(back.evaluate(q), f.evaluate(q)) < 1e-11);
    CHECK(distance_between(back.solve(0.1), f.solve(0.1)) < 1e-13);
    CHECK((std::ranges::equal(back.knots(), x) && back.coefficients(7) == f.coefficients(7)));
  }
  CHECK(OUTSIDE(restored(b_spline<5>(seven_x, seven_y, ends::periodic))(21)) == "piecewise_polynomial: x = 21");
  CHECK(restored(pchip(x, x)).inverse()(7.5) == about(7.5));
  const piecewise_polynomial<1, float, std::array<double, 2>> pairs =
      restored(linear({0.F, 2.F}, points({0, 1}, {4, 8})));
  CHECK(pairs(1) == std::array{0.5, 6.0});
}

TEST_CASE("a stored spline keeps a root at its last knot") {
  dice roll(188);
  const numbers x = linspace(0, 6, 7);
  for (int trial = 0; trial < 100; ++trial) {
    const b_spline<5> f(x, mapped(x, [&](double t) { return t == 6 ? 0 : static_cast<double>(roll.below(3)) - 1; }));
    CHECK(distance_between(restored(f).solve(0), f.solve(0)) < 1e-9);
  }
}

TEST_CASE("pieces need not join") {
  const piecewise_polynomial saw({0, 1, 2, 3}, {{0, 2}, {0.5, 1}, {1.5, -1}}, outside::extend);
  const numbers q{-1, 0.75, 1, 1.5, 2, 3, 4};
  const numbers wanted{-2, 1.5, 0.5, 1, 1.5, 0.5, -0.5};
  CHECK(mapped(q, [&](double at) { return saw(at); }) == wanted);
  at_every_level([&] { CHECK(saw.evaluate(q) == wanted); });
  CHECK(saw.solve(1) == numbers{0.5, 1, 1.5, 2.5});
  CHECK(saw.integral(0.5, 3) == 2.75);
  CHECK(saw.antiderivative()(3) == 3);
  CHECK((saw.knots().size() == 4 && saw.coefficients(1) == std::array{0.5, 1.0}));
  CHECK(piecewise_cubic<>(saw)(0.75) == 1.5);
  CHECK(REFUSAL(saw.inverse()) == "turns back in its jump at x = 1;");
  CHECK(restored(linear(with_jumps({0, 1, 1, 2}), {0, 1, 3, 4})).inverse()(2) == 1);
}

TEST_CASE("coefficients that make no function are refused") {
  using line = piecewise_polynomial<1>;
  const std::vector<std::array<double, 2>> two{{0, 1}, {1, 1}};
  CHECK(REFUSAL(line({0, 1}, two)) == "2 arrays of coefficients and 2 knots");
  CHECK(REFUSAL(line({0}, decltype(two){})) == "0 arrays");
  CHECK(REFUSAL(line({0.0, missing, 2.0}, two)) == "knots[1] = nan is not finite");
  CHECK(REFUSAL(line({2, 1, 0}, two)) == "must ascend, but knots[1] = 1 follows 2");
  CHECK(REFUSAL(line({0, 0, 1}, two)) == "leave out one of the two");
  CHECK(REFUSAL(line({0, 1, 2}, {{0, 1}, {1, inf}})) == "coefficients[1][1] = inf is not finite");
  CHECK(REFUSAL(line({0, 9}, {{0, 1e308}})) == "overflows");
}
