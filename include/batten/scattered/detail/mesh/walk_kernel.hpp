// The quick walk from a hint to the triangle that holds a query, for a block of queries side by side.
#pragma once

#include "../../../core/detail/search/search_kernel.hpp"
#include "mesh_search.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace batten::detail {

struct walk_result {
  std::uint32_t triangle;
  bool settled;                 ///< else the careful search must go on from that triangle
  std::array<double, 3> areas;  ///< opposite each corner; all positive if settled
};

/// Each round takes one step for every query that is still under way, with no branch that depends on the query, and
/// fetches what the next step needs. It settles only a query that is clearly inside a triangle of fair shape.
template <std::same_as<point2> Point>
void walk_block(const mesh_search<Point>& search, const Point* q, std::size_t n, walk_result* out) {
  const basic_mesh<Point>& mesh = search.mesh();
  const Point* const points = mesh.points.data();
  const triple* const corners = mesh.corners.data();
  const side* const twins = mesh.twins.data();
  const auto fetch = [&](std::uint32_t t) {
    BATTEN_PREFETCH(corners + t);
    BATTEN_PREFETCH(twins + 3 * std::size_t{t});
  };

  const std::uint32_t* cells[block_size];
  std::uint32_t walking[block_size];
  for (std::size_t k = 0; k < n; ++k) BATTEN_PREFETCH(cells[k] = search.hints().top_cell(q[k]));
  for (std::size_t k = 0; k < n; ++k) {
    walking[k] = static_cast<std::uint32_t>(k);
    fetch(out[k].triangle = search.hints().hint(cells[k], q[k]));
  }
  for (int round = 0; round < 256 && n > 0; ++round) {
    for (std::size_t i = 0; i < n; ++i) {
      const triple& c = corners[out[walking[i]].triangle];
      BATTEN_PREFETCH(points + c[0]);
      BATTEN_PREFETCH(points + c[1]);
      BATTEN_PREFETCH(points + c[2]);
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const std::uint32_t k = walking[i];
      const std::uint32_t t = out[k].triangle;
      const triple& c = corners[t];
      const double ax = points[c[0]][0] - q[k][0], ay = points[c[0]][1] - q[k][1];
      const double bx = points[c[1]][0] - q[k][0], by = points[c[1]][1] - q[k][1];
      const double cx = points[c[2]][0] - q[k][0], cy = points[c[2]][1] - q[k][1];
      const double a = bx * cy - by * cx, b = cx * ay - cy * ax, d = ax * by - ay * bx;
      // An area's rounding is relative to its two products, of which the second is the first less the area.
      const double terms = std::abs(bx * cy) + std::abs(cx * ay) + std::abs(ax * by);
      const double least = lesser(lesser(a, b), d);
      const double doubt = 0x1p-48 * terms + 1e-290;
      const auto exit = static_cast<std::uint32_t>(a < lesser(b, d)) | 2 * static_cast<std::uint32_t>(b < lesser(a, d));
      const side across = twins[3 * std::size_t{t} + lesser(exit, 2U)];
      const std::uint32_t moves =
          static_cast<std::uint32_t>(least < -doubt) & static_cast<std::uint32_t>(across < unsound);
      out[k].areas = {a, b, d};
      out[k].settled = lesser(least - doubt, 128 * (a + b + d) - terms) > 0;
      fetch(out[k].triangle = t ^ ((t ^ across / 4) & (0 - moves)));
      walking[kept] = k;
      kept += moves;
    }
    n = kept;
  }
}

}  // namespace batten::detail
