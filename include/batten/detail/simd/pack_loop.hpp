// Loops over arrays, written once for packs and for the plain numbers that are left over.
#pragma once

#include "pack.hpp"

#include <array>
#include <concepts>
#include <cstddef>

namespace batten::detail {

/// `body(j, sums)` handles the items from j on: as many as `*sums` has lanes. Its parameters are BATTEN_INLINED.
template <class Body, class R>
concept loop_body = real<R> && std::invocable<const Body&, std::size_t, R*>;

template <real R, std::size_t Sums, loop_body<R> Body>
struct loop_kernel {
  std::size_t n;
  Body body;

  template <std::size_t Bytes>
  BATTEN_INLINE std::array<R, Sums> run() const {
    std::array<R, Sums> totals{};
    using P = pack_t<R, Bytes>;
    P sums[Sums] = {};
    P carried[Sums] = {};
    std::size_t j = 0;
    while (j + lanes<P> <= n) {
      for (const std::size_t end = j + lesser(n - j, run_of_sum<R> * lanes<P>); j + lanes<P> <= end; j += lanes<P>)
        body(j, sums);
      BATTEN_UNROLL
      for (std::size_t k = 0; k < Sums; ++k) carry<R>(carried[k], sums[k]);
    }
    BATTEN_UNROLL
    for (std::size_t k = 0; k < Sums; ++k) totals[k] = sum_of_lanes(P(carried[k] + sums[k]));
    for (; Bytes != 0 && j < n; ++j) body(j, totals.data());
    return totals;
  }
};

/// Runs the body over n items, and returns the sums that it added to.
template <real R, std::size_t Sums = 1, loop_body<R> Body>
std::array<R, Sums> over_packs(std::size_t n, const Body& body) {
  return run_for<R>(simd::active(), loop_kernel<R, Sums, Body>{n, body});
}

}  // namespace batten::detail
