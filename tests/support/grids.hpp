// Grid interpolation by its definition: the 1-D classes, applied line by line from the last axis to the first.
#pragma once

#include "testing.hpp"

#include <array>
#include <functional>
#include <span>

using line_function = std::function<double(const numbers& x, const numbers& y, double q, int order)>;

inline double line_by_line(const std::vector<numbers>& x, numbers values, const std::vector<line_function>& along,
                           std::span<const double> point, std::span<const int> orders = {}) {
  bool differentiated = false;  // then the constant part that given end slopes add has dropped out
  for (std::size_t a = x.size(); a-- > 0;) {
    if (std::isnan(values[0])) return missing;
    const int order = orders.empty() ? 0 : orders[a];
    const double constant = differentiated ? along[a](x[a], numbers(x[a].size()), point[a], order) : 0;
    numbers fewer;
    const auto n = static_cast<std::ptrdiff_t>(x[a].size());
    for (auto line = values.begin(); line != values.end(); line += n) {
      fewer.push_back(along[a](x[a], numbers(line, line + n), point[a], order) - constant);
    }
    values = fewer;
    differentiated = differentiated || order > 0;
  }
  return values[0];
}

/// The line function of a 1-D class with these further arguments.
#define BY(Class, ...)                                                        \
  line_function([=](const numbers& xs, const numbers& ys, double at, int r) { \
    return Class(xs, ys, __VA_ARGS__).derivative(at, r);                      \
  })

inline std::size_t node_count(const std::vector<numbers>& x) {
  std::size_t count = 1;
  for (const numbers& along : x) count *= along.size();
  return count;
}

/// Flat coordinates: some on knots, and some up to `beyond` outside.
inline numbers some_points(const std::vector<numbers>& x, std::size_t count, double beyond, dice& roll) {
  numbers flat;
  for (std::size_t k = 0; k < count; ++k) {
    for (const numbers& along : x) {
      const auto [lo, hi] = std::minmax(along.front(), along.back());
      flat.push_back(roll.below(5) == 0 ? along[roll.below(along.size())] : roll.between(lo - beyond, hi + beyond));
    }
  }
  return flat;
}

inline const numbers three_x{0, 1, 4};
inline const numbers four_y{0, 2, 5, 6};
inline const numbers twelve_z{0, 20, 50, 60, 1, 23, 56, 67, 4, 32, 74, 88};  // x + 10 y + x y
