// Queries inside a grid that has `pchip` or `akima` axes, a few at a time.
#pragma once

#include "../builder/grid_data.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Interpolates the last axis first, as general_query does, but for all the queries at each step, and in `double`.
template <machine_real T, machine_real V>
class line_block {
  using R = scalar_t<V, T>;

 public:
  /// Coordinate a of query k is `at[a spacing + k]`; n is 1, or a whole number of packs. A result that isn't finite
  /// must be found again by general_query.
  static void answer_all(const grid_data<T, V>& data, const T* at, std::size_t spacing, std::size_t n,
                         std::size_t field, V* out) {
    constexpr std::size_t group_size = 64;
    line_block lines(data, n == 1 ? 8 : min_of(n, group_size), field);
    for (std::size_t k = 0; k < n; k += group_size) {
      double found[group_size];
      const std::size_t count = min_of(n - k, group_size);
      n == 1 && data.axes.size() > 1 ? lines.answer_one(at, found) : lines.answer(at + k, spacing, count, found);
      lines.mark_nodes(at + k, spacing, count, found);
      for (std::size_t j = 0; j < count; ++j) out[k + j] = static_cast<V>(found[j]);
    }
  }

 private:
  /// For up to `pitch` queries at a time.
  line_block(const grid_data<T, V>& data, std::size_t pitch, std::size_t field)
      : data_(data),
        rank_(data.axes.size()),
        pitch_(pitch),
        origin_(static_cast<std::uint32_t>(data.table.summed_at.origin + data.table.summed_at.step(rank_, field))),
        real_room_(rank_ * real_rows * pitch),
        offset_room_((rank_ * (widest + 1) + 1) * pitch) {}

  void set_lanes(std::size_t n) {
    n_ = n;
    level_ =
        n == 1 ? simd::level::scalar : min_of(simd::active(), n % 8 == 0 ? simd::level::avx512 : simd::level::avx2);
  }

  void enter(std::size_t a, const T* q) { data_.axes[a].has_lanes ? enter_lines(a, q) : enter_weights(a, q); }

  void answer(const T* at, std::size_t spacing, std::size_t n, double* out) {
    set_lanes(n);
    for (std::size_t a = 0; a < rank_; ++a) enter(a, at + a * spacing);
    for (std::size_t k = 0; k < n; ++k) base(0)[k] = origin_;
    along(0, out);
  }

  /// For one query, the lanes are the samples of its line along the first axis.
  void answer_one(const T* point, double* out) {
    set_lanes(1);
    for (std::size_t a = 0; a < rank_; ++a) enter(a, point + a);
    set_lanes(width(0) > 4 ? 8 : 4);
    spread_ = 0;
    const std::size_t count = width(0);
    for (std::size_t j = 0; j < n_; ++j) base(1)[j] = origin_ + *steps(0, min_of(j, count - 1));
    double line[8];
    along(1, line);
    for (std::size_t j = 0; j < count; ++j) row(0, y_row + j)[0] = row(0, y_row + j)[1] = line[j];
    n_ = 2;  // scalars would choose by branches, which the data would mislead
    level_ = min_of(level_, simd::level::baseline);
    combine(0, out);
  }

  /// Weights give a node's value only to rounding.
  void mark_nodes(const T* at, std::size_t spacing, std::size_t n, double* out) const {
    bool weighs = false;
    for (const axis<T, V>& one : data_.axes) weighs = weighs || one.shape.width > 2;
    for (std::size_t k = 0; weighs && k < n; ++k) {
      std::size_t a = 0;
      while (a < rank_ && is_knot(a, at[a * spacing + k])) ++a;
      if (a == rank_) out[k] = not_a_number<double>();
    }
  }

  static constexpr std::size_t widest = 6;
  enum : std::size_t {
    y_row = 0,
    gap_row = widest,
    error_bound_row = 2 * widest,
    own_row = 3 * widest,
    s_row,
    t_row,
    real_rows
  };

  double* row(std::size_t a, std::size_t which) { return reals_ + (a * real_rows + which) * pitch_; }

  /// Where the line along axis a starts, and how far each of its samples is from there, both modulo 2³².
  std::uint32_t* base(std::size_t a) { return offsets_ + a * (widest + 1) * pitch_; }
  std::uint32_t* steps(std::size_t a, std::size_t j) { return base(a) + (j + 1) * pitch_; }

  std::size_t width(std::size_t a) const {
    return data_.axes[a].has_lanes ? 2 * data_.axes[a].reach : data_.axes[a].shape.width;
  }

  bool is_knot(std::size_t a, const T& q) const {
    const point_search<T>& search = data_.axes[a].view.search;
    return search.x[search.find(q)] == q;
  }

  void enter_lines(std::size_t a, const T* q) {
    const axis<T, V>& one = data_.axes[a];
    const std::span<const T> x = one.search.knots();
    const std::size_t intervals = x.size() - 1;
    const std::size_t wrap_at = one.search.is_periodic() ? intervals : x.size();
    const std::size_t count = width(a);
    const std::size_t lead = one.reach - 1;
    const auto stride = static_cast<std::uint32_t>(data_.table.summed_at.stride[a]);
    const std::size_t pitch = pitch_;
    std::uint32_t* const index = base(a);
    double* const own = row(a, own_row);
    n_ == 1 ? static_cast<void>(*index = one.view.search.find(*q))
            : find_block(level_, one.search.view(), q, index, n_);
    for (std::size_t k = 0; k < n_; ++k) {
      const std::size_t i = index[k] = min_of(index[k], static_cast<std::uint32_t>(intervals - 1));
      const std::size_t first =
          wrap_at == intervals ? (i < lead ? i + intervals : i) - lead : min_of(i - min_of(i, lead), x.size() - count);
      own[k] = static_cast<double>(static_cast<int>(wrap_at == intervals ? lead : i - first));
      index[pitch + k] = static_cast<std::uint32_t>(first);
    }
    const line_gaps_kernel<T> job{x.data(),
                                  one.gap_error_bounds.data(),
                                  static_cast<std::uint32_t>(wrap_at),
                                  stride,
                                  count,
                                  pitch,
                                  q,
                                  index,
                                  row(a, gap_row),
                                  row(a, error_bound_row),
                                  row(a, s_row),
                                  row(a, t_row),
                                  n_};
    n_ == 1 ? job.template run<0>() : run_at(level_, job);
  }

  /// The weights take the place of the gaps.
  void enter_weights(std::size_t a, const T* q) {
    const axis<T, V>& one = data_.axes[a];
    const axis_view<T, R>& along = one.view;
    const auto stride = static_cast<std::uint32_t>(data_.table.summed_at.stride[a]);
    for (std::size_t k = 0; k < n_; ++k) {
      R weights[4] = {};
      const std::size_t first = along.row(q[k], along.search.find(q[k]), 0, 1, weights);
      for (std::size_t j = 0; j < along.width; ++j) {
        steps(a, j)[k] = static_cast<std::uint32_t>(wrapped_index(first + j, along.count)) * stride;
        row(a, gap_row + j)[k] = weights[j];
      }
    }
  }

  void along(std::size_t a, double* out) {
    const axis<T, V>& one = data_.axes[a];
    const V* const values = data_.table.summed();
    const std::uint32_t* const start = base(a);
    const std::size_t n = n_;
    const bool side_by_side = std::same_as<V, double> && a + 1 == rank_ && one.has_lanes && !one.search.is_periodic() &&
                              data_.table.summed_at.stride[a] == 1;
    if constexpr (std::same_as<V, double>) {
      if (side_by_side)
        run_at(level_, line_values_kernel{values, start, steps(a, 0), spread_, width(a), pitch_, row(a, y_row), n});
    }
    for (std::size_t j = 0; j < width(a) && !side_by_side; ++j) {
      const std::uint32_t* const step = steps(a, j);
      double* const y = row(a, y_row + j);
      if (a + 1 == rank_) {
        for (std::size_t k = 0; k < n; ++k) y[k] = values[std::uint32_t{start[k] + step[k * spread_]}];
      } else {
        std::uint32_t* const next = base(a + 1);
        for (std::size_t k = 0; k < n; ++k) next[k] = start[k] + step[k * spread_];
        along(a + 1, y);
      }
    }
    combine(a, out);
  }

  void combine(std::size_t a, double* out) {
    const axis<T, V>& one = data_.axes[a];
    const std::size_t n = n_;
    const double* const y = row(a, y_row);
    const double* const gaps = row(a, gap_row);
    if (one.has_lanes) {
      return one.method->on_lanes(
          level_, {pitch_, spread_ == 0, y, gaps, row(a, error_bound_row), row(a, own_row), row(a, s_row),
                   row(a, t_row), static_cast<double>(value_epsilon<V, T>()), out, n});
    }
    for (std::size_t k = 0; k < n; ++k) {
      const double* const w = gaps + k * spread_;
      out[k] = one.shape.width == 2 ? blend_between(y[k], y[pitch_ + k], w[0], w[pitch_]) : y[k] * w[0];
      for (std::size_t j = 1; one.shape.width > 2 && j < one.shape.width; ++j)
        out[k] += y[j * pitch_ + k] * w[j * pitch_];
    }
  }

  const grid_data<T, V>& data_;
  std::size_t rank_, pitch_;
  std::uint32_t origin_;
  simd::level level_{};
  std::size_t n_ = 0;
  std::size_t spread_ = 1;  ///< 0 if the lanes all have the gaps, weights and steps of the first
  scratch<double, 4096> real_room_;
  scratch<std::uint32_t, 768> offset_room_;
  double* reals_ = real_room_.data();
  std::uint32_t* offsets_ = offset_room_.data();
};

}  // namespace batten::detail
