// The search for a knot, for one query and for a block of them.
#pragma once

#include "../detail/pack.hpp"
#include "buckets.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Batches are worked in blocks of at most this many queries, one pass for each step, so that cache misses overlap.
inline constexpr std::size_t block_size = 256;

/// What a search reads. Every index it gives is below `count`, whatever the query.
template <real T>
struct search_view {
  bucket_map<T> bucket;
  const std::uint32_t* table;  ///< for each bucket, the last knot before it, or 0
  const T* x;                  ///< the knots, then two copies of the last
  std::uint32_t count;
  std::uint32_t crowd;  ///< the most knots in one bucket

  /// The last knot that is not above q, for q between the first and the last knot.
  BATTEN_INLINE std::uint32_t find(const T& q) const {
    const std::uint32_t i = step(table[bucket(q)], 1, q);
    if (x[std::size_t{i} + 1] <= q) [[unlikely]]
      return bisect(i, q);
    return i;
  }

  /// Arithmetic and not a choice, which a compiler might turn into a branch that can't be predicted.
  BATTEN_INLINE std::uint32_t step(std::uint32_t i, std::uint32_t length, const T& q) const {
    return i + (length & (0U - static_cast<std::uint32_t>(x[std::size_t{i} + length] <= q)));
  }

  /// Always looks at `crowd` knots, so that the number of steps is the same for every query.
  std::uint32_t bisect(std::uint32_t from, const T& q) const {
    std::uint32_t i = lesser(from, count - crowd);
    for (std::uint32_t length = crowd; length > 1; length -= length / 2) i = step(i, length / 2, q);
    return i;
  }

  /// Finishes the search for the queries that one step from their bucket's start did not settle.
  BATTEN_NOINLINE void bisect_block(const T* q, std::uint32_t* index, std::size_t n) const {
    constexpr std::size_t together = 8;
    std::uint32_t open[block_size + together];
    std::size_t opened = 0;
    for (std::size_t k = 0; k < n; ++k) {
      open[opened] = static_cast<std::uint32_t>(k);
      opened += static_cast<std::size_t>(x[std::size_t{index[k]} + 1] <= q[k]);
    }
    for (std::size_t k = 0; k < together; ++k) open[opened + k] = opened != 0 ? open[opened - 1] : 0;
    for (std::size_t first = 0; first < opened; first += together) {
      const T* at[together];
      T query[together];
      BATTEN_UNROLL
      for (std::size_t k = 0; k < together; ++k) {
        at[k] = x + lesser(index[open[first + k]], count - crowd);
        query[k] = q[open[first + k]];
      }
      for (std::size_t length = crowd; length > 1; length -= length / 2) {
        BATTEN_UNROLL
        for (std::size_t k = 0; k < together; ++k) at[k] = at[k][length / 2] <= query[k] ? at[k] + length / 2 : at[k];
      }
      BATTEN_UNROLL
      for (std::size_t k = 0; k < together; ++k) index[open[first + k]] = static_cast<std::uint32_t>(at[k] - x);
    }
  }
};

/// The bucket of each query.
template <machine_real T>
struct bucket_kernel {
  bucket_map<T> bucket;
  const T* q;
  std::uint32_t* out;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<T, Bytes>;
    std::size_t k = 0;
    for (; k + lanes<P> <= n; k += lanes<P>) store(out + k, bucket(load<P>(q + k)));
    for (; k < n; ++k) out[k] = bucket(q[k]);
  }
};

/// Whether every query lies in [lo, hi].
template <machine_real T>
struct within_kernel {
  T lo, hi;
  const T* q;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    using P = pack_t<T, Bytes>;
    const P low = splat<P>(lo);
    const P high = splat<P>(hi);
    P strays = splat<P>(0);
    std::size_t k = 0;
    for (; k + lanes<P> <= n; k += lanes<P>) strays = strays + count_outside(load<P>(q + k), low, high);
    T total = sum_of_lanes(strays);
    for (; k < n; ++k) total += count_outside(q[k], lo, hi);
    return total == 0;
  }
};

template <real T>
bool all_within(simd::level level, const T& lo, const T& hi, const T* q, std::size_t n) {
  if constexpr (machine_real<T>) {
    return run_at(level, within_kernel<T>{lo, hi, q, n});
  } else {
    for (std::size_t k = 0; k < n; ++k) {
      if (!(lo <= q[k] && q[k] <= hi)) return false;
    }
    return true;
  }
}

/// `search.find` for each of at most block_size queries.
template <real T>
void find_block(simd::level level, const search_view<T>& search, const T* q, std::uint32_t* index, std::size_t n) {
  if constexpr (machine_real<T>) {
    run_at(level, bucket_kernel<T>{search.bucket, q, index, n});
    const search_view<T> s = search;
    for (std::size_t k = 0; k < n; ++k) index[k] = s.step(s.table[index[k]], 1, q[k]);
    if (s.crowd > 1 || s.count == 1) search.bisect_block(q, index, n);
  } else {
    for (std::size_t k = 0; k < n; ++k) index[k] = search.find(q[k]);
  }
}

}  // namespace batten::detail
