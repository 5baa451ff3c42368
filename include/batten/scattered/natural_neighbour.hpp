// Sibson's interpolant of scattered sites in the plane.
//
//   const batten::natural_neighbour f(batten::points(x, y), values);
//   double value = f(0.5, 2);
//
// Its values and batches are in detail/field.hpp, and `update` in detail/mesh/mesh_field.hpp.
#pragma once

#include "detail/mesh/mesh_field.hpp"
#include "detail/mesh/sibson_surface.hpp"

namespace batten {

/// A site's weight is the share of the query's Voronoi cell that is taken from its own. The surface is exact on planes,
/// smooth but at the sites, linear along the hull, and within the range of the neighbours. The outside rules are those
/// of `triangulated`. A NaN or infinite value reaches only where its site has weight.
template <detail::real T = double, class V = T>
class natural_neighbour : public detail::mesh_field<detail::sibson_surface<T, V>, 2, T, V> {
  using base = typename natural_neighbour::mesh_field;
  using sites = detail::site_input<2, T, double>;
  using values = detail::value_input<V, T>;

 public:
  natural_neighbour() = default;

  natural_neighbour(const sites& points, const values& z, const detail::outside_for<V>& rule = outside::error)
      : base(points, z, rule) {}
};

BATTEN_DEDUCE_FOR_MESH(natural_neighbour, 2);

}  // namespace batten
