// The map from the samples of a spline to its B-spline coefficients, and that map's transpose.
#pragma once

#include "fit.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// A method whose pieces join as smoothly as their degree allows, and that has `slopes_transposed(x, k, p, spare)`.
template <class M>
concept spline_method = piecewise_method<M> && M::superposes && (M::degree > 1);

/// The first and last coefficients are the end samples. The one after knot i is
/// `y[i] + own k[i] + other k[neighbour] + secant p[piece]`.
template <real R>
struct coefficient_terms {
  std::size_t piece, neighbour;
  R own, other, secant;
};

/// A cubic's comes from the longer of the two pieces at the knot, in which rounding is not magnified.
template <int Degree, real R, real T>
BATTEN_INLINE coefficient_terms<R> terms_at(std::span<const T> x, std::size_t i) {
  const R before = i == 0 ? R(0) : R(static_cast<R>(x[i]) - static_cast<R>(x[i - 1]));
  const R after = i + 1 == x.size() ? R(0) : R(static_cast<R>(x[i + 1]) - static_cast<R>(x[i]));
  if (Degree == 2) return {i, i, after / 2, 0, 0};
  const R third = R(1) / 3;
  if (after >= before) return {i, i + 1, (after + before) * third, before * third, -before};
  return {i - 1, i - 1, -(after + before) * third, -after * third, after};
}

/// Writes the n + degree - 1 coefficients. `room` has two places for each knot.
template <class V, real T, spline_method M>
void to_coefficients(const M& method, std::span<const T> x, std::span<const work_t<V, T>> y,
                     std::span<work_t<V, T>> room, spare_room<T, V> spare, std::span<work_t<V, T>> c) {
  const secants<T, V> s = fit_slopes<V>(method, x, y, room, spare);
  const std::span<const work_t<V, T>> k = room.last(x.size());
  c.front() = y.front();
  for (std::size_t i = 0; i + 2 < c.size(); ++i) {
    const auto terms = terms_at<M::degree, scalar_t<V, T>>(x, i);
    c[i + 1] = y[i] + (k[i] * terms.own + k[terms.neighbour] * terms.other + s.p[terms.piece] * terms.secant);
  }
  c.back() = y.back();
}

/// The same steps backwards, each transposed. `room` has four places for each knot.
template <real T, spline_method M>
void from_coefficients(const M& method, std::span<const T> x, std::span<const T> c, std::span<T> room, std::span<T> y) {
  const std::size_t n = x.size();
  const std::span<T> p = room.first(n);
  const std::span<T> k = room.subspan(n, n);
  for (std::size_t i = 0; i < n; ++i) y[i] = p[i] = k[i] = 0;
  y.front() = c.front();
  y.back() = c.back();
  for (std::size_t i = 0; i + 2 < c.size(); ++i) {
    const auto terms = terms_at<M::degree, T>(x, i);
    y[i] += c[i + 1];
    k[i] += c[i + 1] * terms.own;
    k[terms.neighbour] += c[i + 1] * terms.other;
    p[terms.piece] += c[i + 1] * terms.secant;
  }
  method.slopes_transposed(x, k, p, room.last(2 * n));
  for (std::size_t i = 0; i + 1 < n; ++i) {
    const T share = p[i] / (x[i + 1] - x[i]);
    y[i] -= share;
    y[i + 1] += share;
  }
}

}  // namespace batten::detail
