// Given derivatives at the ends of a b_spline, and jumps at the higher degrees.
#include "support/testing.hpp"

TEST_CASE("a b_spline with given derivatives at its ends") {
  const numbers x{-1.5, -0.2, 1, 5, 10, 15, 20}, y{-1.2, 0, 0.5, 1, 1.2, 2, 1};
  const b_spline<5> f(x, y, ends::derivatives(std::array{1.0, 0.0}, std::array{0, 0}));
  CHECK(distance_between(f.evaluate({-1, 3, 18}), numbers{-0.701532457260055, 0.713175709971328, 1.1889712288018}) <
        1e-13);

  // From rest to rest, the least jerk is 10 t³ - 15 t⁴ + 6 t⁵.
  const std::array<double, 2> rest{};
  CHECK(distance_between(b_spline<5>({0, 1}, {0, 1}, ends::derivatives(rest, rest)).coefficients(0),
                         numbers{0, 0, 0, 10, -15, 6}) < 1e-13);
  CHECK(b_spline<3>(x, y, ends::derivatives(std::array{1}, std::array{-2}))(3) ==
        about(cubic_spline(x, y, ends::clamped(1, -2))(3)));

  // Any polynomial of its degree is met, in any units, and after an update.
  dice roll(281);
  for (const double unit : {1.0, 1e-9, 1e12}) {
    for (const std::size_t n : {2U, 3U, 4U, 9U}) {
      const piecewise_polynomial<7> p({0, 20}, {{1, -2, 3, 0.5, -0.3, 0.02, 0.004, -0.0003}});
      const numbers t = roll.knots(n);
      const auto at = [&](double end) {
        return std::array{p.derivative(end, 1) / unit, p.derivative(end, 2) / unit / unit,
                          p.derivative(end, 3) / unit / unit / unit};
      };
      b_spline g(reversed(mapped(t, [&](double u) { return u * unit; })), numbers(n), of_degree<7>,
                 ends::derivatives(at(t[0]), at(t.back())));
      g.update(reversed(p.evaluate(t)));
      for (const double q : roll.queries(t, 9)) CHECK(g(q * unit) == about(p(q), 1e-11));
    }
  }

  using point = std::array<double, 2>;
  const b_spline move({0, 2}, std::vector<point>{{0, 0}, {4, 2}}, of_degree<5>,
                      ends::derivatives(std::array{point{1, 0}, point{0, 3}}, rest), outside::hold);
  CHECK(distance_between(move.derivative(0, 2), numbers{0, 3}) < 1e-13);
  CHECK(move(9) == point{4, 2});
  CHECK(REFUSAL(b_spline<5>(x, y, ends::derivatives(rest, std::array{0.0, inf}))) == "the parameter inf");
  CHECK(REFUSAL(b_spline<5>(with_period(x, 24), y, ends::derivatives(rest, rest))) == "leaves a spline no ends");
}

TEST_CASE("each run between jumps is a curve of its own") {
  dice roll(282);
  for (int trial = 0; trial < 12; ++trial) {
    numbers x;
    std::vector<std::size_t> starts;
    for (const std::size_t n : {2 + roll.below(8), 2 + roll.below(8), 2 + roll.below(8)}) {
      starts.push_back(x.size());
      x.push_back(x.empty() ? 0 : x.back());
      for (std::size_t i = 1; i < n; ++i) x.push_back(x.back() + roll.between(0.5, 1.5));
    }
    starts.push_back(x.size());
    const numbers y = roll.values(x.size());
    const auto check = [&](const auto& build) {
      auto whole = build(with_jumps(reversed(x)), reversed(y));
      for (std::size_t run = 0; run < 3; ++run) {
        const auto part = [&](const numbers& all) { return numbers(&all[starts[run]], &all[starts[run + 1] - 1] + 1); };
        const auto alone = build(part(x), part(y));
        CHECK(whole(alone.domain().lo) == y[starts[run]]);
        for (const double q : roll.queries(part(x), 6))
          CHECK(whole.derivative(q, trial % 3) == about(alone.derivative(q, trial % 3), 1e-12));
        CHECK(whole.integral(alone.domain().lo, alone.domain().hi) ==
              about(alone.integral(alone.domain().lo, alone.domain().hi), 1e-12));
      }
      CHECK(std::adjacent_find(whole.knots().begin(), whole.knots().end()) == whole.knots().end());
    };
    check([](const auto& u, const numbers& v) { return b_spline<5>(u, v); });
    check([](const auto& u, const numbers& v) { return b_spline<5>(u, v, ends::natural); });
    check([](const auto& u, const numbers& v) { return b_spline<4>(u, v); });
    check([](const auto& u, const numbers& v) { return sliding_lagrange<5>(u, v); });
    check([](const auto& u, const numbers& v) { return quintic_hermite(u, v, v, v); });

    const b_spline<3> general(with_jumps(x), y, ends::derivatives(std::array{1}, std::array{-2}));
    const numbers q = roll.queries(x, 20);
    CHECK(distance_between(general.evaluate(q), cubic_spline(with_jumps(x), y, ends::clamped(1, -2)).evaluate(q)) <
          1e-12);
  }
}

TEST_CASE("jumps at the ends, beside holes, and between given derivatives") {
  CHECK(sliding_lagrange<3>(with_jumps({0, 1, 2, 3, 3, 4, 5, 6}), {0, 1, 2, 3, 3, 5, 7, 9})(2.5) == about(2.5));
  const numbers x{0, 0, 1, 2, 2}, y{9, 0, 1, 4, 7}, q{0, 1.5, 2};
  CHECK(distance_between(b_spline<4>(with_jumps(x), y).evaluate(q), numbers{0, 2.25, 7}) < 1e-14);
  CHECK(distance_between(sliding_lagrange<3>(with_jumps(x), y).evaluate(q), numbers{0, 2.25, 7}) < 1e-14);
  CHECK(quintic_hermite(with_jumps(x), y, y, y)(2) == 7);
  const sliding_lagrange<3> holed(with_jumps({0, 1, 2, 2, 3, 3}), {0, missing, 2, 5, 6, missing});
  CHECK(distance_between(holed.evaluate({0.5, 2.0, 2.5, 3.0}), numbers{missing, 5, 5.5, missing}) == 0);
  // With two samples, the run's own end leaves the cubic t³.
  const std::array<double, 2> rest{};
  CHECK(b_spline<5>(with_jumps({0, 1, 1, 2}), {0, 1, 5, 6}, ends::derivatives(rest, rest))(0.5) == about(0.125));
  CHECK(REFUSAL(b_spline<5>(with_jumps(x), y, ends::periodic)) == "can't join the ends across with_jumps()");
}
