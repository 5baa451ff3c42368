// Triangles that know their neighbours.
#pragma once

#include "../../../detail/buffer.hpp"
#include "../../../detail/geometry/predicates.hpp"
#include "spatial_order.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// point2, for the types whose every value a double holds. Any other stops the compiler.
template <real T>
struct plane_point {
  static_assert(
      machine_real<T>,
      "batten: a triangulation's predicates are exact for float and double, so its coordinates must be those");
  using type = point2;
};

using triple = std::array<std::uint32_t, 3>;

/// Side k of triangle t is called 4t + k. It runs from corner k to the next, counter-clockwise.
using side = std::uint32_t;

constexpr std::uint32_t next_corner(std::uint32_t k) { return (1U << k) & 3; }
constexpr std::uint32_t previous_corner(std::uint32_t k) { return (k + 2) - 3 * static_cast<std::uint32_t>(k != 0); }

/// What lies across a side of the boundary.
inline constexpr side no_side = 0xFFFFFFFF;

/// Point is point2. It is a parameter so that only programs that use a mesh spend time compiling one.
template <std::same_as<point2> Point>
struct basic_mesh {
  buffer<Point> points;         ///< the vertices, in spatial order
  buffer<std::uint32_t> ids;    ///< the caller's index of each
  std::vector<triple> corners;  ///< the vertices of each triangle
  buffer<std::uint32_t> twins;  ///< three for each triangle: the same side, as its neighbour knows it

  basic_mesh() = default;

  /// Takes the sites with these indices as vertices, and makes room for that many triangles.
  basic_mesh(std::span<const Point> sites, buffer<std::uint32_t> chosen, std::size_t triangles)
      : points(chosen.size()), ids(std::move(chosen)), twins(3 * greater(triangles, ids.size())) {
    sort_spatially(sites.data(), ids.view(), twins.data());
    for (std::size_t v = 0; v < ids.size(); ++v) points[v] = sites[ids[v]];
  }

  BATTEN_INLINE side& twin(std::uint32_t t, std::uint32_t k) { return twins[3 * std::size_t{t} + k]; }
  BATTEN_INLINE side twin(std::uint32_t t, std::uint32_t k) const { return twins[3 * std::size_t{t} + k]; }
  BATTEN_INLINE const Point& corner(std::uint32_t t, std::uint32_t k) const { return points[corners[t][k]]; }

  BATTEN_INLINE void join(side a, side b) {
    twin(a / 4, a % 4) = b;
    twin(b / 4, b % 4) = a;
  }
};

}  // namespace batten::detail
