// The two passes of a fit that wait on division, several knots at a time. They use the baseline level, which needs no
// dispatch and gives the bits that scalar code does. Each returns how many intervals it did, and leaves the rest.
#pragma once

#include "../../detail/simd/pack.hpp"
#include "piece.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

template <real T, std::semiregular W>
std::size_t secants_in_packs(std::span<const T> x, const W* y, W* p) {
  std::size_t i = 0;
  if constexpr (machine_real<T> && std::same_as<T, W>) {
    using P = pack_t<T, 16>;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      store(p + i, (load<P>(y + i + 1) - load<P>(y + i)) / (load<P>(&x[i + 1]) - load<P>(&x[i])));
    }
  }
  return i;
}

template <int Degree, real T, std::semiregular W>
std::size_t pieces_in_packs(std::span<const T> x, const W* y, const W* p, const W* k, W* out) {
  std::size_t i = 0;
  if constexpr (machine_real<T> && std::same_as<T, W>) {
    using P = pack_t<T, 16>;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      P c[Degree + 1];
      const P h = load<P>(&x[i + 1]) - load<P>(&x[i]);
      write_piece<Degree>(c, load<P>(y + i), load<P>(p + i), load<P>(k + i), load<P>(k + i + 1), h);
      BATTEN_UNROLL
      for (std::size_t j = 0; j < lanes<P> * (Degree + 1); ++j) {
        out[(Degree + 1) * i + j] = lane(c[j % (Degree + 1)], j / (Degree + 1));
      }
    }
  }
  return i;
}

}  // namespace batten::detail
