// The slopes that give a cubic spline a continuous second derivative.
//
// With the gaps h, the secants p and the unknown slopes k, the second derivatives agree at knot i if
//
//   h[i] k[i-1] + 2 (h[i-1] + h[i]) k[i] + h[i-1] k[i+1] = 3 (h[i] p[i-1] + h[i-1] p[i])
//
// (de Boor, 1978, chapter 4). The two ends add an equation each.
#pragma once

#include "../../core/ends.hpp"
#include "../../detail/algebra/tridiagonal.hpp"
#include "fit.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// That equation at a knot between the gaps h0 and h1, whose secants are p0 and p1.
template <real R, working_value<R> W>
BATTEN_INLINE constexpr tridiagonal_row<R, W> continuity_row(const R& h0, const R& h1, const W& p0, const W& p1) {
  return {h1, 2 * (h0 + h1), h0, (p0 * h1 + p1 * h0) * R(3)};
}

/// Those of all the inner knots, each in units of its own gaps. With a `Step` of 0, every secant is the first.
template <real R, working_value<R> W, std::size_t Step = 1>
struct continuity_rows {
  const R* h;
  const W* p;

  BATTEN_INLINE constexpr tridiagonal_row<R, W> operator()(std::size_t i) const {
    const R unit = equilibrating_scale(R(h[i - 1] + h[i]));
    return continuity_row(R(h[i - 1] * unit), R(h[i] * unit), p[(i - 1) * Step], p[i * Step]);
  }
};

/// An end condition as an equation in the slope at that end and the one next to it. Gap 0 is the one at the end, and
/// gap 1 the next inwards. `inward` is 1 at the left end and -1 at the right. At the left, as in de Boor (1978, chapter
/// 4):
///
///   a second derivative c:  2 k0 + k1 = 3 p0 - c h0 / 2
///   no cubic term:          k0 + k1 = 2 p0
///   not a knot:             h1 k0 + (h0 + h1) k1 = ((3 h0 + 2 h1) h1 p0 + h0² p1) / (h0 + h1), here over h0 + h1
template <real R, working_value<R> W>
constexpr tridiagonal_row<R, W> end_row(end_kind kind, const W& given, const R& inward, const R& h0, const R& h1,
                                        const W& p0, const W& p1) {
  const auto row = [](const R& own, const R& next, const W& rhs) {
    return tridiagonal_row<R, W>{next, own, next, rhs};
  };
  switch (kind) {
    case end_kind::periodic:  // flat, until close_slopes()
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

/// The conditions at the ends of a run of n knots.
template <std::semiregular P>
constexpr std::array<end_kind, 2> checked_ends(const ends_for<P>& choice, const line_shape& shape, std::size_t n,
                                               const char* who) {
  const end_kind left = left_of(choice).kind;
  const end_kind right = right_of(choice).kind;
  const bool natural = left == end_kind::natural && right == end_kind::natural;
  if ((left == end_kind::periodic) != (right == end_kind::periodic)) {
    refuse(who, "ends::periodic joins the two ends, so it can't be one side of ends::mixed");
  }
  if (shape.periodic && !natural && left != end_kind::periodic) {
    refuse(who, no_ends_in_period);
  }
  if (shape.periodic) return ends_for_count(end_kind::periodic, end_kind::periodic, n);
  if (shape.takes_jumps && left == end_kind::periodic) {
    refuse(who, no_period_across_jumps);
  }
  const end_kind at_jump = natural ? end_kind::natural : end_kind::not_a_knot;
  return ends_for_count(shape.jump_before ? at_jump : left, shape.jump_after ? at_jump : right, n);
}

/// Writes the slopes of the spline through zeros that is clamped to slope 1 at both ends. Returns by how much that
/// spline misses the equation that would join its ends.
template <real T, class V>
constexpr scalar_t<V, T> unit_slopes(const secants<T, V>& s, real_workspace<T, V> unit, real_workspace<T, V> factors) {
  using R = scalar_t<V, T>;
  const std::size_t last = s.size() - 1;
  const tridiagonal_row<R, R> rising{0, 1, 0, 1};
  const R zero = 0;
  solve_tridiagonal(rising, continuity_rows<R, R, 0>{s.gaps.data(), &zero}, rising, unit, factors);
  const tridiagonal_row<R, R> seam = continuity_row(s.h(last - 1), s.h(0), zero, zero);
  return seam.diagonal + unit[last - 1] * seam.lower + unit[1] * seam.upper;
}

/// The cyclic system is solved as two plain ones. The periodic spline is the one clamped flat at both ends, plus a
/// multiple of the unit spline: the one that makes the two ends meet as an inner knot would.
template <real T, class V>
BATTEN_NOINLINE constexpr void close_slopes(const secants<T, V>& s, std::span<work_t<V, T>> k,
                                            real_workspace<T, V> workspace) {
  const std::size_t last = s.size() - 1;
  const real_workspace<T, V> unit = workspace.last(s.size());
  const auto seam = continuity_row(s.h(last - 1), s.h(0), s.p[last - 1], s.p[0]);
  const work_t<V, T> end_slope =
      (seam.rhs - k[last - 1] * seam.lower - k[1] * seam.upper) / unit_slopes(s, unit, workspace.first(s.size()));
  for (std::size_t i = 0; i <= last; ++i) k[i] = k[i] + end_slope * unit[i];
}

/// Writes the slope at each knot to k.
template <real T, class V, std::semiregular P>
constexpr void cubic_slopes(const secants<T, V>& s, const ends_for<P>& choice, std::span<work_t<V, T>> k,
                            real_workspace<T, V> workspace, const char* who) {
  using R = scalar_t<V, T>;
  const std::array<end_kind, 2> kinds = checked_ends(choice, s.shape, s.size(), who);
  const std::size_t last = s.size() - 2;
  const std::size_t second = min_of<std::size_t>(1, last);
  const auto given = [&](const setting<end_kind, P>& end, end_kind in_force) {
    const auto value = s.in_units(end.template finite_value<V, T>(s.p[0], who), end.kind == end_kind::slope ? 1 : 2);
    return end.kind == in_force ? value : filled_like(value, R(0));
  };
  const auto left = end_row(kinds[0], given(left_of(choice), kinds[0]), R(1), s.h(0), s.h(second), s.p[0], s.p[second]);
  const auto right = end_row(kinds[1], given(right_of(choice), kinds[1]), R(-1), s.h(last), s.h(last - second),
                             s.p[last], s.p[last - second]);
  const continuity_rows<R, work_t<V, T>> inner{s.gaps.data(), s.p.data()};
  solve_tridiagonal(left, inner, right, k, workspace.first(s.size()));
  if (kinds[0] == end_kind::periodic) close_slopes(s, k, workspace);
}

/// Those equations for any samples, where the ends have no parameter. A row's right side is its shares of two secants.
template <real T>
struct slope_equations {
  using pair = bundle<T, 2>;

  const secants<T, T>& s;
  std::array<end_kind, 2> kinds;

  std::array<std::size_t, 2> pieces(std::size_t i) const {
    const std::size_t last = s.size() - 1;
    if (i == 0) return {0, min_of<std::size_t>(1, last - 1)};
    return {i - 1, i < last ? i : last - min_of<std::size_t>(2, last)};
  }

  tridiagonal_row<T, pair> row(std::size_t i) const {
    const auto [a, b] = pieces(i);
    if (i != 0 && i + 1 != s.size()) return continuity_row(s.h(a), s.h(b), pair{{1, 0}}, pair{{0, 1}});
    return end_row(kinds[i == 0 ? 0 : 1], pair{}, T(1), s.h(a), s.h(b), pair{{1, 0}}, pair{{0, 1}});
  }
};

/// The transpose of that for parameters of 0: adds to p what k, which it spoils, sends back.
template <real T>
void cubic_slopes_transposed(const secants<T, T>& s, const std::array<end_kind, 2>& kinds, std::span<T> k,
                             std::span<T> p, std::span<T> workspace) {
  using pair = bundle<T, 2>;
  const std::size_t last = s.size() - 1;
  const slope_equations<T> equations{s, kinds};

  if (kinds[0] == end_kind::periodic) {
    const std::span<T> unit = workspace.last(s.size());
    const T residual = unit_slopes(s, unit, workspace.first(s.size()));
    T end_slope = 0;
    for (std::size_t i = 0; i <= last; ++i) end_slope += k[i] * unit[i] / residual;
    const auto seam = continuity_row(s.h(last - 1), s.h(0), pair{{1, 0}}, pair{{0, 1}});
    k[last - 1] -= end_slope * seam.lower;
    k[1] -= end_slope * seam.upper;
    p[last - 1] += end_slope * seam.rhs.part[0];
    p[0] += end_slope * seam.rhs.part[1];
  }

  const auto column = [&](std::size_t i) {
    return tridiagonal_row<T, T>{i > 0 ? equations.row(i - 1).upper : T(0), equations.row(i).diagonal,
                                 i < last ? equations.row(i + 1).lower : T(0), k[i]};
  };
  solve_tridiagonal(column(0), column, column(last), k, workspace.first(s.size()));
  for (std::size_t i = 0; i <= last; ++i) {
    const pair shares = equations.row(i).rhs;
    for (std::size_t j = 0; j < 2; ++j) p[equations.pieces(i)[j]] += k[i] * shares.part[j];
  }
}

}  // namespace batten::detail
