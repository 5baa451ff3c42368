// Tables in extreme units, and float beside double.
#include "support/units.hpp"
#include "support/splines.hpp"

TEST_CASE("float is as accurate as it allows beside the piece at the query, in any units") {
  dice roll(130);
  for (int round = 0; round < 300; ++round) {
    const std::size_t n = 2 + roll.below(40);
    const floats x = knots_in_any_units(roll, n);
    const floats y = values_in_any_units(roll, n);
    floats q(n - 1);
    for (std::size_t i = 0; i + 1 < n; ++i) q[i] = query_in(roll, x, i);
    const float beyond = x.back() + (x.back() - x[n - 2]);

    const auto check = [&](const std::string& name, auto build) {
      INFO(name << ", round " << round);
      const piecewise_cubic<double> wide = build(widened(x), widened(y));
      const auto size_of_piece = [&](std::size_t i) {
        const auto c = wide.coefficients(i);
        const double h = double{x[i + 1]} - x[i];
        return std::abs(c[0]) + h * (std::abs(c[1]) + h * (std::abs(c[2]) + h * std::abs(c[3])));
      };
      for (std::size_t i = 0; i + 1 < n; ++i) {
        if (size_of_piece(i) > 1e37) return;  // the curve itself swings beyond float
      }
      const piecewise_cubic<float> f = build(x, y);
      REQUIRE(f.evaluate(x) == y);
      double worst = units_off(f(beyond), wide(beyond), 3 * size_of_piece(n - 2));
      at_every_level([&] {
        const floats batch = f.evaluate(q);
        floats slopes(q.size());
        f.derivative(q, slopes);
        for (std::size_t i = 0; i + 1 < n; ++i) {
          const double size = std::max(size_of_piece(i), 2e-38);
          const double h = double{x[i + 1]} - x[i];
          worst = std::max({worst, units_off(batch[i], wide(q[i]), size), units_off(f(q[i]), wide(q[i]), size),
                            units_off(slopes[i], wide.derivative(q[i]), 3 * size / h),
                            units_off(f.derivative(q[i], 2), wide.derivative(q[i], 2), 6 * size / h / h),
                            units_off(f.integral(x[i], q[i]), wide.integral(x[i], q[i]), size * h)});
        }
      });
      CHECK(worst < 4);
    };
#define IN_UNITS(...) check(#__VA_ARGS__, [](const auto& u, const auto& v) { return __VA_ARGS__; })
    IN_UNITS(linear(u, v, outside::linear));
    IN_UNITS(quadratic_spline(u, v, outside::linear));
    IN_UNITS(cubic_spline(u, v, outside::linear));
    IN_UNITS(cubic_spline(u, v, ends::not_a_knot, outside::linear));
    IN_UNITS(cubic_spline(u, v, ends::periodic, outside::linear));
    IN_UNITS(akima(u, v, outside::linear));
    IN_UNITS(akima(u, v, akima_rule::modified, outside::linear));
    IN_UNITS(pchip(u, v, outside::linear));
    IN_UNITS(catmull_rom(u, v, outside::linear));
    IN_UNITS(hermite(u, v, v, outside::linear));
#undef IN_UNITS
    CHECK(widened(nearest(x, y).evaluate(q)) == nearest(widened(x), widened(y)).evaluate(q));
    CHECK(widened(step_function(x, y).evaluate(q)) == numbers(y.begin(), y.end() - 1));
  }
}

TEST_CASE("float tables in ordinary physical units") {
  const cubic_spline f(floats{1e7F, 3e7F, 1e8F}, floats{3e-23F, 2e-23F, 2.5e-23F});
  // The middle second derivative is 3 (p1 - p0) / (h0 + h1), and 5e7 is 2/7 of the way through the second piece.
  const double bend = 3 * (0.5 / 7 + 0.5) / 9;
  CHECK(f(5e7F) / 1e-23 == about(2 + 0.5 * 2 / 7 + bend * 49 / 6 * (125.0 / 343 - 5.0 / 7), 2e-7));
  CHECK(REFUSAL(f.coefficients(0)) == "overflow or underflow the value type");
  CHECK(f.solve(f(5e7F)).front() / 5e7 == about(1, 1e-6));
  CHECK(f.derivative(f.solve(0, 1).at(0)) / 1e-30 == about(0, 1e-6));
  CHECK(f.antiderivative()(1e8F) / f.integral(1e7F, 1e8F) == about(1, 2e-7));

  floats x, y;
  for (int i = 0; i <= 40; ++i) {
    x.push_back(static_cast<float>(std::pow(10.0, 4 + i / 10.0)));
    y.push_back(static_cast<float>(1e-22 * std::pow(x.back() / 1e4, -1.5)));
  }
  const pchip narrow(x, y);
  const pchip wide(widened(x), widened(y));
  for (const float q : {1.1e4F, 3e5F, 7e6F, 9.9e7F}) CHECK(narrow(q) / wide(q) == about(1, 2e-7));
  CHECK(REFUSAL(fixed_table(std::array{1e7F, 3e7F, 1e8F}, std::array{3e-23F, 2e-23F, 2.5e-23F},
                            method::cubic_spline())) == "underflow");
}

TEST_CASE("scaling x and y by any powers of two scales a double spline") {
  for (const int x_power : {-1000, -400, 400, 1000}) {
    for (const int y_power : {-1000, -300, 0, 300, 1000}) {
      const auto times = [](const numbers& v, int power) {
        return mapped(v, [=](double t) { return std::ldexp(t, power); });
      };
      const auto plain = all_splines(seven_x, seven_y, outside::linear);
      const auto scaled = all_splines(times(seven_x, x_power), times(seven_y, y_power), outside::linear);
      const numbers q = linspace(-3, 22, 40);
      for (std::size_t m = 0; m < plain.size(); ++m) {
        INFO(plain[m].name << " at " << x_power << ", " << y_power);
        at_every_level([&] {
          CHECK(distance_between(times(scaled[m].f.evaluate(times(q, x_power)), -y_power), plain[m].f.evaluate(q)) <
                1e-13);
        });
        CHECK(distance_between(times(scaled[m].f.solve(std::ldexp(1.1, y_power)), -x_power), plain[m].f.solve(1.1)) <
              1e-12);
      }
    }
  }
  const cubic_spline clamped({0.0, 1e150, 3e150}, {0.0, 1e-150, 9e-150},
                             ends::mixed(ends::slope(0), ends::slope(6e-300)));
  CHECK(clamped(2e150) / 4e-150 == about(1));
  CHECK(hermite({0.0, 1e150}, {0, 0}, {1e-200, 0.0})(0.5e150) / 1e-50 == about(0.125));
  CHECK(linear({0.0, 1e200}, {0.0, 1e-200})(0.25e200) / 1e-200 == about(0.25));
  CHECK(linear({0.0, 1e-200}, {0.0, 1e200})(0.25e-200) / 1e200 == about(0.25));
}

TEST_CASE("a slope given at an end crosses gaps over which its rise underflows") {
  for (const auto& [gap, slope] : {std::pair{5e-324, 1.0}, {1e-150, 1e-173}}) {
    // In three tiny gaps the slope falls to -1/26 of itself, and the long gap carries 1/8 of that to its middle.
    const double middle = -slope / 26 / 8;
    const cubic_spline f({0.0, gap, 2 * gap, 3 * gap, 1.0}, {0, 0, 0, 0, 0}, ends::clamped(slope, 0));
    CHECK(f(0.5) / middle == about(1));
    const cubic_spline g({-1.0, -3 * gap, -2 * gap, -gap, 0.0}, {0, 0, 0, 0, 0}, ends::clamped(0, -slope));
    CHECK(g(-0.5) / middle == about(1));
  }
}

TEST_CASE("only what no scaling can hold is refused") {
  const float most = std::numeric_limits<float>::max();
  CHECK(pchip(floats{0, 1e-3F, 2e-3F, 3e-3F}, floats{0, 0, most, most})(1.5e-3F) / most == about(0.5, 1e-6));
  CHECK(REFUSAL(linear(floats{0, 1}, floats{-most, most})) == "from x = 0 to 1 overflows its type");
  CHECK(REFUSAL(cubic_spline({-1.7e308, -2.0, -1.0, -1 + 1e-15}, {0, 0, 0, 1})) == "its type");
  CHECK(REFUSAL(linear({0.0, 1e-100, 1.0, 1e300}, {1e200, 0.0, 0.0, 1e-300})) == "underflows its type");
  const numbers least_and_most{-3.1, 5e-324, 1e-323, 3.1, 1.7e308};
  CHECK(REFUSAL(pchip(least_and_most, {2.8, 0.0, 0.0, -1.0, -2.4})) == "underflows its type");
  CHECK(REFUSAL(cubic_spline(with_jumps({0.0, 5e-324, 1.0, 1.7e308}), {0, 1, 2, 3})) == "underflows its type");
  CHECK(linear(least_and_most, {2.8, 0.0, 0.0, -1.0, -2.4})(-1.55) == about(1.4));
  CHECK(REFUSAL(hermite({0, 10}, {-1.7e308, -1.7e308}, {1e308, -1e308})) == "overflows its type");
  CHECK(REFUSAL(cubic_spline({-2.6, 0.0}, {std::numeric_limits<double>::max(), 0.0})) == "overflows its type");
  CHECK(REFUSAL(linear({0.0, 1e-200}, {0.0, 1e200}).coefficients(0)) == "piece 0");
  CHECK(linear({0.0, 1e-200, 1.0}, {0.0, 1e200, 0.0}).coefficients(1)[1] == -1e200);
  CHECK(cubic_spline({0.0, 1e200, 3e200}, {0, 0, 0})(2e200) == 0);
}

TEST_CASE("long sums of floats keep their digits") {
  const floats x = linspace(0.0F, 1e6F, full_size ? 1'000'001 : 100'001);
  const floats y(x.size(), 0.1F);
  const auto check = [](const auto& f) {
    CHECK(f.integral(0, 1e6) == about(1e5, 1e-7));
    CHECK(f.antiderivative()(1e6) == about(1e5, 1e-7));
  };
  check(linear(x, y));
  check(cubic_spline(x, y));
  check(nearest(x, y));
  check(step_function(x, y));
  CHECK(log_curve(x, logs(y)).integral(0, 1e6) == about(1e5, 1e-7));
  CHECK(linear(widened(x), numbers(x.size(), 0.1)).integral(0, 1e6) == about(1e5, 2e-16));
  CHECK(clean_samples(y, x).y[0] == 5e5F);
}
