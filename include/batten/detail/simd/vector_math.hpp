// The exponential and the square root of a pack, in operations that every level has.
#pragma once

#include "pack.hpp"

#include <bit>
#include <cmath>
#include <cstdint>

namespace batten::detail {

/// Below this, exp_of_negative() is 0. Products of two results are then never denormal, which would be slow.
inline constexpr double exp_floor = -345;

template <real R>
BATTEN_INLINE R exp_of_negative(const R& x) {
  using std::exp;
  return machine_real<R> && x < exp_floor ? R(0) : R(exp(x));
}

template <real R>
BATTEN_INLINE R square_root(const R& x) {
  using std::sqrt;
  return sqrt(x);
}

#if defined(BATTEN_HAS_VECTORS)

template <std::size_t N>
using bit_pack = typename pack<std::uint64_t, N>::raw;

/// exp(x) for a finite x ≤ 0, within 2 units in the last place: 2ᵏ times the Taylor series of the rest.
template <std::size_t N>
BATTEN_INLINE pack<double, N> exp_of_negative(const pack<double, N>& x) {
  using P = pack<double, N>;
  constexpr double rounder = 0x1.8p52;  // adding it leaves k in the lowest bits
  constexpr double ln2_head = 0x1.62e42fefa38p-1;
  constexpr double ln2_tail = 0x1.ef35793c7673p-45;
  const auto bits = reinterpret_cast<bit_pack<N>>((x * 1.4426950408889634 + rounder).v);
  // Through an integer, as -ffast-math would rearrange a subtraction of the rounder.
  const P k{
      __builtin_convertvector(__builtin_convertvector(bits, typename pack<std::int32_t, N>::raw), typename P::raw)};
  const P r = (x - k * ln2_head) - k * ln2_tail;
  const P r2 = r * r;
  // Even and odd terms make two short chains.
  P even = splat<P>(1.0 / 479001600);
  P odd = splat<P>(1.0 / 6227020800);
  constexpr double factorials[] = {3628800, 39916800, 40320, 362880, 720, 5040, 24, 120, 2, 6};
  BATTEN_UNROLL
  for (std::size_t j = 0; j < 10; j += 2) {
    even = even * r2 + 1 / factorials[j];
    odd = odd * r2 + 1 / factorials[j + 1];
  }
  const P series = ((odd * r + even) * r2 + r) + 1.0;
  const P scaled{reinterpret_cast<typename P::raw>(reinterpret_cast<bit_pack<N>>(series.v) + (bits << 52))};
  return if_less(x, splat<P>(exp_floor), splat<P>(0), scaled);
}

/// The root of a finite x that is 0 or normal, within 2 units in the last place. Halving the bits of x gives 1/√x to a
/// few percent, and each step takes the error to its fourth power.
template <std::size_t N>
BATTEN_INLINE pack<double, N> square_root(const pack<double, N>& x) {
  using P = pack<double, N>;
  if constexpr (N == 2) return {typename P::raw{std::sqrt(x.v[0]), std::sqrt(x.v[1])}};
  P y{reinterpret_cast<typename P::raw>(0x5FE6EB0000000000 - (reinterpret_cast<bit_pack<N>>(x.v) >> 1))};
  const auto correction = [] BATTEN_INLINED(const P& root, const P& inverse) {
    const P e = splat<P>(1) - root * inverse;
    return ((e * 0.3125 + 0.375) * e + 0.5) * e;
  };
  y = y * correction(x * y, y) + y;
  const P root = x * y;
  return root * correction(root, y) + root;
}

#endif

}  // namespace batten::detail
