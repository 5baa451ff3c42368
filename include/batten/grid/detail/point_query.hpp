// The single calls of a grid and of its view: from a point to the kernel that suits it, or else the careful way.
#pragma once

#include "kernels/point_kernel.hpp"
#include "view/line_roots.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The base of a Grid that has a `view`, and `by_path(q)` for a value that isn't inlined. One that `IsOwner` also has
/// the arrays and methods of point_engine: it throws where a view gives NaN, and answers the general plan.
template <class Grid, std::size_t N, real T, class V, bool IsOwner>
class point_query {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using C = wide_t<V, T>;
  using guarded = std::conditional_t<IsOwner, R, view_guard_t<R>>;

 public:
  BATTEN_HD static constexpr bool has_inline_path() { return N <= 3 && has_quick_corners<T, V>; }

  /// Of a grid without fields.
  BATTEN_HD_INLINE V value(const T* q) const {
    if constexpr (has_inline_path()) {
      if (W found; own().plan == grid_plan::linear && own().template blend_inside<N>(q, found)) [[likely]] {
        return convert<V>(found);
      }
    }
    return self().by_path(q);
  }

  /// The value of each field and its derivatives up to an Order of 0, 1 or 2, or else `one_derivative`.
  template <int Order, class Result, bool HasFields = false>
  BATTEN_HD BATTEN_INLINE_FOR_SPEED Result answer(passed_point<N, T> q, const grid_results<V>* wanted) const {
    if constexpr (IsOwner || !maybe_on_device) {
      using paths = point_paths<Grid, N, T, V, Order, Result, HasFields>;
      const grid_view<N, T, V>& view = own();
      if (view.plan == grid_plan::cubic)
        return paths::template choose<grid_plan::cubic>(view)(&self(), q, nullptr, wanted);
      if (view.plan == grid_plan::linear)
        return paths::template choose<grid_plan::linear>(view)(&self(), q, nullptr, wanted);
      if constexpr (Order == 0 && !HasFields) {
        if (view.plan == grid_plan::wide)
          return paths::template choose<grid_plan::wide>(view)(&self(), q, nullptr, wanted);
      }
      return paths::anywhere(&self(), q, nullptr, wanted);
    } else {
      Result made{};
      anywhere<Order, HasFields>(q.at, places_in<Order, V>(made, wanted));
      return made;
    }
  }

  /// No order is negative.
  BATTEN_HD_INLINE V derivative_of(passed_point<N, T> q, const int* orders) const {
    const grid_results<V> wanted{.values = nullptr, .orders = orders};
    return differentiates(orders) ? answer<one_derivative, V>(q, &wanted) : self().by_path(q.at);
  }

  /// For the points that those paths decline.
  template <int Order, bool HasFields>
  BATTEN_HD BATTEN_HOST_NOINLINE void anywhere(const T* q, const grid_results<V>& out) const {
    const auto kernel = [&](const located_points<T>& point) { return sum<Order, HasFields>(point, out); };
    if (has_kernel<Order>() && own().template by_kernel<guarded>(q, Order, out, kernel)) return;
    slowly<Order, HasFields>(q, out);
  }

  /// Where that field has the level along axis a, whose method has that degree. `slack` is as in line_search.
  BATTEN_HD T solve(std::size_t a, int degree, const T* point, const C& level, std::size_t field, const C& slack) const
    requires real<V>
  {
    return without_traps<guarded>([&] {
      const grid_view<N, T, V>& view = own();
      T moved[axis_capacity<N>] = {};
      for (std::size_t b = 0; b < view.rank(); ++b) {
        if (is_nan(point[b])) return point[b];
        moved[b] = point[b];
      }
      const auto value_at = [&](const T& q) {
        moved[a] = q;
        return static_cast<C>(one_field(moved, field));
      };
      moved[a] = view.axes[a].domain.lo;
      if (line_query<T> queries[axis_capacity<N>]; !view.covers(moved) && view.place(moved, queries) < view.rank()) {
        if (is_nan(value_at(moved[a]))) return not_a_number<T>();  // an owner fails there under outside::error
      }
      if (!is_finite(level)) return not_a_number<T>();
      const auto root = [&]<int Degree>() {
        return line_search<Degree, N, T, V, decltype(value_at)>(view, a, point, field, level, slack, value_at)
            .root_from(point[a], degree);
      };
      return view.plan == grid_plan::wide || degree > 3 ? root.template operator()<max_width - 1>()
                                                        : root.template operator()<3>();
    });
  }

 protected:
  /// The `value_path` of a grid that has no kernel for cells, which compiles none.
  BATTEN_HD BATTEN_HOST_NOINLINE static V without_kernel(const Grid* grid, passed_point<N, T> q,
                                                         const std::uint32_t* /*pieces*/,
                                                         const grid_results<V>* /*wanted*/) {
    V found{};
    grid->template slowly<0>(q.at, {&found});
    return found;
  }

  /// The `value_path` of a linear grid of small values.
  BATTEN_HD BATTEN_HOST_NOINLINE static V blended(const Grid* grid, passed_point<N, T> q,
                                                  const std::uint32_t* /*pieces*/, const grid_results<V>* /*wanted*/) {
    const grid_view<N, T, V>& view = grid->view;
    W found{};
    const auto blend = [&]<std::size_t Rank> BATTEN_INLINED() {
      constexpr std::size_t usual = Rank == dynamic ? 4 : Rank;
      if constexpr (!has_inline_path() && usual <= 4) {
        if (view.rank() == usual && view.template blend_inside<usual>(q.at, found)) return true;
      }
      return view.template blend_anywhere<Rank>(q.at, found);
    };
    return with_rank<N>(view.rank(), blend) ? convert<V>(found) : without_kernel(grid, q, nullptr, nullptr);
  }

  template <int Order>
  BATTEN_HD_INLINE bool has_kernel() const {
    if constexpr (IsOwner && Order == 0) {
      if (self().value_kernels.cells == nullptr) return false;
    }
    const bool is_usual_rank = N == dynamic && own().rank() <= 3;
    return own().plan >= grid_plan::linear &&
           (is_usual_rank ? has_kernel_for<Order, 3, T, V> : has_kernel_for<Order, N, T, V>);
  }

  template <int Order, bool HasFields>
  BATTEN_HD_INLINE bool sum(const located_points<T>& points, const grid_results<V>& out) const {
    const grid_view<N, T, V>& view = own();
    if constexpr (IsOwner && Order == 0) {
      return self().value_kernels.cells(view, points, out);
    } else if constexpr (IsOwner || !maybe_on_device) {
      return view.plan == grid_plan::cubic    ? sum_cells<Order, grid_plan::cubic, HasFields>(view, points, out)
             : view.plan == grid_plan::linear ? sum_cells<Order, grid_plan::linear, HasFields>(view, points, out)
                                              : sum_cells<Order, grid_plan::wide, HasFields>(view, points, out);
    } else if constexpr (has_kernel_for<Order, N, T, V>) {
      return sum_cell_portably<Order, HasFields>(view, points, out);
    } else {
      return false;
    }
  }

  /// The derivatives up to an Order, one after another. `index` is the query's place in its batch.
  template <int Order, bool HasFields = false>
  BATTEN_HD BATTEN_NOINLINE void term_by_term(const T* point, const grid_results<V>& out, std::size_t index) const {
    const std::size_t count = own().rank();
    const std::size_t fields = own().fields;
    int orders[axis_capacity<N>] = {};
    if constexpr (IsOwner) static_cast<void>(self().rank());
    if constexpr (Order > 0) {
      const auto one_term = [&](V* term) {
        if constexpr (!has_kernel_for<Order, N, T, V>) {
          if (own().covers(point))
            return anywhere<one_derivative, HasFields>(point, {.values = term, .orders = orders});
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
      anywhere<0, HasFields && !IsOwner>(point, {out.values});
    } else {
      if constexpr (IsOwner && Order == 0) {
        if (self().by_lines(point, out.values)) return;
      }
      carefully(point, Order == 0 ? orders : out.orders, out.values, index, {0, fields});
    }
  }

 private:
  BATTEN_HD_INLINE const Grid& self() const { return static_cast<const Grid&>(*this); }
  BATTEN_HD_INLINE const grid_view<N, T, V>& own() const { return self().view; }

  BATTEN_HD_INLINE bool differentiates(const int* orders) const {
    bool any = false;
    for (std::size_t a = 0; a < own().rank(); ++a) any = any || orders[a] > 0;
    return any;
  }

  /// A device calls it on a copy, so that its other queries can read the view where the kernel's arguments lie.
  template <int Order, bool HasFields = false>
  BATTEN_HD_INLINE void slowly(const T* q, const grid_results<V>& out) const {
    const std::conditional_t<on_device && !IsOwner, Grid, const Grid&> grid = self();
    grid.template term_by_term<Order, HasFields>(q, out, single_query);
  }

  BATTEN_HD BATTEN_NOINLINE V one_field(const T* point, std::size_t field) const {
    if (!self().has_fields()) return self().by_path(point);
    V found{};
    constexpr int none[axis_capacity<N>] = {};
    carefully(point, none, &found, single_query, {field, 1});
    return found;
  }

  /// One derivative of those fields at any point.
  BATTEN_HD BATTEN_NOINLINE void carefully(const T* point, const int* orders, V* out,
                                           [[maybe_unused]] std::size_t index, field_range some) const {
    const grid_view<N, T, V>& view = own();
    const bool is_derivative = differentiates(orders);
    if constexpr (IsOwner) {
      if (is_derivative) self().check_derivative(orders);
    } else if (view.plan == grid_plan::empty) {
      for (std::size_t f = 0; f < some.count; ++f) out[f] = convert<V>(not_a_number<R>());
      return;
    }
    without_traps<guarded>([&] {
      line_query<T> queries[axis_capacity<N>] = {};
      if (const std::size_t a = view.place(point, queries); a < view.rank()) {
        if constexpr (IsOwner) self().axes[a].require_allowed(queries[a], index);
        for (std::size_t f = 0; f < some.count; ++f)
          out[f] = convert<V>(view.answer_of(a, queries[a].where, is_derivative));
      } else if (const V* const node = is_derivative ? nullptr : view.node_at(queries)) {
        view.copy_fields(node, some, out);
      } else if (view.plan != grid_plan::general) {
        view.careful_sum(queries, orders, some, out);
      } else if constexpr (IsOwner) {
        for (std::size_t f = 0; f < some.count; ++f)
          out[f] = convert<V>(self().general_sum(self(), queries, orders, some.first + f));
      }
    });
  }
};

}  // namespace batten::detail
BATTEN_HD_END
