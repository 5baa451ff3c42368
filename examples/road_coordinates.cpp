// A vehicle's position in a road's own coordinates: how far along it is, and how far to the left of the centre line.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <cmath>
#include <cstdio>

int main() {
  const batten::spline_path road(stories::road_markers());
  std::printf("the road is %.1f m long\n", road.length());

  for (const auto& fix : stories::vehicle_fixes()) {
    const auto [s, distance] = road.closest(fix);
    const auto centre = road(s);
    const auto ahead = road.tangent(s);
    const double side = ahead[0] * (fix[1] - centre[1]) - ahead[1] * (fix[0] - centre[0]);
    // The speed at which the bend here pulls sideways with 3 m/s².
    const double limit = std::sqrt(3 / std::abs(road.curvature(s)));
    std::printf("%6.1f m along, %+5.1f m to the left, at most %3.0f km/h\n", s, std::copysign(distance, side),
                3.6 * limit);
  }
  return 0;
}
