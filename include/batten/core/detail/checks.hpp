// What samples must satisfy. Each check tells its critic of the first fault, and returns whether there was none.
#pragma once

#include "../../detail/simd/pack.hpp"
#include "../error.hpp"
#include "value/each_part.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The most knots that an interpolant takes: intervals are counted in 32 bits.
inline constexpr std::size_t most_knots = 0x7FFFFFFF;

/// What a method asks of its samples.
struct needs {
  std::size_t fewest = 2;
  bool finite_values = true;
  std::size_t most = most_knots;
  bool cleanable = true;  ///< whether clean_samples() can mend them, as it can't the axis of a grid
};

constexpr bool check_count(std::size_t count, const needs& need, const critic& judge) {
  if (count < need.fewest) {
    return judge.object("needs at least ", need.fewest, need.fewest == 1 ? " sample" : " samples", ", but x has ",
                        count);
  }
  return count <= need.most || judge.object("x has ", count, " samples, more than the limit of ", need.most);
}

constexpr bool check_same_size(std::size_t sites, std::size_t count, const char* name, const critic& judge) {
  return count == sites || judge.object("x has ", sites, " samples but ", name, " has ", count);
}

inline constexpr const char* drop_samples = "; clean_samples() drops such samples";

/// Objects that `name[i]` is not finite.
template <real R, working_value<R> W>
BATTEN_COLD bool object_to_item(const W& item, const char* name, std::size_t i, const critic& judge,
                                const char* remedy) {
  return judge.object(name, "[", i, real<W> ? "] = " : "] has a part ", first_not_finite<R>(item),
                      real<W> ? " is" : " that is", " not finite", remedy);
}

template <real R, working_value<R> W>
constexpr bool check_finite(std::span<const W> items, const char* name, const critic& judge,
                            const char* remedy = drop_samples) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!all_finite(items[i])) return object_to_item<R>(items[i], name, i, judge, remedy);
  }
  return true;
}

template <real T>
constexpr bool descends(std::span<const T> x) {
  return x.size() > 1 && x[1] < x[0];
}

/// Clears the usual case in one pass. Between finite ends, anything strictly ascending is finite.
template <real T>
bool plainly_ascending(std::span<const T> x) {
  if constexpr (machine_real<T>) {
    using P = pack_t<T, 16>;
    P faults = splat<P>(0);
    std::size_t i = 0;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      faults = faults + if_less(load<P>(&x[i]), load<P>(&x[i + 1]), splat<P>(0), splat<P>(1));
    }
    bool ascending = sum_of_lanes(faults) == 0 && is_finite(x.front()) && is_finite(x.back());
    for (; i + 1 < x.size(); ++i) ascending = ascending && x[i] < x[i + 1];
    return ascending;
  } else {
    return false;
  }
}

/// x, which isn't empty, must be finite, and strictly ascending or strictly descending.
template <real T>
constexpr bool check_order(std::span<const T> x, const critic& judge, bool cleanable = true) {
  if (!std::is_constant_evaluated() && plainly_ascending(x)) return true;
  if (!check_finite<T>(x, "x", judge, cleanable ? drop_samples : "")) return false;
  const bool down = descends(x);
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (down ? x[i] < x[i - 1] : x[i - 1] < x[i]) continue;
    if (x[i] == x[i - 1]) {
      return judge.object("x[", i, "] = ", x[i], " repeats x[", i - 1, "]; ",
                          cleanable ? "clean_samples() merges repeated x" : "drop one, with its values");
    }
    return judge.object("x is not sorted: x[", i, "] = ", x[i], down ? " is above" : " is below", " x[", i - 1,
                        "] = ", x[i - 1], down ? " after descending" : " after ascending",
                        cleanable ? "; clean_samples() sorts the samples" : "; sort the axis, and the values along it");
  }
  return true;
}

/// Formulas subtract one x from another, which must not overflow.
template <real T>
constexpr bool check_width(std::span<const T> x, const critic& judge) {
  return magnitude(T(x.back() / 2 - x.front() / 2)) <= largest<T>() / 2 ||
         judge.object("the distance from ", x.front(), " to ", x.back(), " overflows the type of x; rescale x");
}

template <std::swappable E>
constexpr void reverse(std::span<E> items) {
  for (std::size_t i = 0; i < items.size() / 2; ++i) std::ranges::swap(items[i], items[items.size() - 1 - i]);
}

}  // namespace batten::detail
