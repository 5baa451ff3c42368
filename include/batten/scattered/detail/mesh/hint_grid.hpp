// For any point, a triangle or tetrahedron near it from which to start a walk.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/limits.hpp"
#include "mesh_stretch.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// A grid over the vertices, with a hint for each cell. A cell crowded with vertices has a grid of its own. Cells are
/// square in the coordinates of the mesh_stretch.
template <mesh_point Point>
class hint_grid {
  static constexpr std::size_t N = rank_of_point<Point>;
  using bounds = box<double, N>;

 public:
  hint_grid() = default;

  /// `locate(p, start)` gives the hint at or near p.
  template <callable<const Point&, std::uint32_t> Locate>
  hint_grid(std::span<const Point> vertices, const mesh_stretch<Point>& stretch, std::uint32_t start,
            const Locate& locate)
      : stretch_(stretch) {
    std::vector<Point> transformed(stretch.exists() ? vertices.size() : 0);
    for (std::size_t v = 0; v < transformed.size(); ++v) transformed[v] = stretch.applied(vertices[v]);
    add_level(stretch.exists() ? transformed : vertices, start, locate, 0);
    cells_.shrink_to_fit();
    levels_.shrink_to_fit();
  }

  /// The cell of the top grid, which can be fetched ahead. A point outside gets the nearest.
  BATTEN_INLINE const std::uint32_t* top_cell(const Point& q) const { return &cells_[levels_[0].cell(stretched(q))]; }

  BATTEN_INLINE std::uint32_t hint(const std::uint32_t* top, const Point& q) const {
    std::uint32_t entry = *top;
    while (entry >= subgrid_bit) entry = cells_[levels_[entry - subgrid_bit].cell(stretched(q))];
    return entry;
  }

 private:
  static constexpr std::uint32_t subgrid_bit = 0x80000000;  ///< marks the index of a level
  static constexpr std::uint32_t crowded_count = 24;
  static constexpr double max_index = 1e9;  ///< fits in 32 bits, and is beyond any grid

  struct level {
    Point origin, scale;
    std::uint32_t count[N];
    std::size_t first;

    BATTEN_INLINE std::size_t cell(const Point& q) const {
      const auto along = [&](std::size_t a) {
        const double position = (q[a] - origin[a]) * scale[a];
        const double low = position > 0 ? position : 0;
        return std::size_t{min_of(static_cast<std::uint32_t>(low < max_index ? low : max_index), count[a] - 1)};
      };
      std::size_t index = along(0);
      BATTEN_UNROLL
      for (std::size_t a = 1; a < N; ++a) index = index * count[a] + along(a);
      return first + index;
    }

    std::size_t size() const { return std::size_t{count[0]} * count[1] * (N == 2 ? 1 : count[N - 1]); }
  };

  BATTEN_INLINE Point stretched(const Point& q) const { return stretch_.exists() ? stretch_.applied(q) : q; }

  /// About that many square cells. An axis that is shorter than one of them leaves the others more.
  static level level_over(const bounds& all, double cells, std::size_t first) {
    const double size = max_of(all.half_extent(all.longest_axis()), min_divisor);
    Point shape{};
    for (std::size_t a = 0; a < N; ++a) shape[a] = max_of(all.half_extent(a) / size, 1 / cells);
    double width = 0;
    for (unsigned axes = 1; axes < 1U << N; ++axes) {
      double volume = 1 / cells;
      for (std::size_t a = 0; a < N; ++a) volume *= (axes >> a) % 2 != 0 ? shape[a] : 1;
      width = max_of(width, std::pow(volume, 1.0 / std::popcount(axes)));
    }
    level made{all.lo, {}, {}, first};
    for (std::size_t a = 0; a < N; ++a) {
      made.count[a] = static_cast<std::uint32_t>(max_of(shape[a] / width, 1.0));
      made.scale[a] = made.count[a] / (2 * size * shape[a]);
    }
    return made;
  }

  /// Goes to and fro, so that each cell is next to the one before.
  template <callable<const Point&, std::uint32_t> Locate>
  void find_hints(const level& grid, std::uint32_t start, const Locate& locate) {
    std::uint32_t at[N] = {};
    bool backwards[N] = {};
    for (std::size_t left = grid.size(); left > 0; --left) {
      Point centre{};
      std::size_t index = 0;
      for (std::size_t a = 0; a < N; ++a) {
        centre[a] = grid.origin[a] + (at[a] + 0.5) / grid.scale[a];
        index = index * grid.count[a] + at[a];
      }
      cells_[grid.first + index] = start = locate(stretch_.exists() ? stretch_.inverted(centre) : centre, start);
      for (std::size_t a = N; a-- > 0; backwards[a] = !backwards[a]) {
        if (at[a] == (backwards[a] ? 0 : grid.count[a] - 1)) continue;
        at[a] = backwards[a] ? at[a] - 1 : at[a] + 1;
        break;
      }
    }
  }

  /// Leaves each cell's count of vertices in it, and returns how many vertices are in crowded cells.
  std::size_t count_in(const level& grid, std::span<const Point> vertices) {
    cells_.resize(grid.first);
    cells_.resize(grid.first + grid.size());
    for (const Point& p : vertices) ++cells_[grid.cell(p)];
    std::size_t crowded = 0;
    for (const Point& p : vertices) crowded += cells_[grid.cell(p)] >= crowded_count ? 1U : 0U;
    return crowded;
  }

  template <callable<const Point&, std::uint32_t> Locate>
  void add_level(std::span<const Point> vertices, std::uint32_t start, const Locate& locate, int depth) {
    const bounds all = bounds::around_all(vertices);
    const auto n = static_cast<double>(vertices.size());
    level grid = level_over(all, 4 * n, cells_.size());
    // Where finer grids will do most of the work, this one is coarse, so that memory stays proportional to n.
    if (const std::size_t crowded = count_in(grid, vertices); crowded > vertices.size() / 4) {
      grid = level_over(all, n, grid.first);
      count_in(grid, vertices);
    }
    levels_.push_back(grid);

    // The vertices of the crowded cells, cell by cell.
    std::vector<std::size_t> split_cells;
    std::vector<std::vector<Point>> groups;
    for (std::size_t cell = grid.first; cell < cells_.size(); ++cell) {
      const bool splits = cells_[cell] >= crowded_count && cells_[cell] < vertices.size() && depth < 16;
      cells_[cell] = splits ? subgrid_bit + static_cast<std::uint32_t>(split_cells.size()) : 0;
      if (splits) split_cells.push_back(cell);
    }
    groups.resize(split_cells.size());
    for (const Point& p : split_cells.empty() ? vertices.first(0) : vertices) {
      if (cells_[grid.cell(p)] >= subgrid_bit) groups[cells_[grid.cell(p)] - subgrid_bit].push_back(p);
    }

    find_hints(grid, start, locate);
    for (std::size_t g = 0; g < groups.size(); ++g) {
      start = cells_[split_cells[g]];
      cells_[split_cells[g]] = subgrid_bit + static_cast<std::uint32_t>(levels_.size());
      add_level(groups[g], start, locate, depth + 1);
    }
  }

  mesh_stretch<Point> stretch_;
  std::vector<level> levels_;
  std::vector<std::uint32_t> cells_;
};

}  // namespace batten::detail
