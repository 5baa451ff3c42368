// The sine, the square root and other functions of a pack, in operations that every level has.
#pragma once

#include "exp_log.hpp"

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

/// x less the whole number nearest to it, or 0 if x isn't finite.
template <real R>
R signed_fraction(const R& x) {
  return is_finite(x) ? R(x - nearest_whole(x)) : R(0);
}

/// sin(πu) for u from -1/2 to 1/2.
template <real R>
R sin_pi(const R& u) {
  using std::sin;
  return sin(R(pi<R>() * u));
}

#if defined(BATTEN_HAS_VECTORS)

/// In two steps, as whole_number() has 32 bits.
template <std::size_t N>
BATTEN_INLINE pack<double, N> signed_fraction(const pack<double, N>& any_x) {
  using P = pack<double, N>;
  const P x = clamp_nan_to_lo(any_x, splat<P>(-0x1p52), splat<P>(0x1p52));
  const P rest = x - whole_number(whole_bits(x * 0x1p-22)) * 0x1p22;
  return rest - whole_number(whole_bits(rest));
}

/// By its Taylor series.
template <machine_real T, std::size_t N>
BATTEN_INLINE pack<T, N> sin_pi(const pack<T, N>& u) {
  const pack<T, N> x = u * T(3.14159265358979323846);
  const pack<T, N> z = x * x;
  constexpr double factorials[] = {51090942171709440000.0,
                                   -121645100408832000.0,
                                   355687428096000.0,
                                   -1307674368000.0,
                                   6227020800.0,
                                   -39916800,
                                   362880,
                                   -5040,
                                   120,
                                   -6};
  pack<T, N> sum = splat<pack<T, N>>(0);
  BATTEN_UNROLL
  for (std::size_t j = sizeof(T) == 4 ? 4 : 0; j < 10; ++j) sum = sum * z + T(1 / factorials[j]);
  return sum * z * x + x;
}

/// exp(x) for a finite x ≤ 0, within 2 units in the last place.
template <std::size_t N>
BATTEN_INLINE pack<double, N> exp_of_negative(const pack<double, N>& x) {
  using P = pack<double, N>;
  const auto k = whole_bits(x * 1.4426950408889634);
  const P scaled = from_bits(bits_of(exp_fraction(x, whole_number(k))) + (k << 52));
  return if_less(x, splat<P>(exp_floor), splat<P>(0), scaled);
}

/// The root of a finite x that is 0 or normal, within 2 units in the last place. Halving the bits of x gives 1/√x to a
/// few percent, and each step takes the error to its fourth power.
template <std::size_t N>
BATTEN_INLINE pack<double, N> square_root(const pack<double, N>& x) {
  using P = pack<double, N>;
  if constexpr (N == 2) return {typename P::raw{std::sqrt(x.v[0]), std::sqrt(x.v[1])}};
#if defined(BATTEN_IS_GCC) && defined(BATTEN_HAS_AVX)
  if constexpr (N == 4) {  // the divider works beside the multipliers; Clang would refuse this outside an AVX function
    P root;
    __asm__("vsqrtpd %1, %0" : "=x"(root.v) : "x"(x.v));
    return root;
  }
#endif
  P y = from_bits<N>({0x5FE6EB0000000000 - (bits_of(x) >> 1).v});
  const auto correction = [] BATTEN_INLINED(const P& root, const P& inverse) {
    const P e = splat<P>(1) - root * inverse;
    return ((e * 0.3125 + 0.375) * e + 0.5) * e;
  };
  y = y * correction(x * y, y) + y;
  const P root = x * y;
  return root * correction(root, y) + root;
}

#endif

/// The logarithms of n numbers, a multiple of the lanes and at most Most. 0 and infinity get finite ones. Two
/// passes keep the chains of dependent operations short enough to overlap.
template <packed P, std::size_t Most>
BATTEN_INLINE void logarithms(const element_t<P>* x, std::size_t n, element_t<P>* out) {
  if constexpr (lanes<P> == 1) {
    using std::log;
    for (std::size_t j = 0; j < n; ++j) out[j] = log(clamp_nan_to_lo(x[j], smallest_normal<P>(), largest<P>()));
  } else {
    double powers[Most];
    for (std::size_t j = 0; j < n; j += lanes<P>) {
      P k{}, s{};
      split_ratio(load<P>(x + j), splat<P>(1), k, s);
      store(powers + j, k);
      store(out + j, s);
    }
    for (std::size_t j = 0; j < n; j += lanes<P>) store(out + j, log_of_split(load<P>(powers + j), load<P>(out + j)));
  }
}

}  // namespace batten::detail
