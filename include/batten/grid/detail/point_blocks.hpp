// Batches of points on a grid: arrays, or flat coordinates.
#pragma once

#include "../../core/detail/blocks.hpp"
#include "../../core/point.hpp"

#include <array>
#include <cstddef>

namespace batten::detail {

/// How many points of that rank a range holds.
template <real T, sized_range In>
std::size_t point_count(In& points, std::size_t rank, const char* who) {
  if constexpr (has_parts<item_t<In>>) {
    constexpr std::size_t given = parts_of<item_t<In>>::size;
    if (given != rank) refuse(who, "it has ", rank, " axes, but each point has ", given, " coordinates");
    return size_of(points);
  } else {
    static_assert(query_for<item_t<In>, T>,
                  "batten: a batch of points is a range of std::array, or of flat coordinates");
    if (size_of(points) % rank != 0) {
      refuse(who, size_of(points), " flat coordinates don't make whole points of ", rank);
    }
    return size_of(points) / rank;
  }
}

/// As in_blocks(), with the flat coordinates of a block of points.
template <real T, class V, sized_range In, output_for<V> Out, class Fn>
void in_point_blocks(In& points, Out& out, std::size_t rank, const char* who, Fn fn) {
  using W = work_t<V, T>;
  check_output_size(point_count<T>(points, rank, who), size_of(out), who);
  if constexpr (has_parts<item_t<In>>) {
    using point = std::array<T, parts_of<item_t<In>>::size>;
    in_blocks<point, V, W>(points, out, who, [&](const point* p, W* results, std::size_t count, std::size_t first) {
      static_assert(sizeof(point) == parts_of<item_t<In>>::size * sizeof(T));
      fn(reinterpret_cast<const T*>(p), results, count, first);
    });
  } else {
    in_blocks<T, V, W>(points, out, who, fn, rank);
  }
}

}  // namespace batten::detail
