// What a mark is: a range, and a note of what its numbers mean.
#pragma once

#include "../../detail/real.hpp"

#include <type_traits>

namespace batten::detail {

inline constexpr unsigned jumps_mark = 1;
inline constexpr unsigned period_mark = 2;
inline constexpr unsigned logs_mark = 4;
inline constexpr unsigned errors_mark = 8;
inline constexpr unsigned rescaled_mark = 16;

/// Source is a reference to a range, or what was passed as a temporary. It is no range itself, so that nothing can read
/// the numbers and miss the mark.
template <class Source, unsigned Marks, number Period = double>
struct marked {
  Source source;
  Period period{};
  unsigned marks = Marks;  ///< fewer for one of several axes, which share a type
  double rounding = 0;     ///< the epsilon of the caller's numbers, if they have been widened since
};

template <class S>
struct mark_traits {
  using source = S;
  static constexpr unsigned marks = 0;
};

template <class Source, unsigned Marks, number Period>
struct mark_traits<marked<Source, Marks, Period>> {
  using source = std::remove_cvref_t<Source>;
  static constexpr unsigned marks = Marks;
};

template <class S>
inline constexpr unsigned marks_of = mark_traits<std::remove_cvref_t<S>>::marks;

template <class S>
concept is_marked = marks_of<S> != 0;

template <class S>
using unmarked_t = std::conditional_t<is_marked<S>, typename mark_traits<std::remove_cvref_t<S>>::source, S>;

template <class S>
constexpr auto& unmarked(S& given) {
  if constexpr (is_marked<S>) {
    return given.source;
  } else {
    return given;
  }
}

/// Stops the compiler, in words, unless the marks on a Range are among those Allowed.
template <class Range, unsigned Allowed = 0>
constexpr void check_marks() {
  constexpr unsigned refused = marks_of<Range> & ~Allowed;
  static_assert((refused & logs_mark) == 0,
                "batten: logs() is for the sites, axes and values of log_curve and log_grid");
  static_assert((refused & (logs_mark | jumps_mark)) != jumps_mark,
                "batten: with_jumps() is for the x of the piecewise classes of one variable, but not fixed_table or "
                "the fits, and of log_curve");
  static_assert(refused != period_mark,
                "batten: with_period() is for the x of smoothing_spline and of the piecewise classes but "
                "quadratic_spline, log_curve and fixed_table, and for the axes of grids and factors");
  static_assert(refused != errors_mark,
                "batten: with_errors() is for the values of smoothing_spline, smoothing_grid, least_squares_spline, "
                "kriging and fit_kriging, and for the points of spline_path");
  static_assert(refused != rescaled_mark,
                "batten: rescaled() is for the sites of the scattered interpolants and meshes, and of smoothing_grid");
}

}  // namespace batten::detail
