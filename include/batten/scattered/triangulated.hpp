// A surface of flat triangles through scattered sites.
//
//   const batten::triangulated f(batten::points(x, y), z);
//   double value = f(0.5, 2);
//
// Its values and batches are in detail/field.hpp.
#pragma once

#include "delaunay.hpp"
#include "detail/field.hpp"
#include "detail/mesh/flat_surface.hpp"

#include <array>
#include <cstddef>

namespace batten {

/// Three of the caller's sites, and the share of each in the value at a point.
template <detail::real T = double>
struct triangle_weights {
  std::array<std::size_t, 3> indices;
  std::array<T, 3> weights;
};

/// `a + b x + c y` in each triangle of the Delaunay mesh, or of the caller's own, which may be concave or have holes.
/// A query within rounding of the boundary is inside. Outside, the rule is `error`, `nan`, `fill`, or `hold`: the value
/// at the nearest point of the boundary. A NaN or infinite value reaches only the triangles that touch it.
template <detail::real T = double, class V = T>
class triangulated : public detail::field<detail::flat_surface<T, V>, 2, T, V> {
  using sites = detail::site_input<2, T, double>;
  using values = detail::value_input<V, T>;

 public:
  triangulated() = default;

  triangulated(const sites& points, const values& z, const detail::outside_for<V>& rule = outside::error) {
    this->engine_.build(points, z, rule);
  }

  /// The triangles are triples of indices into the points, turning either way. They should not overlap.
  template <detail::triangle_list Triangles = std::initializer_list<std::array<int, 3>>>
  triangulated(const sites& points, const values& z, const Triangles& triangles,
               const detail::outside_for<V>& rule = outside::error) {
    this->engine_.build(points, z, triangles, rule);
  }

  /// The slopes along x and y. On an edge, those of one of its triangles. Under `hold`, those along the boundary.
  [[nodiscard]] std::array<V, 2> gradient(const detail::point_input<T, 2>& p) const {
    return this->built().gradient(this->admitted(p));
  }

  /// The weights are from 0 to 1, and sum to 1. Where the value is NaN by the rule they are NaN, and for a fill 0.
  [[nodiscard]] triangle_weights<T> weights(const detail::point_input<T, 2>& p) const {
    triangle_weights<T> result{};
    this->built().weigh(this->admitted(p), result.indices, result.weights);
    return result;
  }

  /// New values at the same sites. After an error nothing has changed.
  void update(const values& z) { this->built().set_values(z); }
};

template <detail::sized_range S = detail::plane_list, detail::sized_range Z = detail::mixed_list,
          class Third = std::initializer_list<std::array<int, 3>>, class... More>
triangulated(const S&, const Z&, const Third& = {}, const More&...)
    -> triangulated<detail::site_coordinate_t<S>, detail::value_t<Z>>;

}  // namespace batten
