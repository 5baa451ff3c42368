// The curve of a method that is chosen at run time.
//
//   const batten::any_curve f(x, y, batten::method::named("akima"), batten::outside::named("hold"));
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp. Those here mean what they do in piecewise_polynomial.hpp.
#pragma once

#include "detail/any_table.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <vector>

namespace batten {

/// What the class of that method gives, to rounding, in one type for them all. Steps have no `coefficients`, `solve` or
/// `inverse`, and refuse those when they are called. Built in O(n).
template <detail::real T = double, class V = T>
class any_curve : public detail::curve<any_curve<T, V>, detail::any_table<T, V>> {
  using x_argument = detail::knot_input<T, V>;
  using y_argument = detail::value_input<V, T>;
  using level_type = detail::scalar_t<V, T>;

 public:
  static constexpr int degree = 3;  ///< the highest of any method

  any_curve() : any_curve::curve("any_curve") {}

  /// Under the method's own default rule.
  any_curve(x_argument x, y_argument y, const any_method& method);
  any_curve(x_argument x, y_argument y, const any_method& method, const detail::outside_for<V>& rule);

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

  [[nodiscard]] std::array<V, 4> coefficients(std::size_t i) const;

  [[nodiscard]] piecewise_polynomial<4, T, V> antiderivative(const detail::outside_for<V>& rule = outside::error) const;

  template <detail::argument_for<level_type> Y = level_type>
  [[nodiscard]] std::vector<T> solve(const Y& y, int order = 0) const {
    return roots_at(detail::level_to_solve_for<V, T>(y, order), order);
  }

  template <std::same_as<V> Value = V>
  [[nodiscard]] detail::inverse_t<T, V> inverse(const detail::outside_for<T>& rule = outside::error) const {
    detail::check_invertible<Value>();
    return make_inverse(rule);
  }

 private:
  BATTEN_CURVE_WORK(T, V);
  static outside default_rule(const any_method& method);
  std::vector<T> roots_at(const level_type& level, int order) const;
  detail::inverse_t<T, V> make_inverse(const detail::outside_for<T>& rule) const;
};

template <detail::real T, class V>
any_curve<T, V>::any_curve(x_argument x, y_argument y, const any_method& method)
    : any_curve(x, y, method, default_rule(method)) {}

template <detail::real T, class V>
any_curve<T, V>::any_curve(x_argument x, y_argument y, const any_method& method, const detail::outside_for<V>& rule)
    : any_curve() {
  this->engine_.method = method;
  this->engine_.build(x, y, rule);
}

template <detail::real T, class V>
outside any_curve<T, V>::default_rule(const any_method& method) {
  outside rule;
  visit_method(method, [&](const auto& held) { rule = held.default_outside(); });
  return rule;
}

template <detail::real T, class V>
void any_curve<T, V>::update(y_argument y) {
  this->engine_.set_values(y);
}

template <detail::real T, class V>
std::array<V, 4> any_curve<T, V>::coefficients(std::size_t i) const {
  return this->engine_.pieces_for("coefficients()").in_powers(i);
}

template <detail::real T, class V>
piecewise_polynomial<4, T, V> any_curve<T, V>::antiderivative(const detail::outside_for<V>& rule) const {
  return {this->engine_.antiderivative(), rule};
}

template <detail::real T, class V>
std::vector<T> any_curve<T, V>::roots_at(const level_type& level, int order) const {
  return this->engine_.pieces_for("solve()").roots(level, order);
}

template <detail::real T, class V>
detail::inverse_t<T, V> any_curve<T, V>::make_inverse(const detail::outside_for<T>& rule) const {
  return detail::inverse_of(this->engine_.pieces_for("inverse()"), rule);
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (any_curve<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(any_curve);

}  // namespace batten
