// A value that is held from one sample until the next.
//
//   const batten::step_function f(times, settings);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/steps.hpp"

namespace batten {

enum class step_rule {
  previous,  ///< The last sample at or before the query, as when a setting holds until it is changed.
  next,      ///< The first sample at or after the query, as when a reading stands for the time up to it.
};

namespace detail {

struct step_method : step_defaults {
  static constexpr const char* name = "step_function";

  step_rule choice = step_rule::previous;

  constexpr step_kind steps() const {
    if (choice != step_rule::previous && choice != step_rule::next) {
      refuse(name, "there is no step_rule ", static_cast<int>(choice));
    }
    return choice == step_rule::next ? step_kind::next : step_kind::previous;
  }
};

}  // namespace detail

/// "Before" is the smaller x, however the samples were given. Its derivatives are 0. Values may be NaN or infinite.
/// Built in O(n).
template <detail::real T = double, class V = T>
class step_function : public detail::step_curve<step_function<T, V>, T, V> {
  using x_argument = detail::knot_input<T, V>;
  using y_argument = detail::value_input<V, T>;

 public:
  step_function() : step_function::step_curve(detail::step_method::name) {}
  step_function(x_argument x, y_argument y, step_rule choice = step_rule::previous,
                const detail::outside_for<V>& rule = outside::error);
  step_function(x_argument x, y_argument y, const detail::outside_for<V>& rule)
      : step_function(x, y, step_rule::previous, rule) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

  /// The integral from the first knot, under that outside rule. Its knots are the two ends and the steps.
  [[nodiscard]] piecewise_polynomial<1, T, V> antiderivative(const detail::outside_for<V>& rule = outside::error) const;

 private:
  BATTEN_CURVE_WORK(T, V);
};

template <detail::real T, class V>
step_function<T, V>::step_function(x_argument x, y_argument y, step_rule choice, const detail::outside_for<V>& rule)
    : step_function::step_curve(detail::step_method{{}, choice}, x, y, rule) {}

template <detail::real T, class V>
void step_function<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

template <detail::real T, class V>
piecewise_polynomial<1, T, V> step_function<T, V>::antiderivative(const detail::outside_for<V>& rule) const {
  return {this->engine_.antiderivative(), rule};
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (step_function<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(step_function);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const step_method& method, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  use(step_function<T, V>(x, y, method.choice, rule));
}
}  // namespace detail

namespace method {
constexpr detail::step_method step_function(step_rule choice = step_rule::previous) { return {{}, choice}; }
}  // namespace method

}  // namespace batten
