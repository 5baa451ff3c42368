// The interpolating cubic with a continuous second derivative.
//
//   const batten::cubic_spline f(x, y, batten::ends::not_a_knot);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
// The end conditions are in core/ends.hpp.
#pragma once

#include "detail/cubic_slopes.hpp"
#include "detail/spline.hpp"

#include <cstddef>
#include <span>

namespace batten {
namespace detail {

template <std::semiregular P>
struct cubic_method : piecewise_defaults {
  static constexpr const char* name = "cubic_spline";
  static constexpr int degree = 3;
  static constexpr std::size_t workspace_per_knot = 2;

  ends_for<P> choice;

  constexpr bool periodic() const { return left_of(choice).kind == end_kind::periodic; }
  constexpr outside default_outside() const { return periodic() ? outside::tile : outside::error; }

  template <real C, class V>
  constexpr void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, real_workspace<C, V> workspace) const {
    cubic_slopes(s, choice, k, workspace, name);
  }

  constexpr bool has_constant_part() const { return !left_of(choice).is_zero() || !right_of(choice).is_zero(); }

  template <real T>
  slope_equations<T> equations(const secants<T, T>& s) const {
    return {s, checked_ends(choice, s.shape, s.size(), name)};
  }

  template <real T>
  void slopes_transposed(const secants<T, T>& s, std::span<T> k, std::span<T> p, std::span<T> workspace) const {
    cubic_slopes_transposed(s, checked_ends(choice, s.shape, s.size(), name), k, p, workspace);
  }
};

}  // namespace detail

/// The smoothest curve of cubics: C2. It may overshoot next to a step. Built in O(n).
template <detail::real T = double, class V = T>
class cubic_spline : public detail::spline<detail::cubic_method<V>, T, V> {
  using x_argument = detail::knot_input<T, V>;
  using y_argument = detail::value_input<V, T>;

 public:
  cubic_spline() = default;

  /// Outside the data, a periodic spline tiles and any other fails.
  cubic_spline(x_argument x, y_argument y, const detail::ends_for<V>& choice = ends::natural)
      : cubic_spline(x, y, choice, detail::cubic_method<V>{{}, choice}.default_outside()) {}
  cubic_spline(x_argument x, y_argument y, const detail::outside_for<V>& rule)
      : cubic_spline(x, y, ends::natural, rule) {}
  cubic_spline(x_argument x, y_argument y, const detail::ends_for<V>& choice, const detail::outside_for<V>& rule);

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);
};

template <detail::real T, class V>
cubic_spline<T, V>::cubic_spline(x_argument x, y_argument y, const detail::ends_for<V>& choice,
                                 const detail::outside_for<V>& rule)
    : cubic_spline::spline({{}, choice}, x, y, rule) {}

template <detail::real T, class V>
void cubic_spline<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

BATTEN_DEDUCE_FROM_SAMPLES(cubic_spline);

namespace method {
template <std::semiregular P = detail::double_parameter>
constexpr detail::cubic_method<P> cubic_spline(const detail::ends_for<P>& choice = ends::natural) {
  return {{}, choice};
}
template <class A, class B, std::size_t Count>
constexpr auto cubic_spline(const detail::end_derivatives<A, B, Count>& refused) {
  return cubic_spline<detail::double_parameter>(detail::ends_for<detail::double_parameter>(refused));
}
void cubic_spline(detail::uncalled_tag&);
}  // namespace method

}  // namespace batten
