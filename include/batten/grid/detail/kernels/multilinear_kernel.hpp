// Linear grids of small values, with a query in each lane of a vector.
#pragma once

#include "../../../core/detail/search/search_kernel.hpp"
#include "../../../detail/simd/gather.hpp"
#include "../../../detail/simd/pack_loop.hpp"
#include "../view/tensor_sum.hpp"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// The step with which `x[0] + i step` is each knot exactly, however it is rounded, as on an axis of pixels; or 0.
template <machine_real T>
T exact_step_of(std::span<const T> x) {
  const T step = x.size() < 2 ? T(0) : T(x[1] - x[0]);
  const int spare_digits = min_of(std::countr_zero(std::bit_cast<bits_t<T>>(step)), std::numeric_limits<T>::digits - 1);
  if (x.size() >> min_of(spare_digits, 31) != 0) return 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] != x[0] + static_cast<T>(i) * step) return 0;
  }
  return step;
}

/// One axis of a block of queries.
template <machine_real T>
struct linear_row {
  std::ptrdiff_t stride;  ///< 0 along an axis of steps, so that any shares give its one value
  const T* beyond;        ///< null, or how far from its coordinate the line is continued for each query

  // Either these say how far each query is from the end of its interval and from the start, in lengths of that,
  const T *s, *t;
  // or they come from its coordinate and its interval.
  const T* at;
  const std::uint32_t* index;
  const T* x;
  T exact_step;
};

/// Each value is `Parts` numbers. Returns false if a query isn't in the interval that it was said to be in.
template <machine_real T, machine_real E, std::size_t Parts, std::size_t Rank, bool HasShares = false>
struct multilinear_kernel {
  static constexpr bool is_lanewise = true;

  const linear_row<T>* rows;  ///< if there are several parts, the last has a stride of 1
  std::size_t rank;
  const E* values;
  const std::uint32_t* offset;  ///< of each query's first corner
  E* out;
  std::size_t n;  ///< a whole number of packs
  bool exceeds_cache = false;

  /// Whether no line is continued, and the values of the last axis lie side by side. AVX-512 serves only such a block.
  bool is_plain() const {
    bool plain = std::same_as<E, T> && rows[rank - 1].stride == 1;
    for (std::size_t a = 0; a < rank; ++a) plain = plain && rows[a].beyond == nullptr;
    return plain;
  }

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    if constexpr (Bytes > usual_vector_bytes) {
      return all<pack_t<T, Bytes>, true>();
    } else if constexpr (Bytes == usual_vector_bytes && Rank <= 3) {
      return is_plain() ? all<pack_t<T, Bytes>, true>() : all<pack_t<T, Bytes>, false>();
    } else {
      return all<pack_t<T, Bytes>, false>();
    }
  }

 private:
  static constexpr std::size_t capacity = axis_capacity<Rank>;
  static constexpr std::size_t outer = Rank == dynamic ? dynamic : Rank - 1;
  static constexpr std::size_t prefetch_distance = 32;

  template <packed P, bool IsPlain>
  BATTEN_INLINE bool all() const {
    const std::size_t count = Rank == dynamic ? max_of<std::size_t>(rank, 4) : Rank;
    linear_row<T> row[capacity];
    repeat<Rank != dynamic, capacity>(count, [&] BATTEN_INLINED(std::size_t a) {
      row[a] = rows[a];
      if (IsPlain) row[a].beyond = nullptr;
      if (IsPlain && a + 1 == count) row[a].stride = 1;
    });
    P misplaced = splat<P>(0);
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      linear_weights<P, 0> weights[capacity];
      repeat<Rank != dynamic, capacity>(count, [&] BATTEN_INLINED(std::size_t a) {
        weigh(row[a], k, weights[a]);
        if (!HasShares) misplaced = misplaced + not_less_equal(splat<P>(0), min_lanewise(weights[a].s, weights[a].t));
      });
      const auto edge = [&] BATTEN_INLINED(
                            std::ptrdiff_t i) { return along_edge(weights[count - 1], values + i, offset + k); };
      put(tensor_sum<outer, 2>(weights, count - 1, edge), out + Parts * k);
      if (Rank <= 3 && exceeds_cache && k + prefetch_distance < n) prefetch<P>(row, offset + k + prefetch_distance);
    }
    return sum_of_lanes(misplaced) == 0;
  }

  template <packed P>
  BATTEN_INLINE static void weigh(const linear_row<T>& row, std::size_t k, linear_weights<P, 0>& weights) {
    weights.stride = row.stride * std::ptrdiff_t{Parts};
    weights.width = row.stride == 0 ? 1 : 2;
    weights.is_continued = row.beyond != nullptr;
    weights.beyond = splat<P>(0);
    if constexpr (HasShares) {
      weights.s = load<P>(row.s + k);
      weights.t = load<P>(row.t + k);
    } else {
      P ends[2];
      if (row.exact_step != 0) {
        const P i = load_as<P>(reinterpret_cast<const std::int32_t*>(row.index + k));
        ends[0] = i * row.exact_step + row.x[0];
        ends[1] = (i + T(1)) * row.exact_step + row.x[0];
      } else {
        gather<2, 1>(row.x, row.index + k, ends);
      }
      const P q = load<P>(row.at + k);
      weights.s = (ends[1] - q) / (ends[1] - ends[0]);
      weights.t = (q - ends[0]) / (ends[1] - ends[0]);
      if (weights.is_continued) weights.beyond = load<P>(row.beyond + k) / (ends[1] - ends[0]);
    }
  }

  /// Along the last axis, whose two values mostly lie side by side.
  template <packed P>
  BATTEN_INLINE static pack_array<P, Parts> along_edge(const linear_weights<P, 0>& weights, const E* at,
                                                       const std::uint32_t* offset) {
    P ends[2 * Parts];
    if (Parts == 1 && (!std::same_as<E, T> || weights.stride != 1)) {
      ends[0] = gather_as<P>(at, offset);
      ends[1] = gather_as<P>(at + weights.stride, offset);
    } else if constexpr (std::same_as<E, T>) {
      BATTEN_UNROLL
      for (std::size_t j = 0; j != Parts / 2 * 4; j += 4) gather<4, Parts>(at + j, offset, ends + j);
      if constexpr (Parts % 2 != 0) gather<2, Parts>(at + 2 * Parts - 2, offset, ends + 2 * Parts - 2);
    }
    return pack_array<P, Parts>::each([&] BATTEN_INLINED(
                                          std::size_t p) { return weights.join(ends[p], ends[Parts + p]); });
  }

  template <packed P>
  BATTEN_INLINE static void put(const pack_array<P, Parts>& found, E* to) {
    if constexpr (Parts == 1 && std::same_as<E, T>) {
      found.store(to);
      prefetch_beyond(to, block_size);
    } else {
      T numbers[Parts * lanes<P>];
      found.store(numbers);
      for (std::size_t j = 0; j < lanes<P>; ++j) {
        BATTEN_UNROLL
        for (std::size_t p = 0; p < Parts; ++p) to[Parts * j + p] = static_cast<E>(numbers[p * lanes<P> + j]);
      }
    }
  }

  template <packed P>
  BATTEN_INLINE void prefetch(const linear_row<T>* row, const std::uint32_t* later) const {
    for (std::size_t j = 0; j < lanes<P>; ++j) {
      BATTEN_UNROLL
      for (std::size_t edge = 0; edge < (Rank == 3 ? 4 : Rank); ++edge) {
        const std::ptrdiff_t step = (edge % 2 != 0 ? row[0].stride : 0) + (edge > 1 ? row[Rank > 1].stride : 0);
        BATTEN_PREFETCH(values + std::ptrdiff_t{Parts} * (static_cast<std::ptrdiff_t>(later[j]) + step));
      }
    }
  }
};

template <std::size_t Parts, std::size_t N, bool HasShares, machine_real T, machine_real E>
bool blend_block(simd::level level, const linear_row<T>* rows, std::size_t rank, const E* values,
                 const std::uint32_t* offset, E* out, std::size_t n, bool exceeds_cache) {
  return with_rank<N>(rank, [&]<std::size_t Rank>() {
    const multilinear_kernel<T, E, Parts, Rank, HasShares> job{rows, rank, values, offset, out, n, exceeds_cache};
    return run_at(level < simd::level::avx512 || (job.is_plain() && n % widest_pack == 0) ? level : simd::level::avx2,
                  job);
  });
}

}  // namespace batten::detail
