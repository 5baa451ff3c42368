// The smoothing spline as a Kalman smoother, in a form that neither subtracts variances nor inverts a matrix.
//
// The spline minimises Σ ((y[i] - f(x[i])) / σ[i])² + λ ∫ f''². Reinsch (1967) finds it from a pentadiagonal system,
// whose entries go as 1 / h² and lose accuracy where the gaps h are very uneven.
//
// The same spline is the mean, given the measurements, of a curve whose second derivative is white noise of intensity
// 1 / λ (Wahba, 1978). That is a state-space model, whose state is the value and the slope (Wecker and Ansley, 1983).
// So a Kalman filter runs from each end, and combining the two states at a site gives the spline there.
//
// P is a number, or a pack with another λ in each lane.
#pragma once

#include "../../detail/simd/pack.hpp"

namespace batten::detail {

/// The estimate of the value and the slope from the samples on one side, the slope being taken towards the other side.
/// Every field is still to be divided by `divisor`, which is 0 until there have been two samples. So the infinite
/// variance at the start needs no special case.
template <packed P>
struct filter_state {
  using C = element_t<P>;

  P divisor;
  P value_var, cov, slope_var;  ///< the covariance matrix of the value and the slope
  P det;                        ///< its determinant
  P value, slope;
  P info_value, info_slope;  ///< the information vector, times that determinant

  BATTEN_INLINE static filter_state diffuse_prior() {
    const P zero = splat<P>(0);
    return {zero, zero, zero, zero, splat<P>(1), zero, zero, zero, zero};
  }

  /// A value and a slope that are known exactly.
  BATTEN_INLINE static filter_state known(const P& value, const P& slope) {
    const P zero = splat<P>(0);
    return {splat<P>(1), zero, zero, zero, zero, value, slope, zero, zero};
  }

  /// The update for a measurement y of variance r (Kalman, 1960). With the mean m, its covariance S, and H = [1 0]:
  ///   K = S Hᵀ / (H S Hᵀ + r),  m += K (y - H m),  S -= K H S.
  /// That subtraction cancels when r is small. Carrying the determinant turns it into a sum of positive terms.
  BATTEN_INLINE filter_state updated(const C& y, const P& variance) const {
    const P new_divisor = value_var + variance * divisor;
    const P new_slope_var = det + variance * slope_var;
    // Any common factor would do; this one keeps the fields in range.
    const P scale = splat<P>(1) / (new_divisor + new_slope_var + variance * (value_var + det));
    const P scaled_variance = variance * scale;
    return {new_divisor * scale,
            value_var * scaled_variance,
            cov * scaled_variance,
            new_slope_var * scale,
            det * scaled_variance,
            (variance * value + value_var * y) * scale,
            (variance * slope + info_slope + cov * y) * scale,
            (variance * info_value + det * y) * scale,
            info_slope * scaled_variance};
  }

  /// The prediction for a gap h further on, where the second derivative has the intensity q, the process noise:
  ///   m = F m,  S = F S Fᵀ + Q,  with F = [1 h; 0 1] and Q = q [h³/3 h²/2; h²/2 h].
  BATTEN_INLINE filter_state predicted(const C& h, const P& process_noise) const {
    const C h_over_3 = h * (C(1) / 3);
    const P q1 = process_noise * h;
    const P q2 = q1 * C(h / 2);
    const P q3 = q2 * h_over_3;  // so qk is the process noise times h to the k, over k!
    const P moved_cov = cov + slope_var * h;
    return {divisor,
            value_var + (cov + moved_cov) * h + q3 * (divisor + divisor),
            moved_cov + q2 * divisor,
            slope_var + q1 * divisor,
            det + q1 * (value_var + (cov + slope_var * h_over_3) * h + q3 * divisor * C(0.5)),
            value + slope * h,
            slope,
            info_value + q1 * value + q2 * slope,
            info_slope - info_value * h - q2 * value - q3 * slope};
  }
};

/// The estimate from both sides, by the two-filter formula (Fraser and Potter, 1969):
///   S⁻¹ = S_left⁻¹ + S_right⁻¹,  m = S (S_left⁻¹ m_left + S_right⁻¹ m_right).
/// It is multiplied out, as either matrix may be singular or infinite. Each result is still to be divided by divisor().
template <packed P>
struct two_filter_estimate {
  const filter_state<P>& left;
  const filter_state<P>& right;

  BATTEN_INLINE P divisor() const {
    return left.divisor * right.det + right.divisor * left.det + left.slope_var * right.value_var +
           right.slope_var * left.value_var + left.cov * (right.cov + right.cov);
  }
  BATTEN_INLINE P variance() const { return left.value_var * right.det + right.value_var * left.det; }

  BATTEN_INLINE P value() const { return value_term(left, right) + value_term(right, left); }
  BATTEN_INLINE P slope() const { return slope_term(left, right) - slope_term(right, left); }

  /// The next two derivatives over the process noise. They come from how the sides differ, and so are as accurate in a
  /// tiny gap as in any other.
  BATTEN_INLINE P second_derivative() const {
    return splat<P>(0) - second_term(left, right) - second_term(right, left);
  }
  BATTEN_INLINE P third_derivative() const { return third_term(left, right) - third_term(right, left); }

 private:
  using side = const filter_state<P>&;

  BATTEN_INLINE static P value_term(side own, side other) {
    return own.value * other.det + own.info_value * other.value_var - own.info_slope * other.cov;
  }
  BATTEN_INLINE static P slope_term(side own, side other) {
    return own.slope * other.det + own.info_slope * other.slope_var - own.info_value * other.cov;
  }
  BATTEN_INLINE static P second_term(side own, side other) {
    return own.slope * other.value_var + own.value * other.cov + own.info_slope * other.divisor;
  }
  BATTEN_INLINE static P third_term(side own, side other) {
    return own.value * other.slope_var + own.slope * other.cov + own.info_value * other.divisor;
  }
};

}  // namespace batten::detail
