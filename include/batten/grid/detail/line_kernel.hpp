// A method that isn't linear in y on the vector path: each lane interpolates a short line of its own.
#pragma once

#include "../../piecewise/detail/piece.hpp"
#include "../../piecewise/detail/secants.hpp"

#include <cstddef>

namespace batten::detail {

/// The lines of n queries, each of the `2 reach` samples around its interval. Item j of line k is at `j pitch + k`.
/// Lengths are in units of the query's own interval.
struct line_lanes {
  std::size_t pitch;
  const double* y;
  const double* gaps;
  const double* gap_doubts;
  const double* own;  ///< which of the gaps the query is in
  const double *s, *t;
  double rounding;  ///< of the samples
  double* out;
  std::size_t n;  ///< a whole number of packs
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
    P y[width];
    BATTEN_UNROLL
    for (std::size_t j = 0; j < width; ++j) y[j] = load<P>(lines.y + j * lines.pitch + first);
    lane_secants<P, width> line;
    P size = zero;
    BATTEN_UNROLL
    for (std::size_t j = 0; j + 1 < width; ++j) {
      line.gaps[j] = load<P>(lines.gaps + j * lines.pitch + first);
      line.p[j] = (y[j + 1] - y[j]) / line.gaps[j];
      size = size + magnitude(line.p[j]) + line.gaps[j];
      if constexpr (M::reads_doubt) {
        const P in_y = magnitude(y[j]) * lines.rounding + magnitude(y[j + 1]) * lines.rounding;
        line.doubt[j] =
            secant_doubt(line.p[j], line.gaps[j], in_y, load<P>(lines.gap_doubts + j * lines.pitch + first));
      }
    }
    P k[width];
    method.lane_slopes(line, k);

    const P own = load<P>(lines.own + first);
    P start = y[0], end = y[1], k0 = k[0], k1 = k[1];
    BATTEN_UNROLL
    for (std::size_t j = 1; j + 1 < width; ++j) {
      const P here = splat<P>(static_cast<double>(j));
      start = if_less(own, here, start, y[j]);
      end = if_less(own, here, end, y[j + 1]);
      k0 = if_less(own, here, k0, k[j]);
      k1 = if_less(own, here, k1, k[j + 1]);
    }
    P c[5];
    write_piece<3>(c, start, P(end - start), k0, k1, splat<P>(1));
    c[4] = end;
    const P found =
        if_less(zero, load<P>(lines.s + first), piece_value<3>(c, load<P>(lines.t + first), M::bounded), end);
    return if_less(size, splat<P>(largest<double>() / 64), found, splat<P>(not_a_number<double>()));
  }
};

}  // namespace batten::detail
