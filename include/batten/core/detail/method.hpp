// A method is a value: an interpolant's constructor with the data left out.
//
// Grids and factors use one in the first of these ways that it offers:
//
// - a `cardinal_method` gives the weight of each sample, or of each coefficient if its basis maps samples to those;
// - a piecewise method that `is_linear_in_y` has a local B-spline basis, with the map from values to its coefficients;
// - any other is a function of a line of samples, of which a query needs those within its `reach`.
#pragma once

#include "../locator.hpp"
#include "checks.hpp"
#include "placement.hpp"
#include "value/dual.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

/// Says what it is called, what it asks of its samples, and which outside rule it has unless given another.
template <class M>
concept method = requires(const M& m) {
  { M::name } -> std::convertible_to<const char*>;
  { M::need } -> std::convertible_to<sample_requirements>;
  { m.default_outside() } -> std::same_as<outside>;
} && std::copy_constructible<M>;

/// The base of `any_method`. Its friend `visit_method(choice, fn)` calls `fn` with the method that it holds.
struct chosen_at_run_time {
  friend constexpr bool operator==(chosen_at_run_time, chosen_at_run_time) = default;
};

/// What a caller may give as a method.
template <class M>
concept method_choice = method<M> || std::derived_from<M, chosen_at_run_time>;

/// Whether methods such as `pchip` can compare values V.
template <class V, class T>
concept comparable_value = real<V> || dual_value<V, T>;

/// Calls `fn` with a choice, or with the method that it holds. It fails if that can't take values V.
template <class V, real T, class Choice, class Fn>
void with_method(const Choice& choice, [[maybe_unused]] const char* who, const Fn& fn) {
  if constexpr (std::derived_from<Choice, chosen_at_run_time>) {
    visit_method(choice, [&]<method M>(const M& held) {
      if constexpr (M::is_linear_in_y || comparable_value<V, T>) {
        fn(held);
      } else {
        refuse(who, M::name,
               " compares values, so these must be real numbers; interpolate each part on its own, or use ",
               "catmull_rom or cubic_spline");
      }
    });
  } else {
    fn(choice);
  }
}

/// Where only the run time can tell: reports knots that are with_period(), unless the method's marks allow that.
inline bool check_period(unsigned given, unsigned allowed, const char* method_name, const error_sink& errors) {
  return (given & period_mark & ~allowed) == 0 ||
         errors.report(method_name,
                       " can't take with_period(); use linear, catmull_rom, cubic_spline or another piecewise method "
                       "but quadratic_spline");
}

/// A function in `batten::method` that is a template also declares `void name(uncalled_tag&)`, as nothing else could
/// take its bare name.
struct uncalled_tag;

/// A parameter that binds to `method::akima`, where `method::akima()` was meant. Whatever takes a method has an
/// overload with this, which calls refuse_uncalled().
struct uncalled_method {
  template <method M, class... Choices>
  constexpr uncalled_method(M (*)(Choices...)) {}
  constexpr uncalled_method(void (*)(uncalled_tag&)) {}
};

template <class... Caller>
constexpr void refuse_uncalled() {
  static_assert(sizeof...(Caller) == 0,
                "batten: a method needs its parentheses: write method::akima(), not method::akima");
}

/// What most methods say.
struct method_defaults {
  static constexpr sample_requirements need{};
  static constexpr outside default_outside() { return outside::error; }

  /// Refuses outside rules that the method can't follow.
  static constexpr void check_rule(outside_kind /*left*/, outside_kind /*right*/, const char* /*who*/) {}

  /// Whether it is linear in y, apart from a constant part that its choice may add.
  static constexpr bool is_linear_in_y = true;
  static constexpr bool has_constant_part() { return false; }

  /// Whether the result at a site is that site's value.
  static constexpr bool interpolates() { return true; }

  /// The marks that its knots may have.
  static constexpr unsigned marks = 0;

  /// How many knots on each side of a query count.
  static constexpr std::size_t reach = max_knots;

  static constexpr int highest_order = any_order;
  static constexpr bool is_polynomial = false;
};

/// Which samples a row of weights starts at, and which is nearest to the query.
struct row_place {
  std::size_t first, nearest;
};

/// The row of a query at its k-th knot, or of a constant.
template <real R>
row_place unit_row(std::size_t first, std::size_t k, int order, std::span<R> row) {
  for (R& weight : row) weight = 0;
  row[k] = order == 0 ? 1 : 0;
  return {first, first + k};
}

/// `basis<R>(search, who)` gives an object with `width()`, the number of samples in a row, and
/// `row(search, q, order, out)`, which writes that derivative of their cardinal functions and returns a row_place.
template <class M>
concept cardinal_method =
    method<M> && requires(const M m, knot_search<double>& search) { m.template basis<double>(search, ""); };

template <cardinal_method M, real T, real R>
using basis_t = decltype(std::declval<const M&>().template basis<R>(std::declval<knot_search<T>&>(), ""));

}  // namespace batten::detail
