// For any point, a triangle near it from which to start a walk.
#pragma once

#include "../../../detail/geometry/box.hpp"
#include "../../../detail/geometry/predicates.hpp"
#include "grain.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// A grid over the vertices, with a triangle for each cell. A cell crowded with vertices has a grid of its own. Cells
/// are square in the coordinates of the grain.
template <std::same_as<point2> Point>
class hint_grid {
  using bounds = box<typename Point::value_type, 2>;

 public:
  hint_grid() = default;

  /// `locate(p, start)` gives a triangle at or near p. The triangles lie within `all`, but an unused vertex may not.
  template <std::invocable<const Point&, std::uint32_t> Locate>
  hint_grid(std::span<const Point> vertices, const bounds& all, const grain<Point>& along, std::uint32_t start,
            const Locate& locate)
      : grain_(along) {
    std::vector<Point> turned(along.exists() ? vertices.size() : 0);
    for (std::size_t v = 0; v < turned.size(); ++v) turned[v] = along.applied(all.nearest_to(vertices[v]));
    add_level(along.exists() ? turned : vertices, start, locate, 0);
    cells_.shrink_to_fit();
    levels_.shrink_to_fit();
  }

  /// The cell of the top grid, which can be fetched ahead. A point outside gets the nearest.
  BATTEN_INLINE const std::uint32_t* top_cell(const Point& q) const { return &cells_[levels_[0].cell(with_grain(q))]; }

  BATTEN_INLINE std::uint32_t hint(const std::uint32_t* top, const Point& q) const {
    std::uint32_t entry = *top;
    while (entry >= finer) entry = cells_[levels_[entry - finer].cell(with_grain(q))];
    return entry;
  }

 private:
  static constexpr std::uint32_t finer = 0x80000000;  ///< marks the index of a level
  static constexpr std::uint32_t crowd = 24;

  struct level {
    Point origin, scale;
    std::uint32_t count[2];
    std::size_t first;

    BATTEN_INLINE std::size_t cell(const Point& q) const {
      const auto along = [&](std::size_t a) {
        const double place = (q[a] - origin[a]) * scale[a];
        const double low = place > 0 ? place : 0;
        return std::size_t{lesser(static_cast<std::uint32_t>(low < 1e9 ? low : 1e9), count[a] - 1)};
      };
      return first + along(0) * count[1] + along(1);
    }
  };

  BATTEN_INLINE Point with_grain(const Point& q) const { return grain_.exists() ? grain_.applied(q) : q; }

  /// About that many square cells.
  static level over(const bounds& all, double cells, std::size_t first) {
    const double size = greater(all.half_extent(all.longest_axis()), 1e-290);
    const double shape[2] = {greater(all.half_extent(0) / size, 1 / cells),
                             greater(all.half_extent(1) / size, 1 / cells)};
    level made{all.lo, {}, {}, first};
    for (std::size_t a = 0; a < 2; ++a) {
      made.count[a] = static_cast<std::uint32_t>(greater(std::sqrt(cells * shape[a] / shape[1 - a]), 1.0));
      made.scale[a] = made.count[a] / (2 * size * shape[a]);
    }
    return made;
  }

  /// Leaves each cell's count of vertices in it, and returns how many vertices are in crowded cells.
  std::size_t count_in(const level& grid, std::span<const Point> vertices) {
    cells_.resize(grid.first);
    cells_.resize(grid.first + std::size_t{grid.count[0]} * grid.count[1]);
    for (const Point& p : vertices) ++cells_[grid.cell(p)];
    std::size_t crowded = 0;
    for (const Point& p : vertices) crowded += cells_[grid.cell(p)] >= crowd ? 1U : 0U;
    return crowded;
  }

  template <std::invocable<const Point&, std::uint32_t> Locate>
  void add_level(std::span<const Point> vertices, std::uint32_t start, const Locate& locate, int depth) {
    auto all = bounds::around(vertices.front());
    for (const Point& p : vertices) all.include(p);
    const auto n = static_cast<double>(vertices.size());
    level grid = over(all, 4 * n, cells_.size());
    // Where finer grids will do most of the work, this one is coarse, so that memory stays proportional to n.
    if (const std::size_t crowded = count_in(grid, vertices); crowded > vertices.size() / 4) {
      grid = over(all, n, grid.first);
      count_in(grid, vertices);
    }
    levels_.push_back(grid);

    // The vertices of the crowded cells, cell by cell.
    std::vector<std::size_t> places;
    std::vector<std::vector<Point>> groups;
    for (std::size_t cell = grid.first; cell < cells_.size(); ++cell) {
      const bool splits = cells_[cell] >= crowd && cells_[cell] < vertices.size() && depth < 16;
      cells_[cell] = splits ? finer + static_cast<std::uint32_t>(places.size()) : 0;
      if (splits) places.push_back(cell);
    }
    groups.resize(places.size());
    for (const Point& p : places.empty() ? vertices.first(0) : vertices) {
      if (cells_[grid.cell(p)] >= finer) groups[cells_[grid.cell(p)] - finer].push_back(p);
    }

    for (std::uint32_t i = 0; i < grid.count[0]; ++i) {
      for (std::uint32_t step = 0; step < grid.count[1]; ++step) {
        const std::uint32_t j = i % 2 == 0 ? step : grid.count[1] - 1 - step;
        const Point centre{grid.origin[0] + (i + 0.5) / grid.scale[0], grid.origin[1] + (j + 0.5) / grid.scale[1]};
        start = locate(grain_.exists() ? grain_.undone(centre) : centre, start);
        cells_[grid.first + std::size_t{i} * grid.count[1] + j] = start;
      }
    }
    for (std::size_t g = 0; g < groups.size(); ++g) {
      start = cells_[places[g]];
      cells_[places[g]] = finer + static_cast<std::uint32_t>(levels_.size());
      add_level(groups[g], start, locate, depth + 1);
    }
  }

  grain<Point> grain_;
  std::vector<level> levels_;
  std::vector<std::uint32_t> cells_;
};

}  // namespace batten::detail
