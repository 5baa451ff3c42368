// A grid as one query reads it: pointers and sizes. It locates the point on each axis, weighs, and sums.
#pragma once

#include "../../../detail/callable.hpp"
#include "axis_view.hpp"
#include "corners.hpp"
#include "term_results.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// How a grid answers most queries. The builder chooses it once.
enum class grid_plan : unsigned char {
  empty,
  general,  ///< an axis has no pieces, and needs general_query
  careful,  ///< a gap has no inverse, so there is only careful_sum()
  linear,   ///< each axis is linear, or steps
  cubic,    ///< none has more than four weights
  wide,
};

/// What the lanes of a kernel's vectors hold, given how the values lie.
enum class lane_use : unsigned char { none, neighbours, fields };

/// The coordinate along axis a of point k, as axis_view::locate() leaves it, and its piece are at `a pitch + k`.
template <real T>
struct located_points {
  const T* at;
  const std::uint32_t* piece;
  std::size_t pitch = 1, count = 1;
  bool are_inside = true;
  bool may_trap = false;                 ///< then there is one, and a kernel declines values whose sums could overflow
  const std::uint32_t* first = nullptr;  ///< that of each piece, if it is known sooner than the piece can be read
};

struct field_range {
  std::size_t first, count;
};

/// The cell that a point is strictly inside, which a cursor remembers.
template <std::size_t Rank, real T, class V>
struct grid_cell {
  using R = scalar_t<V, T>;

  R lo[Rank], hi[Rank], per_length[Rank];
  std::uint32_t piece[Rank];
  const V* corner;     ///< on a linear grid
  std::int64_t stamp;  ///< the view's when the cell was found

  BATTEN_HD_INLINE bool holds(const T* point) const {
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Rank; ++a) {
      if (nan_may_pass() && is_nan(point[a])) return false;
      if (!(lo[a] < static_cast<R>(point[a]) && static_cast<R>(point[a]) < hi[a])) return false;
    }
    return true;
  }
};

template <std::size_t N, real T, class V>
struct grid_view {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  grid_plan plan;
  lane_use lanes_hold;
  bool is_plain;          ///< whether its axes are alike in width, and are summed in their own order
  bool is_cubic_spline;   ///< on every axis, so that the weights of each gap start at its index
  bool has_coefficients;  ///< which are finite, and far enough from overflow
  bool reads_beyond;      ///< whether a vector may hold numbers that aren't the query's
  unsigned char
      order[axis_capacity<N>];  ///< the axes as kernels sum them: one whose neighbours lie side by side is last
  std::int64_t stamp;           ///< how many tables it has had, by which a cursor tells that its cell is stale
  const V* summed;              ///< what the weights apply to, at the first knot of each axis
  const V* samples;
  std::size_t axis_count, fields, table_bytes;
  std::ptrdiff_t field_stride;
  std::conditional_t<N == dynamic, axis_view<T, R>*, axis_view<T, R>[axis_capacity<N>]> axes;
  const W* fills[axis_capacity<N>];  ///< for each axis, that below the domain and that above it

  BATTEN_HD_INLINE std::size_t rank() const { return N == dynamic ? axis_count : N; }

  BATTEN_HD bool covers(const T* point) const {
    for (std::size_t a = 0; a < rank(); ++a) {
      if (!axes[a].covers(point[a])) return false;
    }
    return true;
  }

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    visit(summed, samples);
    for (std::size_t a = 0; a < rank(); ++a) {
      axes[a].for_each_pointer(visit);
      visit(fills[a]);
    }
  }

  // ---- Linear grids of small values, whose calls are inlined ----

  /// Declines a point that isn't strictly inside a cell.
  template <search_effort Effort, std::size_t Rank>
  BATTEN_HD_INLINE bool find_cell(const T* point, grid_cell<Rank, T, V>& found) const {
    std::size_t knot[Rank];
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Rank; ++a) {
      if (!axes[a].template find_gap<Effort>(point[a], knot[a])) return false;
    }
    std::ptrdiff_t offset = 0;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Rank; ++a) {
      const axis_piece<R>* const piece = axes[a].pieces + knot[a];
      found.lo[a] = piece[0].origin;
      found.hi[a] = piece[1].origin;
      found.per_length[a] = piece->per_length;
      found.piece[a] = static_cast<std::uint32_t>(knot[a]);
      offset += axes[a].stride * static_cast<std::ptrdiff_t>(knot[a]);
    }
    found.corner = summed + offset;
    found.stamp = stamp;
    return true;
  }

  /// For a point that the cell holds.
  template <std::size_t Rank>
  BATTEN_HD_INLINE bool blend_in(const grid_cell<Rank, T, V>& one, const T* point, W& found) const {
    two_weights<R> weights[Rank];
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Rank; ++a) {
      const auto q = static_cast<R>(point[a]);
      weights[a] = {{{(one.hi[a] - q) * one.per_length[a], (q - one.lo[a]) * one.per_length[a]}}, axes[a].stride, 2, 0};
    }
    return blend_corners<Rank>(one.corner, weights, Rank, found);
  }

  template <std::size_t Rank>
  BATTEN_HD_INLINE bool blend_inside(const T* point, W& found) const {
    grid_cell<Rank, T, V> one;
    return find_cell<search_effort::quick_table>(point, one) && blend_in(one, point, found);
  }

  /// For any point that is in the domain, or is held or wrapped into it.
  template <std::size_t Rank>
  BATTEN_HD_INLINE bool blend_anywhere(const T* point, W& found) const {
    two_weights<R> weights[axis_capacity<Rank>];
    std::ptrdiff_t offset = 0;
    bool is_inside = true;
    repeat<Rank != dynamic, axis_capacity<Rank>>(Rank == dynamic ? rank() : Rank, [&] BATTEN_INLINED(std::size_t a) {
      linear_share<R> share;
      if (!axes[a].quick_share(point[a], share)) [[unlikely]] {
        share = axes[a].any_share(point[a]);
        is_inside &= share.step <= 1;
      }
      offset += axes[a].stride * share.sample;
      const std::size_t width = Rank <= 6 ? 2 : axes[a].width;  // among many axes, it pays to skip those of steps
      weights[a] = {{{share.s, share.t}}, axes[a].stride * share.step, width, 0};
    });
    return is_inside && blend_corners<Rank>(summed + offset, weights, rank(), found);
  }

  // ---- Any grid with pieces, by way of a kernel ----

  /// Locates point k of a block. Returns the `located_as` of all its coordinates.
  BATTEN_HD_INLINE unsigned locate(const T* point, T* at, std::uint32_t* piece, std::size_t pitch,
                                   bool for_derivatives) const {
    unsigned found = 0;
    repeat<N != dynamic, axis_capacity<N>>(rank(), [&] BATTEN_INLINED(std::size_t a) {
      at[a * pitch] = point[a];
      found |= axes[a].locate(at[a * pitch], piece[a * pitch], for_derivatives);
    });
    return found;
  }

  /// Whether a weight of a located point may be 0: near a knot, at an end or outside. A kernel reads the sample under
  /// it all the same, so that a hole there spoils its result.
  BATTEN_HD bool may_skip_hole(const T* at, const std::uint32_t* piece, std::size_t pitch) const {
    if (has_coefficients) return false;
    for (std::size_t a = 0; a < rank(); ++a) {
      const std::uint32_t own = piece[a * pitch];
      if (axes[a].degree == 0) continue;
      if (own == 0 || own + 1 >= axes[a].last_piece()) return true;
      const T* const x = axes[a].search.x + own;
      if (min_of<T>(at[a * pitch] - x[0], x[1] - at[a * pitch]) < (x[1] - x[0]) / 256) return true;
    }
    return reads_beyond;
  }

  /// The samples at a point of the domain, if it is a node. Weights would give those only to rounding.
  BATTEN_HD const V* node_at(const T* at, std::size_t pitch) const {
    std::ptrdiff_t offset = 0;
    for (std::size_t a = 0; a < rank(); ++a) {
      const T& q = at[a * pitch];
      if (!axes[a].interpolates || !axes[a].covers(q)) return nullptr;
      const std::uint32_t knot = axes[a].knot_at(q);
      if (axes[a].search.x[knot] != q) return nullptr;
      offset += axes[a].sample_stride * static_cast<std::ptrdiff_t>(axes[a].sample_at(knot));
    }
    return samples + offset;
  }

  BATTEN_HD void copy_fields(const V* node, field_range some, V* out) const {
    for (std::size_t f = 0; f < some.count; ++f)
      out[f] = node[field_stride * static_cast<std::ptrdiff_t>(some.first + f)];
  }

  /// After a kernel, for a point that was `found` so: gives a node its own value, and returns false if the point must
  /// be answered again. So it is if a weight may have overflowed, or if a hole may have had no weight.
  BATTEN_HD bool settle(unsigned found, const T* at, const std::uint32_t* piece, std::size_t pitch, int derivatives,
                        const grid_results<V>& out) const {
    const bool finite = out.template are_finite<T>(derivatives, rank(), fields);
    if (!finite && (derivatives != 0 || found >= continued)) return false;
    if ((!finite || !has_real_parts<W>) && may_skip_hole(at, piece, pitch)) return false;
    const V* const node = found % 2 == at_knot && derivatives != one_derivative ? node_at(at, pitch) : nullptr;
    if (node != nullptr) copy_fields(node, {0, fields}, out.values);
    return true;
  }

  /// Locates a point, and has `kernel(located)` write its results. False if they are no good.
  template <real Guard, predicate<located_points<T>> Kernel>
  BATTEN_HD bool by_kernel(const T* point, int derivatives, const grid_results<V>& out, const Kernel& kernel) const {
    T at[axis_capacity<N>];
    std::uint32_t piece[axis_capacity<N>];
    const unsigned found = locate(point, at, piece, 1, derivatives != 0);
    if (found >= needs_care) return false;
    const located_points<T> one{at, piece, 1, 1, found < in_outside_piece, !has_coefficients && found < continued};
    const bool is_done = found >= continued ? without_traps<Guard>([&] { return kernel(one); }) : kernel(one);
    return is_done && ((found == between_knots && has_coefficients) || settle(found, at, piece, 1, derivatives, out));
  }

  // ---- Any point, under any rule ----

  BATTEN_HD std::size_t place(const T* point, line_query<T>* queries) const {
    return place_point(rank(), queries, [&](std::size_t a) { return axes[a].place(point[a]); });
  }

  /// What the axis that place() returns gives.
  BATTEN_HD W answer_of(std::size_t a, const placement<T>& where, bool for_derivative) const {
    const W& fill = fills[a][where.above ? 1 : 0];
    if (where.rule == outside_kind::fill && !for_derivative) return fill;
    return filled_like(fill, where.rule == outside_kind::fill ? R(0) : not_a_number<R>());
  }

  /// The samples at the node that a placed point is moved to, if it is.
  BATTEN_HD const V* node_at(const line_query<T>* queries) const {
    T at[axis_capacity<N>] = {};
    for (std::size_t a = 0; a < rank(); ++a) {
      if (!queries[a].where.only_moves()) return nullptr;
      at[a] = queries[a].where.at;
    }
    return node_at(at, 1);
  }

  /// Writes one derivative of those fields at a placed point. Weights of 0 are skipped, and the sum is in the wide
  /// type, as a slope along one axis may be out of range when the result is not. `OfSizes`, it sums the magnitudes
  /// of the terms, against which rounding is measured.
  template <bool OfSizes = false>
  BATTEN_HD BATTEN_DEVICE_NOINLINE void careful_sum(const line_query<T>* queries, const int* orders, field_range some,
                                                    V* out) const {
    using C = wide_t<V, T>;
    using Wide = wide_work_t<V, T>;
    const Wide zero = filled_like(convert<Wide>(*summed), C(0));
    C weights[axis_capacity<N>][max_runs * max_width];
    std::uint32_t first[axis_capacity<N>][max_runs];
    stencil_weights<C, Wide> rows[axis_capacity<N>];
    for (std::size_t a = 0; a < rank(); ++a) {
      const axis_view<T, R>& along = axes[a];
      const R unit = along.gap_at(queries[a].knot);
      const auto write_row = [&](const T& q, std::size_t knot, int r, C* row) {
        return along.row(q, knot, r, unit, row);
      };
      rows[a] = {along.write_stencil(queries[a], orders[a], unit, first[a], weights[a], write_row), along.stride,
                 &zero};
      if (rows[a].row.mode == summing::plain) rows[a].row.mode = summing::relative;  // which keeps a constant exact
      if constexpr (OfSizes) {
        rows[a].row.mode = summing::plain;
        for (std::size_t j = 0; j < rows[a].row.runs * along.width; ++j) {  // a small weight is as uncertain as any
          C& weight = weights[a][j];
          if (weight != 0) weight = max_of(magnitude(weight), C(1) / 2);
        }
      }
    }
    for (std::size_t f = 0; f < some.count; ++f) {
      Wide sum = nested_sum<N>(rows, rank(), field_stride * static_cast<std::ptrdiff_t>(some.first + f),
                               [&](std::ptrdiff_t i) {
                                 if constexpr (OfSizes) {
                                   return magnitude(convert<Wide>(summed[i]));
                                 } else {
                                   return convert<Wide>(summed[i]);
                                 }
                               });
      for (std::size_t a = rank(); a-- > 0;) {
        for (int k = 0; k < min_of<int>(orders[a], axes[a].degree); ++k) {
          sum = sum / static_cast<C>(axes[a].gap_at(queries[a].knot));
        }
      }
      out[f] = convert<V>(sum);
    }
  }
};

}  // namespace batten::detail
BATTEN_HD_END
