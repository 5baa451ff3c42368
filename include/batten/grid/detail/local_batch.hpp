// Batches on a grid of local axes, at a cost that doesn't grow with the grid.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "cell_kernel.hpp"
#include "general_query.hpp"
#include "point_query.hpp"
#include "spline_kernel.hpp"

#include <cstddef>
#include <cstdint>
#include <utility>

namespace batten::detail {

/// Answers a block of queries, in whole packs. The caller fills `t`.
template <machine_real T, class V, std::size_t N>
class local_block {
  using W = work_t<V, T>;
  static constexpr std::size_t room = axis_room<N>;

 public:
  /// The coordinates along each axis. They become positions within an interval.
  T t[room][block_size];

  /// All n queries are in the domain.
  BATTEN_INLINE void answer(const grid_data<T, V>& data, simd::level level, std::size_t n, W* out) {
    const std::size_t rank = N == dynamic ? data.axes.size() : N;
    const layout& at = data.table.summed_at;
    for (std::size_t k = 0; k < n; ++k) offset_[k] = static_cast<std::uint32_t>(at.origin);
    BATTEN_UNROLL
    for (std::size_t a = 0; a < rank; ++a) {
      find_cells(data.axes[a], a, static_cast<std::uint32_t>(at.stride[a]), level, n);
    }
    bool linear = true;
    for (std::size_t a = 0; a < rank; ++a) linear = linear && data.axes[a].width <= 2;
    linear ? by_lines(data, rank, level, n, out) : by_splines(data, rank, level, n, out);
    if (!data.aligned) mend_windows(data, rank, n, out);
    if (!linear) meet_nodes(data, rank, n, out);
  }

 private:
  BATTEN_INLINE void by_lines(const grid_data<T, V>& data, std::size_t rank, simd::level level, std::size_t n, W* out) {
    const layout& at = data.table.summed_at;
    linear_cells<T, room> cells{};
    BATTEN_UNROLL
    for (std::size_t done = 0; done < room; ++done) {
      const std::size_t a = room - 1 - done;
      if (a < rank && data.axes[a].width == 2) cells.add(at.stride[a], s_[a], t[a]);
    }
    run_at(level, multilinear_kernel<T, V, room>{&cells, data.table.values(), offset_, out, n});
  }

  BATTEN_INLINE void find_cells(const axis<T, V>& along, std::size_t a, std::uint32_t stride, simd::level level,
                                std::size_t n) {
    const search_view<T> search = along.search.view();
    find_block(level, search, t[a], index_[a], n);
    const local_basis<T, T>& basis = along.local;
    if (along.width > 1) {
      return run_at(level, cell_kernel<T>{search.x, search.count - 2, static_cast<std::uint32_t>(basis.lead()),
                                          static_cast<std::uint32_t>(basis.count() - basis.width()), stride, index_[a],
                                          offset_, s_[a], t[a], n});
    }
    for (std::size_t k = 0; k < n; ++k) {
      index_[a][k] = static_cast<std::uint32_t>(
          basis.wrapped(held_knot(basis.steps(), search.x, search.count, index_[a][k], t[a][k])));
      offset_[k] += index_[a][k] * stride;
      t[a][k] = 0;
      s_[a][k] = 1;
    }
  }

  BATTEN_INLINE void by_splines(const grid_data<T, V>& data, std::size_t rank, simd::level level, std::size_t n,
                                W* out) {
    const node_table<T, V>& table = data.table;
    spline_cells<T> cells[room] = {};
    bool packed = table.has_coefficients();  // which are padded, and finite
    for (std::size_t a = 0; a < rank; ++a) {
      const local_basis<T, T>& basis = data.axes[a].local;
      cells[a] = {basis.table(), basis.table_step(), basis.width(), table.summed_at.stride[a], index_[a], t[a]};
    }
    for (std::size_t a = 0; a < rank && !packed; ++a) {
      packed = cells[a].stride == 1 && cells[a].width == 4;
      if (packed) std::swap(cells[a], cells[rank - 1]);
    }
    const bool large = table.summed_at.size * sizeof(V) > (std::size_t{1} << 20);
    if (packed) return run_at(level, spline_kernel<T, V, N, true>{cells, rank, table.summed(), offset_, out, n, large});
    run_plain<spline_kernel<T, V, N, false>, 0>({cells, rank, table.summed(), offset_, out, n, large});
  }

  /// The kernels keep every window within the array, and read all of it. So a query is answered again if its window
  /// runs across a seam, or if it met a hole that may have had no weight: at a knot, or in an interval at an end.
  BATTEN_NOINLINE void mend_windows(const grid_data<T, V>& data, std::size_t rank, std::size_t n, W* out) const {
    std::uint32_t odd[block_size] = {};
    bool holes = false;
    for (std::size_t k = 0; k < n; ++k) holes |= !all_finite(out[k]);
    for (std::size_t a = 0; a < rank; ++a) {
      const local_basis<T, T>& basis = data.axes[a].local;
      const auto lead = static_cast<std::uint32_t>(basis.lead());
      const auto last_window = static_cast<std::uint32_t>(basis.count() - basis.width());
      const auto at_end = [&](std::size_t k) { return index_[a][k] - lead > last_window; };
      for (std::size_t k = 0, end = basis.wraps() ? n : 0; k < end; ++k) odd[k] |= at_end(k) ? 1U : 0U;
      for (std::size_t k = 0, end = holes && basis.width() > 1 ? n : 0; k < end; ++k) {
        if ((at_end(k) || lesser(s_[a][k], t[a][k]) <= 0) && !all_finite(out[k])) odd[k] = 1;
      }
    }
    point_query<T, V, N> one;
    one.enter(data);
    for (std::size_t k = 0; k < n; ++k) {
      if (odd[k] == 0) continue;
      for (std::size_t a = 0; a < rank; ++a) one.cells[a] = {index_[a][k], 1, s_[a][k], t[a][k]};
      out[k] = one.value(0);
    }
  }

  /// Weights give a node's value only to rounding.
  BATTEN_INLINE void meet_nodes(const grid_data<T, V>& data, std::size_t rank, std::size_t n, W* out) const {
    for (std::size_t k = 0; k < n; ++k) {
      std::size_t a = 0;
      std::ptrdiff_t node = data.table.values_at.origin;
      for (; a < rank && lesser(s_[a][k], t[a][k]) <= 0; ++a) {
        const std::size_t i = index_[a][k] + (s_[a][k] <= 0 ? 1 : 0);
        node += data.table.values_at.step(a, i < data.axes[a].size() ? i : 0);
      }
      if (a == rank) out[k] = convert<W>(data.table.values()[node]);
    }
  }

  T s_[room][block_size];
  std::uint32_t index_[room][block_size];
  std::uint32_t offset_[block_size];
};

/// Answers blocks of points, of which `coordinate(k, a)` reads one number.
template <machine_real T, class V, std::size_t N>
class local_batch {
  using W = work_t<V, T>;
  static constexpr std::size_t room = axis_room<N>;

 public:
  /// Not so if a period has fewer samples than a window.
  static bool suits(const grid_data<T, V>& data) {
    for (const axis<T, V>& one : data.axes) {
      if (one.kind != axis_kind::local || one.local.count() < one.width) return false;
    }
    return true;
  }

  template <std::invocable<std::size_t, std::size_t> Coordinate>
  void answer(const grid_data<T, V>& data, const Coordinate& coordinate, std::size_t count, std::size_t first, W* out) {
    const std::size_t rank = N == dynamic ? data.axes.size() : N;
    const simd::level level = simd::active();
    const std::size_t padded = padded_count(count);
    for (std::size_t k = 0; k < count; ++k) {
      BATTEN_UNROLL
      for (std::size_t a = 0; a < rank; ++a) block_.t[a][k] = coordinate(k, a);
    }
    bool within = true;
    for (std::size_t a = 0; a < rank; ++a) {
      const std::span<const T> x = data.axes[a].search.knots();
      for (std::size_t k = count; k < padded; ++k) block_.t[a][k] = x.front();
      within = within && all_within(level, x.front(), x.back(), block_.t[a], padded);
    }
    if (within && count == padded) return block_.answer(data, level, count, out);
    const std::size_t waiting = within ? 0 : set_strays_aside(data, count, first);
    block_.answer(data, level, padded, results_);
    for (std::size_t k = 0; k < count; ++k) out[k] = results_[k];
    for (std::size_t s = 0; s < waiting; ++s) out[strays_[s]] = late_[s];
  }

 private:
  /// A point that wraps or holds is moved inside and stays on the vector path. The others are answered one by one.
  BATTEN_NOINLINE std::size_t set_strays_aside(const grid_data<T, V>& data, std::size_t count, std::size_t first) {
    std::size_t waiting = 0;
    for (std::size_t k = 0; k < count; ++k) {
      T point[room];
      bool moved = true;
      for (std::size_t a = 0; a < data.axes.size(); ++a) {
        const axis<T, V>& along = data.axes[a];
        point[a] = block_.t[a][k];
        if (along.search.covers(point[a]) && !is_nan(point[a])) continue;
        const placement<T> where =
            place(along.search.knots(), along.rule.left, along.rule.right, point[a], along.search.marks);
        const bool moves = where.only_moves() && along.search.covers(where.at);
        block_.t[a][k] = moves ? where.at : along.search.knots().front();
        moved = moved && moves;
      }
      if (moved) continue;
      strays_[waiting] = static_cast<std::uint32_t>(k);
      late_[waiting++] = general_query<T, V, room>::answer(data, point, nullptr, first + k);
    }
    return waiting;
  }

  local_block<T, V, N> block_;
  W results_[block_size];
  W late_[block_size];
  std::uint32_t strays_[block_size];
};

}  // namespace batten::detail
