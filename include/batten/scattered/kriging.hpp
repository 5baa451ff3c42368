// Kriging, or Gaussian-process regression, in any dimension.
//
//   const batten::kriging f(batten::points(x, y), z, batten::covariance::matern32(10));
//   const auto [mean, variance] = f.predict({0.5, 2});
//
// Its means, `f(p)` and `evaluate`, are in detail/field.hpp, and its choices in covariance.hpp.
#pragma once

#include "../core/marks.hpp"
#include "covariance.hpp"
#include "detail/field.hpp"
#include "detail/kriging/kriging_fit.hpp"
#include "detail/kriging/kriging_method.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten {

/// What kriging expects at a point. T is the real type in which it computes values V.
template <detail::real T = double, class V = T>
struct prediction {
  V mean;
  T variance;
};

/// The best linear unbiased prediction under a covariance, with its variance. In one dimension, sites and queries are
/// plain numbers. With all n sites, at most 20,000, it is built in O(n³); a mean is O(n) and a variance O(n²). With k
/// `neighbours` it takes O(n) memory, and O(k³) a query.
template <std::size_t N, detail::real T = double, class V = T>
class kriging : public detail::field<kriging<N, T, V>, detail::kriging_model<N, T, V>, N, T, V> {
  using engine_class = detail::kriging_model<N, T, V>;
  using S = detail::scalar_t<V, T>;
  using point = detail::point_input<T, N>;
  using site_range = detail::site_input<N, T, typename engine_class::R>;
  using value_range = detail::measured_input<V, typename engine_class::C>;
  static_assert(detail::has_real_parts<typename engine_class::W>,
                "batten: kriging takes real numbers, std::complex, std::array and fixed-size Eigen vectors as values");

 public:
  kriging() = default;

  template <class... Arguments>
    requires detail::include_rule<Arguments...>
  explicit kriging(const Arguments&... /*with_a_rule*/) {
    detail::refuse_rule<Arguments...>();
  }

  /// The values may be `with_errors(values, sigma)`.
  kriging(const site_range& sites, const value_range& values, const batten::covariance& shape,
          const kriging_options& options = {});

  template <std::copy_constructible Fn>
  kriging(const site_range& sites, const value_range& values, const detail::custom_covariance<Fn>& shape,
          const kriging_options& options = {}) {
    build_engine(sites, values, engine_class::parameters_of(shape, options));
  }

  /// 0 at a site that has no noise, error or jitter. Elsewhere it is never less than its own rounding error.
  [[nodiscard]] S variance(const point& p) const { return predict(p).variance; }

  [[nodiscard]] prediction<S, V> predict(const point& p) const;

  /// Many means and variances, several times faster than one by one. After an error the outputs are unspecified.
  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Means,
            detail::output_for<S> Variances>
  void predict(In&& points, Means&& means, Variances&& variances) const {
    detail::check_output_size(detail::size_of(points), detail::size_of(variances), engine_class::name);
    auto to = std::ranges::begin(variances);
    detail::as_spans<T, site, V>(points, means, engine_class::name, [&](const detail::batch<site, V>& all) {
      detail::buffer<S> found(all.results.size());
      batch_predictions(all, found.view());
      const detail::trap_guard<S> guard;
      for (const S& variance : found.view()) *to++ = static_cast<detail::item_t<Variances>>(variance);
    });
  }

  /// The slope of the mean along each axis. At a site it leaves out that site's own cone or nugget, and with
  /// `neighbours` the steps where they change. A custom covariance is refused.
  [[nodiscard]] std::array<V, N> gradient(const point& p) const;

  /// The weight of each of the caller's sites in the mean. A repeat that counts once has 0. With a known mean, that
  /// has the weight that is left.
  [[nodiscard]] std::vector<S> weights(const point& p) const;

  /// The Gaussian log density of the values, with the trend at its estimate. With `neighbours` it is the sum of each
  /// value's log density given its own neighbours.
  [[nodiscard]] S log_likelihood() const;

  /// Each value less its prediction from the others. Repeats that count once are left out together.
  [[nodiscard]] std::vector<V> cross_validate() const;

  /// New values at the same sites, in O(n²). They keep their standard errors, unless `with_errors` gives new ones,
  /// which takes as long as building. After an error nothing has changed.
  void update(const value_range& values);

  /// The model.
  [[nodiscard]] batten::covariance covariance() const { return this->built().engine.parameters().shape(); }
  [[nodiscard]] kriging_options options() const { return this->built().engine.parameters().options(); }
  [[nodiscard]] double noise() const { return options().noise; }

  /// What was added to the diagonal of a matrix that was singular to rounding: at most 1e-9 of it, and mostly 0. With
  /// `neighbours` each query has its own matrix, so pass the point.
  [[nodiscard]] S jitter() const { return static_cast<S>(this->built().engine.jitter()); }
  [[nodiscard]] S jitter(const point& p) const;

  /// For batten's own use: the work of fit_kriging().
  kriging(detail::maximum_likelihood /*tag*/, const site_range& sites, const value_range& values,
          const batten::covariance& start, const kriging_options& options);

 private:
  BATTEN_FIELD_WORK(N);
  void build_engine(const site_range& sites, const value_range& values,
                    typename engine_class::parameters_type parameters);
  void batch_predictions(const detail::batch<site, V>& all, std::span<S> variances) const;
};

template <std::size_t N, detail::real T, class V>
kriging<N, T, V>::kriging(const site_range& sites, const value_range& values, const batten::covariance& shape,
                          const kriging_options& options) {
  build_engine(sites, values, engine_class::parameters_of(shape, options));
}

template <std::size_t N, detail::real T, class V>
kriging<N, T, V>::kriging(detail::maximum_likelihood /*tag*/, const site_range& sites, const value_range& values,
                          const batten::covariance& start, const kriging_options& options) {
  static_cast<engine_class&>(this->engine_) = detail::fitted_model<N, T, V>(sites, values, start, options);
}

template <std::size_t N, detail::real T, class V>
void kriging<N, T, V>::build_engine(const site_range& sites, const value_range& values,
                                    typename engine_class::parameters_type parameters) {
  this->engine_.build(sites, values, std::move(parameters));
}

template <std::size_t N, detail::real T, class V>
auto kriging<N, T, V>::predict(const point& p) const -> prediction<S, V> {
  detail::work_t<V, T> mean{};
  S spread = 0;
  this->built().predict(&this->checked_point(p), 1, &mean, &spread);
  return {detail::convert<V>(mean), spread};
}

template <std::size_t N, detail::real T, class V>
void kriging<N, T, V>::batch_predictions(const detail::batch<site, V>& all, std::span<S> variances) const {
  this->built().predict_all(all, variances.data());
}

template <std::size_t N, detail::real T, class V>
std::array<V, N> kriging<N, T, V>::gradient(const point& p) const {
  return this->built().gradient(this->checked_point(p));
}

template <std::size_t N, detail::real T, class V>
auto kriging<N, T, V>::weights(const point& p) const -> std::vector<S> {
  return this->built().weights(this->checked_point(p));
}

template <std::size_t N, detail::real T, class V>
auto kriging<N, T, V>::log_likelihood() const -> S {
  return this->built().log_likelihood();
}

template <std::size_t N, detail::real T, class V>
std::vector<V> kriging<N, T, V>::cross_validate() const {
  return this->built().cross_validate();
}

template <std::size_t N, detail::real T, class V>
void kriging<N, T, V>::update(const value_range& values) {
  this->built().update(values);
}

template <std::size_t N, detail::real T, class V>
auto kriging<N, T, V>::jitter(const point& p) const -> S {
  return this->built().jitter(this->checked_point(p));
}

BATTEN_DEFINE_FIELD_WORK((std::size_t N, detail::real T, class V), (kriging<N, T, V>));

BATTEN_DEDUCE_FROM_SITES(kriging, kriging_options);

}  // namespace batten
