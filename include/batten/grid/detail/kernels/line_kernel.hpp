// A method that isn't linear in y on the vector path: each lane interpolates a short line of its own.
#pragma once

#include "../../../detail/simd/gather.hpp"
#include "../../../piecewise/detail/piece.hpp"
#include "../../../piecewise/detail/secants.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// The lines of n queries, each of the `2 reach` samples around its interval. Item j of line k is at `j pitch + k`.
/// Lengths are in units of the query's own interval.
struct line_lanes {
  std::size_t pitch;
  bool differ_only_in_y;  ///< then the rest is given only for the first line
  const double* y;
  const double* gaps;
  const double* gap_error_bounds;
  const double* own;  ///< which of the gaps the query is in
  const double *s, *t;
  double rounding;  ///< of the samples
  double* out;
  std::size_t n;  ///< a whole number of packs
};

/// Writes those gaps and places. `index` has each query's interval, and then a row for each sample of its line, of
/// which the first comes as its knot. They are all left as offsets.
template <machine_real T>
struct line_gaps_kernel {
  const T* x;
  const double* knot_error_bounds;  ///< null, or for each gap
  std::uint32_t wrap_at, stride;
  std::size_t width, pitch;
  const T* q;
  std::uint32_t* index;
  double *gaps, *gap_error_bounds, *s, *t;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<double, Bytes>;
    using Indices = decltype(whole_part(P{}));
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      const P start = gather_as<P>(x, index + k);
      const P end = gather_as<P>(x + 1, index + k);
      const P per_length = splat<P>(1) / (end - start);
      store(s + k, P(end - load_as<P>(q + k)));
      store(t + k, P((load_as<P>(q + k) - start) * per_length));
      Indices knot = load<Indices>(index + pitch + k);
      for (std::size_t j = 0, at = k; j < width; ++j, at += pitch, knot = knot + 1U) {
        knot = min_lanewise(knot, Indices(knot - wrap_at));
        std::uint32_t* const own = index + pitch + at;
        store(own, knot);
        if (j + 1 < width) {
          store(gaps + at, P((gather_as<P>(x + 1, own) - gather_as<P>(x, own)) * per_length));
          if (knot_error_bounds != nullptr)
            store(gap_error_bounds + at, P(gather_as<P>(knot_error_bounds, own) * per_length));
        }
        store(own, Indices(knot * stride));
      }
    }
  }
};

/// Writes the samples of lines that each lie side by side, from `start + first` on.
struct line_values_kernel {
  const double* values;
  const std::uint32_t *start, *first;
  std::size_t first_step, width, pitch;
  double* y;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<double, Bytes>;
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      std::uint32_t offset[lanes<P>];
      for (std::size_t m = 0; m < lanes<P>; ++m) offset[m] = start[k + m] + first[(k + m) * first_step];
      for (std::size_t j = 0; j < width; j += 2) {
        P pair[2];
        gather<2, 1>(values + j, offset, pair);
        store(y + j * pitch + k, pair[0]);
        store(y + (j + 1) * pitch + k, pair[1]);
      }
    }
  }
};

/// The result is NaN where anything overflows.
template <has_lane_slopes M>
struct line_kernel {
  static constexpr std::size_t width = 2 * M::reach;

  M method;
  line_lanes lines;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<double, Bytes>;
    for (std::size_t k = 0; k < lines.n; k += lanes<P>) store(lines.out + k, value<P>(k));
  }

 private:
  template <packed P>
  BATTEN_INLINE P value(std::size_t first) const {
    const P zero = splat<P>(0);
    const auto of_lines = [&] BATTEN_INLINED(const double* row) {
      return lines.differ_only_in_y ? splat<P>(*row) : load<P>(row + first);
    };
    P y[width];
    BATTEN_UNROLL
    for (std::size_t j = 0; j < width; ++j) y[j] = load<P>(lines.y + j * lines.pitch + first);
    lane_secants<P, width> line;
    P size = zero;
    BATTEN_UNROLL
    for (std::size_t j = 0; j + 1 < width; ++j) {
      line.gaps[j] = of_lines(lines.gaps + j * lines.pitch);
      line.p[j] = (y[j + 1] - y[j]) / line.gaps[j];
      size = size + magnitude(line.p[j]) + line.gaps[j];
      if constexpr (M::reads_error_bounds) {
        const P in_y = magnitude(y[j]) * lines.rounding + magnitude(y[j + 1]) * lines.rounding;
        line.error_bound[j] =
            secant_error_bound(line.p[j], line.gaps[j], in_y, of_lines(lines.gap_error_bounds + j * lines.pitch));
      }
    }
    // Away from the ends a query is in the middle gap, and the compiler drops the work on the other slopes.
    constexpr std::size_t middle = M::reach - 1;
    P k[width];
    method.lane_slopes(line, k);
    P start = y[middle], end = y[middle + 1], k0 = k[middle], k1 = k[middle + 1];
    const P own = of_lines(lines.own);
    if (sum_of_lanes(magnitude(P(own - static_cast<double>(middle)))) > 0) [[unlikely]] {
      P all[width];
      method.lane_slopes(line, all);
      BATTEN_UNROLL
      for (std::size_t j = 0; j + 1 < width; ++j) {
        if (j == middle) continue;
        const P away = magnitude(P(own - static_cast<double>(j)));
        start = if_less(zero, away, start, y[j]);
        end = if_less(zero, away, end, y[j + 1]);
        k0 = if_less(zero, away, k0, all[j]);
        k1 = if_less(zero, away, k1, all[j + 1]);
      }
    }
    P c[5];
    write_piece<3>(c, start, P(end - start), k0, k1, splat<P>(1));
    c[4] = end;
    const P found = if_less(zero, of_lines(lines.s), piece_value<3>(c, of_lines(lines.t), M::bounded), end);
    return if_less(size, splat<P>(max_addend<double>(64)), found, splat<P>(not_a_number<double>()));
  }
};

}  // namespace batten::detail
