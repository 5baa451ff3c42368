// Rotations for tests, by plain formulas.
#pragma once

#include "support/testing.hpp"

using rotation = quaternion<double>;

inline numbers parts(const rotation& q) { return {q.w, q.x, q.y, q.z}; }

/// The vector part of `a⁻¹ b`.
inline numbers turn_from(const rotation& a, const rotation& b) {
  return {a.w * b.x - a.x * b.w - a.y * b.z + a.z * b.y, a.w * b.y - a.y * b.w - a.z * b.x + a.x * b.z,
          a.w * b.z - a.z * b.w - a.x * b.y + a.y * b.x};
}

/// Half of a small angle, whatever the signs and the length of b.
inline double angle_between(const rotation& a, const rotation& b) {
  return distance_between(turn_from(a, b), numbers(3)) / distance_between(parts(b), numbers(4));
}

template <class F>
numbers velocity_by_differences(const F& f, double t) {
  return mapped(turn_from(f(t - 1e-6), f(t + 1e-6)), [](double v) { return v / 1e-6; });
}

/// Steps of about that size, with any signs and lengths.
inline std::vector<rotation> tumbling(dice& roll, std::size_t n, double size) {
  std::vector<rotation> all;
  numbers q{0.5, -0.5, 0.5, 0.5};
  while (all.size() < n) {
    for (double& part : q) part += roll.between(-size, size);
    const double length = std::hypot(std::hypot(q[0], q[1]), std::hypot(q[2], q[3]));
    for (double& part : q) part /= length;
    const double factor = roll.below(2) == 0 ? -2 : 0.5;
    all.push_back({q[0] * factor, q[1] * factor, q[2] * factor, q[3] * factor});
  }
  return all;
}
