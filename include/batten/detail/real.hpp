// Real numbers of any precision, and the elementary functions on them that also work at compile time.
#pragma once

#include "device.hpp"

#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// A class whose `numeric_limits` say that it rounds, as a floating-point number does.
template <class T>
concept inexact_class =
    std::is_class_v<T> && std::numeric_limits<T>::is_specialized && !std::numeric_limits<T>::is_exact;

/// The most that one number of so many decimal digits takes: a byte for each 2.4 of them, 2 more for the sign and the
/// exponent, and padding up to a power of two.
constexpr std::size_t bytes_for_digits(int digits10) {
  return std::bit_ceil(static_cast<std::size_t>(digits10) * 5 / 12 + 2);
}

/// Such a class that is one number, and nothing else: Boost.Multiprecision's, or one that converts to a double and has
/// no room for a second number. The limits alone don't tell, as a dual number or an interval borrows those of double.
template <class T>
concept holds_one_number = requires { typename T::backend_type; } || requires(const T x) {
  static_cast<double>(x);
  requires sizeof(T) <= bytes_for_digits(std::numeric_limits<T>::digits10);
};

/// A built-in floating-point type, or a class that acts as one, such as a Boost.Multiprecision float or a half.
template <class T>
concept real = std::floating_point<T> || (inexact_class<T> && holds_one_number<T> && std::totally_ordered<T>);

/// A number that also carries derivatives, bounds or units, and so must never be read as a real.
template <class T>
concept more_than_real = inexact_class<T> && !real<T>;

/// The two types that have a vector path.
template <class T>
concept machine_real = std::same_as<T, float> || std::same_as<T, double>;

template <class T>
concept number = real<T> || std::integral<T>;

/// A number, or one that is taken only so that it can be refused in words.
template <class T>
concept any_number = number<T> || more_than_real<T>;

template <real A, real B>
using wider_t = std::conditional_t<(std::numeric_limits<A>::digits10 < std::numeric_limits<B>::digits10), B, A>;

template <machine_real T>
using bits_t = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;

/// Constants, as a kernel may read those where it can't call `numeric_limits`.
template <machine_real T>
struct machine_limits {
  static constexpr T epsilon = std::numeric_limits<T>::epsilon();
  static constexpr T largest = (std::numeric_limits<T>::max)();
  static constexpr T smallest_normal = (std::numeric_limits<T>::min)();
  static constexpr T not_a_number = std::numeric_limits<T>::quiet_NaN();
};

template <real T>
BATTEN_HD constexpr T epsilon() {
  if constexpr (machine_real<T>) {
    return machine_limits<T>::epsilon;
  } else {
    return std::numeric_limits<T>::epsilon();
  }
}

template <real T>
BATTEN_HD constexpr T largest() {
  if constexpr (machine_real<T>) {
    return machine_limits<T>::largest;
  } else {
    return (std::numeric_limits<T>::max)();
  }
}

template <real T>
BATTEN_HD constexpr T smallest_normal() {
  if constexpr (machine_real<T>) {
    return machine_limits<T>::smallest_normal;
  } else {
    return (std::numeric_limits<T>::min)();
  }
}

template <real T>
BATTEN_HD constexpr T not_a_number() {
  if constexpr (machine_real<T>) {
    return machine_limits<T>::not_a_number;
  } else {
    return std::numeric_limits<T>::quiet_NaN();
  }
}

// <windows.h> takes the names min and max.
template <std::totally_ordered T>
BATTEN_HD_INLINE constexpr T min_of(const T& a, const std::type_identity_t<T>& b) {
  return b < a ? b : a;
}

template <std::totally_ordered T>
BATTEN_HD_INLINE constexpr T max_of(const T& a, const std::type_identity_t<T>& b) {
  return a < b ? b : a;
}

template <real T>
BATTEN_HD_INLINE constexpr T magnitude(const T& x) {
  if (at_compile_time()) return x < 0 ? T(-x) : x;
  using std::abs;
  return abs(x);
}

/// The bits of x without its sign, and those of infinity. Tests on these survive -ffast-math.
template <machine_real T>
BATTEN_HD_INLINE constexpr bits_t<T> unsigned_bits(T x) {
  return cast_bits<bits_t<T>>(x) & (~bits_t<T>(0) >> 1);
}

template <machine_real T>
inline constexpr bits_t<T> infinity_bits = bits_t<T>(sizeof(T) == 4 ? 0x7F800000ULL : 0x7FF0000000000000ULL);

/// Infinity, made in a way that -ffast-math allows, or the largest number of a type that has none.
template <real T>
BATTEN_HD constexpr T beyond_all() {
  if constexpr (machine_real<T>) {
    return cast_bits<T>(bits_t<T>{infinity_bits<T>});
  } else {
    return std::numeric_limits<T>::has_infinity ? std::numeric_limits<T>::infinity() : largest<T>();
  }
}

template <real T>
BATTEN_HD_INLINE constexpr bool is_nan(const T& x) {
  if constexpr (machine_real<T>) {
    return unsigned_bits(x) > infinity_bits<T>;
  } else {
    return x != x;  // NOLINT(misc-redundant-expression)
  }
}

/// Under -ffast-math a NaN can pass any comparison or clamp, so what keeps a read in bounds needs a second check.
BATTEN_HD_INLINE bool nan_may_pass() {
#if (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST) || defined(BATTEN_DEVICE_PASS)
  return true;
#elif defined(__clang__) && defined(__OPTIMIZE__)
  // No macro tells of -fno-honor-nans alone. So ask the optimiser whether it is sure of a number that it can't see.
  std::uint32_t bits;
  __asm__("" : "=r"(bits));
  const auto unknown = std::bit_cast<float>(bits);
  return __builtin_constant_p(unknown != unknown) != 0;  // NOLINT(misc-redundant-expression)
#elif defined(__clang__)
  return true;
#else
  return false;
#endif
}

template <real T>
BATTEN_HD_INLINE constexpr bool is_finite(const T& x) {
  if constexpr (machine_real<T>) {
    return unsigned_bits(x) < infinity_bits<T>;
  } else {
    return !is_nan(x) && magnitude(x) <= largest<T>();
  }
}

template <real T>
T pi() {
  using std::acos;
  return acos(T(-1));
}

/// Scales x to [1/2, 1) in magnitude, and returns the power of two that it took out.
/// Out of line, as Clang 22 vectorises a loop around frexp wrongly.
template <real T>
BATTEN_NOINLINE int take_exponent(T& x) {
  using std::frexp;
  int exponent = 0;
  if (is_finite(x)) x = frexp(T(x), &exponent);
  return exponent;
}

/// The e for which a finite x that isn't 0 has a magnitude from 2 to the e - 1 up to 2 to the e.
template <real T>
int exponent_of(T x) {
  return take_exponent(x);
}

template <real T>
T times_power_of_two(const T& x, int exponent) {
  using std::ldexp;
  return ldexp(x, exponent);
}

/// The power of two that brings a size to [1/2, 1), as far as both it and its inverse stay finite.
template <real T>
inline T unit_scale(const T& size) {
  T fraction = min_of(max_of(size, smallest_normal<T>()), T(largest<T>() / 4));
  if constexpr (machine_real<T>) {  // the exponent of the result is that of the fraction, mirrored
    constexpr bits_t<T> step = bits_t<T>(1) << (std::numeric_limits<T>::digits - 1);
    const bits_t<T> mirrored = infinity_bits<T> - 2 * step - (unsigned_bits(fraction) & infinity_bits<T>);
    if (is_finite(fraction)) return size == 0 ? T(1) : std::bit_cast<T>(mirrored);
  }
  return size == 0 ? T(1) : times_power_of_two(T(1), -take_exponent(fraction));
}

/// What to multiply an equation of that positive size by, so that its products don't underflow: a power of two, which
/// changes no digit. It takes a few integer instructions, and is 1 for the types whose range needs none.
template <real T>
BATTEN_INLINE constexpr T equilibrating_scale([[maybe_unused]] const T& size) {
  if constexpr (machine_real<T>) {
    constexpr bits_t<T> step = bits_t<T>(1) << (std::numeric_limits<T>::digits - 1);
    return std::bit_cast<T>(infinity_bits<T> - step - (std::bit_cast<bits_t<T>>(size) & infinity_bits<T>));
  } else {
    return 1;
  }
}

// At compile time these three have no C library, and on a device they do without it.

/// The gap between the numbers of T around a finite x.
template <real T>
BATTEN_HD constexpr T unit_in_last_place(const T& x) {
  T size = max_of(magnitude(x), smallest_normal<T>());
  if constexpr (!on_device) {
    if (!at_compile_time()) return times_power_of_two(epsilon<T>(), take_exponent(size) - 1);
  }
  T power = 1;
  while (power > size) power /= 2;
  while (power <= size / 2) power *= 2;
  return power * epsilon<T>();
}

/// The exact remainder of a finite x by a positive period, with the sign of x.
template <real T>
BATTEN_HD constexpr T remainder_of(const T& x, const T& period) {
  if (magnitude(x) < period) return x;
  if constexpr (!on_device) {
    using std::fmod;
    if (!at_compile_time()) return fmod(x, period);
  }
  T rest = magnitude(x);  // long division, in which every subtraction is exact
  T step = period;
  while (step <= rest / 2) step *= 2;
  for (; step >= period; step /= 2) {
    if (rest >= step) rest -= step;
  }
  return x < 0 ? T(-rest) : rest;
}

/// The whole number nearest to x.
template <real T>
BATTEN_HD constexpr T nearest_whole(const T& x) {
  if constexpr (!on_device) {
    using std::round;
    if (!at_compile_time()) return round(x);
  }
  const T shifted = x + T(x < 0 ? -0.5 : 0.5);
  return magnitude(x) < 1 / epsilon<T>() ? T(shifted - remainder_of(shifted, T(1))) : x;
}

/// What rounding took from a + b: the exact sum is the rounded one plus this (Knuth's two-sum).
template <real T>
BATTEN_HD constexpr T rounding_of_sum(const T& a, const T& b) {
  const T sum = a + b;
  const T b_kept = sum - a;
  return (a - (sum - b_kept)) + (b - b_kept);
}

}  // namespace batten::detail
BATTEN_HD_END
