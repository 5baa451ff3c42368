// A circuit that crosses itself is mapped from one lap of noisy fixes, with a pit stop. A second car is then followed
// in road coordinates, for a lap and a half.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>

int main() {
  const batten::spline_path circuit(batten::with_errors(stories::lap_fixes(), 2), batten::ends::periodic);
  double sharpest = 0;
  for (const double s : batten::linspace(0, circuit.length(), 1000)) {
    sharpest = std::max(sharpest, std::abs(circuit.curvature(s)));
  }
  std::printf("the lap is %.0f m long, and its tightest bend has a radius of %.0f m\n", circuit.length(), 1 / sharpest);

  // Near the crossing the other road may be nearer, so look only around where the car last was.
  double along = 0;
  int on_other_road = 0;
  for (const auto& fix : stories::chase_fixes()) {
    along = circuit.closest(fix, along - 10, along + 30).s;
    const double anywhere = circuit.closest(fix).s;
    if (std::abs(std::remainder(anywhere - along, circuit.length())) > 100) ++on_other_road;
  }
  std::printf("the car has driven %.2f laps; a search of the whole path put it on the other road %d times\n",
              along / circuit.length(), on_other_road);
  return 0;
}
