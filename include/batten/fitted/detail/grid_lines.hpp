// A grid of two or three axes as lines, and a matrix on its nodes as the bands between lines.
//
// A line is the nodes along the last axis. The lines are numbered as the nodes of the other axes are.
#pragma once

#include "../../detail/algebra/band_cholesky.hpp"
#include "../../detail/callable.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten::detail {

/// A spline meets this many of its neighbours on each side.
inline constexpr std::size_t spline_reach = 3;
inline constexpr std::size_t band_width = 2 * spline_reach + 1;

/// The entries of a matrix between two lines.
struct line_band {
  const double* diagonal = nullptr;  ///< null if all are 0
  std::ptrdiff_t step = 1;           ///< from a column to the next, which is longer in a transposed band

  BATTEN_INLINE double operator()(std::size_t j, std::ptrdiff_t right) const {
    return diagonal[static_cast<std::ptrdiff_t>(j * band_width) + right * step];
  }
};

/// Takes from a line of y the products of its bands with their lines of x.
struct line_band_kernel {
  static constexpr bool is_lanewise = true;
  static constexpr std::size_t group = 4;

  struct term {
    line_band band;
    const double* x;
  };

  std::span<const term> terms;
  std::size_t length;
  double* y;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    for (std::size_t t = 0; t < terms.size(); ++t) {
      const double* const next = terms[min_of(t + 1, terms.size() - 1)].band.diagonal;
      terms[t].band.step == 1 ? subtract<Bytes, 1>(terms[t], next) : subtract<Bytes, band_width - 1>(terms[t], next);
    }
  }

 private:
  template <std::size_t Bytes, std::ptrdiff_t Step>
  BATTEN_INLINE void subtract(const term& one, const double* next) const {
    using sides = sides_t<Bytes>;
    const line_band band{one.band.diagonal, Step};
    const double* const x = one.x - spline_reach * side_count;
    for (std::size_t j = 0; j < length; j += group) {
      sides sums[group] = {};
      BATTEN_UNROLL
      for (std::size_t d = 0; d < band_width; ++d) {
        BATTEN_UNROLL
        for (std::size_t k = 0; k < group; ++k) {
          const double entry = band(j + k, static_cast<std::ptrdiff_t>(d) - std::ptrdiff_t{spline_reach});
          sums[k] = multiply_add(sides::load(x + (j + k + d) * side_count), entry, sums[k]);
        }
      }
      BATTEN_UNROLL
      for (std::size_t k = 0; k < group; ++k) {
        prefetch_beyond(next, (j + k) * band_width);
        (sides::load(y + (j + k) * side_count) - sums[k]).store(y + (j + k) * side_count);
      }
    }
  }
};

/// The indices of a line. With two axes the first is always 0.
using line_index = std::array<std::size_t, 2>;

/// The lines from `lo` to before `hi`.
struct line_box {
  line_index lo, hi;

  std::size_t width(std::size_t k) const { return hi[k] - lo[k]; }
  std::size_t count() const { return width(0) * width(1); }
  std::size_t place_of(const line_index& line) const { return (line[0] - lo[0]) * width(1) + line[1] - lo[1]; }

  /// Those of them that a line meets.
  line_box around(const line_index& line) const {
    line_box part{};
    for (std::size_t k = 0; k < 2; ++k) {
      part.lo[k] = line[k] - min_of(line[k] - lo[k], spline_reach);
      part.hi[k] = min_of(line[k] + spline_reach + 1, hi[k]);
    }
    return part;
  }

  template <callable<line_index> Fn>
  BATTEN_INLINE void for_each(const Fn& fn) const {
    for (std::size_t i = lo[0]; i < hi[0]; ++i) {
      for (std::size_t j = lo[1]; j < hi[1]; ++j) fn(line_index{i, j});
    }
  }
};

}  // namespace batten::detail
