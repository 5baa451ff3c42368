// The types that a sample's value may have, and the form in which formulas see them.
//
// Formulas are written for a working type W with `+`, `-`, `* R` and `/ R`, where R is real. W is one of three things:
// R itself, a `bundle` of working values, or an `opaque` wrapper around a type of the user's.
#pragma once

#include "parts.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <limits>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// A type of which we know only that it can be added, subtracted and scaled by a T.
template <class V, class T>
concept vector_space = std::is_class_v<V> && std::semiregular<V> && requires(const V a, const V b, const T scale) {
  { a + b } -> std::convertible_to<V>;
  { a - b } -> std::convertible_to<V>;
  { (a * scale) } -> std::convertible_to<V>;
};

template <class E, std::size_t K>
struct bundle {
  E part[K];

  friend BATTEN_HD constexpr bundle operator+(bundle a, const bundle& b) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] + b.part[k];
    return a;
  }
  friend BATTEN_HD constexpr bundle operator-(bundle a, const bundle& b) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] - b.part[k];
    return a;
  }
  template <real R>
  friend BATTEN_HD constexpr bundle operator*(bundle a, const R& scale) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] * scale;
    return a;
  }
  template <real R>
  friend BATTEN_HD constexpr bundle operator/(bundle a, const R& divisor) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] / divisor;
    return a;
  }
};

template <class V, real R>
struct opaque {
  using wrapped = V;
  V whole;

  friend constexpr opaque operator+(const opaque& a, const opaque& b) { return {V(a.whole + b.whole)}; }
  friend constexpr opaque operator-(const opaque& a, const opaque& b) { return {V(a.whole - b.whole)}; }
  friend constexpr opaque operator*(const opaque& a, const R& scale) { return {V(a.whole * scale)}; }
  friend constexpr opaque operator/(const opaque& a, const R& divisor) { return a * R(1 / divisor); }
};

template <class W>
inline constexpr bool is_opaque = false;

template <class V, real R>
inline constexpr bool is_opaque<opaque<V, R>> = true;

template <class W>
inline constexpr bool has_real_parts_v = real<W>;

template <class E, std::size_t K>
inline constexpr bool has_real_parts_v<bundle<E, K>> = has_real_parts_v<E>;

/// A working value made of real numbers that can be looked at.
template <class W>
concept has_real_parts = has_real_parts_v<W>;

/// How values V over coordinates T are computed: in the wider of their two precisions. A V that can't be a value gets
/// a stand-in, so that the one error the user sees is the static_assert on `supported`.
template <class V, real T>
struct working {
  static constexpr bool supported = vector_space<V, T>;
  using scalar = T;
  using type = std::conditional_t<supported, opaque<V, T>, T>;
};

template <real V, real T>
struct working<V, T> {
  static constexpr bool supported = std::numeric_limits<V>::is_specialized;  // __float128 may not say what it holds
  using scalar = wider_t<T, V>;
  using type = scalar;
};

template <has_parts V, real T>
struct working<V, T> : working<part_t<V>, T> {
  using type = bundle<typename working<part_t<V>, T>::type, parts_of<V>::size>;
};

template <class V, real T>
using work_t = typename working<V, T>::type;

template <class V, real T>
using scalar_t = typename working<V, T>::scalar;

/// The type in which values V over coordinates T are fitted and summed: for `float`, `double`, which has the range for
/// any of its slopes and the digits for any of its sums. A type of the user's may not multiply by that, and keeps T.
template <class V, real T>
using wide_t = std::conditional_t<has_real_parts_v<work_t<V, T>>, wider_t<scalar_t<V, T>, double>, T>;

template <class V, real T>
using wide_work_t = work_t<V, wide_t<V, T>>;

/// The rounding of the real numbers in a V.
template <class V, real T>
BATTEN_HD constexpr scalar_t<V, T> value_epsilon() {
  if constexpr (has_parts<V>) {
    return value_epsilon<part_t<V>, T>();
  } else {
    return static_cast<scalar_t<V, T>>(epsilon<std::conditional_t<real<V>, V, T>>());
  }
}

/// A base class that stops the compiler unless V can be a value.
template <class V, real T>
struct checked_value {
  static_assert(working<V, T>::supported,
                "batten: values must be floating-point numbers that std::numeric_limits describes, std::complex, "
                "std::array, Eigen vectors, or of a copyable, default-constructible class with +, - and * by the "
                "coordinate type");
};

template <class W, class R>
concept working_value = real<R> && std::semiregular<W> && requires(const W w, const W v, const R r) {
  W(w + v);
  W(w - v);
  W(w * r);
  W(w / r);
};

/// The value type for samples of type E: integers become double.
template <class E>
struct promoted {
  using type = std::conditional_t<std::integral<E>, double, E>;
};

template <class E, std::size_t K>
struct promoted<std::array<E, K>> {
  using type = std::array<typename promoted<E>::type, K>;
};

}  // namespace batten::detail
BATTEN_HD_END
