// The exponential and the logarithm. Packs, and the numbers on a device, get them from arithmetic alone.
#pragma once

#include "pack.hpp"

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

/// A double, or a pack of them.
template <class P>
concept doubles = std::same_as<element_t<P>, double>;

inline constexpr double ln2_head = 0x1.62e42fefa38p-1;
inline constexpr double ln2_tail = 0x1.ef35793c7673p-45;

BATTEN_HD_INLINE std::uint64_t bits_of(double x) { return cast_bits<std::uint64_t>(x); }
BATTEN_HD_INLINE double from_bits(std::uint64_t bits) { return cast_bits<double>(bits); }

/// The lowest 32 bits as a number. Subtracting what whole_bits() added would do, but -ffast-math rearranges that.
BATTEN_HD_INLINE double whole_number(std::uint64_t bits) { return static_cast<std::int32_t>(bits); }

#if defined(BATTEN_HAS_VECTORS)
template <std::size_t N>
BATTEN_INLINE pack<std::uint64_t, N> bits_of(const pack<double, N>& x) {
  return {reinterpret_cast<typename pack<std::uint64_t, N>::raw>(x.v)};
}

template <std::size_t N>
BATTEN_INLINE pack<double, N> from_bits(const pack<std::uint64_t, N>& bits) {
  return {reinterpret_cast<typename pack<double, N>::raw>(bits.v)};
}

template <std::size_t N>
BATTEN_INLINE pack<double, N> whole_number(const pack<std::uint64_t, N>& bits) {
  return {__builtin_convertvector(__builtin_convertvector(bits.v, typename pack<std::int32_t, N>::raw),
                                  typename pack<double, N>::raw)};
}
#endif

/// The whole number nearest to x, in the lowest bits.
template <doubles P>
BATTEN_HD_INLINE auto whole_bits(const P& x) {
  return bits_of(x + 0x1.8p52);
}

/// exp(x) over 2ᵏ, where k is the whole number nearest to x / ln 2, by its Taylor series.
template <doubles P>
BATTEN_HD_INLINE P exp_fraction(const P& x, const P& k) {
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
  return ((odd * r + even) * r2 + r) + 1.0;
}

/// y exp(x), even where exp(x) alone is out of range. By arithmetic it is within 2.5 units in the last place, for x
/// within ±1,416, to which it is held; 2ᵏ is applied in two halves.
template <packed P>
BATTEN_HD_INLINE P times_exp(const P& y, const P& any_x) {
  if constexpr (doubles<P> && (lanes<P> > 1 || on_device)) {
    const P raised = if_less(any_x, splat<P>(-1416), splat<P>(-1416), any_x);
    const P x = if_less(splat<P>(1416), raised, splat<P>(1416), raised);
    const auto k = whole_bits(x * 1.4426950408889634);
    const auto half = whole_bits(x * 0.7213475204444817);
    const P first = exp_fraction(x, whole_number(k)) * from_bits((half + 1023) << 52);
    return y * first * from_bits((k - half + 1023) << 52);
  } else {
    using std::exp;
    if (const P factor = exp(any_x); factor >= smallest_normal<P>() && is_finite(factor)) return y * factor;
    const P quarter = exp(P(any_x / 4));
    return y * quarter * quarter * quarter * quarter;
  }
}

/// A ratio of normal numbers as `2ᵏ (1 + s) / (1 - s)`. The difference of their bits gives the nearest power of two,
/// and s is at most 1/5 and has no cancellation.
template <doubles P>
BATTEN_HD_INLINE void split_ratio(const P& a, const P& b, P& k, P& s) {
  constexpr std::uint64_t one = std::uint64_t{1} << 52;
  const auto apart = bits_of(a) - bits_of(b) + (2048 * one + one / 2);
  const auto below = (bits_of(b) & (one - 1)) + 1023 * one;
  const P above = from_bits(below + (apart & (one - 1)) - one / 2);
  k = whole_number((apart >> 52) - 2048);
  s = (above - from_bits(below)) / (above + from_bits(below));
}

/// Its logarithm, `k ln 2 + 2 atanh(s)`. The series' tail, 2/3 + 2z/5 + …, is interpolated at 7 Chebyshev nodes of z
/// from 0 to 0.0402, which errs by a quarter of a unit in the last place.
template <doubles P>
BATTEN_HD_INLINE P log_of_split(const P& k, const P& s) {
  const P z = s * s;
  const P z2 = z * z;
  const P even = ((z2 * 0.15123295208614101 + 0.18184632005423831) * z2 + 0.2857142883944641) * z2 + 0.6666666666666694;
  const P odd = (z2 * 0.15283173320297727 + 0.2222218236947741) * z2 + 0.39999999999325336;
  return k * ln2_head + ((s + s) + ((odd * z + even) * (z * s) + k * ln2_tail));
}

/// ln(a / b) for positive numbers, to rounding however near or far apart they are. Those in a pack are normal, and
/// get it within 4 units in the last place.
template <packed P>
BATTEN_HD_INLINE P log_of_ratio(const P& a, const P& b) {
  if constexpr (lanes<P> > 1) {
    P k{}, s{};
    split_ratio(a, b, k, s);
    return log_of_split(k, s);
  } else if constexpr (doubles<P> && on_device) {
    const auto lift = [](double x) { return x < smallest_normal<double>() ? 0x1p64 : 1.0; };
    double k = 0, s = 0;
    split_ratio(a * lift(a), b * lift(b), k, s);
    return is_finite(a) ? log_of_split(k + (lift(a) == lift(b) ? 0 : lift(a) < lift(b) ? 64 : -64), s) : a;
  } else {
    using std::log, std::log1p;
    const P ratio = a / b;
    if (ratio >= P(0.5) && ratio <= 2) return log1p(P((a - b) / b));
    return ratio >= smallest_normal<P>() && is_finite(ratio) ? P(log(ratio)) : P(log(a) - log(b));
  }
}

}  // namespace batten::detail
BATTEN_HD_END
