// Reads and makes the caller's quaternions: batten's own, Eigen's, ROS's, and any class like those.
#pragma once

#include "../../core/error.hpp"
#include "rotation.hpp"

#include <concepts>
#include <type_traits>
#include <utility>

namespace batten::detail {

template <class Q>
inline constexpr bool is_own_quaternion = false;
template <real T>
inline constexpr bool is_own_quaternion<quaternion<T>> = true;

template <class Q>
concept quaternion_class = requires(const Q q) {
  requires real<std::remove_cvref_t<decltype(q.w())>>;
  q.x();
  q.y();
  q.z();
};

template <class Q>
concept any_quaternion = is_own_quaternion<Q> || quaternion_class<Q>;

template <any_quaternion Q>
BATTEN_INLINE auto own_form(const Q& q) {
  if constexpr (is_own_quaternion<Q>) {
    return q;
  } else {
    return quaternion<std::remove_cvref_t<decltype(q.w())>>{q.w(), q.x(), q.y(), q.z()};
  }
}

/// The type of a quaternion's four numbers.
template <any_quaternion Q>
using component_t = decltype(own_form(std::declval<const Q&>()).w);

/// Stops the compiler unless Q is a quaternion, and then stands in for it.
template <class Q>
struct checked_quaternion {
  static_assert(any_quaternion<Q>,
                "batten: a rotation must be a batten::quaternion, or of a class with w(), x(), y() and z(). An array "
                "doesn't say whether w is first or last");
  using type = std::conditional_t<any_quaternion<Q>, Q, quaternion<double>>;
};

/// Between the caller's Q and unit quaternions of C.
template <any_quaternion Q, real C>
class quaternion_type {
  using S = component_t<Q>;

 public:
  quaternion_type() = default;

  /// Finds the order of the constructor's arguments. The trial has length 1, as a constructor may normalise.
  explicit quaternion_type(const char* who) {
    const quaternion<C> trial{C(1) / 11, C(2) / 11, C(4) / 11, C(10) / 11};
    for (const bool is_last : {false, true}) {
      w_is_last_ = is_last;
      if (largest_part<C>(as_vector<C>(own_form(made(trial))) - as_vector<C>(trial)) < C(0.01)) return;
    }
    refuse(who, "the constructor of this quaternion class takes neither (w, x, y, z) nor (x, y, z, w)");
  }

  BATTEN_INLINE Q made(const quaternion<C>& q) const {
    const S w = static_cast<S>(q.w), x = static_cast<S>(q.x), y = static_cast<S>(q.y), z = static_cast<S>(q.z);
    if constexpr (is_own_quaternion<Q>) {
      return {w, x, y, z};
    } else {
      return w_is_last_ ? Q(x, y, z, w) : Q(w, x, y, z);
    }
  }

  /// The message of a failure calls it by those words.
  template <printable... Name>
  static quaternion<C> normalised(const Q& given, const char* who, const Name&... name) {
    bundle<C, 4> v = as_vector<C>(own_form(given));
    const C size = largest_part<C>(v);
    if (!all_finite(v) || size == 0)
      refuse(who, name..., all_finite(v) ? " has length 0" : " is not finite", ", so it is no rotation");
    v = v * unit_scale(size);
    return as_quaternion(v / unscaled_norm(v));
  }

 private:
  bool w_is_last_ = false;
};

template <real C>
quaternion<C> no_rotation() {
  return {not_a_number<C>(), not_a_number<C>(), not_a_number<C>(), not_a_number<C>()};
}

}  // namespace batten::detail
