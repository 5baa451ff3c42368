// The single calls of a log_grid and of its view: into the logarithms, through the inner grid, and back.
#pragma once

#include "../../detail/callable.hpp"
#include "log_axis.hpp"
#include "view/grid_view.hpp"
#include "view/term_results.hpp"

#include <cstddef>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The base of a Grid that has `rank()`, a log_axis_view `outer(a)`, the engine `inner`, and `log_z` if its values are
/// marked. One that `IsOwner` also has the `axes`, and throws where a view gives NaN.
template <class Grid, std::size_t N, real T, real V, bool IsOwner>
class log_query {
  using C = wide_t<V, T>;
  using guarded = std::conditional_t<IsOwner, scalar_t<V, T>, view_guard_t<scalar_t<V, T>>>;

 public:
  BATTEN_HD V value(const T* point) const {
    return value_by(point, [this](const C* at) { return self().inner.value(at); });
  }

  template <int Order>
  BATTEN_HD result_up_to<Order, N, V> up_to(const T* point) const {
    return result_by<Order, N, V>(self().rank(), [&](const grid_results<V>& out) {
      without_traps<guarded>([&] { write_terms<Order>(point, out, single_query); });
    });
  }

  /// No order is negative. It is NaN if they total more than 2.
  BATTEN_HD V derivative_of(const T* point, const int* orders) const {
    std::size_t along[2] = {};  // the axis of each differentiation
    std::size_t total = 0;
    for (std::size_t a = 0; a < self().rank(); ++a) {
      for (int k = 0; k < orders[a]; ++k) {
        if (total == 2) return not_a_number<V>();
        along[total++] = a;
      }
    }
    if (total == 0) return value(point);
    return without_traps<guarded>([&] {
      C at[axis_capacity<N>] = {}, slopes[axis_capacity<N>] = {};
      if (C given = 0; !to_inner_point(point, single_query, at, given, true)) return static_cast<V>(given);
      constexpr int none[axis_capacity<N>] = {};
      const C size = from_inner_value(inner_derivative(at, none));
      const C own = inner_derivative(at, orders);
      if (total == 1) return slope(point, size, along[0], own);
      for (const std::size_t a : along) {
        int first[axis_capacity<N>] = {};
        first[a] = 1;
        slopes[a] = inner_derivative(at, first);
      }
      return bend(point, size, along[0], along[1], slopes, own);
    });
  }

  /// There is an axis a.
  BATTEN_HD T solve(std::size_t a, const T* point, const V& level) const {
    return without_traps<guarded>([&] {
      const log_axis_view<T, C>& along = self().outer(a);
      T moved[axis_capacity<N>] = {};
      copy_items(point, self().rank(), moved);
      if (along.style.period == 0 || !is_finite(point[a]))
        moved[a] = clamp_keeping_nan(point[a], along.domain.lo, along.domain.hi);
      const auto wanted = static_cast<C>(level);
      C at[axis_capacity<N>] = {};
      if (C given = 0; !to_inner_point(moved, single_query, at, given)) {
        return given == wanted ? along.place(moved[a]).where.at : not_a_number<T>();
      }
      const C rounding = 4 * static_cast<C>(epsilon<V>());
      const bool log_z = self().log_z;
      const C inner_level = !log_z ? wanted : wanted > 0 ? log_of_ratio(wanted, C(1)) : not_a_number<C>();
      const C root =
          self().inner.solve_along(a, at, inner_level, 0, log_z ? rounding : C(rounding * magnitude(wanted)));
      if (is_nan(root) || !along.is_marked()) return static_cast<T>(root);
      const std::size_t i = self().inner.view.axes[a].search.find_clamped(root);
      const knot_span<T> x = along.knots();
      const C found = times_exp(static_cast<C>(x[i]), C(root - along.at_knot(i)));
      return clamp_keeping_nan(static_cast<T>(found), x[i], x[min_of(i + 1, x.size() - 1)]);
    });
  }

 protected:
  template <callable<const C*> InnerValue>
  BATTEN_HD V value_by(const T* point, const InnerValue& inner_value) const {
    return without_traps<guarded>([&] {
      C at[axis_capacity<N>] = {};
      C given = 0;
      return static_cast<V>(to_inner_point(point, single_query, at, given) ? from_inner_value(inner_value(at)) : given);
    });
  }

  /// The value and the derivatives up to an Order. `index` is the point's place in its batch.
  template <int Order>
  BATTEN_HD void write_terms(const T* point, const grid_results<V>& out, std::size_t index) const {
    const std::size_t count = self().rank();
    C at[axis_capacity<N>] = {}, slopes[axis_capacity<N>] = {},
      bends[Order == 2 ? axis_capacity<N> * axis_capacity<N> : 1] = {};
    C value = 0;
    C constant = 0;
    const bool is_inner = to_inner_point(point, index, at, value);
    if (is_inner) {
      const grid_results<C> found{&value, slopes, bends};
      self().inner.template answer<Order, written>(+at, &found);
      value = from_inner_value(value);
    } else {
      to_inner_point(point, index, at, constant, true);
    }
    *out.values = static_cast<V>(value);
    for (std::size_t a = 0; a < count; ++a) {
      out.gradients[a] = is_inner ? slope(point, value, a, slopes[a]) : static_cast<V>(constant);
      for (std::size_t b = 0; Order == 2 && b <= a; ++b) {
        out.hessians[a * count + b] = out.hessians[b * count + a] =
            is_inner ? bend(point, value, a, b, slopes, bends[a * count + b]) : static_cast<V>(constant);
      }
    }
  }

  /// Writes the point in the coordinates of the inner grid, or returns false and writes the answer that a rule gives.
  BATTEN_HD bool to_inner_point(const T* point, [[maybe_unused]] std::size_t index, C* at, C& given,
                                bool for_derivative = false) const {
    const std::size_t count = self().rank();
    given = not_a_number<C>();
    if (self().inner.view.plan == grid_plan::empty) return false;
    line_query<T> queries[axis_capacity<N>] = {};
    const std::size_t deciding =
        place_point(count, queries, [&](std::size_t a) { return self().outer(a).place(point[a]); });
    if (deciding < count) {
      const placement<T>& where = queries[deciding].where;
      if constexpr (IsOwner) self().axes[deciding].require_allowed(queries[deciding], index);
      if (where.rule == outside_kind::fill)
        given = for_derivative ? C(0) : self().outer(deciding).fill[where.above ? 1 : 0];
      return false;
    }
    for (std::size_t a = 0; a < count; ++a) at[a] = self().outer(a).to_inner(queries[a]);
    return true;
  }

 private:
  BATTEN_HD_INLINE const Grid& self() const { return static_cast<const Grid&>(*this); }

  BATTEN_HD BATTEN_NOINLINE C inner_derivative(const C* at, const int* orders) const {
    return self().inner.derivative(at, orders);
  }

  BATTEN_HD C from_inner_value(const C& z) const { return self().log_z ? times_exp(C(1), z) : z; }

  // With u = ln x along a marked axis, and f = exp(z) for marked values, the chain rule gives
  //
  //   ∂f/∂x_a = f z_a / x_a,   ∂²f/∂x_a∂x_b = f (z_ab + z_a z_b - δ_ab z_a) / (x_a x_b).
  //
  // Without the mark on the values, f and z_a z_b drop out; without that on an axis, its x and its δ do.

  BATTEN_HD C per_x(const T* point, std::size_t a, const C& rate) const {
    return self().outer(a).is_marked() && rate != 0 ? C(rate / static_cast<C>(point[a])) : rate;
  }

  BATTEN_HD V slope(const T* point, const C& value, std::size_t a, const C& in_logs) const {
    return static_cast<V>(product_keeping_zero(per_x(point, a, in_logs), self().log_z ? value : C(1)));
  }

  BATTEN_HD V bend(const T* point, const C& value, std::size_t a, std::size_t b, const C* slopes, C in_logs) const {
    if (self().log_z) in_logs += slopes[a] * slopes[b];
    if (a == b && self().outer(a).is_marked()) in_logs -= slopes[a];
    return static_cast<V>(per_x(point, b, product_keeping_zero(per_x(point, a, in_logs), self().log_z ? value : C(1))));
  }
};

}  // namespace batten::detail
BATTEN_HD_END
