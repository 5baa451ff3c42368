// Systems whose matrix is zero but for a band around its diagonal.
#pragma once

#include "../buffer.hpp"
#include "../real.hpp"

#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

namespace batten::detail {

/// A square matrix, which starts as zeros. Either write its entries and factor() it, or fold_in() the rows of a
/// least-squares problem. Both leave `L U`, where U has ones on its diagonal.
template <real R>
class banded_matrix {
 public:
  banded_matrix() = default;
  banded_matrix(std::size_t size, std::size_t below, std::size_t above)
      : size_(size), below_(below), above_(above), entries_(size * (below + 1 + above)) {
    for (R& entry : entries_.view()) entry = 0;
  }

  std::size_t size() const { return size_; }
  R& operator()(std::size_t i, std::size_t j) { return entries_[i * (below_ + above_) + below_ + j]; }
  const R& operator()(std::size_t i, std::size_t j) const { return entries_[i * (below_ + above_) + below_ + j]; }

  /// Crout's elimination. It doesn't pivot, which is stable for the totally positive matrices of B-splines (de Boor and
  /// Pinkus, 1977), and keeps rounding local.
  void factor() {
    banded_matrix& a = *this;
    for (std::size_t k = 0; k < size_; ++k) {
      std::size_t end = row_end(k);
      while (end > k + 1 && a(k, end - 1) == 0) --end;
      for (std::size_t j = k + 1; j < end; ++j) a(k, j) /= a(k, k);
      for (std::size_t i = k + 1; i < min_of(k + below_ + 1, size_); ++i) {
        const R multiplier = a(i, k);
        for (std::size_t j = k + 1; multiplier != 0 && j < end; ++j) a(i, j) -= multiplier * a(k, j);
      }
    }
  }

  /// After factor(): replaces the right-hand sides by the unknowns.
  template <std::copyable W>
  void solve(std::span<W> u) const {
    for (std::size_t i = 0; i < size_; ++i) {
      W rest = u[i];
      for (std::size_t j = i - min_of(i, below_); j < i; ++j) rest = rest - u[j] * (*this)(i, j);
      u[i] = rest / (*this)(i, i);
    }
    substitute_back(u);
  }

  /// The same for the transposed matrix.
  void solve_transposed(std::span<R> u) const {
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = i + 1; j < row_end(i); ++j) u[j] -= u[i] * (*this)(i, j);
    }
    for (std::size_t i = size_; i-- > 0;) {
      u[i] /= (*this)(i, i);
      for (std::size_t j = i - min_of(i, below_); j < i; ++j) u[j] -= u[i] * (*this)(i, j);
    }
  }

  /// Adds the equation `row · unknowns = rhs`, by Givens rotations without square roots (Gentleman, 1973). The row is
  /// as wide as the band and starts at column `first`, which is never less than it was before; it is spoilt. The
  /// diagonal gathers the squares of the triangle's own, and u, which starts as zeros, what substitute_back() needs.
  /// For a diagonal d, a weight w and a leading entry x: `d' = d + w x²`, `c_bar = d / d'`, `s_bar = w x / d'` and
  /// `w' = c_bar w`.
  template <std::copyable W = R>
  void fold_in(std::size_t first, R* row, std::type_identity_t<W> rhs, R weight, std::span<std::type_identity_t<W>> u) {
    for (std::size_t k = 0; k <= above_; ++k) {
      R* const u_row = &(*this)(first + k, first + k);
      const R weighted = weight * row[k];
      const R added = weighted * row[k];
      if (added < smallest_normal<R>()) continue;
      const R inverse_sum = 1 / (u_row[0] + added);
      const R c_bar = u_row[0] * inverse_sum;
      const R s_bar = weighted * inverse_sum;
      const auto rotate = [&]<class Entry>(Entry& in_triangle, Entry& in_row) {
        const Entry reduced = in_row - in_triangle * row[k];
        in_triangle = in_triangle * c_bar + in_row * s_bar;
        in_row = reduced;
      };
      for (std::size_t j = k + 1; j <= above_; ++j) rotate(u_row[j - k], row[j]);
      rotate(u[first + k], rhs);
      u_row[0] += added;
      weight *= c_bar;
    }
  }

  template <std::copyable W>
  void substitute_back(std::span<W> u) const {
    for (std::size_t i = size_; i-- > 0;) {
      W rest = u[i];
      for (std::size_t j = row_end(i) - 1; j > i; --j) rest = rest - u[j] * (*this)(i, j);
      u[i] = rest;
    }
  }

 private:
  std::size_t row_end(std::size_t i) const { return min_of(i + above_ + 1, size_); }

  std::size_t size_ = 0, below_ = 0, above_ = 0;
  buffer<R> entries_;
};

}  // namespace batten::detail
