// Batches on a grid of nearest, linear and spline axes, at a cost that doesn't grow with the grid.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "cell_kernel.hpp"
#include "general_query.hpp"
#include "spline_kernel.hpp"

#include <cstddef>
#include <cstdint>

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
    if (data.table.has_coefficients()) return by_splines(data, rank, level, n, out);

    linear_cells<T, room> cells{};
    BATTEN_UNROLL
    for (std::size_t done = 0; done < room; ++done) {
      const std::size_t a = room - 1 - done;
      if (a < rank && data.axes[a].width == 2) cells.add(at.stride[a], s_[a], t[a]);
    }
    run_at(level, multilinear_kernel<T, V, room>{&cells, data.table.values(), offset_, out, n});
  }

 private:
  BATTEN_INLINE void find_cells(const axis<T, V>& along, std::size_t a, std::uint32_t stride, simd::level level,
                                std::size_t n) {
    const search_view<T> search = along.search.view();
    find_block(level, search, t[a], index_[a], n);
    if (along.width > 1) {
      return run_at(level, cell_kernel<T>{search.x, search.count - 2, stride, index_[a], offset_, s_[a], t[a], n});
    }
    for (std::size_t k = 0; k < n; ++k) {
      index_[a][k] = static_cast<std::uint32_t>(nearest_knot(search.x, search.count, index_[a][k], t[a][k]));
      offset_[k] += index_[a][k] * stride;
      t[a][k] = 0;
      s_[a][k] = 1;
    }
  }

  BATTEN_INLINE void by_splines(const grid_data<T, V>& data, std::size_t rank, simd::level level, std::size_t n,
                                W* out) {
    const node_table<T, V>& table = data.table;
    spline_cells<T> cells[room] = {};
    for (std::size_t a = 0; a < rank; ++a) {
      const local_basis<T, T>& basis = data.axes[a].local;
      cells[a] = {basis.table(), basis.table_step(),
                  basis.width(), static_cast<std::size_t>(table.summed_at.stride[a]),
                  index_[a],     t[a]};
    }
    const bool large = table.summed_at.size * sizeof(V) > (std::size_t{1} << 20);
    run_at(level, spline_kernel<T, V, N>{cells, rank, table.summed(), offset_, out, n, large});

    // B-splines give a node's value only to rounding.
    for (std::size_t k = 0; k < n; ++k) {
      std::size_t a = 0;
      std::ptrdiff_t node = 0;
      for (; a < rank && lesser(s_[a][k], t[a][k]) <= 0; ++a) {
        node += table.values_at.step(a, index_[a][k] + (s_[a][k] <= 0 && cells[a].width > 1 ? 1 : 0));
      }
      if (a == rank) out[k] = convert<W>(table.values()[node]);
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
        const placement<T> where = place(along.search.knots(), along.rule.left, along.rule.right, point[a]);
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
