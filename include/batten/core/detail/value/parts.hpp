// Values that come apart. They are known by their shape, so that their headers need not be included.
#pragma once

#include "../../../detail/real.hpp"

#include <array>
#include <concepts>
#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

template <class E, std::size_t K>
struct bundle;

template <class V>
struct parts_of {};

template <class E, std::size_t K>
struct parts_of<std::array<E, K>> {
  using element = E;
  static constexpr std::size_t size = K;
  BATTEN_HD static constexpr const E& get(const std::array<E, K>& v, std::size_t k) { return items_of(v)[k]; }
  BATTEN_HD static constexpr void set(std::array<E, K>& v, std::size_t k, const E& part) { items_of(v)[k] = part; }
};

template <class E, std::size_t K>
struct parts_of<bundle<E, K>> {
  using element = E;
  static constexpr std::size_t size = K;
  BATTEN_HD static constexpr const E& get(const bundle<E, K>& v, std::size_t k) { return v.part[k]; }
  BATTEN_HD static constexpr void set(bundle<E, K>& v, std::size_t k, const E& part) { v.part[k] = part; }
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

}  // namespace batten::detail
BATTEN_HD_END
