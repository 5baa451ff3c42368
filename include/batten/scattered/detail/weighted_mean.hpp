// A mean whose weights sum to 1.
#pragma once

#include "../../core/detail/value/each_part.hpp"
#include "../../detail/callable.hpp"

#include <cstddef>

namespace batten::detail {

/// Of `value(j)` for j below `count`, kept within their range, which rounding alone doesn't do. With `SkipsZeros`, a
/// weight of 0 keeps its value out, so that a NaN there does no harm.
template <bool SkipsZeros, real R, real C, callable<std::size_t> Value>
BATTEN_INLINE auto weighted_mean(const C* weights, std::size_t count, const Value& value) {
  using W = std::remove_cvref_t<decltype(value(0))>;
  std::size_t j = 0;
  while (SkipsZeros && j + 1 < count && weights[j] == 0) ++j;
  W lowest = value(j);
  W highest = lowest;
  W sum = lowest * static_cast<R>(weights[j]);
  for (++j; j < count; ++j) {
    if (SkipsZeros && weights[j] == 0) continue;
    const W& one = value(j);
    sum = sum + one * static_cast<R>(weights[j]);
    if constexpr (has_real_parts<W>) {
      lowest = map_parts([](const R& a, const R& b) { return min_of(a, b); }, lowest, one);
      highest = map_parts([](const R& a, const R& b) { return max_of(a, b); }, highest, one);
    }
  }
  if constexpr (has_real_parts<W>) {
    sum = map_parts([](const R& mean, const R& lo, const R& hi) { return min_of(max_of(mean, lo), hi); }, sum, lowest,
                    highest);
  }
  return sum;
}

}  // namespace batten::detail
