// Sites that are given more than once, but for rounding.
#pragma once

#include "../../core/detail/data_rounding.hpp"
#include "../../detail/callable.hpp"
#include "repeats.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Along each axis, the size up to which a coordinate is a rounded 0, as the sine of π is. Such numbers must stand
/// clear of all others, which those of an axis that spans many decades don't.
template <std::size_t N, real T>
std::array<T, N> rounded_zeros(std::span<const std::array<T, N>> sites) {
  std::array<T, N> limits{};
  for (std::size_t a = 0; a < N; ++a) {
    constexpr double max_limit = 1e-9;
    bool has_tiny = false;
    for (const auto& p : sites) has_tiny |= p[a] != 0 && magnitude(p[a]) <= static_cast<T>(max_limit);
    if (!has_tiny) continue;
    T size = 0;
    for (const auto& p : sites) size = is_finite(p[a]) ? max_of(size, magnitude(p[a])) : size;
    const T limit = min_of(T(16 * epsilon<T>() * size), static_cast<T>(max_limit));
    bool is_clear = true;
    for (const auto& p : sites) is_clear &= !(magnitude(p[a]) > limit && magnitude(p[a]) < 10'000 * limit);
    if (is_clear) limits[a] = limit;
  }
  return limits;
}

/// Copies are equal once they are rounded to floats, so those are hashed. A copy may be moved onto its original.
template <std::size_t N, real T, predicate<std::size_t> IsUsed>
repeats<std::uint32_t> rounded_repeats(std::span<std::array<T, N>> sites, const IsUsed& is_used) {
  using point = std::array<T, N>;
  const point zeros = rounded_zeros<N, T>(sites);
  std::vector<std::array<float, N>> keys(sites.size());
  for (std::size_t i = 0; i < sites.size(); ++i) {
    for (std::size_t a = 0; a < N; ++a) {
      const T size = magnitude(sites[i][a]);
      if (size > zeros[a] && size <= static_cast<T>(largest<float>())) keys[i][a] = static_cast<float>(sites[i][a]);
    }
  }
  repeats<std::uint32_t> found(std::span<const std::array<float, N>>(keys), is_used);
  bool are_all_copies = true;
  for (const auto& r : found.list()) {
    const point &p = sites[r.first], &q = sites[r.site];
    bool is_copy = true;
    for (std::size_t a = 0; a < N; ++a) {
      is_copy = is_copy &&
                (max_of(magnitude(p[a]), magnitude(q[a])) <= zeros[a] || copy_clearance(p[a], q[a]) < largest<T>());
    }
    is_copy = is_copy || is_float_copy(p, q);
    if (is_copy) sites[r.site] = p;
    are_all_copies = are_all_copies && is_copy;
  }
  if (!are_all_copies) found = repeats<std::uint32_t>(std::span<const point>(sites), is_used);
  return found;
}

}  // namespace batten::detail
