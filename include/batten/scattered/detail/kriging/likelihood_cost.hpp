// A likelihood as the function that a search minimises.
#pragma once

#include "fit_variables.hpp"

#include <cstddef>
#include <vector>

namespace batten::detail {

template <std::size_t N, real R>
class likelihood_cost {
 public:
  likelihood_cost(const fit_variables<N, R>& variables, likelihood<N, R>& of_model)
      : variables_(variables), likelihood_(of_model) {}

  double low(std::size_t i) const { return variables_.all[i].low; }
  double high(std::size_t i) const { return variables_.all[i].high; }

  /// The negative log-likelihood, at the best scale if that is free.
  double cost(const std::vector<double>& at) {
    using std::log;
    model_ = variables_.model(at, 1, false);
    density_terms<R> terms;
    scale_ = 1;
    if (!likelihood_.evaluate(model_, terms)) return no_cost;
    is_explained_ = terms.misfit == 0;
    if (variables_.has_free_scale() && !is_explained_) {
      scale_ = terms.misfit / terms.count;
      terms = {terms.count, terms.log_determinant + terms.count * log(scale_), terms.count};
    }
    const auto value = static_cast<double>(R(-terms.log_density()));
    const double variance = model_.form().variance() * scale();
    return is_finite(value) && variance >= 1e-300 && variance <= 1e300 && is_finite(model_.options().noise * scale())
               ? value
               : no_cost;
  }

  std::vector<double> gradient() {
    covariance_slopes<N, R> slopes(model_);
    likelihood_.add_slopes(model_, scale_, slopes);
    return variables_.gradient(slopes);
  }

  /// What the latest cost() multiplied the variance and the noise by.
  double scale() const { return static_cast<double>(scale_); }

  /// Whether it found that the trend alone meets the values.
  bool is_explained() const { return is_explained_; }

 private:
  const fit_variables<N, R>& variables_;
  likelihood<N, R>& likelihood_;
  kriging_model<N, R> model_;
  R scale_ = 1;
  bool is_explained_ = false;
};

}  // namespace batten::detail
