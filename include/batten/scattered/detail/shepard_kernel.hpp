// Weights that fall with a power of the distance, on the vector path.
#pragma once

#include "../../detail/simd/vector_math.hpp"
#include "radial/radial_kernel.hpp"

#include <array>
#include <cstddef>

namespace batten::detail {

/// Writes the weight of each site, over that of the nearest, and returns their sum. It returns 0 if a squared distance
/// is so small or so large that it may have lost digits.
template <std::size_t N, real R>
struct shepard_kernel {
  const R* panels;  ///< see radial_kernel.hpp
  std::size_t count;
  std::array<R, N> q;
  R power;
  R* weights;  ///< with room for whole panels, which get zeros

  template <std::size_t Bytes>
  BATTEN_INLINE R run() const {
    using P = pack_t<R, Bytes>;
    const std::size_t n = padded_count(count);
    scaled_distances<P>(panels, n, q, convert<std::array<R, N>>(1), weights);
    P nearest = load<P>(weights);
    for (std::size_t j = 0; j < n; j += lanes<P>) nearest = smaller(load<P>(weights + j), nearest);
    const R least = least_of_lanes(nearest);
    if (!(least > 1e-200 && least < 1e100)) return 0;

    const P top = splat<P>(least);
    const auto turn_into = [&]<class Weigh> BATTEN_INLINED(const Weigh& weigh) {
      for (std::size_t j = 0; j < n; j += lanes<P>) store(weights + j, weigh(load<P>(weights + j)));
    };
    if (power == 1 || power == 2 || power == 3 || power == 4) {
      turn_into([&] BATTEN_INLINED(const P& square) { return P(top / square); });
      if (power == 1) turn_into([] BATTEN_INLINED(const P& ratio) { return square_root(ratio); });
      if (power == 3) turn_into([] BATTEN_INLINED(const P& ratio) { return P(ratio * square_root(ratio)); });
      if (power == 4) turn_into([] BATTEN_INLINED(const P& ratio) { return P(ratio * ratio); });
    } else {
      turn_into([&] BATTEN_INLINED(const P& square) { return P(log_of_ratio(top, square) * R(power / 2)); });
      turn_into([] BATTEN_INLINED(const P& exponent) { return exp_of_negative(exponent); });
    }
    for (std::size_t j = count; j < n; ++j) weights[j] = 0;
    P sums[2] = {splat<P>(0), splat<P>(0)};
    for (std::size_t j = 0; j < n; j += 2 * lanes<P>) {
      sums[0] = sums[0] + load<P>(weights + j);
      sums[1] = sums[1] + load<P>(weights + j + lanes<P>);
    }
    return sum_of_lanes(P(sums[0] + sums[1]));
  }
};

}  // namespace batten::detail
