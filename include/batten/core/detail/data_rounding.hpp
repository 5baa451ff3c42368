// How coarsely the caller's numbers were rounded, which their type may not tell, and which of them are copies of one.
#pragma once

#include "../../detail/callable.hpp"
#include "value/each_part.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// How far rounding may have moved a knot. A whole number, such as a timestamp, is taken to be exact.
template <real R, real T>
constexpr R knot_error_bound(const T& x) {
  const T size = magnitude(x);
  const bool is_whole = size < 1 / epsilon<T>() && nearest_whole(size) == size;
  return is_whole ? R(0) : R(static_cast<R>(size) * static_cast<R>(epsilon<T>()));
}

template <real T>
bool fits_float(const T& x) {
  return magnitude(x) <= static_cast<T>(largest<float>()) && static_cast<T>(static_cast<float>(x)) == x;
}

/// Whether a float holds x, but only just, as it does what was rounded to one. A number that is exact needs fewer than
/// 17 bits, or is a large count of halves, quarters or eighths, as the centre of a cell on a map is.
template <real T>
bool looks_rounded_to_float(const T& x) {
  if (!fits_float(x)) return false;
  const auto narrow = static_cast<float>(x);
  return unsigned_bits(narrow) % 256 != 0 && magnitude(narrow) < 0x1p20F &&
         static_cast<float>(static_cast<std::int32_t>(8 * narrow)) != 8 * narrow;
}

/// The epsilon of T, or that of float if these numbers or points have been through one. Only finite numbers count.
template <real T, std::semiregular Item>
T data_epsilon(std::span<const Item> items) {
  if (epsilon<T>() >= static_cast<T>(epsilon<float>())) return epsilon<T>();
  bool is_rounded = false;
  for (const Item& item : items) {
    const auto numbers = convert<work_t<Item, T>>(item);
    for (std::size_t k = 0; k < flat_size<work_t<Item, T>>; ++k) {
      const auto& x = flat_part(numbers, k);
      if (is_finite(x) && !fits_float(x)) return epsilon<T>();
      is_rounded = is_rounded || (is_finite(x) && looks_rounded_to_float(x));
    }
  }
  return is_rounded ? static_cast<T>(epsilon<float>()) : epsilon<T>();
}

/// Whether one of the two points is what floats make of the other.
template <real T, std::size_t N>
bool is_float_copy(const std::array<T, N>& p, const std::array<T, N>& q) {
  const auto narrows = [](const std::array<T, N>& wide, const std::array<T, N>& narrow) {
    bool is_rounded = false;
    for (std::size_t a = 0; a < N; ++a) {
      if (!(magnitude(wide[a]) <= static_cast<T>(largest<float>()))) return false;
      if (static_cast<T>(static_cast<float>(wide[a])) != narrow[a]) return false;
      is_rounded = is_rounded || looks_rounded_to_float(narrow[a]);
    }
    return is_rounded;
  };
  return narrows(p, q) || narrows(q, p);
}

/// Whether x has so few decimals that printing `exact` may have given it, as 6.2832 for 2π. 359.99 for 360 has not.
template <real T>
bool is_printed_copy(const T& x, const T& exact) {
  const T error = magnitude(T(x - exact));
  for (T scale = 10; scale * error < static_cast<T>(0.9); scale *= 10) {
    const T digits = x * scale;
    if (magnitude(T(digits - nearest_whole(digits))) <= 2 * epsilon<T>() * magnitude(digits)) return true;
  }
  return error == 0;
}

/// Where rounding could explain a step, but so could close sampling, the steps beside it must be this many times
/// longer.
inline constexpr int min_clearance = 1000;

/// How far away other numbers must be for these two to count as copies of one, or the largest T if they never do.
///
/// Copies may be apart by their own rounding, or by that of one to a float. Sums leave more, as do 0.1 + 0.2 - 0.3 and
/// a clock that adds up its steps, but what they leave is tiny, and has few bits.
template <real T>
T copy_clearance(const T& a, const T& b) {
  const T step = magnitude(T(b - a));
  if (step <= 2 * static_cast<T>(epsilon<float>()) * magnitude(a) &&
      (step <= 2 * max_of(knot_error_bound<T>(a), knot_error_bound<T>(b)) || is_float_copy<T, 1>({a}, {b}))) {
    return step * min_clearance;
  }
  const bool is_residue = step <= static_cast<T>(256 * epsilon<double>()) * max_of(T(1), magnitude(a)) &&
                          step < static_cast<T>(1e-9) && fits_float(step) && !looks_rounded_to_float(step);
  return is_residue ? T(step * static_cast<T>(1e9)) : largest<T>();
}

/// Of `count` points in a row, the last of the run from `first` on that are copies of one point. Rounding can make such
/// a run, but so can close sampling, so a run must also stand clear of the points on either side of it.
///
/// `clearance(j)` is how far away those must be for point j to be a copy of the first: 0 if the two are equal, and the
/// largest R if rounding can't part them so. `gap(j)` is the distance from point j to the next.
template <real R, callable<std::size_t> Clearance, callable<std::size_t> Gap>
std::size_t last_copy(std::size_t first, std::size_t count, const Clearance& clearance, const Gap& gap) {
  const R gap_before = first == 0 ? largest<R>() : min_of(R(gap(first - 1)), largest<R>());
  std::size_t last = first;
  R needed = 0;
  for (std::size_t j = first + 1; j < count; ++j) {
    needed = max_of(needed, clearance(j));
    if (needed > 0 && needed >= gap_before) break;
    if (needed == 0 || (j + 1 < count ? needed < gap(j) : first > 0)) last = j;
  }
  return last;
}

/// The same for the ascending numbers `x(j)`.
template <real T, callable<std::size_t> Number>
BATTEN_INLINE std::size_t last_copy(std::size_t first, std::size_t count, const Number& x) {
  const auto gap = [&](std::size_t j) { return T(x(j + 1) - x(j)); };
  if (first > 0 && first + 1 < count && gap(first) * min_clearance > gap(first - 1)) return first;
  return last_copy<T>(first, count, [&](std::size_t j) { return copy_clearance<T>(x(first), x(j)); }, gap);
}

}  // namespace batten::detail
