// Finds the triangle that answers a query, and the weights of its corners.
#pragma once

#include "../../../core/error.hpp"
#include "../../../detail/geometry/box_tree.hpp"
#include "hint_grid.hpp"
#include "mesh.hpp"
#include "triangle_areas.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace batten::detail {

/// Marks the twin of a side that leads to a sliver. no_side has the mark too.
inline constexpr side unsound = 0x80000000;

struct mesh_place {
  bool inside = false;
  triple vertices{};
  std::array<double, 3> weights{};
  std::uint32_t triangle = 0;  ///< the sound one whose slope counts
};

/// A sliver is a triangle that is flat to the rounding of the coordinates. Its slope means nothing, so the nearest
/// sound triangle answers for it.
template <std::same_as<point2> Point>
class mesh_search {
  using tree = box_tree<typename Point::value_type, 2>;
  using bounds = typename tree::bounds;

 public:
  mesh_search() = default;

  /// `rounding` is the epsilon of the caller's coordinates. Only in a Delaunay mesh does a walk always arrive.
  mesh_search(basic_mesh<Point> made, bool is_delaunay, double rounding, const char* who)
      : mesh_(std::move(made)), is_delaunay_(is_delaunay), rounding_(rounding) {
    all_ = bounds::around(mesh_.corner(0, 0));
    for (const triple& corners : mesh_.corners) {
      for (const std::uint32_t v : corners) all_.include(mesh_.points[v]);
    }
    const double size = 2 * all_.half_extent(all_.longest_axis());
    if (!(size <= 1e130 && size >= 1e-130)) {
      refuse(who, "areas overflow or underflow for sites that span ", size, "; rescale them");
    }
    for (std::size_t a = 0; a < 2; ++a) slack_[a] = 4 * rounding_ * greater(std::abs(all_.lo[a]), std::abs(all_.hi[a]));

    std::vector<side> rim = mark_slivers();
    if (rim.empty()) {
      refuse(who,
             "every triangle is flat to rounding: the sites are collinear; interpolate along their line with a 1-D "
             "method");
    }
    const std::uint32_t start = rim.front() / 4;
    rim_ = tree(std::move(rim), [&](side s) { return around(s / 4, s % 4, 2); });
    if (!is_delaunay) {
      std::vector<std::uint32_t> every(mesh_.corners.size());
      for (std::uint32_t t = 0; t < every.size(); ++t) every[t] = t;
      triangles_ = tree(std::move(every), [&](std::uint32_t t) { return around(t, 0, 3); });
    }
    // Long triangles of the caller's can make each search try most of them. Then the later hints are only poorer.
    std::size_t budget = 256 * mesh_.corners.size() + 65536;
    hints_ = hint_grid<Point>(
        mesh_.points.view(), all_, {mesh_, sliver_.data()}, start, [&](const Point& p, std::uint32_t from) {
          if (budget == 0) return from;
          const walk_end end = locate(bounds{{-1e150, -1e150}, {1e150, 1e150}}.nearest_to(p), from);
          budget -= lesser(budget, end.tried);
          return sliver_[end.triangle] ? nearest_on_rim(all_.nearest_to(p)).triangle : end.triangle;
        });
  }

  const basic_mesh<Point>& mesh() const { return mesh_; }
  const hint_grid<Point>& hints() const { return hints_; }

  /// The careful search, for any q but NaN. Outside, the result is the nearest point of the boundary if `holds`.
  mesh_place place(const Point& q, std::uint32_t start, bool holds) const {
    const bool clear = q[0] < all_.lo[0] - 2 * slack_[0] || q[0] > all_.hi[0] + 2 * slack_[0] ||
                       q[1] < all_.lo[1] - 2 * slack_[1] || q[1] > all_.hi[1] + 2 * slack_[1];
    if (clear || !is_finite(q[0]) || !is_finite(q[1])) {
      return holds ? nearest_on_rim(bounds{{-1e150, -1e150}, {1e150, 1e150}}.nearest_to(q)) : mesh_place{};
    }
    const walk_end end = locate(q, start);
    if (!end.inside) return holds || !is_delaunay_ || !clearly_beyond(end, q) ? nearest_on_rim(q) : mesh_place{};

    const std::uint32_t t = end.triangle;
    mesh_place found{true, mesh_.corners[t], {}, t};
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (!same_place(mesh_.corner(t, k), q)) continue;
      found.weights[k] = 1;
      if (sliver_[t]) found.triangle = nearest_on_rim(q).triangle;
      return found;
    }
    if (sliver_[t]) {
      found = nearest_on_rim(q);
      found.inside = true;
    } else {
      found.weights = barycentric(mesh_.corner(t, 0), mesh_.corner(t, 1), mesh_.corner(t, 2), q);
    }
    return found;
  }

 private:
  struct walk_end {
    bool inside;
    std::uint32_t triangle;
    std::uint32_t exit;     ///< outside a Delaunay mesh, a side of that triangle that q is beyond
    std::size_t tried = 0;  ///< triangles, once a walk had failed
  };

  bounds around(std::uint32_t t, std::uint32_t k, int count) const {
    bounds b = bounds::around(mesh_.corner(t, k));
    while (--count > 0) b.include(mesh_.corner(t, k = next_corner(k)));
    return b;
  }

  /// How much moving points by that much can change twice the area of a triangle that fits this box.
  static double area_slack(const bounds& b, const Point& slack) {
    return slack[0] * (b.hi[1] - b.lo[1]) + slack[1] * (b.hi[0] - b.lo[0]);
  }

  /// Coordinates near the origin may have been computed from larger ones, but a graded mesh means its smallest.
  Point slack_near(const bounds& b) const {
    const double own = 256 * rounding_ * greater(greater(-b.lo[0], b.hi[0]), greater(-b.lo[1], b.hi[1]));
    return {lesser(slack_[0], own), lesser(slack_[1], own)};
  }

  /// Returns the sides at which the sound triangles end. A small triangle of good shape is sound.
  std::vector<side> mark_slivers() {
    const auto count = static_cast<std::uint32_t>(mesh_.corners.size());
    sliver_ = buffer<unsigned char>(count);
    for (std::uint32_t t = 0; t < count; ++t) {
      const bounds b = around(t, 0, 3);
      const double area = accurate_area(mesh_.corner(t, 0), mesh_.corner(t, 1), mesh_.corner(t, 2));
      sliver_[t] = area <= area_slack(b, slack_near(b)) && area < squared_distance(b.lo, b.hi) / 1024 ? 1 : 0;
    }
    std::vector<side> rim;
    for (std::uint32_t t = 0; t < count; ++t) {
      for (std::uint32_t k = 0; k < 3; ++k) {
        side& across = mesh_.twin(t, k);
        if (across != no_side && !sliver_[across / 4]) continue;
        across |= unsound;
        if (!sliver_[t]) rim.push_back(4 * t + k);
      }
    }
    return rim;
  }

  bool is_beyond(std::uint32_t t, std::uint32_t k, const Point& q) const {
    return orientation(mesh_.corner(t, k), mesh_.corner(t, next_corner(k)), q) < 0;
  }

  walk_end locate(const Point& q, std::uint32_t t) const {
    std::uint32_t entry = 3;
    for (int steps = 0; is_delaunay_ || steps++ < 64;) {
      std::uint32_t k = 0;
      while (k < 3 && (k == entry || !is_beyond(t, k, q))) ++k;
      if (k == 3) return {true, t, 0};
      const side across = mesh_.twin(t, k);
      if (across == no_side && is_delaunay_) return {false, t, k};
      if (across == no_side) break;
      t = (across & ~unsound) / 4;
      entry = across % 4;
    }
    walk_end end{false, t, 0};
    triangles_.search(
        q, [&](const bounds& b) { return !end.inside && b.nearest_to(q) == q; },
        [&](std::uint32_t other) {
          ++end.tried;
          if (!end.inside && !is_beyond(other, 0, q) && !is_beyond(other, 1, q) && !is_beyond(other, 2, q)) {
            end = {true, other, 0, end.tried};
          }
        });
    return end;
  }

  bool clearly_beyond(const walk_end& end, const Point& q) const {
    const Point& a = mesh_.corner(end.triangle, end.exit);
    const Point& b = mesh_.corner(end.triangle, next_corner(end.exit));
    return accurate_area(b, a, q) > 4 * area_slack(around(end.triangle, end.exit, 2), slack_);
  }

  /// The nearest point of the sound triangles, for a q in none of them. It is `inside` if that is within rounding.
  mesh_place nearest_on_rim(const Point& q) const {
    mesh_place best;
    Point spot{};
    bool found = false;
    const auto improves = [&](const Point& p) { return !found || is_nearer(p, spot, q); };
    rim_.search(
        q, [&](const bounds& b) { return improves(b.nearest_to(q)); },
        [&](side s) {
          const Point& a = mesh_.corner(s / 4, s % 4);
          const Point& b = mesh_.corner(s / 4, next_corner(s % 4));
          const double length = squared_distance(a, b);
          const double reach = (q[0] - a[0]) * (b[0] - a[0]) + (q[1] - a[1]) * (b[1] - a[1]);
          const double along = reach >= length ? 1 : reach > 0 ? reach / length : 0;
          const Point p = along == 1 ? b : Point{a[0] + along * (b[0] - a[0]), a[1] + along * (b[1] - a[1])};
          if (!improves(p)) return;
          found = true;
          spot = p;
          best = {false, mesh_.corners[s / 4], {}, s / 4};
          best.weights[s % 4] = 1 - along;
          best.weights[next_corner(s % 4)] = along;
        });
    const Point miss{std::abs(q[0] - spot[0]), std::abs(q[1] - spot[1])};
    best.inside = miss[0] * miss[0] + miss[1] * miss[1] <= 2 * (miss[0] * slack_[0] + miss[1] * slack_[1]);
    return best;
  }

  basic_mesh<Point> mesh_;
  bool is_delaunay_ = false;
  double rounding_ = 0;
  bounds all_{};
  Point slack_{};  ///< how far rounding may have moved a point along each axis
  buffer<unsigned char> sliver_;
  tree rim_;
  tree triangles_;  ///< only for the caller's mesh
  hint_grid<Point> hints_;
};

}  // namespace batten::detail
