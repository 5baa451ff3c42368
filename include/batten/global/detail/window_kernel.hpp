// Windowed sinc for a pack of queries at a time.
#pragma once

#include "../../detail/simd/gather.hpp"
#include "window_shape.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Scaling the weights to sum to 1 cancels their common sine, and leaves `± window(u) / u`. At a knot the result is
/// NaN.
template <machine_real R>
struct window_kernel {
  const window_shape<R>* shape;
  const R* pairs;  ///< (±y, ±1) for each sample, in alternating signs, with `reach` pairs of zeros at each end
  const std::uint32_t* knot;
  R* deltas;  ///< becomes the results
  std::size_t count;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<R, Bytes>;
    const P zero = splat<P>(0);
    const P a = splat<P>(shape->half_width());
    const std::size_t reach = shape->reach();
    for (std::size_t k = 0; k < count; k += lanes<P>) {
      const P delta = load<P>(deltas + k);
      P upper = zero;
      P lower = zero;
      for (std::size_t tap = 0; tap <= 2 * reach; ++tap) {
        const P u = delta + splat<P>(static_cast<R>(static_cast<int>(reach) - static_cast<int>(tap)));
        const P weight = if_less(lane_magnitude(u), a, P((*shape)(u) / u), zero);
        P sample[2];
        gather<2, 2>(pairs + 2 * tap, knot + k, sample);
        upper = upper + weight * sample[0];
        lower = lower + weight * sample[1];
      }
      store(deltas + k, P(upper / lower));
    }
  }
};

}  // namespace batten::detail
