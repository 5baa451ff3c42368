// What a user writes in place of a library: for even axes, multiply, truncate, clamp and blend, with no checks.
#pragma once

#include "data.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace bench {

struct plain_axis {
  double first, per_step;
  int size;

  explicit plain_axis(const numbers& x)
      : first(x.front()),
        per_step(static_cast<double>(x.size() - 1) / (x.back() - x.front())),
        size(static_cast<int>(x.size())) {}

  /// The interval, and how far into it q is.
  std::pair<std::ptrdiff_t, double> place(double q) const {
    const double u = (q - first) * per_step;
    const int i = std::clamp(static_cast<int>(u), 0, size - 2);
    return {i, u - i};
  }
};

inline double blend(double a, double b, double t) { return a + (b - a) * t; }

struct plain_linear {
  plain_axis x;
  numbers y;

  double operator()(double q) const {
    const auto [i, t] = x.place(q);
    const double* at = y.data() + i;
    return blend(at[0], at[1], t);
  }
};

struct plain_bilinear {
  plain_axis x, y;
  numbers z;

  double operator()(const std::array<double, 2>& q) const {
    const auto [i, t] = x.place(q[0]);
    const auto [j, u] = y.place(q[1]);
    const double* at = z.data() + i * y.size + j;
    return blend(blend(at[0], at[1], u), blend(at[y.size], at[y.size + 1], u), t);
  }
};

struct plain_trilinear {
  plain_axis x, y, z;
  numbers values;

  double operator()(const std::array<double, 3>& q) const {
    const auto [i, t] = x.place(q[0]);
    const auto [j, u] = y.place(q[1]);
    const auto [k, v] = z.place(q[2]);
    const double* near = values.data() + (i * y.size + j) * z.size + k;
    const double* far = near + std::ptrdiff_t{y.size} * z.size;
    return blend(blend(blend(near[0], near[1], v), blend(near[z.size], near[z.size + 1], v), u),
                 blend(blend(far[0], far[1], v), blend(far[z.size], far[z.size + 1], v), u), t);
  }
};

}  // namespace bench
