// What a sum of radial functions asks of its values.
#pragma once

#include "../sites.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The terms of a sum may be far larger than the values.
inline constexpr double largest_summed_value = 1e280;

template <real R, transparent W>
void check_summed_values(std::span<const W> values, const char* who) {
  check_finite<R, W>(values, "values", critic(who), unsound_value_remedy);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (every([](const R& part) { return magnitude(part) <= largest_summed_value; }, values[i])) continue;
    refuse(who, "values[", i, "] is beyond ", largest_summed_value, ", where sums could overflow; rescale the values");
  }
}

}  // namespace batten::detail
