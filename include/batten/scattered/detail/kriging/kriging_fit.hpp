// The search for the model of greatest likelihood.
#pragma once

#include "../../../detail/algebra/minimise.hpp"
#include "kriging_survey.hpp"

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace batten::detail {

/// The search runs over the logarithms of the lengths, then of the noise over the variance if there is noise, and then
/// of the variance if there is a nugget. Without a nugget, the best variance follows from the rest in closed form.
template <std::size_t N, real T, class V>
class kriging_fit {
  using result = kriging_survey<N, T, V>;
  using R = typename result::R;
  using W = typename result::W;
  using parameters = std::vector<double>;

 public:
  kriging_fit(const site_input<N, T, R>& sites, const value_input<V, typename result::C>& values,
              const covariance& start, const kriging_options& options)
      : start_(start), options_(options), lengths_(model_access::length_count(start)) {
    fitted_.set_sites(sites, values.size(), kriging_model<N, R>::template from<T>(start, options, name));
    z_ = fitted_.distinct_values(values);
  }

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
      if (apply(found.at, variance_) && fitted_.engine.likelihood(sample, terms_)) return std::move(fitted_);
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
    const auto sites = fitted_.engine.sites();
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
    fitted_.engine.set_model(std::move(model));
    last_fault_ = fitted_.engine.factor();
    return last_fault_ == kriging_fault::none && fitted_.engine.set_values(z_) == kriging_fault::none;
  }

  /// The negative log-likelihood. It leaves the variance that goes with it in `variance_`.
  double cost(const parameters& at) {
    for (std::size_t a = 0; a < at.size(); ++a) {
      if (at[a] < low_[a] || at[a] > high_[a]) return failed;
    }
    variance_ = has_nugget() ? std::exp(at.back()) : start_.variance();
    if (!apply(at, variance_) || !fitted_.engine.likelihood(sample, terms_)) return failed;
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

}  // namespace batten::detail
