// The piecewise cubic Hermite interpolant that keeps the shape of its data.
//
//   const batten::pchip f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
#pragma once

#include "detail/secants.hpp"
#include "detail/spline.hpp"

#include <cstddef>
#include <span>

namespace batten {
namespace detail {

// At a knot between the gaps h0 and h1, with the secants p0 and p1, the slope is a weighted harmonic mean (Fritsch and
// Butland, 1984, in Brodlie's form; Moler, 2004, section 3.4):
//
//   k = (w0 + w1) / (w0 / p0 + w1 / p1),   w0 = 2 h1 + h0,   w1 = h1 + 2 h0,   or 0 unless p0 p1 > 0.
//
// With w = w0 / (w0 + w1) that is p0 p1 / (p0 + w (p1 - p0)). The code below never forms the product p0 p1 or the
// inverse of a secant, either of which may leave the range, and it has no branch, so that it also runs on packs.

/// Positive if a b is: the lesser magnitude, if they have one sign.
template <packed P>
BATTEN_INLINE constexpr P sign_of_product(const P& a, const P& b) {
  return max_lanewise(min_lanewise(a, b), P(splat<P>(0) - max_lanewise(a, b)));
}

/// w.
template <packed P>
BATTEN_INLINE constexpr P pchip_weight(const P& h0, const P& h1) {
  return (h1 / (h0 + h1) + splat<P>(1)) * splat<P>(element_t<P>(1) / 3);
}

/// k. Dividing the steeper secant first keeps the quotient near 1.
template <packed P>
BATTEN_INLINE constexpr P pchip_slope(const P& w, const P& p0, const P& p1) {
  const P zero = splat<P>(0);
  const P sign = sign_of_product(p0, p1);
  const P divisor = if_less(zero, sign, P(p0 + w * (p1 - p0)), splat<P>(1));
  const P gentler = if_less(magnitude(p0), magnitude(p1), p0, p1);
  const P steeper = if_less(magnitude(p0), magnitude(p1), p1, p0);
  return if_less(zero, sign, P(gentler * (steeper / divisor)), zero);
}

/// At an end, with gap 0 the outer one and `share` = h0 / (h0 + h1): the slope of the parabola through three samples,
/// `((2 h0 + h1) p0 - h0 p1) / (h0 + h1)`, kept between 0 and 3 p0 so that the end piece doesn't overshoot (Moler).
template <packed P>
BATTEN_INLINE constexpr P pchip_end_slope(const P& share, const P& p0, const P& p1) {
  return clamp_either_order(P(p0 + (p0 - p1) * share), splat<P>(0), P(p0 * splat<P>(3)));
}

/// The derivatives of those two: `dk = w (k / p0)² dp0 + (1 - w) (k / p1)² dp1`. Where both secants are 0 the mean has
/// none, but it grows as the mean of their derivatives does.
template <real R>
dual<R> pchip_slope(const R& weight, const dual<R>& before, const dual<R>& after) {
  const auto [a, da] = before.part;
  const auto [b, db] = after.part;
  if (a == 0 && b == 0) return {0, pchip_slope(weight, da, db)};
  if (!(sign_of_product(one_sided_sign(before), one_sided_sign(after)) > 0)) return {};
  const R blend = a + weight * (b - a);
  return {0, weight * (b / blend) * (b / blend) * da + (1 - weight) * (a / blend) * (a / blend) * db};
}

template <real R>
dual<R> pchip_end_slope(const R& share, const dual<R>& p0, const dual<R>& p1) {
  const dual<R> slope = p0 + (p0 - p1) * share;
  if (!(sign_of_product(one_sided_sign(slope), one_sided_sign(p0)) > 0)) return {};
  return sign_of_product(one_sided_sign(slope - p0 * R(3)), one_sided_sign(p0)) > 0 ? p0 * R(3) : slope;
}

/// The same two for values that carry derivatives, whose plain parts choose the case.
template <class V, real R>
opaque<V, R> pchip_slope(const R& w, const opaque<V, R>& p0, const opaque<V, R>& p1) {
  if (!(sign_of_product(plain_part(p0), plain_part(p1)) > 0)) return p0 * R(0);
  return {V(p0.whole * V(p1.whole / (p0 + (p1 - p0) * w).whole))};
}

template <class V, real R>
opaque<V, R> pchip_end_slope(const R& share, const opaque<V, R>& p0, const opaque<V, R>& p1) {
  const opaque<V, R> slope = p0 + (p0 - p1) * share;
  if (!(sign_of_product(plain_part(slope), plain_part(p0)) > 0)) return p0 * R(0);
  return magnitude(plain_part(slope)) > 3 * magnitude(plain_part(p0)) ? p0 * R(3) : slope;
}

/// `p[i]` is a secant.
template <secant_line Line, std::copyable W, class Secants>
BATTEN_INLINE constexpr void pchip_slopes(const Line& s, const Secants& p, W* k) {
  using H = typename Line::R;
  const std::size_t last = s.size() - 1;
  if (last == 1) {
    k[0] = k[1] = s.p[0];
    return;
  }
  for (std::size_t i = 1; i < last; ++i) k[i] = pchip_slope(pchip_weight(s.h(i - 1), s.h(i)), p[i - 1], p[i]);
  k[0] = pchip_end_slope(H(s.h(0) / (s.h(0) + s.h(1))), p[0], p[1]);
  k[last] = pchip_end_slope(H(s.h(last - 1) / (s.h(last - 1) + s.h(last - 2))), p[last - 1], p[last - 2]);
}

struct pchip_method : piecewise_defaults {
  static constexpr const char* name = "pchip";
  static constexpr int degree = 3;
  static constexpr bool is_linear_in_y = false;
  static constexpr std::size_t reach = 2;
  static constexpr bool bounded = true;

  template <real C, class V>
  constexpr void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, real_workspace<C, V> /*workspace*/) const {
    if constexpr (has_comparable_values<V, C>()) pchip_slopes(s, s.p, k.data());
  }

  template <packed P>
  BATTEN_INLINE void lane_slopes(const lane_secants<P, 2 * reach>& s, P* k) const {
    pchip_slopes(s, s.p, k);
  }

  /// A secant that is 0 to rounding counts as 0: its sign means nothing.
  template <real C, class V>
  void slope_derivatives(const secants<C, V>& s, std::span<dual<C>> k) const {
    struct significant_secants {
      const secants<C, V>& s;

      dual<C> operator[](std::size_t i) const {
        const auto [value, rate] = s.p[i].part;
        return {magnitude(value) > interpolated_error_factor * s.error_bound[i] ? value : C(0), rate};
      }
    };
    pchip_slopes(s, significant_secants{s}, k.data());
  }
};

}  // namespace detail

/// A C1 cubic that never leaves the range of the two samples around a query, not even by rounding. Built in O(n).
template <detail::real T = double, class V = T>
class pchip : public detail::spline<detail::pchip_method, T, V> {
  using x_argument = detail::knot_input<T, V>;
  using y_argument = detail::value_input<V, T>;

 public:
  pchip() = default;
  pchip(x_argument x, y_argument y, const detail::outside_for<V>& rule = outside::error);

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);
};

template <detail::real T, class V>
pchip<T, V>::pchip(x_argument x, y_argument y, const detail::outside_for<V>& rule) : pchip::spline({}, x, y, rule) {}

template <detail::real T, class V>
void pchip<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

BATTEN_DEDUCE_FROM_SAMPLES(pchip);

namespace method {
constexpr detail::pchip_method pchip() { return {}; }
}  // namespace method

}  // namespace batten
