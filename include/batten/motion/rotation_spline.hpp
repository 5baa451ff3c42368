// Rotations whose angular velocity and acceleration are continuous.
//
//   const batten::rotation_spline attitude(times, quaternions);
//   batten::quaternion<double> now = attitude(0.5);
//
// Its members are in detail/rotation_curve.hpp.
#pragma once

#include "detail/rotation_curve.hpp"

namespace batten {

/// On each interval the rotation vector is a cubic, and at each end the angular velocity is the slerp's, as in SciPy's
/// `RotationSpline`. The rules are those of `slerp`. Built in O(n).
template <detail::real T = double, class Q = quaternion<T>>
class rotation_spline : public detail::rotation_curve<3, T, Q> {
 public:
  rotation_spline() : rotation_spline::rotation_curve("rotation_spline") {}
  rotation_spline(const detail::knot_input<T, T, 0>& t, const detail::input<Q>& q,
                  const detail::outside_for<detail::double_parameter>& rule = outside::error)
      : rotation_spline::rotation_curve("rotation_spline", t, q, rule) {}
};

template <detail::sample_range X = detail::mixed_list, detail::sized_range Y = detail::quaternion_list,
          class Rule = detail::ignored>
rotation_spline(X&&, Y&&, Rule&& = {}) -> rotation_spline<detail::coordinate_t<X>, detail::item_t<Y>>;

}  // namespace batten
