// An upright box around some points.
#pragma once

#include "../real.hpp"

#include <array>
#include <cstddef>

namespace batten::detail {

template <real R, std::size_t N>
struct box {
  using point = std::array<R, N>;

  point lo, hi;

  static box around(const point& p) { return {p, p}; }

  BATTEN_INLINE void include(const point& p) {
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) {
      lo[a] = lesser(lo[a], p[a]);
      hi[a] = greater(hi[a], p[a]);
    }
  }

  /// Half of it, which can't overflow.
  R half_extent(std::size_t a) const { return hi[a] / 2 - lo[a] / 2; }

  std::size_t longest_axis() const {
    std::size_t longest = 0;
    for (std::size_t a = 1; a < N; ++a) longest = half_extent(a) > half_extent(longest) ? a : longest;
    return longest;
  }

  BATTEN_INLINE point nearest_to(point q) const {
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) q[a] = lesser(greater(q[a], lo[a]), hi[a]);
    return q;
  }
};

template <real R, std::size_t N>
BATTEN_INLINE R squared_distance(const std::array<R, N>& p, const std::array<R, N>& q) {
  R sum = 0;
  BATTEN_UNROLL
  for (std::size_t a = 0; a < N; ++a) sum += (p[a] - q[a]) * (p[a] - q[a]);
  return sum;
}

}  // namespace batten::detail
