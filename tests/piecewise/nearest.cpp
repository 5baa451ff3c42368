#include "support/testing.hpp"

TEST_CASE("nearest agrees with brute force") {
  dice roll(4);
  const numbers x = roll.knots(200);
  const numbers y = roll.values(200);
  const numbers q = roll.values(1000, -5, 250);
  const numbers wanted = mapped(q, [&](double at) {
    const auto closer = [&](double a, double b) { return std::abs(a - at) < std::abs(b - at); };
    return y[static_cast<std::size_t>(std::min_element(x.begin(), x.end(), closer) - x.begin())];
  });
  for (const outside rule : {outside::hold, outside::extend, outside::linear}) {
    const nearest f(x, y, rule);
    CHECK(mapped(q, f) == wanted);
    at_every_level([&] { CHECK(f.evaluate(q) == wanted); });
  }
}

TEST_CASE("a tie goes to the smaller x, and only a true tie") {
  CHECK(nearest({0, 2}, {10, 20})(1) == 10);
  CHECK(nearest({2, 0}, {20, 10})(1) == 10);
  CHECK(nearest({-1, 1}, {10, 20})(1e-300) == 20);
}

TEST_CASE("nearest takes one sample, and values that aren't finite") {
  const nearest one({3}, {7});
  CHECK(one.evaluate({3, 3}) == numbers{7, 7});
  CHECK(one.derivative(3) == 0);
  CHECK(OUTSIDE(one(4)) == "outside the domain [3, 3]");
  CHECK(nearest({3}, {7}, outside::wrap)(9) == 7);
  CHECK(distance_between(nearest({0, 1, 2}, {1.0, missing, inf}).evaluate({0.4, 1.1, 1.6}), numbers{1, missing, inf}) ==
        0);
}
