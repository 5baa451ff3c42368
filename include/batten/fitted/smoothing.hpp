// The ways to say how much a fit smooths.
//
//   const batten::smoothing_spline f(x, y, batten::smoothing::freedom(8));
//   double lambda = f.lambda();
//
// All of them are here.
#pragma once

#include "../detail/real.hpp"

#include <cstddef>

namespace batten {
namespace detail {

enum class smoothing_kind : unsigned char { gcv, lambda, freedom, misfit };

}  // namespace detail

/// How much a smoothing_spline or a smoothing_grid smooths.
class smoothing {
 public:
  /// The λ with the least score of generalised cross-validation. This is the default.
  static const smoothing gcv;

  /// That λ: 0 interpolates, and infinity gives the closest line or plane.
  static constexpr smoothing lambda(double value) { return {detail::smoothing_kind::lambda, value}; }

  /// The λ with that many degrees of freedom: from 2 for a line, 1 along a period or 3 for a plane, up to the number
  /// of different sites.
  static constexpr smoothing freedom(double value) { return {detail::smoothing_kind::freedom, value}; }

  /// The largest λ for which `Σ ((y[i] - f(x[i])) / σ[i])²` is at most that.
  static constexpr smoothing misfit(double sum) { return {detail::smoothing_kind::misfit, sum}; }

  constexpr smoothing() = default;
  friend constexpr bool operator==(const smoothing&, const smoothing&) = default;

 private:
  template <detail::real, class>
  friend class smoothing_spline;
  template <std::size_t, detail::real, class>
  friend class smoothing_grid;

  constexpr smoothing(detail::smoothing_kind kind, double number) : kind_(kind), number_(number) {}

  detail::smoothing_kind kind_ = detail::smoothing_kind::gcv;
  double number_ = 0;
};

inline constexpr smoothing smoothing::gcv{};

}  // namespace batten
