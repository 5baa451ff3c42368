// What makes a smoothing spline periodic: its value and slope at a seam, from which the filters then start.
//
// Given those two numbers s, the spline is clamped at both ends of the period. It is linear in them, and g[0] and g[1]
// are its responses to each when the samples are 0. The penalised sum is least where
//
//   M s = Σ g y / r,
//
// with the variances r. M has the sums `Σ g[a] / r` in its first row, as a constant has no penalty, and λ times the
// jump of the second derivative of g[1] in its last place. The trace of the smoother matrix grows by `Σ gᵀ M⁻¹ g / r`.
#pragma once

#include "smoother_kernel.hpp"

#include <cstddef>

namespace batten::detail {

template <real C>
struct seam_kernel {
  smoothing_data<C> data;
  const C* lambdas;

  template <std::size_t Bytes>
  BATTEN_INLINE seam_states<C> run() const {
    using P = pack_t<C, Bytes>;
    const std::size_t n = data.y.size();
    const C half_gap = data.gaps.back() / 2;
    buffer<C> zeros(n), first_response(n * lanes<P>);
    for (C& zero : zeros.view()) zero = 0;
    seam_states<C> found;
    for (std::size_t k = 0; k < lambda_batch; k += lanes<P>) {
      const lambda_ratio<P> lambda(load<P>(lambdas + k));
      smoother<P> responses({data.gaps, zeros.view(), data.variances}, lambda);
      P sum[2] = {}, with_y[2] = {}, squares[2] = {}, products{}, jump{};
      for (std::size_t a = 0; a < 2; ++a) {
        products = jump = splat<P>(0);
        responses.sweep(splat<P>(a == 0 ? 1 : 0), splat<P>(a == 0 ? 0 : 1),
                        [&] BATTEN_INLINED(std::size_t i, const filter_state<P>& before, const filter_state<P>& after,
                                           const filter_state<P>& right) {
                          const two_filter_estimate<P> others{before, right};
                          const P noise = lambda.measurement_noise * data.variances[i];
                          const P weighted = others.value() / (noise * others.divisor() + others.variance());  // g / r
                          if (a == 0) store(&first_response[i * lanes<P>], P(weighted * noise));
                          sum[a] = sum[a] + weighted;
                          with_y[a] = with_y[a] + weighted * data.y[i];
                          squares[a] = squares[a] + weighted * noise * weighted;
                          products = products + weighted * load<P>(&first_response[i * lanes<P>]);
                          if (i != 0 && i + 1 != n) return;
                          // The third derivative is that on the right of the site, where it has just fallen by g / r.
                          const two_filter_estimate<P> all{after, right};
                          const P second = all.second_derivative() / all.divisor();
                          const P third = all.third_derivative() / all.divisor();
                          jump =
                              i == 0 ? P((third + weighted) * half_gap - second) : P(jump + second + third * half_gap);
                        });
      }
      // M = L D Lᵀ.
      const P ratio = sum[1] / sum[0];
      const P pivot = jump - ratio * sum[1];
      const P slope = (with_y[1] - ratio * with_y[0]) / pivot;
      store(found.slope + k, slope);
      store(found.value + k, P(with_y[0] / sum[0] - ratio * slope));
      store(found.freedom + k,
            P(squares[0] / sum[0] + (squares[1] - ratio * (products + products - ratio * squares[0])) / pivot));
    }
    return found;
  }
};

/// Zeros unless the data is periodic. There are `lambda_batch` λ, all finite.
template <real C>
seam_states<C> find_seams(const smoothing_data<C>& data, const C* lambdas) {
  return data.is_periodic() ? run_for<C>(simd::active(), seam_kernel<C>{data, lambdas}) : seam_states<C>{};
}

}  // namespace batten::detail
