// The mark for scattered sites whose axes are in different units.
//
//   const batten::triangulated f(batten::rescaled(batten::points(pressure, temperature)), density);
//   double value = f(2e5, 300);
//
// Every scattered interpolant takes it, and so do delaunay, delaunay_3d and smoothing_grid.
#pragma once

#include "../core/marks.hpp"
#include "detail/sites.hpp"

#include <type_traits>
#include <utility>

namespace batten {

/// Meshes, neighbours and radial distances are found after dividing each axis by the span of the sites along it.
/// Queries, gradients and a covariance's lengths stay in the caller's units.
template <detail::sized_range S = detail::plane_list>
[[nodiscard]] auto rescaled(S&& sites) {
  return detail::with_mark<detail::rescaled_mark>(std::forward<S>(sites));
}

/// The same with a unit for each axis: a distance along it that matters as much as the others' do.
template <detail::sized_range S = detail::plane_list, detail::sized_range Units = detail::mixed_list>
[[nodiscard]] auto rescaled(S&& sites, Units&& units) {
  using both = detail::annotated<typename detail::stored_as<S>::type, typename detail::stored_as<Units>::type>;
  return detail::with_mark<detail::rescaled_mark>(both{std::forward<S>(sites), std::forward<Units>(units)});
}

/// Both, for braced sites that aren't in the plane.
template <std::size_t N, std::size_t Count>
  requires(N != 2)
[[nodiscard]] auto rescaled(const double (&sites)[Count][N]) {
  return rescaled(detail::listed_sites(sites));
}

template <std::size_t N, std::size_t Count, detail::sized_range Units = detail::mixed_list>
  requires(N != 2)
[[nodiscard]] auto rescaled(const double (&sites)[Count][N], Units&& units) {
  return rescaled(detail::listed_sites(sites), std::forward<Units>(units));
}

}  // namespace batten
