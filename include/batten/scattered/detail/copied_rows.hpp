// Rows of measurements that are there twice, as when two files are joined.
#pragma once

#include "../../detail/callable.hpp"
#include "../../detail/sort.hpp"
#include "rounded_repeats.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace batten::detail {

/// Counts, ratings and a converter's readings come in steps, and so are often equal by chance. Then many pairs of
/// readings at one site are also one step apart, which copying doesn't explain. Each row is a value and its site's
/// number.
template <real R>
bool are_ties_by_chance(std::vector<std::array<R, 2>> rows) {
  using row = std::array<R, 2>;
  stable_sort(rows, [](const row& a, const row& b) { return a[0] < b[0]; });
  R step = largest<R>() / 2;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i][0] > rows[i - 1][0]) step = min_of(step, R(rows[i][0] - rows[i - 1][0]));
  }
  stable_sort(rows, [](const row& a, const row& b) { return a[1] < b[1]; });

  // Each reading pairs with the earlier ones at its site, of which `equal` have its value, and `below` the step below.
  std::size_t pairs = 0, ties = 0, adjacent = 0;
  for (std::size_t i = 1, earlier = 0, equal = 0, below = 0; i < rows.size(); ++i) {
    const R rise = rows[i][0] - rows[i - 1][0];
    earlier = rows[i][1] == rows[i - 1][1] ? earlier + 1 : 0;
    if (earlier == 0 || rise != 0) below = earlier > 0 && rise < step * R(1.5) ? equal + 1 : 0;
    equal = earlier > 0 && rise == 0 ? equal + 1 : 0;
    pairs += earlier;
    ties += equal;
    adjacent += below;
  }
  // Noise of several steps gives about half as many ties as adjacent pairs. Noise below a step gives far more, but then
  // nearly all the other pairs are adjacent.
  return adjacent >= 5 && (ties <= 2 * adjacent || 4 * adjacent >= 3 * (pairs - ties));
}

/// Which rows only copy an earlier one. `row(i)` is an array of a value and all else that is known of it, and
/// `site(i)` the number of its site.
template <callable<std::size_t> Row, callable<std::size_t> Site>
std::vector<bool> copied_rows(std::size_t count, const Row& row, const Site& site) {
  std::vector<std::invoke_result_t<Row, std::size_t>> rows(count);
  using R = typename std::invoke_result_t<Row, std::size_t>::value_type;
  for (std::size_t i = 0; i < count; ++i) rows[i] = row(i);
  const repeats<std::uint32_t> repeated = rounded_repeats(std::span(rows), [](std::size_t /*i*/) { return true; });
  std::vector<bool> is_copy(count);
  if (repeated.list().empty()) return is_copy;
  std::vector<std::array<R, 2>> readings(count);
  for (std::size_t i = 0; i < count; ++i) readings[i] = {rows[i][0], static_cast<R>(site(i))};
  if (are_ties_by_chance(std::move(readings))) return is_copy;
  for (const auto& r : repeated.list()) is_copy[r.site] = true;
  return is_copy;
}

}  // namespace batten::detail
