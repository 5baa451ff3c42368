// Interpolation in one call, for samples that are used once.
//
//   double value = batten::interpolate(x, y, 0.5);
//   batten::interpolate(x, y, new_x, new_y, batten::method::pchip(), batten::outside::hold);
#pragma once

#include "detail/one_shot.hpp"
#include "linear.hpp"

#include <concepts>
#include <span>
#include <vector>

namespace batten {
namespace detail {

/// Stands for the rule that a method has unless it is given another.
struct own_rule {};

template <sample_range X, sample_range Y, class Queries, class Out, method_choice Method, class Rule = own_rule>
void interpolate_into(X& x, Y& y, Queries& queries, Out& out, const Method& choice, const Rule& rule = {}) {
  using T = coordinate_t<X>;
  using V = value_t<Y>;
  static_cast<void>(checked_value<V, T>());
  check_marks<Y>();
  with_method<V, T>(choice, one_shot_name, [&]<method M>(const M& held) {
    if constexpr (!M::is_linear_in_y && !has_comparable_values<std::conditional_t<M::is_linear_in_y, T, V>, T>()) {
      return;
    } else if constexpr (std::same_as<Rule, own_rule>) {
      interpolate_by<T, V>(held, x, unmarked(y), queries, out, held.default_outside());
    } else {
      interpolate_by<T, V>(held, x, unmarked(y), queries, out, rule);
    }
  });
}

template <sample_range X, sample_range Y, class Queries, class Out, is_outside_rule Rule = outside>
void interpolate_into(X& x, Y& y, Queries& queries, Out& out, const Rule& rule = outside::error) {
  interpolate_into(x, y, queries, out, linear_method{}, rule);
}

template <class X, class Y, class Queries, class Out>
void interpolate_into(X& /*x*/, Y& /*y*/, Queries& /*queries*/, Out& /*out*/, uncalled_method /*method*/,
                      ignored /*rule*/ = {}) {
  refuse_uncalled<X>();
}

template <class Choice>
concept method_or_rule =
    method_choice<Choice> || is_outside_rule<Choice> || std::convertible_to<const Choice&, uncalled_method>;

}  // namespace detail

/// What the class of a method gives at q, to rounding, and with the same checks. A method, an outside rule or both may
/// follow; the method is linear unless one does. A local method allocates nothing if x and y are contiguous and have no
/// mark. O(n), for the checks.
template <detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          detail::argument_for<detail::coordinate_t<X>> Q, detail::method_or_rule... Choices>
[[nodiscard]] detail::value_t<Y> interpolate(X&& x, Y&& y, const Q& q, const Choices&... choices) {
  const auto at = detail::plain_cast<detail::coordinate_t<X>>(q);
  detail::value_t<Y> found[1] = {};
  detail::interpolate_into(x, y, at, found, choices...);
  return found[0];
}

/// The same at many points, which are quickest in order. `out` has their number, and may be `qs` but not x or y.
template <detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          detail::sized_range In = detail::mixed_list, detail::output_for<detail::value_t<Y>> Out,
          detail::method_or_rule... Choices>
void interpolate(X&& x, Y&& y, In&& qs, Out&& out, const Choices&... choices) {
  if (detail::writes_into(detail::unmarked(x), out) || detail::writes_into(detail::unmarked(y), out)) {
    detail::refuse(detail::one_shot_name, "the output overlaps x or y, which are still being read; use another array");
  }
  detail::interpolate_into(x, y, qs, out, choices...);
}

template <detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          detail::sized_range In = detail::mixed_list, detail::method_or_rule... Choices>
[[nodiscard]] std::vector<detail::value_t<Y>> interpolate(X&& x, Y&& y, In&& qs, const Choices&... choices) {
  std::vector<detail::value_t<Y>> out(detail::size_of(qs));
  detail::interpolate_into(x, y, qs, out, choices...);
  return out;
}

}  // namespace batten
