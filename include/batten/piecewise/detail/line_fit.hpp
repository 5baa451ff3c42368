// The pieces through a few samples, kept only while they are queried: a line of a grid, or a window of raw samples.
#pragma once

#include "rescaling.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// Up to `LocalKnots` knots take nothing from the heap, unless their pieces must be rescaled.
template <int Degree, real T, class V, std::size_t LocalKnots = 0>
class line_fit {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  template <piecewise_method M>
  line_fit(const M& method, std::span<const T> x, std::span<const W> y, const line_shape& shape, const char* who)
      : room_(coefficient_count(Degree, x.size())),
        scales_(fit_in_range<V, LocalKnots>(method, x, y, shape, room_.view(), who, nullptr, [] {})),
        pieces_{x, room_.data(), scales_.data(), M::bounded} {}

  BATTEN_INLINE W operator()(std::size_t knot, const T& q, int order) const {
    if (order == 0 && pieces_.x.front() <= q && q <= pieces_.x.back()) return pieces_.value(knot, q);
    return pieces_.formula(knot, q, order, false);
  }

  W rise(std::size_t knot, const T& q, const R& length) const { return pieces_.rise(knot, q, length); }

 private:
  small_buffer<W, (LocalKnots == 0 ? items_in<W, 1024> : coefficient_count(Degree, LocalKnots))> room_;
  buffer<R> scales_;
  piece_list<Degree, T, R, W> pieces_;
};

/// The knots that a query in interval i needs, of n, under a method of that reach: `count` from `first` on.
struct knot_window {
  std::size_t first, count;

  static knot_window around(std::size_t i, std::size_t reach, std::size_t n) {
    const std::size_t next = min_of(i + 1, max_of<std::size_t>(n - 1, 1));
    const std::size_t first = next - min_of(reach, next);
    return {first, min_of(next + reach, n) - first};
  }
};

}  // namespace batten::detail
