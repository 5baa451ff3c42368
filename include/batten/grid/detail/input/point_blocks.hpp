// Batches of points on a grid: arrays, or flat coordinates.
#pragma once

#include "../../../core/detail/blocks.hpp"
#include "../../../detail/callable.hpp"
#include "array_shape.hpp"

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
    static_assert(argument_for<item_t<In>, T>,
                  "batten: a batch of points is a range of std::array, or of flat coordinates");
    if constexpr (has_shape<In>) array_shape::of(points).require_points_of(rank, who);
    if (size_of(points) % rank != 0) {
      refuse(who, size_of(points), " flat coordinates don't make whole points of ", rank);
    }
    return size_of(points) / rank;
  }
}

/// Reads the next point of such a range.
template <real T, std::input_iterator Iterator>
void read_point(Iterator& from, std::size_t rank, T* point) {
  using Item = std::iter_value_t<Iterator>;
  if constexpr (has_parts<Item>) {
    const auto read = convert<std::array<T, parts_of<Item>::size>, Item>(*from++);
    for (std::size_t a = 0; a < min_of(read.size(), max_axes); ++a) point[a] = read[a];
  } else {
    for (std::size_t a = 0; a < rank; ++a) point[a] = plain_cast<T, Item>(*from++);
  }
}

/// As as_spans(), with the flat coordinates of the points as the queries.
template <real T, class V, sized_range In, output_for<V> Out, callable<batch<T, V>> Fn>
void points_as_spans(In& points, Out& out, std::size_t rank, const char* who, const Fn& fn) {
  check_output_size(point_count<T>(points, rank, who), size_of(out), who);
  if constexpr (has_parts<item_t<In>>) {
    using point = std::array<T, parts_of<item_t<In>>::size>;
    static_assert(sizeof(point) == parts_of<item_t<In>>::size * sizeof(T));
    as_spans<T, point, V>(points, out, who, [&](const batch<point, V>& all) {
      fn(batch<T, V>{
          {reinterpret_cast<const T*>(all.queries.data()), rank * all.queries.size()}, all.results, all.first});
    });
  } else {
    as_spans<T, T, V>(points, out, who, fn, rank);
  }
}

}  // namespace batten::detail
