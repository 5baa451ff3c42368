// The areas that a query's Voronoi cell takes from those of its neighbours (Sibson, 1981).
//
// The triangles whose circles hold the query make a polygon. With the query as the origin, the area taken from the site
// at u is a sum over the edges from u to any v in that polygon, of `v · (v - u)` times the cotangents of the angles
// opposite the edge: less that at the query, for an edge of the outline. So no centre of a circle is ever formed, and a
// query on an edge is nothing special.
#pragma once

#include "mesh_search.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

template <std::same_as<point2> Point>
class sibson_weights {
 public:
  std::size_t count = 0;

  /// With room for that many neighbours.
  explicit sibson_weights(std::size_t room) : room_(room), vertices_(room), weights_(room), waiting_(room) {}

  const std::uint32_t* vertices() { return vertices_.data(); }
  const double* weights() { return weights_.data(); }

  /// For a q in triangle t, where it has those barycentric weights. They are also the result at a site and along the
  /// boundary. False if there is too little room.
  bool find(const basic_mesh<Point>& mesh, std::uint32_t t, const corner_weights<Point>& linear, const Point& q) {
    std::uint32_t* const vertex = vertices_.data();
    double* const area = weights_.data();
    edge* const waiting = waiting_.data();
    const simplex<Point> first = mesh.cell(t);
    const double per_size = 1 / accurate_size(first);
    for (std::uint32_t k = 0; k < 3; ++k) {
      vertex[k] = mesh.corners[t][k];
      area[k] = 0;
      const Point& apex = first[previous_corner(k)];
      waiting[k] = {mesh.twin(t, k), k, next_corner(k),
                    inner_product(offset(apex, first[k]), offset(apex, first[next_corner(k)])) * per_size};
    }
    count = 3;
    bool is_clear = true;
    for (std::size_t height = 3; height > 0 && is_clear;) {
      const edge one = waiting[--height];
      const Point& a = mesh.points[vertex[one.from]];
      const Point& b = mesh.points[vertex[one.to]];
      const Point u = offset(q, a);
      const Point v = offset(q, b);
      const double own_size = accurate_size(simplex<Point>{q, a, b});
      const double at_query = own_size > 0              ? inner_product(u, v) / own_size
                              : inner_product(u, v) < 0 ? -largest<double>()
                                                        : largest<double>();
      double beyond = -at_query;
      bool goes_on = false;
      if (one.across < unsound) {
        const std::uint32_t next = one.across / 4;
        const std::uint32_t k = one.across % 4;
        const std::uint32_t apex = mesh.corners[next][previous_corner(k)];
        const Point& c = mesh.points[apex];
        const double per = 1 / accurate_size(simplex<Point>{c, b, a});
        const double at_apex = inner_product(offset(c, a), offset(c, b)) * per;
        goes_on = at_query + at_apex < 0;  // the two angles sum to more than π, so the circle holds the query
        if (goes_on) {
          if (count == room_) return false;
          const auto place = static_cast<std::uint32_t>(count++);
          vertex[place] = apex;
          area[place] = 0;
          beyond = at_apex;
          waiting[height++] = {mesh.twin(next, next_corner(k)), one.from, place,
                               inner_product(offset(b, a), offset(b, c)) * per};
          waiting[height++] = {mesh.twin(next, previous_corner(k)), place, one.to,
                               inner_product(offset(a, b), offset(a, c)) * per};
        }
      }
      is_clear = goes_on || own_size > 0;
      const Point along = offset(a, b);
      area[one.from] += (one.inner + beyond) * inner_product(v, along);
      area[one.to] -= (one.inner + beyond) * inner_product(u, along);
    }
    double whole = 0;
    for (std::size_t j = 0; j < count; ++j) whole += area[j] = greater(area[j], 0.0);
    if (is_clear && is_finite(whole) && whole > 1e-290) [[likely]] {
      for (std::size_t j = 0; j < count; ++j) area[j] /= whole;
    } else {
      count = 3;
      for (std::size_t k = 0; k < 3; ++k) area[k] = linear[k];
    }
    return true;
  }

 private:
  /// One of the polygon so far, which runs counter-clockwise around the query.
  struct edge {
    side across;
    std::uint32_t from, to;  ///< places among the neighbours
    double inner;            ///< the cotangent of the angle opposite it in the polygon's triangle
  };

  std::size_t room_;
  small_buffer<std::uint32_t, 32> vertices_;
  small_buffer<double, 32> weights_;
  small_buffer<edge, 32> waiting_;
};

}  // namespace batten::detail
