// B-splines: the basis in which a piecewise method needs Degree + 1 coefficients for a query.
#pragma once

#include "../../core/locator.hpp"
#include "../../detail/buffer.hpp"
#include "piece.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The B-splines of degree 0 to 3 on the knots, with each end knot repeated. Degree 0 stands for the nearest sample.
template <real T, real R>
class local_basis {
 public:
  /// For each power of t, the position in the interval from 0 to 1, the coefficients of the four that may not vanish.
  static constexpr std::size_t table_size = 16;

  local_basis() = default;
  local_basis(std::span<const T> x, int degree)
      : degree_(degree), table_(degree < 2 ? table_size : table_size * (x.size() - 1)) {
    for (std::size_t i = 0; i < table_.size() / table_size; ++i) tabulate(x, i, &table_[table_size * i]);
  }

  int degree() const { return degree_; }
  std::size_t width() const { return static_cast<std::size_t>(degree_) + 1; }

  /// How many more coefficients there are than knots.
  std::size_t extra() const { return degree_ < 2 ? 0 : width() - 2; }

  const R* table() const { return table_.data(); }
  std::size_t table_step() const { return degree_ < 2 ? 0 : table_size; }

  /// Where a query is: the first function that is alive there, the length h of its interval, and its distances from
  /// the end (s) and the start (t) of that, over h.
  struct cell {
    std::size_t first;
    R h, s, t;
  };

  /// For a query in the domain.
  BATTEN_INLINE cell cell_of(const search_view<T>& search, const T& q) const {
    return cell_of(search, search.find(q), q);
  }

  /// Writes that derivative, of an order up to 3, of the functions that are alive in the cell: four numbers.
  /// `Anywhere` allows a query outside the cell, even an infinite one.
  template <bool Anywhere = false>
  BATTEN_INLINE void weights(const cell& at, int order, R* out) const {
    const R* const c = table() + table_step() * at.first;
    BATTEN_UNROLL
    for (std::size_t j = 0; j < 4; ++j) {
      const R piece[4] = {c[j], c[4 + j], c[8 + j], c[12 + j]};
      out[j] = Anywhere     ? piece_formula<3>(piece, at.t, order, false)
               : order == 0 ? horner<3>(piece, at.t)
                            : piece_derivative(piece, at.t, derivative_factors<3, R>(order));
      for (int k = 0; k < order; ++k) out[j] /= at.h;
    }
  }

  /// Writes that derivative of the `width()` functions that are alive at any q, and returns the index of the first.
  std::size_t row(const knot_search<T>& search, const T& q, int order, R* out) const {
    const std::size_t knot = search.find_clamped(q);
    const cell at = degree_ == 0 && !search.covers(q) ? cell{knot, 1, 1, 0} : cell_of(search.view(), knot, q);
    R four[4] = {};
    if (order <= degree_) weights<true>(at, order, four);
    for (std::size_t j = 0; j < width(); ++j) out[j] = four[j];
    if (order == 0 && q == search.knots().back()) {  // whose weights outside::tile multiplies by any amount
      for (std::size_t j = 0; j < width(); ++j) out[j] = j + 1 == width() ? 1 : 0;
    }
    if (degree_ == 1 && order == 0) out[0] = at.s;  // 0 only at the knot
    return at.first;
  }

 private:
  BATTEN_INLINE cell cell_of(const search_view<T>& search, std::size_t knot, const T& q) const {
    if (degree_ == 0) return {nearest_knot(search.x, search.count, knot, q), 1, 1, 0};
    const std::size_t i = lesser<std::size_t>(knot, search.count - 2);
    const auto start = static_cast<R>(search.x[i]);
    const auto end = static_cast<R>(search.x[i + 1]);
    const R h = end - start;
    return {i, h, (end - static_cast<R>(q)) / h, (static_cast<R>(q) - start) / h};
  }

  /// The recurrence of Cox and de Boor, carried out on polynomials in t.
  void tabulate(std::span<const T> x, std::size_t i, R* c) const {
    for (std::size_t k = 0; k < table_size; ++k) c[k] = k == 0 ? 1 : 0;
    const auto from_start = [&](std::size_t knot) {
      return R(static_cast<R>(x[lesser(knot, x.size() - 1)]) - static_cast<R>(x[i]));
    };
    for (std::size_t d = 1; d < width(); ++d) {
      for (std::size_t j = d; j-- > 0;) {
        // Function j passes the part `start + slope t` of itself on to function j + 1.
        const R low = from_start(i + 1 + j - lesser(d, i + 1 + j));
        const R span = from_start(i + 1 + j) - low;
        const R start = -low / span;
        const R slope = from_start(i + 1) / span;
        for (std::size_t power = d + 1; power-- > 0;) {
          const R passed = start * c[4 * power + j] + (power > 0 ? R(slope * c[4 * (power - 1) + j]) : R(0));
          c[4 * power + j] -= passed;
          c[4 * power + j + 1] += passed;
        }
      }
    }
  }

  int degree_ = 0;
  buffer<R> table_;
};

}  // namespace batten::detail
