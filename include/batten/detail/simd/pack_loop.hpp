// Loops over arrays, written once for packs and for the plain numbers that are left over; their sums and padding.
#pragma once

#include "../buffer.hpp"
#include "../callable.hpp"
#include "pack.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Long sums of floats are made in runs of this many terms.
template <real R>
inline constexpr std::size_t terms_per_partial_sum = std::same_as<R, float> ? 64 : ~std::size_t{0} / 256;

/// Moves a run's sum into the total, and leaves what rounding lost as the start of the next run (Kahan, 1965).
template <real R, std::copyable P>
BATTEN_HD_INLINE void kahan_carry([[maybe_unused]] P& total, [[maybe_unused]] P& run) {
  if constexpr (std::same_as<R, float>) {
    const P before = total;
    total = total + run;
    run = run - (total - before);
  }
}

/// Fetches an item ahead, which need not exist.
template <number T>
BATTEN_INLINE void prefetch_beyond(const T* from, std::size_t items) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): as a pointer, the sum might leave its array
  BATTEN_PREFETCH(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + items * sizeof(T)));
}

constexpr std::size_t padded_count(std::size_t count) { return (count + widest_pack - 1) / widest_pack * widest_pack; }

/// Copies at least one item, and repeats the last up to a multiple of widest_pack, which it returns.
template <std::copyable E>
std::size_t pad_to_packs(const E* in, std::size_t count, E* out) {
  const std::size_t padded = padded_count(count);
  copy_items(in, count, out);
  for (std::size_t k = count; k < padded; ++k) out[k] = in[count - 1];
  return padded;
}

/// `body(j, sums)` handles the items from j on: as many as `*sums` has lanes. Its parameters are BATTEN_INLINED.
template <class Body, class R>
concept loop_body = real<R> && callable<const Body&, std::size_t, R*>;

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
      for (const std::size_t end = j + min_of(n - j, terms_per_partial_sum<R> * lanes<P>); j + lanes<P> <= end;
           j += lanes<P>)
        body(j, sums);
      BATTEN_UNROLL
      for (std::size_t k = 0; k < Sums; ++k) kahan_carry<R>(carried[k], sums[k]);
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
BATTEN_HD_END
