// An order of points in which neighbours in the list are mostly neighbours in space.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/geometry/select.hpp"
#include "../../../detail/limits.hpp"
#include "simplex.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Puts N - 1 zeros above each of 32 / N bits.
template <std::size_t N>
constexpr std::uint32_t spread_bits(std::uint32_t x) {
  constexpr unsigned step = N - 1;
  x = (x | x << 8 * step) & (N == 2 ? 0x00FF00FF : 0x030000FF);
  x = (x | x << 4 * step) & (N == 2 ? 0x0F0F0F0F : 0x0300F00F);
  x = (x | x << 2 * step) & (N == 2 ? 0x33333333 : 0x030C30C3);
  return (x | x << step) & (N == 2 ? 0x55555555 : 0x09249249);
}

/// Sorts the ids by their keys, a byte at a time. `workspace` is twice as long. Inlined, its counts would take
/// stack at every depth of sort_spatially().
template <std::same_as<std::uint32_t> Id>
BATTEN_NOINLINE void sort_by_key(std::span<Id> ids, std::uint32_t* keys, std::uint32_t* workspace) {
  const std::size_t n = ids.size();
  std::uint32_t starts[4][256] = {};
  for (std::size_t i = 0; i < n; ++i) {
    BATTEN_UNROLL
    for (std::size_t pass = 0; pass < 4; ++pass) ++starts[pass][keys[i] >> (8 * pass) & 255];
  }
  std::uint32_t* const buffers[2][2] = {{ids.data(), keys}, {workspace, workspace + n}};
  for (std::size_t pass = 0; pass < 4; ++pass) {
    std::uint32_t sum = 0;
    for (std::uint32_t& start : starts[pass]) start = (sum += start) - start;
    const auto [from_ids, from_keys] = buffers[pass % 2];
    const auto [to_ids, to_keys] = buffers[1 - pass % 2];
    for (std::size_t i = 0; i < n; ++i) {
      const std::uint32_t at = starts[pass][from_keys[i] >> (8 * pass) & 255]++;
      to_ids[at] = from_ids[i];
      to_keys[at] = from_keys[i];
    }
  }
}

/// Sorts the ids along Morton's Z curve. Points that share one of its cells are sorted again within their own box,
/// so that clusters of any size come out in order. `workspace` is three times as long.
template <mesh_point Point, std::same_as<std::uint32_t> Id>
void sort_spatially(const Point* points, std::span<Id> ids, std::uint32_t* workspace) {
  constexpr std::size_t N = rank_of_point<Point>;
  constexpr std::uint32_t last = (1U << 32 / N) - 1;
  const std::size_t n = ids.size();
  if (n < 32) return;
  auto all = box<double, N>::around(points[ids[0]]);
  for (const std::uint32_t id : ids) all.include(points[id]);
  const double size = all.half_extent(all.longest_axis());
  if (!(size > min_invertible)) return;
  const double scale = last / size;
  for (std::size_t i = 0; i < n; ++i) {
    workspace[i] = 0;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) {
      const double position = (points[ids[i]][a] / 2 - all.lo[a] / 2) * scale;
      workspace[i] |= spread_bits<N>(static_cast<std::uint32_t>(position < last ? position : last) & last) << a;
    }
  }
  sort_by_key(ids, workspace, workspace + n);
  // From the back, so that a run's own workspace covers only keys that are done with.
  for (std::size_t end = n, start = n; end > 0; end = start) {
    while (start > 0 && workspace[start - 1] == workspace[end - 1]) --start;
    if (end - start >= 32 && end - start < n)
      sort_spatially(points, ids.subspan(start, end - start), workspace + start);
  }
}

/// Calls `insert(v)` for n vertices that are in spatial order. They go in a biased randomised insertion order: by
/// rounds, each a random sample several times the size of the one before (Amenta, Choi and Rote, 2003). The samples
/// keep a mesh's changes few on any input, and the order keeps its walks short.
template <callable<std::uint32_t> Insert>
void insert_in_rounds(std::uint32_t n, const Insert& insert) {
  // Round 0 is the last, with seven eighths of the points.
  const auto round_of = [](std::uint32_t v) {
    return static_cast<unsigned>(std::countr_zero(mix_bits(v) | 1U << 30)) / 3;
  };
  std::vector<std::uint32_t> rounds[11];
  for (std::uint32_t v = 0; v < n; ++v) {
    if (const unsigned round = round_of(v); round > 0) rounds[round].push_back(v);
  }
  for (std::size_t round = 10; round > 0; --round) {
    for (const std::uint32_t v : rounds[round]) insert(v);
  }
  for (std::uint32_t v = 0; v < n; ++v) {
    if (round_of(v) == 0) insert(v);
  }
}

}  // namespace batten::detail
