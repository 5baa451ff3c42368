// The two passes of the smoother, and the scores of several λ at once.
#pragma once

#include "../../detail/buffer.hpp"
#include "../../detail/callable.hpp"
#include "filter_state.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The gap after each site, and the mean and its variance there. After the last the gap is 0, or closes the period.
template <real C>
struct smoothing_data {
  std::span<const C> gaps, y, variances;

  bool is_periodic() const { return gaps.back() > 0; }
};

/// λ as the ratio of two numbers of which the larger is 1, so that it may be 0 or infinite.
template <packed P>
struct lambda_ratio {
  P measurement_noise, process_noise;

  BATTEN_INLINE explicit lambda_ratio(const P& lambda)
      : measurement_noise(min_lanewise(lambda, splat<P>(1))),
        process_noise(splat<P>(1) / max_lanewise(lambda, splat<P>(1))) {}
};

/// Keeping the backward pass for every site would take 72 bytes each for each λ, and most of the time. So it is kept
/// at the end of each block, and made again from there in the cache, one block ahead of the forward pass, so that the
/// two chains overlap.
template <packed P>
class smoother {
  using C = element_t<P>;
  static constexpr std::size_t block = 64;
  static constexpr std::size_t state_size = 9 * lanes<P>;

 public:
  BATTEN_INLINE smoother(const smoothing_data<C>& data, const lambda_ratio<P>& lambda)
      : data_(data), lambda_(lambda), workspace_(state_size * (2 * block + data.y.size() / block + 1)) {}

  /// Calls `visit(i, before, after, right)` at each site in turn, with the forward filter's state before and after its
  /// sample, and the backward filter's state from the samples on its right. Along a period, both start from the
  /// spline's value and slope at the seam, which is in the middle of the last gap.
  template <callable<std::size_t, filter_state<P>, filter_state<P>, filter_state<P>> Visit>
  BATTEN_INLINE void sweep(const P& seam_value, const P& seam_slope, const Visit& visit) {
    const std::size_t n = data_.y.size();
    const auto start = [&] BATTEN_INLINED(const P& slope) {
      if (!data_.is_periodic()) return filter_state<P>::diffuse_prior();
      return filter_state<P>::known(seam_value, slope).predicted(data_.gaps.back() / 2, lambda_.process_noise);
    };
    filter_state<P> right = start(splat<P>(0) - seam_slope);
    for (std::size_t i = n; i-- > 0; right = step_back(i, right)) {
      if (i < block) save(i, right);
      if (i == n - 1 || i % block == block - 1) save(2 * block + i / block, right);
    }
    filter_state<P> left = start(seam_slope);
    for (std::size_t first = 0; first < n; first += block) {
      std::size_t ahead = min_of(first + 2 * block, n);
      right = saved(2 * block + (ahead - 1) / block);
      for (std::size_t i = first; i < min_of(first + block, n); ++i) {
        const filter_state<P> after = with_measurement(i, left);
        visit(i, left, after, saved(i % (2 * block)));
        left = after.predicted(data_.gaps[i], lambda_.process_noise);
        if (ahead <= first + block) continue;
        save(--ahead % (2 * block), right);
        right = step_back(ahead, right);
      }
    }
  }

 private:
  BATTEN_INLINE filter_state<P> with_measurement(std::size_t i, const filter_state<P>& side) const {
    return side.updated(data_.y[i], lambda_.measurement_noise * data_.variances[i]);
  }
  BATTEN_INLINE filter_state<P> step_back(std::size_t i, const filter_state<P>& side) const {
    return with_measurement(i, side).predicted(data_.gaps[i - (i > 0 ? 1 : 0)], lambda_.process_noise);
  }

  BATTEN_INLINE void save(std::size_t slot, const filter_state<P>& s) {
    const P all[] = {s.divisor, s.value_var, s.cov, s.slope_var, s.det, s.value, s.slope, s.info_value, s.info_slope};
    C* const to = &workspace_[state_size * slot];
    BATTEN_UNROLL
    for (std::size_t k = 0; k < 9; ++k) store(to + k * lanes<P>, all[k]);
  }
  BATTEN_INLINE filter_state<P> saved(std::size_t slot) const {
    const C* const from = &workspace_[state_size * slot];
    const auto at = [from] BATTEN_INLINED(std::size_t k) { return load<P>(from + k * lanes<P>); };
    return {at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7), at(8)};
  }

  smoothing_data<C> data_;
  lambda_ratio<P> lambda_;
  buffer<C> workspace_;
};

/// How many λ are scored together.
inline constexpr std::size_t lambda_batch = 8;

/// For each of several λ: a periodic spline at its seam, and the freedom that those two numbers add.
template <real C>
struct seam_states {
  C value[lambda_batch] = {}, slope[lambda_batch] = {}, freedom[lambda_batch] = {};
};

/// Sums over the sites, for each of several λ. All their terms are positive, but that of a seam.
template <real C>
struct gcv_sums {
  C rss[lambda_batch];               ///< the sum of the squared residuals, each over its variance
  C freedom[lambda_batch];           ///< the trace of the smoother matrix
  C residual_freedom[lambda_batch];  ///< the number of sites less that
};

/// Let all the other samples predict m at a site, with variance v, and let its own sample y have variance r. Then the
/// diagonal of the smoother matrix is v / (v + r) there, and the residual is r (y - m) / (v + r). One less the diagonal
/// is summed as r / (v + r), since subtracting would cancel when the spline nearly interpolates.
template <real C>
struct gcv_kernel {
  smoothing_data<C> data;
  const C* lambdas;
  seam_states<C> seam;

  template <std::size_t Bytes>
  BATTEN_INLINE gcv_sums<C> run() const {
    using P = pack_t<C, Bytes>;
    gcv_sums<C> sums{};
    for (std::size_t k = 0; k < lambda_batch; k += lanes<P>) {
      const lambda_ratio<P> lambda(load<P>(lambdas + k));
      P rss = splat<P>(0);
      P freedom = load<P>(seam.freedom + k);
      P residual_freedom = rss - freedom;
      smoother<P>(data, lambda)
          .sweep(load<P>(seam.value + k), load<P>(seam.slope + k),
                 [&] BATTEN_INLINED(std::size_t i, const filter_state<P>& before, const filter_state<P>&,
                                    const filter_state<P>& right) {
                   const two_filter_estimate<P> leave_one_out{before, right};
                   const P divisor = leave_one_out.divisor();
                   const P noise = lambda.measurement_noise * data.variances[i];
                   const P inverse_total = splat<P>(1) / (noise * divisor + leave_one_out.variance());
                   const P scaled_residual =
                       (divisor * data.y[i] - leave_one_out.value()) * inverse_total;  // the residual over the noise
                   rss = rss + (scaled_residual * noise) * (scaled_residual * lambda.measurement_noise);
                   freedom = freedom + leave_one_out.variance() * inverse_total;
                   residual_freedom = residual_freedom + noise * divisor * inverse_total;
                 });
      store(sums.rss + k, rss);
      store(sums.freedom + k, freedom);
      store(sums.residual_freedom + k, residual_freedom);
    }
    return sums;
  }
};

}  // namespace batten::detail
