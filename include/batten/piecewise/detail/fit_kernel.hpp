// The passes of a fit over float or double samples, two knots at a time in double. They use the baseline level, which
// needs no dispatch and gives the bits that scalar code does. Each returns how many intervals it did, and leaves the
// rest.
#pragma once

#include "../../detail/simd/pack.hpp"
#include "piece.hpp"

#include <concepts>
#include <cstddef>
#include <span>

namespace batten::detail {

using fit_pack = pack_t<double, 16>;

template <real T, std::semiregular Y, real R, std::semiregular W>
std::size_t secants_in_packs(std::span<const T> x, const Y* y, R* gaps, W* p) {
  std::size_t i = 0;
  if constexpr (machine_real<T> && machine_real<Y>) {
    using P = fit_pack;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      const P h = load_as<P>(&x[i + 1]) - load_as<P>(&x[i]);
      store(gaps + i, h);
      store(p + i, (load_as<P>(y + i + 1) - load_as<P>(y + i)) / h);
    }
  }
  return i;
}

template <int Degree, real T, std::semiregular Y, std::semiregular W>
std::size_t pieces_in_packs(std::span<const T> x, const Y* y, const W* p, const W* k, Y* out) {
  std::size_t i = 0;
  if constexpr (machine_real<T> && machine_real<Y>) {
    using P = fit_pack;
    for (; i + lanes<P> < x.size(); i += lanes<P>) {
      P c[Degree + 1];
      const P h = load_as<P>(&x[i + 1]) - load_as<P>(&x[i]);
      write_piece<Degree>(c, load_as<P>(y + i), load<P>(p + i), load<P>(k + i), load<P>(k + i + 1), h);
      BATTEN_UNROLL
      for (std::size_t j = 0; j < lanes<P> * (Degree + 1); ++j) {
        out[(Degree + 1) * i + j] = static_cast<Y>(lane(c[j % (Degree + 1)], j / (Degree + 1)));
      }
    }
  }
  return i;
}

}  // namespace batten::detail
