// The kriging equations of one set of sites.
#pragma once

#include "kriging_model.hpp"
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

/// For one real part of the values, `mean(q) = level + f(q) · beta + c(q) · alpha`, which makes a mean O(n).
template <std::size_t N, real R>
struct dual_weights {
  std::vector<R> alpha;
  std::array<R, N + 1> beta{};
  R level = 0;
  R misfit = 0;  ///< `rᵀ K⁻¹ r` for the residuals r about the trend
};

template <std::size_t N, real R>
class kriging_system {
  using model = kriging_model<N, R>;

 public:
  using point = std::array<R, N>;
  static constexpr std::size_t no_site = ~std::size_t{0};

  /// A matrix whose least eigenvalue is lost in rounding gets the least jitter that mends it, from a ladder with steps
  /// of 4 that ends at 1e-9 of the diagonal. Returns false if none does.
  bool factor(const model& m, std::span<const point> sites) {
    set_sites(sites);
    const auto noise = static_cast<R>(m.options.noise);
    diagonal_ = 0;
    for (const point& p : sites) diagonal_ = greater(diagonal_, R(m.at_zero(p) + noise));
    const R least = 4 * square_root(static_cast<R>(sites.size())) * epsilon<R>() * diagonal_;
    if (!(least > 0) || !is_finite(least)) return false;
    const bool clearly_regular = (noise > 0 ? noise : static_cast<R>(m.options.nugget)) > 2 * least;
    for (jitter_ = 0; jitter_ <= diagonal_ * R(1e-9); jitter_ = greater(R(4 * jitter_), R(2 * least))) {
      const auto fill = [&](std::size_t p, std::size_t columns, R* out) {
        m.tabulate(&panels_[p * panel_rows * N], 1, sites.first(columns), out);
        for (std::size_t k = p * panel_rows; k < columns; ++k) out[panel_rows * k + k % panel_rows] += noise + jitter_;
      };
      if (!factor_.factor(sites.size(), least, fill) || !(clearly_regular || factor_.least_eigenvalue() > least)) {
        continue;
      }
      trend_.set(model_access::degree(m.options.trend), sites, factor_);
      meets_sites_ = noise == 0 && jitter_ == 0;
      return true;
    }
    return false;
  }

  std::size_t size() const { return sites_.size(); }
  std::size_t padded() const { return factor_.padded(); }
  R jitter() const { return jitter_; }
  R log_determinant() const { return factor_.log_determinant(); }
  bool spans_trend() const { return trend_.is_complete(); }

  /// `z(i)` is the value at site i, and `known` their mean unless that is estimated. Returns false if rounding and
  /// jitter could move a mean by more than 1e-4 of the values' spread: rough data under a smooth covariance.
  template <std::invocable<std::size_t> Value>
  bool solve(const Value& z, const R& known, dual_weights<N, R>& dual) const {
    // About one of the values, a large mean costs no digits.
    dual.level = trend_.count() == 0 ? known : z(0);
    dual.alpha.assign(padded(), R(0));
    R spread = 0;
    for (std::size_t i = 0; i < size(); ++i) spread = greater(spread, magnitude(dual.alpha[i] = z(i) - dual.level));
    factor_.solve_lower(dual.alpha.data());
    const R with_trend = sum_of_squares(dual.alpha.data(), 1);
    dual.beta = trend_.coefficients(trend_.remove_from(dual.alpha.data(), 1));
    dual.misfit = sum_of_squares(dual.alpha.data(), 1);
    if (dual.misfit < with_trend * R(1e4) * epsilon<R>() * epsilon<R>()) dual.misfit = 0;  // only rounding is left
    factor_.solve_upper(dual.alpha.data());
    R most = 0;
    R total = 0;
    for (const R& weight : dual.alpha) {
      most = greater(most, magnitude(weight));
      total += magnitude(weight);
    }
    return is_finite(total) &&
           jitter_ * most + epsilon<R>() * diagonal_ * square_root(most) * square_root(total) <= spread * R(1e-4);
  }

  /// `site[k]` gets the site whose own value the mean at q[k] is, or no_site.
  void means(const model& m, const dual_weights<N, R>& dual, std::span<const point> q, R* out,
             std::size_t* site) const {
    small_buffer<R, 1> closest(q.size());
    m.sum(panels_.data(), factor_.panels(), q, dual.alpha.data(), out, closest.data());
    for (std::size_t k = 0; k < q.size(); ++k) {
      const auto f = trend_.at(q[k], 0);
      for (std::size_t t = 0; t < trend_.count(); ++t) out[k] += f[t] * dual.beta[t];
      out[k] += dual.level;
      site[k] = closest.data()[k] > 0 ? no_site : site_at(q[k]);
    }
  }

  /// Sixteen queries at a time share one pass over the factor.
  void variances(const model& m, std::span<const point> q, R* out) const {
    const std::size_t step = q.size() == 1 ? 1 : panel_rows;
    scratch<R> v(step * padded());
    for (std::size_t first = 0; first < q.size(); first += step) {
      const std::span<const point> some = q.subspan(first, lesser(step, q.size() - first));
      if (step == 1) {
        covariances(m, q[0], v.data());
        factor_.solve_lower(v.data());
      } else {
        scratch<R, 512> panel(panel_rows * N);
        write_panels(some, panel.data());
        m.tabulate(panel.data(), 1, sites_, v.data());
        for (R& item : v.view().subspan(step * size())) item = 0;
        factor_.solve_panel(v.data());
      }
      for (std::size_t k = 0; k < some.size(); ++k) {
        R variance = m.at_zero(some[k]) - sum_of_squares(v.data() + k, step);
        for (const R& part : trend_.shortfall(trend_.at(some[k], 0), v.data() + k, step)) variance += part * part;
        out[first + k] = greater(variance, R(0));
      }
    }
  }

  /// Writes padded() numbers: the sites' weights at q, or in one dimension a derivative of them.
  void weights(const model& m, const point& q, int order, R* c) const {
    covariances(m, q, c);
    for (std::size_t i = 0; i < size() && order > 0; ++i) c[i] = m.derivative(q[0] - sites_[i][0], order);
    if (const std::size_t site = order == 0 ? site_at(q) : no_site; site != no_site) {
      for (std::size_t i = 0; i < size(); ++i) c[i] = i == site ? 1 : 0;
      return;
    }
    factor_.solve_lower(c);
    trend_.add_to(c, trend_.shortfall(trend_.at(q, order), c, 1));
    factor_.solve_upper(c);
  }

  /// For each site, the inverse of the variance of its value given all the others. Its alpha over that is its residual
  /// (Dubrule, 1983). NaN where the others don't determine the trend.
  std::vector<R> precisions() const {
    std::vector<R> all(size());
    buffer<R> v(panel_rows * padded());
    for (std::size_t first = 0; first < size(); first += panel_rows) {
      for (R& item : v.view()) item = 0;
      for (std::size_t i = first; i < lesser(first + panel_rows, size()); ++i) v[panel_rows * i + i - first] = 1;
      factor_.solve_panel(v.data(), first / panel_rows);
      for (std::size_t i = first; i < lesser(first + panel_rows, size()); ++i) {
        const R before = sum_of_squares(&v[i - first], panel_rows);
        trend_.remove_from(&v[i - first], panel_rows);
        const R after = sum_of_squares(&v[i - first], panel_rows);
        all[i] = after > before * 4 * epsilon<R>() ? after : not_a_number<R>();
      }
    }
    return all;
  }

 private:
  /// The last panel is filled up with copies of the last point.
  static void write_panels(std::span<const point> points, R* out) {
    for (std::size_t j = 0; j < padded_count(points.size()); ++j) {
      for (std::size_t a = 0; a < N; ++a) {
        out[(j / panel_rows * N + a) * panel_rows + j % panel_rows] = points[lesser(j, points.size() - 1)][a];
      }
    }
  }

  void set_sites(std::span<const point> sites) {
    static_assert(panel_rows == widest_pack);
    sites_.assign(sites.begin(), sites.end());
    panels_.resize(N * padded_count(sites.size()));
    write_panels(sites, panels_.data());
  }

  /// Writes padded() numbers.
  void covariances(const model& m, const point& q, R* out) const {
    m.tabulate(panels_.data(), factor_.panels(), {&q, 1}, out);
    for (std::size_t i = size(); i < padded(); ++i) out[i] = 0;
  }

  std::size_t site_at(const point& q) const {
    for (std::size_t i = 0; i < size() && meets_sites_; ++i) {
      if (sites_[i] == q) return i;
    }
    return no_site;
  }

  R sum_of_squares(const R* v, std::size_t step) const {
    R sum = 0;
    for (std::size_t i = 0; i < size(); ++i) sum += v[i * step] * v[i * step];
    return sum;
  }

  std::vector<point> sites_;
  std::vector<R> panels_;
  cholesky<R> factor_;
  trend_fit<N, R> trend_;
  R diagonal_ = 0;
  R jitter_ = 0;
  bool meets_sites_ = false;
};

}  // namespace batten::detail
