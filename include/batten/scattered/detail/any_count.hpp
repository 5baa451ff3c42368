// An option that is a whole number.
#pragma once

#include <concepts>
#include <utility>

namespace batten::detail {

/// It may be given as any kind of integer.
struct any_count {
  long long value = 0;

  any_count() = default;
  template <std::integral Whole>
  constexpr any_count(Whole count)
      : value(std::cmp_greater(count, 1LL << 62) ? 1LL << 62 : static_cast<long long>(count)) {}
  constexpr operator long long() const { return value; }
};

}  // namespace batten::detail
