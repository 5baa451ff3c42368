#include "support/edges.hpp"

namespace {

/// x² + 1 on [1, 3].
cubic_spline<double> parabola(outside rule) { return {{1, 2, 3}, {2, 5, 10}, ends::not_a_knot, rule}; }

}  // namespace

TEST_CASE("each outside rule gives its values and derivatives, alone and in a batch") {
  struct row {
    outside rule;
    numbers values, slopes, curvatures;  // at -1.5 and 4
  };
  const std::vector<row> rows{
      {outside::nan, {missing, missing}, {missing, missing}, {missing, missing}},
      {outside::fill(7), {7, 7}, {0, 0}, {0, 0}},
      {outside::hold, {2, 10}, {0, 0}, {0, 0}},
      {outside::linear, {-3, 16}, {2, 6}, {0, 0}},
      {outside::extend, {3.25, 17}, {-3, 8}, {2, 2}},
      {outside::wrap, {7.25, 5}, {5, 4}, {2, 2}},
      {outside::tile, {7.25 - 16, 13}, {5, 4}, {2, 2}},
      {outside::sides(outside::fill(-1), outside::linear), {-1, 16}, {0, 6}, {0, 0}},
  };
  for (const row& r : rows) {
    const auto f = parabola(r.rule);
    int order = 0;
    for (const numbers& wanted : {r.values, r.slopes, r.curvatures}) {
      const numbers queries{-1.5, 2.5, missing, 4};
      const numbers all{wanted[0], numbers{7.25, 5, 2}[static_cast<std::size_t>(order)], missing, wanted[1]};
      CHECK(distance_between(mapped(queries, [&](double q) { return f.derivative(q, order); }), all) < 1e-13);
      at_every_level([&] {
        numbers out = queries;
        f.derivative(out, out, order);
        CHECK(distance_between(out, all) < 1e-13);
      });
      ++order;
    }
  }
}

TEST_CASE("a query outside is an error unless a rule is given") {
  const auto f = parabola({});
  CHECK(OUTSIDE(f(3.1)) == "batten::cubic_spline: x = 3.1 is outside the domain [1, 3]; pass an outside rule");
  CHECK(OUTSIDE(f.derivative(-inf)) == "x = -inf");
  numbers queries(1000, 2.0);
  queries[777] = 0.5;
  CHECK(OUTSIDE(f.evaluate(queries)) == "xs[777] = 0.5");
  CHECK(std::isnan(f(missing)));
  const auto one_sided = parabola(outside::sides(outside::hold, outside::error));
  CHECK(one_sided(0) == 2);
  CHECK(OUTSIDE(one_sided(4)) == "x = 4");
}

TEST_CASE("a query within rounding of an end counts as that end") {
  for (const outside rule : {outside::error, outside::nan, outside::fill(9)}) {
    const linear f({0.3, 0.9}, {1, 2}, rule);
    CHECK(f(0.3 + (0.9 - 0.3)) == 2);
    CHECK(f.evaluate({0.9 + 4 * 0x1p-53, 0.3 - 4 * 0x1p-53}) == numbers{2, 1});
  }
  CHECK(linear({0.3, 0.9}, {1, 2}, outside::fill(9))(0.9 + 5 * 0x1p-53) == 9);
  // Never more than a thousandth of the end interval.
  CHECK(linear({1.0, 1 + 0x1p-50}, {1, 2}, outside::fill(9))(1 + 0x1p-50 + 0x1p-52) == 9);
}

TEST_CASE("distant and infinite queries") {
  CHECK(parabola(outside::wrap)(0x1p70) == 5);
  CHECK(std::isnan(parabola(outside::wrap)(inf)));
  CHECK(parabola(outside::hold)(inf) == 10);
  CHECK(parabola(outside::linear)(-inf) == -inf);
  CHECK(linear({0, 1}, {4, 4}, outside::linear)(inf) == 4);
  CHECK(cubic_spline({0, 1, 2}, {0, 1, 2}, outside::extend)(-inf) == -inf);
}

TEST_CASE("a NaN query disturbs no other") {
  for (const outside rule : {outside::error, outside::hold, outside::fill(1), outside::wrap}) {
    CHECK(distance_between(linear({0, 2}, {10, 20}, rule).evaluate({1.0, missing, 1.0}), numbers{15, missing, 15}) ==
          0);
    CHECK(distance_between(nearest({0, 2}, {10, 20}, rule).evaluate({1.0, missing, 2.0}), numbers{10, missing, 20}) ==
          0);
  }
}

TEST_CASE("a batch needs an output of its own size, and a derivative an order from 0 up") {
  numbers out{8, 9};
  CHECK(REFUSAL(parabola({}).evaluate({1, 2, 3}, out)) == "there are 3 queries, but the output has room for 2");
  CHECK(out == numbers{8, 9});
  CHECK(REFUSAL(parabola({}).derivative(2, -1)) == "can't be negative");
  CHECK(parabola({}).evaluate(numbers{}).empty());
}

TEMPLATE_TEST_CASE("wrapping takes off whole periods, to the rounding of the domain", "", float, double) {
  using T = TestType;
  dice roll(4);
  for (const T period : {T(1), T(0.1), T(6.283185307179586), T(360), T(3e-20)}) {
    const linear ramp(std::vector{T(0), period}, std::vector{T(0), T(1)}, outside::wrap);
    const auto q =
        mapped(roll.values(600), [&](double u) { return static_cast<T>(period * u * std::pow(1e9, u * u)); });
    const auto wanted = mapped(q, [&](T at) { return std::fmod(at, period) / period + T(std::fmod(at, period) < 0); });
    const double tolerance = 2 * std::numeric_limits<T>::epsilon();
    CHECK(misses(mapped(q, ramp), wanted, tolerance) == 0);
    at_every_level([&] { CHECK(misses(ramp.evaluate(q), wanted, tolerance) == 0); });
  }
}
