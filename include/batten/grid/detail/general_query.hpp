// One query on a grid with an axis that has no pieces: a global one, or one that isn't a weighted sum.
#pragma once

#include "../../detail/callable.hpp"
#include "builder/grid_data.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// Interpolates the last axis first. An axis that is linear in y takes a weighted sum of the results from the axes
/// after it; any other gathers those within its reach into a line, and interpolates that.
template <real T, class V, std::size_t Capacity>
class general_query {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  /// One derivative of one field at a placed point. Without that point, it only checks that the derivative exists.
  static W answer(const grid_data<T, V>& data, const line_query<T>* queries, const int* orders, std::size_t field) {
    general_query query(data, orders, field);
    return queries == nullptr ? query.zero_ : query.at(queries);
  }

 private:
  general_query(const grid_data<T, V>& data, const int* orders, std::size_t field)
      : data_(data),
        axes_(data.axes),
        table_(data.table),
        field_(field),
        zero_(filled_like(convert<W>(table_.values()[0]), R(0))) {
    int later = 0;  // the orders along the axes after a, counted up to 2
    for (std::size_t a = axes_.size(); a-- > 0;) {
      const axis<T, V>& one = axes_[a];
      orders_[a] = orders == nullptr ? 0 : orders[a];
      check_derivative_order(orders_[a], one.name.text(), one.highest_order);
      if (later > 0 && one.kind == axis_kind::line && (!one.is_linear_in_y || one.has_constant_part)) {
        if (later > 1 || !one.passes_derivatives) {
          refuse(axes_[last_derivative_axis_].name.text(), "this derivative would pass through ", one.method_name,
                 " on axis ", a, ", which is not linear in the values",
                 one.passes_derivatives ? ", and passes on one first derivative at most" : "",
                 "; use catmull_rom or cubic_spline there");
        }
        needs_values_ = true;
      }
      if (later == 0 && orders_[a] > 0) last_derivative_axis_ = a;
      later = min_of(later + min_of(orders_[a], 2), 2);
    }
  }

  W at(const line_query<T>* queries) {
    queries_ = queries;
    std::size_t weight_count = 0;
    for (const axis<T, V>& one : axes_) weight_count += max_runs * one.shape.width;
    return with_stencils(weight_count,
                         [&] { return needs_values_ ? derivative_with_values(weight_count) : along(0, origin()); });
  }

  const V* origin() const {
    return table_.summed() + table_.summed_at.origin + table_.summed_at.step(axes_.size(), field_);
  }

  /// Calls `sum()` while the stencils exist.
  template <callable Sum>
  W with_stencils(std::size_t weight_count, const Sum& sum) {
    small_buffer<R, Capacity * max_runs * 4> weights(weight_count);
    std::uint32_t first[Capacity][max_runs];
    R* next = weights.data();
    for (std::size_t a = 0; a < axes_.size(); next += max_runs * axes_[a++].shape.width) {
      if (axes_[a].kind != axis_kind::line) {
        stencils_[a] = axes_[a].write_stencil(queries_[a], orders_[a], first[a], next, unit(a));
      }
    }
    return sum();
  }

  R unit(std::size_t a) const { return axes_[a].unit_at(queries_[a]); }

  /// A derivative through an axis that isn't linear needs the values along it, as well as their rates.
  BATTEN_NOINLINE W derivative_with_values(std::size_t weight_count) {
    general_query plain(data_, nullptr, field_);
    plain.queries_ = queries_;
    values_ = &plain;
    return plain.with_stencils(weight_count, [&] { return along(0, origin()); });
  }

  W along(std::size_t a, const V* start) const {
    const std::ptrdiff_t stride = table_.summed_at.stride[a];
    const bool last = a + 1 >= Capacity || a + 1 == axes_.size();
    const auto item = [&](std::size_t i) {
      const V* at = start + stride * static_cast<std::ptrdiff_t>(i);
      return last ? convert<W>(*at) : along(a + 1, at);
    };
    if (axes_[a].kind == axis_kind::line) return on_line(a, start, item);
    W sum = stencils_[a].sum(zero_, item);
    for (int k = 0; k < min_of<int>(orders_[a], axes_[a].shape.degree); ++k) sum = sum / unit(a);
    return sum;
  }

  /// The knots of a line that a query needs: `count` from `first` on. Near the seam of a period they are instead the
  /// two ends of the line, which is a periodic line too, with `skipped` knots out of reach in its middle.
  struct window {
    std::size_t first, count, skipped;
    bool periodic;

    std::size_t knot(std::size_t j) const { return first + j + (j < count / 2 ? 0 : skipped); }
    std::size_t place_of(std::size_t i) const { return i - first - (i - first < count / 2 ? 0 : skipped); }
  };

  window window_along(std::size_t a) const {
    const axis<T, V>& one = axes_[a];
    const std::size_t n = one.search.knots().size();
    const std::size_t reach = queries_[a].where.rule == outside_kind::tile ? n : min_of(one.reach, n);
    const std::size_t next = min_of(queries_[a].knot + 1, max_of<std::size_t>(n - 1, 1));
    if (one.search.is_periodic() && (next < reach || next + reach > n)) {
      const std::size_t count = reach > n / 4 ? n : 4 * reach;
      return {0, count, n - count, true};
    }
    const auto [first, count] = knot_window::around(queries_[a].knot, reach, n);
    return {first, count, 0, false};
  }

  template <callable<std::size_t> Item>
  BATTEN_NOINLINE W on_line(std::size_t a, const V* start, const Item& item) const {
    const axis<T, V>& one = axes_[a];
    const window part = window_along(a);
    const bool changes = values_ != nullptr && one.passes_derivatives && a < last_derivative_axis_;
    // The rates are taken over one gap, and inwards at the end of their axis, which picks the side of a crease.
    const line_query<T>& moving = queries_[last_derivative_axis_];
    const R length = changes ? axes_[last_derivative_axis_].view.gap_at(moving.knot) *
                                   R(moving.q < axes_[last_derivative_axis_].search.knots().back() ? 1 : -1)
                             : R(1);
    scratch<W, 128> y(changes ? 2 * part.count : part.count);
    scratch<T, 0> ends(part.skipped == 0 ? 0 : part.count);
    for (std::size_t j = 0; j < part.count; ++j) {
      const std::size_t i = part.knot(j) < one.size() ? part.knot(j) : 0;
      y.data()[j] = changes ? values_->along(a + 1, start + table_.summed_at.step(a, i)) : item(i);
      if (changes) y.data()[part.count + j] = item(i) * length;
      if (part.skipped != 0) ends.data()[j] = one.search.knots()[part.knot(j)];
    }
    const line_samples<T, W> line{part.skipped == 0 ? one.search.knots().subspan(part.first, part.count) : ends.view(),
                                  y.view().first(part.count),
                                  {.periodic = part.periodic},
                                  y.view().subspan(part.count)};
    line_query<T> query = queries_[a];
    query.knot = part.place_of(query.knot);
    W result = zero_;
    one.method->on_line(one.search, line, one.rule, {&query, 1}, orders_[a], &result, one.name.text());
    return changes ? W(result / length) : result;
  }

  const grid_data<T, V>& data_;
  std::span<const axis<T, V>> axes_;
  const node_table<T, V>& table_;
  std::size_t field_;
  W zero_;
  bool needs_values_ = false;
  std::size_t last_derivative_axis_ = 0;   ///< the last axis with a derivative
  const general_query* values_ = nullptr;  ///< the same query without any
  int orders_[Capacity];
  const line_query<T>* queries_ = nullptr;
  stencil<R> stencils_[Capacity];
};

}  // namespace batten::detail
