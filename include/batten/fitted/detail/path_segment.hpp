// One cubic of a path.
#pragma once

#include "../../core/detail/value/vectors.hpp"
#include "../../piecewise/detail/piece.hpp"

#include <cstddef>

namespace batten::detail {

/// In rising powers of a parameter that runs from 0 to 1.
template <real C, std::size_t N>
struct path_segment {
  using vector = bundle<C, N>;

  vector c[4];

  BATTEN_INLINE vector at(const C& t) const { return horner<3>(c, t); }
  BATTEN_INLINE vector velocity(const C& t) const { return (c[3] * C(3 * t) + c[2] * C(2)) * t + c[1]; }
  BATTEN_INLINE C speed(const C& t) const { return unscaled_norm(velocity(t)); }

  /// The same curve between two parameters.
  path_segment part(const C& from, const C& to) const {
    path_segment made;
    expand_at<3>(c, from, made.c);
    C power = 1;
    for (std::size_t k = 1; k < 4; ++k) made.c[k] = made.c[k] * (power *= to - from);
    return made;
  }

  /// Bézier control point k. The convex hull of the four holds the segment.
  vector control_point(std::size_t k) const {
    return k == 0 ? c[0] : k == 3 ? at(1) : c[0] + (c[1] * static_cast<C>(k) + c[2] * static_cast<C>(k - 1)) / C(3);
  }

  /// The speed, or NaN at a cusp, where it is only rounding.
  C speed_or_nan(const C& t) const {
    const C found = norm(velocity(t));
    return found > 32 * epsilon<C>() * (norm(c[1]) + norm(c[2]) + norm(c[3])) ? found : not_a_number<C>();
  }

  vector tangent(const C& t) const { return velocity(t) / speed_or_nan(t); }

  /// |r' × r''| / |r'|³, and signed in the plane. Each factor is divided by the speed first, so that no cube
  /// underflows.
  C curvature(const C& t) const {
    const C found = speed_or_nan(t);
    const vector unit_tangent = velocity(t) / found;
    const vector scaled_acceleration = (c[3] * C(6 * t) + c[2] * C(2)) / found;
    if constexpr (N == 2) {
      return (unit_tangent.part[0] * scaled_acceleration.part[1] - unit_tangent.part[1] * scaled_acceleration.part[0]) /
             found;
    } else {
      return norm(scaled_acceleration - unit_tangent * dot(unit_tangent, scaled_acceleration)) / found;
    }
  }
};

}  // namespace batten::detail
