// The value of the closest sample.
//
//   const batten::nearest f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/steps.hpp"

namespace batten {
namespace detail {

struct nearest_method : step_defaults {
  static constexpr const char* name = "nearest";
  static constexpr step_kind steps() { return step_kind::nearest; }
};

}  // namespace detail

/// A step function: the value at the nearest knot, with a tie going to the smaller x. Its derivatives are 0. Values
/// may be NaN or infinite. Built in O(n).
template <detail::real T = double, class V = T>
class nearest : public detail::step_curve<nearest<T, V>, T, V> {
  using x_argument = detail::knot_input<T, V>;
  using y_argument = detail::value_input<V, T>;

 public:
  nearest() : nearest::step_curve(detail::nearest_method::name) {}
  nearest(x_argument x, y_argument y, const detail::outside_for<V>& rule = outside::error);

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

  /// The integral from the first knot, under that outside rule. Its knots are the two ends and the steps.
  [[nodiscard]] piecewise_polynomial<1, T, V> antiderivative(const detail::outside_for<V>& rule = outside::error) const;

 private:
  BATTEN_CURVE_WORK(T, V);
};

template <detail::real T, class V>
nearest<T, V>::nearest(x_argument x, y_argument y, const detail::outside_for<V>& rule)
    : nearest::step_curve(detail::nearest_method{}, x, y, rule) {}

template <detail::real T, class V>
void nearest<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

template <detail::real T, class V>
piecewise_polynomial<1, T, V> nearest<T, V>::antiderivative(const detail::outside_for<V>& rule) const {
  return {this->engine_.antiderivative(), rule};
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (nearest<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(nearest);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const nearest_method& /*method*/, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  use(batten::nearest<T, V>(x, y, rule));
}
}  // namespace detail

namespace method {
constexpr detail::nearest_method nearest() { return {}; }
}  // namespace method

}  // namespace batten
