// A few packs that act as one, for more numbers than a register holds.
#pragma once

#include "../callable.hpp"
#include "pack.hpp"

#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

template <packed P, std::size_t Count>
struct pack_array {
  BATTEN_HD static constexpr std::size_t size() { return Count * lanes<P>; }

  P part[Count];

  /// The numbers from there on, which may be of another type.
  template <number From>
  BATTEN_HD_INLINE static pack_array load(const From* from) {
    return each([=] BATTEN_INLINED(std::size_t k) { return load_as<P>(from + k * lanes<P>); });
  }

  BATTEN_HD_INLINE void store(element_t<P>* to) const {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < Count; ++k) detail::store(to + k * lanes<P>, part[k]);
  }

  /// The array whose pack k is `make(k)`.
  template <callable<std::size_t> Make>
  BATTEN_HD_INLINE static pack_array each(const Make& make) {
    pack_array made;
    BATTEN_UNROLL
    for (std::size_t k = 0; k < Count; ++k) made.part[k] = make(k);
    return made;
  }

  friend BATTEN_HD_INLINE pack_array operator+(const pack_array& a, const pack_array& b) {
    return each([&] BATTEN_INLINED(std::size_t k) { return P(a.part[k] + b.part[k]); });
  }
  friend BATTEN_HD_INLINE pack_array operator-(const pack_array& a, const pack_array& b) {
    return each([&] BATTEN_INLINED(std::size_t k) { return P(a.part[k] - b.part[k]); });
  }
  friend BATTEN_HD_INLINE pack_array operator*(const pack_array& a, const pack_array& b) {
    return each([&] BATTEN_INLINED(std::size_t k) { return P(a.part[k] * b.part[k]); });
  }
  friend BATTEN_HD_INLINE pack_array operator-(const pack_array& a, const element_t<P>& b) {
    return each([&] BATTEN_INLINED(std::size_t k) { return P(a.part[k] - b); });
  }
  friend BATTEN_HD_INLINE pack_array operator*(const pack_array& a, const element_t<P>& b) {
    return each([&] BATTEN_INLINED(std::size_t k) { return P(a.part[k] * b); });
  }
};

template <real T, std::size_t Count, std::size_t Bytes>
using narrow_pack_t = pack_t<T, machine_real<T> ? min_of(Bytes, Count * sizeof(T)) : 0>;

/// `Count` numbers in packs of at most that many bytes.
template <real T, std::size_t Count, std::size_t Bytes>
using row_t = pack_array<narrow_pack_t<T, Count, Bytes>, Count / lanes<narrow_pack_t<T, Count, Bytes>>>;

/// `a b + c` as one expression, which is all that Clang fuses.
template <std::copyable Item, number Factor>
BATTEN_HD_INLINE Item multiply_add(const Item& a, const Factor& b, const Item& c) {
  if constexpr (lanes<Item> != 1) {
    return {a.v * b + c.v};
  } else {
    return a * b + c;
  }
}

template <packed P, std::size_t Count>
BATTEN_HD_INLINE pack_array<P, Count> multiply_add(const pack_array<P, Count>& a, const element_t<P>& b,
                                                   const pack_array<P, Count>& c) {
  return pack_array<P, Count>::each([&] BATTEN_INLINED(
                                        std::size_t k) { return multiply_add(a.part[k], b, c.part[k]); });
}

template <packed P, std::size_t Count>
BATTEN_HD_INLINE pack_array<P, Count> unfused(const pack_array<P, Count>& products) {
  return pack_array<P, Count>::each([&] BATTEN_INLINED(std::size_t k) { return unfused(products.part[k]); });
}

/// Adds one half to the other, and so on, which gives the same bits however the numbers are packed.
template <packed P, std::size_t Count>
BATTEN_HD_INLINE element_t<P> sum_of_lanes(const pack_array<P, Count>& all) {
  if constexpr (Count == 1) {
    return sum_of_lanes(all.part[0]);
  } else {
    return sum_of_lanes(
        pack_array<P, Count / 2>::each([&] BATTEN_INLINED(
                                           std::size_t k) { return P(all.part[k] + all.part[k + Count / 2]); }));
  }
}

}  // namespace batten::detail
BATTEN_HD_END
