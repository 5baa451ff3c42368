// Conversions between values, working values and numbers.
#pragma once

#include "working.hpp"

#include <concepts>
#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Whether a From has more in it than reals, and a To has only those.
template <class To, class From>
consteval bool loses_part() {
  if constexpr (has_parts<From>) {
    return loses_part<To, part_t<From>>();
  } else if constexpr (has_parts<To>) {
    return loses_part<part_t<To>, From>();
  } else {
    return more_than_real<From> && number<To>;
  }
}

/// Stops the compiler, once for each type, where a From would be read as a plain number.
template <class From>
BATTEN_HD constexpr void refuse_to_narrow() {
  static_assert(sizeof(From) == 0,
                "batten: this number carries more than its value, such as derivatives or bounds, and here that would "
                "be lost. To treat it as a constant, pass its plain value");
}

/// `static_cast<To>(from)`, for a number that the caller gives, unless a part of it would be lost.
template <class To, class From>
BATTEN_HD_INLINE constexpr To plain_cast([[maybe_unused]] const From& from) {
  if constexpr (loses_part<To, From>()) {
    refuse_to_narrow<From>();
    return To{};
  } else {
    return static_cast<To>(from);
  }
}

/// A number, and a type that acts as one and can be made from it, as a `ceres::Jet` can.
template <class From, class To>
concept is_constant_of = number<From> && std::constructible_from<To, From> && requires(const To a) {
  a / a;
  { a < a } -> std::same_as<bool>;
};

template <class To, class From>
consteval bool converts() {
  if constexpr (has_parts<To> && has_parts<From>) {
    return parts_of<To>::size == parts_of<From>::size && converts<part_t<To>, part_t<From>>();
  } else if constexpr (real<To> || complex_like<To> || requires { requires parts_of<To>::size == 1; }) {
    return number<From> || std::convertible_to<From, To>;
  } else {
    return std::convertible_to<From, To> || is_constant_of<From, To>;
  }
}

/// A number becomes the real part of a complex value, and every
/// part of an array. Whoever takes a type from the user checks first that it `converts`.
template <std::semiregular To, class From>
BATTEN_HD constexpr To convert(const From& from) {
  if constexpr (std::same_as<To, From>) {
    return from;
  } else if constexpr (loses_part<To, From>()) {
    return plain_cast<To>(from);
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
BATTEN_HD_END
