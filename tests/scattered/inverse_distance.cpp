#include "support/meshes.hpp"
#include "support/testing.hpp"

namespace {

double shepard(const plane_points& sites, const numbers& z, const xy& q, double power, std::size_t neighbours) {
  std::vector<std::pair<double, double>> by_distance(z.size());
  for (std::size_t i = 0; i < z.size(); ++i)
    by_distance[i] = {std::hypot(sites[i][0] - q[0], sites[i][1] - q[1]), z[i]};
  std::ranges::sort(by_distance);
  double sum = 0;
  double whole = 0;
  for (std::size_t i = 0; i < (neighbours == 0 ? z.size() : neighbours); ++i) {
    const double weight = std::exp(power * (std::log(by_distance[0].first) - std::log(by_distance[i].first)));
    sum += weight * by_distance[i].second;
    whole += weight;
  }
  return sum / whole;
}

}  // namespace

TEST_CASE("inverse distance is its definition, at any power, near a site and far away") {
  CHECK(inverse_distance(points({0, 2, 0, 3, 1}, {0, 0, 2, 3, 1.5}), {1, 5, 7, 2, 4})(1, 0.5) ==
        about(3.7098264452491));
  dice roll(204);
  plane_points sites = points(roll.values(37), roll.values(37));
  sites[5] = {0, 0};
  const numbers z = roll.values(37);
  plane_points q = points(roll.values(10), roll.values(10));
  q.insert(
      q.end(),
      {{1e-9, 0}, {0, 1e-90}, {1e-170, 1e-170}, {5e-324, 0}, {std::nextafter(sites[0][0], 9), sites[0][1]}, {1e9, 0}});
  for (const double power : {0.01, 1.0, 2.0, 2.5, 3.0, 4.0, 300.0}) {
    for (const std::size_t neighbours : {0U, 1U, 20U}) {
      INFO("power " << power << ", " << neighbours << " neighbours");
      const inverse_distance f(sites, z, {.power = power, .neighbours = neighbours});
      const numbers wanted = mapped(q, [&](const xy& one) { return shepard(sites, z, one, power, neighbours); });
      at_every_level([&] {
        CHECK(distance_between(f.evaluate(q), wanted) < 1e-12);
        CHECK(f.evaluate(sites) == z);
      });
      CHECK(distance_between(factors(f, q).apply(z), wanted) < 1e-12);
    }
  }
  CHECK(inverse_distance(sites, z)(1.7e308, -1.7e308) == about(shepard(sites, z, {1e30, 0}, 2, 0)));
}

TEST_CASE("inverse distance takes any units and values, and stays in their range") {
  for (const double unit : {1e-300, 1.0, 1e300}) {
    CHECK(inverse_distance({0.0, unit}, {0, 10})(unit / 4) == about(1));
    CHECK(inverse_distance({0.0, unit, 3 * unit}, {1.7e308, 1.7e308, 1.7e308})(unit / 3) == 1.7e308);
  }
  CHECK(inverse_distance({0, 1, 0}, {0, 10, 0})(0.25) == about(1));  // a repeat counts once
  CHECK(inverse_distance({0, 1}, std::vector<money>{{0, 1}, {10, 1}})(0.25).euros == about(1));
  CHECK(inverse_distance(std::vector{0.F, 1.F}, std::vector{0.F, 10.F}, {.neighbours = 9})(0.25) == about(1, 1e-7));
  inverse_distance f({0, 1}, {0, 10});
  CHECK((std::isnan(f(missing)) && std::isnan(f(inf))));
  CHECK(REFUSAL(f.update({0.0, missing})) == "values[1] = nan is not finite");
  CHECK(f(0.25) == about(1));
  CHECK(REFUSAL(inverse_distance({0, 0}, {0, 10})) == "clean_sites()");
  CHECK(REFUSAL(inverse_distance({0, 1}, {0, 10}, {.power = 0})) == "the power must be above 0");
  CHECK(REFUSAL(inverse_distance({0, 1}, {0, 10}, {.neighbours = -1})) == "can't be negative");
}
