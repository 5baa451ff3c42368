// A batch of small values: blocks of points are located on vectors, under the outside rules, and given to a kernel.
#pragma once

#include "../../../core/detail/outside_kernel.hpp"
#include "../../../core/detail/query_block.hpp"
#include "../../../detail/callable.hpp"
#include "../builder/grid_plan.hpp"
#include "multilinear_kernel.hpp"
#include "point_rows.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Values so small that locating a point takes as long as summing them.
template <class V, class T>
concept has_point_batch = machine_real<T> && plain_value<V, T> && flat_size<work_t<V, T>> <= 4;

/// A few points strictly inside a linear grid need no passes, and no trap guard. They get the bits that
/// multilinear_kernel would give them. Returns how many it has answered.
template <std::size_t N, machine_real T, class V>
struct few_points_kernel {
  static constexpr bool is_lanewise = true;
  static constexpr std::size_t most = 8;

  const grid_view<N, T, V>* view;
  const T* points;
  V* out;
  std::size_t count;

  template <std::size_t Bytes>
  BATTEN_INLINE std::size_t run() const {
    using W = work_t<V, T>;
    for (std::size_t k = 0; k < count; ++k) {
      grid_cell<N, T, V> cell;
      if (!view->template find_cell<search_effort::one_step>(points + N * k, cell)) return k;
      linear_weights<T, 0> weights[N];
      repeat<true, N>(N, [&] BATTEN_INLINED(std::size_t a) {
        const T q = points[N * k + a];
        const T length = cell.hi[a] - cell.lo[a];
        weights[a] = {(cell.hi[a] - q) / length, (q - cell.lo[a]) / length, 0, false, view->axes[a].stride, 2};
      });
      out[k] = convert<V>(tensor_sum<N>(weights, N, [&] BATTEN_INLINED(std::ptrdiff_t i) { return convert<W>(cell.corner[i]); }));
    }
    return count;
  }
};

/// A point outside is moved inside, and its result is put right afterwards. The few that need more, such as those with
/// a NaN coordinate, are answered again one by one.
template <std::size_t N, real T, class V>
class point_batch {
  static_assert(has_point_batch<V, T>);

  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using E = typename number_in<V>::type;
  static constexpr std::size_t parts = flat_size<W>;
  static constexpr std::size_t capacity = axis_capacity<N>;
  static constexpr bool has_lanes_of_queries = std::same_as<T, R> && (parts == 1 || std::same_as<E, T>);

 public:
  point_batch(const planned_grid<N, T, V>& data, std::size_t points)
      : data_(data), view_(data.view), rows_(rank(), points), results_(rows_.pitch()), level_(simd::active()) {
    if constexpr (has_lanes_of_queries) {
      const axis_view<T, R>& last = view_.axes[view_.order[rank() - 1]];
      blends_ = view_.plan == grid_plan::linear && (parts == 1 || (last.stride == 1 && last.width == 2));
    }
    guesses_ = blends_ && N <= 4;
    for (std::size_t a = 0; a < rank(); ++a) {
      const axis_view<T, R>& along = view_.axes[a];
      guesses_ = guesses_ && data_.axes[a].search.view().even.are_nearly_exact() && along.width == 2 &&
                 along.style.period == 0;
    }
  }

  /// Answers the first few points of a short batch, or none, and returns how many.
  static std::size_t answer_few([[maybe_unused]] const grid_view<N, T, V>& view, [[maybe_unused]] const T* points,
                                [[maybe_unused]] V* out, [[maybe_unused]] std::size_t count) {
    if constexpr (has_lanes_of_queries && N <= 3 && std::same_as<V, T>) {
      using kernel = few_points_kernel<N, T, V>;
      if (count <= kernel::most && view.plan == grid_plan::linear && view.order[N - 1] == N - 1) {
        return run_at(min_of(simd::active(), simd::level::avx2), kernel{&view, points, out, count});
      }
    }
    return 0;
  }

  /// `again(k)` gives the value at point k, whatever it needs.
  template <callable<std::size_t> Again>
  void answer(const T* points, V* out, std::size_t count, const Again& again) {
    n_ = padded_count(count);
    const bool is_direct = count == n_ && !overlap<T>(points, rank() * count, out, count);
    V* const results = is_direct ? out : results_.data();
    const bool guesses = guesses_ && outside_ == 0;  // points outside come in runs of blocks
    take(points, count, guesses);
    if (!guesses || !blend(results)) {
      under_rules(results);
      for (std::size_t k = 0; any_needs_care_ && k < count; ++k) {
        if (rows_.needs_care()[k] != 0) results[k] = again(k);
      }
    }
    if (!is_direct) copy_items(results, count, out);
  }

  /// The points of a block are in the domain, and have their knots.
  static void by_cells(point_batch& block, V* out) {
    const std::size_t nodes = block.find_nodes();
    block.find_pieces();
    block.sum_cells(out);
    for (std::size_t j = 0; j < nodes; ++j) {
      const std::size_t k = block.rows_.nodes()[j];
      if (!block.is_moved(block.continued_, k)) out[k] = block.data_.table.values()[block.rows_.offset()[j]];
    }
  }

 private:
  static constexpr std::size_t inner_cache_bytes = 1 << 20;
  static constexpr int max_tiled = 2;  // each triples the work

  static bool has(unsigned axes, std::size_t a) { return (axes >> a) % 2 != 0; }
  static bool continues(outside_kind kind) { return kind == outside_kind::linear || kind == outside_kind::extend; }
  std::size_t rank() const { return view_.rank(); }

  void take(const T* points, std::size_t count, [[maybe_unused]] bool guesses) {
    std::size_t done = 0;
    if constexpr (N <= 4) {
      const auto deal = [&](const T* from, std::size_t n) {
        run_at(level_, deinterleave_kernel<T, V, N>{data_.axes.data(), from, rows_.at(0) + done,
                                                    guesses ? rows_.index(0) + done : nullptr, rows_.pitch(), n});
        done += n;
      };
      if (count >= widest_pack) deal(points, count - count % widest_pack);
      if (done == n_) return;
      T padded[N * widest_pack];
      for (std::size_t k = 0; k < widest_pack; ++k)
        copy_items(points + N * min_of(done + k, count - 1), N, padded + N * k);
      deal(padded, widest_pack);
    }
    for (std::size_t a = 0; a < rank(); ++a) {
      const interval<T> held = view_.axes[a].held;
      T* const row = rows_.at(a);
      for (std::size_t k = done; k < n_; ++k) {
        row[k] = clamp_keeping_nan(points[min_of(k, count - 1) * rank() + a], held.lo, held.hi);
      }
    }
  }

  void under_rules(V* results) {
    outside_ = continued_ = tiled_ = 0;
    any_needs_care_ = false;
    for (std::size_t a = 0; a < rank(); ++a) {
      const interval<T>& domain = view_.axes[a].domain;
      if (!all_within(level_, domain.lo, domain.hi, rows_.at(a), n_)) move_inside(a);
    }
    with_tiles(0, results);
    if ((continued_ | tiled_) != 0)
      mark_if_not_finite(results, [&](std::size_t k) { return is_moved(continued_ | tiled_, k); });
    for (std::size_t a = rank(); a-- > 0;) {
      if (has(outside_, a)) fill_in(a, results);
    }
  }

  bool is_moved(unsigned axes, std::size_t k) {
    for (std::size_t a = 0; a < rank(); ++a) {
      if (has(axes, a) && rows_.excess(a)[k] != 0) return true;
    }
    return false;
  }

  /// Marks each point for which `test(k)` holds as one to answer again.
  template <predicate<std::size_t> Test>
  void mark(const Test& test) {
    T* const marks = rows_.needs_care();
    for (std::size_t k = 0; k < n_ && !any_needs_care_; ++k) marks[k] = 0;
    any_needs_care_ = true;
    for (std::size_t k = 0; k < n_; ++k) {
      if (test(k)) marks[k] = 1;
    }
  }

  template <predicate<std::size_t> Test>
  void mark_if_not_finite(const V* results, const Test& test) {
    if (all_are_finite(level_, reinterpret_cast<const E*>(results), parts * n_)) return;
    mark([&](std::size_t k) { return !all_finite(convert<W>(results[k])) && test(k); });
  }

  /// Whether axis a can follow that rule on the vector path. `other` is that of its other side.
  bool is_vectorised(std::size_t a, outside_kind kind, outside_kind other) const {
    if (view_.plan == grid_plan::general) return !continues(kind) && kind != outside_kind::tile;
    if (kind != outside_kind::tile) return kind != outside_kind::wrap || !continues(other);
    int before = 0;
    for (std::size_t b = 0; b < a; ++b) before += view_.axes[b].right == outside_kind::tile ? 1 : 0;
    return std::same_as<E, R> && other == outside_kind::tile && before < max_tiled;
  }

  void move_inside(std::size_t a) {
    const axis_view<T, R>& along = view_.axes[a];
    const outside_kind left = is_vectorised(a, along.left, along.right) ? along.left : outside_kind::error;
    const outside_kind right = is_vectorised(a, along.right, along.left) ? along.right : outside_kind::error;
    const T* const excess = rows_.excess(a);
    move_inside_kernel<T> move;
    move.set(data_.axes[a].search, left, right);
    if (move_queries_inside(level_, move, rows_.at(a), rows_.excess(a), n_)) {
      mark([&](std::size_t k) { return is_nan(excess[k]); });
    }
    outside_ |= 1U << a;
    if (left == outside_kind::tile) tiled_ |= 1U << a;
    if (along.width > 1 && (continues(left) || continues(right))) continued_ |= 1U << a;
  }

  /// Under `tile`, adds the rise across the domain for each period, along the axes from a on.
  void with_tiles(std::size_t a, V* out) {
    while (a < rank() && !has(tiled_, a)) ++a;
    if (a == rank()) return inside(out);
    with_tiles(a + 1, out);
    const buffer<T> own(std::span<const T>(rows_.at(a), n_));
    buffer<V> ends(2 * n_);
    for (const bool above : {false, true}) {
      const T end = above ? view_.axes[a].domain.hi : view_.axes[a].domain.lo;
      for (std::size_t k = 0; k < n_; ++k) rows_.at(a)[k] = end;
      with_tiles(a + 1, &ends[above ? n_ : 0]);
    }
    copy_items(own.data(), n_, rows_.at(a));
    const T* const periods = rows_.excess(a);
    for (std::size_t k = 0; k < n_; ++k) {
      if (periods[k] == 0) continue;
      const W rise = convert<W>(ends[n_ + k]) - convert<W>(ends[k]);
      out[k] = convert<V>(W(rise * static_cast<R>(periods[k]) + convert<W>(out[k])));
    }
  }

  /// The points are in the domain.
  void inside(V* out) {
    if (view_.plan == grid_plan::general) {
      data_.sum_lines(data_, rows_.at(0), rows_.pitch(), n_, 0, out);
      return mark_if_not_finite(out, [](std::size_t) { return true; });
    }
    for (std::size_t a = 0; a < rank(); ++a)
      find_block(level_, data_.axes[a].search.view(), rows_.at(a), rows_.index(a), n_);
    if (!blends_) return data_.sum_block(*this, out);
    find_pieces();
    blend(out);
  }

  /// From the knots. It marks the points whose weights cross a seam, or are inexact on a knot.
  void find_pieces() {
    for (std::size_t a = 0; a < rank(); ++a) {
      const axis_view<T, R>& along = view_.axes[a];
      const T* const at = rows_.at(a);
      std::uint32_t* const index = rows_.index(a);
      if (data_.axes[a].is_polynomial && along.on_samples) {
        mark([&](std::size_t k) { return along.is_inexact_at_knot(index[k], at[k]); });
      }
      if (along.degree == 0 || along.parts > 1) {
        for (std::size_t k = 0; k < n_; ++k) index[k] = along.piece_at(index[k], at[k]);
      }
      if (along.style.period > 0 && along.degree == 0) {
        for (std::size_t k = 0; k < n_; ++k) index[k] = along.pieces[index[k]].first;
      } else if (along.crosses_seam(0) || along.crosses_seam(along.last_piece())) {
        mark([&](std::size_t k) { return along.crosses_seam(index[k]); });
        for (std::size_t k = 0; k < n_; ++k) index[k] = along.crosses_seam(index[k]) ? along.readable_piece : index[k];
      }
    }
  }

  /// Lists the points that are nodes, whose values weights give only to rounding, and the offsets of those values.
  std::size_t find_nodes() {
    const T* const x = view_.axes[0].search.x;
    const T* const first = rows_.at(0);
    const std::uint32_t* const knots = rows_.index(0);
    const auto count_knots = [=]<packed P> BATTEN_INLINED(std::size_t k, P* count) {
      *count = *count + if_less(gather_as<P>(x, knots + k), load<P>(first + k), splat<P>(0), splat<P>(1));
    };
    std::size_t count = over_packs<T>(n_, count_knots)[0] > 0 ? n_ : 0;
    std::uint32_t* const nodes = rows_.nodes();
    std::uint32_t* const offset = rows_.offset();
    for (std::size_t a = 0; a < rank(); ++a) {
      const axis_view<T, R> along = view_.axes[a];
      const T* const at = rows_.at(a);
      const std::uint32_t* const index = rows_.index(a);
      std::size_t kept = 0;
      for (std::size_t j = 0; j < count; ++j) {
        const std::size_t k = a == 0 ? j : nodes[j];
        const std::size_t before = a == 0 ? static_cast<std::size_t>(data_.table.values_at.origin) : offset[j];
        offset[kept] = static_cast<std::uint32_t>(before + static_cast<std::size_t>(along.sample_stride) *
                                                               along.sample_at(index[k]));
        nodes[kept] = static_cast<std::uint32_t>(k);
        kept += static_cast<std::size_t>(!(along.search.x[index[k]] < at[k]));
      }
      count = kept;
    }
    return count;
  }

  /// False if a point isn't in the interval that its index says.
  bool blend([[maybe_unused]] V* out) {
    if constexpr (has_lanes_of_queries) {
      linear_row<T> rows[capacity];
      const std::ptrdiff_t origin = data_.table.summed_at.origin;
      bool has_lines = false;
      for (std::size_t i = 0; i < rank(); ++i) {
        const std::size_t a = view_.order[i];
        const axis_view<T, R>& along = view_.axes[a];
        has_lines = has_lines || along.width == 2;
        run_at(level_,
               offset_kernel{rows_.index(a), along.count - along.width, static_cast<std::uint32_t>(along.stride),
                             i == 0, static_cast<std::uint32_t>(origin), rows_.offset(), n_});
        rows[i] = {.stride = along.width == 1 ? 0 : along.stride,
                   .beyond = has(continued_, a) ? rows_.excess(a) : nullptr,
                   .s = nullptr,
                   .t = nullptr,
                   .at = rows_.at(a),
                   .index = rows_.index(a),
                   .x = along.search.x,
                   .exact_step = data_.axes[a].exact_step};
      }
      for (std::size_t k = 0; !has_lines && k < n_; ++k) out[k] = (view_.summed - origin)[rows_.offset()[k]];
      return !has_lines || blend_block<parts, N, false>(
                               level_, rows, rank(), reinterpret_cast<const E*>(view_.summed - origin), rows_.offset(),
                               reinterpret_cast<E*>(out), n_, view_.table_bytes > inner_cache_bytes);
    } else {
      return false;
    }
  }

  /// A point that is continued is read at its own coordinate, in its side's piece.
  void sum_cells(V* out) {
    for (std::size_t a = 0; continued_ != 0 && a < rank(); ++a) {
      const axis_view<T, R>& along = view_.axes[a];
      const T* const at = rows_.at(a);
      const T* const excess = rows_.excess(a);
      T* const beyond = rows_.beyond(a);
      std::uint32_t* const index = rows_.index(a);
      const bool below = continues(along.left);
      const bool above = continues(along.right);
      const std::uint32_t last = along.last_piece();
      for (std::size_t k = 0; k < n_ && has(continued_, a); ++k) {
        const std::uint32_t side = (below & (excess[k] < 0)) + 2U * (above & (excess[k] > 0));
        const std::uint32_t piece[] = {index[k], last + side};
        const T q[] = {at[k], at[k] + excess[k]};
        index[k] = piece[side != 0];
        beyond[k] = q[side != 0];
      }
      if (!has(continued_, a)) copy_items(at, n_, beyond);
    }
    const T* const at = continued_ != 0 ? rows_.beyond(0) : rows_.at(0);
    data_.value_kernels.cells(view_, {at, rows_.index(0), rows_.pitch(), n_, continued_ == 0, false}, {out});
    if (view_.has_coefficients) return;
    mark_if_not_finite(out,
                       [&](std::size_t k) { return view_.may_skip_hole(at + k, rows_.index(0) + k, rows_.pitch()); });
  }

  /// Called from the last axis to the first, whose fill covers the others.
  void fill_in(std::size_t a, V* results) {
    const axis_view<T, R>& along = view_.axes[a];
    const T* const excess = rows_.excess(a);
    for (const bool above : {false, true}) {
      const outside_kind kind = above ? along.right : along.left;
      if (kind != outside_kind::nan && kind != outside_kind::fill) continue;
      const V fill = convert<V>(view_.answer_of(a, {kind, above, 0}, false));
      const T direction = above ? 1 : -1;
      if constexpr (std::same_as<V, T>) {
        using side = extrapolation<T, 1>;
        run_at(level_,
               extrapolation_kernel<T, T, 1>{{side::replace_by_constant, {fill}}, direction, excess, results, n_});
      } else {
        for (std::size_t k = 0; k < n_; ++k) results[k] = excess[k] * direction > 0 ? fill : results[k];
      }
    }
  }

  const planned_grid<N, T, V>& data_;
  const grid_view<N, T, V>& view_;
  point_rows<T> rows_;
  scratch<V, 512> results_;
  simd::level level_;
  bool blends_ = false;   ///< whether multilinear_kernel serves it
  bool guesses_ = false;  ///< and may be given the intervals that even knots would have
  bool any_needs_care_ = false;
  std::size_t n_ = 0;                                 ///< the points of this block, padded to whole packs
  unsigned outside_ = 0, continued_ = 0, tiled_ = 0;  ///< a bit for each axis
};

}  // namespace batten::detail
