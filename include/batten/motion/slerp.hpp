// Rotations at a steady rate from each sample to the next.
//
//   const batten::slerp attitude(times, quaternions);
//   batten::quaternion<double> now = attitude(0.5);
//
// Its members are in detail/rotation_curve.hpp.
#pragma once

#include "detail/rotation_curve.hpp"

namespace batten {

/// Spherical linear interpolation (Shoemake, 1985). Each step takes the shorter way round. The rule is
/// `outside::error`, `nan`, `hold`, or `linear`, which keeps turning. Built in O(n).
template <detail::real T = double, class Q = quaternion<T>>
class slerp : public detail::rotation_curve<1, T, Q> {
 public:
  slerp() : slerp::rotation_curve("slerp") {}
  slerp(const detail::knot_input<T, T, 0>& t, const detail::input<Q>& q,
        const detail::outside_for<detail::double_parameter>& rule = outside::error)
      : slerp::rotation_curve("slerp", t, q, rule) {}
};

template <detail::sample_range X = detail::mixed_list, detail::sized_range Y = detail::quaternion_list,
          class Rule = detail::ignored>
slerp(X&&, Y&&, Rule&& = {}) -> slerp<detail::coordinate_t<X>, detail::item_t<Y>>;

}  // namespace batten
