// A piecewise polynomial that remembers the method that made it.
#pragma once

#include "../piecewise_polynomial.hpp"

namespace batten::detail {

template <piecewise_method M, real T, class V>
class spline : public piecewise_polynomial<M::degree, T, V> {
  using base = piecewise_polynomial<M::degree, T, V>;

 public:
  spline() : base(M::name) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(value_input<V, T> y) { this->engine_.fit(method_, y); }

 protected:
  spline(const M& method, const knot_source<T, V>& x, const value_input<V, T>& y, const outside_for<V>& rule)
      : base(M::name), method_(method) {
    this->engine_.set_knots(x, y.size(), M::need);
    update(y);
    this->engine_.set_marked_rule(rule, this->engine_.coefficients[0], method.default_outside());
  }

 private:
  M method_;
};

/// For methods that compare values. Stops the compiler if V is a value type, but not a real number.
template <class V, real T>
constexpr bool has_real_values() {
  static_assert(real<V> || !working<V, T>::supported,
                "batten: akima and pchip compare values, so these must be real numbers; interpolate each part on its "
                "own, or use catmull_rom or cubic_spline");
  return real<V>;
}

}  // namespace batten::detail
