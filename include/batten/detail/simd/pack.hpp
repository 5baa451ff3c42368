// Short vectors with the operations of a number, so that one formula serves scalars and every vector width.
#pragma once

#include "../limits.hpp"
#include "level.hpp"

#include <cstddef>
#include <cstdint>
#include <utility>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The most lanes at any level.
inline constexpr std::size_t widest_pack = 16;

template <class P>
struct pack_traits {
  using element = P;
  static constexpr std::size_t lanes = 1;
};

template <class P>
using element_t = typename pack_traits<P>::element;

template <class P>
inline constexpr std::size_t lanes = pack_traits<P>::lanes;

/// A number, or a pack of them.
template <class P>
concept packed = number<element_t<P>>;

// ---- One lane: a plain number ----

/// `a < b ? yes : no` in each lane. Comparing and choosing are one step, as the type of a mask depends on the level.
/// Don't nest two that share a branch, nor make one comparison twice: GCC joins their masks before it knows the level,
/// and then does AVX-512 lane by lane.
template <number T, std::copyable C>
BATTEN_HD_INLINE constexpr C if_less(const T& a, const T& b, const C& yes, const C& no) {
  return a < b ? yes : no;
}

template <number T, std::copyable C>
BATTEN_HD_INLINE constexpr C if_less_equal(const T& a, const T& b, const C& yes, const C& no) {
  return a <= b ? yes : no;
}

template <number P>
BATTEN_HD_INLINE constexpr P splat(const P& value) {
  return value;
}

template <number P>
BATTEN_HD_INLINE P load(const P* from) {
  return *from;
}

template <number P, number From>
BATTEN_HD_INLINE P load_as(const From* from) {
  return static_cast<P>(*from);
}

template <number T>
BATTEN_HD_INLINE void store(T* to, const T& value) {
  *to = value;
}

template <number T>
BATTEN_HD_INLINE T lane(const T& value, std::size_t /*which*/) {
  return value;
}

template <number T>
BATTEN_HD_INLINE T sum_of_lanes(const T& value) {
  return value;
}

/// Of a number from 0 to below 2³¹.
template <machine_real T>
BATTEN_HD_INLINE std::uint32_t whole_part(T value) {
  return static_cast<std::uint32_t>(static_cast<std::int32_t>(value));
}

/// Rounded towards 0. The magnitude is below 2³¹.
template <machine_real T>
BATTEN_HD_INLINE constexpr T truncated(T value) {
  return static_cast<T>(static_cast<std::int32_t>(value));
}

/// Each lane becomes the mean of itself and its neighbour, which keeps the sum of the lanes. Without that, terms of
/// alternating sign pile up in lanes of their own, and cancel only at the end.
template <number T>
BATTEN_HD_INLINE T mean_with_neighbour(const T& value) {
  return value;
}

template <number T>
BATTEN_HD_INLINE T least_of_lanes(const T& value) {
  return value;
}

/// The same integer, which Clang must hold whole in a register. That stops it from turning arithmetic into a branch,
/// and from loading one byte into a register that the query before is still using.
template <std::integral Whole>
BATTEN_HD_INLINE Whole in_register(Whole value) {
#if defined(__clang__)
  if constexpr (!on_device) __asm__("" : "+r"(value));
#endif
  return value;
}

/// The low 32 bits of each lane's bit pattern, after a shift to the right.
template <machine_real T>
BATTEN_HD_INLINE std::uint32_t shifted_bits(T value, unsigned shift) {
  return static_cast<std::uint32_t>(cast_bits<bits_t<T>>(value) >> in_register(shift));
}

#if defined(BATTEN_HAS_VECTORS)

// ---- Several lanes ----

#if defined(__NVCC__)
// nvcc passes the built-in on to the host's compiler without expanding a pack in its arguments.
template <std::size_t... Lane, std::copyable Raw>
BATTEN_INLINE auto shuffled(const Raw& a, const Raw& b) {
  constexpr int i[] = {Lane...};
  typedef std::remove_cvref_t<decltype(a[0])> item;                               // NOLINT(modernize-use-using)
  typedef item raw __attribute__((vector_size(sizeof...(Lane) * sizeof(item))));  // NOLINT(modernize-use-using)
  struct {
    raw v;
  } result;
  if constexpr (sizeof...(Lane) == 2) {
    result.v = __builtin_shufflevector(a, b, i[0], i[1]);
  } else if constexpr (sizeof...(Lane) == 4) {
    result.v = __builtin_shufflevector(a, b, i[0], i[1], i[2], i[3]);
  } else if constexpr (sizeof...(Lane) == 8) {
    result.v = __builtin_shufflevector(a, b, i[0], i[1], i[2], i[3], i[4], i[5], i[6], i[7]);
  } else {
    result.v = __builtin_shufflevector(a, b, i[0], i[1], i[2], i[3], i[4], i[5], i[6], i[7], i[8], i[9], i[10], i[11],
                                       i[12], i[13], i[14], i[15]);
  }
  return result;
}
#define BATTEN_SHUFFLE(a, b, ...) shuffled<__VA_ARGS__>(a, b).v
#else
#define BATTEN_SHUFFLE __builtin_shufflevector
#endif

/// N numbers in a register. Always pass it by reference: by value, its calling convention depends on the level.
template <number T, std::size_t N>
struct pack {
  // NOLINTBEGIN(modernize-use-using): GCC drops these attributes from an alias
  typedef T raw __attribute__((vector_size(N * sizeof(T))));
  typedef T unaligned __attribute__((vector_size(N * sizeof(T)), aligned(alignof(T)), may_alias));
  // NOLINTEND(modernize-use-using)

  raw v;

  friend BATTEN_INLINE pack operator+(const pack& a, const pack& b) { return {a.v + b.v}; }
  friend BATTEN_INLINE pack operator-(const pack& a, const pack& b) { return {a.v - b.v}; }
  friend BATTEN_INLINE pack operator*(const pack& a, const pack& b) { return {a.v * b.v}; }
  friend BATTEN_INLINE pack operator/(const pack& a, const pack& b) { return {a.v / b.v}; }
  friend BATTEN_INLINE pack operator+(const pack& a, T b) { return {a.v + b}; }
  friend BATTEN_INLINE pack operator-(const pack& a, T b) { return {a.v - b}; }
  friend BATTEN_INLINE pack operator*(const pack& a, T b) { return {a.v * b}; }
  friend BATTEN_INLINE pack operator&(const pack& a, T b) { return {a.v & b}; }
  friend BATTEN_INLINE pack operator<<(const pack& a, int b) { return {a.v << b}; }
  friend BATTEN_INLINE pack operator>>(const pack& a, int b) { return {a.v >> b}; }
};

template <number T, std::size_t N>
struct pack_traits<pack<T, N>> {
  using element = T;
  static constexpr std::size_t lanes = N;
};

template <class P>
concept multi_lane = lanes<P> != 1;

/// As many T as fit in Bytes, or T itself for 0.
template <number T, std::size_t Bytes>
using pack_t = std::conditional_t<Bytes == 0, T, pack<T, Bytes / sizeof(T)>>;

template <multi_lane P>
BATTEN_INLINE P if_less(const P& a, const P& b, const P& yes, const P& no) {
  return {a.v < b.v ? yes.v : no.v};
}

template <multi_lane P>
BATTEN_INLINE P if_less_equal(const P& a, const P& b, const P& yes, const P& no) {
  return {a.v <= b.v ? yes.v : no.v};
}

#if defined(BATTEN_HAS_AVX) && !defined(__clang__) && __GNUC__ > 12
// Newer GCCs fix the type of a mask where its comparison is written, and would compare 64 bytes lane by lane. So these
// are written for AVX-512. That rules out always_inline, but GCC inlines them once their callers are in a kernel.
template <class P>
concept widest_register = multi_lane<P> && sizeof(P) == 64;

template <bool OrEqual, widest_register P>
__attribute__((target(BATTEN_AVX512))) inline void choose(P& to, const P& a, const P& b, const P& yes, const P& no) {
  if constexpr (OrEqual) {
    to.v = a.v <= b.v ? yes.v : no.v;
  } else {
    to.v = a.v < b.v ? yes.v : no.v;
  }
}

template <widest_register P>
BATTEN_INLINE P if_less(const P& a, const P& b, const P& yes, const P& no) {
  P chosen;
  choose<false>(chosen, a, b, yes, no);
  return chosen;
}

template <widest_register P>
BATTEN_INLINE P if_less_equal(const P& a, const P& b, const P& yes, const P& no) {
  P chosen;
  choose<true>(chosen, a, b, yes, no);
  return chosen;
}
#endif

template <multi_lane P>
BATTEN_INLINE P splat(element_t<P> value) {
  const typename P::raw all = value - typename P::raw{};  // subtracting 0 changes no number
#if defined(BATTEN_IS_GCC)
  return {__builtin_assoc_barrier(all)};  // without which GCC fills the lanes one by one
#else
  return {all};
#endif
}

// Not memcpy, which GCC splits into halves that then stall the load after them.
template <multi_lane P>
BATTEN_INLINE P load(const element_t<P>* from) {
  return {*reinterpret_cast<const typename P::unaligned*>(from)};
}

/// Loads numbers of another type, and converts them.
template <multi_lane P, number From>
BATTEN_INLINE P load_as(const From* from) {
  return {__builtin_convertvector(load<pack<From, lanes<P>>>(from).v, typename P::raw)};
}

template <multi_lane P>
BATTEN_INLINE void store(element_t<P>* to, const P& value) {
  *reinterpret_cast<typename P::unaligned*>(to) = value.v;
}

template <number T, std::size_t N>
BATTEN_INLINE T lane(const pack<T, N>& p, std::size_t which) {
  return p.v[which];
}

template <std::size_t First, number T, std::size_t N, std::size_t... Lane>
BATTEN_INLINE pack<T, N / 2> half_from(const pack<T, N>& p, std::index_sequence<Lane...> /*lanes*/) {
  return {BATTEN_SHUFFLE(p.v, p.v, (First + Lane)...)};
}

template <number T, std::size_t N>
BATTEN_INLINE T sum_of_lanes(const pack<T, N>& p) {
  if constexpr (N == 2) {
    return p.v[0] + p.v[1];
  } else {
    constexpr auto half = std::make_index_sequence<N / 2>();
    return sum_of_lanes(half_from<0>(p, half) + half_from<N / 2>(p, half));
  }
}

template <machine_real T, std::size_t N>
BATTEN_INLINE pack<std::uint32_t, N> whole_part(const pack<T, N>& p) {
  return {__builtin_convertvector(__builtin_convertvector(p.v, typename pack<std::int32_t, N>::raw),
                                  typename pack<std::uint32_t, N>::raw)};
}

template <machine_real T, std::size_t N>
BATTEN_INLINE pack<T, N> truncated(const pack<T, N>& p) {
  using whole = std::conditional_t<sizeof(p) == 64 && N == 8, std::int64_t, std::int32_t>;  // one step with AVX-512
  return {
      __builtin_convertvector(__builtin_convertvector(p.v, typename pack<whole, N>::raw), typename pack<T, N>::raw)};
}

template <number T, std::size_t N, std::size_t... Lane>
BATTEN_INLINE pack<T, N> neighbours(const pack<T, N>& p, std::index_sequence<Lane...> /*lanes*/) {
  return {BATTEN_SHUFFLE(p.v, p.v, (Lane ^ 1)...)};
}

template <number T, std::size_t N>
BATTEN_INLINE pack<T, N> mean_with_neighbour(const pack<T, N>& p) {
  return (p + neighbours(p, std::make_index_sequence<N>())) * T(0.5);
}

template <number T, std::size_t N>
BATTEN_INLINE T least_of_lanes(const pack<T, N>& p) {
  if constexpr (N == 2) {
    return min_of<T>(p.v[0], p.v[1]);
  } else {
    const pack<T, N / 2> low = half_from<0>(p, std::make_index_sequence<N / 2>());
    const pack<T, N / 2> high = half_from<N / 2>(p, std::make_index_sequence<N / 2>());
    return least_of_lanes(if_less(low, high, low, high));
  }
}

template <machine_real T, std::size_t N>
BATTEN_INLINE pack<std::uint32_t, N> shifted_bits(const pack<T, N>& p, unsigned shift) {
  using bits = typename pack<bits_t<T>, N>::raw;
  return {__builtin_convertvector(reinterpret_cast<bits>(p.v) >> shift, typename pack<std::uint32_t, N>::raw)};
}

#else

template <number T, std::size_t Bytes>
using pack_t = T;

#endif

/// A product that GCC won't fuse into a sum. Of two, it would fuse one here and the other there.
template <packed P>
BATTEN_HD_INLINE P unfused(const P& product) {
#if defined(BATTEN_IS_GCC) && defined(BATTEN_HAS_VECTORS)
  if constexpr (multi_lane<P>) return {__builtin_assoc_barrier(product.v)};
  if constexpr (machine_real<P>) return __builtin_assoc_barrier(product);
#endif
  return product;
}

/// 0 in each lane where a <= b, and 1 in the others.
template <packed P>
BATTEN_HD_INLINE P not_less_equal(const P& a, const P& b) {
  return if_less_equal(a, b, splat<P>(0), splat<P>(1));
}

/// Lane by lane. Where either is NaN, the result is b.
template <packed P>
BATTEN_HD_INLINE constexpr P min_lanewise(const P& a, const P& b) {
  return if_less(a, b, a, b);
}

template <packed P>
BATTEN_HD_INLINE constexpr P max_lanewise(const P& a, const P& b) {
  return if_less(b, a, a, b);
}

/// The nearest point of [lo, hi], or lo for NaN.
template <packed P>
BATTEN_HD_INLINE P clamp_nan_to_lo(const P& value, const P& lo, const P& hi) {
  return min_lanewise(max_lanewise(value, lo), hi);
}

/// The same, but NaN stays NaN.
template <packed P>
BATTEN_HD_INLINE constexpr P clamp_keeping_nan(const P& value, const P& lo, const P& hi) {
  return min_lanewise(hi, max_lanewise(lo, value));
}

/// That for ends in either order.
template <packed P>
BATTEN_HD_INLINE constexpr P clamp_either_order(const P& value, const P& a, const P& b) {
  return clamp_keeping_nan(value, min_lanewise(a, b), max_lanewise(a, b));
}

template <packed P>
  requires(lanes<P> != 1)
BATTEN_INLINE P magnitude(const P& p) {
  const P negated = splat<P>(0) - p;
  return if_less(p, negated, negated, p);
}

/// Runs a kernel on numbers of type T: at that level, or as scalars if T has no vector path.
template <real T, kernel K>
auto run_for([[maybe_unused]] simd::level level, const K& k) {
  if constexpr (machine_real<T>) {
    return run_at(level, k);
  } else {
    return k.template run<0>();
  }
}

}  // namespace batten::detail
BATTEN_HD_END
