// Finds the λ that has a given freedom or misfit, or the least score of generalised cross-validation.
#pragma once

#include "../../detail/callable.hpp"
#include "noisy_samples.hpp"
#include "seam_kernel.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace batten::detail {

/// It works in ln λ, at points that are set by the gaps and the variances, so that the units do not matter.
template <real C>
class lambda_search {
 public:
  explicit lambda_search(const smoothing_data<C>& data) : data_(data) {
    using std::log;
    C width = 0;
    C total_weight = 0;
    C lowest = largest<C>();
    C max_variance = 0;
    for (std::size_t i = 0; i < data.y.size(); ++i) {
      const C& h = data.gaps[i];
      width += h;
      total_weight += 1 / data.variances[i];
      max_variance = max_of(max_variance, data.variances[i]);
      if (h > 0)
        lowest = min_of(lowest, C(h * h * h / max_of(data.variances[i], data.variances[(i + 1) % data.y.size()])));
    }
    log_min_ = log(max_of(C(lowest / 100), C(width * width * width * min_relative_lambda / max_variance)));
    log_max_ = log(C(total_weight * width * width * width / 100));
  }

  /// A λ that smooths as much as infinity does, to rounding.
  C highest() const {
    using std::exp;
    return exp(C(log_max_ + bracket_margin));
  }

  /// Solves trace A = target, where A is the smoother matrix, for a target between the least and the number of sites.
  C for_freedom(const C& target) const {
    const C target_residual_freedom = static_cast<C>(data_.y.size()) - target;
    return root_of(
        [&](const gcv_sums<C>& sums, std::size_t k) {
          return target_residual_freedom < target ? C(target_residual_freedom - sums.residual_freedom[k])
                                                  : C(sums.freedom[k] - target);
        },
        log_tolerance);
  }

  /// The largest λ whose residual sum of squares is at most a positive target (Reinsch, 1967).
  C for_misfit(const C& target) const {
    if (sums_from(log_max_ + bracket_margin, 0).rss[0] <= target) return std::numeric_limits<C>::infinity();
    return root_of([&](const gcv_sums<C>& sums, std::size_t k) { return C(target - sums.rss[k]); },
                   log_tolerance / 100);
  }

  /// Minimises GCV(λ) = n RSS / (n - trace A)², where A is the smoother matrix (Craven and Wahba, 1979). The constant
  /// factor n is left out.
  ///
  /// `within_site_rss` is what the `repeats` add to the residual sum of squares at any λ. The score may have several
  /// local minima, so the whole range is scanned, and the few lowest are refined. A smaller λ must be better by more
  /// than rounding.
  C by_cross_validation(const C& within_site_rss, std::size_t repeats) const {
    using std::exp;
    const auto score_of = [&](const gcv_sums<C>& sums, std::size_t k) {
      const C residual_freedom = static_cast<C>(repeats) + sums.residual_freedom[k];
      return C((within_site_rss + sums.rss[k]) / residual_freedom / residual_freedom);
    };
    const auto scores = [&](const C& first, const C& step) {
      const gcv_sums<C> sums = sums_from(first, step);
      std::array<C, lambda_batch> found{};
      for (std::size_t k = 0; k < lambda_batch; ++k) found[k] = score_of(sums, k);
      return found;
    };
    const std::size_t n = data_.y.size();
    const bool is_wary = has_vague_samples<C>(n, [&](std::size_t i) { return data_.variances[i]; });
    const C least_freedom = static_cast<C>(n + repeats) * min_residual_share - static_cast<C>(repeats);
    std::vector<C> scan;
    C lowest = largest<C>();
    bool has_stopped = false;
    const auto at = [&](std::size_t k) { return C(log_max_ + margin - scan_step * static_cast<C>(k)); };
    while (!has_stopped && at(scan.size()) > log_min_ - margin) {
      const gcv_sums<C> sums = sums_from(at(scan.size()), -scan_step);
      for (std::size_t k = 0; k < lambda_batch && !has_stopped; ++k) {
        lowest = min_of(lowest, scan.emplace_back(score_of(sums, k)));
        has_stopped = is_wary && sums.residual_freedom[k] < least_freedom && lowest < scan.back();
      }
    }
    const C far_above = log_max_ + 3 * margin;
    const std::array<C, lambda_batch> limits =
        scores(far_above, (log_min_ - 3 * margin - far_above) / (lambda_batch - 1));

    C best = std::numeric_limits<C>::infinity();
    C best_score = limits.front();
    const auto consider = [&](const C& lambda, const C& score) {
      if (score < best_score * (1 - score_tolerance)) best = lambda, best_score = score;
    };
    for (const std::size_t k : lowest_minima(scan)) {
      const local_minimum found = refine_minimum(scores, at(k));
      consider(exp(found.log_lambda), found.score);
    }
    if (!has_stopped) consider(0, limits.back());
    return best;
  }

 private:
  static constexpr double margin = 12;           ///< this far beyond its range, λ changes the fit by a few millionths
  static constexpr int bracket_margin = 40;      ///< and this far, by less than the rounding of a double
  static constexpr double log_tolerance = 1e-5;  ///< the width at which a bracket is narrow enough
  static constexpr double score_tolerance = 1e-10;  ///< a relative difference of scores that may be only rounding
  static constexpr double scan_step = 0.6;
  static constexpr std::size_t max_minima = 3;

  struct local_minimum {
    C log_lambda, score;
  };

  /// Where `excess(sums, k)`, which falls with λ, is 0. It narrows a bracket, and ends with a secant step.
  template <callable<gcv_sums<C>, std::size_t> Excess>
  C root_of(const Excess& excess_of, double tolerance) const {
    using std::exp;
    C lo = log_min_ - bracket_margin;
    C hi = log_max_ + bracket_margin;
    C excess_at_lo = 0;
    C deficit_at_hi = 0;
    while (hi - lo > tolerance) {
      const C step = (hi - lo) / (lambda_batch + 1);
      const C first = lo + step;
      const gcv_sums<C> sums = sums_from(first, step);
      for (std::size_t k = 0; k < lambda_batch; ++k) {
        const C excess = excess_of(sums, k);
        (excess > 0 ? lo : hi) = first + step * static_cast<C>(k);
        (excess > 0 ? excess_at_lo : deficit_at_hi) = magnitude(excess);
        if (!(excess > 0)) break;
      }
    }
    return exp(excess_at_lo > 0 ? C(lo + (hi - lo) * excess_at_lo / (excess_at_lo + deficit_at_hi)) : lo);
  }

  gcv_sums<C> sums_from(const C& first, const C& step) const {
    using std::exp;
    C lambdas[lambda_batch];
    for (std::size_t k = 0; k < lambda_batch; ++k) lambdas[k] = exp(C(first + step * static_cast<C>(k)));
    return run_for<C>(simd::active(), gcv_kernel<C>{data_, lambdas, find_seams(data_, lambdas)});
  }

  /// The local minima that could hold the least score, in the order of the scan.
  static std::vector<std::size_t> lowest_minima(const std::vector<C>& scan) {
    C lowest = scan[0];
    for (const C& score : scan) lowest = min_of(lowest, score);
    std::vector<std::size_t> minima;
    for (std::size_t k = 1; k + 1 < scan.size(); ++k) {
      const C depth = max_of(scan[k - 1], scan[k + 1]) - scan[k];
      if (!(scan[k] < scan[k - 1] && scan[k] <= scan[k + 1] && scan[k] - depth <= lowest)) continue;
      minima.push_back(k);
      if (minima.size() <= max_minima) continue;
      auto highest = minima.begin();
      for (auto it = minima.begin(); it != minima.end(); ++it) highest = scan[*it] >= scan[*highest] ? it : highest;
      minima.erase(highest);
    }
    return minima;
  }

  /// Narrows the grid around it, and ends with a parabola through points that are still far enough apart for rounding
  /// to matter little.
  template <callable<C, C> Scores>
  static local_minimum refine_minimum(const Scores& scores, C middle) {
    C step = scan_step;
    for (int round = 0;; ++round) {
      step /= 3;
      const C first = middle - step * (lambda_batch - 1) / 2;
      const std::array<C, lambda_batch> found = scores(first, step);
      std::size_t k = 1;
      for (std::size_t j = 2; j + 1 < lambda_batch; ++j) k = found[j] < found[k] ? j : k;
      const C second_difference = found[k - 1] - 2 * found[k] + found[k + 1];
      const C shift = second_difference > 0 ? C((found[k - 1] - found[k + 1]) / second_difference / 2) : C(0);
      middle = first + step * (static_cast<C>(k) + clamp_keeping_nan(shift, C(-1), C(1)));
      if (round == 1) return {middle, found[k]};
      step /= 32;
    }
  }

  smoothing_data<C> data_;
  C log_min_, log_max_;  ///< ln λ where the spline starts to leave the samples, and where it is a line
};

}  // namespace batten::detail
