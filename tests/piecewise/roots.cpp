#include "support/splines.hpp"

namespace {

template <class Fn>
cubic_spline<double> through(const numbers& x, Fn fn) {
  return {x, mapped(x, fn), ends::not_a_knot};
}

}  // namespace

TEST_CASE("a root at a knot is found once") {
  CHECK(through(linspace(-2, 2, 5), [](double t) { return t * t * t - t; }).solve(0) == numbers{-1, 0, 1});
  CHECK(linear({0, 1, 2, 3}, {1, 0, 2, 1}).solve(1) == numbers{0, 1.5, 3});
  CHECK(linear({0.1, 0.2, 0.3}, std::vector{0.0F, 0.1F, 0.0F}).solve(0.1) == numbers{0.2});
}

TEST_CASE("a touching root is found once") {
  CHECK(through(linspace(-1, 1, 21), [](double t) { return std::cos(t); }).solve(1) == numbers{0});
  dice roll(16);
  for (int trial = 0; trial < 300; ++trial) {
    const numbers x = roll.knots(4 + roll.below(6));
    const double at = trial % 4 == 0 ? x[1] : roll.between(x.front(), x.back());
    const double level = trial % 2 == 0 ? 0 : roll.between(-9, 9);
    INFO("trial " << trial);
    CHECK(distance_between(through(x, [&](double t) { return (t - at) * (t - at) + level; }).solve(level),
                           numbers{at}) < 1e-6);
    CHECK(distance_between(through(x, [&](double t) { return std::pow(t - at, 3) + level; }).solve(level),
                           numbers{at}) < 1e-4);
    CHECK(through(x, [&](double t) { return (t - at) * (t - at) + level; }).solve(level - 1e-11).empty());
  }
}

TEST_CASE("close roots stay apart, and near misses are no roots") {
  const auto f = through(linspace(0, 3, 4), [](double t) { return (t - 1.3) * (t - 1.3); });
  CHECK(distance_between(f.solve(1e-12), numbers{1.3 - 1e-6, 1.3 + 1e-6}) < 1e-9);
  CHECK(linear({0, 1}, {1e-20, 1.0}).solve(0).empty());
  CHECK(linear({0, 1}, {1, 1}).solve(1 + 0x1p-52).empty());
  CHECK(linear({0, 1}, {-1e-300, 1.0}).solve(0) == numbers{1e-300});
  CHECK((f.solve(missing).empty() && f.solve(inf).empty()));
  CHECK(REFUSAL(f.solve(0, -1)) == "can't be negative");
}

TEST_CASE("a flat stretch gives its two ends") {
  const numbers x = linspace(0, 6, 7);
  const numbers y{0, 1, 1, 1, 2, 0, 0};
  CHECK(linear(x, y).solve(1) == numbers{1, 3, 4.5});
  CHECK(distance_between(pchip(x, y).solve(1), numbers{1, 3, 4.5}) < 1e-15);
  CHECK(pchip(x, y).solve(0, 1) == numbers{1, 3, 4, 5, 6});
  CHECK(linear(x, y).solve(1, std::numeric_limits<int>::max()).empty());
  CHECK(cubic_spline(x, y).solve(0, 4) == numbers{0, 6});
  const cubic_spline straight(seven_x, mapped(seven_x, [](double t) { return 0.1 * t + 3; }));
  CHECK(straight.solve(0.1, 1) == numbers{-1.5, 20});
  CHECK(straight.solve(0, 2) == numbers{-1.5, 20});
  CHECK(distance_between(straight.solve(4), numbers{10}) < 1e-14);
}

TEST_CASE("a jump across the level counts") {
  CHECK(linear({0, 1, 2, 3}, {0, 1, 0, 2}).solve(0, 1) == numbers{1, 2});
  CHECK(linear({0, 1, 2, 3}, {0, 1, 0, 2}).solve(1.5, 1) == numbers{2});
  CHECK(linear({0, 1, 2, 3, 4}, {0.0, 2.0, missing, 1.0, 0.0}).solve(1) == numbers{0.5, 3});
  CHECK(linear({0, 1, 2}, {0.0, inf, 0.0}).solve(1) == numbers{0, 2});
}

TEST_CASE("solve finds every change of sign that a fine scan does, and nothing false") {
  dice roll(17);
  for (int trial = 0; trial < 12; ++trial) {
    const numbers x = roll.knots(2 + roll.below(9));
    const numbers scan = linspace(x.front(), x.back(), 2000);
    for (const auto& s : all_splines(x, roll.values(x.size()))) {
      for (int order = 0; order <= 3; ++order) {
        const double level = roll.between(-0.5, 0.5);
        const auto miss = [&](double at) { return s.f.derivative(std::clamp(at, x.front(), x.back()), order) - level; };
        const numbers roots = s.f.solve(level, order);
        int faults = std::adjacent_find(roots.begin(), roots.end(), std::greater_equal()) != roots.end() ? 1 : 0;
        for (const double root : roots) faults += static_cast<int>(miss(root - 1e-11) * miss(root + 1e-11) > 0);
        for (std::size_t k = 1; k < scan.size(); ++k) {
          if (miss(scan[k - 1]) * miss(scan[k]) >= 0) continue;
          faults += static_cast<int>(
              std::none_of(roots.begin(), roots.end(), [&](double r) { return scan[k - 1] <= r && r <= scan[k]; }));
        }
        CHECK(faults == 0);
      }
    }
  }
}

TEST_CASE("roots don't depend on the scale") {
  const numbers roots = cubic_spline(seven_x, seven_y).solve(1.05);
  REQUIRE(roots.size() == 2);
  for (const double s : {1e160, 1e-160}) {
    const cubic_spline f(seven_x, mapped(seven_y, [&](double v) { return v * s; }));
    CHECK(distance_between(f.solve(1.05 * s), roots) < 1e-12);
    CHECK(f.solve(0, 1).size() == cubic_spline(seven_x, seven_y).solve(0, 1).size());
  }
  CHECK(distance_between(linear({0, 2}, {0, 2}).antiderivative().antiderivative().solve(1.0 / 6), numbers{1}) < 1e-15);
}
