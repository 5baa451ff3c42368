// The piecewise cubic Hermite interpolant that keeps the shape of its data.
//
//   const batten::pchip f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp, piecewise_polynomial.hpp and detail/spline.hpp.
#pragma once

#include "detail/spline.hpp"

#include <cstddef>
#include <span>

namespace batten {
namespace detail {

template <real R>
constexpr bool same_sign(const R& a, const R& b) {
  return (a > 0 && b > 0) || (a < 0 && b < 0);
}

/// The slope of the parabola through the three end samples, limited so that the end piece doesn't overshoot.
template <real R>
constexpr R pchip_end_slope(const R& h0, const R& h1, const R& p0, const R& p1) {
  const R slope = p0 + (p0 - p1) * (h0 / (h0 + h1));
  if (!same_sign(slope, p0)) return 0;
  return magnitude(slope) > 3 * magnitude(p0) ? R(3 * p0) : slope;
}

/// Slopes that keep monotone data monotone (Fritsch and Butland, 1984): a weighted harmonic mean of the two secants.
template <real T, real V>
constexpr void pchip_slopes(const secants<T, V>& s, std::span<scalar_t<V, T>> k) {
  using R = scalar_t<V, T>;
  const std::size_t last = s.size() - 1;
  if (last == 1) {
    k[0] = k[1] = s.p[0];
    return;
  }
  for (std::size_t i = 1; i < last; ++i) {
    const R& before = s.p[i - 1];
    const R& after = s.p[i];
    const R weight = (1 + s.h(i) / (s.h(i - 1) + s.h(i))) * R(R(1) / 3);  // of `before`
    // Dividing the larger secant keeps the quotient near 1, where it can't underflow.
    const bool rises = magnitude(before) < magnitude(after);
    const R blend = before + weight * (after - before);
    k[i] = same_sign(before, after) ? R((rises ? before : after) * ((rises ? after : before) / blend)) : R(0);
  }
  k[0] = pchip_end_slope(s.h(0), s.h(1), s.p[0], s.p[1]);
  k[last] = pchip_end_slope(s.h(last - 1), s.h(last - 2), s.p[last - 1], s.p[last - 2]);
}

struct pchip_method : method_defaults {
  static constexpr const char* name = "pchip";
  static constexpr int degree = 3;
  static constexpr bool superposes = false;
  static constexpr std::size_t reach = 2;

  template <real T, class V>
  constexpr void slopes(const secants<T, V>& s, std::span<work_t<V, T>> k, spare_room<T, V> /*spare*/) const {
    if constexpr (has_real_values<V, T>()) pchip_slopes(s, k);
  }
};

}  // namespace detail

/// A C1 cubic that never overshoots its samples. Built in O(n).
template <detail::real T = double, class V = T>
class pchip : public detail::spline<detail::pchip_method, T, V> {
 public:
  pchip() = default;
  pchip(detail::input<T> x, detail::value_input<V, T> y, const detail::outside_for<V>& rule = outside::error)
      : pchip::spline({}, x, y, rule) {}
};

BATTEN_DEDUCE_FROM_SAMPLES(pchip);

namespace method {
constexpr detail::pchip_method pchip() { return {}; }
}  // namespace method

}  // namespace batten
