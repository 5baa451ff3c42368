// Answers one point through a grid's view, and throws its errors.
#pragma once

#include "grid_plan.hpp"
#include "term_outputs.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// A query goes to the plan's kernel, and if that can't answer it, to carefully().
template <std::size_t N, real T, class V>
class point_engine : public planned_grid<N, T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using point_path = typename grid_paths<N, T, V>::point_path;
  static constexpr std::size_t capacity = axis_capacity<N>;

 public:
  using planned_grid<N, T, V>::view;
  using cell = grid_cell<N == dynamic ? 1 : N, T, V>;
  static constexpr bool has_inline_path = N <= 3 && has_quick_corners<T, V>;

  void check_rank(std::size_t given) const {
    if (N != dynamic && given != N) refuse(this->name, "this type has ", N, " axes, but was given ", given);
  }

  void set_values(const table_input<V>& values) {
    static_cast<void>(rank());
    const trap_guard<R> guard;
    this->table = node_table<T, V>(this->axes, this->field_count, values, this->name);
    this->renew_view();
    this->one_value = view.plan >= grid_plan::linear && this->value_kernels.choose != nullptr
                          ? this->value_kernels.choose(view)
                          : &without_kernel;
    if constexpr (has_quick_corners<T, V>) {
      if (view.plan == grid_plan::linear && this->field_count == 0) this->one_value = &blended;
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

  // ---- One value ----

  /// The part of a single call that is inlined. It may decline any point.
  BATTEN_INLINE bool linear_value([[maybe_unused]] const T* q, [[maybe_unused]] W& found) const {
    if constexpr (has_inline_path) {
      return view.plan == grid_plan::linear && view.template blend_inside<N>(q, found);
    } else {
      return false;
    }
  }

  /// The same in the cell of a cursor.
  BATTEN_INLINE bool linear_value_in([[maybe_unused]] const cell& one, [[maybe_unused]] const T* q,
                                     [[maybe_unused]] W& found) const {
    if constexpr (has_inline_path) {
      return one.stamp == view.stamp && one.holds(q) && view.blend_in(one, q, found);
    } else {
      return false;
    }
  }

  /// Passing a copy to what is out of line lets the point itself stay in registers.
  BATTEN_INLINE static std::array<T, capacity> copy_of(const T* q) {
    std::array<T, capacity> point;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < capacity; ++a) point[a] = q[a];
    return point;
  }

  /// At any point, for each field.
  BATTEN_INLINE void value(const T* q, V* out) const {
    if (this->one_value == nullptr) refuse_empty(this->name);
    this->one_value(this, q, nullptr, out, nullptr, nullptr);
  }

  /// The same for a cursor, whose cell is then moved there.
  BATTEN_INLINE_FOR_SPEED void value_near([[maybe_unused]] cell& one, const T* q, V* out) const {
    if constexpr (N != dynamic && machine_real<T>) {
      const bool has_cells = view.plan == grid_plan::linear
                                 ? has_inline_path
                                 : view.plan == grid_plan::cubic && view.is_plain && this->all_local;
      if (has_cells && ((view.plan == grid_plan::cubic && one.holds(q)) || view.template find_cell<true>(q, one))) {
        W found{};
        if (!linear_value_in(one, q, found)) return this->one_value(this, q, one.piece, out, nullptr, nullptr);
        *out = convert<V>(found);
        return;
      }
    }
    value(q, out);
  }

  // ---- One point, with derivatives ----

  /// Writes the value of each field and its derivatives up to an Order of 1 or 2.
  template <int Order, bool HasFields = false>
  BATTEN_INLINE_FOR_SPEED void answer(const T* q, const grid_results<V>& out) const {
    const point_path path = view.plan == grid_plan::cubic    ? path_for<Order, grid_plan::cubic, HasFields>(view)
                            : view.plan == grid_plan::linear ? path_for<Order, grid_plan::linear, HasFields>(view)
                                                             : &anywhere<Order, HasFields>;
    path(this, q, nullptr, out.values, out.gradients, out.hessians);
  }

  V derivative(const T* q, const int* orders) const {
    bool differentiates = false;
    for (std::size_t a = 0; a < rank(); ++a) {
      check_derivative_order(orders[a], this->axes[a].name.text());
      differentiates = differentiates || orders[a] > 0;
    }
    V found{};
    differentiates ? one_term(q, orders, &found, single_query) : value(q, &found);
    return found;
  }

  template <int Order>
  BATTEN_INLINE auto up_to(const T* q) const {
    return result_up_to<Order, N, V>(N == dynamic ? rank() : N,
                                     [&] BATTEN_INLINED(const grid_results<V>& out) { answer<Order>(q, out); });
  }

 protected:
  // ---- The paths of one point ----

  static void blended(const point_engine* self, const T* q, const std::uint32_t* /*pieces*/, V* value, V* /*gradients*/,
                      V* /*hessians*/) {
    const grid_view<N, T, V>& own = self->view;
    W found{};
    const auto blend = [&]<std::size_t Rank> BATTEN_INLINED() {
      constexpr std::size_t usual = Rank == dynamic ? 4 : Rank;
      if constexpr (!has_inline_path && usual <= 4) {
        if (own.rank() == usual && own.template blend_inside<usual>(q, found)) return true;
      }
      return own.template blend_anywhere<Rank>(q, found);
    };
    const bool is_blended = with_rank<N>(own.rank(), blend);
    is_blended ? static_cast<void>(*value = convert<V>(found))
               : self->template term_by_term<0>(q, {value}, single_query);
  }

  static void without_kernel(const point_engine* self, const T* q, const std::uint32_t* /*pieces*/, V* values,
                             V* /*gradients*/, V* /*hessians*/) {
    self->template term_by_term<0>(q, {values}, single_query);
  }

  template <class Shape, bool HasFields>
  struct plain_point {
    template <std::size_t Bytes>
    BATTEN_INLINE static void run(const point_engine* self, const T* q, const std::uint32_t* pieces, V* values,
                                  V* gradients, V* hessians) {
      const grid_results<V> out{values, gradients, hessians};
      if (sum_point<Shape, Bytes>(self->view, q, Shape::order == 0 ? pieces : nullptr, out) &&
          (self->view.has_coefficients || self->are_finite(Shape::order, out, HasFields ? self->view.fields : 1)))
          [[likely]] {
        return;
      }
      anywhere<Shape::order, HasFields>(self, q, pieces, values, gradients, hessians);
    }

    static void path(const point_engine* self, const T* q, const std::uint32_t* pieces, V* values, V* gradients,
                     V* hessians) {
      has_usual_vectors() ? call_on_usual_vectors<plain_point>(self, q, pieces, values, gradients, hessians)
                          : anywhere<Shape::order, HasFields>(self, q, pieces, values, gradients, hessians);
    }
  };

  template <int Order, bool HasFields>
  BATTEN_NOINLINE static void anywhere(const point_engine* self, const T* q, const std::uint32_t* /*pieces*/, V* values,
                                       V* gradients, V* hessians) {
    const grid_results<V> out{values, gradients, hessians};
    const auto kernel = [&](const located_points<T>& point) {
      return self->template sum<Order, HasFields>(point, out);
    };
    if (has_kernel<Order>(self->view) && self->by_kernel(q, Order, nullptr, out, kernel)) return;
    self->template term_by_term<Order>(q, out, single_query);
  }

  template <int Order, grid_plan Plan, bool HasFields>
  BATTEN_INLINE_FOR_SPEED static point_path path_for(const grid_view<N, T, V>& own) {
    return with_shape<Order, Plan, HasFields>(own, [&]<class Shape>(Shape /*shape*/) -> point_path {
      if constexpr (has_plain_copy<Shape> && machine_real<T> && plain_value<V, T>) {
        if (own.is_plain) return &plain_point<Shape, HasFields>::path;
      }
      return &anywhere<Order, HasFields>;
    });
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

  /// Locates a point, and has `kernel(located)` write its results up to an order. False if they are no good.
  template <std::predicate<located_points<T>> Kernel>
  bool by_kernel(const T* q, int order, const int* orders, const grid_results<V>& out, const Kernel& kernel) const {
    T at[capacity];
    std::uint32_t piece[capacity];
    const unsigned found = view.locate(q, at, piece, 1, order != 0);
    if (found >= needs_care) return false;
    const located_points<T> point{
        at, piece, 1, 1, found < in_outside_piece, !view.has_coefficients && found < continued, orders};
    const bool is_done = found >= continued ? without_traps<R>([&] { return kernel(point); }) : kernel(point);
    return is_done && ((found == between_knots && view.has_coefficients) || settle(found, point, order, out));
  }

  /// One derivative of each field.
  BATTEN_NOINLINE void one_term(const T* q, const int* orders, V* out, std::size_t index) const {
    const auto kernel = [&](const located_points<T>& point) {
      return sum_cells<one_derivative, grid_plan::wide, true>(view, point, {out});
    };
    if (view.plan < grid_plan::linear || !by_kernel(q, one_derivative, orders, {out}, kernel))
      carefully(q, orders, out, index, {0, view.fields});
  }

  /// After a kernel: gives a node its own value, and returns false if the point must be answered again. So it is if a
  /// weight may have overflowed, or if a hole may have had no weight.
  bool settle(unsigned found, const located_points<T>& point, int order, const grid_results<V>& out) const {
    const bool finite = are_finite(order, out, view.fields);
    if (!finite && (order != 0 || found >= continued)) return false;
    if ((!finite || !has_real_parts<W>) && view.may_skip_hole(point.at, point.piece, point.pitch)) return false;
    if (const V* const node = found % 2 == at_knot && order >= 0 ? view.node_at(point.at, point.pitch) : nullptr)
      copy_fields(node, {0, view.fields}, out.values);
    return true;
  }

  BATTEN_INLINE_FOR_SPEED bool are_finite(int order, const grid_results<V>& out, std::size_t fields) const {
    bool finite = true;
    const auto look_at = [&](const V* results, std::size_t count) {
      for (std::size_t i = 0; i < count * fields; ++i) finite &= all_finite(convert<W>(results[i]));
    };
    look_at(out.values, 1);
    if (order > 0) look_at(out.gradients, view.rank());
    if (order > 1) look_at(out.hessians, view.rank() * view.rank());
    return finite;
  }

  void copy_fields(const V* node, field_range some, V* out) const {
    for (std::size_t f = 0; f < some.count; ++f)
      out[f] = node[view.field_stride * static_cast<std::ptrdiff_t>(some.first + f)];
  }

  /// The derivatives up to an Order, one after another.
  template <int Order>
  BATTEN_NOINLINE void term_by_term(const T* point, const grid_results<V>& out, std::size_t index) const {
    const std::size_t count = rank();
    const std::size_t fields = view.fields;
    int orders[capacity] = {};
    if constexpr (Order > 0) {
      for (std::size_t a = 0; a < count; --orders[a++]) {
        ++orders[a];
        one_term(point, orders, out.gradients + a * fields, index);
        for (std::size_t b = 0; Order > 1 && b <= a; --orders[b++]) {
          ++orders[b];
          V* const term = out.hessians + (a * count + b) * fields;
          one_term(point, orders, term, index);
          if (b != a) copy_items(term, fields, out.hessians + (b * count + a) * fields);
        }
      }
      value(point, out.values);
    } else if (!by_lines(point, out.values)) {
      carefully(point, orders, out.values, index, {0, fields});
    }
  }

  /// A value inside a grid whose `pchip` or `akima` axes can be fitted in lanes.
  bool by_lines([[maybe_unused]] const T* point, [[maybe_unused]] V* out) const {
    if constexpr (machine_real<T> && machine_real<V>) {
      if (!this->has_lanes || !view.covers(point)) return false;
      const trap_guard<R> guard;
      for (std::size_t f = 0; f < view.fields; ++f) this->sum_lines(*this, point, 1, 1, f, out + f);
      return are_finite(0, {out}, view.fields);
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
      copy_fields(node, some, out);
    } else if (view.plan == grid_plan::general) {
      for (std::size_t f = 0; f < some.count; ++f)
        out[f] = convert<V>(this->general_sum(*this, queries, orders, some.first + f));
    } else {
      view.careful_sum(queries, orders, some, out);
    }
  }
};

}  // namespace batten::detail
