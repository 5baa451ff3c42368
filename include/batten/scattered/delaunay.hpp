// The Delaunay triangulation of points in the plane.
//
//   const batten::delaunay mesh(batten::points(x, y));
//   std::size_t count = mesh.triangles().size();
//
// All its members are here. For values on the mesh, see triangulated.hpp.
#pragma once

#include "../core/detail/data_rounding.hpp"
#include "detail/mesh/delaunay_builder.hpp"
#include "detail/mesh/given_mesh.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace batten {

/// The triangles whose circles hold no point. Its predicates are exact for all finite doubles, under any compiler flag.
/// Every distinct point is a vertex, under its lowest index. Where four points share a circle, the choice among the
/// diagonals is arbitrary, but always the same. Built in O(n log n), for at most 2²⁸ points.
template <detail::real T = double>
class delaunay {
  using point = typename detail::exact_point<2, T>::type;

 public:
  delaunay() = default;

  explicit delaunay(const detail::site_input<2, T, double>& points);

  /// Counter-clockwise triples of indices into the caller's points.
  [[nodiscard]] const std::vector<std::array<std::uint32_t, 3>>& triangles() const& { return built().triangles; }
  [[nodiscard]] std::vector<std::array<std::uint32_t, 3>> triangles() const&& { return built().triangles; }

  /// Only those with no longer edge, to the rounding of the points: a mesh that follows a ragged outline, for
  /// `triangulated` or `clough_tocher`. If the points were rescaled(), so is the length.
  [[nodiscard]] std::vector<std::array<std::uint32_t, 3>> triangles(double longest_edge) const;

  /// The points on the boundary, collinear ones included: counter-clockwise, from the lowest index.
  [[nodiscard]] const std::vector<std::uint32_t>& hull() const& { return built().hull; }
  [[nodiscard]] std::vector<std::uint32_t> hull() const&& { return built().hull; }

 private:
  static constexpr const char* name = "delaunay";

  struct state {
    std::vector<detail::triple> triangles;
    std::vector<std::uint32_t> hull;
    detail::buffer<point> points;       ///< in the mesh's order
    detail::buffer<std::uint32_t> ids;  ///< the caller's index of each
  };

  const state& built() const {
    if (state_.hull.empty()) detail::refuse_empty(name);
    return state_;
  }

  detail::all_or_nothing<state> state_;
};

template <detail::real T>
delaunay<T>::delaunay(const detail::site_input<2, T, double>& points) {
  const detail::trap_guard<double> guard;
  detail::basic_mesh<point> mesh = detail::every_vertex<point>(points, name);
  const std::vector<std::uint32_t> ring = detail::delaunay_builder<point>::triangulate(mesh, name);
  std::size_t lowest = 0;
  for (std::size_t k = 0; k < ring.size(); ++k) lowest = mesh.ids[ring[k]] < mesh.ids[ring[lowest]] ? k : lowest;
  for (std::size_t k = 0; k < ring.size(); ++k) state_.hull.push_back(mesh.ids[ring[(lowest + k) % ring.size()]]);
  state_.triangles = mesh.take_cells();
  state_.points = std::move(mesh.points);
  state_.ids = std::move(mesh.ids);
}

template <detail::real T>
std::vector<std::array<std::uint32_t, 3>> delaunay<T>::triangles(double longest_edge) const {
  const state& mesh = built();
  const detail::trap_guard<double> guard;
  if (detail::is_nan(longest_edge) || longest_edge < 0) {
    detail::refuse(name, "the longest edge must be from 0 to infinity, but is ", longest_edge);
  }
  detail::buffer<point> points(mesh.points.size());
  for (std::size_t v = 0; v < points.size(); ++v) points[mesh.ids[v]] = mesh.points[v];
  const auto is_short = [&](std::uint32_t from, std::uint32_t to) {
    double rounding = 0;
    for (const double x : {points[from][0], points[from][1], points[to][0], points[to][1]}) {
      if (detail::magnitude(x) <= detail::largest<T>()) rounding += detail::knot_error_bound<double>(static_cast<T>(x));
    }
    return std::hypot(points[to][0] - points[from][0], points[to][1] - points[from][1]) <= longest_edge + rounding;
  };
  std::vector<detail::triple> kept;
  for (const detail::triple& t : mesh.triangles) {
    if (is_short(t[0], t[1]) && is_short(t[1], t[2]) && is_short(t[2], t[0])) kept.push_back(t);
  }
  return kept;
}

template <detail::sample_range S = detail::plane_list>
delaunay(const S&) -> delaunay<detail::site_coordinate_t<S>>;

}  // namespace batten
