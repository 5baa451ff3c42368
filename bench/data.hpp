// Seeded samples and queries.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

namespace bench {

using numbers = std::vector<double>;

/// Enough distinct queries that no branch predictor learns them.
inline constexpr std::size_t query_count = std::size_t{1} << 17;

inline numbers uniform(double lo, double hi, std::size_t n, unsigned seed) {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> draw(lo, hi);
  numbers values(n);
  for (double& value : values) value = draw(random);
  return values;
}

/// Gaps drawn from [0.25, 1.75].
inline numbers uneven_knots(std::size_t n, unsigned seed = 1) {
  numbers x = uniform(0.25, 1.75, n, seed);
  for (std::size_t i = 1; i < n; ++i) x[i] += x[i - 1];
  return x;
}

/// From 1e-6 to 1e6, in a constant ratio.
inline numbers power_knots(std::size_t n) {
  numbers x(n);
  for (std::size_t i = 0; i < n; ++i) {
    x[i] = std::pow(10.0, 12.0 * static_cast<double>(i) / static_cast<double>(n - 1) - 6);
  }
  return x;
}

/// Ten clusters, each about a ten-thousandth as wide as the space between them.
inline numbers clustered_knots(std::size_t n) {
  numbers x = uniform(0.25, 1.75, n, 1);
  for (std::size_t i = 1; i < n; ++i) x[i] = x[i - 1] + x[i] * (i % (n / 10) == 0 ? 1e3 * static_cast<double>(n) : 1);
  return x;
}

/// Spread evenly over the range of x.
inline numbers queries_over(const numbers& x, std::size_t n = query_count, unsigned seed = 2) {
  return uniform(x.front(), x.back(), n, seed);
}

/// Spread as the knots are: every interval is as likely as any other.
inline numbers queries_among(const numbers& x, std::size_t n = query_count) {
  numbers q = uniform(0, static_cast<double>(x.size() - 1), n, 2);
  for (double& at : q) {
    const auto i = static_cast<std::size_t>(at);
    at = x[i] + (at - static_cast<double>(i)) * (x[i + 1] - x[i]);
  }
  return q;
}

inline numbers sorted(numbers q) {
  std::sort(q.begin(), q.end());
  return q;
}

/// Samples of one variable, and where to evaluate them.
struct problem {
  numbers x, y, q;
};

inline problem with_values(numbers x, numbers q) {
  numbers y = uniform(-1, 1, x.size(), 3);
  return {std::move(x), std::move(y), std::move(q)};
}

inline problem uneven_problem(std::size_t n, std::size_t queries = query_count) {
  const numbers x = uneven_knots(n);
  return with_values(x, queries_over(x, queries));
}

}  // namespace bench
