// Answers one point through a grid's view, and throws its errors.
#pragma once

#include "builder/grid_plan.hpp"
#include "input/term_outputs.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// A query goes to the plan's kernel, and if that can't answer it, to carefully().
template <std::size_t N, real T, class V>
class point_engine : public planned_grid<N, T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr std::size_t capacity = axis_capacity<N>;
  static constexpr bool has_inline_path = N <= 3 && has_quick_corners<T, V>;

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
    this->table = node_table<T, V>(this->axes, this->field_count, values, this->name);
    this->renew_view();
    const auto choose = this->value_kernels.choose;
    this->one_value = view.plan >= grid_plan::linear && choose != nullptr ? choose(view) : &without_kernel;
    if constexpr (has_quick_corners<T, V>) {
      if (view.plan == grid_plan::linear) this->one_value = &blended;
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

  // ---- One value, of a grid without fields ----

  BATTEN_INLINE V value(const T* q) const {
    if constexpr (has_inline_path) {
      if (W found; view.plan == grid_plan::linear && view.template blend_inside<N>(q, found)) [[likely]] {
        return convert<V>(found);
      }
    }
    return by_path(q);
  }

  /// The same, with nothing inlined.
  BATTEN_INLINE V by_path(const T* q) const {
    if (this->one_value == nullptr) refuse_empty(this->name);
    return this->one_value(this, q, nullptr, nullptr);
  }

  /// Whether the cell of a cursor holds a point. If so, value_in() answers it.
  BATTEN_INLINE bool holds(const cell& one, const T* q) const { return one.stamp == view.stamp && one.holds(q); }

  BATTEN_INLINE V value_in(const cell& one, const T* q) const {
    if constexpr (has_inline_path) {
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
                                 ? has_inline_path
                                 : view.plan == grid_plan::cubic && view.is_plain && this->all_local;
      if (has_cells && view.template find_cell<search_effort::full>(q, one)) return value_in(one, q);
    }
    return by_path(q);
  }

  // ---- One point, with derivatives or fields ----

  /// The value of each field and its derivatives up to an Order of 0, 1 or 2, or else `one_derivative`.
  template <int Order, class Result, bool HasFields = false>
  BATTEN_INLINE_FOR_SPEED Result answer(passed_point<N, T> q, const grid_results<V>* wanted) const {
    using own = point_paths<point_engine, N, T, V, Order, Result, HasFields>;
    const auto path = view.plan == grid_plan::cubic    ? own::template choose<grid_plan::cubic>(view)
                      : view.plan == grid_plan::linear ? own::template choose<grid_plan::linear>(view)
                                                       : &own::anywhere;
    return path(this, q, nullptr, wanted);
  }

  V derivative(passed_point<N, T> q, const int* orders) const {
    bool differentiates = false;
    for (std::size_t a = 0; a < rank(); ++a) {
      check_derivative_order(orders[a], this->axes[a].name.text());
      differentiates = differentiates || orders[a] > 0;
    }
    const grid_results<V> wanted{.values = nullptr, .orders = orders};
    return differentiates ? answer<one_derivative, V>(q, &wanted) : by_path(q.at);
  }

  template <int Order>
  BATTEN_INLINE result_up_to<Order, N, V> up_to(passed_point<N, T> q) const {
    if constexpr (N == dynamic) {
      return result_by<Order, N, V>(rank(), [&](const grid_results<V>& out) { answer<Order, written>(q, &out); });
    } else {
      return answer<Order, result_up_to<Order, N, V>>(q, nullptr);
    }
  }

  /// For the points that those paths decline.
  template <int Order, bool HasFields>
  BATTEN_NOINLINE void anywhere(const T* q, const grid_results<V>& out) const {
    const auto kernel = [&](const located_points<T>& point) { return sum<Order, HasFields>(point, out); };
    if (!has_kernel<Order>() || !view.by_kernel(q, Order, out, kernel))
      term_by_term<Order, HasFields>(q, out, single_query);
  }

 protected:
  /// The `value_path` of a grid that has no kernel for cells, which compiles none.
  BATTEN_NOINLINE static V without_kernel(const point_engine* self, passed_point<N, T> q,
                                          const std::uint32_t* /*pieces*/, const grid_results<V>* /*wanted*/) {
    V found{};
    self->template term_by_term<0>(q.at, {&found}, single_query);
    return found;
  }

  /// The `value_path` of a linear grid of small values.
  static V blended(const point_engine* self, passed_point<N, T> q, const std::uint32_t* /*pieces*/,
                   const grid_results<V>* /*wanted*/) {
    const grid_view<N, T, V>& own = self->view;
    W found{};
    const auto blend = [&]<std::size_t Rank> BATTEN_INLINED() {
      constexpr std::size_t usual = Rank == dynamic ? 4 : Rank;
      if constexpr (!has_inline_path && usual <= 4) {
        if (own.rank() == usual && own.template blend_inside<usual>(q.at, found)) return true;
      }
      return own.template blend_anywhere<Rank>(q.at, found);
    };
    return with_rank<N>(own.rank(), blend) ? convert<V>(found) : without_kernel(self, q, nullptr, nullptr);
  }

  template <int Order>
  BATTEN_INLINE bool has_kernel() const {
    const bool is_usual_rank = N == dynamic && view.rank() <= 3;
    return view.plan >= grid_plan::linear && (Order != 0 || this->value_kernels.cells != nullptr) &&
           (is_usual_rank ? has_kernel_for<Order, 3, T, V> : has_kernel_for<Order, N, T, V>);
  }

  template <int Order, bool HasFields>
  BATTEN_INLINE bool sum(const located_points<T>& points, const grid_results<V>& out) const {
    if constexpr (Order == 0) {
      return this->value_kernels.cells(view, points, out);
    } else {
      return view.plan == grid_plan::cubic    ? sum_cells<Order, grid_plan::cubic, HasFields>(view, points, out)
             : view.plan == grid_plan::linear ? sum_cells<Order, grid_plan::linear, HasFields>(view, points, out)
                                              : sum_cells<Order, grid_plan::wide, HasFields>(view, points, out);
    }
  }

  /// The derivatives up to an Order, one after another.
  template <int Order, bool HasFields = false>
  BATTEN_NOINLINE void term_by_term(const T* point, const grid_results<V>& out, std::size_t index) const {
    const std::size_t count = rank();
    const std::size_t fields = view.fields;
    int orders[capacity] = {};
    if constexpr (Order > 0) {
      const auto one_term = [&](V* term) {
        if constexpr (!has_kernel_for<Order, N, T, V>) {
          if (view.covers(point)) return anywhere<one_derivative, HasFields>(point, {.values = term, .orders = orders});
        }
        carefully(point, orders, term, index, {0, fields});
      };
      for (std::size_t a = 0; a < count; --orders[a++]) {
        ++orders[a];
        one_term(out.gradients + a * fields);
        for (std::size_t b = 0; Order > 1 && b <= a; --orders[b++]) {
          ++orders[b];
          V* const term = out.hessians + (a * count + b) * fields;
          one_term(term);
          if (b != a) copy_items(term, fields, out.hessians + (b * count + a) * fields);
        }
      }
      anywhere<0, false>(point, {out.values});
    } else if (Order == one_derivative || !by_lines(point, out.values)) {
      carefully(point, Order == 0 ? orders : out.orders, out.values, index, {0, fields});
    }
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

  /// One derivative of those fields at any point.
  BATTEN_NOINLINE void carefully(const T* point, const int* orders, V* out, std::size_t index, field_range some) const {
    const std::size_t count = rank();
    const trap_guard<R> guard;
    bool differentiates = false;
    for (std::size_t a = 0; a < count; ++a) differentiates = differentiates || orders[a] > 0;
    if (differentiates && view.plan == grid_plan::general) this->general_sum(*this, nullptr, orders, 0);
    line_query<T> queries[capacity] = {};
    if (const std::size_t a = view.place(point, queries); a < count) {
      const placement<T>& where = queries[a].where;
      if (where.rule == outside_kind::error)
        refuse_query(this->axes[a].name.text(), view.axes[a].knots(), point[a], index);
      for (std::size_t f = 0; f < some.count; ++f) out[f] = convert<V>(view.answer_of(a, where, differentiates));
    } else if (const V* const node = differentiates ? nullptr : view.node_at(queries)) {
      view.copy_fields(node, some, out);
    } else if (view.plan == grid_plan::general) {
      for (std::size_t f = 0; f < some.count; ++f)
        out[f] = convert<V>(this->general_sum(*this, queries, orders, some.first + f));
    } else {
      view.careful_sum(queries, orders, some, out);
    }
  }
};

}  // namespace batten::detail
