// The factorisation K = L Lᵀ of a positive definite matrix, in blocks.
//
// Entry by entry, `L[i][j] = (K[i][j] - Σ L[i][k] L[j][k]) / L[j][j]` over k < j, and on the diagonal the square root
// of that numerator (Golub and Van Loan, 2013). We go by panels of 16 rows, so that most of the work is a product of
// matrices, and keep the inverses of the diagonal, so that solving needs no division.
#pragma once

#include "../buffer.hpp"
#include "../callable.hpp"
#include "../geometry/select.hpp"
#include "cholesky_kernel.hpp"
#include "dot.hpp"

#include <cstddef>

namespace batten::detail {

/// Vectors have padded() places, of which those after size() are 0. See cholesky_kernel.hpp for what a panel is.
template <real R>
class cholesky {
 public:
  std::size_t size() const { return size_; }
  std::size_t panels() const { return (size_ + panel_rows - 1) / panel_rows; }
  std::size_t padded() const { return panel_rows * panels(); }

  /// `fill(p, columns, out)` writes that many columns of panel p of K. Returns false unless every pivot is above
  /// `min_pivot`. Memory is kept for the next matrix of the same size.
  template <callable<std::size_t, std::size_t, R*> Fill>
  bool factor(std::size_t n, const R& min_pivot, const Fill& fill) {
    size_ = n;
    if (inverses_.size() != padded()) {
      lower_ = buffer<R>(panel_start(panels()));
      inverses_ = buffer<R>(padded());
    }
    for (std::size_t p = 0; p < panels(); ++p) {
      R* const panel = &lower_[panel_start(p)];
      const std::size_t end = panel_rows * (p + 1);
      fill(p, min_of(end, n), panel);
      // The rows and columns of the padding are tied to no other.
      for (std::size_t k = 0; k < end && end > n; ++k) {
        for (std::size_t i = k < n ? n : end - panel_rows; i < end; ++i) {
          panel[panel_rows * k + i % panel_rows] = i == k ? R(2 * min_pivot + 1) : R(0);
        }
      }
      if (!run_for<R>(simd::active(), panel_kernel<R>{lower_.data(), inverses_.data(), panel, 0, p, true, min_pivot})) {
        return false;
      }
    }
    return true;
  }

  /// b becomes `L⁻¹ b`.
  void solve_lower(R* b) const { substitute(b, false); }

  /// b becomes `L⁻ᵀ b`.
  void solve_upper(R* b) const { substitute(b, true); }

  /// solve_lower() for the 16 rows of a panel, whose columns before `16 first` are 0.
  void solve_panel(R* panel, std::size_t first = 0) const {
    run_for<R>(simd::active(),
               panel_kernel<R>{lower_.data(), const_cast<R*>(inverses_.data()), panel, first, panels(), false, 0});
  }

  /// Writes the rows of `L⁻ᵀ` from `16 p` on as a panel of padded() columns.
  void invert_panel(std::size_t p, R* panel) const {
    for (std::size_t j = 0; j < panel_rows * padded(); ++j) panel[j] = 0;
    for (std::size_t i = panel_rows * p; i < min_of(panel_rows * (p + 1), size_); ++i) {
      panel[panel_rows * i + i % panel_rows] = 1;
    }
    solve_panel(panel, p);
  }

  /// Calls `take(p, panel)` with each panel of `-K⁻¹`, up to its tile on the diagonal, to change as it likes. That
  /// takes twice the time of factor(), and as much memory.
  template <callable<std::size_t, R*> Take>
  void for_each_negated_inverse(const Take& take) const {
    buffer<R> upper(lower_.size());
    buffer<R> panel(panel_rows * padded());
    // Of panel q of L⁻ᵀ, the tiles from p on. Those before q are 0, and aren't kept.
    const auto tiles = [&](std::size_t q, std::size_t p) {
      return &upper[panel_start(panels() - 1 - q) + tile_size * (p - q)];
    };
    for (std::size_t p = 0; p < panels(); ++p) {
      const std::size_t depth = padded() - panel_rows * p;
      invert_panel(p, panel.data());
      copy_items(&panel[tile_size * p], panel_rows * depth, tiles(p, p));
      for (std::size_t j = tile_size * p; j < tile_size * (p + 1); ++j) panel[j] = 0;
      for (std::size_t q = 0; q <= p; ++q) {
        run_for<R>(simd::active(), product_kernel<R>{&panel[tile_size * q], tiles(p, p), tiles(q, p), depth});
      }
      take(p, panel.data());
    }
  }

  /// `log det K = 2 Σ log L[i][i]`.
  R log_determinant() const {
    using std::log;
    R sum = 0;
    for (std::size_t i = 0; i < size_; ++i) sum -= 2 * log(inverses_[i]);
    return sum;
  }

  /// An estimate from above, by two rounds of inverse iteration. Pivots alone can be far larger.
  R smallest_eigenvalue() const {
    buffer<R> x(padded());
    for (std::size_t i = 0; i < padded(); ++i) {
      x[i] = i < size_ ? static_cast<R>(static_cast<std::int16_t>(mix_bits(i)) | 1) : R(0);
    }
    R estimate = 0;
    for (int round = 0; round < 4; ++round) {
      R max_item = 0;
      for (const R& item : x.view()) max_item = max_of(max_item, magnitude(item));
      for (R& item : x.view()) item /= max_item;
      const R length = dot(x.data(), x.data(), x.size());
      substitute(x.data(), round % 2 != 0);
      estimate = length / dot(x.data(), x.data(), x.size());
    }
    return estimate;
  }

 private:
  void substitute(R* b, bool transposed) const {
    run_for<R>(simd::active(), substitution_kernel<R>{lower_.data(), inverses_.data(), panels(), b, transposed});
  }

  std::size_t size_ = 0;
  buffer<R> lower_;
  buffer<R> inverses_;
};

}  // namespace batten::detail
