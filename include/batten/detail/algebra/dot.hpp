// The sum of the products of two lists of numbers.
#pragma once

#include "../real.hpp"

#include <cstddef>

namespace batten::detail {

/// Of n numbers each. Those of b are `step` apart.
template <real R>
R dot(const R* a, const R* b, std::size_t n, std::size_t step = 1) {
  R sum = 0;
  for (std::size_t i = 0; i < n; ++i) sum += a[i] * b[i * step];
  return sum;
}

}  // namespace batten::detail
