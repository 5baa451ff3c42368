// Charged particles in a magnetic mirror whose field is known only on a grid. mirror.cu and mirror_openmp.cpp push them
// on a GPU.
#pragma once

#include <batten/grid/grid.hpp>
#include <batten/piecewise/cubic_spline.hpp>

#include <batten/core/spacing.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <vector>

#if defined(__CUDACC__)
#define ANYWHERE __host__ __device__
#else
#define ANYWHERE
#endif

struct particle {
  double x[3], v[3];
};

using field_map = batten::grid<3, double, std::array<double, 3>>;

struct vec {
  double at[3];

  ANYWHERE double operator[](int a) const { return at[a]; }
};

/// It points along z, is weakest at z = 0, and has no divergence.
ANYWHERE inline vec true_field(double x, double y, double z) {
  return {{-5 * x * std::sinh(z), -5 * y * std::sinh(z), 10 * std::cosh(z)}};
}

inline field_map measured_field() {
  const std::vector<double> across = batten::linspace(-0.5, 0.5, 11), along = batten::linspace(-2, 2, 41);
  std::vector<std::array<double, 3>> values;
  for (const double x : across) {
    for (const double y : across) {
      for (const double z : along) {
        const vec b = true_field(x, y, z);
        values.push_back({b[0], b[1], b[2]});
      }
    }
  }
  return {batten::axes(across, across, along), values, batten::method::cubic_spline(batten::ends::not_a_knot),
          batten::outside::hold};
}

inline std::vector<particle> launched() {
  std::vector<particle> all;
  for (const double pitch : batten::linspace(0.6, 1.5, 64))
    all.push_back({{0, 0.1, 0}, {std::sin(pitch), 0, std::cos(pitch)}});
  return all;
}

/// 1,000 steps of Boris's method. `field(x, y, z)` gives three numbers.
template <class Field>
ANYWHERE void push(particle& p, const Field& field) {
  constexpr double dt = 0.005;
  for (int step = 0; step < 1000; ++step) {
    const auto b = field(p.x[0], p.x[1], p.x[2]);  // a view has an array of its own, so hold it as auto
    const double t[] = {b[0] * dt / 2, b[1] * dt / 2, b[2] * dt / 2};
    const double s = 2 / (1 + t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
    double half[3];
    for (int a = 0; a < 3; ++a)
      half[a] = p.v[a] + p.v[(a + 1) % 3] * t[(a + 2) % 3] - p.v[(a + 2) % 3] * t[(a + 1) % 3];
    for (int a = 0; a < 3; ++a) {
      p.v[a] += s * (half[(a + 1) % 3] * t[(a + 2) % 3] - half[(a + 2) % 3] * t[(a + 1) % 3]);
      p.x[a] += p.v[a] * dt;
    }
  }
}

/// Compares them with particles that the host pushes through the true field.
inline void report(const std::vector<particle>& found) {
  std::vector<particle> wanted = launched();
  double worst = 0;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    push(wanted[k], true_field);
    for (int a = 0; a < 3; ++a) worst = std::max(std::abs(found[k].x[a] - wanted[k].x[a]), worst);
  }
  std::printf("%zu particles end at most %.0e from where the true field takes them\n", found.size(), worst);
}
