#include "support/testing.hpp"

#include <numbers>

TEST_CASE("covariances add and multiply, and tell their parts") {
  const covariance both =
      covariance::squared_exponential(2) * covariance::periodic(3, 1) + covariance::exponential(1, 0.5);
  CHECK(kriging({0, 1, 2}, {1, 3, 2}, both, {.trend = trend::zero})(0.5) == about(1.84015885437647));
  CHECK(both.parts() ==
        std::vector{covariance::squared_exponential(2), covariance::periodic(3, 1), covariance::exponential(1, 0.5)});
  CHECK((both.variance() == 1.5 && both.parts()[1].period() == 3 && both.parts()[0].angle() == 0));
  CHECK((std::isnan(both.length()) && std::isnan(both.period()) && std::isnan(both.angle()) &&
         std::isnan(both.parts()[0].period())));
  CHECK(both.at(1) == about(std::exp(-0.125 - 1.5) + 0.5 * std::exp(-1)));
  CHECK(((both + both) * (both + covariance::spherical(1, 2))).variance() == 3 * 3.5);
  CHECK(both.rotated(1).rotated(0.5).parts()[2].angle() == 0.5);
  CHECK(covariance().parts() == std::vector{covariance::exponential(1)});
}

TEST_CASE("sums, products, cycles and rotations agree with their formulas") {
  const auto formula = [](const std::array<double, 2>& p, const std::array<double, 2>& q) {
    const double x = p[0] - q[0], y = p[1] - q[1];
    const auto along = [&](double angle) { return std::cos(angle) * x + std::sin(angle) * y; };
    const auto chord = [](double d, double length) {
      return std::pow(std::sin(std::numbers::pi * d / 0.7) / length, 2);
    };
    const double right = std::numbers::pi / 2;
    const double cycle = std::exp(-2 * (chord(along(2), 1) + chord(along(2 + right), 3)));
    return (2 * std::exp(-std::hypot(along(0.3) / 2, along(0.3 + right))) + cycle / 2) * 3 *
           std::exp(-(x * x + y * y) / 2);
  };
  const auto shape =
      (covariance::exponential({2, 1}, 2).rotated(0.3) + covariance::periodic(0.7, {1, 3}, 0.5).rotated(2)) *
      covariance::squared_exponential(1, 3);
  CHECK((shape.at(0.4) == about(formula({0.4, 0}, {})) && shape.at(-0.9, 1) == about(formula({0, -0.9}, {}))));
  dice roll(83);
  const auto sites = points(roll.values(37), roll.values(37));
  const numbers z = roll.values(37);
  auto q = points(roll.values(120), roll.values(120));
  q.back() = sites[5];
  for (const kriging_options& options :
       {kriging_options{.nugget = 0.2}, {.trend = trend::linear, .noise = 0.1, .neighbours = 6}}) {
    numbers wanted(240), found(240);
    kriging(sites, z, covariance::custom(formula), options)
        .predict(q, std::span(wanted).first(120), std::span(wanted).last(120));
    at_every_level([&] {
      kriging(sites, z, shape, options).predict(q, std::span(found).first(120), std::span(found).last(120));
      CHECK(distance_between(found, wanted) < 1e-12);
      CHECK((found[119] == z[5]) == (options.noise == 0));
    });
  }
}

TEST_CASE("a cycle repeats however far away, and has no limit") {
  at_every_level([] {
    const kriging k({0, 0.25, 0.5}, {1, 3, 2}, covariance::periodic(1, 1));
    CHECK((k(0.125 + 0x1p40) == about(k(0.125)) && std::isfinite(k(-1e300))));
    CHECK((std::isnan(k(inf)) && std::isnan(k.variance(-inf)) && std::isnan(k.weights(inf)[0])));
  });
}

TEST_CASE("a nugget doesn't repeat with a cycle") {
  const kriging k({0, 0.25, 0.5, 1, 1.25}, {1, 2, 3, 1.2, 2.1}, covariance::periodic(1, 1), {.nugget = 0.1});
  CHECK((k(1) == 1.2 && k(2) == about(k(2 + 1e-9), 1e-8) && k.variance(2) > 0.1));
}

TEST_CASE("bad combinations of covariances are refused") {
  const numbers x{0, 1, 2};
  const covariance one;
  CHECK(REFUSAL(kriging(x, x, one.rotated(1))) == "rotated() is for the plane");
  CHECK(REFUSAL(kriging(points(x, x), x, one.rotated(inf))) == "angle must be finite");
  CHECK(REFUSAL(kriging(x, x, one + covariance::periodic(0, 1))) == "period must be from");
  CHECK(REFUSAL(kriging(x, x, one * covariance::matern32({1, 2}))) == "2 lengths");
  CHECK(REFUSAL(kriging(x, x, covariance::exponential(1, 1e200) * covariance::exponential(1, 1e200))) ==
        "variance must be from");
  CHECK(REFUSAL(one.rotated(1).at(1, 2)) == "there is no axis 2");
  covariance many = one;
  for (int round = 0; round < 6; ++round) many = many + many;
  CHECK(REFUSAL(many + one) == "at most 64 parts");
  CHECK(kriging(x, x, many).variance(100) == about(64 * kriging(x, x, one).variance(100)));
}
