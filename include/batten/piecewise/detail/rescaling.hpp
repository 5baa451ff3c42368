// Pieces for data whose coefficients in powers of `x - knot` would leave their type.
//
// Each piece is held in powers of `(x - knot) * scale`, where its scale is a power of two near the inverse of its
// length. Its coefficients are then of the size of its samples, whatever the units of x.
//
// Scales slow a query, so a table has them only if it must. There are three checks of that, one for each way to pieces:
//
// - surely_in_range() clears a whole spline in a quick pass, and fit_scaled() takes what it doesn't;
// - piece_builder, which starts from scaled pieces, takes their scales off if every piece can do without;
// - require_in_range() is for fixed_table, which has no room for scales, and refuses only what really goes wrong.
#pragma once

#include "../../core/error.hpp"
#include "../../detail/buffer.hpp"
#include "../../detail/callable.hpp"
#include "fit.hpp"
#include "piece.hpp"
#include "secants.hpp"

#include <concepts>
#include <cstddef>
#include <limits>
#include <span>

namespace batten::detail {

/// A piece counts as in range if the sum of the sizes of its terms is this far below the largest number. That leaves
/// room for the factors of a cubic's derivatives, up to 6.
inline constexpr int safety_factor = 8;

/// The powers of two that are kept free above a gap or a secant, for the sums and multiples that a slope rule forms.
inline constexpr int slope_rule_bits = 8;

/// A piece whose slopes are near the largest number gets a length of 2 to this, which makes its terms smaller.
inline constexpr int huge_piece_doublings = 8;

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
BATTEN_COLD R widest_gap(std::span<const T> x) {
  R widest = 0;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) widest = max_of(widest, gap_after<R>(x, i));
  return widest;
}

/// The least magnitude of any part that isn't 0 or NaN, or else the largest number.
template <real R, has_real_parts W>
R min_nonzero(std::span<const W> items) {
  R least = largest<R>();
  std::size_t i = 0;
  if constexpr (machine_real<W>) {
    using P = pack_t<W, 16>;
    P each_lane = splat<P>(least);
    for (; i + lanes<P> <= items.size(); i += lanes<P>) {
      const P size = magnitude(load<P>(&items[i]));
      const P counted = if_less(splat<P>(0), size, size, splat<P>(least));
      each_lane = if_less(counted, each_lane, counted, each_lane);
    }
    least = least_of_lanes(each_lane);
  }
  for (i *= flat_size<W>; i < items.size() * flat_size<W>; ++i) {
    const R size = magnitude(flat_part(items[i / flat_size<W>], i % flat_size<W>));
    if (size > 0) least = min_of(least, size);
  }
  return least;
}

/// Quick passes that clear nearly all data: among the pieces that count, no term can overflow, and what underflow takes
/// from a coefficient is less than the rounding of the `least` number that the pieces were made from.
template <int Degree, real R, real T, has_real_parts W, predicate<std::size_t> Counts>
bool surely_in_range(std::span<const T> x, const W* c, const R& least, const Counts& counts) {
  W sums[Degree + 1]{};
  for (std::size_t i = 0; i < x.size(); ++i, c += Degree + 1) {
    if (!counts(i)) continue;
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= Degree; ++k) sums[k] = sums[k] + magnitudes(c[k]);
  }
  const auto is_safe_over = [&](const R& longest) {
    const R reach = max_of(longest, R(1));
    R lowest = smallest_normal<R>();
    for (int k = 0; k < Degree; ++k) lowest *= reach;
    const W bound = horner<Degree>(sums, reach);
    return all_finite(bound) && largest_part<R>(bound) < max_addend<R>(safety_factor) &&
           (reach == 1 || least >= lowest);
  };
  return is_safe_over(static_cast<R>(x.back()) - static_cast<R>(x.front())) || is_safe_over(widest_gap<R>(x));
}

/// The thorough check, for a table that has no room to scale its pieces. Where a coefficient may have underflowed, the
/// piece must still reach the next one's value and slope, to within the rounding of its own size.
template <int Degree, real R, real T, working_value<R> W>
BATTEN_COLD constexpr void require_in_range(std::span<const T> x, std::span<const W> y, const W* c, std::size_t reach,
                                            const char* who) {
  if constexpr (has_real_parts<W>) {
    constexpr std::size_t stride = Degree + 1;
    for (std::size_t i = 0; i + 1 < x.size(); ++i, c += stride) {
      if (is_near_hole(y, i, reach)) continue;
      const auto refuse_it = [&](const char* what) {
        refuse(who, "the coefficients of the piece from x = ", x[i], " to ", x[i + 1], what,
               " their type; use a wider type, or a class such as cubic_spline, which scales its pieces");
      };
      const R h = static_cast<R>(x[i + 1]) - static_cast<R>(x[i]);
      W sizes[stride]{};
      for (std::size_t k = 0; k < stride; ++k) sizes[k] = magnitudes(c[k]);
      const W rise = horner<Degree - 1>(sizes + 1, h) * h;
      if (!all_finite(rise) || (Degree > 1 && !all_finite(c[stride + Degree]))) refuse_it(" overflow");

      const auto is_harmless = [&](const R& residual, const R& start, const R& change) {
        const R size = max_of(max_of(start, change), smallest_normal<R>());
        R top = size;
        for (int k = 0; k < Degree; ++k) top /= max_of(h, R(1));
        return top >= smallest_normal<R>() || magnitude(residual) / 16 <= epsilon<R>() * size;
      };
      const W slope_residual = piece_derivative(c, h, derivative_factors<Degree, R>(1)) - c[stride + 1];
      if (!all_parts(is_harmless, W(horner<Degree>(c, h) - c[stride]), sizes[0], rise) ||
          (Degree > 1 && !all_parts(is_harmless, W(slope_residual * h), sizes[0], rise))) {
        refuse_it(" underflow");
      }
    }
  }
}

/// The power of two, as near to 1 as may be, by which to stretch the gaps so that the secants stay in range.
template <piecewise_method M, real T, class V>
  requires has_real_parts<work_t<V, T>>
int secant_shift(const line_fitter<M, T, V>& line) {
  using C = wide_t<V, T>;
  constexpr int top = std::numeric_limits<C>::max_exponent - slope_rule_bits;
  int high = top;  // the shift should be from low to high, and must be from least to most
  int low = -top;
  int most = top;
  int least = -top;
  for (std::size_t i = 0; i + 1 < line.x.size(); ++i) {
    if (line.gap(i) == 0) continue;
    const int gap = exponent_of(line.gap(i));
    most = i == 0 ? top - gap : min_of(most, top - gap);
    least = i == 0 ? -top - gap : max_of(least, -top - gap);
    for (std::size_t k = 0; k < flat_size<work_t<V, T>>; ++k) {
      const C rise = static_cast<C>(flat_part(line.y[i + 1], k)) - static_cast<C>(flat_part(line.y[i], k));
      if (rise == 0 || !is_finite(rise)) continue;
      high = min_of(high, exponent_of(rise) - gap + top - std::numeric_limits<C>::digits);
      low = max_of(low, exponent_of(rise) - gap - top + std::numeric_limits<C>::digits);
    }
  }
  if (least > most && M::degree == 1) return 0;  // a line adds no gaps, so it needs no room above them
  return min_of(max_of(max_of(min_of(0, high), low), least), most);
}

/// Whether a piece moves so far from a huge first sample that the distance overflows, though the value may not.
template <int Degree, real R, has_real_parts W>
bool rise_overflows(const W* c, const R& length) {
  const auto is_in_range = [](const R& start, const R& move) {
    return is_finite(R(move * (1 + 16 * epsilon<R>()))) || (move < 0 ? start : R(-start)) < near_overflow<R>();
  };
  for (int k = 1; k <= 64; ++k) {
    const R t = length * static_cast<R>(k) / 64;
    if (!all_parts(is_in_range, c[0], W(horner<Degree - 1>(c + 1, t) * t))) return true;
  }
  return false;
}

/// Whether values whose size can't be seen stay in range in powers of `x - knot`, given the scale of their piece.
template <int Degree, real R>
bool is_moderate_scale(const R& scale) {
  R power = 1;
  for (int k = 0; k < 2 * Degree; ++k) power *= scale;
  return smallest_normal<R>() < power && power < largest<R>();
}

/// For such values: fits the line again in units of its widest gap, if any gap needs a scale, and returns the scales.
template <piecewise_method M, real T, class V>
buffer<T> fit_opaque_in_range(const M& method, const line_fitter<M, T, V>& line, std::span<T> reals,
                              work_t<V, T>* out) {
  bool plain = true;
  for (std::size_t j = 0; j + 1 < line.x.size(); ++j)
    plain = plain && (line.gap(j) == 0 || is_moderate_scale<M::degree>(line.gap(j)));
  if (plain) return {};
  const int shift = -exponent_of(widest_gap<T>(line.x));
  line.find_secants_and_slopes(method, shift, reals);
  buffer<T> scales(line.x.size());
  for (std::size_t i = 0; i < line.x.size(); ++i, out += M::degree + 1) {
    const T gap = line.gap(line.interval_of(i));
    scales[i] = unit_scale(gap);
    line.write(i, gap * scales[i], times_power_of_two(T(1 / scales[i]), shift), out);
  }
  return scales;
}

/// Fits the line again, writes the pieces and returns their scales. Refuses what even then is out of range: a piece
/// that moves by more than the largest number, or gaps or secants from both ends of the range.
template <piecewise_method M, real T, class V>
BATTEN_COLD buffer<scalar_t<V, T>> fit_scaled(const M& method, const line_fitter<M, T, V>& line,
                                              std::span<wide_t<V, T>> reals, work_t<V, T>* out, const char* who) {
  using C = wide_t<V, T>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  constexpr int top = std::numeric_limits<R>::max_exponent - 2;
  buffer<R> scales(line.x.size());
  const int shift = secant_shift(line);
  const auto refuse_it = [&](std::size_t j, const char* what) {
    refuse_piece(who, line.x[j], line.x[j + 1], what, " its type, however it is scaled; use a wider type");
  };
  for (std::size_t j = 0; j + 1 < line.x.size(); ++j) {
    if (times_power_of_two(gap_after<C>(line.x, j, shift), -shift) != line.gap(j)) refuse_it(j, " underflows");
  }
  line.find_secants_and_slopes(method, shift, reals);
  const C widest = times_power_of_two(widest_gap<C>(line.x), shift);
  for (std::size_t i = 0; i < line.x.size(); ++i, out += M::degree + 1) {
    const std::size_t j = line.interval_of(i);
    const C h = times_power_of_two(line.gap(j), shift);
    const C steepest = max_of(largest_part<C>(line.slopes_found()[j]), largest_part<C>(line.slopes_found()[j + 1]));
    // Near the largest number a piece is made longer, so that the partial sums of Horner's rule are smaller.
    const bool is_huge = max_of(steepest, largest_part<C>(line.secants_found()[j])) * h >
                         static_cast<C>(max_addend<R>(1 << (huge_piece_doublings + 2)));
    const int power = min_of(max_of((is_huge ? huge_piece_doublings : 1) - exponent_of(line.gap(j)), -top), top);
    scales[i] = times_power_of_two(R(1), power);
    line.write(i, times_power_of_two(line.gap(j), power), times_power_of_two(C(1), shift - power), out);
    if (h == 0 || (!M::need.finite_values && is_near_hole(line.y, j, M::reach, line.shape.periodic))) continue;

    const W rise = line.y[j + 1] - line.y[j];
    bool finite = all_finite(rise);
    for (int k = 1; k <= M::degree; ++k) finite = finite && all_finite(out[k]);
    if (is_huge && i == j && !M::bounded) {
      finite = finite && !rise_overflows<M::degree>(out, static_cast<R>(times_power_of_two(line.gap(j), power)));
    }
    bool underflows = false;
    for (std::size_t k = 0; k < flat_size<W>; ++k) {
      const auto size =
          static_cast<C>(max_of(magnitude(flat_part(line.y[j], k)), magnitude(flat_part(line.y[j + 1], k))));
      underflows =
          underflows ||
          (flat_part(rise, k) != 0 && magnitude(flat_part(line.secants_found()[j], k)) < smallest_normal<C>() &&
           smallest_normal<C>() * (M::degree == 1 ? h : widest) / 16 > max_of(size, smallest_normal<C>()));
    }
    if (!finite || underflows) refuse_it(j, finite ? " underflows" : " overflows");
  }
  return scales;
}

/// Writes the pieces, and returns their scales if they need any. `suspect()` is called before that is looked into. Up
/// to `LocalKnots` knots need no working space but the stack.
template <class V, std::size_t LocalKnots = 0, real T, piecewise_method M, callable Suspect>
buffer<scalar_t<V, T>> fit_in_range(const M& method, std::span<const T> x, std::span<const work_t<V, T>> y,
                                    const line_shape& shape, std::span<work_t<V, T>> pieces, const char* who,
                                    spare_blocks* spare, Suspect suspect) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using fitter = line_fitter<M, T, V>;
  using C = typename fitter::C;
  constexpr bool reals_fit_in_pieces = std::same_as<W, C>;  // which are written last
  using Wide = typename fitter::Wide;
  constexpr std::size_t own_per_knot = reals_fit_in_pieces ? 0 : fitter::reals_per_knot;
  const reused_buffer<Wide, max_of(items_in<Wide, 1024>, fitter::values_per_knot * LocalKnots)> values(
      fitter::values_per_knot * x.size(), spare);
  const reused_buffer<C, own_per_knot * max_of(items_in<C, 320>, LocalKnots)> own_reals(own_per_knot * x.size(), spare);
  std::span<C> reals = own_reals.view();
  if constexpr (reals_fit_in_pieces) reals = pieces.first(fitter::reals_per_knot * x.size());

  const fitter line{x, y, shape, values.view(), spare};
  line.find_secants_and_slopes(method, 0, reals);
  line.write_plain(pieces);
  if constexpr (has_real_parts<W>) {
    R least = min_nonzero<R>(y);
    // Slopes count too if there is nothing else, or in float, where along a run of zeros they soon get too small.
    if (M::degree > 1 && (!std::same_as<R, C> || least == largest<R>())) {
      const C slope = min_nonzero<C>(std::span(line.slopes_found(), x.size()));
      least = static_cast<R>(min_of(slope, static_cast<C>(least)));
    }
    if (surely_in_range<M::degree>(x, pieces.data(), least, [](std::size_t /*i*/) { return true; })) return {};
    suspect();
    if constexpr (!M::need.finite_values) {
      const auto has_no_hole = [&](std::size_t i) {
        return !is_near_hole(y, line.interval_of(i), M::reach, shape.periodic);
      };
      if (surely_in_range<M::degree>(x, pieces.data(), least, has_no_hole)) return {};
    }
    return fit_scaled(method, line, reals, pieces.data(), who);
  } else {
    return fit_opaque_in_range(method, line, reals, pieces.data());
  }
}

}  // namespace batten::detail
