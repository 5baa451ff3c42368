// Unit quaternions and rotation vectors. A rotation vector θ is the axis times the angle, and `a` below is that angle.
#pragma once

#include "../../core/detail/value/vectors.hpp"
#include "../../detail/simd/pack.hpp"
#include "../quaternion.hpp"

#include <cmath>
#include <cstddef>
#include <limits>

namespace batten::detail {

template <real C>
using space_vector = bundle<C, 3>;

template <real C>
BATTEN_INLINE space_vector<C> cross_product(const space_vector<C>& a, const space_vector<C>& b) {
  const C* const u = a.part;
  const C* const v = b.part;
  return {{u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]}};
}

template <real C>
BATTEN_INLINE quaternion<C> composed(const quaternion<C>& a, const quaternion<C>& b) {
  return {a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z, a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
          a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z, a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x};
}

template <real C, real R>
BATTEN_INLINE bundle<C, 4> as_vector(const quaternion<R>& q) {
  return {{static_cast<C>(q.w), static_cast<C>(q.x), static_cast<C>(q.y), static_cast<C>(q.z)}};
}

template <real C>
BATTEN_INLINE quaternion<C> as_quaternion(const bundle<C, 4>& v) {
  return {v.part[0], v.part[1], v.part[2], v.part[3]};
}

template <real C>
quaternion<C> negated(const quaternion<C>& q) {
  return {-q.w, -q.x, -q.y, -q.z};
}

template <real C>
quaternion<C> inverse_turn(const quaternion<C>& q) {
  return {q.w, -q.x, -q.y, -q.z};
}

/// `from⁻¹ to`, for unit quaternions. Taking their difference first keeps the digits of a tiny turn.
template <real C>
quaternion<C> turn_between(const quaternion<C>& from, const quaternion<C>& to) {
  quaternion<C> turn = composed(inverse_turn(from), as_quaternion(as_vector<C>(to) - as_vector<C>(from)));
  turn.w += 1;
  return turn;
}

/// Whether `-to` is the shorter way round. A half turn goes about the axis whose first coordinate that isn't 0 is
/// positive, so that the signs given make no difference.
template <real C>
bool is_long_way(const quaternion<C>& from, const quaternion<C>& to) {
  const C cosine = dot(as_vector<C>(from), as_vector<C>(to));
  const C rounding = 4 * epsilon<C>();
  if (magnitude(cosine) > rounding) return cosine < 0;
  const quaternion<C> turn = composed(inverse_turn(from), to);
  return (magnitude(turn.x) > rounding ? turn.x : magnitude(turn.y) > rounding ? turn.y : turn.z) < 0;
}

/// The rotation vector of a unit quaternion.
template <real C>
space_vector<C> rotation_vector(const quaternion<C>& q) {
  using std::atan2;
  const space_vector<C> axis{{q.x, q.y, q.z}};
  const C sine = unscaled_norm(axis);
  return axis * (sine > epsilon<C>() ? C(2 * atan2(sine, q.w) / sine) : C(2));
}

template <int M>
inline constexpr int factorial_of = M * factorial_of<M - 1>;
template <>
inline constexpr int factorial_of<0> = 1;

/// Up to this a², a little over a right angle's, the series is the quickest way.
inline constexpr double series_limit = 2.5;

/// Stumpff's function `Σ (-a²)^k / (2k + M)!`. For M from 0 that is cos a, sin a / a, (1 - cos a) / a², and so on,
/// which the series gives without cancelling.
template <int M, packed P>
BATTEN_INLINE P stumpff_series(const P& a_squared) {
  using C = element_t<P>;
  constexpr int terms = machine_real<C> ? 10 : std::numeric_limits<C>::digits10;
  C coefficient[terms + 1] = {C(1) / factorial_of<M>};
  BATTEN_UNROLL
  for (int k = 1; k <= terms; ++k) coefficient[k] = -coefficient[k - 1] / ((2 * k + M) * (2 * k + M - 1));
  P sum = splat<P>(coefficient[terms]);
  BATTEN_UNROLL
  for (int k = terms - 1; k >= 0; --k) sum = sum * a_squared + splat<P>(coefficient[k]);
  return sum;
}

template <int M, real C>
BATTEN_INLINE C stumpff(const C& a_squared) {
  if (a_squared < static_cast<C>(series_limit)) [[likely]] {
    return stumpff_series<M>(a_squared);
  }
  if constexpr (M >= 2) {
    return (1 / C(factorial_of<M - 2>) - stumpff<M - 2>(a_squared)) / a_squared;
  } else {
    using std::cos, std::sin, std::sqrt;
    const C a = sqrt(a_squared);
    return M == 0 ? C(cos(a)) : C(sin(a) / a);
  }
}

/// `start θ / 2`. The rotation `start exp(θ)` lies that way from `start` on the unit sphere, and that far.
template <real C>
bundle<C, 4> heading(const quaternion<C>& start, const space_vector<C>& theta) {
  return as_vector<C>(composed<C>(start, {0, theta.part[0], theta.part[1], theta.part[2]})) / C(2);
}

/// The θ of that.
template <real C>
space_vector<C> theta_of(const quaternion<C>& start, const bundle<C, 4>& way) {
  const quaternion<C> half = composed(inverse_turn(start), as_quaternion(way));
  return {{2 * half.x, 2 * half.y, 2 * half.z}};
}

/// Where a heading leads, given the first two Stumpff functions of its square.
template <real C>
BATTEN_INLINE quaternion<C> turned(const quaternion<C>& start, const bundle<C, 4>& way, const C& cosine,
                                   const C& sinc) {
  return as_quaternion(as_vector<C>(start) * cosine + way * sinc);
}

template <real C>
BATTEN_INLINE quaternion<C> turned(const quaternion<C>& start, const bundle<C, 4>& way) {
  const C squared = dot(way, way);
  return turned(start, way, stumpff<0>(squared), stumpff<1>(squared));
}

/// How the rate of change of θ and the body's angular velocity ω depend on each other (Bortz, 1971).
template <real C>
class rotation_rates {
  using vector = space_vector<C>;

 public:
  explicit rotation_rates(const vector& theta)
      : theta_(theta), a2_(dot(theta, theta)), c2_(stumpff<2>(a2_)), c3_(stumpff<3>(a2_)) {}

  /// ω = θ' - (1 - cos a) / a² θ × θ' + (a - sin a) / a³ θ × (θ × θ').
  vector velocity(const vector& rate) const { return mixed(rate, -c2_, c3_); }

  /// The inverse of that.
  vector rate(const vector& velocity) const { return mixed(velocity, C(0.5), (c3_ - 2 * stumpff<4>(a2_)) / (2 * c2_)); }

  /// The angular acceleration if θ'' is 0.
  vector acceleration(const vector& rate) const {
    const C c4 = stumpff<4>(a2_);
    const vector across = cross_product(theta_, rate);
    return (across * C(c3_ - 2 * c4) + cross_product(theta_, across) * C(3 * stumpff<5>(a2_) - c4)) *
               dot(theta_, rate) +
           cross_product(rate, across) * c3_;
  }

 private:
  vector mixed(const vector& v, const C& once, const C& twice) const {
    const vector across = cross_product(theta_, v);
    return v + across * once + cross_product(theta_, across) * twice;
  }

  vector theta_;
  C a2_, c2_, c3_;
};

}  // namespace batten::detail
