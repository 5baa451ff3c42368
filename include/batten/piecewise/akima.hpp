// Akima's sub-spline: cubics whose slopes come from the four nearest secants.
//
//   const batten::akima f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp, piecewise_polynomial.hpp and detail/spline.hpp.
#pragma once

#include "detail/spline.hpp"

#include <cstddef>
#include <span>

namespace batten {

enum class akima_rule {
  classic,      ///< Akima (1970): the secants are extended linearly beyond each end.
  simple_ends,  ///< The outermost slope is the end secant, and the next is the mean of the two end secants.
  modified,     ///< "makima": as classic, with weights that keep flat runs flat.
};

namespace detail {

/// A secant, and how far the rounding of its two samples may have moved it.
template <real R>
struct rounded_secant {
  R value, doubt;
};

/// How far rounding may have moved a knot. A whole number, such as a timestamp, is taken to be exact.
template <real R, real T>
constexpr R doubt_in_knot(const T& x) {
  const T size = magnitude(x);
  const T whole_from = 1 / epsilon<T>();
  const bool is_whole = size < whole_from && nearest_whole(size) == size;
  return is_whole ? R(0) : static_cast<R>(T(size * epsilon<T>()));
}

template <real T, real V>
constexpr rounded_secant<scalar_t<V, T>> secant_with_doubt(const secants<T, V>& s, std::size_t i) {
  using R = scalar_t<V, T>;
  const R unit = static_cast<R>(epsilon<V>());
  const R in_y = unit * magnitude(s.y[i]) + unit * magnitude(s.y[i + 1]);
  const R in_x = doubt_in_knot<R>(s.x[i]) + doubt_in_knot<R>(s.x[i + 1]);
  return {s.p[i], (in_y + magnitude(s.p[i]) * in_x) / s.h(i)};
}

/// The next term of the linear sequence `before`, `latest`.
template <real R>
constexpr rounded_secant<R> extended(const rounded_secant<R>& before, const rounded_secant<R>& latest) {
  return {2 * latest.value - before.value, 2 * latest.doubt + before.doubt};
}

/// The slope between the middle two of four secants. Each is weighted by how much the far side bends. If neither side
/// bends by more than rounding could make it, the weights mean nothing, and the slope is the mean.
template <real R>
constexpr R akima_slope(const rounded_secant<R> (&p)[4], bool modified) {
  const auto weight = [&](const R& u, const R& v) {
    return R(magnitude(R(u - v)) + (modified ? R(magnitude(R(u + v)) / 2) : R(0)));
  };
  const R a = weight(p[3].value, p[2].value);
  const R b = weight(p[1].value, p[0].value);
  const R sum = a + b;
  if (sum <= p[0].doubt + p[1].doubt + p[2].doubt + p[3].doubt) return (p[1].value + p[2].value) / 2;
  return is_finite(sum) ? R(a / sum * p[1].value + b / sum * p[2].value) : sum;
}

template <real T, real V>
constexpr void akima_slopes(const secants<T, V>& s, akima_rule rule, std::span<scalar_t<V, T>> k) {
  using R = scalar_t<V, T>;
  const std::size_t last = s.size() - 1;
  if (last == 1) {
    k[0] = k[1] = s.p[0];
    return;
  }
  rounded_secant<R> p[4] = {{}, {}, secant_with_doubt(s, 0), secant_with_doubt(s, 1)};
  p[1] = extended(p[3], p[2]);
  p[0] = extended(p[2], p[1]);
  for (std::size_t i = 0; i <= last; ++i) {
    k[i] = akima_slope(p, rule == akima_rule::modified);
    p[0] = p[1];
    p[1] = p[2];
    p[2] = p[3];
    p[3] = i + 2 < last ? secant_with_doubt(s, i + 2) : extended(p[1], p[2]);
  }
  if (rule != akima_rule::simple_ends) return;
  k[0] = s.p[0];
  k[1] = (s.p[0] + s.p[1]) / 2;
  k[last - 1] = (s.p[last - 2] + s.p[last - 1]) / 2;
  k[last] = s.p[last - 1];
}

struct akima_method : method_defaults {
  static constexpr const char* name = "akima";
  static constexpr int degree = 3;
  static constexpr bool superposes = false;
  static constexpr std::size_t reach = 3;

  akima_rule choice = akima_rule::classic;

  template <real T, class V>
  constexpr void slopes(const secants<T, V>& s, std::span<work_t<V, T>> k, spare_room<T, V> /*spare*/) const {
    if (choice < akima_rule::classic || choice > akima_rule::modified) {
      refuse(name, "there is no akima_rule ", static_cast<int>(choice));
    }
    if constexpr (has_real_values<V, T>()) akima_slopes(s, choice, k);
  }
};

}  // namespace detail

/// A C1 cubic in which a sample reaches three intervals each way, so that a step or an outlier stays local. Built in
/// O(n).
template <detail::real T = double, class V = T>
class akima : public detail::spline<detail::akima_method, T, V> {
 public:
  akima() = default;
  akima(detail::input<T> x, detail::value_input<V, T> y, akima_rule choice = akima_rule::classic,
        const detail::outside_for<V>& rule = outside::error)
      : akima::spline({{}, choice}, x, y, rule) {}
  akima(detail::input<T> x, detail::value_input<V, T> y, const detail::outside_for<V>& rule)
      : akima(x, y, akima_rule::classic, rule) {}
};

BATTEN_DEDUCE_FROM_SAMPLES(akima);

namespace method {
constexpr detail::akima_method akima(akima_rule choice = akima_rule::classic) { return {{}, choice}; }
}  // namespace method

}  // namespace batten
