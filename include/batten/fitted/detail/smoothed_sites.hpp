// A smoothing spline's derivatives at each of its sites, for one λ.
#pragma once

#include "lambda_search.hpp"

#include <cstddef>

namespace batten::detail {

/// A kernel only for the fused products of the higher levels. It writes the spline at each site in rising powers of the
/// distance, four numbers each, and returns the freedom.
template <real C>
struct site_kernel {
  smoothing_data<C> data;
  C lambda;
  C seam_value, seam_slope;
  C* out;

  template <std::size_t Bytes>
  BATTEN_INLINE C run() const {
    const lambda_ratio<C> noise(lambda);
    C freedom = 0;
    smoother<C>(data, noise)
        .sweep(seam_value, seam_slope,
               [&] BATTEN_INLINED(std::size_t i, const filter_state<C>& before, const filter_state<C>& after,
                                  const filter_state<C>& right) {
                 const two_filter_estimate<C> smoothed{after, right};
                 const C inverse_divisor = 1 / smoothed.divisor();
                 const C second_scale = inverse_divisor * noise.process_noise / 2;
                 C* const c = out + 4 * i;
                 c[0] = smoothed.value() * inverse_divisor;
                 c[1] = smoothed.slope() * inverse_divisor;
                 c[2] = smoothed.second_derivative() * second_scale;
                 c[3] = smoothed.third_derivative() * second_scale * (C(1) / 3);
                 const two_filter_estimate<C> leave_one_out{before, right};
                 freedom +=
                     leave_one_out.variance() /
                     (leave_one_out.variance() + leave_one_out.divisor() * noise.measurement_noise * data.variances[i]);
               });
    return freedom;
  }
};

template <real C>
C smooth_sites(const smoothing_data<C>& data, C lambda, C* out) {
  if (data.is_periodic()) lambda = min_of(lambda, lambda_search<C>(data).highest());
  C lambdas[lambda_batch];
  for (C& one : lambdas) one = lambda;
  const seam_states<C> seam = find_seams(data, lambdas);
  return seam.freedom[0] + run_for<C>(simd::active(), site_kernel<C>{data, lambda, seam.value[0], seam.slope[0], out});
}

}  // namespace batten::detail
