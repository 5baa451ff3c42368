// A block of queries, and the quick looks at it that decide how it is answered.
#pragma once

#include "../detail/pack.hpp"

#include <cstddef>

namespace batten::detail {

template <real T>
struct query_block {
  simd::level level;
  const T* q;
  std::size_t count;  ///< from 1 to block_size
  bool ascending;     ///< true only if no query is below the one before it
};

/// Whether every query lies in [lo, hi].
template <real T>
struct within_kernel {
  T lo, hi;
  const T* q;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    std::size_t k = 0;
    if constexpr (Bytes != 0) {
      using P = pack_t<T, Bytes>;
      const P low = splat<P>(lo);
      const P high = splat<P>(hi);
      P below = splat<P>(0);
      P above = below;
      for (; k + lanes<P> <= n; k += lanes<P>) {
        below = below + unless_ordered(low, load<P>(q + k));
        above = above + unless_ordered(load<P>(q + k), high);
      }
      if (sum_of_lanes(below + above) != 0) return false;
    }
    while (k < n && lo <= q[k] && q[k] <= hi) ++k;
    return k == n;
  }
};

/// Whether no query is NaN or below the one before it. There are more than widest_pack.
template <machine_real T>
struct ascent_kernel {
  const T* q;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    using P = pack_t<T, Bytes>;
    P falls = unless_ordered(load<P>(q + n - 1 - lanes<P>), load<P>(q + n - lanes<P>));
    for (std::size_t k = 0; k + lanes<P> < n; k += lanes<P>) {
      falls = falls + unless_ordered(load<P>(q + k), load<P>(q + k + 1));
    }
    return sum_of_lanes(falls) == 0;
  }
};

template <real T>
bool all_within(simd::level level, const T& lo, const T& hi, const T* q, std::size_t n) {
  return run_for<T>(level, within_kernel<T>{lo, hi, q, n});
}

/// False too where it would be of no use to know: in a short block, or off the vector path.
template <real T>
bool never_descends([[maybe_unused]] simd::level level, const T* q, std::size_t n) {
  if constexpr (machine_real<T>) {
    if (n <= widest_pack) return false;
    int rises = 0;  // a glance that nearly all unordered blocks fail
    for (std::size_t k = 0; k < 4; ++k) rises += static_cast<int>(q[k] <= q[k + 1]);
    return rises == 4 && run_at(level, ascent_kernel<T>{q, n});
  } else {
    return false;
  }
}

}  // namespace batten::detail
