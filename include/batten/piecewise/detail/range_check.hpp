// Whether pieces in powers of `x - knot` overflow their type, or underflow enough to change the values.
#pragma once

#include "../../core/error.hpp"
#include "piece.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

/// Whether a sample isn't finite among the `reach` on each side of interval i. Along a period, the last is the first.
template <std::semiregular W>
constexpr bool is_near_hole(std::span<const W> y, std::size_t i, std::size_t reach, bool periodic = false) {
  const std::size_t n = y.size() - 1;
  for (std::size_t k = i + 1; k <= i + 2 * reach; ++k) {
    const bool within = k >= reach && k - reach <= n;
    if ((within || periodic) && !all_finite(y[within ? k - reach : (k + (n - 1) * reach) % n])) return true;
  }
  return false;
}

template <real R, real T>
constexpr R widest_gap(std::span<const T> x) {
  R widest = 0;
  for (std::size_t i = 1; i < x.size(); ++i)
    widest = greater(widest, R(static_cast<R>(x[i]) - static_cast<R>(x[i - 1])));
  return widest;
}

/// One quick pass that clears nearly all data: among the pieces that count, no term can overflow, and what underflow
/// takes from a coefficient is less than the rounding of the least sample.
template <int Degree, real R, real T, transparent W, std::predicate<std::size_t> Counts>
bool plainly_in_range(std::span<const T> x, const W* c, const Counts& counts) {
  const auto least_but_zero = [](const R& so_far, const R& size) { return size < so_far && size > 0 ? size : so_far; };
  W sums[Degree + 1]{};
  W least = convert<W>(largest<R>());
  for (std::size_t i = 0; i < x.size(); ++i, c += Degree + 1) {
    if (!counts(i)) continue;
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= Degree; ++k) sums[k] = sums[k] + magnitudes(c[k]);
    // Along a run of zeros a spline's slopes die away, and in float they are soon too small for their pieces.
    least =
        each(least_but_zero, least, std::same_as<R, float> ? W(magnitudes(c[0]) + magnitudes(c[1])) : magnitudes(c[0]));
  }
  least = each(least_but_zero, least, W(sums[0] + sums[1]));
  const auto clears = [&](const R& reach) {
    W top = least;
    for (int k = 0; k < Degree; ++k) top = top / reach;
    const auto clear = [&](const R& bound, const R& low) {
      return is_finite(bound) && bound < largest<R>() / 8 && (reach == 1 || low >= smallest_normal<R>());
    };
    return every(clear, horner<Degree>(sums, reach), top);
  };
  return clears(greater(R(static_cast<R>(x.back()) - static_cast<R>(x.front())), R(1))) ||
         clears(greater(widest_gap<R>(x), R(1)));
}

/// The thorough check, for a table that has no room to scale its pieces. Where a coefficient may have underflowed, the
/// piece must still reach the next one's value and slope, to within the rounding of its own size.
template <int Degree, real R, real T, working_value<R> W>
BATTEN_COLD constexpr void require_in_range(std::span<const T> x, std::span<const W> y, const W* c, std::size_t reach,
                                            const char* who) {
  if constexpr (transparent<W>) {
    constexpr std::size_t stride = Degree + 1;
    for (std::size_t i = 0; i + 1 < x.size(); ++i, c += stride) {
      if (is_near_hole(y, i, reach)) continue;
      const auto object = [&](const char* what) {
        refuse(who, "the coefficients of the piece from x = ", x[i], " to ", x[i + 1], what,
               " their type; use a wider type, or a class such as cubic_spline, which scales its pieces");
      };
      const R h = static_cast<R>(x[i + 1]) - static_cast<R>(x[i]);
      W sizes[stride]{};
      for (std::size_t k = 0; k < stride; ++k) sizes[k] = magnitudes(c[k]);
      const W rise = horner<Degree - 1>(sizes + 1, h) * h;
      if (!all_finite(rise) || (Degree > 1 && !all_finite(c[stride + Degree]))) object(" overflow");

      const auto harmless = [&](const R& miss, const R& start, const R& change) {
        const R size = greater(greater(start, change), smallest_normal<R>());
        R top = size;
        for (int k = 0; k < Degree; ++k) top /= greater(h, R(1));
        return top >= smallest_normal<R>() || magnitude(miss) / 16 <= epsilon<R>() * size;
      };
      const W slope_miss = piece_derivative(c, h, derivative_factors<Degree, R>(1)) - c[stride + 1];
      if (!every(harmless, W(horner<Degree>(c, h) - c[stride]), sizes[0], rise) ||
          (Degree > 1 && !every(harmless, W(slope_miss * h), sizes[0], rise))) {
        object(" underflow");
      }
    }
  }
}

}  // namespace batten::detail
