// A mesh whose triangles the caller chose.
#pragma once

#include "../repeats.hpp"
#include "mesh.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// A range of triples of whole numbers.
template <class R>
concept triangle_list =
    sized_range<R> && has_parts<item_t<R>> && parts_of<item_t<R>>::size == 3 && std::integral<part_t<item_t<R>>>;

/// Joins the sides that two triangles run along in opposite directions. Any other side is part of the boundary.
template <std::same_as<point2> Point>
void join_sides(basic_mesh<Point>& mesh) {
  const std::size_t mask = std::bit_ceil(4 * mesh.corners.size()) - 1;
  std::vector<side> table(mask + 1, no_side);
  const auto ends_of = [&](side s, bool reversed) {
    const std::uint64_t from = mesh.corners[s / 4][s % 4];
    const std::uint64_t to = mesh.corners[s / 4][next_corner(s % 4)];
    return reversed ? to << 32 | from : from << 32 | to;
  };
  const auto place_of = [&](std::uint64_t ends) -> side& {
    std::size_t at = static_cast<std::size_t>(scrambled(ends)) & mask;
    while (table[at] != no_side && ends_of(table[at], false) != ends) at = (at + 1) & mask;
    return table[at];
  };
  for (std::uint32_t t = 0; t < mesh.corners.size(); ++t) {
    for (side s = 4 * t; s < 4 * t + 3; ++s) {
      mesh.twin(t, s % 4) = no_side;
      const side other = place_of(ends_of(s, true));
      if (other != no_side && mesh.twin(other / 4, other % 4) == no_side) {
        mesh.join(s, other);
      } else {
        place_of(ends_of(s, false)) = s;
      }
    }
  }
}

/// Checks the caller's triangles, and turns them counter-clockwise.
template <std::same_as<point2> Point, std::unsigned_integral Index, triangle_list Triangles>
void take_triangles(basic_mesh<Point>& mesh, const repeats<Index>& repeated, const Triangles& given, const char* who) {
  std::vector<Index> vertex_of(repeated.sites());
  for (std::uint32_t v = 0; v < mesh.ids.size(); ++v) vertex_of[mesh.ids[v]] = v;
  for (const auto& r : repeated.list()) vertex_of[r.site] = vertex_of[r.first];

  mesh.corners.reserve(size_of(given));
  for (const item_t<const Triangles>& indices : given) {
    const auto index = [&](std::size_t k) { return parts_of<item_t<const Triangles>>::get(indices, k); };
    triple c{};
    for (std::size_t k = 0; k < 3; ++k) {
      if (std::cmp_less(index(k), 0) || std::cmp_greater_equal(index(k), vertex_of.size())) {
        refuse(who, "triangles[", mesh.corners.size(), "] has the index ", index(k), ", but the sites run from 0 to ",
               vertex_of.size() - 1);
      }
      c[k] = vertex_of[static_cast<std::size_t>(index(k))];
    }
    const int turn = orientation(mesh.points[c[0]], mesh.points[c[1]], mesh.points[c[2]]);
    if (turn == 0) {
      refuse(who, "triangles[", mesh.corners.size(), "] = (", index(0), ", ", index(1), ", ", index(2),
             ") has no area; leave it out");
    }
    mesh.corners.push_back(turn > 0 ? c : triple{c[0], c[2], c[1]});
  }
  join_sides(mesh);
}

}  // namespace batten::detail
