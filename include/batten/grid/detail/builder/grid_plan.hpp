// Chooses once how a grid answers its queries, and makes the view that they read.
#pragma once

#include "../general_query.hpp"
#include "../kernels/line_block.hpp"
#include "../kernels/multilinear_kernel.hpp"
#include "../kernels/point_kernel.hpp"

#include <cstddef>
#include <cstdint>
#include <utility>

namespace batten::detail {

template <class M>
concept needs_cubic_kernel = (piecewise_method<M> && M::is_linear_in_y && M::degree > 1) || has_polynomial_weights<M>;

template <class M>
concept may_need_general_path = !piecewise_method<M> || !M::is_linear_in_y;

template <std::size_t N, real T, class V>
class point_engine;

template <std::size_t N, real T, class V>
class point_batch;

/// The code for a grid's values. It is reached through pointers, so that a program compiles only what its methods need.
template <std::size_t N, real T, class V>
struct grid_paths {
  using value_path = point_path<point_engine<N, T, V>, N, T, V>;

  struct kernels {
    value_path (*choose)(const grid_view<N, T, V>&) = nullptr;
    bool (*cells)(const grid_view<N, T, V>&, const located_points<T>&, const grid_results<V>&) = nullptr;
  };

  kernels linear_kernels, cubic_kernels, wide_kernels;
  kernels value_kernels;  ///< the plan's
  value_path one_value = nullptr;
  void (*sum_block)(point_batch<N, T, V>&, V*) = nullptr;  ///< by the plan's kernel for cells
  void (*tabulate_weights)(axis<T, V>&, std::size_t) = nullptr;
  work_t<V, T> (*general_sum)(const grid_data<T, V>&, const line_query<T>*, const int*, std::size_t) = nullptr;
  void (*sum_lines)(const grid_data<T, V>&, const T*, std::size_t, std::size_t, std::size_t, V*) = nullptr;
};

template <std::size_t N, real T, class V>
class planned_grid : public grid_data<T, V>, public grid_paths<N, T, V> {
  using R = scalar_t<V, T>;
  using data = grid_data<T, V>;
  using paths = grid_paths<N, T, V>;

 public:
  grid_view<N, T, V> view{};

  planned_grid() = default;
  planned_grid(const planned_grid& other)
      : data(other), paths(other), view(other.view), dynamic_axes_(other.dynamic_axes_) {
    point_view();
  }
  planned_grid(planned_grid&& other) noexcept { *this = std::move(other); }
  planned_grid& operator=(const planned_grid& other) {
    *this = planned_grid(other);
    return *this;
  }
  planned_grid& operator=(planned_grid&& other) noexcept {
    view = other.view;
    other.view.plan = grid_plan::empty;
    other.view.is_plain = false;
    ++other.view.stamp;
    paths::operator=(other);
    other.one_value = nullptr;
    dynamic_axes_ = std::move(other.dynamic_axes_);
    data::operator=(std::move(other));
    return *this;
  }
  ~planned_grid() = default;

  // Before plan(), whichever of these the methods need.

  void use_wide_tables() {
    this->tabulate_weights = [](axis<T, V>& one, std::size_t most) {
      const auto row = [&](const T& q, int order, R* out, const R& unit) {
        return one.method->row(one.search, q, order, out, unit);
      };
      one.table = {one.search.knots(), one.shape, row, most};
      if (!one.table.empty()) one.table.finish(one.search.knots(), one.rule.left, one.rule.right);
      one.renew_view();
    };
  }

  void use_general_path() {
    this->general_sum = &general_query<T, V, axis_capacity<N>>::answer;
    if constexpr (machine_real<T> && machine_real<V>) this->sum_lines = &line_block<T, V>::answer_all;
  }

  /// After append_axis() for each axis. One whose table of weights would have more numbers gets none.
  BATTEN_COLD void plan(std::size_t max_table_size = std::size_t{1} << 22) {
    const trap_guard<R> guard;
    finish_axes(this->axes, this->name);
    static_cast<void>(simd::active());  // which a single call only reads
    if constexpr (N == dynamic) dynamic_axes_ = buffer<axis_view<T, R>>(this->axes.size());
    view.plan = grid_plan::linear;
    this->all_local = this->has_lanes = true;
    for (axis<T, V>& one : this->axes) {
      if (one.is_polynomial && one.kind == axis_kind::cardinal) this->tabulate_weights(one, max_table_size);
      const grid_plan own = plan_for(one);
      view.plan = min_of(own, view.plan) < grid_plan::linear ? min_of(own, view.plan) : max_of(own, view.plan);
      this->all_local &= one.kind == axis_kind::local;
      this->has_lanes &= one.kind == axis_kind::local || one.has_lanes;
      if (own >= grid_plan::linear) prepare_search(one);
    }
    this->has_lanes &= !this->all_local;
    this->value_kernels = view.plan == grid_plan::linear  ? this->linear_kernels
                          : view.plan == grid_plan::cubic ? this->cubic_kernels
                                                          : this->wide_kernels;
  }

  /// For the block of a view: takes its own copy of borrowed values, and tabulates the weights of axes of any length.
  void make_self_contained() {
    if (this->table.is_borrowed()) this->table.stop_borrowing(plain_layout(this->axes, this->field_count));
    plan(max_nodes);
    renew_view();
  }

  void add_to(view_block& block) const {
    for (const axis<T, V>& one : this->axes) one.add_to(block);
    this->table.add_to(block);
  }

 protected:
  /// After the table has changed.
  BATTEN_COLD void renew_view() {
    ++view.stamp;
    point_view();
    choose_lanes();
  }

 private:
  static grid_plan plan_for(const axis<T, V>& one) {
    if (one.kind == axis_kind::line || one.table.empty()) return grid_plan::general;
    if (!one.table.has_inverse_lengths() || one.shape.count < one.shape.width) return grid_plan::careful;
    if (one.shape.width > 4) return grid_plan::wide;
    return one.shape.width > 2 || one.is_polynomial ? grid_plan::cubic : grid_plan::linear;
  }

  /// The quick table leaves out the intervals whose weights cross a seam.
  static void prepare_search(axis<T, V>& one) {
    axis_view<T, R>& along = one.view;
    std::uint32_t from = 0;
    std::uint32_t to = along.last_piece();
    while (from < to && along.crosses_seam(from)) ++from;
    while (from < to && along.crosses_seam(to - 1)) --to;
    along.readable_piece = from;
    if (along.degree == 0 || along.parts > 1) return;
    one.quick = {one.search.knots(), from, to};
    along.quick = one.quick.view();
    along.plain = {along.search.x[from], along.search.x[to]};
    if constexpr (machine_real<T>) one.exact_step = exact_step_of(one.search.knots());
  }

  void point_view() {
    const node_table<T, V>& values = this->table;
    const std::size_t rank = this->axes.size();
    if (rank == 0) return;
    if constexpr (N == dynamic) view.axes = dynamic_axes_.data();
    view.axis_count = rank;
    view.has_coefficients = values.has_coefficients();
    view.table_bytes = values.summed_at.size * sizeof(V);
    view.summed = values.summed() + values.summed_at.origin;
    view.samples = values.values() + values.values_at.origin;
    view.fields = max_of<std::size_t>(values.summed_at.length[rank], 1);
    view.field_stride = values.summed_at.stride[rank];
    for (std::size_t a = 0; a < rank; ++a) {
      view.axes[a] = this->axes[a].view;
      view.axes[a].stride = values.summed_at.stride[a];
      view.axes[a].sample_stride = values.values_at.stride[a];
      view.fills[a] = this->axes[a].rule.fill;
    }
  }

  /// A vector may reach beyond the numbers that a query needs only among the grid's own.
  void choose_lanes() {
    const std::size_t last = view.rank() - 1;
    const bool is_owned = !this->table.is_borrowed();
    for (std::size_t a = 0; a <= last; ++a) view.order[a] = static_cast<unsigned char>(a);
    for (std::size_t a = 0; a < last && view.axes[view.order[last]].stride != 1; ++a) {
      if (view.axes[a].stride == 1) std::swap(view.order[a], view.order[last]);
    }
    const axis_view<T, R>& along = view.axes[view.order[last]];
    const std::size_t row = view.plan == grid_plan::wide ? cell_lanes : 4;
    std::size_t widest = 0;
    for (std::size_t a = 0; a <= last; ++a) widest = max_of<std::size_t>(widest, view.axes[a].width);
    view.lanes_hold = lane_use::none;
    view.reads_beyond = false;
    if (!real<V> || this->field_count > 0) {
      const bool fills_vector = view.fields * flat_size<work_t<V, T>> * sizeof(R) >= 32;
      if ((!real<V> || view.field_stride == 1) && (is_owned || fills_vector)) view.lanes_hold = lane_use::fields;
    } else if (along.stride == 1 && row_size(along.width) == row && widest <= row && (is_owned || along.width == row)) {
      view.lanes_hold = lane_use::neighbours;
      view.reads_beyond = view.plan != grid_plan::linear && along.width < row;
    }
    view.is_cubic_spline = this->all_local;
    view.is_plain =
        view.plan >= grid_plan::linear && (view.lanes_hold != lane_use::neighbours || view.order[last] == last);
    for (std::size_t a = 0; a <= last; ++a) {
      const axis_view<T, R>& one = view.axes[a];
      view.is_cubic_spline &= one.degree == 3 && !one.on_samples;
      view.is_plain &= view.plan == grid_plan::wide ? row_size(one.width) == row
                                                    : one.width == (view.plan == grid_plan::cubic ? 4 : 2);
    }
  }

  buffer<axis_view<T, R>> dynamic_axes_;  ///< sixteen in the view itself would take 4 KB
};

}  // namespace batten::detail
