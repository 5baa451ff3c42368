// The slopes that give a cubic spline a continuous second derivative.
#pragma once

#include "../detail/tridiagonal.hpp"
#include "ends.hpp"
#include "fit.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The second derivatives agree at a knot between the gaps h0 and h1, whose secants are p0 and p1.
template <real R, working_value<R> W>
BATTEN_INLINE constexpr tridiagonal_row<R, W> smooth_row(const R& h0, const R& h1, const W& p0, const W& p1) {
  return {h1, 2 * (h0 + h1), h0, (p0 * h1 + p1 * h0) * R(3)};
}

/// An end condition as an equation in the slope at that end and the one next to it. Gap 0 is the one at the end, and
/// gap 1 the next inwards. `inward` is 1 at the left end and -1 at the right.
template <real R, working_value<R> W>
constexpr tridiagonal_row<R, W> end_row(end_kind kind, const W& given, const R& inward, const R& h0, const R& h1,
                                        const W& p0, const W& p1) {
  const auto row = [](const R& own, const R& next, const W& rhs) {
    return tridiagonal_row<R, W>{next, own, next, rhs};
  };
  switch (kind) {
    case end_kind::slope: return row(1, 0, given);
    case end_kind::parabolic: return row(1, 1, p0 * R(2));
    case end_kind::not_a_knot: {
      const R outer = h0 / (h0 + h1);
      const R inner = h1 / (h0 + h1);
      return row(inner, 1, p0 * R(inner * (2 + outer)) + p1 * R(outer * outer));
    }
    default: return row(2, 1, p0 * R(3) - given * R(h0 * inward / 2));  // a given curvature, which is 0 if natural
  }
}

/// The conditions that stand in where there are too few knots for those given: the result is the line or parabola.
constexpr std::array<end_kind, 2> ends_for_count(end_kind left, end_kind right, std::size_t n) {
  if (n == 2 || (n == 3 && left == right)) {
    if (left == end_kind::not_a_knot) left = end_kind::parabolic;
    if (right == end_kind::not_a_knot) right = end_kind::parabolic;
  }
  if (n == 2 && left == right && (left == end_kind::parabolic || left == end_kind::periodic)) {
    return {end_kind::natural, end_kind::natural};
  }
  return {left, right};
}

/// The periodic spline is the one clamped flat at both ends, plus a multiple of the spline through zeros that is
/// clamped to slope 1. The multiple is the one that makes the two ends meet as an inner knot would.
template <real T, class V>
constexpr void periodic_slopes(const secants<T, V>& s, std::span<work_t<V, T>> k, spare_room<T, V> spare) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  const std::size_t last = s.size() - 1;
  const std::span<R> factors = spare.first(s.size());
  const std::span<R> unit = spare.last(s.size());

  const tridiagonal_row<R, W> flat{0, 1, 0, filled_like(s.y[0], R(0))};
  solve_tridiagonal(
      flat, [&](std::size_t i) { return smooth_row(s.h(i - 1), s.h(i), s.p[i - 1], s.p[i]); }, flat, k, factors);
  const tridiagonal_row<R, R> rising{0, 1, 0, 1};
  solve_tridiagonal(
      rising, [&](std::size_t i) { return smooth_row(s.h(i - 1), s.h(i), R(0), R(0)); }, rising, unit, factors);

  const tridiagonal_row<R, W> seam = smooth_row(s.h(last - 1), s.h(0), s.p[last - 1], s.p[0]);
  const W end_slope = (seam.rhs - k[last - 1] * seam.lower - k[1] * seam.upper) /
                      R(seam.diagonal + unit[last - 1] * seam.lower + unit[1] * seam.upper);
  for (std::size_t i = 0; i <= last; ++i) k[i] = k[i] + end_slope * unit[i];
}

template <real T, class V, std::semiregular P>
constexpr void cubic_slopes(const secants<T, V>& s, const ends_for<P>& choice, std::span<work_t<V, T>> k,
                            spare_room<T, V> spare, const char* who) {
  using R = scalar_t<V, T>;
  if ((choice.left.kind == end_kind::periodic) != (choice.right.kind == end_kind::periodic)) {
    refuse(who, "ends::periodic joins the two ends, so it can't be one side of ends::mixed");
  }
  const auto [left, right] = ends_for_count(choice.left.kind, choice.right.kind, s.size());
  if (left == end_kind::periodic) return periodic_slopes(s, k, spare);

  const std::size_t last = s.size() - 2;
  const std::size_t second = lesser<std::size_t>(1, last);
  solve_tridiagonal(
      end_row(left, choice.left.template finite_value<V, T>(s.y[0], who), R(1), s.h(0), s.h(second), s.p[0],
              s.p[second]),
      [&](std::size_t i) { return smooth_row(s.h(i - 1), s.h(i), s.p[i - 1], s.p[i]); },
      end_row(right, choice.right.template finite_value<V, T>(s.y[0], who), R(-1), s.h(last), s.h(last - second),
              s.p[last], s.p[last - second]),
      k, spare.first(s.size()));
}

}  // namespace batten::detail
