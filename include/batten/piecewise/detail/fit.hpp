// From samples to pieces: secants, then a method's slopes, then coefficients.
#pragma once

#include "../../core/detail/method.hpp"
#include "../../core/detail/query.hpp"
#include "../../core/detail/value/each_part.hpp"
#include "fit_kernel.hpp"
#include "piece.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

/// What a slope rule reads: at least two samples, x ascending, and the secants `p[i] = (y[i+1] - y[i]) / h(i)`.
template <real T, class V>
struct secants {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  std::span<const T> x;
  std::span<const W> y;
  std::span<const W> p;

  constexpr std::size_t size() const { return x.size(); }
  constexpr R h(std::size_t i) const { return static_cast<R>(x[i + 1]) - static_cast<R>(x[i]); }
};

/// A method that gives the pieces a `degree` and, from degree 2 up, has a member
/// `slopes(secants, k, spare)` that writes the slope at each knot to k.
template <class M>
concept piecewise_method = method<M> && has_degree<M>;

/// Working space for a slope rule: as many reals for each knot as the method's `spare()` asks for.
template <real T, class V>
using spare_room = std::span<scalar_t<V, T>>;

/// Writes the pieces of the given degree that have the slopes k at the knots, and the padding after them.
template <int Degree, real T, class V>
constexpr void write_pieces(const secants<T, V>& s, std::span<const work_t<V, T>> k, std::span<work_t<V, T>> out) {
  using R = scalar_t<V, T>;
  constexpr std::size_t stride = Degree + 1;
  const std::size_t last = s.size() - 1;
  std::size_t i =
      std::is_constant_evaluated() ? 0 : pieces_in_packs<Degree>(s.x, s.y.data(), s.p.data(), k.data(), out.data());
  work_t<V, T>* c = out.data() + stride * i;
  for (; i < last; ++i, c += stride) write_piece<Degree>(c, s.y[i], s.p[i], k[i], k[i + 1], s.h(i));
  // About the last knot, the last piece is the one that runs backwards from there.
  write_piece<Degree>(c, s.y[last], s.p[last - 1], k[last], k[last - 1], R(-s.h(last - 1)));
  for (std::size_t j = 0; j < piece_padding; ++j) c[stride + j] = filled_like(s.y[0], R(0));
}

/// How many values of working space fit_pieces() takes for each knot.
template <piecewise_method M>
inline constexpr std::size_t fit_room = M::degree == 1 ? 1 : 2;

/// How many spare reals a method's slope rule takes for each knot: at most 2.
template <piecewise_method M>
constexpr std::size_t spare_for(const M& method) {
  if constexpr (requires { method.spare(); }) {
    return method.spare();
  } else {
    return 0;
  }
}

/// Writes the secants to the start of `values`, which has fit_room places for each knot, and the slopes to its end.
/// For a line these are one and the same.
template <class V, real T, piecewise_method M>
constexpr secants<T, V> fit_slopes(const M& method, std::span<const T> x, std::span<const work_t<V, T>> y,
                                   std::span<work_t<V, T>> values, spare_room<T, V> spare) {
  const std::size_t n = x.size();
  const secants<T, V> s{x, y, values.first(n - 1)};
  std::size_t i = std::is_constant_evaluated() ? 0 : secants_in_packs(x, y.data(), values.data());
  for (; i + 1 < n; ++i) values[i] = (y[i + 1] - y[i]) / s.h(i);
  values[n - 1] = values[n - 2];
  if constexpr (M::degree > 1) method.slopes(s, values.last(n), spare);
  return s;
}

template <class V, real T, piecewise_method M>
constexpr void fit_pieces(const M& method, std::span<const T> x, std::span<const work_t<V, T>> y,
                          std::span<work_t<V, T>> values, spare_room<T, V> spare, std::span<work_t<V, T>> out) {
  write_pieces<M::degree>(fit_slopes<V>(method, x, y, values, spare), values.last(x.size()), out);
}

}  // namespace batten::detail
