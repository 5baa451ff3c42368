// What the owner of a grid adds to its single calls: checks, the paths that its methods need, and a cursor's cell.
#pragma once

#include "builder/grid_plan.hpp"
#include "input/term_outputs.hpp"
#include "point_query.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

template <std::size_t N, real T, class V>
class point_engine : public planned_grid<N, T, V>, public point_query<point_engine<N, T, V>, N, T, V, true> {
  using query = point_query<point_engine, N, T, V, true>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using query::has_inline_path;

 public:
  using planned_grid<N, T, V>::view;
  using value_paths = point_paths<point_engine, N, T, V, 0, V>;
  using cell = grid_cell<N == dynamic ? 1 : N, T, V>;

  void check_rank(std::size_t given) const {
    if (N != dynamic && given != N) refuse(this->name, "this type has ", N, " axes, but was given ", given);
  }

  BATTEN_COLD void set_values(const table_input<V>& values) {
    static_cast<void>(rank());
    const trap_guard<R> guard;
    const bool is_update = this->table.values() != nullptr;
    this->spare.table.fill(this->axes, this->field_count, values, this->name,
                           is_update ? &this->spare.blocks : nullptr);
    this->spare.table.replace(this->table);
    this->renew_view();
    const auto choose = this->value_kernels.choose;
    this->one_value = view.plan >= grid_plan::linear && choose != nullptr ? choose(view) : &query::without_kernel;
    if constexpr (has_quick_corners<T, V>) {
      if (view.plan == grid_plan::linear) this->one_value = &query::blended;
    }
  }

  /// Fails if the grid is empty.
  std::size_t rank() const {
    if (this->axes.empty()) refuse_empty(this->name);
    return N == dynamic ? this->axes.size() : N;
  }

  const knot_search<T>& search(std::size_t axis) const {
    if (axis >= rank()) refuse(this->name, "there is no axis ", axis, ": there are ", rank(), ", counted from 0");
    return this->axes[axis].search;
  }

  term_layout<V> terms() const { return {rank(), view.fields, this->table.borrowed(), this->name}; }

  template <number E>
  BATTEN_INLINE const E* checked_point(const point_input<E, N>& p) const {
    return p.checked(N == dynamic ? rank() : N, this->name).data();
  }

  bool has_fields() const { return this->field_count > 0; }

  /// A value, with nothing inlined.
  BATTEN_INLINE V by_path(const T* q) const {
    if (this->one_value == nullptr) refuse_empty(this->name);
    return this->one_value(this, q, nullptr, nullptr);
  }

  /// Whether the cell of a cursor holds a point. If so, value_in() answers it.
  BATTEN_INLINE bool holds(const cell& one, const T* q) const { return one.stamp == view.stamp && one.holds(q); }

  BATTEN_INLINE V value_in(const cell& one, const T* q) const {
    if constexpr (has_inline_path()) {
      if (W found; view.plan == grid_plan::linear && view.blend_in(one, q, found)) [[likely]] {
        return convert<V>(found);
      }
    }
    return this->one_value(this, q, one.piece, nullptr);
  }

  /// For any point, to which it moves the cell if that pays.
  BATTEN_INLINE_FOR_SPEED V value_near([[maybe_unused]] cell& one, const T* q) const {
    if constexpr (N != dynamic && machine_real<T>) {
      const bool has_cells = view.plan == grid_plan::linear
                                 ? has_inline_path()
                                 : view.plan == grid_plan::cubic && view.is_plain && this->all_local;
      if (has_cells && view.template find_cell<search_effort::full>(q, one)) return value_in(one, q);
    }
    return by_path(q);
  }

  V derivative(passed_point<N, T> q, const int* orders) const {
    for (std::size_t a = 0; a < rank(); ++a) check_derivative_order(orders[a], this->axes[a].name.text());
    return this->derivative_of(q, orders);
  }

  template <int Order>
  BATTEN_INLINE result_up_to<Order, N, V> up_to(passed_point<N, T> q) const {
    if constexpr (N == dynamic) {
      return result_by<Order, N, V>(
          rank(), [&](const grid_results<V>& out) { this->template answer<Order, written>(q, &out); });
    } else {
      return this->template answer<Order, result_up_to<Order, N, V>>(q, nullptr);
    }
  }

  /// Fails if the methods don't give that derivative.
  void check_derivative(const int* orders) const {
    if (view.plan == grid_plan::general) without_traps<R>([&] { this->general_sum(*this, nullptr, orders, 0); });
  }

  /// A value inside a grid whose `pchip` or `akima` axes can be fitted in lanes.
  bool by_lines([[maybe_unused]] const T* point, [[maybe_unused]] V* out) const {
    if constexpr (machine_real<T> && machine_real<V>) {
      if (!this->has_lanes || !view.covers(point)) return false;
      const trap_guard<R> guard;
      for (std::size_t f = 0; f < view.fields; ++f) this->sum_lines(*this, point, 1, 1, f, out + f);
      return grid_results<V>{out}.template are_finite<T>(0, rank(), view.fields);
    } else {
      return false;
    }
  }
};

}  // namespace batten::detail
