// The end conditions of a spline.
//
//   const batten::ends flat = batten::ends::clamped(0, 0);
//   const batten::cubic_spline f(x, y, flat);
//
// cubic_spline and spline_path take them all, but for `derivatives`, which is b_spline's.
#pragma once

#include "detail/choice.hpp"

#include <array>
#include <cstddef>

namespace batten {

class ends;

namespace detail {

enum class end_kind : unsigned char { natural, not_a_knot, periodic, parabolic, slope, curvature };

inline constexpr const char* no_ends_in_period =
    "with_period() leaves a spline no ends, so it takes no ends but ends::periodic";

inline constexpr const char* no_period_across_jumps =
    "ends::periodic can't join the ends across with_jumps(); use other ends, with outside::wrap";

/// End conditions whose derivatives may be of type P. Every `ends` converts to it.
template <std::semiregular P>
using ends_for = two_sided<end_kind, P>;

template <class... Given>
using ends_t = two_sided_t<ends, end_kind, parameter_t<Given...>>;

template <class... Caller>
constexpr void refuse_end_derivatives() {
  static_assert(sizeof...(Caller) == 0,
                "batten: ends::derivatives() is for the class b_spline<K> of an odd K, with (K - 1) / 2 derivatives at "
                "each end; cubic_spline and grids take ends::clamped()");
}

/// What `ends::derivatives` gives.
template <class Left, class Right, std::size_t Count>
struct end_derivatives {
  std::array<Left, Count> left;
  std::array<Right, Count> right;

  template <std::semiregular P>
  constexpr operator ends_for<P>() const {
    refuse_end_derivatives<end_derivatives>();
    return {};
  }
};

}  // namespace detail

/// The two conditions that complete a cubic spline. The default is `natural`. "Left" is the smaller x.
class ends : public detail::ends_for<detail::double_parameter> {
 public:
  using two_sided::two_sided;

  static const ends natural;     ///< The second derivative is 0.
  static const ends not_a_knot;  ///< The two end pieces are one cubic.
  static const ends parabolic;   ///< The end piece has no cubic term.
  static const ends periodic;    ///< First and second derivatives agree at the two ends. The values may differ.

  /// The first derivative. Outside mixed() it holds at both ends.
  template <std::semiregular V>
  static constexpr detail::ends_t<V> slope(const V& value) {
    return detail::on_both_sides<ends>(detail::end_kind::slope, value);
  }

  /// The second derivative. Outside mixed() it holds at both ends.
  template <std::semiregular V>
  static constexpr detail::ends_t<V> curvature(const V& value) {
    return detail::on_both_sides<ends>(detail::end_kind::curvature, value);
  }

  /// One condition for each end. A spline refuses `periodic` at one end alone.
  template <std::semiregular A, std::semiregular B>
  static constexpr detail::ends_t<A, B> mixed(const detail::ends_for<A>& at_left, const detail::ends_for<B>& at_right) {
    return detail::side_by_side<ends>(at_left, at_right);
  }

  /// The first derivative at each end.
  template <std::semiregular A, std::semiregular B>
  static constexpr detail::ends_t<A, B> clamped(const A& left_slope, const B& right_slope) {
    return mixed(slope(left_slope), slope(right_slope));
  }

  /// For `b_spline<K>` of an odd K: the derivatives of orders 1 to (K - 1) / 2 at each end, as numbers or as values.
  template <std::semiregular A, std::semiregular B, std::size_t Count>
  static constexpr detail::end_derivatives<A, B, Count> derivatives(const std::array<A, Count>& at_left,
                                                                    const std::array<B, Count>& at_right) {
    return {at_left, at_right};
  }
};

inline constexpr ends ends::natural{detail::end_kind::natural};
inline constexpr ends ends::not_a_knot{detail::end_kind::not_a_knot};
inline constexpr ends ends::parabolic{detail::end_kind::parabolic};
inline constexpr ends ends::periodic{detail::end_kind::periodic};

}  // namespace batten
