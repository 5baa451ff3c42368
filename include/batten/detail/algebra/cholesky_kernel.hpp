// The inner loops of the Cholesky factorisation.
//
// A matrix is kept in panels of 16 rows. A panel holds its columns one after another, 16 numbers each.
#pragma once

#include "../simd/vector_math.hpp"

#include <cstddef>

namespace batten::detail {

inline constexpr std::size_t panel_rows = 16;

/// Where panel p of a lower triangle starts. It has `16 (p + 1)` columns.
constexpr std::size_t panel_start(std::size_t p) { return panel_rows * panel_rows * p * (p + 1) / 2; }

/// Solves `X Lᵀ = B` in place for one panel of B: 16 right-hand sides of `L x = b`. If that panel is the next one of
/// the matrix that is being factored, it becomes the next panel of L.
template <real R>
struct panel_kernel {
  const R* lower;
  R* inverses;  ///< of the diagonal of L; written only for a new panel
  R* panel;
  std::size_t first;  ///< before this tile of 16 columns, the panel is zero
  std::size_t tiles;  ///< the panels of L that are done
  bool extends;
  R least_pivot;

  /// False if a pivot is too small.
  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    using P = pack_t<R, Bytes>;
    for (std::size_t t = first; t < tiles + (extends ? 1 : 0); ++t) {
      const R* other = lower + panel_start(t);
      // Blocks of two packs by several columns keep all their sums in registers.
      constexpr std::size_t columns = Bytes == 64 ? 8 : 4;
      for (std::size_t row = 0; row < panel_rows && t > first; row += 2 * lanes<P>) {
        for (std::size_t c = 0; c < panel_rows; c += columns) {
          subtract_products<P, columns>(other + c, row, panel_rows * t + c, panel_rows * t);
        }
      }
      if (!finish_tile<P>(other, t)) return false;
    }
    return true;
  }

 private:
  template <packed P, std::size_t Columns>
  BATTEN_INLINE void subtract_products(const R* other, std::size_t row, std::size_t column, std::size_t depth) const {
    R* const block = panel + panel_rows * column + row;
    P sums[Columns][2] = {};
    for (std::size_t k = panel_rows * first; k < depth; ++k) {
      const P upper = load<P>(panel + panel_rows * k + row);
      const P below = load<P>(panel + panel_rows * k + row + lanes<P>);
      BATTEN_UNROLL
      for (std::size_t c = 0; c < Columns; ++c) {
        const P factor = splat<P>(other[panel_rows * k + c]);
        sums[c][0] = sums[c][0] + upper * factor;
        sums[c][1] = sums[c][1] + below * factor;
      }
    }
    BATTEN_UNROLL
    for (std::size_t c = 0; c < 2 * Columns; ++c) {
      R* const at = block + panel_rows * (c / 2) + lanes<P> * (c % 2);
      store(at, P(load<P>(at) - sums[c / 2][c % 2]));
    }
  }

  /// The substitution within one tile, column by column.
  template <packed P>
  BATTEN_INLINE bool finish_tile(const R* other, std::size_t t) const {
    constexpr std::size_t packs = panel_rows / lanes<P>;
    for (std::size_t c = 0; c < panel_rows; ++c) {
      const std::size_t column = panel_rows * t + c;
      R* const at = panel + panel_rows * column;
      P rest[packs];
      BATTEN_UNROLL
      for (std::size_t j = 0; j < packs; ++j) rest[j] = load<P>(at + lanes<P> * j);
      for (std::size_t k = panel_rows * t; k < column; ++k) {
        const P factor = splat<P>(other[panel_rows * k + c]);
        BATTEN_UNROLL
        for (std::size_t j = 0; j < packs; ++j) {
          rest[j] = rest[j] - load<P>(panel + panel_rows * k + lanes<P> * j) * factor;
        }
      }
      if (t == tiles) {
        BATTEN_UNROLL
        for (std::size_t j = 0; j < packs; ++j) store(at + lanes<P> * j, rest[j]);
        if (!(at[c] > least_pivot)) return false;
        inverses[column] = 1 / square_root(at[c]);
      }
      BATTEN_UNROLL
      for (std::size_t j = 0; j < packs; ++j) store(at + lanes<P> * j, P(rest[j] * inverses[column]));
    }
    return true;
  }
};

/// Solves `L x = b` or `Lᵀ x = b` in place.
template <real R>
struct substitution_kernel {
  const R* lower;
  const R* inverses;
  std::size_t panels;
  R* b;
  bool transposed;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    for (std::size_t p = 0; p < panels; ++p) {
      if (transposed) {
        backward<pack_t<R, Bytes>>(panels - 1 - p);
      } else {
        forward<pack_t<R, Bytes>>(p);
      }
    }
  }

 private:
  template <packed P>
  BATTEN_INLINE void forward(std::size_t p) const {
    const R* const panel = lower + panel_start(p);
    const std::size_t top = panel_rows * p;
    P sums[panel_rows / lanes<P>] = {};
    for (std::size_t k = 0; k < top; ++k) {
      BATTEN_UNROLL
      for (std::size_t j = 0; j < panel_rows; j += lanes<P>) {
        sums[j / lanes<P>] = sums[j / lanes<P>] + load<P>(panel + panel_rows * k + j) * b[k];
      }
    }
    BATTEN_UNROLL
    for (std::size_t j = 0; j < panel_rows; j += lanes<P>) {
      store(b + top + j, P(load<P>(b + top + j) - sums[j / lanes<P>]));
    }
    for (std::size_t i = 0; i < panel_rows; ++i) {
      R rest = b[top + i];
      for (std::size_t k = top; k < top + i; ++k) rest -= panel[panel_rows * k + i] * b[k];
      b[top + i] = rest * inverses[top + i];
    }
  }

  template <packed P>
  BATTEN_INLINE void backward(std::size_t p) const {
    const R* const panel = lower + panel_start(p);
    const std::size_t top = panel_rows * p;
    for (std::size_t i = panel_rows; i-- > 0;) {
      R rest = b[top + i];
      for (std::size_t j = panel_rows - 1; j > i; --j) rest -= panel[panel_rows * (top + i) + j] * b[top + j];
      b[top + i] = rest * inverses[top + i];
    }
    for (std::size_t k = 0; k < top; ++k) {
      P sum = splat<P>(0);
      BATTEN_UNROLL
      for (std::size_t j = 0; j < panel_rows; j += lanes<P>) {
        sum = sum + load<P>(panel + panel_rows * k + j) * load<P>(b + top + j);
      }
      b[k] -= sum_of_lanes(sum);
    }
  }
};

}  // namespace batten::detail
