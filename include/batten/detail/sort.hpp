// Sorting without <algorithm>, which would add a tenth to the compile time of a small program.
#pragma once

#include "callable.hpp"
#include "real.hpp"

#include <concepts>
#include <cstddef>
#include <vector>

namespace batten::detail {

/// Merges runs of doubling length. Equal items keep their order.
template <std::semiregular E, predicate<const E&, const E&> Less>
void stable_sort(std::vector<E>& items, Less less) {
  const std::size_t n = items.size();
  std::vector<E> merged(n);
  for (std::size_t run = 1; run < n; run *= 2) {
    for (std::size_t start = 0; start < n; start += 2 * run) {
      const std::size_t middle = min_of(start + run, n);
      const std::size_t end = min_of(middle + run, n);
      for (std::size_t to = start, left = start, right = middle; to < end; ++to) {
        merged[to] = items[left == middle || (right < end && less(items[right], items[left])) ? right++ : left++];
      }
    }
    items.swap(merged);
  }
}

}  // namespace batten::detail
