// One query inside a grid of nearest, linear and spline axes.
#pragma once

#include "grid_data.hpp"

#include <cstddef>

namespace batten::detail {

/// Finds the cell once, and then gives the value or any derivatives there. The last axis is summed first.
template <real T, class V, std::size_t N>
class point_query {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr std::size_t room = axis_room<N>;

 public:
  /// False if the point needs general_query: it is outside, or a node that B-splines would meet only to rounding.
  BATTEN_INLINE bool find(const grid_data<T, V>& data, const T* point) {
    if (!data.all_local) return false;
    axes_ = data.axes.data();
    rank_ = N == dynamic ? data.axes.size() : N;
    stride_ = data.table.summed_at.stride;
    start_ = data.table.summed() + data.table.summed_at.origin;
    bool between_nodes = false;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < room; ++a) {
      if (N == dynamic && a == rank_) break;
      if (!axes_[a].search.covers(point[a])) return false;
      cells_[a] = axes_[a].local.cell_of(axes_[a].search.view(), point[a]);
      start_ += stride_[a] * static_cast<std::ptrdiff_t>(cells_[a].first);
      between_nodes = between_nodes || (0 < cells_[a].s && 0 < cells_[a].t);
    }
    return between_nodes || !data.table.has_coefficients();
  }

  /// `width` is that of every axis, or 0 if they differ.
  BATTEN_INLINE W value(std::size_t width) const {
    if constexpr (N <= 3) {
      if (width == 2) return multilinear<0>(start_);
      if (width == 4) {
        R weights[room][4];
        BATTEN_UNROLL
        for (std::size_t a = 0; a < room; ++a) axes_[a].local.weights(cells_[a], 0, weights[a]);
        return cubic<0>(start_, weights);
      }
    }
    constexpr int none[room] = {};
    return point_query(*this).derivative(none);
  }

  /// No order is negative.
  BATTEN_NOINLINE W derivative(const int* orders) const {
    R weights[room][4] = {};
    for (std::size_t a = 0; a < (N == dynamic ? rank_ : N); ++a) {
      if (orders[a] > axes_[a].local.degree()) return filled_like(convert<W>(*start_), R(0));
      const local_basis<T, R>& basis = axes_[a].local;
      // With the usual orders known, their factors are too.
      if (orders[a] == 0) {
        basis.weights(cells_[a], 0, weights[a]);
      } else if (orders[a] == 1) {
        basis.weights(cells_[a], 1, weights[a]);
      } else {
        basis.weights(cells_[a], orders[a], weights[a]);
      }
    }
    return along<0>(start_, weights, orders);
  }

 private:
  template <std::size_t A>
  BATTEN_INLINE W multilinear(const V* at) const {
    if constexpr (A == room) {
      return convert<W>(*at);
    } else {
      return weigh_between(multilinear<A + 1>(at), multilinear<A + 1>(at + stride_[A]), cells_[A].s, cells_[A].t);
    }
  }

  template <std::size_t A>
  BATTEN_INLINE W cubic(const V* at, const R (*weights)[4]) const {
    if constexpr (A == room) {
      return convert<W>(*at);
    } else {
      const std::ptrdiff_t stride = A + 1 == room ? 1 : stride_[A];
      const auto term = [&] BATTEN_INLINED(
                            std::ptrdiff_t j) { return W(cubic<A + 1>(at + j * stride, weights) * weights[A][j]); };
      return (term(0) + term(1)) + (term(2) + term(3));
    }
  }

  /// The weights sum to 1 or to 0, so the first item is taken off the others. What doesn't vary then has no slope.
  template <std::size_t A>
  W along(const V* at, const R (*weights)[4], const int* orders) const {
    const auto item = [&](std::size_t j) {
      const V* const place = at + stride_[A] * static_cast<std::ptrdiff_t>(j);
      if constexpr (A + 1 < room) {
        if (N != dynamic || A + 1 < rank_) return along<A + 1>(place, weights, orders);
      }
      return convert<W>(*place);
    };
    const std::size_t width = axes_[A].width;
    W first = item(0);
    if (width == 1) return first;
    if (width == 2 && orders[A] == 0) return weigh_between(first, item(1), cells_[A].s, cells_[A].t);
    W sum = (item(1) - first) * weights[A][1];
    for (std::size_t j = 2; j < width; ++j) sum = sum + (item(j) - first) * weights[A][j];
    return orders[A] == 0 ? W(first + sum) : sum;
  }

  const axis<T, V>* axes_;
  std::size_t rank_;
  const std::ptrdiff_t* stride_;
  const V* start_;
  typename local_basis<T, R>::cell cells_[room];
};

}  // namespace batten::detail
