// The factorisation `A = Uᵀ U` of a positive definite matrix with a wide band, on vectors.
//
// Row by row, `U[i][j] = (A[i][j] - Σ U[k][i] U[k][j]) / U[i][i]` over k < i (Golub and Van Loan, 2013). The narrow
// bands of curves are for banded.hpp, which takes any type, and needs no symmetry.
#pragma once

#include "../buffer.hpp"
#include "../simd/pack_array.hpp"
#include "../simd/pack_loop.hpp"

#include <cmath>
#include <cstddef>

namespace batten::detail {

/// So many right-hand sides are solved at once. The numbers of one unknown lie side by side.
inline constexpr std::size_t side_count = 4;

template <std::size_t Bytes>
using sides_t = row_t<double, side_count, Bytes>;

/// Row i holds the entries from its diagonal on, and then zeros, so that a vector can be loaded at any of them.
struct band_shape {
  static constexpr std::size_t step = 2 * side_count;

  std::size_t size = 0;
  std::size_t above = 0;  ///< the entries of a row after its diagonal

  std::size_t pitch() const { return above + step; }
  std::size_t length(std::size_t i) const { return min_of(above + 1, size - i); }
};

/// Keeps the inverse of each diagonal entry of U, and returns the least ratio of a pivot to its entry of A.
struct band_factor_kernel : band_shape {
  static constexpr bool is_lanewise = true;

  /// What rounding may take from a pivot, as a share of its entry. That much is added, so that none is negative.
  static constexpr double shift = 16 * epsilon<double>();

  double* entries;

  template <std::size_t Bytes>
  BATTEN_INLINE double run() const {
    using part = row_t<double, step, Bytes>;
    double least_ratio = 1;
    for (std::size_t i = 0; i < size; ++i) {
      double* const row = entries + i * pitch();
      const double diagonal = row[0];
      for (std::size_t j = 0; j < length(i); j += step) {
        part sums[2] = {};
        std::size_t back = min_of(i, above - j);
        const double* column = row - back * (pitch() - 1);  // U[i - back][i]
        for (; back >= 2; back -= 2, column += 2 * (pitch() - 1)) {
          sums[0] = multiply_add(part::load(column + j), column[0], sums[0]);
          sums[1] = multiply_add(part::load(column + pitch() - 1 + j), column[pitch() - 1], sums[1]);
        }
        if (back == 1) sums[0] = multiply_add(part::load(column + j), column[0], sums[0]);
        (part::load(row + j) - (sums[0] + sums[1])).store(row + j);
      }
      const double pivot = magnitude(row[0]) + shift * diagonal;
      const double inverse = 1 / std::sqrt(pivot);
      for (std::size_t j = 0; j < length(i); j += step) (part::load(row + j) * inverse).store(row + j);
      row[0] = inverse;
      least_ratio = min_of(least_ratio, pivot / diagonal);
    }
    return least_ratio;
  }
};

struct band_solve_kernel : band_shape {
  static constexpr bool is_lanewise = true;

  const double* entries;
  double* unknowns;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < above; j += step) prefetch_beyond(entries, (i + rows_ahead) * pitch() + j);
      eliminate<Bytes>(i, min_of(i, above), 1 - static_cast<std::ptrdiff_t>(pitch()), -1);
    }
    for (std::size_t i = size; i-- > 0;) eliminate<Bytes>(i, length(i) - 1, 1, 1);
  }

 private:
  /// The first pass reads down the columns, which the processor doesn't foresee.
  static constexpr std::size_t rows_ahead = 16;

  /// Takes from unknown i its products with `count` neighbours on one side. The nearest, just found, comes last.
  template <std::size_t Bytes>
  BATTEN_INLINE void eliminate(std::size_t i, std::size_t count, std::ptrdiff_t entry_step, std::ptrdiff_t side) const {
    using sides = sides_t<Bytes>;
    const double* const diagonal = entries + i * pitch();
    double* const own = unknowns + i * side_count;
    const auto add = [&] BATTEN_INLINED(std::ptrdiff_t d, const sides& sum) {
      return multiply_add(sides::load(own + d * side * std::ptrdiff_t{side_count}), diagonal[d * entry_step], sum);
    };
    sides sums[4] = {};
    auto d = static_cast<std::ptrdiff_t>(count);
    for (; d > 4; d -= 4) {
      BATTEN_UNROLL
      for (std::ptrdiff_t k = 0; k < 4; ++k) sums[k] = add(d - k, sums[k]);
    }
    sides total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; d > 0; --d) total = add(d, total);
    ((sides::load(own) - total) * diagonal[0]).store(own);
  }
};

/// The entries of `Z = A⁻¹` within the band, from the last row up: `U Z = U⁻ᵀ`, which is 0 above its diagonal
/// (Takahashi, Fagan and Chin, 1973). Row i of Z is kept whole, with its diagonal at `above`.
struct band_inverse_kernel : band_shape {
  static constexpr bool is_lanewise = true;

  const double* entries;
  double* inverse;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using part = row_t<double, step, Bytes>;
    const std::size_t down = above + pitch() - 1;  // from Z[i][j] to Z[i + 1][j]
    for (std::size_t i = size; i-- > 0;) {
      const double* const u = entries + i * pitch();
      double* const z = inverse + i * (down + 1) + above;
      for (std::size_t j = 1; j < length(i); j += step) {
        part sum{};
        for (std::size_t k = 1; k < length(i); ++k) sum = multiply_add(part::load(z + k * down + j), u[k], sum);
        (sum * -u[0]).store(z + j);
      }
      z[0] = u[0];
      for (std::size_t k = 1; k < length(i); ++k) z[0] -= u[k] * (z[k * down] = z[k]);
      z[0] *= u[0];
    }
  }
};

/// A template, so that a file which only includes this compiles no kernel.
template <class = void>
class band_cholesky {
 public:
  /// Starts a matrix of zeros.
  void reset(const band_shape& shape) {
    shape_ = shape;
    if (entries_.size() != shape.size * shape.pitch()) entries_ = buffer<double>(shape.size * shape.pitch());
    for (double& entry : entries_.view()) entry = 0;
  }

  /// For j from i to the edge of the band.
  double& operator()(std::size_t i, std::size_t j) { return entries_[i * (shape_.pitch() - 1) + j]; }

  /// Returns the least ratio of a pivot to its entry: how near the matrix is to singular.
  double factor() { return run_at(simd::active(), band_factor_kernel{shape_, entries_.data()}); }

  /// Replaces `side_count` right-hand sides by their unknowns.
  void solve(double* sides) const { run_at(simd::active(), band_solve_kernel{shape_, entries_.data(), sides}); }

  /// A function of i and j that gives the entries of the inverse within the band.
  auto inverse_in_band() const {
    const std::size_t pitch = shape_.above + shape_.pitch();
    buffer<double> inverse(shape_.size * pitch);
    for (double& entry : inverse.view()) entry = 0;
    run_at(simd::active(), band_inverse_kernel{shape_, entries_.data(), inverse.data()});
    return [z = std::move(inverse), pitch, above = shape_.above](std::size_t i, std::size_t j) {
      return z[i * (pitch - 1) + above + j];
    };
  }

 private:
  band_shape shape_;
  buffer<double> entries_;
};

}  // namespace batten::detail
