// The derivative of the pieces through one line of a grid, as the samples of that line change.
#pragma once

#include "../../../piecewise/detail/line_fit.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten::detail {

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
