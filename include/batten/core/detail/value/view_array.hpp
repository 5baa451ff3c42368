// The values that a view can have, and the arrays in which it returns them.
#pragma once

#include "each_part.hpp"

#include <array>
#include <concepts>
#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

template <class V, class T>
concept has_view_types = machine_real<T> && plain_value<V, T>;

/// Stops the compiler unless there are views from T to V.
template <class V, class T>
constexpr bool check_view_types() {
  static_assert(has_view_types<V, T>,
                "batten: a view needs coordinates of float or double, and values of those or arrays of them");
  return has_view_types<V, T>;
}

template <has_parts V>
struct view_array;

template <class V>
struct view_types {
  using stored = V;  ///< the same numbers in `std::array`s
  using result = V;
};

template <has_parts V>
struct view_types<V> {
  using stored = std::array<typename view_types<part_t<V>>::stored, parts_of<V>::size>;
  using result = view_array<V>;
};

template <class V>
using stored_t = typename view_types<V>::stored;

template <class V>
using view_result_t = typename view_types<V>::result;

/// What a view returns where its owner returns a V with parts, as nvcc's kernels can't index a `std::array`.
template <has_parts V>
struct view_array {
  using value_type = view_result_t<part_t<V>>;

  value_type items[parts_of<V>::size];

  BATTEN_HD static constexpr std::size_t size() { return parts_of<V>::size; }
  BATTEN_HD constexpr const value_type& operator[](std::size_t k) const { return items[k]; }
  BATTEN_HD constexpr value_type& operator[](std::size_t k) { return items[k]; }
  BATTEN_HD constexpr const value_type* begin() const { return items; }
  BATTEN_HD constexpr const value_type* end() const { return items + size(); }
  template <std::size_t K>
  BATTEN_HD constexpr value_type get() const {
    return items[K];
  }

  BATTEN_HD operator V() const
    requires std::same_as<V, stored_t<V>>
  {
    return cast_bits<V>(*this);
  }
  operator V() const
    requires(!std::same_as<V, stored_t<V>>)
  {
    return convert<V>(cast_bits<stored_t<V>>(*this));
  }
};

}  // namespace batten::detail

// NOLINTBEGIN(bugprone-std-namespace-modification): structured bindings ask for these
template <class V>
struct std::tuple_size<batten::detail::view_array<V>>
    : std::integral_constant<std::size_t, batten::detail::parts_of<V>::size> {};

template <std::size_t K, class V>
struct std::tuple_element<K, batten::detail::view_array<V>> {
  using type = typename batten::detail::view_array<V>::value_type;
};
// NOLINTEND(bugprone-std-namespace-modification)
BATTEN_HD_END
