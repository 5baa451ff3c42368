// What a grid does with many queries: batches, resampling, and the search for a level.
#pragma once

#include "kernels/point_batch.hpp"
#include "point_engine.hpp"
#include "resample.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

template <std::size_t N, real T, class V>
class grid_engine : public point_engine<N, T, V> {
  using base = point_engine<N, T, V>;
  using R = scalar_t<V, T>;
  static constexpr std::size_t capacity = axis_capacity<N>;

 public:
  using base::rank;
  using base::view;

  /// Before plan(), for each plan that the methods may lead to. Real values of the coordinates' type need it for a
  /// linear one only as fields: corners.hpp and multilinear_kernel do the rest.
  template <grid_plan Plan, bool HasFields = false>
  void use_kernels() {
    auto& own = Plan == grid_plan::linear  ? this->linear_kernels
                : Plan == grid_plan::cubic ? this->cubic_kernels
                                           : this->wide_kernels;
    if constexpr (Plan != grid_plan::linear || HasFields ||
                  !(machine_real<V> && machine_real<T> && std::same_as<T, R>)) {
      own.cells = &sum_cells<0, Plan, HasFields, N, T, V>;
      if constexpr (!HasFields) own.choose = &base::value_paths::template choose<Plan>;
      if constexpr (has_point_batch<V, T> && !HasFields) this->sum_block = &point_batch<N, T, V>::by_cells;
    }
    if constexpr (Plan == grid_plan::wide) this->use_wide_tables();
  }

  /// `slack` is as in line_search.
  T solve_along(std::size_t a, const T* point, const wide_t<V, T>& level, std::size_t field,
                const wide_t<V, T>& slack = 0) const
    requires real<V>
  {
    check_solvable(a);
    return this->solve(a, this->axes[a].has_slope_rule ? 3 : view.axes[a].degree, point, level, field, slack);
  }

  /// Along each gap the grid must be a polynomial.
  void check_solvable(std::size_t a) const {
    static_cast<void>(this->search(a));
    for (std::size_t b = 0; view.plan == grid_plan::general && b < view.rank(); ++b) {
      const axis<T, V>& one = this->axes[b];
      if (!one.has_slope_rule && !one.is_polynomial && one.table.empty()) {
        refuse(one.name.text(), "solve_along() needs a piecewise method on every axis, which ", one.method_name,
               " is not");
      }
      if (b < a && one.has_slope_rule) {
        refuse(this->axes[a].name.text(), "solve_along() would pass through ", one.method_name, " on axis ", b,
               ", which is not linear in the values; use catmull_rom or cubic_spline there");
      }
    }
  }

  // ---- Batches ----

  /// The queries are flat coordinates.
  void evaluate(const batch<T, V>& all) const {
    const std::size_t count = all.results.size();
    const std::size_t axis_count = rank();
    const T* const points = all.queries.data();
    V* const out = all.results.data();
    if constexpr (has_point_batch<V, T>) {
      std::size_t done = point_batch<N, T, V>::answer_few(view, points, out, count);
      if (done == count) return;
      const trap_guard<R> guard;
      const bool has_path = view.plan >= grid_plan::linear || this->has_lanes;
      point_batch<N, T, V> blocks(*this, count);
      for (; done < count; done += has_path ? block_size : 1) {
        const auto one = [&](std::size_t k) {
          const T* const point = points + (done + k) * axis_count;
          line_query<T> placed[capacity];  // only a point that may fail needs its index
          if (view.covers(point) || view.place(point, placed) == axis_count) return this->by_path(point);
          V found{};
          this->template term_by_term<0>(point, {&found}, all.first + done + k);
          return found;
        };
        has_path ? blocks.answer(points + done * axis_count, out + done, min_of(count - done, block_size), one)
                 : static_cast<void>(out[done] = one(0));
      }
    } else {
      answer_all<0>({points, count, {out}, all.first});
    }
  }

  /// answer() for each of those points, a group at a time, so that their misses of the cache overlap.
  template <int Order, bool HasFields = false>
  void answer_all(const term_batch<T, V>& all) const {
    const auto& [points, count, out, first] = all;
    const trap_guard<R> guard;
    const std::size_t axis_count = rank();
    constexpr std::size_t group_size = machine_real<T> ? 256 / capacity : 1;
    T given[group_size * capacity];  // which the results may overwrite
    T at[group_size * capacity];
    std::uint32_t piece[group_size * capacity];
    unsigned found[group_size];
    for (std::size_t done = 0; done < count; done += group_size) {
      const std::size_t n = min_of(count - done, group_size);
      const grid_results<V> own = out.template from<Order>(done, axis_count, view.fields);
      copy_items(points + done * axis_count, n * axis_count, given);
      for (std::size_t k = 0; k < n; ++k) found[k] = needs_care;
      if (this->template has_kernel<Order>()) {
        unsigned any = 0;
        for (std::size_t k = 0; k < n; ++k) {
          any |= found[k] = view.locate(given + k * axis_count, at + k, piece + k, group_size, Order > 0);
        }
        this->template sum<Order, HasFields>({at, piece, group_size, n, any < in_outside_piece, false}, own);
      }
      for (std::size_t k = 0; k < n; ++k) {
        if (found[k] == between_knots && view.has_coefficients) continue;
        const grid_results<V> one = own.template from<Order>(k, axis_count, view.fields);
        if (found[k] < needs_care && view.settle(found[k], at + k, piece + k, group_size, Order, one)) continue;
        this->template term_by_term<Order, HasFields>(given + k * axis_count, one, first + done + k);
      }
    }
  }

  /// `out` has a place for each new node, and doesn't overlap the values.
  void resample(const new_axes<T>& onto, std::span<V> out) const {
    const trap_guard<R> guard;
    const resample_plan<T, V> way(*this, onto);
    if (way.goes_by_axes()) return resampler<T, V>(*this, way).write(out.data());
    onto.evaluate_nodes(out, [this](const batch<T, V>& some) { evaluate(some); });
  }
};

}  // namespace batten::detail
