// The Thomas algorithm.
#pragma once

#include "../callable.hpp"
#include "../real.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

/// The equation `lower u[i-1] + diagonal u[i] + upper u[i+1] = rhs`.
template <real R, std::copyable W>
struct tridiagonal_row {
  R lower, diagonal, upper;
  W rhs;
};

/// Solves for at least two unknowns `u`, given the first and last equations, and `inner(i)` for those between.
/// There is no pivoting, so the inner rows must be diagonally dominant. `factors` is working space as long as `u`.
/// `inner(i)` may read `u[i]`.
///
/// Each row waits on a division in the row before it. Eliminating from both ends makes two such chains that overlap.
template <real R, std::copyable W, callable<std::size_t> Rows>
BATTEN_NOINLINE constexpr void solve_tridiagonal(const tridiagonal_row<R, W>& first, Rows inner,
                                                 const tridiagonal_row<R, W>& last, std::span<W> u,
                                                 std::span<R> factors) {
  // An eliminated row reads u[i] = value - factor * (its neighbour towards the middle).
  struct eliminated {
    R factor;
    W value;
  };
  const auto keep = [&](std::size_t i, const R& inward, const W& rhs, const R& pivot) {
    eliminated row{inward / pivot, rhs / pivot};
    factors[i] = row.factor;
    u[i] = row.value;
    return row;
  };

  std::size_t top = 0;
  std::size_t bottom = u.size() - 1;
  eliminated above = keep(top, first.upper, first.rhs, first.diagonal);
  eliminated below = keep(bottom, last.lower, last.rhs, last.diagonal);
  while (bottom - top > 1) {
    const tridiagonal_row<R, W> a = inner(++top);
    above = keep(top, a.upper, a.rhs - above.value * a.lower, a.diagonal - above.factor * a.lower);
    if (bottom - top == 1) break;
    const tridiagonal_row<R, W> b = inner(--bottom);
    below = keep(bottom, b.lower, b.rhs - below.value * b.upper, b.diagonal - below.factor * b.upper);
  }

  W rising = (above.value - below.value * above.factor) / R(1 - above.factor * below.factor);
  W falling = rising;
  u[top] = rising;
  for (; bottom < u.size(); ++bottom) {
    falling = u[bottom] - falling * factors[bottom];
    u[bottom] = falling;
    if (top == 0) continue;
    --top;
    rising = u[top] - rising * factors[top];
    u[top] = rising;
  }
  if (top == 1) u[0] = u[0] - rising * factors[0];
}

}  // namespace batten::detail
