// On each interval, the polynomial through the samples around it, as orbits are interpolated.
//
//   const batten::sliding_lagrange<9> f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
#pragma once

#include "../core/degree.hpp"
#include "detail/sliding_window.hpp"
#include "detail/spline.hpp"

#include <cstddef>

namespace batten {
namespace detail {

struct sliding_method : method_defaults {
  static constexpr const char* name = "sliding_lagrange";
  static constexpr sample_requirements need{.finite_values = false};
  static constexpr unsigned marks = jumps_mark | period_mark;

  std::size_t wanted_degree = 0;

  template <int Degree>
  static constexpr sliding_method checked() {
    static_assert(2 <= Degree && Degree <= 15, "batten: the degree of sliding_lagrange is from 2 to 15");
    return {{}, Degree};
  }

  static std::size_t parts_of_gap() { return 1; }

  template <real R, real T>
  sliding_basis<T, R> basis(const knot_search<T>& search, const char* /*who*/) const {
    return {search, wanted_degree};
  }
};

}  // namespace detail

/// Interval i uses the Degree + 1 samples from `i - (Degree - 1) / 2` on, moved inwards at the ends, or all if there
/// are fewer. The slope jumps a little at each knot. A NaN or infinite value reaches only the intervals that use it,
/// and a site keeps its own value. Built in O(n Degree²).
template <int Degree, detail::real T = double, class V = T>
class sliding_lagrange : public detail::refittable<Degree, T, V, detail::sliding_method> {
  using sites = detail::knot_input<T, V>;
  using values = detail::value_input<V, T>;

 public:
  sliding_lagrange() : sliding_lagrange::refittable(detail::sliding_method::checked<Degree>().name) {}
  sliding_lagrange(sites x, values y, const detail::outside_for<V>& rule = outside::error)
      : sliding_lagrange(detail::sliding_method::checked<Degree>(), x, y, rule) {}
  sliding_lagrange(sites x, values y, detail::degree_tag<Degree> /*degree*/,
                   const detail::outside_for<V>& rule = outside::error)
      : sliding_lagrange(x, y, rule) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(values y);

  /// For batten's own use. The method's degree is at most Degree.
  sliding_lagrange(const detail::sliding_method& method, const sites& x, const values& y,
                   const detail::outside_for<V>& rule);
};

template <int Degree, detail::real T, class V>
sliding_lagrange<Degree, T, V>::sliding_lagrange(const detail::sliding_method& method, const sites& x, const values& y,
                                                 const detail::outside_for<V>& rule)
    : sliding_lagrange() {
  this->source_ = method;
  this->engine_.set_knots(x, y.size(), detail::sliding_method::need);
  update(y);
  this->engine_.set_marked_rule(rule, this->engine_.coefficients[0]);
}

template <int Degree, detail::real T, class V>
void sliding_lagrange<Degree, T, V>::update(values y) {
  this->require_own_pieces();
  const detail::trap_guard<detail::scalar_t<V, T>> guard;
  detail::fit_windows(this->engine_, this->source_.wanted_degree, this->engine_.ordered(y).view());
}

BATTEN_DEDUCE_WITH_DEGREE(sliding_lagrange);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const sliding_method& method, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  use(sliding_lagrange<15, T, V>(method, x, y, rule));
}
}  // namespace detail

namespace method {
template <int Degree>
constexpr detail::sliding_method sliding_lagrange() {
  return detail::sliding_method::checked<Degree>();
}
}  // namespace method

}  // namespace batten
