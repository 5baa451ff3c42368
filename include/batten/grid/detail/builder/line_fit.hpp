// The pieces through one line of a grid, and their derivative as the samples of that line change.
#pragma once

#include "../../../piecewise/detail/rescaling.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten::detail {

/// The pieces through one line of a grid, kept only while that line is queried.
template <int Degree, real T, class V>
class line_fit {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  template <piecewise_method M>
  line_fit(const M& method, std::span<const T> x, std::span<const W> y, const line_shape& shape, const char* who)
      : room_(coefficient_count(Degree, x.size())),
        scales_(fit_in_range<V>(method, x, y, shape, room_.view(), who, [] {})),
        pieces_{x, room_.data(), scales_.data(), M::bounded} {}

  BATTEN_INLINE W operator()(std::size_t knot, const T& q, int order) const {
    if (order == 0 && pieces_.x.front() <= q && q <= pieces_.x.back()) return pieces_.value(knot, q);
    return pieces_.formula(knot, q, order, false);
  }

  W rise(std::size_t knot, const T& q, const R& length) const { return pieces_.rise(knot, q, length); }

 private:
  scratch<W, 1024> room_;
  buffer<R> scales_;
  piece_list<Degree, T, R, W> pieces_;
};

/// `slope_derivatives(secants, k)` gets dual secants, and writes the derivative of each slope to its second part. At a
/// crease that is the rate on the side that the change leads to.
template <class M>
concept has_slope_derivatives = requires(const M m, const secants<double, std::array<double, 2>>& s,
                                         std::span<dual<double>> k) { m.slope_derivatives(s, k); };

/// The method whose pieces, through dual samples, have the derivative of M's pieces as their second part.
template <has_slope_derivatives M>
struct derivative_of : piecewise_defaults {
  static constexpr const char* name = M::name;
  static constexpr int degree = M::degree;
  static constexpr std::size_t reach = M::reach;
  static constexpr std::size_t workspace_per_knot = 1;
  static constexpr bool reads_error_bounds = true;

  M method;

  template <real C, class V>
  void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, real_workspace<C, V> /*workspace*/) const {
    method.slope_derivatives(s, k);
  }
};

}  // namespace batten::detail
