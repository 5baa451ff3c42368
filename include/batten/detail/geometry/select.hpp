// Selection and hashing, for building spatial indexes.
#pragma once

#include "../callable.hpp"
#include "../real.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// Spreads the bits of a number over all of the result, the same way on every machine.
constexpr std::uint64_t mix_bits(std::uint64_t x) {
  constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 32)) * golden_ratio + 1;
  x = (x ^ (x >> 29)) * golden_ratio;
  return x ^ (x >> 32);
}

/// Moves the items that pass the test to the front, without a branch, and returns their count.
template <std::copyable E, predicate<const E&> Test>
BATTEN_INLINE std::size_t branchless_partition(std::span<E> items, Test test) {
  E* front = items.data();
  for (E& slot : items) {
    const E item = slot;
    const bool passes = test(slot);
    slot = *front;
    *front = item;
    front += static_cast<std::size_t>(passes);
  }
  return static_cast<std::size_t>(front - items.data());
}

/// Reorders the items so that no key among the first `count` is above any among the rest: Hoare's quickselect.
template <std::copyable E, callable<const E&> Key>
void quickselect(std::span<E> items, std::size_t count, Key key) {
  for (std::uint64_t seed = items.size(); count > 0 && count < items.size();) {
    seed = mix_bits(seed);
    const auto sample = [&](int k) {
      return key(items[static_cast<std::size_t>((seed >> (20 * k) & 0xFFFFF) * items.size() >> 20)]);
    };
    const auto a = sample(0), b = sample(1), c = sample(2);
    const auto pivot = max_of(min_of(a, b), min_of(max_of(a, b), c));
    std::size_t below = branchless_partition(items, [&](const E& item) { return key(item) < pivot; });
    if (below == 0) {
      below = branchless_partition(items, [&](const E& item) { return key(item) <= pivot; });
      if (below >= count || below == 0) return;
    }
    if (below > count) {
      items = items.first(below);
    } else {
      items = items.subspan(below);
      count -= below;
    }
  }
}

/// The number that would have that index if they were sorted. It reorders them.
template <real R>
R order_statistic(std::span<R> numbers, std::size_t index) {
  quickselect(numbers, index, [](const R& x) { return x; });
  R least = numbers[index];
  for (const R& x : numbers.subspan(index)) least = min_of(least, x);
  return least;
}

}  // namespace batten::detail
