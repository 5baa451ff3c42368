// The engine of any_curve: cubic pieces, or steps.
#pragma once

#include "../any_method.hpp"
#include "steps.hpp"

#include <cstddef>

namespace batten::detail {

/// Steps have an engine of their own, on a copy of the knots. The quick search of the pieces is then empty.
template <real T, class V>
struct any_table : piece_table<3, T, V> {
  using cubic = piece_table<3, T, V>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr bool has_view = false;

  any_method method;
  step_table<T, V> steps;

  BATTEN_INLINE bool has_steps() const { return steps.y.size() != 0; }

  void build(const knot_source<T, V>& x, const value_input<V, T>& y, const outside_for<V>& beyond) {
    with_method<V, T>(method, this->name, [&]<piecewise_method M>(const M& held) {
      check_period(x.marks, M::marks, M::name, error_sink(this->name));
      this->set_knots(x, y.size(), M::need);
      if constexpr (M::degree == 0) {
        static_cast<curve_data<T, V>&>(steps) = *this;
        steps.kind = held.steps();
      }
      set_values(y);
      this->set_marked_rule(beyond, has_steps() ? steps.y[0] : this->coefficients[0], held.default_outside());
    });
  }

  void set_values(const value_input<V, T>& y) {
    with_method<V, T>(method, this->name, [&]<piecewise_method M>([[maybe_unused]] const M& held) {
      if constexpr (M::degree == 0) {
        steps.set_values(y);
      } else {
        this->fit(held, y);
      }
    });
  }

  /// For a member that steps lack.
  const cubic& pieces_for(const char* member) const {
    static_cast<void>(this->knots());
    if (has_steps())
      refuse(this->name, member, " needs a method that isn't made of steps, but it has ", method.name().data());
    return *this;
  }

  BATTEN_INLINE W value_in(std::size_t i, const T& q) const {
    return has_steps() ? steps.value_in(i, q) : cubic::value_in(i, q);
  }
  BATTEN_INLINE W value_inside(const T& q) const { return value_in(this->search.view().find(q), q); }
  W derivative_inside(const T& q, int order) const {
    return has_steps() ? steps.formula(q, order) : cubic::derivative_inside(q, order);
  }
  W formula(const T& q, int order) const { return has_steps() ? steps.formula(q, order) : cubic::formula(q, order); }
  W rise(const T& q, const R& length) const { return has_steps() ? steps.formula(q, 1) : cubic::rise(q, length); }

  W formula_integral(const T& a, const T& b) const {
    return has_steps() ? steps.formula_integral(a, b) : cubic::formula_integral(a, b);
  }

  template <bool Derivative>
  void formula_block(const query_block<T>& block, W* out, int order) const {
    has_steps() ? steps.template formula_block<Derivative>(block, out, order)
                : cubic::template formula_block<Derivative>(block, out, order);
  }

  piece_table<4, T, V> antiderivative() const {
    if (!has_steps()) return cubic::antiderivative();
    piece_table<4, T, V> made;
    made.raise_from(steps.antiderivative());
    return made;
  }
};

}  // namespace batten::detail
