// Conversions between values, working values and numbers.
#pragma once

#include "working.hpp"

#include <concepts>
#include <cstddef>

namespace batten::detail {

template <class To, class From>
consteval bool converts() {
  if constexpr (has_parts<To> && has_parts<From>) {
    return parts_of<To>::size == parts_of<From>::size && converts<part_t<To>, part_t<From>>();
  } else if constexpr (real<To> || complex_like<To> || requires { requires parts_of<To>::size == 1; }) {
    return number<From> || std::convertible_to<From, To>;
  } else {
    return std::convertible_to<From, To>;
  }
}

/// A number becomes the real part of a complex value, and every
/// part of an array. Whoever takes a type from the user checks first that it `converts`.
template <std::semiregular To, class From>
constexpr To convert(const From& from) {
  if constexpr (std::same_as<To, From>) {
    return from;
  } else if constexpr (is_opaque<From>) {
    return convert<To>(from.whole);
  } else if constexpr (is_opaque<To>) {
    return {convert<typename To::wrapped>(from)};
  } else if constexpr (has_parts<To> && (has_parts<From> || number<From>)) {
    To to{};
    BATTEN_UNROLL
    for (std::size_t k = 0; k < parts_of<To>::size; ++k) {
      if constexpr (has_parts<From>) {
        parts_of<To>::set(to, k, convert<part_t<To>>(parts_of<From>::get(from, k)));
      } else if (k == 0 || !complex_like<To>) {
        parts_of<To>::set(to, k, convert<part_t<To>>(from));
      }
    }
    return to;
  } else if constexpr (converts<To, From>()) {
    return static_cast<To>(from);
  } else {
    return To{};
  }
}

}  // namespace batten::detail
