// The kriging equations of one set of sites.
//
// Let K be the covariances between the sites, c their covariances with the query, and F and f the trend's terms at the
// sites and at the query. Universal kriging (Cressie, 1993; Rasmussen and Williams, 2006, section 2.7) is
//
//   beta     = (Fᵀ K⁻¹ F)⁻¹ Fᵀ K⁻¹ z
//   mean     = f · beta + c · alpha,  where alpha = K⁻¹ (z - F beta)
//   variance = c(0) - cᵀ K⁻¹ c + uᵀ (Fᵀ K⁻¹ F)⁻¹ u,  where u = f - Fᵀ K⁻¹ c
//
// We form neither inverse, but work from `K = L Lᵀ` and the QR factorisation of `L⁻¹ F` in trend_fit.hpp.
#pragma once

#include "../../../detail/callable.hpp"
#include "covariance_gradient.hpp"
#include "kriging_parameters.hpp"
#include "site_error.hpp"
#include "trend_fit.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// Why equations have no answer that can be trusted.
enum class kriging_fault { none, singular, trend };

[[noreturn]] inline void refuse_kriging(const char* who, kriging_fault fault) {
  if (fault == kriging_fault::trend) {
    refuse(who,
           "trend::linear needs sites that span every dimension, and these lie on a point, line or plane; use "
           "trend::constant");
  }
  refuse(who, "the covariance matrix is singular to rounding, or not positive definite, so these values can't be met; ",
         "set the option noise, or use a shorter length or a rougher covariance");
}

/// A Gaussian log density is `-(count log 2π + log_determinant + quadratic_form) / 2`.
template <real R>
struct density_terms {
  R count = 0, log_determinant = 0, quadratic_form = 0;

  R log_density() const {
    using std::log;
    return -(count * log(2 * pi<R>()) + log_determinant + quadratic_form) / 2;
  }
};

/// For one real part of the values, `mean(q) = baseline + f(q) · beta + c(q) · alpha`, which makes a mean O(n).
template <std::size_t N, real R>
struct dual_weights {
  std::vector<R> alpha;
  std::array<R, N + 1> beta{};
  R baseline = 0;
  R quadratic_form = 0;  ///< `rᵀ K⁻¹ r` for the residuals r about the trend
};

template <std::size_t N, real R>
class kriging_system : public radial_system<N, R> {
  using parameters_type = kriging_parameters<N, R>;
  using base = radial_system<N, R>;

 public:
  using base::factored, base::no_site, base::padded, base::pairs, base::sites, base::size;
  using point = std::array<R, N>;

  /// `errors` is empty, or has one for each site. For `always_jitter`, see factor_matrix().
  bool factor(const parameters_type& parameters, std::span<const point> at, std::span<const site_error<R>> errors,
              const flat_directions<N, R>& flat, bool always_jitter = false) {
    this->set_sites(at);
    errors_.assign(errors.begin(), errors.end());
    R scale = 0;
    for (const point& p : at) scale = max_of(scale, R(parameters.at_zero(p) + parameters.noise()));
    // Where sites may repeat, a nugget lies off the diagonal too.
    const R noise = parameters.noise();
    R eigenvalue_bound = noise > 0 || !errors.empty() ? error_of(0).with_noise(noise) : R(parameters.options().nugget);
    for (const site_error<R>& error : errors) eigenvalue_bound = min_of(eigenvalue_bound, error.with_noise(noise));
    const auto fill = [&](std::size_t p, R* out) {
      const site_pairs<N, R> panel = this->pairs_of_panel(p);
      parameters.tabulate(panel, out);
      for (std::size_t k = p * panel_rows; k < panel.points.size(); ++k) {
        out[panel_rows * k + k % panel_rows] += error_of(k).with_noise(noise);
      }
    };
    if (!this->factor_matrix(scale, eigenvalue_bound, always_jitter, fill)) return false;
    trend_.set(parameters.degree(), at, flat, factored());
    interpolates_ = noise == 0 && this->jitter() == 0;
    return true;
  }

  site_error<R> error_of(std::size_t i) const { return error_at<R>(errors_, i); }

  /// `z(i)` is the value at site i, and `known` their mean unless that is estimated. Returns false if rounding and
  /// jitter could move a mean by more than `tolerance` of the values' spread: rough data under a smooth covariance.
  template <callable<std::size_t> Value>
  bool solve(const Value& z, const R& known, dual_weights<N, R>& dual, double tolerance = 1e-4) const {
    // About one of the values, a large mean costs no digits.
    dual.baseline = trend_.count() == 0 ? known : z(0);
    dual.alpha.assign(padded(), R(0));
    R spread = 0;
    for (std::size_t i = 0; i < size(); ++i) spread = max_of(spread, magnitude(dual.alpha[i] = z(i) - dual.baseline));
    factored().solve_lower(dual.alpha.data());
    dual.quadratic_form = trend_.estimate(dual.alpha.data(), dual.beta);
    factored().solve_upper(dual.alpha.data());
    return this->error_is_within(dual.alpha, spread * R(tolerance));
  }

  /// `site[k]` gets the site whose own value the mean at q[k] is, or no_site.
  void means(const parameters_type& parameters, const dual_weights<N, R>& dual, std::span<const point> q, R* out,
             std::size_t* site) const {
    small_buffer<R, 1> closest(q.size());
    parameters.sum(pairs(q), dual.alpha.data(), out, closest.data());
    for (std::size_t k = 0; k < q.size(); ++k) {
      trend_.add_at(q[k], dual.beta, out[k]);
      out[k] += dual.baseline;
      site[k] = closest.data()[k] > 0 ? no_site : site_at(q[k]);
    }
  }

  point gradient(const parameters_type& parameters, const dual_weights<N, R>& dual, const point& q) const {
    point slope = gradient_by_query(parameters, pairs({&q, 1}), dual.alpha.data());
    trend_.add_slope(dual.beta, slope);
    return slope;
  }

  /// Sixteen queries at a time share one pass over the factor. With `v = L⁻¹ c`, a variance is
  /// `c(0) - |v|² + |constraint_residual|²`. That is a difference, so it is held above its rounding.
  void variances(const parameters_type& parameters, std::span<const point> q, R* out) const {
    const std::size_t step = q.size() == 1 ? 1 : panel_rows;
    scratch<R> v(step * padded());
    for (std::size_t first = 0; first < q.size(); first += step) {
      const std::span<const point> some = q.subspan(first, min_of(step, q.size() - first));
      if (step == 1) {
        covariances(parameters, q[0], v.data());
        factored().solve_lower(v.data());
      } else {
        scratch<R, 512> panel(panel_rows * N);
        write_panels(some, panel.data());
        parameters.tabulate({panel.data(), panel_rows, sites()}, v.data());
        for (R& item : v.view().subspan(step * size())) item = 0;
        factored().solve_panel(v.data());
      }
      for (std::size_t k = 0; k < some.size(); ++k) {
        const R prior = parameters.at_zero(some[k]);
        R variance = prior - sum_of_squares(v.data() + k, step);
        for (const R& part : trend_.constraint_residual(trend_.at(some[k], 0), v.data() + k, step))
          variance += part * part;
        out[first + k] = max_of(variance, this->rounding(magnitude(prior)));
      }
    }
  }

  /// Writes padded() numbers: the sites' weights at q, or in one dimension a derivative of them. The weights are
  /// `K⁻¹ (c + F (Fᵀ K⁻¹ F)⁻¹ u)`, which is `L⁻ᵀ (v + Q constraint_residual)`.
  void weights(const parameters_type& parameters, const point& q, int order, R* c) const {
    covariances(parameters, q, c);
    for (std::size_t i = 0; i < size() && order > 0; ++i)
      c[i] = parameters.form().along(0, R(q[0] - sites()[i][0])).derivative(order);
    if (const std::size_t site = order == 0 ? site_at(q) : no_site; site != no_site) {
      for (std::size_t i = 0; i < size(); ++i) c[i] = i == site ? 1 : 0;
      return;
    }
    factored().solve_lower(c);
    trend_.add_to(c, trend_.constraint_residual(trend_.at(q, order), c, 1));
    factored().solve_upper(c);
  }

  /// For each site, the inverse of the variance of its value given all the others. That is the diagonal of
  /// `K⁻¹ - K⁻¹ F (Fᵀ K⁻¹ F)⁻¹ Fᵀ K⁻¹`, and its alpha over that is its residual (Dubrule, 1983). NaN where the others
  /// don't determine the trend.
  std::vector<R> precisions() const {
    std::vector<R> all(size());
    buffer<R> v(panel_rows * padded());
    for (std::size_t first = 0; first < size(); first += panel_rows) {
      factored().invert_panel(first / panel_rows, v.data());
      for (std::size_t i = first; i < min_of(first + panel_rows, size()); ++i) {
        const R before = sum_of_squares(&v[i - first], panel_rows);
        trend_.project_out(&v[i - first], panel_rows);
        const R after = sum_of_squares(&v[i - first], panel_rows);
        all[i] = after > before * 4 * epsilon<R>() ? after : not_a_number<R>();
      }
    }
    return all;
  }

  /// Writes padded() numbers.
  void covariances(const parameters_type& parameters, const point& q, R* out) const {
    parameters.tabulate(pairs({&q, 1}), out);
    for (std::size_t i = size(); i < padded(); ++i) out[i] = 0;
  }

 private:
  std::size_t site_at(const point& q) const {
    for (std::size_t i = 0; i < size() && interpolates_; ++i) {
      if (sites()[i] == q && error_of(i).variance == 0) return i;
    }
    return no_site;
  }

  R sum_of_squares(const R* v, std::size_t step) const {
    R sum = 0;
    for (std::size_t i = 0; i < size(); ++i) sum += v[i * step] * v[i * step];
    return sum;
  }

  std::vector<site_error<R>> errors_;
  trend_fit<N, R> trend_;
  bool interpolates_ = false;
};

}  // namespace batten::detail
