#include "support/testing.hpp"

TEST_CASE("pchip is monotone between each pair of samples") {
  dice roll(9);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t n = 2 + roll.below(10);
    const numbers x = roll.knots(n);
    const numbers y = mapped(x, [&](double) { return std::round(std::pow(roll.between(-2, 2), 5)); });
    const pchip f(x, y);
    int faults = 0;
    for (std::size_t i = 0; i + 1 < n; ++i) {
      const double rise = y[i + 1] - y[i];
      for (const double q : linspace(x[i], std::nextafter(x[i + 1], 0.0), 20)) {
        faults += static_cast<int>(rise == 0 ? f(q) != y[i] : f.derivative(q) / rise < -1e-13);
      }
    }
    CHECK(faults == 0);
  }
}

TEMPLATE_TEST_CASE("pchip never leaves its two samples, not even by rounding", "", float, double) {
  using list = std::vector<TestType>;
  CHECK(pchip(list{0, 14, 28}, list{5, 0, 0})(13.9999999) >= 0);
  CHECK(pchip(list{0, 3, 6}, list{1, 0, 0})(2.9999F) >= 0);

  dice roll(131);
  for (int round = 0; round < 40; ++round) {
    const TestType unit =
        round % 4 == 0 ? std::sqrt(std::numeric_limits<TestType>::max()) : 1;  // so that pieces are scaled
    const list x = mapped(roll.knots<TestType>(8), [&](TestType t) { return t * unit; });
    const list y =
        mapped(x, [&](TestType) { return static_cast<TestType>(roll.below(3) == 0 ? roll.between(0, 9) : 0); });
    list q;
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      for (int k = 1; k <= 40; ++k) q.push_back(x[i + 1] - (x[i + 1] - x[i]) * static_cast<TestType>(std::pow(0.6, k)));
    }
    const auto strays = [&](const list& found) {
      int count = 0;
      for (std::size_t k = 0; k < q.size(); ++k) {
        count += found[k] < std::min(y[k / 40], y[k / 40 + 1]) || found[k] > std::max(y[k / 40], y[k / 40 + 1]);
      }
      return count;
    };
    const piecewise_cubic<TestType> f = pchip(x, y);
    const grid g(axes(x), y, method::pchip());
    int count = strays(mapped(q, f)) + strays(g.evaluate(q)) + strays(g.resample(axes(q)));
    at_every_level([&] { count += strays(f.evaluate(q)) + strays(reversed(f.evaluate(reversed(q)))); });
    if (unit == 1) {
      std::array<TestType, 8> table_knots{}, table_values{};
      std::copy(x.begin(), x.end(), table_knots.begin());
      std::copy(y.begin(), y.end(), table_values.begin());
      count += strays(fixed_table(table_knots, table_values, method::pchip()).evaluate(q));
    }
    CHECK(count == 0);
  }
}
