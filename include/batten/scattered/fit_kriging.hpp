// Kriging whose parameters are those of greatest likelihood.
#pragma once

#include "../detail/algebra/minimise.hpp"
#include "kriging.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

/// The search runs over the logarithms of the lengths, then of the noise over the variance if there is noise, and then
/// of the variance if there is a nugget. Without a nugget, the best variance follows from the rest in closed form.
template <std::size_t N, real T, class V>
class kriging_fit {
  using result = kriging<N, T, V>;
  using R = typename result::R;
  using W = typename result::W;
  using parameters = std::vector<double>;

 public:
  kriging_fit(const site_input<N, T, R>& sites, const value_input<V, typename result::C>& values,
              const covariance& start, const kriging_options& options)
      : fitted_(sites, values, kriging_model<N, R>::template from<T>(start, options, name)),
        z_(fitted_.distinct_values(values)),
        start_(start),
        options_(options),
        lengths_(model_access::length_count(start)) {}

  result best() && {
    trial<double> found = {starting_point(), 0};
    set_bounds(found.at);
    found.cost = cost(found.at);
    if (last_fault_ == kriging_fault::trend) refuse_kriging(name, last_fault_);
    if (!explained_) {
      // The start may be on a plateau or at a poor peak, so the search also starts from the best of a coarse scan.
      const auto objective = [this](const parameters& at) { return cost(at); };
      for (const trial<double>& from : {found, scan(found)}) {
        if (from.cost == failed) continue;
        const trial<double> local = minimise(objective, from, 0.5, 1e-3);
        if (local.cost < found.cost) found = local;
      }
      for (int round = 0; round < 4 && found.cost < failed; ++round) {  // a simplex can collapse early
        const double before = std::exchange(found, minimise(objective, found, 0.1, 1e-7)).cost;
        if (before - found.cost < 1e-2) break;
      }
    }
    if (found.cost == failed) refuse_kriging(name, kriging_fault::singular);
    cost(found.at);
    // Scaling changes the rounding, which can tip a matrix at the edge of singular. Then shorter lengths serve.
    for (int round = 0; round < 64; ++round) {
      if (apply(found.at, variance_) && fitted_.state_.engine.likelihood(sample, terms_)) return std::move(fitted_);
      for (std::size_t a = 0; a < lengths_; ++a) found.at[a] -= 0.02;
    }
    refuse_kriging(name, kriging_fault::singular);
  }

 private:
  static constexpr const char* name = "fit_kriging";
  static constexpr double failed = 1e300;
  static constexpr std::size_t sample = 2000;  ///< with neighbours, the most sites whose densities count

  bool has_noise() const { return options_.noise > 0; }
  bool has_nugget() const { return options_.nugget > 0; }

  parameters starting_point() const {
    parameters at;
    for (std::size_t a = 0; a < lengths_; ++a) at.push_back(std::log(start_.length(a)));
    if (has_noise()) at.push_back(std::log(options_.noise) - std::log(start_.variance()));
    if (has_nugget()) at.push_back(std::log(start_.variance()));
    return at;
  }

  /// Beyond these the likelihood is flat. They always take in the start.
  void set_bounds(const parameters& start) {
    const auto sites = fitted_.state_.engine.sites();
    auto all = box<R, N>::around(sites.front());
    for (const auto& p : sites) all.include(p);
    for (std::size_t a = 0; a < start.size(); ++a) {
      const auto extent = static_cast<double>(2 * all.half_extent(lengths_ > 1 && a < N ? a : all.longest_axis()));
      const bool is_ratio = a == lengths_ && has_noise();
      middle_.push_back(is_ratio ? 0 : a < lengths_ && extent > 0 ? std::log(extent) : start[a]);
      const double reach = a < lengths_ ? 14 : is_ratio ? 28 : 60;
      low_.push_back(lesser(greater(middle_[a] - reach, -680.0), start[a]));
      high_.push_back(greater(lesser(middle_[a] + reach, 680.0), start[a]));
    }
  }

  /// Lengths from a thousandth of the extent to ten times it, each with little, some and much noise.
  trial<double> scan(const trial<double>& start) {
    trial<double> best{start.at, failed};
    parameters at = start.at;
    for (int step = -7; step <= 2; ++step) {
      for (std::size_t a = 0; a < lengths_; ++a) at[a] = middle_[a] + step;
      for (const double ratio : {-8.0, -4.0, -1.0}) {
        if (has_noise()) at[lengths_] = ratio;
        if (const double here = cost(at); here < best.cost) best = {at, here};
        if (!has_noise()) break;
      }
    }
    return best;
  }

  bool apply(const parameters& at, double variance) {
    parameters lengths(lengths_);
    for (std::size_t a = 0; a < lengths_; ++a) lengths[a] = std::exp(at[a]);
    kriging_model<N, R> model;
    model.shape = model_access::make(model_access::kind(start_), lengths, variance);
    model.options = options_;
    if (has_noise()) model.options.noise = greater(std::exp(at[lengths_]) * variance, smallest_normal<double>());
    fitted_.state_.engine.set_model(std::move(model));
    last_fault_ = fitted_.state_.engine.factor();
    return last_fault_ == kriging_fault::none && fitted_.state_.engine.set_values(z_) == kriging_fault::none;
  }

  /// The negative log-likelihood. It leaves the variance that goes with it in `variance_`.
  double cost(const parameters& at) {
    for (std::size_t a = 0; a < at.size(); ++a) {
      if (at[a] < low_[a] || at[a] > high_[a]) return failed;
    }
    variance_ = has_nugget() ? std::exp(at.back()) : start_.variance();
    if (!apply(at, variance_) || !fitted_.state_.engine.likelihood(sample, terms_)) return failed;
    // Where the trend alone meets the values, the likelihood has no maximum, and the start is as good as any model.
    explained_ = terms_.misfit == 0;
    if (!has_nugget() && !explained_) {
      using std::log;
      const R factor = terms_.misfit / terms_.count;
      variance_ *= static_cast<double>(factor);
      terms_ = {terms_.count, terms_.log_determinant + terms_.count * log(factor), terms_.count};
    }
    const auto value = static_cast<double>(R(-terms_.log_density()));
    return is_finite(value) && variance_ >= 1e-300 && variance_ <= 1e300 ? value : failed;
  }

  result fitted_;
  std::vector<W> z_;
  covariance start_;
  kriging_options options_;
  std::size_t lengths_;
  parameters low_, middle_, high_;
  density_terms<R> terms_;
  double variance_ = 1;
  bool explained_ = false;
  kriging_fault last_fault_ = kriging_fault::none;
};

}  // namespace detail

/// Starts from the given lengths, variance and noise, and returns the model of greatest likelihood. A noise of 0 stays
/// 0, and the nugget stays as given. The search is deterministic, and takes from 50 to several hundred factorisations.
/// With `neighbours`, the likelihood is that of up to 2,000 sites, each given its own neighbours.
template <detail::sized_range S = detail::mixed_list, detail::sized_range Z = detail::mixed_list>
[[nodiscard]] kriging<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>> fit_kriging(
    const S& sites, const Z& values, const covariance& start, const kriging_options& options = {}) {
  using fit = detail::kriging_fit<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>>;
  return fit(sites, values, start, options).best();
}

template <std::size_t N, std::size_t Count, detail::sized_range Z = detail::mixed_list>
[[nodiscard]] kriging<N, double, detail::value_t<Z>> fit_kriging(const double (&sites)[Count][N], const Z& values,
                                                                 const covariance& start,
                                                                 const kriging_options& options = {}) {
  std::vector<std::array<double, N>> points;
  for (const auto& site : sites) points.push_back(std::to_array(site));
  return fit_kriging(points, values, start, options);
}

/// A custom covariance has no parameters that could be fitted, so this always fails.
template <detail::sized_range S = detail::mixed_list, detail::sized_range Z = detail::mixed_list,
          std::copy_constructible Fn>
[[nodiscard]] kriging<detail::dimension_of<S>, detail::site_coordinate_t<S>, detail::value_t<Z>> fit_kriging(
    const S& /*sites*/, const Z& /*values*/, const detail::custom_covariance<Fn>& /*start*/,
    const kriging_options& /*options*/ = {}) {
  detail::refuse(
      "fit_kriging",
      "a custom covariance has no length or variance to fit; compare its log_likelihood() over your own parameters");
}

}  // namespace batten
