// Kriging whose parameters are those of greatest likelihood.
//
//   const auto f = batten::fit_kriging(batten::points(x, y), z, batten::covariance::matern32(10));
//   double length = f.covariance().length();
//
// The members of the result are in kriging.hpp.
#pragma once

#include "detail/kriging/kriging_fit.hpp"
#include "kriging.hpp"

#include <array>
#include <cstddef>
#include <vector>

namespace batten {

/// Starts from the given lengths, variance and noise, and returns the model of greatest likelihood. A noise of 0 stays
/// 0, and the nugget stays as given. The search is deterministic, and takes from 50 to several hundred factorisations.
/// With `neighbours`, the likelihood is that of up to 2,000 sites, each given its own neighbours.
template <detail::sized_range S = detail::mixed_list, detail::sized_range Z = detail::mixed_list>
[[nodiscard]] kriging<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>> fit_kriging(
    const S& sites, const Z& values, const covariance& start, const kriging_options& options = {}) {
  using T = detail::site_coordinate_t<S>;
  using V = detail::value_t<Z>;
  const detail::trap_guard<detail::scalar_t<V, T>> guard;
  return kriging<detail::dimension_of<S>, T, V>(
      detail::kriging_fit<detail::dimension_of<S>, T, V>(sites, values, start, options).best());
}

template <std::size_t N, std::size_t Count, detail::sized_range Z = detail::mixed_list>
[[nodiscard]] kriging<N, double, detail::value_t<Z>> fit_kriging(const double (&sites)[Count][N], const Z& values,
                                                                 const covariance& start,
                                                                 const kriging_options& options = {}) {
  std::vector<std::array<double, N>> points;
  for (const auto& site : sites) points.push_back(std::to_array(site));
  return fit_kriging(points, values, start, options);
}

/// A custom covariance has no parameters that could be fitted, so this always fails.
template <detail::sized_range S = detail::mixed_list, detail::sized_range Z = detail::mixed_list,
          std::copy_constructible Fn>
[[nodiscard]] kriging<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>> fit_kriging(
    const S& /*sites*/, const Z& /*values*/, const detail::custom_covariance<Fn>& /*start*/,
    const kriging_options& /*options*/ = {}) {
  detail::refuse(
      "fit_kriging",
      "a custom covariance has no length or variance to fit; compare its log_likelihood() over your own parameters");
}

}  // namespace batten
