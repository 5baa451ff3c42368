#include "support/splines.hpp"

TEST_CASE("every pair of end conditions holds") {
  const std::vector<ends> sides{ends::natural, ends::slope(0.7), ends::curvature(-1.3), ends::parabolic,
                                ends::not_a_knot};
  dice roll(6);
  for (std::size_t n = 2; n < 9; ++n) {
    const numbers x = roll.knots(n);
    const numbers y = roll.values(n);
    const auto check_side = [&](const cubic_spline<double>& f, std::size_t kind, double end, std::size_t piece,
                                std::size_t next) {
      const double third = f.coefficients(piece)[3];
      const numbers misses{f.derivative(end, 2), f.derivative(end) - 0.7, f.derivative(end, 2) + 1.3, third,
                           n == 2 ? third : third - f.coefficients(next)[3]};
      CHECK(misses[kind] == about(0, 1e-12));
    };
    for (std::size_t left = 0; left < sides.size(); ++left) {
      for (std::size_t right = 0; right < sides.size(); ++right) {
        INFO(n << " knots, conditions " << left << " and " << right);
        const cubic_spline f(x, y, ends::mixed(sides[left], sides[right]));
        check_side(f, left, x.front(), 0, 1);
        check_side(f, right, x.back(), n - 2, n - 3);
        for (std::size_t i = 1; i + 1 < n; ++i) {
          CHECK(from_the_left(f, i - 1, 2) == about(f.derivative(x[i], 2), 1e-12));
        }
      }
    }
    const cubic_spline periodic(x, y, ends::periodic);
    for (const int order : {1, 2}) {
      CHECK(periodic.derivative(x.front(), order) == about(periodic.derivative(x.back(), order)));
    }
    CHECK(periodic(x[1] + 2 * (x.back() - x.front())) == about(y[1] + 2 * (y.back() - y.front())));
  }
  CHECK(REFUSAL(cubic_spline(seven_x, seven_y, ends::mixed(ends::periodic, ends::natural))) ==
        "one side of ends::mixed");
  CHECK(REFUSAL(cubic_spline(seven_x, seven_y, ends::clamped(0, missing))) == "not finite");
}

TEST_CASE("the right end is treated as the left is") {
  const cubic_spline f({0, 1, 2, 3, 4}, {0, 1, 8, 27, 64}, ends::not_a_knot, outside::extend);
  CHECK(f(3.5) == about(42.875));
  CHECK(f.derivative(4) == about(48));
  CHECK(f.derivative(5, 2) == about(30));
}

TEST_CASE("two and three samples") {
  for (const auto& s : all_splines(numbers{0, 2}, numbers{1, 5})) CHECK(s.f(0.5) == about(2));
  CHECK(cubic_spline({0, 2}, {1, 5}, ends::clamped(0, 0))(0.5) == about(13.0 / 8));
  CHECK(cubic_spline({0, 1, 3}, {0, 1, 9}, ends::not_a_knot)(2) == about(4));
  CHECK(cubic_spline({0, 1, 3}, {0, 1, 9})(2) == about(17.0 / 4));
  const cubic_spline periodic({0, 1, 3}, {1, 4, 1}, ends::periodic);
  CHECK(distance_between(periodic.evaluate({0.25, 2.0, -1e-20}), numbers{103.0 / 64, 2.5, 1}) < 1e-14);
}

TEST_CASE("splines reproduce the polynomials that their ends allow") {
  dice roll(7);
  const auto cubic = [](double t) { return ((0.5 * t - 2) * t + 1) * t - 3; };
  const auto slope = [](double t) { return (1.5 * t - 4) * t + 1; };
  const auto parabola = [](double t) { return t * t - t; };
  for (std::size_t n = 4; n < 20; ++n) {
    const numbers x = roll.knots(n);
    const numbers y = mapped(x, cubic);
    const double q = roll.between(x.front(), x.back());
    CHECK(cubic_spline(x, y, ends::not_a_knot)(q) == about(cubic(q), 1e-12));
    CHECK(cubic_spline(x, y, ends::clamped(slope(x.front()), slope(x.back())))(q) == about(cubic(q), 1e-12));
    CHECK(hermite(x, y, mapped(x, slope))(q) == about(cubic(q), 1e-12));
    CHECK(hermite(reversed(x), reversed(y), reversed(mapped(x, slope)))(q) == about(cubic(q), 1e-12));
    CHECK(cubic_spline(x, mapped(x, parabola), ends::parabolic)(q) == about(parabola(q)));
    for (const auto& s : all_splines(x, mapped(x, [](double t) { return 2 - 3 * t; }))) {
      CHECK(s.f(q) == about(2 - 3 * q, 1e-12));
    }
  }
}
