// Kriging, or Gaussian-process regression, in any dimension.
#pragma once

#include "detail/field.hpp"
#include "detail/kriging/kriging_engine.hpp"
#include "detail/kriging/kriging_method.hpp"
#include "detail/repeats.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace batten {

/// What kriging expects at a point. T is the real type in which it computes values V.
template <detail::real T = double, class V = T>
struct prediction {
  V mean;
  T variance;
};

namespace detail {
template <std::size_t N, real T, class V>
class kriging_fit;
}  // namespace detail

/// The best linear unbiased prediction under a covariance, with its variance. In one dimension, sites and queries are
/// plain numbers. With all n sites, at most 20,000, it is built in O(n³); a mean is O(n) and a variance O(n²). With k
/// `neighbours` it takes O(n) memory, and O(k³) a query. See detail::field for the means.
template <std::size_t N, detail::real T = double, class V = T>
class kriging : public detail::field<kriging<N, T, V>, N, T, V> {
  using C = detail::wider_t<T, double>;
  using R = detail::scalar_t<V, C>;
  using S = detail::scalar_t<V, T>;
  using W = detail::work_t<V, C>;
  using point = detail::point_input<T, N>;
  static_assert(detail::transparent<W>,
                "batten: kriging takes real numbers, std::complex, std::array and fixed-size Eigen vectors as values");

 public:
  kriging() = default;

  template <detail::covariance_choice Covariance>
  kriging(const detail::site_input<N, T, R>& sites, const detail::value_input<V, C>& values, const Covariance& shape,
          const kriging_options& options = {})
      : kriging(sites, values, detail::kriging_model<N, R>::template from<T>(shape, options, name)) {
    require(state_.engine.factor());
    update(values);
  }

  /// Never negative; 0 at a site, unless there is noise or jitter.
  [[nodiscard]] S variance(const point& p) const { return predict(p).variance; }

  [[nodiscard]] prediction<S, V> predict(const point& p) const {
    const auto q = detail::convert<std::array<R, N>>(this->admitted(p));
    W mean{};
    R spread = 0;
    state_.engine.predict({&q, 1}, &mean, &spread, name);
    return {detail::convert<V>(mean), static_cast<S>(spread)};
  }

  /// Many means and variances, several times faster than one by one. After an error the outputs are unspecified.
  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Means,
            detail::output_for<S> Variances>
  void predict(In&& points, Means&& means, Variances&& variances) const {
    require_built();
    detail::check_output_size(detail::size_of(points), detail::size_of(variances), name);
    auto to = std::ranges::begin(variances);
    detail::scratch<R> spread(detail::block_size);
    detail::in_blocks<std::array<T, N>, V, detail::work_t<V, T>>(
        points, means, name,
        [&](const std::array<T, N>* q, detail::work_t<V, T>* out, std::size_t count, std::size_t /*first*/) {
          predict_block(q, count, out, spread.data());
          for (std::size_t k = 0; k < count; ++k) *to++ = static_cast<detail::item_t<Variances>>(spread.data()[k]);
        });
  }

  /// The weight of each of the caller's sites in the mean. A repeat that counts once has 0. With a known mean, that
  /// has the weight that is left.
  [[nodiscard]] std::vector<S> weights(const point& p) const {
    typename engine_type::neighbourhood around(state_.engine);
    const auto q = state_.engine.enter(around, detail::convert<std::array<R, N>>(this->admitted(p)), name);
    if (detail::has_nan(q)) return std::vector<S>(state_.repeated.sites(), detail::not_a_number<S>());
    std::vector<S> all(state_.repeated.sites());
    around.for_each_weight(q, 0, [&](std::size_t i, const R& weight) { all[state_.ids[i]] = static_cast<S>(weight); });
    return all;
  }

  /// The Gaussian log density of the values, with the trend at its estimate. With `neighbours` it is the sum of each
  /// value's log density given its own neighbours.
  [[nodiscard]] S log_likelihood() const {
    require_built();
    detail::density_terms<R> terms;
    if (!state_.engine.likelihood(detail::most_sites, terms)) require(detail::kriging_fault::singular);
    return static_cast<S>(terms.log_density());
  }

  /// Each value less its prediction from the others. Repeats that count once are left out together.
  [[nodiscard]] std::vector<V> cross_validate() const {
    require_built();
    std::vector<V> residuals(state_.repeated.sites());
    const auto take = [&](std::size_t i, const W& residual, const R& /*variance*/) {
      residuals[state_.ids[i]] = detail::convert<V>(residual);
    };
    if (!state_.engine.leave_one_out(1, take)) require(detail::kriging_fault::singular);
    for (const auto& r : state_.repeated.list()) residuals[r.site] = residuals[r.first];
    return residuals;
  }

  /// New values at the same sites, in O(n²). After an error nothing has changed.
  void update(const detail::value_input<V, C>& values) {
    require_built();
    require(state_.engine.set_values(distinct_values(values)));
  }

  [[nodiscard]] batten::covariance covariance() const { return model().shape; }
  [[nodiscard]] kriging_options options() const { return model().options; }
  [[nodiscard]] double noise() const { return model().options.noise; }

  /// What was added to the diagonal of a matrix that was singular to rounding: at most 1e-9 of it, and mostly 0. With
  /// `neighbours` each query has its own matrix, so pass the point.
  [[nodiscard]] S jitter() const {
    require_built();
    return static_cast<S>(state_.engine.jitter());
  }

  [[nodiscard]] S jitter(const point& p) const {
    typename engine_type::neighbourhood around(state_.engine);
    state_.engine.enter(around, detail::convert<std::array<R, N>>(this->admitted(p)), name);
    return static_cast<S>(around.equations().jitter());
  }

 private:
  friend class detail::field<kriging, N, T, V>;
  friend class detail::kriging_fit<N, T, V>;
  friend bool has_costly_queries(const kriging& /*f*/) { return true; }
  using engine_type = detail::kriging_engine<N, R, W>;
  static constexpr const char* name = "kriging";

  struct state {
    engine_type engine;
    detail::repeats<std::uint32_t> repeated;
    std::vector<std::uint32_t> ids;  ///< the caller's index of each site that counts
  };

  /// Takes the sites and the model, and solves nothing yet.
  kriging(const detail::site_input<N, T, R>& sites, const detail::value_input<V, C>& values,
          detail::kriging_model<N, R> chosen) {
    detail::check_value_count(sites.size(), values.size(), name);
    const std::size_t neighbours = chosen.neighbours_among(sites.size(), name);
    const detail::checked_sites<N, T, R> checked(sites, 1, name);
    state_.repeated = chosen.options.noise > 0 ? detail::repeats<std::uint32_t>(sites.size())
                                               : detail::repeats<std::uint32_t>(checked.view());
    std::vector<std::array<R, N>> kept;
    kept.reserve(sites.size());
    state_.ids.reserve(sites.size());
    state_.repeated.for_each_distinct([&](std::uint32_t i) {
      kept.push_back(checked.view()[i]);
      state_.ids.push_back(i);
    });
    const auto known = detail::convert<W>(detail::convert<V>(chosen.options.trend.mean()));
    state_.engine.set_sites(std::move(kept), neighbours, std::move(chosen), known);
  }

  static void require(detail::kriging_fault fault) {
    if (fault != detail::kriging_fault::none) detail::refuse_kriging(name, fault);
  }

  void require_built() const {
    if (state_.ids.empty()) detail::refuse_empty(name);
  }

  const detail::kriging_model<N, R>& model() const {
    require_built();
    return state_.engine.model();
  }

  std::vector<W> distinct_values(const detail::value_input<V, C>& values) const {
    const detail::buffer<W> given =
        state_.repeated.template read_values<V, C>(values, name, ", or set the option noise");
    detail::check_finite<R, W>(given.view(), "values", detail::critic(name), "; leave such sites out");
    std::vector<W> z;
    z.reserve(state_.ids.size());
    for (const std::uint32_t i : state_.ids) {
      z.push_back(given[i]);
      if (detail::every([](const R& part) { return detail::magnitude(part) <= detail::largest_kriging_value; },
                        given[i])) {
        continue;
      }
      detail::refuse(name, "values[", i, "] is beyond ", detail::largest_kriging_value,
                     ", where sums could overflow; rescale the values");
    }
    return z;
  }

  void predict_block(const std::array<T, N>* p, std::size_t count, detail::work_t<V, T>* out, R* variances) const {
    detail::scratch<std::array<R, N>> q(count);
    detail::scratch<W> means(count);
    for (std::size_t k = 0; k < count; ++k) q.data()[k] = detail::convert<std::array<R, N>>(p[k]);
    state_.engine.predict(q.view(), means.data(), variances, name);
    for (std::size_t k = 0; k < count; ++k) out[k] = detail::convert<detail::work_t<V, T>>(means.data()[k]);
  }

  void answer_block(const std::array<T, N>* p, std::size_t count, std::size_t /*first*/,
                    detail::work_t<V, T>* out) const {
    predict_block(p, count, out, nullptr);
  }

  detail::all_or_nothing<state> state_;
};

BATTEN_DEDUCE_FROM_SITES(kriging, kriging_options);

}  // namespace batten
