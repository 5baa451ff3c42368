// Marks, by which a range says what its numbers are.
//
//   const batten::linear loss(batten::with_jumps(energy), y);
//   const batten::cubic_spline wind(batten::with_period(longitude, 360), y);
//
// A mark refers to a range that has a name, and owns a temporary. A class that can't honour one refuses it. The marks
// for the layout of a grid's values, `borrow`, `column_major` and `strided`, are in grid/detail/input/.
#pragma once

#include "detail/measured.hpp"

#include <initializer_list>
#include <type_traits>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

/// How a mark holds its argument. A braced list is copied, as it doesn't own its numbers.
template <class S>
struct stored_as {
  using type = S;
};
template <class E>
struct stored_as<std::initializer_list<E>> {
  using type = std::vector<E>;
};

template <unsigned Mark, class S, number Period = double>
auto with_mark(S&& given, const Period& period = 0) {
  constexpr unsigned all = marks_of<S> | Mark;
  static_assert(all == period_mark || (all & period_mark) == 0,
                "batten: with_period() combines with neither with_jumps() nor logs()");
  static_assert(all == errors_mark || (all & errors_mark) == 0, "batten: with_errors() combines with no other mark");
  if constexpr (!is_marked<S>) {
    return marked<typename stored_as<S>::type, all, Period>{std::forward<S>(given), period};
  } else {
    return marked<decltype(given.source), all, Period>{std::forward<S>(given).source, period};
  }
}

}  // namespace detail

/// Says that an x that repeats, to rounding, is a jump, for the piecewise classes of one variable and `log_curve`. Each
/// run between jumps is interpolated on its own. At a jump the value is that of the side of larger x. Samples between
/// the first and the last of a repeat are ignored.
template <detail::sample_range X = detail::mixed_list>
[[nodiscard]] auto with_jumps(X&& x) {
  return detail::with_mark<detail::jumps_mark>(std::forward<X>(x));
}

/// Says that the samples are one period, as longitudes from 0 to 357.5 are, for the piecewise classes but
/// `quadratic_spline`, and for grid axes and factors with those methods. The domain is `[x_least, x_least + period]`,
/// and every finite query is inside. A closing sample at its end must repeat the first.
template <detail::sample_range X = detail::mixed_list, detail::any_number Period>
[[nodiscard]] auto with_period(X&& x, const Period& period) {
  using plain = std::conditional_t<detail::number<Period>, Period, double>;
  return detail::with_mark<detail::period_mark>(std::forward<X>(x), detail::plain_cast<plain>(period));
}

/// Says that `log_curve` or `log_grid` is to interpolate in the logarithm of these sites, axis or values.
template <class S = detail::mixed_list>
[[nodiscard]] auto logs(S&& numbers) {
  return detail::with_mark<detail::logs_mark>(std::forward<S>(numbers));
}

/// Gives values their standard errors: one number for all, or one for each. For `smoothing_spline`,
/// `smoothing_grid`, `least_squares_spline`, `kriging` and `fit_kriging`, and the points of a `spline_path`.
template <class Y = detail::mixed_list, class Sigma = detail::mixed_list>
  requires(detail::sized_range<Y> && (detail::any_number<std::remove_cvref_t<Sigma>> || detail::sized_range<Sigma>))
[[nodiscard]] auto with_errors(Y&& y, Sigma&& sigma) {
  using one = std::remove_cvref_t<Sigma>;
  using errors = std::conditional_t<detail::any_number<one>, one, typename detail::stored_as<Sigma>::type>;
  return detail::with_mark<detail::errors_mark>(
      detail::annotated<typename detail::stored_as<Y>::type, errors>{std::forward<Y>(y), std::forward<Sigma>(sigma)});
}

}  // namespace batten
