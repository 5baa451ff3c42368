// The outside rules at work: where a query is answered from, and how.
#pragma once

#include "../../detail/callable.hpp"
#include "../outside.hpp"
#include "period_reduction.hpp"
#include "value/dual.hpp"

#include <concepts>
#include <cstddef>
#include <span>

BATTEN_HD_BEGIN
namespace batten {

/// The closed range of x on which an interpolant is defined.
template <std::totally_ordered T = double>
struct interval {
  T lo, hi;

  friend constexpr bool operator==(const interval&, const interval&) = default;
};

namespace detail {

/// At least one number.
template <real R>
interval<R> range_of(std::span<const R> items) {
  interval<R> range{items[0], items[0]};
  for (const R& item : items) range = {min_of(range.lo, item), max_of(range.hi, item)};
  return range;
}

/// What the marks on some knots mean to the outside rules.
template <real T>
struct axis_style {
  T period = 0;          ///< or 0; the rounding of the last knot may have made the domain's length differ from it
  bool in_logs = false;  ///< then the first knot is as exact as its own size allows, however large the last is
};

/// What to do for one query. A query that is inside, or counts as an end, or wraps, gets `extend`: the formula at `at`.
/// A NaN query gets `nan`.
template <real T>
struct placement {
  outside_kind rule;
  bool above;  ///< the side, if the query is outside
  T at;
  T periods = 0;  ///< under `tile`, how many lengths of the domain the query lies from `at`

  /// Whether the answer is the formula's own at `at`, with nothing added.
  BATTEN_HD constexpr bool only_moves(bool for_derivative = false) const {
    return rule == outside_kind::extend || rule == (for_derivative ? outside_kind::tile : outside_kind::hold);
  }
};

/// Knots of any kind of span, whose type T is known otherwise.
template <real T>
using some_knots = std::type_identity_t<knot_span<T>>;

template <real T>
BATTEN_HD constexpr T largest_magnitude(some_knots<T> ascending) {
  return max_of(magnitude(ascending.front()), magnitude(ascending.back()));
}

/// Whether a query this far outside an end counts as that end.
template <real T>
BATTEN_HD constexpr bool within_rounding(knot_span<T> x, bool above, const T& distance) {
  const T size = largest_magnitude<T>(x);
  if (distance > 4 * epsilon<T>() * max_of(size, smallest_normal<T>())) return false;
  if (distance > 4 * unit_in_last_place(size)) return false;
  if (x.size() == 1) return true;
  const std::size_t inner = x.size() - (x[x.size() - 2] == x.back() ? 3 : 2);  // past a jump at the last knot
  return distance <= (above ? T(x.back() - x[inner]) : T(x[1] - x.front())) / 1000;
}

/// The point of [lo, hi] that is a whole number of its lengths from a finite q, as a `tile` placement. A period that
/// is given stands for that length, which the rounding of `hi` may have changed.
template <real T>
BATTEN_HD BATTEN_NOINLINE constexpr placement<T> reduce_by_period(T lo, T hi, T q, T given_period = 0) {
  const T period = given_period > 0 ? given_period : T(hi - lo);
  if constexpr (machine_real<T>) {
    if (const period_reduction<T> quick(lo, hi, period); magnitude(q) <= quick.reach) {
      const T periods = quick.periods(q);
      const T at = quick.minus_periods(q, periods);
      if (quick.safe_lo < at && at < quick.safe_hi) return {outside_kind::tile, q > hi, at, periods};
    }
  }
  // q - lo would round away the phase of a distant q.
  const T phase = remainder_of(q, period);
  const T start = remainder_of(lo, period);
  const bool overflows = magnitude(T(phase / 2 - start / 2)) > max_addend<T>(2);
  T offset = remainder_of(T((overflows ? T(phase + (phase < 0 ? 1 : -1) * period) : phase) - start), period);
  if (offset < 0) offset += period;
  const T at = min_of(T(lo + offset), hi);
  return {outside_kind::tile, q > hi, at, nearest_whole(T(q / period - at / period))};
}

/// Applies the rules for the two sides to a query. x holds the ascending knots.
template <real T>
BATTEN_HD BATTEN_DEVICE_NOINLINE constexpr placement<T> place(
    some_knots<T> x, outside_kind left, outside_kind right, T q,
    axis_style<T> style = {}) {  // NOLINT(performance-unnecessary-value-param)
  if (is_nan(q)) return {outside_kind::nan, false, x.front()};
  if (x.front() <= q && q <= x.back()) return {outside_kind::extend, false, q};
  const bool above = q > x.back();
  const T end = above ? x.back() : x.front();
  const outside_kind rule = above ? right : left;
  switch (rule) {
    case outside_kind::hold:
    case outside_kind::linear: return {rule, above, end};
    case outside_kind::extend: return {rule, above, q};
    case outside_kind::wrap:
    case outside_kind::tile: {
      if (x.size() == 1) return {outside_kind::hold, above, end};
      if (!is_finite(q)) return {outside_kind::nan, above, end};
      placement<T> reduced = reduce_by_period(x.front(), x.back(), q, style.period);
      return rule == outside_kind::tile ? reduced : placement<T>{outside_kind::extend, above, reduced.at};
    }
    default:
      if (style.in_logs && !above) x = {x.data(), 1};
      return {within_rounding(x, above, magnitude(T(q - end))) ? outside_kind::extend : rule, above, end};
  }
}

/// Marks a query that isn't part of a batch.
inline constexpr std::size_t single_query = ~std::size_t{0};

template <real T>
[[noreturn]] void refuse_query(const char* who, std::span<const T> x, const T& q, std::size_t index) {
  constexpr const char* remedy =
      "]; pass an outside rule, such as outside::hold, to allow it; if x is periodic, see with_period()";
  if (index == single_query) {
    fail(failure::out_of_domain, who, "x = ", q, " is outside the domain [", x.front(), ", ", x.back(), remedy);
  }
  fail(failure::out_of_domain, who, "xs[", index, "] = ", q, " is outside the domain [", x.front(), ", ", x.back(),
       remedy);
}

/// A formula that gives its slope times a distance, which is in range even where the slope alone is not.
template <class Formula, class T, class R>
concept has_rise = requires(const Formula& formula, const T& at, const R& distance) { formula.rise(at, distance); };

template <real T, real R, callable<T, int> Formula>
BATTEN_HD constexpr auto rise_of_tangent(const Formula& formula, const T& at, const R& distance) {
  if constexpr (has_rise<Formula, T, R>) {
    return formula.rise(at, distance);
  } else {
    return product_keeping_zero(formula(at, 1), distance);
  }
}

/// That formula, of what has `formula(at, order)` and may have `rise`.
template <class Curve>
struct formula_of {
  const Curve& curve;

  template <real T>
  BATTEN_HD auto operator()(const T& at, int order) const {
    return curve.formula(at, order);
  }
  template <real T, real R>
    requires has_rise<Curve, T, R>
  BATTEN_HD auto rise(const T& at, const R& length) const {
    return curve.rise(at, length);
  }
};

/// An outside rule with its fills as working values W over the real type R.
template <real R, working_value<R> W>
struct outside_rule {
  outside_kind left{}, right{};
  W fill[2]{};

  template <class V, real T, std::semiregular P>
  static constexpr outside_rule from(const outside_for<P>& rule, const W& like, const char* who) {
    return {left_of(rule).kind,
            right_of(rule).kind,
            {left_of(rule).template value<V, T>(like, who), right_of(rule).template value<V, T>(like, who)}};
  }

  /// For knots with_period(). The caller may have said so too, or left the default: `error`, or the method's `usual`.
  void wrap_around(outside_kind usual, const char* who) {
    if (left != right || (left != outside_kind::error && left != outside_kind::wrap && left != usual)) {
      refuse(who, "with_period() makes every finite query inside, so it takes no outside rule but outside::wrap");
    }
    left = right = outside_kind::wrap;
  }

  /// As place(), but fails where the rule is `error`.
  template <real T>
  constexpr placement<T> checked_place(std::span<const T> x, const T& q, const char* who, std::size_t index,
                                       const axis_style<T>& style = {}) const {
    placement<T> where = place(x, left, right, q, style);
    if (where.rule == outside_kind::error) refuse_query(who, x, q, index);
    return where;
  }

  /// Whether that derivative is the same for all the queries on a side, and needs no formula.
  BATTEN_HD static constexpr bool is_constant(outside_kind kind, int order) {
    return kind <= outside_kind::fill || (kind == outside_kind::hold && order > 0) ||
           (kind == outside_kind::linear && order > 1);
  }

  /// If so, this is it. A view gives NaN for `error`.
  BATTEN_HD constexpr W constant(outside_kind kind, bool above, int order) const {
    const W& filler = fill[above ? 1 : 0];
    if (kind == outside_kind::fill && order == 0) return filler;
    return filled_like(filler, kind <= outside_kind::nan ? not_a_number<R>() : R(0));
  }

  /// The derivative of that order at a query q that has been placed. `formula(at, order)` is the method's own.
  template <real T, callable<T, int> Formula>
  BATTEN_HD constexpr W answer(some_knots<T> x, const placement<T>& where, const T& q, int order,
                               Formula formula) const {
    if (is_constant(where.rule, order)) return constant(where.rule, where.above, order);
    W found = formula(where.at, order);
    if (order == 0 && where.rule == outside_kind::linear) {
      return found + rise_of_tangent(formula, where.at, R(static_cast<R>(q) - static_cast<R>(where.at)));
    }
    if (order == 0 && where.rule == outside_kind::tile) {
      return found +
             product_keeping_zero(W(formula(x.back(), 0) - formula(x.front(), 0)), static_cast<R>(where.periods));
    }
    return found;
  }
};

constexpr void check_derivative_order(int order, const char* who, int highest = any_order) {
  if (order < 0) refuse(who, "the order of a derivative can't be negative, but is ", order);
  if (order > highest) refuse(who, "this method has derivatives up to order ", highest, ", not ", order);
}

}  // namespace detail
}  // namespace batten
BATTEN_HD_END
