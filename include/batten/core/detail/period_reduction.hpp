// Whole periods taken off a query, for one or for a pack, to the same bits.
#pragma once

#include "../../detail/simd/pack.hpp"

#include <limits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// `q - P floor((q - lo) / P)`. With the period P cut in two halves, every product with it is exact (Cody and Waite,
/// 1980). It serves queries within `reach` of 0, and a result counts only if it is strictly between the sure ends:
/// nearer to the seam, rounding would decide the side.
template <machine_real T>
struct period_reduction {
  T lo = 0, per_period = 0, head = 0, tail = 0;
  T reach = -1;
  T safe_lo = 0, safe_hi = 0;

  constexpr period_reduction() = default;
  BATTEN_HD constexpr period_reduction(const T& least, const T& greatest, const T& period) : lo(least) {
    constexpr int half_digits = std::numeric_limits<T>::digits / 2;
    constexpr T max_periods = 1 << (half_digits - 2);
    const T size = max_of(magnitude(least), magnitude(greatest));
    if (!(period > near_underflow<T>() && period < near_overflow<T>() && size < period * max_periods)) return;
    per_period = 1 / period;
    head = cast_bits<T>(cast_bits<bits_t<T>>(period) & (~bits_t<T>{0} << (half_digits + 1)));
    tail = period - head;
    reach = period * max_periods;
    safe_lo = least + 8 * epsilon<T>() * size;
    safe_hi = greatest - 8 * epsilon<T>() * size;
  }

  template <packed P>
  BATTEN_HD_INLINE constexpr P periods(const P& q) const {
    const P turns = (q - lo) * per_period;
    const P whole = truncated(turns);
    return if_less(turns, splat<P>(0), P(whole - T(1)), whole);
  }

  template <packed P>
  BATTEN_HD_INLINE constexpr P minus_periods(const P& q, const P& periods) const {
    return (q - periods * head) - periods * tail;
  }
};

}  // namespace batten::detail
BATTEN_HD_END
