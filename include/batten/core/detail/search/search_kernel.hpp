// The search for a knot, for one query and for a block of them.
#pragma once

#include "../../../detail/simd/pack.hpp"
#include "buckets.hpp"
#include "even_knots.hpp"

#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Batches are worked in blocks of at most this many queries, one pass for each step, so that cache misses overlap.
inline constexpr std::size_t block_size = 256;

/// From about this many knots on, a search waits for memory.
inline constexpr std::size_t knots_in_cache = 16384;

/// One step of a binary search, without a branch, which couldn't be predicted.
template <number X, std::integral Length, real T>
BATTEN_HD_INLINE constexpr const X* bisection_step(const X* at, Length length, const T& q) {
#if defined(__clang__)
  if (!at_compile_time()) return at + in_register(static_cast<Length>(static_cast<T>(at[length]) <= q)) * length;
#endif
  return static_cast<T>(at[length]) <= q ? at + length : at;
}

/// The last of `count` knots that is not above q, or 0 if there is none.
template <real T>
BATTEN_HD constexpr std::size_t bisect(const T* x, std::size_t count, const T& q) {
  const T* at = x;
  for (std::size_t length = count; length > 1; length -= length / 2) at = bisection_step(at, length / 2, q);
  return static_cast<std::size_t>(at - x);
}

/// Whether q, between a and b, is strictly nearer to b. Exact: a tie of the rounded distances is looked into.
template <real T>
BATTEN_HD_INLINE constexpr bool nearer_to_next(const T& a, const T& b, const T& q) {
  const T back = q - a;
  const T ahead = b - q;
  if (back == ahead) [[unlikely]] {
    return rounding_of_sum(b, T(-q)) < rounding_of_sum(q, T(-a));
  }
  return ahead < back;
}

/// The nearest of `count` knots to a q between them, given the last one i that is not above it.
template <real T>
BATTEN_HD_INLINE constexpr std::size_t nearest_knot(const T* x, std::size_t count, std::size_t i, const T& q) {
  return i + static_cast<std::size_t>(i + 1 < count && nearer_to_next(x[i], x[i + 1], q));
}

/// What the search for one query reads. Every index it gives is below `count`, whatever the query.
template <real T>
struct point_search {
  bucket_map<T> bucket;
  const std::uint32_t* table;  ///< for each bucket, the last knot before it, or 0
  const T* x;                  ///< the knots, then two copies of the last
  std::uint32_t count;
  std::uint32_t max_per_bucket;     ///< the most knots in one bucket: with zones, in one of theirs
  const zone<T>* zones;             ///< null, or one for each bucket
  const std::uint32_t* zone_table;  ///< as `table`, for the buckets of the zones

  /// The last knot that is not above q, for q between the first and the last knot.
  BATTEN_HD_INLINE std::uint32_t find(const T& q) const {
    const std::uint32_t i = step(table[bucket(q)], q);
    if (x[std::size_t{i} + 1] <= q) [[unlikely]] {
      return finish(*this, i, q);
    }
    return i;
  }

  /// The same for any q, or 0 if there is none.
  BATTEN_HD std::uint32_t find_clamped(const T& q) const {
    return q < x[0] ? 0 : q < x[count - 1] ? find(q) : count - 1;
  }

  BATTEN_HD_INLINE std::uint32_t step(std::uint32_t i, const T& q) const {
    return i + static_cast<std::uint32_t>(x[std::size_t{i} + 1] <= q);
  }

  /// Always looks at `max_per_bucket` knots, so that the number of steps is the same for every query.
  // NOLINTNEXTLINE(performance-unnecessary-value-param): by reference, every search would first store the view
  BATTEN_HD BATTEN_NOINLINE static std::uint32_t finish(const point_search s, std::uint32_t from, T q) {
    if (s.zones != nullptr) from = s.step(s.zone_table[s.zones[s.bucket(q)](q)], q);
    const std::uint32_t first = min_of(from, s.count - s.max_per_bucket);
    return first + static_cast<std::uint32_t>(bisect(s.x + first, s.max_per_bucket, q));
  }

  template <class Visit>
  BATTEN_HD_INLINE void for_each_pointer(const Visit& visit) {
    visit(table, x, zones, zone_table);
  }
};

/// The same for blocks of queries.
template <real T>
struct search_view : point_search<T> {
  even_knots<T> even;
};

template <machine_real T>
struct bucket_kernel {
  static constexpr bool is_lanewise = true;

  bucket_map<T> bucket;
  const T* q;
  std::uint32_t* out;
  std::size_t n;  ///< at least the lanes of the widest pack

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<T, Bytes>;
    for (std::size_t next = 0; next < n; next += lanes<P>) {
      const std::size_t k = min_of(next, n - lanes<P>);  // the last pack overlaps the one before it
      store(out + k, bucket(load<P>(q + k)));
    }
  }
};

template <real T>
BATTEN_NOINLINE void find_buckets([[maybe_unused]] simd::level level, const bucket_map<T>& bucket, const T* q,
                                  std::uint32_t* out, std::size_t n) {
  if constexpr (machine_real<T>) {
    if (n >= 64 / sizeof(T)) return run_at(level, bucket_kernel<T>{bucket, q, out, n});
  }
  for (std::size_t k = 0; k < n; ++k) out[k] = bucket(q[k]);
}

/// Turns each query's bucket into its knot, where one step from the bucket's start may not be enough.
template <real T>
BATTEN_NOINLINE void search_shared_buckets(simd::level level, const search_view<T> s, const T* q, std::uint32_t* index,
                                           std::size_t n) {
  std::uint32_t unresolved[block_size];
  T query[block_size];
  std::size_t unresolved_count = 0;
  for (std::size_t k = 0; k < n; ++k) {
    const std::uint32_t start = s.table[index[k]];
    const T at = q[k];
    index[k] = s.step(start, at);
    unresolved[unresolved_count] = static_cast<std::uint32_t>(k);
    unresolved_count += static_cast<std::size_t>(s.x[std::size_t{start} + 2] <= at);
  }
  for (std::size_t k = 0; k < unresolved_count; ++k) query[k] = q[unresolved[k]];
  if (s.zones != nullptr) {
    std::uint32_t bucket[block_size];
    BATTEN_PARTLY_FILLED(query);
    find_buckets(level, s.bucket, query, bucket, unresolved_count);
    for (std::size_t k = 0; k < unresolved_count; ++k) bucket[k] = s.zones[bucket[k]](query[k]);
    for (std::size_t k = 0; k < unresolved_count; ++k) index[unresolved[k]] = s.step(s.zone_table[bucket[k]], query[k]);
    if (s.max_per_bucket == 1) return;
  }
  const T* at[block_size];
  for (std::size_t k = 0; k < unresolved_count; ++k)
    at[k] = s.x + min_of(index[unresolved[k]], s.count - s.max_per_bucket);
  // A step waits long for its comparison, so all the queries take two steps before any takes more.
  for (std::size_t length = s.max_per_bucket; length > 1;) {
    const std::size_t half = length / 2;
    const std::size_t quarter = (length - half) / 2;
    length -= half + quarter;
    for (std::size_t k = 0; k < unresolved_count; ++k)
      at[k] = bisection_step(bisection_step(at[k], half, query[k]), quarter, query[k]);
  }
  for (std::size_t k = 0; k < unresolved_count; ++k) index[unresolved[k]] = static_cast<std::uint32_t>(at[k] - s.x);
}

/// `search.find` for each of at most block_size queries.
template <real T>
void find_block(simd::level level, const search_view<T>& search, const T* q, std::uint32_t* index, std::size_t n) {
  if constexpr (machine_real<T>) {
    const search_view<T> s = search;
    if (s.even.exist() && n >= widest_pack) {
      if (!run_at(level, even_kernel<T>{s.even, static_cast<T>(s.count - 1), s.x[s.count - 1], q, index, n})) return;
      for (std::size_t k = 0; k < n; ++k) {
        index[k] = min_of(index[k] - static_cast<std::uint32_t>(q[k] < s.x[index[k]]), s.count - 1);
      }
      return;
    }
    find_buckets(level, s.bucket, q, index, n);
    if (s.count >= knots_in_cache) {
      for (std::size_t k = 0; k < n; ++k) BATTEN_PREFETCH(s.table + index[k]);
      for (std::size_t k = 0; k < n; ++k) BATTEN_PREFETCH(s.x + s.table[index[k]] + 1);
    }
    if (s.max_per_bucket > 1 || s.zones != nullptr || s.count == 1) return search_shared_buckets(level, s, q, index, n);
    for (std::size_t k = 0; k < n; ++k) index[k] = s.step(s.table[index[k]], q[k]);
  } else {
    for (std::size_t k = 0; k < n; ++k) index[k] = search.find(q[k]);
  }
}

}  // namespace batten::detail
BATTEN_HD_END
