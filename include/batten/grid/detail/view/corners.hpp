// The corners of one cell of a linear grid, blended in as few instructions as may be.
#pragma once

#include "../../../detail/callable.hpp"
#include "tensor_sum.hpp"

#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

template <class T, class V>
concept has_quick_corners =
    machine_real<T> && machine_real<scalar_t<V, T>> && has_real_parts<work_t<V, T>> && flat_size<work_t<V, T>> <= 8;

/// The two weights of each axis. One whose query is on a knot has a stride of 0, so that a neighbour has no say.
template <real R>
using two_weights = window_weights<R, 2, 0>;

/// The least and the greatest of the corners, lane by lane. `item(offset)` gives one.
template <std::size_t Rank, real R, packed P, callable<std::ptrdiff_t> Item>
BATTEN_HD_INLINE void find_range(const two_weights<R>* axes, std::size_t rank, const Item& item, P& low, P& high) {
  bool is_first = true;
  for_each_item<Rank, 3>(axes, rank, [&] BATTEN_INLINED(std::ptrdiff_t i) {
    low = is_first ? item(i) : min_lanewise(item(i), low);
    high = is_first ? item(i) : max_lanewise(item(i), high);
    is_first = false;
  });
}

/// Whether no sum of numbers between these can overflow and trap, as the largest number in a raster's holes would.
template <packed P>
BATTEN_HD_INLINE bool cannot_overflow(const P& low, const P& high) {
  return -max_addend<element_t<P>>(2) < least_of_lanes(min_lanewise(P(splat<P>(0) - high), low));
}

/// Blends the parts of a value from `First` on, and keeps each within the range of its corners. It declines corners
/// whose sum may overflow. A vector holds two parts, or a real value's two neighbours along the last axis.
template <std::size_t Rank, std::size_t First = 0, class V, machine_real R, has_real_parts W>
BATTEN_HD_INLINE bool blend_corners(const V* at, const two_weights<R>* axes, std::size_t rank, W& value) {
  using Pair = pack_t<wider_t<R, double>, 16>;
  if constexpr (real<V> && Rank > 2 && Rank != dynamic && lanes<Pair> == 2) {
    const two_weights<R>& last = axes[Rank - 1];
    const auto pair = [&] BATTEN_INLINED(std::ptrdiff_t i) { return Pair{{at[i], at[i + last.stride]}}; };
    Pair lows{}, highs{};
    find_range<Rank - 1>(axes, rank, pair, lows, highs);
    const double low = min_of(lane(lows, 0), lane(lows, 1));
    const double high = max_of(lane(highs, 0), lane(highs, 1));
    if (!cannot_overflow(low, high)) return false;
    const Pair terms = tensor_sum<Rank - 1>(axes, rank, pair) * Pair{{last.weight[0][0], last.weight[0][1]}};
    value = static_cast<W>(clamp_keeping_nan(sum_of_lanes(terms), low, high));
    return true;
  } else {
    using P = std::conditional_t<(First + 1 < flat_size<W>), Pair, R>;
    const auto parts = [&] BATTEN_INLINED(std::ptrdiff_t i) {
      const W item = convert<W>(at[i]);
      if constexpr (lanes<P> == 2) {
        return P{{flat_part(item, First), flat_part(item, First + 1)}};
      } else {
        return P(flat_part(item, First));
      }
    };
    P low{}, high{};
    find_range<Rank>(axes, rank, parts, low, high);
    if (!cannot_overflow(low, high)) return false;
    const P kept = clamp_keeping_nan(tensor_sum<Rank, 3>(axes, rank, parts), low, high);
    BATTEN_UNROLL
    for (std::size_t j = 0; j < lanes<P>; ++j) flat_part(value, First + j) = static_cast<R>(lane(kept, j));
    if constexpr (First + lanes<P> < flat_size<W>) return blend_corners<Rank, First + lanes<P>>(at, axes, rank, value);
    return true;
  }
}

}  // namespace batten::detail
BATTEN_HD_END
