// Products and lengths of vectors.
#pragma once

#include "each_part.hpp"

#include <cmath>
#include <cstddef>

namespace batten::detail {

template <real C, std::size_t N>
BATTEN_INLINE C dot(const bundle<C, N>& a, const bundle<C, N>& b) {
  C sum = 0;
  BATTEN_UNROLL
  for (std::size_t k = 0; k < N; ++k) sum += a.part[k] * b.part[k];
  return sum;
}

/// For a vector whose square is in range, or doesn't matter if it underflows.
template <real C, std::size_t N>
BATTEN_INLINE C unscaled_norm(const bundle<C, N>& a) {
  using std::sqrt;
  return sqrt(dot(a, a));
}

template <real C, std::size_t N>
C norm(const bundle<C, N>& a) {
  const C scale = unit_scale(largest_part<C>(a));
  return unscaled_norm(a * scale) / scale;
}

}  // namespace batten::detail
