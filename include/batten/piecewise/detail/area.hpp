// Integrals of pieces.
#pragma once

#include "../../core/error.hpp"
#include "piece.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The integral of one piece from a to b. Expanded about the middle it is `w (f + f'' w² / 24 + …)` for the width w,
/// in which nothing cancels however short the stretch is.
template <int Degree, real R, real T, working_value<R> W>
constexpr W piece_area(const W* c, const T& knot, const T& a, const T& b, bool within) {
  const R width = static_cast<R>(b) - static_cast<R>(a);
  const R middle = (static_cast<R>(a) - static_cast<R>(knot)) / 2 + (static_cast<R>(b) - static_cast<R>(knot)) / 2;
  W mean = piece_formula<Degree>(c, middle, Degree / 2 * 2, within);
  BATTEN_UNROLL
  for (int k = Degree / 2 * 2; k > 0; k -= 2) {
    const W higher = stretched(stretched(mean, R(width / static_cast<R>(4 * k * (k + 1)))), width);
    mean = piece_formula<Degree>(c, middle, k - 2, within) + higher;
  }
  return stretched(mean, width);
}

/// The integral from a to a greater b, both on one side of each end of the knots x. Piece i holds a. Degree 0 stands
/// for the nearest sample.
template <int Degree, real R, real T, working_value<R> W>
constexpr W pieces_area(std::span<const T> x, const W* coefficients, std::size_t i, const T& a, const T& b) {
  const auto part = [&](const T& from, const T& to, bool within) -> W {
    const W* c = coefficients + (Degree + 1) * i;
    if constexpr (Degree > 0) {
      return piece_area<Degree, R>(c, x[i], from, to, within);
    } else {
      const R width = static_cast<R>(to) - static_cast<R>(from);
      if (!within) return stretched(c[0], width);
      const R to_step =
          (static_cast<R>(x[i + 1]) - static_cast<R>(x[i])) / 2 - (static_cast<R>(from) - static_cast<R>(x[i]));
      const R before = lesser(greater(to_step, R(0)), width);
      return stretched(c[0], before) + stretched(c[1], R(width - before));
    }
  };
  if (b <= x.front() || i + 1 == x.size()) return part(a, b, false);
  W sum = part(a, lesser(b, x[i + 1]), true);
  for (++i; i + 1 < x.size() && x[i] < b; ++i) sum = sum + part(x[i], lesser(b, x[i + 1]), true);
  return sum;
}

/// Writes the pieces, one degree higher, of the antiderivative that is 0 at the first knot.
template <int Degree, real R, real T, working_value<R> W>
void integrate_pieces(std::span<const T> x, const W* coefficients, std::span<W> out, const char* who) {
  W sum = filled_like(coefficients[0], R(0));
  for (W& c : out.last(piece_padding)) c = sum;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const W* c = coefficients + (Degree + 1) * i;
    W* raised = &out[(Degree + 2) * i];
    raised[0] = sum;
    raise_degree<Degree, R>(c, i + 1 == x.size(), raised + 1);
    for (int k = 2; k <= Degree + 1; ++k) raised[k] = raised[k] / static_cast<R>(k);
    if (i + 1 == x.size()) return;
    sum = sum + piece_area<Degree, R>(c, x[i], x[i], x[i + 1], true);
    if (!all_finite(sum) && all_finite(raised[0]) && all_finite(c[0]) && all_finite(c[Degree])) {
      refuse(who, "the antiderivative overflows its type by x = ", x[i + 1], "; rescale x or y, or use a wider type");
    }
  }
}

}  // namespace batten::detail
