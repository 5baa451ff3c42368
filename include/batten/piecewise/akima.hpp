// Akima's sub-spline: cubics whose slopes come from the four nearest secants.
//
//   const batten::akima f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
#pragma once

#include "detail/secants.hpp"
#include "detail/spline.hpp"

#include <cstddef>
#include <span>
#include <type_traits>

namespace batten {

enum class akima_rule {
  classic,      ///< Akima (1970): the secants are extended linearly beyond each end.
  simple_ends,  ///< The outermost slope is the end secant, and the next is the mean of the two end secants.
  modified,     ///< "makima": as classic, with weights that keep flat runs flat.
};

namespace detail {

// With the four secants p0 to p3 around a knot, which lies between p1 and p2, the slope is (Akima, 1970)
//
//   k = (a p1 + b p2) / (a + b),   a = |p3 - p2|,   b = |p1 - p0|,   or (p1 + p2) / 2 if a + b = 0.
//
// The modified rule adds |p3 + p2| / 2 to a, and |p1 + p0| / 2 to b (Ionita's makima; Moler, 2019). Here a + b counts
// as 0 if the rounding of the samples could account for it, as otherwise rounding would decide the slope.

/// A secant, and how far the rounding of its two samples may have moved it.
template <packed R, std::copyable W = R>
struct rounded_secant {
  W value;
  R error_bound;
};

/// The next term of the linear sequence `before`, `latest`.
template <packed R, std::copyable W>
BATTEN_INLINE constexpr rounded_secant<R, W> extended(const rounded_secant<R, W>& before,
                                                      const rounded_secant<R, W>& latest) {
  return {latest.value + latest.value - before.value, latest.error_bound + latest.error_bound + before.error_bound};
}

/// How much the curve bends between two secants.
template <packed P>
BATTEN_INLINE constexpr P akima_weight(const P& u, const P& v, bool modified) {
  return modified ? P(magnitude(P(u - v)) + magnitude(P(u + v)) * splat<P>(0.5)) : magnitude(P(u - v));
}

/// The slope between the middle two of four secants. Each is weighted by how much the far side bends. If neither side
/// bends by more than rounding could make it, the weights mean nothing, and the slope is the mean.
template <packed P>
BATTEN_INLINE constexpr P akima_slope(const rounded_secant<P> (&p)[4], bool modified) {
  const P error_bound = p[0].error_bound + p[1].error_bound + p[2].error_bound + p[3].error_bound;
  const P a = akima_weight(p[3].value, p[2].value, modified);
  const P b = akima_weight(p[1].value, p[0].value, modified);
  const P bend = a + b;
  const P first = if_less_equal(bend, error_bound, splat<P>(1), a);
  const P second = if_less_equal(bend, error_bound, splat<P>(1), b);
  const P sum = first + second;
  const P slope = first / sum * p[1].value + second / sum * p[2].value;
  return if_less_equal(sum, splat<P>(largest<element_t<P>>()), slope, sum);
}

/// Its derivative. On a straight run the weights come from the change alone, so it is the slope of the secants'
/// derivatives.
template <real R>
dual<R> akima_slope(const rounded_secant<R, dual<R>> (&p)[4], bool modified) {
  const auto weight = [&](std::size_t i, std::size_t j) {
    const auto size = [error_bound =
                           R(interpolated_error_factor * (p[i].error_bound + p[j].error_bound))](const dual<R>& u) {
      return dual<R>{magnitude(u.part[0]), one_sided_sign(u, error_bound) < 0 ? R(-u.part[1]) : u.part[1]};
    };
    return size(p[i].value - p[j].value) + size(p[i].value + p[j].value) * R(modified ? 0.5 : 0);
  };
  const auto [a, da] = weight(3, 2).part;
  const auto [b, db] = weight(1, 0).part;
  const auto [u, du] = p[1].value.part;
  const auto [v, dv] = p[2].value.part;
  const R sum = a + b;
  const R error_bound =
      interpolated_error_factor * (p[0].error_bound + p[1].error_bound + p[2].error_bound + p[3].error_bound);
  if (sum > error_bound)
    return {0, a / sum * du + b / sum * dv + (da / sum * (b / sum) - db / sum * (a / sum)) * (u - v)};
  const bool is_straight = magnitude(R(u - v)) <= error_bound && da + db > error_bound;
  return {0, is_straight ? R(da / (da + db) * du + db / (da + db) * dv) : R((du + dv) / 2)};
}

/// The slope for values that carry derivatives, whose plain parts choose the case.
template <real R, class V>
opaque<V, R> akima_slope(const rounded_secant<R, opaque<V, R>> (&p)[4], bool modified) {
  using W = opaque<V, R>;
  const auto size = [](const W& u) { return u * R(plain_part(u) > 0 ? 1 : plain_part(u) < 0 ? -1 : 0); };
  const auto weight = [&](const W& u, const W& v) {
    return modified ? size(u - v) + size(u + v) * R(0.5) : size(u - v);
  };
  const W b = weight(p[1].value, p[0].value);
  const W sum = weight(p[3].value, p[2].value) + b;
  if (plain_part(sum) <= p[0].error_bound + p[1].error_bound + p[2].error_bound + p[3].error_bound)
    return (p[1].value + p[2].value) * R(0.5);
  return p[1].value + W{V(V(b.whole / sum.whole) * (p[2].value - p[1].value).whole)};
}

template <secant_line Line, std::copyable W>
BATTEN_INLINE constexpr void akima_slopes(const Line& s, akima_rule rule, W* k) {
  using secant = rounded_secant<typename Line::R, W>;
  const auto half = static_cast<element_t<typename Line::R>>(0.5);
  const std::size_t last = s.size() - 1;
  if (last == 1) {
    k[0] = k[1] = s.p[0];
    return;
  }
  secant p[4] = {{}, {}, {s.p[0], s.error_bound[0]}, {s.p[1], s.error_bound[1]}};
  p[1] = extended(p[3], p[2]);
  p[0] = extended(p[2], p[1]);
  const auto next_slope = [&] BATTEN_INLINED(std::size_t i) {
    k[i] = akima_slope(p, rule == akima_rule::modified);
    p[0] = p[1];
    p[1] = p[2];
    p[2] = p[3];
    p[3] = i + 2 < last ? secant{s.p[i + 2], s.error_bound[i + 2]} : extended(p[1], p[2]);
  };
  if constexpr (std::is_array_v<decltype(s.gaps)>) {  // a short line of a fixed length stays in registers
    BATTEN_UNROLL
    for (std::size_t i = 0; i <= last; ++i) next_slope(i);
  } else {
    for (std::size_t i = 0; i <= last; ++i) next_slope(i);
  }
  if (rule != akima_rule::simple_ends) return;
  k[0] = s.p[0];
  k[1] = (s.p[0] + s.p[1]) * half;
  k[last - 1] = (s.p[last - 2] + s.p[last - 1]) * half;
  k[last] = s.p[last - 1];
}

struct akima_method : piecewise_defaults {
  static constexpr const char* name = "akima";
  static constexpr int degree = 3;
  static constexpr bool is_linear_in_y = false;
  static constexpr std::size_t reach = 3;
  static constexpr std::size_t workspace_per_knot = 1;
  static constexpr bool reads_error_bounds = true;

  akima_rule choice = akima_rule::classic;

  template <real C, class V>
  constexpr void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, real_workspace<C, V> /*workspace*/) const {
    if (choice < akima_rule::classic || choice > akima_rule::modified) {
      refuse(name, "there is no akima_rule ", static_cast<int>(choice));
    }
    if constexpr (has_comparable_values<V, C>()) akima_slopes(s, choice, k.data());
  }

  template <packed P>
  BATTEN_INLINE void lane_slopes(const lane_secants<P, 2 * reach>& s, P* k) const {
    akima_slopes(s, choice, k);
  }

  template <real C, class V>
  void slope_derivatives(const secants<C, V>& s, std::span<dual<C>> k) const {
    akima_slopes(s, choice, k.data());
  }
};

}  // namespace detail

/// A C1 cubic in which a sample reaches three intervals each way, so that a step or an outlier stays local. Built in
/// O(n).
template <detail::real T = double, class V = T>
class akima : public detail::spline<detail::akima_method, T, V> {
  using x_argument = detail::knot_input<T, V>;
  using y_argument = detail::value_input<V, T>;

 public:
  akima() = default;
  akima(x_argument x, y_argument y, akima_rule choice = akima_rule::classic,
        const detail::outside_for<V>& rule = outside::error);
  akima(x_argument x, y_argument y, const detail::outside_for<V>& rule) : akima(x, y, akima_rule::classic, rule) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);
};

template <detail::real T, class V>
akima<T, V>::akima(x_argument x, y_argument y, akima_rule choice, const detail::outside_for<V>& rule)
    : akima::spline({{}, choice}, x, y, rule) {}

template <detail::real T, class V>
void akima<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

BATTEN_DEDUCE_FROM_SAMPLES(akima);

namespace method {
constexpr detail::akima_method akima(akima_rule choice = akima_rule::classic) { return {{}, choice}; }
}  // namespace method

}  // namespace batten
