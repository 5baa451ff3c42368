// An order of points in which neighbours in the list are mostly neighbours in the plane.
#pragma once

#include "../../../detail/geometry/box.hpp"
#include "../../../detail/geometry/predicates.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// Puts a zero above each of 16 bits.
constexpr std::uint32_t spread_bits(std::uint32_t x) {
  x = (x | x << 8) & 0x00FF00FF;
  x = (x | x << 4) & 0x0F0F0F0F;
  x = (x | x << 2) & 0x33333333;
  return (x | x << 1) & 0x55555555;
}

/// Sorts the ids by their keys, a byte at a time. `room` is twice as long. Inlined, its counts would take
/// stack at every depth of sort_spatially().
template <std::same_as<std::uint32_t> Id>
BATTEN_NOINLINE void sort_by_key(std::span<Id> ids, std::uint32_t* keys, std::uint32_t* room) {
  const std::size_t n = ids.size();
  std::uint32_t starts[4][256] = {};
  for (std::size_t i = 0; i < n; ++i) {
    BATTEN_UNROLL
    for (std::size_t pass = 0; pass < 4; ++pass) ++starts[pass][keys[i] >> (8 * pass) & 255];
  }
  std::uint32_t* const sides[2][2] = {{ids.data(), keys}, {room, room + n}};
  for (std::size_t pass = 0; pass < 4; ++pass) {
    std::uint32_t sum = 0;
    for (std::uint32_t& start : starts[pass]) start = (sum += start) - start;
    const auto [from_ids, from_keys] = sides[pass % 2];
    const auto [to_ids, to_keys] = sides[1 - pass % 2];
    for (std::size_t i = 0; i < n; ++i) {
      const std::uint32_t at = starts[pass][from_keys[i] >> (8 * pass) & 255]++;
      to_ids[at] = from_ids[i];
      to_keys[at] = from_keys[i];
    }
  }
}

/// Sorts the ids along Morton's Z curve. Points that share one of its 2³² cells are sorted again within their own box,
/// so that clusters of any size come out in order. `room` is three times as long.
template <std::same_as<point2> Point, std::same_as<std::uint32_t> Id>
void sort_spatially(const Point* points, std::span<Id> ids, std::uint32_t* room) {
  const std::size_t n = ids.size();
  if (n < 32) return;
  auto all = box<typename Point::value_type, 2>::around(points[ids[0]]);
  for (const std::uint32_t id : ids) all.include(points[id]);
  const double size = all.half_extent(all.longest_axis());
  if (!(size > 1e-300)) return;
  const double scale = 65535 / size;
  for (std::size_t i = 0; i < n; ++i) {
    const auto cell = [&](std::size_t a) {
      const double place = (points[ids[i]][a] / 2 - all.lo[a] / 2) * scale;
      return spread_bits(static_cast<std::uint32_t>(place < 65535 ? place : 65535) & 65535);
    };
    room[i] = cell(0) | cell(1) << 1;
  }
  sort_by_key(ids, room, room + n);
  // From the back, so that a run's own room covers only keys that are done with.
  for (std::size_t end = n, start = n; end > 0; end = start) {
    while (start > 0 && room[start - 1] == room[end - 1]) --start;
    if (end - start >= 32 && end - start < n) sort_spatially(points, ids.subspan(start, end - start), room + start);
  }
}

}  // namespace batten::detail
