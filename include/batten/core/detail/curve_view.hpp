// The view of a curve: its single calls, from pointers and sizes, on the host or in a kernel.
#pragma once

#include "curve_query.hpp"
#include "value/view_array.hpp"

BATTEN_HD_BEGIN
namespace batten::detail {

/// An engine whose single calls are those of its `formulas()`: a knots_view with `value_inside` and `formula`, and for
/// pieces `quick_value` and `derivative_inside`, as in curve_query.hpp. It has `add_to(view_block)` too.
template <class E>
concept has_view = E::has_view;

/// `F::view_type`. Where the curve would fail, this gives NaN, as it does everywhere if it is default-constructed.
template <class Engine>
class curve_view {
  using T = typename Engine::coordinate_type;
  using V = typename Engine::value_type;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using result = view_result_t<V>;

 public:
  using coordinate_type = T;
  using value_type = V;

  curve_view() = default;

  template <argument_for<T> Q = T>
  [[nodiscard]] BATTEN_HD BATTEN_INLINE_FOR_SPEED result operator()(const Q& x) const {
    const auto q = plain_cast<T>(x);
    if constexpr (has_degree<Engine>) {
      if (W found; formulas_.quick_value(q, found)) [[likely]] {
        return as_result(found);
      }
    }
    return as_result(anywhere(q, 0));
  }

  template <argument_for<T> Q = T>
  [[nodiscard]] BATTEN_HD result derivative(const Q& x, int order = 1) const {
    const auto q = plain_cast<T>(x);
    if constexpr (has_degree<Engine>) {
      if (order >= 0 && formulas_.has_inside(q)) return as_result(formulas_.derivative_inside(q, order));
    }
    return as_result(anywhere(q, order));
  }

  [[nodiscard]] BATTEN_HD interval<T> domain() const { return formulas_.domain; }

 private:
  template <class, curve_engine>
  friend class curve;
  friend view_block;

  explicit curve_view(const Engine& engine) : formulas_(engine.formulas()), rule_(&engine.rule) {}

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    formulas_.for_each_pointer(visit);
    visit(rule_);
  }

  BATTEN_HD_INLINE static result as_result(const W& found) { return cast_bits<result>(convert<stored_t<V>>(found)); }

  BATTEN_HD BATTEN_HOST_NOINLINE W anywhere(T q, int order) const {
    if (rule_ == nullptr || order < 0 || order > Engine::highest_order) return convert<W>(not_a_number<R>());
    const bool is_quick = order == 0 && formulas_.covers(q);
    if (has_degree<Engine> && is_quick) return formulas_.value_inside(q);
    return without_traps<view_guard_t<R>>([&] {
      if (is_quick) return formulas_.value_inside(q);
      const placement<T> where = place(formulas_.knots(), rule_->left, rule_->right, q, formulas_.style);
      return rule_->answer(formulas_.knots(), where, q, order, formula_of<typename Engine::view>{formulas_});
    });
  }

  typename Engine::view formulas_{};
  const outside_rule<R, W>* rule_ = nullptr;
};

}  // namespace batten::detail
BATTEN_HD_END
