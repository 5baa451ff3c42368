// Automatic-differentiation numbers: ceres::Jet, Eigen's AutoDiffScalar, Boost's fvar and their like. They are known
// by their shape, so that their headers need not be included.
#pragma once

#include "each_part.hpp"

#include <concepts>
#include <limits>
#include <type_traits>

namespace batten::detail {

template <class Q>
concept multiprecision = real<Q> && requires { typename Q::backend_type; };

/// A query that is one number: a built-in one, a Boost.Multiprecision one, or an expression of Ts.
template <class Q, class T>
concept query_for =
    real<T> && !more_than_real<Q> && (std::is_arithmetic_v<Q> || multiprecision<Q> || std::convertible_to<const Q&, T>);

template <class Q>
concept ceres_jet = requires(Q q) {
  requires real<decltype(q.a)>;
  q.v[0];
};

template <class Q, class T>
concept has_value_member = requires(const Q q) { static_cast<T>(q.value()); };

/// A number as Q's arithmetic takes it. A Jet takes only the type of its own parts, and an fvar narrows to that.
template <class Q, class X>
constexpr auto operand_of(const X& x) {
  if constexpr (ceres_jet<Q> && number<X>) {
    return static_cast<decltype(Q::a)>(x);
  } else if constexpr (number<X> && requires { typename Q::root_type; }) {
    return static_cast<typename Q::root_type>(x);
  } else {
    return x;
  }
}

/// The type that holds a Q, which for Eigen's may be an expression.
template <class Q>
struct evaluated_dual {
  using type = Q;
};

template <template <class> class Dual, class Derivatives>
  requires requires { typename Dual<Derivatives>::DerType::PlainObject; }
struct evaluated_dual<Dual<Derivatives>> {
  using type = Dual<typename Dual<Derivatives>::DerType::PlainObject>;
};

template <class Q>
using dual_t = typename evaluated_dual<std::remove_cvref_t<Q>>::type;

/// What arithmetic on a Q gives. A plain number would mean that it went by a conversion, and lost the derivatives.
template <class Result, class Q>
concept dual_result = !number<std::remove_cvref_t<Result>> && std::constructible_from<Q, Result>;

/// Such a number, whose plain part is its member `a`, its `value()`, or what a cast gives.
template <class Q, class T>
concept dual_for =
    real<T> && !query_for<Q, T> && (ceres_jet<Q> || has_value_member<Q, T> || std::constructible_from<T, const Q&>) &&
    requires(const Q q, const T t) {
      { q - operand_of<Q>(t) } -> dual_result<Q>;
      { q* q + operand_of<Q>(t) } -> dual_result<Q>;
    };

/// One that can be a value of a method which compares and divides values.
template <class V, class T>
concept dual_value = dual_for<V, T> && vector_space<V, T> && requires(const V v) {
  { v / v } -> dual_result<V>;
  { v < v } -> std::convertible_to<bool>;
};

template <real T, dual_for<T> Q>
T plain_part(const Q& q) {
  if constexpr (ceres_jet<Q>) {
    return static_cast<T>(q.a);
  } else if constexpr (has_value_member<Q, T>) {
    return static_cast<T>(q.value());
  } else {
    return static_cast<T>(q);
  }
}

/// Changes the plain part alone, if Q has a way to.
template <real T, dual_for<T> Q>
void set_plain_part(Q& q, const T& plain) {
  if constexpr (ceres_jet<Q>) {
    q.a = operand_of<Q>(plain);
  } else if constexpr (requires { q.set_root(plain); }) {
    q.set_root(operand_of<Q>(plain));
  } else if constexpr (requires { q.value() = plain; }) {
    q.value() = static_cast<std::remove_reference_t<decltype(q.value())>>(plain);
  }
}

/// Of the working value that holds one.
template <class V, real R>
R plain_part(const opaque<V, R>& w) {
  return plain_part<R>(w.whole);
}

inline constexpr int any_order = (std::numeric_limits<int>::max)();

/// The highest derivative that a Q carries, or `any_order` if it doesn't say.
template <class Q>
consteval int order_carried() {
  if constexpr (requires { Q::order_sum; }) {
    return static_cast<int>(Q::order_sum);
  } else if constexpr (ceres_jet<Q> || requires { requires real<typename Q::DerType::Scalar>; }) {
    return 1;
  } else {
    return any_order;
  }
}

}  // namespace batten::detail
