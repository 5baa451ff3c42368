// What a slope rule reads: the gaps between the knots, and the secants across them.
#pragma once

#include "../../core/detail/data_rounding.hpp"
#include "../../core/detail/method.hpp"
#include "../../core/detail/query.hpp"
#include "../../detail/callable.hpp"
#include "piece.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten::detail {

/// What the piecewise methods say about themselves.
struct piecewise_defaults : method_defaults {
  static constexpr unsigned marks = jumps_mark | period_mark;

  /// How many reals of working space the slope rule takes for each knot: at most 2.
  static constexpr std::size_t workspace_per_knot = 0;

  /// Whether the slope rule reads `secants::error_bound`, which then takes the place of one of those.
  static constexpr bool reads_error_bounds = false;

  /// Whether each piece stays between its two samples, which rounding is then not allowed to spoil.
  static constexpr bool bounded = false;
};

/// A method that gives the pieces a `degree` and, from degree 2 up, has a member `slopes(secants, k, workspace)` that
/// writes the slope at each knot of one run to k. One of degree 0 has `steps()`, a step_kind.
template <class M>
concept piecewise_method = method<M> && has_degree<M>;

/// What the ends of some knots are.
struct line_shape {
  bool takes_jumps = false;  ///< whether the knots are marked so; each jump is a gap of 0
  bool jump_before = false, jump_after = false;
  bool periodic = false;
};

template <real T>
line_shape shape_of(const knot_search<T>& search) {
  return {search.marks.takes_jumps, search.marks.starts_at_jump, false, search.is_periodic()};
}

/// At least two samples of V, as the gaps and `p[i] = (y[i+1] - y[i]) / h(i)`. C is their wide_t.
template <real C, class V>
struct secants {
  using R = scalar_t<V, C>;
  using W = work_t<V, C>;

  std::span<const R> gaps;
  std::span<const W> p;
  std::span<const R> error_bound{};  ///< how far the rounding of its two samples may have moved each secant
  line_shape shape{};
  int shift = 0;          ///< the gaps are the real ones times 2 to this
  std::size_t first = 0;  ///< where this run starts in the whole line

  constexpr std::size_t size() const { return gaps.size() + 1; }
  constexpr const R& h(std::size_t i) const { return gaps[i]; }

  /// A derivative of that order with respect to the real x, as one in the units of the gaps.
  constexpr W in_units(const W& given, int order) const {
    if constexpr (has_real_parts<W>) {
      return shift == 0 ? given : times_power_of_two(given, -shift * order);
    } else {
      const R unit = shift == 0 ? R(1) : times_power_of_two(R(1), -shift);
      return order == 1 ? given * unit : given * unit * unit;
    }
  }

  /// The knots from `from` to `to`, with a jump at each end that isn't the line's.
  constexpr secants run(std::size_t from, std::size_t to) const {
    return {gaps.subspan(from, to - from),
            p.subspan(from, to - from),
            error_bound.empty() ? error_bound : error_bound.subspan(from, to - from),
            {shape.takes_jumps, from > 0 || shape.jump_before, to < gaps.size(), shape.periodic},
            shift,
            from};
  }
};

/// The same for a short line in each lane of a pack.
template <packed P, std::size_t Knots>
struct lane_secants {
  using R = P;

  P gaps[Knots - 1], p[Knots - 1], error_bound[Knots - 1];

  static constexpr std::size_t size() { return Knots; }
  BATTEN_INLINE const P& h(std::size_t i) const { return gaps[i]; }
};

/// Either of those.
template <class Line>
concept secant_line = packed<typename Line::R> && requires(const Line& s) { s.h(s.size() - 2); };

/// A method whose slope rule also runs on packs.
template <class M>
concept has_lane_slopes = (M::reach != max_knots) && requires(const M& m, const lane_secants<double, 2 * M::reach>& s,
                                                              double* k) { m.lane_slopes(s, k); };

template <real C, class V>
using real_workspace = std::span<scalar_t<V, C>>;

/// Calls `visit(first, last)` for the knots of each run between jumps. The last run may be one knot.
template <real T, callable<std::size_t, std::size_t> Visit>
void for_each_run(std::span<const T> x, const Visit& visit) {
  for (std::size_t first = 0, last = 0; first < x.size(); first = ++last) {
    while (last + 1 < x.size() && x[last] < x[last + 1]) ++last;
    visit(first, last);
  }
}

/// The gap after knot i, times 2 to the power `shift`.
template <real R, real T>
constexpr R gap_after(std::span<const T> x, std::size_t i, int shift = 0) {
  const R gap = static_cast<R>(x[i + 1]) - static_cast<R>(x[i]);
  return shift == 0 ? gap : times_power_of_two(gap, shift);
}

template <real R, working_value<R> W>
constexpr void write_secants(std::span<const R> gaps, const W* y, W* p) {
  for (std::size_t i = 0; i < gaps.size(); ++i) p[i] = (y[i + 1] - y[i]) / gaps[i];
}

/// How far a secant p over a gap h may be off, if its two samples may be by `in_y` together, and its knots by `in_x`.
template <packed P>
BATTEN_INLINE constexpr P secant_error_bound(const P& p, const P& h, const P& in_y, const P& in_x) {
  return (in_y + magnitude(p) * in_x) / h;
}

/// Each part of a sample adds its rounding, which is `unit` times its size, to that of the first.
template <real T, real C, class V, std::semiregular Y>
constexpr void write_error_bounds(std::span<const T> x, const Y* y, const C& unit, const secants<C, V>& s,
                                  C* error_bound) {
  const auto part = []<class W>(const W& w, [[maybe_unused]] std::size_t k) {
    if constexpr (has_real_parts<W>) {
      return static_cast<C>(flat_part(w, k));
    } else {
      return static_cast<C>(plain_part(w));
    }
  };
  const auto in_value = [&](std::size_t i) {
    C sum = 0;
    for (std::size_t k = 0; k < flat_size<Y>; ++k) sum += unit * magnitude(part(y[i], k));
    return sum;
  };
  C y_before = in_value(0);
  C x_before = knot_error_bound<C>(x[0]);
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    const C y_after = in_value(i + 1);
    const C x_after = knot_error_bound<C>(x[i + 1]);
    const C in_x = s.shift == 0 ? C(x_before + x_after) : times_power_of_two(C(x_before + x_after), s.shift);
    error_bound[i] = secant_error_bound<C>(part(s.p[i], 0), s.h(i), y_before + y_after, in_x);
    y_before = y_after;
    x_before = x_after;
  }
}

/// A dual number: a value and its derivative.
template <real R>
using dual = bundle<R, 2>;

/// What has the sign that the number will have after a small change.
template <real R>
constexpr R one_sided_sign(const dual<R>& a, const R& error_bound = 0) {
  return magnitude(a.part[0]) > error_bound ? a.part[0] : a.part[1];
}

/// Dual samples come from interpolating along other axes, so their error bound is this many times that of given ones.
inline constexpr int interpolated_error_factor = 4;

}  // namespace batten::detail
