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
