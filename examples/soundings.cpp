// Noisy soundings along a boat's track, in map coordinates, are made into a chart.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <cmath>
#include <cstdio>

int main() {
  const auto [places, depths] = stories::soundings();
  const auto chart_axes = stories::chart_axes(61, 41);
  const batten::smoothing_grid chart(chart_axes, places, depths);
  std::printf("%zu soundings, freedom %.0f\n", depths.size(), chart.freedom());

  const auto report = [&](const char* method, const auto& surface) {
    double squares = 0;
    for (const double east : chart_axes[0]) {
      for (const double north : chart_axes[1])
        squares += std::pow(surface(east, north) - stories::sea_floor(east, north), 2);
    }
    std::printf("%-14s is off by %.2f m rms\n", method, std::sqrt(squares / (61 * 41)));
  };
  report("triangulated", batten::triangulated(places, depths, batten::outside::hold));
  report("smoothing_grid", chart);
  return 0;
}
