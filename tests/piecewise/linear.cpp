#include "support/testing.hpp"

TEST_CASE("linear meets its samples and stays between them") {
  CHECK(linear({0.0, 0.3}, {0.7, 0.0})(0.3) == 0);
  CHECK(linear({0, 1}, {0.1, 0.1})(0.2) == 0.1);
  CHECK(linear({0.0, 0.98}, {0.4, 0.1})(std::nextafter(0.98, 0.0)) >= 0.1);
  const linear nearly_even({0.0, 1.0, 2.000001, 3.0}, {0, 0, 1, 0});
  CHECK(nearly_even(2.0000005) == about(2000001.0 / 2000002, 1e-15));
  CHECK(nearly_even.derivative(2.0000005) > 0);
}

TEMPLATE_TEST_CASE("linear is monotone on monotone data, to the last bit", "", float, double) {
  using T = TestType;
  dice roll(3);
  const auto x = roll.knots<T>(300);
  auto y = roll.values<T>(300);
  std::sort(y.begin(), y.end());
  std::fill_n(y.begin() + 100, 5, y[100]);
  auto q = roll.queries(x, 2000);
  for (std::size_t i = 1; i + 1 < x.size(); ++i) {
    q.insert(q.end(), {std::nextafter(x[i], T(0)), x[i], std::nextafter(x[i], T(1e9))});
  }
  std::sort(q.begin(), q.end());
  const linear f(x, y);
  const auto one_by_one = mapped(q, f);
  CHECK(std::is_sorted(one_by_one.begin(), one_by_one.end()));
  at_every_level([&] {
    const auto batch = f.evaluate(q);
    CHECK(std::is_sorted(batch.begin(), batch.end()));
  });
}

TEST_CASE("a value that isn't finite reaches only the intervals that touch it") {
  const numbers q{0.5, 1, 1.5, 2, 2.5, 3};
  for (const double bad : {inf, -inf, missing}) {
    const linear f({0, 1, 2, 3}, {5.0, 6.0, bad, 8.0});
    const numbers wanted{5.5, 6, bad, bad, bad, 8};
    CHECK(distance_between(mapped(q, f), wanted) == 0);
    CHECK(distance_between(mapped(q, piecewise_cubic<double>(f)), wanted) == 0);
    at_every_level([&] { CHECK(distance_between(f.evaluate(q), wanted) == 0); });
  }
  CHECK(linear({0, 1}, {inf, inf})(0.5) == inf);
  CHECK(std::isnan(linear({0, 1}, {-inf, inf})(0.5)));
}
