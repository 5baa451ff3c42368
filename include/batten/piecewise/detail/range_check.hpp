// Refuses data whose coefficients overflow, or underflow enough to change the values.
#pragma once

#include "../../core/error.hpp"
#include "piece.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// One quick pass that clears nearly all data: every coefficient is finite, and far from both ends of the range.
template <int Degree, real R, working_value<R> W>
constexpr bool plainly_in_range(std::span<const W> c, std::size_t knots, const R& width) {
  if constexpr (transparent<W>) {
    W sums[Degree + 1]{};
    for (std::size_t i = 0; i < knots; ++i) {
      BATTEN_UNROLL
      for (std::size_t k = 0; k <= Degree; ++k) sums[k] = sums[k] + magnitudes(c[(Degree + 1) * i + k]);
    }
    const R reach = greater(width, R(1));
    W least_top = sums[0] / static_cast<R>(knots);
    for (int k = 0; k < Degree; ++k) least_top = least_top / reach;
    const auto clear = [](const R& bound, const R& top) {
      return is_finite(bound) && bound < largest<R>() / 8 && top > smallest_normal<R>();
    };
    return every(clear, horner<Degree>(sums, reach), least_top);
  } else {
    return true;
  }
}

/// How large the terms of a piece get. For a line, 0 in any part whose samples are not finite.
template <int Degree, real R, transparent W>
constexpr W piece_size(const W* c, const R& h) {
  W sizes[Degree + 1]{};
  for (int k = 0; k <= Degree; ++k) sizes[k] = magnitudes(c[k]);
  const auto counted = [](const R& size, const R& start, const R& end) {
    return is_finite(start) && is_finite(end) ? size : R(0);
  };
  const W rise = horner<Degree - 1>(sizes + 1, h) * h;
  const auto larger = [](const R& a, const R& b) { return is_nan(b) ? b : greater(a, b); };
  return each(counted, each(larger, sizes[0], rise), c[0], c[Degree + 1]);
}

/// The thorough check. Where a coefficient may have underflowed, the piece must still reach the next one's value and
/// slope, to within the rounding of the largest values.
template <int Degree, real R, real T, working_value<R> W>
BATTEN_COLD constexpr void check_range(std::span<const T> x, std::span<const W> coefficients, const char* who,
                                       bool judges_underflow = true) {
  if constexpr (transparent<W>) {
    constexpr std::size_t stride = Degree + 1;
    const auto gap = [&](std::size_t i) { return R(static_cast<R>(x[i + 1]) - static_cast<R>(x[i])); };
    const auto object = [&](std::size_t i, const char* what) {
      refuse(who, "the coefficients of the piece from x = ", x[i], " to ", x[i + 1], what,
             " their type; rescale x or y, or use a wider type");
    };

    W scale{};
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      const W size = piece_size<Degree>(&coefficients[stride * i], gap(i));
      if (!all_finite(size)) object(i, " overflow");
      scale = each([](const R& a, const R& b) { return greater(a, b); }, scale, size);
    }
    if (Degree > 1 && !all_finite(coefficients[stride * (x.size() - 1) + 2])) object(x.size() - 2, " overflow");

    for (std::size_t i = 0; i + 1 < x.size() && judges_underflow; ++i) {
      const W* c = &coefficients[stride * i];
      const R h = gap(i);
      const auto harmless = [&](const R& miss, const R& size) {
        R top = size;
        for (int k = 0; k < Degree; ++k) top /= greater(h, R(1));
        return top >= smallest_normal<R>() || (Degree == 1 && !is_finite(miss)) ||
               magnitude(miss) <= 64 * epsilon<R>() * greater(size, smallest_normal<R>());
      };
      // Above degree 1, what a secant loses to underflow can reach across all the knots.
      const auto stays_small = [&](const R& start, const R& end, const R& size) {
        const R width = static_cast<R>(x.back()) - static_cast<R>(x.front());
        return start == end || magnitude(R((end - start) / h)) >= smallest_normal<R>() ||
               smallest_normal<R>() * width / 64 <= greater(size, smallest_normal<R>());
      };
      if (Degree > 1 && !every(stays_small, c[0], c[stride], scale)) object(i, " underflow");
      const W slope_miss = piece_derivative(c, h, derivative_factors<Degree, R>(1)) - c[stride + 1];
      if (!every(harmless, W(horner<Degree>(c, h) - c[stride]), scale) ||
          (Degree > 1 && !every(harmless, W(slope_miss * h), scale))) {
        object(i, " underflow");
      }
    }
  }
}

}  // namespace batten::detail
