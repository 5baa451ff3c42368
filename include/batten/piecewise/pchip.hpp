// The piecewise cubic Hermite interpolant that keeps the shape of its data.
//
//   const batten::pchip f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp, piecewise_polynomial.hpp and detail/spline.hpp.
#pragma once

#include "detail/slope_change.hpp"
#include "detail/spline.hpp"

#include <cstddef>
#include <span>

namespace batten {
namespace detail {

template <real R>
constexpr bool same_sign(const R& a, const R& b) {
  return (a > 0 && b > 0) || (a < 0 && b < 0);
}

/// The weight of the secant before a knot, between the gaps h0 and h1.
template <real R>
constexpr R pchip_weight(const R& h0, const R& h1) {
  return (1 + h1 / (h0 + h1)) * R(R(1) / 3);
}

/// A slope that keeps monotone data monotone (Fritsch and Butland, 1984): a weighted harmonic mean of the two secants.
template <real R>
constexpr R pchip_slope(const R& weight, const R& before, const R& after) {
  // Dividing the larger secant keeps the quotient near 1, where it can't underflow.
  const bool rises = magnitude(before) < magnitude(after);
  const R blend = before + weight * (after - before);
  return same_sign(before, after) ? R((rises ? before : after) * ((rises ? after : before) / blend)) : R(0);
}

/// The slope of the parabola through the three end samples, limited so that the end piece doesn't overshoot.
template <real R>
constexpr R pchip_end_slope(const R& share, const R& p0, const R& p1) {
  const R slope = p0 + (p0 - p1) * share;
  if (!same_sign(slope, p0)) return 0;
  return magnitude(slope) > 3 * magnitude(p0) ? R(3 * p0) : slope;
}

/// The rates of those two. Where both secants are 0 the mean has no derivative, but it grows as its rates' mean does.
template <real R>
changing<R> pchip_slope(const R& weight, const changing<R>& before, const changing<R>& after) {
  const auto [a, da] = before.part;
  const auto [b, db] = after.part;
  if (a == 0 && b == 0) return {0, pchip_slope(weight, da, db)};
  if (!same_sign(leaning(before), leaning(after))) return {};
  const R blend = a + weight * (b - a);
  return {0, weight * (b / blend) * (b / blend) * da + (1 - weight) * (a / blend) * (a / blend) * db};
}

template <real R>
changing<R> pchip_end_slope(const R& share, const changing<R>& p0, const changing<R>& p1) {
  const changing<R> slope = p0 + (p0 - p1) * share;
  if (!same_sign(leaning(slope), leaning(p0))) return {};
  return same_sign(leaning(slope - p0 * R(3)), leaning(p0)) ? p0 * R(3) : slope;
}

/// `p(i)` gives a secant.
template <real C, class V, std::invocable<std::size_t> Secant>
constexpr void pchip_slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, const Secant& p) {
  const std::size_t last = s.size() - 1;
  if (last == 1) {
    k[0] = k[1] = s.p[0];
    return;
  }
  const auto at_end = [&](std::size_t i, std::size_t j) {
    return pchip_end_slope(C(s.h(i) / (s.h(i) + s.h(j))), p(i), p(j));
  };
  for (std::size_t i = 1; i < last; ++i) k[i] = pchip_slope(pchip_weight(s.h(i - 1), s.h(i)), p(i - 1), p(i));
  k[0] = at_end(0, 1);
  k[last] = at_end(last - 1, last - 2);
}

struct pchip_method : piecewise_defaults {
  static constexpr const char* name = "pchip";
  static constexpr int degree = 3;
  static constexpr bool superposes = false;
  static constexpr std::size_t reach = 2;
  static constexpr bool bounded = true;

  template <real C, class V>
  constexpr void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, spare_room<C, V> /*spare*/) const {
    if constexpr (has_real_values<V, C>()) pchip_slopes(s, k, [&](std::size_t i) { return s.p[i]; });
  }

  /// A secant that is 0 to rounding counts as 0: its sign means nothing.
  template <real C, class V>
  void slope_changes(const secants<C, V>& s, std::span<changing<C>> k) const {
    pchip_slopes(s, k, [&](std::size_t i) {
      const auto [value, rate] = s.p[i].part;
      return changing<C>{magnitude(value) > doubt_of_results * s.doubt[i] ? value : C(0), rate};
    });
  }
};

}  // namespace detail

/// A C1 cubic that never leaves the range of the two samples around a query, not even by rounding. Built in O(n).
template <detail::real T = double, class V = T>
class pchip : public detail::spline<detail::pchip_method, T, V> {
 public:
  pchip() = default;
  pchip(detail::knot_input<T, V> x, detail::value_input<V, T> y, const detail::outside_for<V>& rule = outside::error)
      : pchip::spline({}, x, y, rule) {}
};

BATTEN_DEDUCE_FROM_SAMPLES(pchip);

namespace method {
constexpr detail::pchip_method pchip() { return {}; }
}  // namespace method

}  // namespace batten
