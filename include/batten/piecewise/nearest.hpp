// The value of the closest sample.
//
//   const batten::nearest f(x, y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/step_table.hpp"
#include "piecewise_polynomial.hpp"

namespace batten {
namespace detail {

struct nearest_method : method_defaults {
  static constexpr const char* name = "nearest";
  static constexpr needs need{.fewest = 1, .finite_values = false};
  static constexpr int degree = 0;
};

}  // namespace detail

/// A step function: the value at the nearest knot, with a tie going to the smaller x. Its derivatives are 0. Values
/// may be NaN or infinite. Built in O(n).
template <detail::real T = double, class V = T>
class nearest : public detail::curve<detail::step_table<T, V>> {
 public:
  static constexpr int degree = 0;

  nearest() : nearest::curve(detail::nearest_method::name) {}
  nearest(detail::input<T> x, detail::value_input<V, T> y, const detail::outside_for<V>& rule = outside::error)
      : nearest() {
    this->engine_.set_knots(x, y.size(), detail::nearest_method::need);
    update(y);
    this->engine_.set_rule(rule, this->engine_.y[0]);
  }

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(detail::value_input<V, T> y) {
    this->engine_.y = detail::buffer<detail::work_t<V, T>>(this->engine_.ordered(y).view());
  }

  /// The integral from the first knot, under `outside::error`. Its knots are the two ends and the steps.
  [[nodiscard]] piecewise_polynomial<1, T, V> antiderivative() const {
    return {this->engine_.antiderivative(), outside::error};
  }
};

BATTEN_DEDUCE_FROM_SAMPLES(nearest);

namespace method {
constexpr detail::nearest_method nearest() { return {}; }
}  // namespace method

}  // namespace batten
