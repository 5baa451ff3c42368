// What an interpolant answers beyond its data.
//
//   const batten::linear f({0, 1}, {2, 4}, batten::outside::hold);
//   double last = f(9);
//
// All the rules are here.
#pragma once

#include "detail/choice.hpp"
#include "detail/names.hpp"

#include <string_view>

namespace batten {

class outside;

namespace detail {

enum class outside_kind : unsigned char { error, nan, fill, hold, linear, extend, wrap, tile };

/// An outside rule whose fill may be a P. Every `outside` converts to it.
template <std::semiregular P>
using outside_for = two_sided<outside_kind, P>;

template <class Rule>
concept is_outside_rule = std::same_as<decltype(left_of(std::declval<Rule>()).kind), outside_kind>;

template <class... Given>
using outside_t = two_sided_t<outside, outside_kind, parameter_t<Given...>>;

}  // namespace detail

/// The rule for queries outside the domain. The default is `error`. P below is the length of the domain.
class outside : public detail::outside_for<detail::double_parameter> {
 public:
  using two_sided::two_sided;

  static const outside error;   ///< Throws out_of_domain.
  static const outside nan;     ///< NaN, for derivatives too.
  static const outside hold;    ///< The value at the nearest end.
  static const outside linear;  ///< The tangent at the nearest end.
  static const outside extend;  ///< The method's own formula, continued.
  static const outside wrap;    ///< f(x + P) = f(x).
  static const outside tile;    ///< f(x + P) = f(x) + y_last - y_first.

  /// That value, with derivatives of 0. A number fills every part of an array.
  template <std::semiregular V>
  static constexpr detail::outside_t<V> fill(const V& value) {
    return detail::on_both_sides<outside>(detail::outside_kind::fill, value);
  }

  /// One rule below the domain and another above it.
  template <std::semiregular A, std::semiregular B>
  static constexpr detail::outside_t<A, B> sides(const detail::outside_for<A>& below,
                                                 const detail::outside_for<B>& above) {
    return detail::side_by_side<outside>(below, above);
  }

  /// The rule of that name: any of the constants above, in any letter case.
  [[nodiscard]] static outside named(std::string_view text);
};

inline constexpr outside outside::error{detail::outside_kind::error};
inline constexpr outside outside::nan{detail::outside_kind::nan};
inline constexpr outside outside::hold{detail::outside_kind::hold};
inline constexpr outside outside::linear{detail::outside_kind::linear};
inline constexpr outside outside::extend{detail::outside_kind::extend};
inline constexpr outside outside::wrap{detail::outside_kind::wrap};
inline constexpr outside outside::tile{detail::outside_kind::tile};

inline outside outside::named(std::string_view text) {
  constexpr detail::named_choice<outside> all[] = {{"error", error},   {"nan", nan},       {"hold", hold},
                                                   {"linear", linear}, {"extend", extend}, {"wrap", wrap},
                                                   {"tile", tile}};
  return detail::choice_named(text, all, "outside::named");
}

}  // namespace batten
