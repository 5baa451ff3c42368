// Traces particles through a velocity field that is known only on a 3-D grid. Each step of a particle is near its last,
// so each particle has a cursor.
#include <batten/batten.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdio>
#include <numbers>
#include <vector>

using vec = std::array<double, 3>;

/// The Arnold-Beltrami-Childress flow, which repeats every 2 pi along each axis.
vec flow(const vec& p) {
  return {std::sin(p[2]) + 0.5 * std::cos(p[1]), 0.8 * std::sin(p[0]) + std::cos(p[2]),
          0.5 * std::sin(p[1]) + 0.8 * std::cos(p[0])};
}

vec moved(const vec& p, const vec& v, double time) {
  return {p[0] + v[0] * time, p[1] + v[1] * time, p[2] + v[2] * time};
}

/// Where a particle is after 400 steps of the midpoint rule.
template <std::invocable<vec> Velocity>
vec trace(vec p, Velocity velocity) {
  constexpr double dt = 0.01;
  for (int step = 0; step < 400; ++step) p = moved(p, velocity(moved(p, velocity(p), dt / 2)), dt);
  return p;
}

int main() {
  constexpr double turn = 2 * std::numbers::pi;
  const std::vector<double> x = batten::linspace(0, turn * 47 / 48, 48);
  std::vector<vec> velocities;
  for (const double u : x) {
    for (const double v : x) {
      for (const double w : x) velocities.push_back(flow({u, v, w}));
    }
  }
  const auto side = batten::with_period(x, turn);
  const batten::grid<3, double, vec> linear(batten::axes(side, side, side), batten::borrow(velocities));
  const batten::grid<3, double, vec> smooth(batten::axes(side, side, side), batten::borrow(velocities),
                                            batten::method::catmull_rom());

  for (const auto* field : {&linear, &smooth}) {
    double worst = 0;
    for (const double start : batten::linspace(0, 6, 25)) {
      const vec from{start, 1, 6 - start};
      const vec found = trace(from, field->cursor());
      const vec wanted = trace(from, flow);
      worst = std::max(worst, std::hypot(found[0] - wanted[0], found[1] - wanted[1], found[2] - wanted[2]));
    }
    std::printf("%-11s particles end at most %.4f from where the true flow takes them\n",
                field == &linear ? "linear" : "catmull_rom", worst);
  }
  return 0;
}
