// A rotation in space, as a quaternion.
//
//   const batten::quaternion<double> quarter_turn_about_z{1, 0, 0, 1};
#pragma once

#include "../detail/real.hpp"

namespace batten {

/// `w + x i + y j + z k`, of any length but 0. Wherever it goes, so does a class with `w()`, `x()`, `y()` and `z()`.
template <detail::real T = double>
struct quaternion {
  T w, x, y, z;

  friend constexpr bool operator==(const quaternion&, const quaternion&) = default;
};

template <detail::real T>
quaternion(T, T, T, T) -> quaternion<T>;

}  // namespace batten
