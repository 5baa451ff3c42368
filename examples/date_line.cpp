// A global field as weather files hold it: floats, latitudes from north to south, longitudes that stop short of a full
// turn, and a missing value. A route crosses the date line, where the file's columns end.
#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>
#include <numbers>
#include <vector>

/// A made-up temperature, in kelvin.
float temperature(float latitude, float longitude) {
  constexpr float degree = std::numbers::pi_v<float> / 180;
  return 250 + std::cos(latitude * degree) * (45 + 6 * std::sin(5 * longitude * degree + 1));
}

int main() {
  const std::vector<float> latitude = batten::linspace(90.0F, -90.0F, 73);
  const std::vector<float> longitude = batten::linspace(-180.0F, 177.5F, 144);
  std::vector<float> field;
  for (const float north : latitude) {
    for (const float east : longitude) field.push_back(temperature(north, east));
  }
  field[36 * longitude.size()] = std::numeric_limits<float>::quiet_NaN();  // where the date line meets the equator

  const batten::grid g(batten::axes(latitude, batten::with_period(longitude, 360)), batten::borrow(field),
                       batten::method::catmull_rom());

  // From Tokyo east to San Francisco. Unwrapped, its longitudes run on past 180, and the grid takes them as they are.
  const std::vector<float> hours{0, 3, 6, 9};
  const batten::pchip north(hours, std::vector<float>{35.6F, 46, 47, 37.6F});
  const batten::pchip east(hours, batten::unwrap(std::vector<float>{139.8F, 170, -153, -122.4F}, 360));
  const std::vector<float> times = batten::linspace(0.0F, 9.0F, 1000);
  const auto route = batten::points(north.evaluate(times), east.evaluate(times));
  const std::vector<float> found = g.evaluate(route);

  float worst = 0;
  for (std::size_t k = 0; k < route.size(); ++k) {
    worst = std::max(worst, std::abs(found[k] - temperature(route[k][0], route[k][1])));
  }
  std::printf("date line after %.2f hours; worst error on the route %.4f K\n", east.solve(180).at(0), worst);
  std::printf("beside the hole: %.1f K; three cells away: %.1f K\n", std::abs(g(1, 179)), g(1, 174));
  return 0;
}
