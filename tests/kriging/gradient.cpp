// The gradient of kriging's mean, against differences of that mean.
#include "support/testing.hpp"

TEST_CASE("kriging's gradient is that of its mean") {
  dice roll(276);
  const auto sites = points(roll.values(37, 0, 10), roll.values(37, 100, 108));
  const numbers z = roll.values(37);
  const covariance shapes[] = {
      covariance::squared_exponential(1.2), covariance::exponential({3, 1}).rotated(0.7),
      covariance::matern32(2) + covariance::spherical(4),
      covariance::matern52({2, 3}) * covariance::periodic(5, 1.5).rotated(-0.3) + covariance::exponential(9)};
  const kriging_options options[] = {{},
                                     {.trend = trend::zero, .nugget = 0.1},
                                     {.trend = trend::linear, .noise = 0.05},
                                     {.trend = trend::linear, .neighbours = 12}};
  for (const covariance& shape : shapes) {
    for (const kriging_options& chosen : options) {
      const kriging f(sites, z, shape, chosen);
      at_every_level([&] {
        const double x = roll.between(-1, 11), y = roll.between(100, 108), h = 0x1p-17;
        const numbers slopes{(f(x + h, y) - f(x - h, y)) / (2 * h), (f(x, y + h) - f(x, y - h)) / (2 * h)};
        CHECK(distance_between(f.gradient({x, y}), slopes) < 1e-6);
      });
    }
  }
}

TEST_CASE("kriging's gradient at a site, far away, and where there is none") {
  // Between two sites, with a known mean of 0, this is sinh(1 - x) / sinh(1).
  const kriging f({0, 1}, {1, 0}, covariance::exponential(1), {.trend = trend::zero});
  CHECK(f.gradient(0.25)[0] == about(-std::cosh(0.75) / std::sinh(1.0)));
  CHECK(f.gradient(0)[0] == about((1 - std::cosh(1.0) / std::sinh(1.0)) / 2));  // the mean of the two sides
  CHECK(f.gradient(1e300)[0] == 0);
  CHECK(std::isnan(f.gradient(missing)[0]));
  const kriging pairs({0, 1, 3}, std::vector<std::array<double, 2>>{{0, 1}, {2, 0}, {6, -2}}, covariance::matern32(1),
                      {.trend = trend::linear});
  CHECK(distance_between(pairs.gradient(0.4)[0], numbers{2, -1}) < 1e-13);
  const auto own = covariance::custom([](double a, double b) { return std::exp(-std::abs(a - b)); });
  CHECK(REFUSAL(kriging({0, 1}, {1, 0}, own).gradient(0.5)) == "a custom one");
  CHECK(REFUSAL(kriging<1>().gradient(0.5)) == "empty");
}
