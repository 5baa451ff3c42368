// Vecchia's likelihood: the product of each value's density given its nearest earlier sites, from coarse to fine.
//
// Exactly, `p(z) = Π p(z[i] | all earlier values)`. Vecchia (1988) conditions on the nearest few of them only, and
// Guinness (2018) shows that the max-min order makes that more accurate. Each factor is a Gaussian with the mean and
// variance of simple kriging from those neighbours. For many sites we take only a weighted sample of the factors.
#pragma once

#include "../../../detail/geometry/coarse_to_fine.hpp"
#include "likelihood.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N, real R>
class vecchia_likelihood final : public likelihood<N, R> {
  using point = std::array<R, N>;
  using parameters_type = kriging_parameters<N, R>;
  using likelihood<N, R>::data_;

 public:
  /// With more than `max_densities` sites, about that many densities each stand for a run of the order. The runs are
  /// short at its start, where a few sites tell all that is known of long distances.
  vecchia_likelihood(const fit_data<N, R>& data, const point_levels<R, N>& order, std::size_t neighbours,
                     std::size_t max_densities)
      : likelihood<N, R>(data), betas_(data.parts()) {
    const std::size_t n = data.sites.size();
    std::vector<typename kd_tree<R, N>::neighbour> found;
    for (std::size_t position = 0, run = 1; position < n; position += run) {
      run = min_of(min_of(16 * position / max_densities + 1, (n - 1) / max_densities + 1), n - position);
      found.resize(min_of(neighbours, position));
      order.nearest_before(static_cast<std::uint32_t>(position), found);
      densities_.push_back({order.index(position), conditioning_.size(), found.size(), static_cast<R>(run)});
      for (const auto& one : found) conditioning_.push_back(order.index(one.id));
    }
  }

  bool evaluate(const parameters_type& parameters, density_terms<R>& terms) override {
    using std::log;
    const std::size_t count = densities_.size();
    std::vector<R> residuals(data_.parts() * count);
    trend_.start(parameters.degree(), data_.sites, data_.flat, count);
    terms = {static_cast<R>(data_.z.size()), 0, 0};
    kept_.resize((conditioning_.size() + count) * columns());
    for (std::size_t d = 0; d < count; ++d) {
      density& own = densities_[d];
      if (!condition(parameters, own) || !is_well_conditioned(parameters)) return false;
      terms.log_determinant -= 2 * own.weight * log(u_.back()) * static_cast<R>(data_.parts());
      const R root = square_root(own.weight);
      for (std::size_t i = 0; i < ids_.size(); ++i) {
        const auto f = trend_.at(points_[i], 0);
        for (std::size_t t = 0; t < trend_.count(); ++t) trend_.column(t)[d] += root * u_[i] * f[t];
        for (std::size_t part = 0; part < data_.parts(); ++part)
          residuals[part * count + d] += root * u_[i] * data_.value(part, ids_[i]);
      }
      own.relative_jitter = own.count > 0 ? system_.relative_jitter() : R(0);
      keep_solutions(d);
    }
    trend_.finish();
    for (std::size_t part = 0; part < data_.parts(); ++part)
      terms.quadratic_form += trend_.estimate(&residuals[part * count], betas_[part]);
    return true;
  }

  /// With r the values less the trend, `e = u · r`, and α the solution for r at the earlier sites alone, the weights of
  /// a density's entries of K are `u vᵀ`, where each part adds `u - e (e u + 2 α) / scale` to v.
  void add_gradient(const parameters_type& /*parameters*/, const R& scale,
                    covariance_gradient<N, R>& derivatives) override {
    std::vector<R> v, weights, panels;
    for (std::size_t d = 0; d < densities_.size(); ++d) {
      const density& own = densities_[d];
      const std::size_t k = own.count;
      const std::size_t padded = padded_count(k);
      const R* const u = kept(d, 0);
      gather(own);
      v.assign(padded + 1, R(0));
      R along_u = 0;
      for (std::size_t part = 0; part < data_.parts(); ++part) {
        R e = 0;
        for (std::size_t i = 0; i <= k; ++i) {
          R negated_residual = -data_.value(part, ids_[i]);
          trend_.add_at(points_[i], betas_[part], negated_residual);
          e += u[i] * negated_residual;
        }
        along_u += 1 - e * e / scale;
        for (std::size_t i = 0; i < k; ++i) {
          R negated_alpha = -kept(d, 1 + part)[i];
          for (std::size_t t = 0; t < trend_.count(); ++t)
            negated_alpha += betas_[part][t] * kept(d, 1 + data_.parts() + t)[i];
          v[i] -= 2 * e / scale * negated_alpha;
        }
      }
      for (std::size_t i = 0; i <= k; ++i) {
        v[i] = own.weight * (v[i] + along_u * u[i]);
        derivatives.add_diagonal(u[i] * v[i], error_at<R>(data_.errors, ids_[i]), own.relative_jitter);
      }
      const R last = std::exchange(v[k], R(0));
      derivatives.add_variance(u[k] * last);
      if (k == 0) continue;
      weights.resize((k + 1) * padded);
      for (std::size_t i = 0; i <= k; ++i) {
        for (std::size_t j = 0; j < padded; ++j) weights[i * padded + j] = u[i] * v[j];
      }
      for (std::size_t j = 0; j < k; ++j) weights[k * padded + j] += last * u[j];
      panels.resize(N * padded);
      write_panels<N, R>(std::span(points_).first(k), panels.data());
      derivatives.add({panels.data(), padded, points_}, weights.data());
    }
  }

 private:
  struct density {
    std::uint32_t site = 0;
    std::size_t first = 0, count = 0;  ///< its earlier sites in `conditioning_`
    R weight = 1;
    R relative_jitter = 0;  ///< in the latest evaluate()
  };

  /// So that the gradient need not factor K again, each density keeps u, and then `K⁻¹` times each part of the values
  /// and each term of the trend, at its earlier sites.
  std::size_t columns() const { return 1 + data_.parts() + trend_.count(); }
  R* kept(std::size_t d, std::size_t column) {
    return &kept_[(densities_[d].first + d) * columns() + column * (densities_[d].count + 1)];
  }

  void keep_solutions(std::size_t d) {
    const std::size_t k = densities_[d].count;
    copy_items(u_.data(), k + 1, kept(d, 0));
    for (std::size_t c = 0; k > 0 && c + 1 < columns(); ++c) {
      u_.assign(padded_count(k), R(0));
      for (std::size_t i = 0; i < k; ++i) {
        u_[i] = c < data_.parts() ? data_.value(c, ids_[i]) : trend_.at(points_[i], 0)[c - data_.parts()];
      }
      system_.factored().solve_lower(u_.data());
      system_.factored().solve_upper(u_.data());
      copy_items(u_.data(), k, kept(d, 1 + c));
    }
  }

  /// A density's earlier sites, and then its own.
  void gather(const density& own) {
    ids_.resize(own.count + 1);
    for (std::size_t i = 0; i <= own.count; ++i) ids_[i] = i < own.count ? conditioning_[own.first + i] : own.site;
    take_items(data_.sites, ids_, points_);
  }

  /// Finds the u for which `u · values` is a density's value less the prediction of that, over the standard error.
  bool condition(const parameters_type& parameters, const density& own) {
    const std::size_t k = own.count;
    gather(own);
    take_items(data_.errors, std::span(ids_).first(k), errors_);
    R variance = parameters.at_zero(points_[k]) + error_at<R>(data_.errors, own.site).with_noise(parameters.noise());
    u_.resize(padded_count(k) + 1);
    if (k > 0) {
      if (!system_.factor(parameters, std::span(points_).first(k), errors_, data_.flat, true)) return false;
      system_.covariances(parameters, points_[k], u_.data());
      system_.factored().solve_lower(u_.data());
      for (std::size_t i = 0; i < k; ++i) variance -= u_[i] * u_[i];
      variance = max_of(variance, R(0)) + system_.jitter();
      system_.factored().solve_upper(u_.data());
    }
    u_.resize(k + 1);
    u_[k] = -1;
    const R factor = -1 / square_root(variance);
    for (R& item : u_) item *= factor;
    return true;
  }

  /// Queries will have other neighbours, so these must pass with a margin. Any noise that matters ensures it.
  bool is_well_conditioned(const parameters_type& parameters) {
    constexpr double ample_noise = 1e-6;  // over the variance
    constexpr double tolerance = 1e-5;    // a tenth of that of a query
    if (ids_.size() == 1 || parameters.noise() > parameters.at_zero(points_[0]) * R(ample_noise)) return true;
    for (std::size_t part = 0; part < data_.parts(); ++part) {
      if (!system_.solve([&](std::size_t i) { return data_.value(part, ids_[i]); }, R(0), dual_, tolerance))
        return false;
    }
    return true;
  }

  std::vector<density> densities_;
  std::vector<std::uint32_t> conditioning_;
  trend_fit<N, R> trend_;
  std::vector<std::array<R, N + 1>> betas_;
  std::vector<R> kept_;

  // The density at hand.
  std::vector<std::uint32_t> ids_;
  std::vector<point> points_;
  std::vector<site_error<R>> errors_;
  std::vector<R> u_;
  kriging_system<N, R> system_;
  dual_weights<N, R> dual_;
};

}  // namespace batten::detail
