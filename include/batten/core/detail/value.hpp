// The types that a sample's value may have, and the form in which formulas see them.
//
// Formulas are written for a working type W with `+`, `-`, `* R` and `/ R`, where R is real. W is one of three things:
// R itself, a `bundle` of working values, or an `opaque` wrapper around a type of the user's.
#pragma once

#include "../../detail/real.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>

namespace batten::detail {

template <class E, std::size_t K>
struct bundle;

// ---- Values that come apart. They are known by their shape, so that their headers need not be included. ----

template <class V>
struct parts_of {};

template <class E, std::size_t K>
struct parts_of<std::array<E, K>> {
  using element = E;
  static constexpr std::size_t size = K;
  static constexpr const E& get(const std::array<E, K>& v, std::size_t k) { return v[k]; }
  static constexpr void set(std::array<E, K>& v, std::size_t k, const E& part) { v[k] = part; }
};

template <class E, std::size_t K>
struct parts_of<bundle<E, K>> {
  using element = E;
  static constexpr std::size_t size = K;
  static constexpr const E& get(const bundle<E, K>& v, std::size_t k) { return v.part[k]; }
  static constexpr void set(bundle<E, K>& v, std::size_t k, const E& part) { v.part[k] = part; }
};

template <class V>
concept eigen_fixed = (V::SizeAtCompileTime > 0) && requires(V v) {
  { *v.data() } -> std::same_as<typename V::Scalar&>;
};

template <eigen_fixed V>
struct parts_of<V> {
  using element = typename V::Scalar;
  static constexpr std::size_t size = V::SizeAtCompileTime;
  static const element& get(const V& v, std::size_t k) { return v.data()[k]; }
  static void set(V& v, std::size_t k, const element& part) { v.data()[k] = part; }
};

template <class V>
concept complex_like = !real<V> && real<typename V::value_type> && requires(V v, typename V::value_type part) {
  v.real(part);
  v.imag(part);
};

template <complex_like V>
struct parts_of<V> {
  using element = typename V::value_type;
  static constexpr std::size_t size = 2;
  static constexpr element get(const V& v, std::size_t k) { return k == 0 ? v.real() : v.imag(); }
  static constexpr void set(V& v, std::size_t k, const element& part) {
    v = k == 0 ? V(part, element(0)) : V(v.real(), part);
  }
};

template <class V>
concept has_parts = (parts_of<V>::size > 0);

template <has_parts V>
using part_t = typename parts_of<V>::element;

/// A type of which we know only that it can be added, subtracted and scaled by a T.
template <class V, class T>
concept vector_space = std::is_class_v<V> && std::semiregular<V> && requires(const V a, const V b, const T scale) {
  { a + b } -> std::convertible_to<V>;
  { a - b } -> std::convertible_to<V>;
  { (a * scale) } -> std::convertible_to<V>;
};

// ---- Working types ----

template <class E, std::size_t K>
struct bundle {
  E part[K];

  friend constexpr bundle operator+(bundle a, const bundle& b) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] + b.part[k];
    return a;
  }
  friend constexpr bundle operator-(bundle a, const bundle& b) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] - b.part[k];
    return a;
  }
  template <real R>
  friend constexpr bundle operator*(bundle a, const R& scale) {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < K; ++k) a.part[k] = a.part[k] * scale;
    return a;
  }
  template <real R>
  friend constexpr bundle operator/(bundle a, const R& divisor) {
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
  static constexpr bool supported = true;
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

/// A base class that stops the compiler unless V can be a value.
template <class V, real T>
struct checked_value {
  static_assert(working<V, T>::supported,
                "batten: values must be floating-point numbers, std::complex, std::array, fixed-size Eigen vectors, "
                "or of a copyable, default-constructible class with +, - and * by the coordinate type");
};

template <class W, class R>
concept working_value = real<R> && std::semiregular<W> && requires(const W w, const W v, const R r) {
  W(w + v);
  W(w - v);
  W(w * r);
  W(w / r);
};

template <class W>
inline constexpr bool is_transparent = real<W>;

template <class E, std::size_t K>
inline constexpr bool is_transparent<bundle<E, K>> = is_transparent<E>;

/// A working value made of real numbers that can be looked at.
template <class W>
concept transparent = is_transparent<W>;

/// The value type for samples of type E: integers become double.
template <class E>
struct promoted {
  using type = std::conditional_t<std::integral<E>, double, E>;
};

template <class E, std::size_t K>
struct promoted<std::array<E, K>> {
  using type = std::array<typename promoted<E>::type, K>;
};

// ---- Conversions ----

template <class To, class From>
consteval bool converts() {
  if constexpr (has_parts<To> && has_parts<From>) {
    return parts_of<To>::size == parts_of<From>::size && converts<part_t<To>, part_t<From>>();
  } else if constexpr (real<To> || complex_like<To> || requires { requires parts_of<To>::size == 1; }) {
    return number<From> || std::convertible_to<From, To>;
  } else {
    return std::convertible_to<From, To>;
  }
}

/// Converts between values, working values and numbers. A number becomes the real part of a complex value, and every
/// part of an array. Whoever takes a type from the user checks first that it `converts`.
template <std::semiregular To, class From>
constexpr To convert(const From& from) {
  if constexpr (std::same_as<To, From>) {
    return from;
  } else if constexpr (is_opaque<From>) {
    return convert<To>(from.whole);
  } else if constexpr (is_opaque<To>) {
    return {convert<typename To::wrapped>(from)};
  } else if constexpr (has_parts<To> && (has_parts<From> || number<From>)) {
    To to{};
    BATTEN_UNROLL
    for (std::size_t k = 0; k < parts_of<To>::size; ++k) {
      if constexpr (has_parts<From>) {
        parts_of<To>::set(to, k, convert<part_t<To>>(parts_of<From>::get(from, k)));
      } else if (k == 0 || !complex_like<To>) {
        parts_of<To>::set(to, k, convert<part_t<To>>(from));
      }
    }
    return to;
  } else if constexpr (converts<To, From>()) {
    return static_cast<To>(from);
  } else {
    return To{};
  }
}

// ---- Looking inside ----

/// How many real numbers a transparent working value is made of.
template <class W>
inline constexpr std::size_t flat_size = 1;

template <class E, std::size_t K>
inline constexpr std::size_t flat_size<bundle<E, K>> = K * flat_size<E>;

/// One of those numbers.
template <class W>
  requires transparent<std::remove_const_t<W>>
BATTEN_INLINE constexpr auto& flat_part(W& w, [[maybe_unused]] std::size_t which) {
  if constexpr (real<std::remove_const_t<W>>) {
    return w;
  } else {
    constexpr std::size_t each = flat_size<part_t<std::remove_const_t<W>>>;
    return flat_part(w.part[which / each], which % each);
  }
}

/// `fn` of the matching real numbers of each argument.
template <class Fn, transparent W, std::same_as<W>... More>
BATTEN_INLINE constexpr W each(const Fn& fn, const W& w, const More&... more) {
  if constexpr (real<W>) {
    return fn(w, more...);
  } else {
    W result{};
    BATTEN_UNROLL
    for (std::size_t k = 0; k < parts_of<W>::size; ++k) result.part[k] = each(fn, w.part[k], more.part[k]...);
    return result;
  }
}

/// Whether `test` holds for all the matching real numbers of the arguments.
template <class Test, transparent W, std::same_as<W>... More>
constexpr bool every(const Test& test, const W& w, const More&... more) {
  if constexpr (real<W>) {
    return test(w, more...);
  } else {
    for (std::size_t k = 0; k < parts_of<W>::size; ++k) {
      if (!every(test, w.part[k], more.part[k]...)) return false;
    }
    return true;
  }
}

template <transparent W>
BATTEN_INLINE constexpr W magnitudes(const W& w) {
  return each([]<real R>(const R& part) { return magnitude(part); }, w);
}

/// False only if a part is seen to be NaN or infinite.
template <std::semiregular W>
constexpr bool all_finite(const W& w) {
  if constexpr (transparent<W>) {
    return every([]<real R>(const R& part) { return is_finite(part); }, w);
  } else {
    return true;
  }
}

/// The first part that isn't finite, for a message.
template <real R, working_value<R> W>
constexpr R first_not_finite(const W& w) {
  R found = 0;
  if constexpr (transparent<W>) every([&](const R& part) { return is_finite(found = part); }, w);
  return found;
}

/// Zero or NaN in the shape of `like`. An opaque type has no other way to make them.
template <real R, working_value<R> W>
constexpr W filled_like(const W& like, const R& zero_or_nan) {
  if constexpr (transparent<W>) {
    return convert<W>(zero_or_nan);
  } else {
    return like * zero_or_nan;
  }
}

/// `w * scale`, except that zero times infinity is zero: a flat line stays flat however far it runs.
template <real R, working_value<R> W>
constexpr W stretched(const W& w, const R& scale) {
  if constexpr (transparent<W>) {
    return each([&](const R& part) { return part == 0 || scale == 0 ? R(0) : R(part * scale); }, w);
  } else {
    return w * scale;
  }
}

}  // namespace batten::detail
