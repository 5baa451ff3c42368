// What samples must satisfy. Each check reports the first fault to its error_sink, and returns whether there was none.
#pragma once

#include "../../detail/simd/pack.hpp"
#include "../error.hpp"
#include "value/each_part.hpp"

#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// The most knots that an interpolant takes: intervals are counted in 32 bits.
inline constexpr std::size_t max_knots = 0x7FFFFFFF;

/// What a method asks of its samples.
struct sample_requirements {
  std::size_t min_count = 2;
  bool finite_values = true;
  std::size_t max_count = max_knots;
  bool is_axis = false;  ///< of a grid, where other remedies apply
};

constexpr bool check_count(std::size_t count, const sample_requirements& need, const error_sink& errors) {
  if (count < need.min_count) {
    return errors.report("needs at least ", need.min_count, need.min_count == 1 ? " sample" : " samples",
                         ", but x has ", count);
  }
  return count <= need.max_count || errors.report("x has ", count, " samples, more than the limit of ", need.max_count);
}

constexpr bool check_same_size(std::size_t sites, std::size_t count, const char* name, const error_sink& errors) {
  return count == sites || errors.report("x has ", sites, " samples but ", name, " has ", count);
}

/// For a parameter, which messages call `what`.
template <real R>
void require_above_zero(const R& value, const char* what, const char* who) {
  if (!is_finite(value) || value <= 0) refuse(who, "the ", what, " must be positive and finite, but is ", value);
}

template <real T, printable... Fault>
[[noreturn]] void refuse_piece(const char* who, const T& from, const T& to, const Fault&... fault) {
  refuse(who, "the piece from x = ", from, " to ", to, fault...);
}

inline constexpr const char* hole_remedy =
    "; linear and catmull_rom keep a hole where it is, or else leave the sample out to interpolate across it";

/// Reports that `name[i]` is not finite.
template <real R, working_value<R> W>
BATTEN_COLD bool report_not_finite(const W& item, const char* name, std::size_t i, const error_sink& errors,
                                   const char* remedy) {
  return errors.report(name, "[", i, real<W> ? "] = " : "] has a part ", first_not_finite<R>(item),
                       real<W> ? " is" : " that is", " not finite", remedy);
}

template <real R, working_value<R> W>
constexpr bool check_finite(std::span<const W> items, const char* name, const error_sink& errors,
                            const char* remedy = hole_remedy) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!all_finite(items[i])) return report_not_finite<R>(items[i], name, i, errors, remedy);
  }
  return true;
}

template <real T>
constexpr bool descends(std::span<const T> x) {
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (x[i] != x[0]) return x[i] < x[0];
  }
  return false;
}

/// Clears the usual case in one pass. Between finite ends, anything strictly monotone is finite.
template <real T>
bool is_strictly_monotone(std::span<const T> x) {
  if constexpr (machine_real<T>) {
    using P = pack_t<T, 16>;
    const std::size_t down = x.back() < x.front() ? 1 : 0;
    const T* const lower = x.data() + down;
    const T* const higher = x.data() + 1 - down;
    P faults = splat<P>(0);
    std::size_t i = 0;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      faults = faults + if_less(load<P>(lower + i), load<P>(higher + i), splat<P>(0), splat<P>(1));
    }
    bool monotone = sum_of_lanes(faults) == 0 && is_finite(x.front()) && is_finite(x.back());
    for (; i + 1 < x.size(); ++i) monotone = monotone && lower[i] < higher[i];
    return monotone;
  } else {
    return false;
  }
}

template <real T>
BATTEN_COLD constexpr bool check_each_step(std::span<const T> x, const error_sink& errors, bool is_axis,
                                           bool may_repeat) {
  if (!check_finite<T>(x, "x", errors, is_axis ? "" : "; leave the sample out")) return false;
  const bool down = descends(x);
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (x[i] == x[i - 1] ? may_repeat : down == (x[i] < x[i - 1])) continue;
    if (x[i] == x[i - 1]) {
      return errors.report("x[", i, "] = ", x[i], " repeats x[", i - 1, "]; ",
                           is_axis ? "if the values jump there, build a grid for each side; if the same row is given "
                                     "twice, drop one, with its values"
                                   : "if the function jumps there, give with_jumps(x) to a piecewise class such as "
                                     "linear; if these are measurements of one value, clean_samples() averages them");
    }
    return errors.report(
        "x is not sorted: x[", i, "] = ", x[i], down ? " is above" : " is below", " x[", i - 1, "] = ", x[i - 1],
        down ? " after descending" : " after ascending",
        "; if x is an angle that passes its seam, pass unwrap(x, period); ",
        is_axis
            ? "otherwise sort the axis, and the values along it"
            : "if the curve turns back, interpolate x and y over a parameter such as time; if the rows are only out "
              "of order, sort them: clean_samples() does, but it averages repeated x, so use a stable sort if there "
              "are jumps");
  }
  return true;
}

/// x, which isn't empty, must be finite, and ascending or descending: strictly, unless it `may_repeat`.
template <real T>
constexpr bool check_order(std::span<const T> x, const error_sink& errors, bool is_axis = false,
                           bool may_repeat = false) {
  return (!std::is_constant_evaluated() && is_strictly_monotone(x)) || check_each_step(x, errors, is_axis, may_repeat);
}

/// Formulas subtract one x from another, which must not overflow.
template <real T>
constexpr bool check_width(std::span<const T> x, const error_sink& errors) {
  return magnitude(T(x.back() / 2 - x.front() / 2)) <= max_addend<T>(2) ||
         errors.report("the distance from ", x.front(), " to ", x.back(), " overflows the type of x; rescale x");
}

template <std::semiregular E>
constexpr void reverse(std::span<E> items) {
  for (std::size_t i = 0; i < items.size() / 2; ++i) std::swap(items[i], items[items.size() - 1 - i]);
}

}  // namespace batten::detail
