// The closest spline on given breaks, by an orthogonal factorisation.
#pragma once

#include "../../detail/algebra/banded.hpp"
#include "../../piecewise/detail/piece_builder.hpp"
#include "../../piecewise/detail/piece_table.hpp"
#include "../../piecewise/detail/spline_space.hpp"
#include "noisy_samples.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// The ends of the sites, and between them the caller's knots, which may descend.
template <real T>
std::vector<T> checked_breaks(std::span<const T> sites, const input<T>& inner, const char* who) {
  const error_sink errors(who);
  if (inner.size() > max_knots - 2) refuse(who, "there are more inner knots than the limit of ", max_knots - 2);
  std::vector<T> breaks(inner.size() + 2, sites.front());
  breaks.back() = sites.back();
  const std::span<T> given = std::span(breaks).subspan(1, inner.size());
  inner.read(given, "inner_knots", errors);
  check_finite<T, T>(given, "inner_knots", errors, "");
  const bool descending = descends<T>(given);
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] <= sites.front() || given[i] >= sites.back()) {
      refuse(who, "inner_knots[", i, "] = ", given[i], " is not between the least x, ", sites.front(),
             ", and the greatest, ", sites.back(), "; those two are the outer knots");
    }
    if (i > 0 && (given[i] == given[i - 1] || descending != (given[i] < given[i - 1]))) {
      refuse(who, "the inner knots must be sorted and all different, but inner_knots[", i, "] = ", given[i],
             " follows ", given[i - 1]);
    }
  }
  if (descending) reverse(given);
  return breaks;
}

/// Where B-splines `first` to `last` of that degree are not 0.
template <real T>
interval<T> support_of(std::span<const T> breaks, std::size_t degree, std::size_t first, std::size_t last) {
  return {breaks[first - min_of(first, degree)], breaks[min_of(last + 1, breaks.size() - 1)]};
}

inline constexpr const char* fewer_knots = "; leave out a knot there, or lower the degree";

/// Each B-spline needs a site of its own, in order, at which it isn't 0 (Schoenberg and Whitney, 1953). A site within
/// rounding of a knot counts as on it. That is the rounding of the knot, and, for one that is whole or near 0, a
/// float's rounding of the B-spline's length: a site so near its end would magnify noise a million times or more.
/// Sites that repeat to rounding count once.
template <real T>
void require_determined(std::span<const T> sites, std::span<const T> breaks, std::size_t degree, const char* who) {
  const std::size_t count = breaks.size() - 1 + degree;
  const T coarseness = max_of(data_epsilon<T>(sites), data_epsilon<T>(breaks)) / epsilon<T>();
  std::size_t next = 0;
  std::size_t run = 0;  // the B-splines from here on have taken every site since the first of them starts
  for (std::size_t j = 0; j < count; ++j, ++next) {
    interval<T> support = support_of(breaks, degree, j, j);
    const T length = support.hi - support.lo;
    const auto margin = [&](const T& knot) {
      return min_of(T(4 * (knot_error_bound<T>(knot) * coarseness + length * static_cast<T>(epsilon<float>()))),
                    T(length / 1000));
    };
    support = {support.lo + margin(support.lo), support.hi - margin(support.hi)};
    const std::size_t untaken = next;
    const auto is_copy = [&](const T& x) { return copy_clearance(sites[untaken - 1], x) < length; };
    while (j > 0 && next < sites.size() && (sites[next] <= support.lo || is_copy(sites[next]))) ++next;
    if (j > 0 && sites[next - 1] <= support.lo) run = j;
    if (next < sites.size() && (sites[next] < support.hi || j + 1 == count)) continue;
    const interval<T> all = support_of(breaks, degree, run, j);
    refuse(who, "the samples don't determine it: the span from x = ", all.lo, " to ", all.hi,
           " has too few different x", breaks.size() > 2 ? fewer_knots : "; lower the degree");
  }
}

/// Minimises Σ ((y[i] - Σ c[j] B[j](x[i])) / σ[i])² by a banded QR factorisation, which takes one row at a time by
/// Givens rotations (Gentleman, 1973). The normal equations would square the condition number.
///
/// Adds to the coefficients c the least-squares fit to their residuals. Returns by how much the triangular factor
/// magnifies rounding.
template <int Degree, real T, real C>
C refine_fit(std::span<const T> sites, const site_means<C>& means, std::span<const T> breaks,
             const spline_space<C>& space, std::span<C> c, const char* who) {
  banded_matrix<C> r_factor(c.size(), 0, Degree);
  std::vector<C> correction(c.size());
  for (std::size_t s = 0, i = 0; s + 1 < breaks.size(); ++s) {
    const spline_span<C> span = space[s];
    for (; i < sites.size() && (sites[i] < breaks[s + 1] || s + 2 == breaks.size()); ++i) {
      const auto x = static_cast<C>(sites[i]);
      C row[Degree + 1];
      span.weights({x - static_cast<C>(breaks[s]), static_cast<C>(breaks[s + 1]) - x}, 0, row);
      C residual = means.y[i] - means.offset;
      for (std::size_t j = 0; j <= Degree; ++j) {
        if (row[j] < epsilon<C>() / 4) row[j] = 0;  // the rounding of the others hides it
        residual -= row[j] * c[s + j];
      }
      r_factor.fold_in(s, row, residual, 1 / means.variances[i], correction);
    }
  }
  r_factor.substitute_back(std::span(correction));
  C growth = 0;
  for (std::size_t j = 0; j < c.size(); ++j) {
    if (!(r_factor(j, j) > 0)) {
      const interval<T> support = support_of(breaks, Degree, j, j);
      refuse(who, "the samples don't determine it: the span from x = ", support.lo, " to ", support.hi,
             " has too few that aren't very near its ends", fewer_knots);
    }
    for (std::size_t k = j + 1; k <= j + Degree; ++k) growth = max_of(growth, magnitude(r_factor(j, k)));
    c[j] += correction[j];
  }
  return growth;
}

/// Replaces the pieces of a table, whose knots are the breaks.
template <int Degree, real T, real V>
void fit_least_squares(std::span<const T> sites, const site_means<wide_t<V, T>>& means,
                       piece_table<Degree, T, V>& table) {
  using C = wide_t<V, T>;
  const std::span<const T> breaks = table.knots();
  const std::size_t spans = breaks.size() - 1;
  std::vector<C> lengths(spans);
  for (std::size_t s = 0; s < spans; ++s) lengths[s] = gap_after<C>(breaks, s);
  const spline_space<C> space(Degree, lengths);

  // A sample that far outweighs its neighbours makes the triangular factor ill-conditioned, and the fit then gets
  // iterative refinement.
  std::vector<C> c(space.count());
  const auto refine = [&] { return refine_fit<Degree, T, C>(sites, means, breaks, space, c, table.name); };
  for (int pass = 0; refine() > 1000 && pass < 3;) ++pass;

  piece_builder<Degree, T, V> builder(breaks, table.name);
  for (std::size_t s = 0; s < spans; ++s) {
    const spline_span<C> span = space[s];
    C weights[Degree + 1];
    C steps[Degree];
    span.weights({0, lengths[s]}, 0, weights);
    C value = 0;
    for (std::size_t j = 0; j < Degree; ++j) {
      value += c[s + j] * weights[j];
      steps[j] = (c[s + j + 1] - c[s + j]) / means.scale;
    }
    builder.piece(s)[0] = means.unscaled(value);
    span.write_powers({0, lengths[s]}, builder.scale(s), steps, std::span(builder.piece(s), Degree + 1));
  }
  builder.finish(table, means.unscaled(c.back()));
}

}  // namespace batten::detail
