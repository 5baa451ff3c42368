// The coefficients of eight lines of a cubic spline at once, from equations that were factored for all its lines.
#pragma once

#include "../../../detail/simd/pack_array.hpp"

#include <cstddef>

namespace batten::detail {

inline constexpr std::size_t lines_per_group = 8;

/// With d[j] for `y[j + 1] - y[j]`, eliminating from both ends towards the middle gives
///
///   f[i] = share[0] d[gap[0]] + share[1] d[gap[1]] - carried f[its outer neighbour],   k[i] = f[i] - factor k[its
///   inner one],
///
/// and the coefficient after the knot is `y[i] + own k[i] + other k[neighbour] + rise d[piece]`.
struct factored_knot {
  std::size_t gap[2];
  double share[2], carried, factor;
  std::size_t piece, neighbour;
  double own, other, rise;
};

/// Each array has a number for each line at each of its places.
struct slope_kernel {
  static constexpr bool is_lanewise = true;

  const factored_knot* knots;
  std::size_t n;
  const double* y;
  double *k, *c;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using Row = row_t<double, lines_per_group, Bytes>;
    const auto at = [] BATTEN_INLINED(const double* rows,
                                      std::size_t i) { return Row::load(rows + lines_per_group * i); };
    const auto rise = [&] BATTEN_INLINED(std::size_t j) { return at(y, j + 1) - at(y, j); };
    const auto eliminate = [&] BATTEN_INLINED(std::size_t i, std::size_t outer) {
      const factored_knot& one = knots[i];
      const Row own = rise(one.gap[0]) * one.share[0] + rise(one.gap[1]) * one.share[1];
      if (i == outer) return own.store(k + lines_per_group * i);
      (own - at(k, outer) * one.carried).store(k + lines_per_group * i);
    };
    const auto substitute = [&] BATTEN_INLINED(std::size_t i, std::size_t inner) {
      (at(k, i) - at(k, inner) * knots[i].factor).store(k + lines_per_group * i);
    };
    const std::size_t middle = (n - 1) / 2;
    eliminate(0, 0);
    eliminate(n - 1, n - 1);
    for (std::size_t i = 1; i <= middle; ++i) {
      eliminate(i, i - 1);
      if (n - 1 - i > middle) eliminate(n - 1 - i, n - i);
    }
    const double per_pivot = 1 / (1 - knots[middle].factor * knots[middle + 1].factor);
    ((at(k, middle) - at(k, middle + 1) * knots[middle].factor) * per_pivot).store(k + lines_per_group * middle);
    for (std::size_t j = 1; j <= middle || middle + j < n; ++j) {
      if (middle + j < n) substitute(middle + j, middle + j - 1);
      if (j <= middle) substitute(middle - j, middle - j + 1);
    }
    at(y, 0).store(c);
    for (std::size_t i = 0; i < n; ++i) {
      const factored_knot& one = knots[i];
      const Row change = at(k, i) * one.own + at(k, one.neighbour) * one.other + rise(one.piece) * one.rise;
      (at(y, i) + change).store(c + lines_per_group * (i + 1));
    }
    at(y, n - 1).store(c + lines_per_group * (n + 1));
  }
};

}  // namespace batten::detail
