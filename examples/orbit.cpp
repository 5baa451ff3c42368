// A satellite's orbit from a position every 15 minutes, as navigation systems publish theirs. Degree is what counts.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

namespace {

/// Away from the two ends of the day, where every method has samples on one side only.
template <class Orbit>
void report(const char* name, const Orbit& orbit) {
  double worst = 0;
  for (const double t : batten::linspace(7200, 79200, 1000)) {
    const auto found = orbit(t);
    const auto truth = stories::satellite(t);
    worst = std::max(worst, std::hypot(found[0] - truth[0], found[1] - truth[1], found[2] - truth[2]));
  }
  std::printf("%-20s off by at most %.2g m\n", name, worst);
}

}  // namespace

int main() {
  using batten::of_degree;
  const std::vector<double> seconds = batten::linspace(0, 86400, 97);
  const auto positions = stories::satellite_at(seconds);

  report("cubic_spline", batten::cubic_spline(seconds, positions));
  report("b_spline<5>", batten::b_spline(seconds, positions, of_degree<5>));
  report("sliding_lagrange<9>", batten::sliding_lagrange(seconds, positions, of_degree<9>));
  return 0;
}
