// Looking at the real numbers inside a working value.
#pragma once

#include "convert.hpp"

#include <concepts>
#include <cstddef>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// How many real numbers a working value is made of.
template <class W>
inline constexpr std::size_t flat_size = 1;

template <class E, std::size_t K>
inline constexpr std::size_t flat_size<bundle<E, K>> = K * flat_size<E>;

template <class V>
struct number_in {
  using type = V;
};
template <has_parts V>
struct number_in<V> : number_in<part_t<V>> {};

/// A value that is nothing but `float`s or `double`s, side by side.
template <class V, class T>
concept plain_value =
    machine_real<scalar_t<V, T>> && machine_real<typename number_in<V>::type> &&
    sizeof(V) == flat_size<work_t<V, T>> * sizeof(typename number_in<V>::type) && std::is_standard_layout_v<V>;

/// One of the real numbers of a working value.
template <class W>
  requires has_real_parts<std::remove_const_t<W>>
BATTEN_HD_INLINE constexpr auto& flat_part(W& w, [[maybe_unused]] std::size_t which) {
  if constexpr (real<std::remove_const_t<W>>) {
    return w;
  } else {
    constexpr std::size_t each = flat_size<part_t<std::remove_const_t<W>>>;
    return flat_part(w.part[which / each], which % each);
  }
}

/// `fn` of the matching real numbers of each argument.
template <class Fn, has_real_parts W, std::same_as<W>... More>
BATTEN_HD_INLINE constexpr W map_parts(const Fn& fn, const W& w, const More&... more) {
  if constexpr (real<W>) {
    return fn(w, more...);
  } else {
    W result{};
    BATTEN_UNROLL
    for (std::size_t k = 0; k < parts_of<W>::size; ++k) result.part[k] = map_parts(fn, w.part[k], more.part[k]...);
    return result;
  }
}

/// Whether `test` holds for all the matching real numbers of the arguments.
template <class Test, has_real_parts W, std::same_as<W>... More>
BATTEN_HD constexpr bool all_parts(const Test& test, const W& w, const More&... more) {
  if constexpr (real<W>) {
    return test(w, more...);
  } else {
    for (std::size_t k = 0; k < parts_of<W>::size; ++k) {
      if (!all_parts(test, w.part[k], more.part[k]...)) return false;
    }
    return true;
  }
}

template <has_real_parts W>
BATTEN_HD_INLINE constexpr W magnitudes(const W& w) {
  return map_parts([]<real R>(const R& part) { return magnitude(part); }, w);
}

template <has_real_parts W>
  requires(!real<W>)
W times_power_of_two(const W& w, int exponent) {
  return map_parts([&]<real R>(const R& part) { return times_power_of_two(part, exponent); }, w);
}

/// The largest magnitude among the parts that aren't NaN.
template <real R, has_real_parts W>
BATTEN_HD constexpr R largest_part(const W& w) {
  R most = 0;
  for (std::size_t k = 0; k < flat_size<W>; ++k) most = max_of(most, static_cast<R>(magnitude(flat_part(w, k))));
  return most;
}

/// False only if a part is seen to be NaN or infinite.
template <std::semiregular W>
BATTEN_HD constexpr bool all_finite(const W& w) {
  if constexpr (has_real_parts<W>) {
    return all_parts([]<real R>(const R& part) { return is_finite(part); }, w);
  } else {
    return true;
  }
}

/// The first part that isn't finite, for a message.
template <real R, working_value<R> W>
BATTEN_HD constexpr R first_not_finite(const W& w) {
  R found = 0;
  if constexpr (has_real_parts<W>) all_parts([&](const R& part) { return is_finite(found = part); }, w);
  return found;
}

/// Zero or NaN in the shape of `like`. An opaque type has no other way to make them.
template <real R, working_value<R> W>
BATTEN_HD constexpr W filled_like(const W& like, const R& zero_or_nan) {
  if constexpr (has_real_parts<W>) {
    return convert<W>(zero_or_nan);
  } else {
    return like * zero_or_nan;
  }
}

/// `w * scale`, except that zero times infinity is zero: a flat line stays flat however far it runs.
template <real R, working_value<R> W>
BATTEN_HD constexpr W product_keeping_zero(const W& w, const R& scale) {
  if constexpr (has_real_parts<W>) {
    return map_parts([&](const R& part) { return part == 0 || scale == 0 ? R(0) : R(part * scale); }, w);
  } else {
    return w * scale;
  }
}

}  // namespace batten::detail
BATTEN_HD_END
