// The smoothing spline as a Kalman smoother, in a form that neither subtracts variances nor inverts a matrix.
//
// The spline is the mean of a curve whose second derivative is white noise of strength 1 / λ, given the measurements
// (Wahba, 1978). So one pass from each end gathers what the samples on that side say of the value and the slope at each
// site, and joining the two gives the spline there.
//
// P is a number, or a pack with another λ in each lane.
#pragma once

#include "../../detail/simd/pack.hpp"

namespace batten::detail {

/// What one side says of a value and a slope, the slope being taken towards the other side. All its numbers share the
/// divisor w, which is 0 until two samples have been seen. Then every step is linear, and needs no special start.
template <packed P>
struct belief {
  using C = element_t<P>;

  P w;
  P a, b, c;  ///< the variance of the value, its covariance with the slope, and the variance of the slope
  P d;        ///< a c - b², which is never formed so
  P value, slope;
  P u, v;  ///< c value - b slope, and a slope - b value

  BATTEN_INLINE static belief nothing() {
    const P zero = splat<P>(0);
    return {zero, zero, zero, zero, splat<P>(1), zero, zero, zero, zero};
  }

  /// After a measurement y of that variance.
  BATTEN_INLINE belief seen(const C& y, const P& variance) const {
    const P new_w = a + variance * w;
    const P new_c = d + variance * c;
    const P per = splat<P>(1) / (new_w + new_c + variance * (a + d));  // any factor would do; this keeps it in range
    const P kept = variance * per;
    return {new_w * per,
            a * kept,
            b * kept,
            new_c * per,
            d * kept,
            (variance * value + a * y) * per,
            (variance * slope + v + b * y) * per,
            (variance * u + d * y) * per,
            v * kept};
  }

  /// A gap h further on, where the second derivative has that strength.
  BATTEN_INLINE belief moved(const C& h, const P& strength) const {
    const C third = h * (C(1) / 3);
    const P q1 = strength * h;
    const P q2 = q1 * C(h / 2);
    const P q3 = q2 * third;  // so qk is the strength times h to the k, over k!
    const P rising = b + c * h;
    return {w,
            a + (b + rising) * h + q3 * (w + w),
            rising + q2 * w,
            c + q1 * w,
            d + q1 * (a + (b + c * third) * h + q3 * w * C(0.5)),
            value + slope * h,
            slope,
            u + q1 * value + q2 * slope,
            v - u * h - q2 * value - q3 * slope};
  }
};

/// What the two sides say together. Each result is still to be divided by divisor().
template <packed P>
struct joint_belief {
  const belief<P>& left;
  const belief<P>& right;

  BATTEN_INLINE P divisor() const {
    return left.w * right.d + right.w * left.d + left.c * right.a + right.c * left.a + left.b * (right.b + right.b);
  }
  BATTEN_INLINE P variance() const { return left.a * right.d + right.a * left.d; }

  BATTEN_INLINE P value() const { return share_of_value(left, right) + share_of_value(right, left); }
  BATTEN_INLINE P slope() const { return share_of_slope(left, right) - share_of_slope(right, left); }

  /// The next two derivatives over the strength. They come from how the sides disagree, and so are as accurate in a
  /// tiny gap as in any other.
  BATTEN_INLINE P second() const { return splat<P>(0) - share_of_second(left, right) - share_of_second(right, left); }
  BATTEN_INLINE P third() const { return share_of_third(left, right) - share_of_third(right, left); }

 private:
  using side = const belief<P>&;

  BATTEN_INLINE static P share_of_value(side own, side other) {
    return own.value * other.d + own.u * other.a - own.v * other.b;
  }
  BATTEN_INLINE static P share_of_slope(side own, side other) {
    return own.slope * other.d + own.v * other.c - own.u * other.b;
  }
  BATTEN_INLINE static P share_of_second(side own, side other) {
    return own.slope * other.a + own.value * other.b + own.v * other.w;
  }
  BATTEN_INLINE static P share_of_third(side own, side other) {
    return own.value * other.c + own.slope * other.b + own.u * other.w;
  }
};

}  // namespace batten::detail
