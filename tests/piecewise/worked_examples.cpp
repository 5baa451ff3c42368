// The examples of docs/splines.md. The fractions are exact, and the decimals from 40-digit arithmetic, SciPy and R.
#include "support/splines.hpp"

TEST_CASE("three points, natural") {
  const cubic_spline f({-1, 0, 3}, {0.5, 0.0, 3.0});
  CHECK(f.derivative(-1) == about(-0.6875));
  CHECK(f.derivative(0) == about(-0.125));
  CHECK(f.derivative(3) == about(1.5625));
  CHECK(f(-0.5) == about(23.0 / 128));
  CHECK(f(1.5) == about(111.0 / 128));
}

TEST_CASE("five points, natural") {
  const cubic_spline f({0, 1, 2, 3, 4}, {21, 24, 24, 18, 16});
  const std::vector<numbers> in_powers_of_x{{21, 185.0 / 56, 0, -17.0 / 56},
                                            {621.0 / 28, -13.0 / 56, 99.0 / 28, -83.0 / 56},
                                            {-435.0 / 28, 3155.0 / 56, -99.0 / 4, 181.0 / 56},
                                            {1551.0 / 14, -3919.0 / 56, 243.0 / 14, -81.0 / 56}};
  for (std::size_t i = 0; i < 4; ++i) {
    const auto [a, b, c, d] = f.coefficients(i);
    const double s = -f.knots()[i];
    const numbers shifted{a + s * (b + s * (c + s * d)), b + s * (2 * c + 3 * s * d), c + 3 * s * d, d};
    CHECK(distance_between(shifted, in_powers_of_x[i]) < 1e-12);
  }
  const numbers midpoints{10131.0 / 448, 11103.0 / 448, 9465.0 / 448, 7373.0 / 448};
  CHECK(distance_between(f.evaluate({0.5, 1.5, 2.5, 3.5}), midpoints) < 1e-13);
}

TEMPLATE_TEST_CASE("seven uneven points", "", float, double, long double) {
  const auto as_type = [](double v) { return static_cast<TestType>(v); };
  const auto x = mapped(seven_x, as_type);
  const auto y = mapped(seven_y, as_type);
  const std::vector<std::pair<piecewise_cubic<TestType>, numbers>> rows{
      {linear(x, y), {-0.738461538461539, 0.75, 1.4}},
      {quadratic_spline(x, y), {-0.618500986193294, 0.925128205128205, 1.86784615384615}},
      {quadratic_spline(x, y, recursion::forward(0)), {-0.738461538461539, 0.53525641025641, 2.33569230769231}},
      {quadratic_spline(x, y, recursion::backward(0)), {-0.498540433925049, 1.315, 1.4}},
      {cubic_spline(x, y), {-0.684346305292341, 0.868665836471221, 1.5774561648198}},
      {cubic_spline(x, y, ends::clamped(1, 0)), {-0.695399673769745, 0.868029096685848, 1.31817343567145}},
      {cubic_spline(x, y, ends::not_a_knot), {-0.626080243073518, 0.884171768896805, 1.82523334664824}},
      {cubic_spline(x, y, ends::periodic), {-0.746065832478977, 0.859302781166968, 0.664575486071598}},
      {cubic_spline(x, y, ends::parabolic), {-0.646039603960396, 0.879306296014217, 1.69926275704494}},
      {akima(x, y), {-0.652489368793639, 0.801071123589293, 1.6592}},
      {akima(x, y, akima_rule::simple_ends), {-0.708496434531937, 0.801071123589293, 1.4864}},
      {akima(x, y, akima_rule::modified), {-0.660030709829121, 0.798728979204041, 1.59975135135135}},
      {pchip(x, y), {-0.646967245816506, 0.825548599522349, 1.6256}}};
  for (const auto& row : rows) {
    CHECK(distance_between(row.first.evaluate({-1, 3, 18}), row.second) < (sizeof(TestType) == 4 ? 2e-6 : 1e-14));
  }
}

TEST_CASE("a cubic and a sawtooth, piecewise") {
  CHECK(nearest(eleven_x, eleven_cubic)(4.25) == -36);
  CHECK(linear(eleven_x, eleven_cubic)(4.25) == -27);
  CHECK(cubic_spline(eleven_x, eleven_cubic)(4.25) == about(-28.7520933014354));
  CHECK(nearest(eleven_x, eleven_sawtooth)(4.25) == 4);
  CHECK(linear(eleven_x, eleven_sawtooth)(4.25) == 3);
  CHECK(cubic_spline(eleven_x, eleven_sawtooth)(4.25) == about(3.43673091411351));
}

TEST_CASE("the vapour pressure of mercury") {
  const cubic_spline f(mercury_celsius, mercury_log_mmhg);
  CHECK(std::abs(std::exp(f(356.73)) - 759.6792) < 5e-5);
  CHECK(distance_between(f.solve(std::log(760.0)), numbers{356.7533}) < 5e-5);
}
