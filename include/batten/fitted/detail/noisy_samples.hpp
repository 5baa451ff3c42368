// Measurements as the two fits take them: in any order, with repeats, and with or without standard errors.
#pragma once

#include "../../core/detail/checks.hpp"
#include "../../core/detail/data_rounding.hpp"
#include "../../core/detail/placement.hpp"
#include "../../core/marks.hpp"
#include "../../detail/callable.hpp"
#include "../../detail/limits.hpp"
#include "../../detail/sort.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Stops the compiler if V isn't a real number.
template <class V>
struct real_values {
  static_assert(
      real<V>,
      "batten: smoothing_spline, smoothing_grid and least_squares_spline need real values; fit each part on its own");
  using type = std::conditional_t<real<V>, V, double>;
};

/// Which of the distinct, ascending sites each sample is at.
class site_groups {
 public:
  /// Returns the sites. With a period, they are those in the one that starts at the least.
  template <real T>
  std::vector<T> read(const input<T>& given, std::size_t values, const char* who, const T& period = 0) {
    const error_sink errors(who);
    check_same_size(given.size(), values, "y", errors);
    check_count(given.size(), {}, errors);
    std::vector<T> x(given.size());
    given.read(x, "x", errors);
    check_finite<T, T>(x, "x", errors, "; leave the sample out");
    samples_ = x.size();
    const T rounding = period > 0 ? fold_into_period(x, period, who) : T(0);
    std::size_t sorted = 1;
    while (sorted < x.size() && x[sorted - 1] + rounding < x[sorted]) ++sorted;
    if (sorted < x.size()) x = grouped(x, rounding);
    if (x.size() < 2) refuse(who, "needs at least 2 different x, but all are ", x[0]);
    check_width<T>(x, errors);
    sites_ = x.size();
    return x;
  }

  std::size_t samples() const { return samples_; }
  std::size_t sites() const { return sites_; }
  std::size_t site_of(std::size_t sample) const { return site_of_.empty() ? sample : site_of_[sample]; }

 private:
  /// Returns how far apart rounding may leave two x of one phase.
  template <real T>
  static T fold_into_period(std::vector<T>& x, const T& period, const char* who) {
    const auto [lo, hi] = range_of<T>(x);
    const T end = lo + period;
    const T rounding = 2 * data_epsilon<T, T>(x) * max_of(magnitude(lo), magnitude(hi));
    if (!is_finite(end) || !(4 * rounding < period)) {
      refuse(who, "x from ", lo, " to ", hi, " has too few digits for a period of ", period,
             "; subtract an offset first");
    }
    for (T& one : x) {
      if (one >= end) one = reduce_by_period(lo, end, one, period).at;
      if (one >= end - rounding) one = lo;
    }
    return hi >= end ? rounding : T(0);
  }

  template <real T>
  std::vector<T> grouped(const std::vector<T>& x, const T& rounding) {
    struct sample {
      T x;
      std::uint32_t index;
    };
    std::vector<sample> order(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) order[i] = {x[i], static_cast<std::uint32_t>(i)};
    stable_sort(order, [](const sample& a, const sample& b) { return a.x < b.x; });
    std::vector<T> distinct;
    site_of_.resize(x.size());
    for (const sample& item : order) {
      if (distinct.empty() || distinct.back() + rounding < item.x) distinct.push_back(item.x);
      site_of_[item.index] = static_cast<std::uint32_t>(distinct.size() - 1);
    }
    return distinct;
  }

  std::size_t samples_ = 0, sites_ = 0;
  std::vector<std::uint32_t> site_of_;  ///< empty if each sample has the site of its own number
};

/// The samples of one fit.
template <real R>
struct sample_rows {
  const site_groups& groups;
  std::span<const R> values;
  std::span<const R> errors;  ///< or none
};

/// One weighted mean at each site, in units that keep every product in range.
template <real C>
struct site_means {
  buffer<C> y;          ///< times `scale`
  buffer<C> variances;  ///< with the errors times `error_scale`
  C scale = 1, error_scale = 1;
  C offset = 0;  ///< the point of the range of y nearest to 0: taking it off makes no mean larger, and a constant 0
  C within_site_rss = 0;  ///< the weighted sum of the squares of the samples about their means

  /// A value in these units, less the offset, in the caller's.
  C unscaled(const C& value) const { return (value + offset) / scale; }

  template <real R>
  explicit site_means(const sample_rows<R>& rows) : y(rows.groups.sites()), variances(rows.groups.sites()) {
    const auto& [groups, values, errors] = rows;
    const interval<R> range = range_of(values);
    scale = unit_scale(static_cast<C>(max_of(magnitude(range.lo), magnitude(range.hi))));
    offset = static_cast<C>(clamp_keeping_nan(R(0), range.lo, range.hi)) * scale;
    if (!errors.empty()) {
      using std::sqrt;
      const interval<R> error_range = range_of(errors);
      error_scale = unit_scale(C(sqrt(static_cast<C>(error_range.lo)) * sqrt(static_cast<C>(error_range.hi))));
    }
    for (C& variance : variances.view()) variance = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const C error = errors.empty() ? C(1) : C(static_cast<C>(errors[i]) * error_scale);
      const C value = static_cast<C>(values[i]) * scale;
      C& mean = y[groups.site_of(i)];
      C& variance = variances[groups.site_of(i)];
      if (variance == 0) {
        mean = value;
        variance = error * error;
        continue;
      }
      // The running weighted mean and sum of squares (West, 1979), with variances in place of weights. The step starts
      // from the more certain of the two numbers, so that rounding can't lose it.
      const C deviation = value - mean;
      const C total_variance = variance + error * error;
      within_site_rss += deviation * deviation / total_variance;
      mean = variance <= error * error ? C(mean + deviation * (variance / total_variance))
                                       : C(value - deviation * (error * error / total_variance));
      variance *= error * error / total_variance;
    }
  }
};

/// Whether some sample has a far larger variance than is usual among them, as one does that the caller distrusts. If
/// its error is less than was said, cross-validation is fooled: once the others are met, it alone has the residual
/// freedom, and adds almost no misfit. So a search then stops at `min_residual_share`, if it has passed a minimum.
template <real C, callable<std::size_t> Variance>
bool has_vague_samples(std::size_t count, const Variance& variance) {
  C most = 0;
  for (std::size_t i = 0; i < count; ++i) most = max_of(most, variance(i));
  std::size_t sharper = 0;
  for (std::size_t i = 0; i < count; ++i) sharper += variance(i) * 50 < most ? 1U : 0U;
  return 2 * sharper > count;
}

inline constexpr double min_residual_share = 0.25;

template <real R>
void check_error(const R& error, const char* name, std::size_t i, const char* who) {
  if (is_finite(error) && error > 0) return;
  refuse(who, "a standard error must be positive and finite, but that of ", name, "[", i, "] is ", error,
         "; give an exact sample a tiny one, and leave out a sample that says nothing");
}

template <real R>
void check_errors(std::span<const R> given, const char* name, const char* who) {
  for (std::size_t i = 0; i < given.size(); ++i) check_error(given[i], name, i, who);
  const interval<R> error_range = range_of(given);
  if (wider_t<R, double>(error_range.hi) / max_error_ratio > error_range.lo) {
    refuse(who, "the standard errors ", error_range.lo, " and ", error_range.hi,
           " differ by more than the limit of 1e60 times");
  }
}

/// What a fit keeps of its samples, so that it can take new values.
template <real T, real V>
struct noisy_samples {
  using R = scalar_t<V, T>;

  site_groups groups;
  std::vector<R> errors;  ///< or none

  /// Calls `fit(rows)`. If that returns, it keeps any errors that came with the values.
  template <callable<const sample_rows<R>&> Fit>
  void with_rows(const measured_input<V, T>& y, const char* who, const Fit& fit) {
    check_same_size(groups.samples(), y.size(), "y", error_sink(who));
    buffer<R> copy(y.direct() == nullptr ? y.size() : 0);
    if (y.direct() == nullptr) y.read(copy.view(), "y", error_sink(who));
    const std::span<const R> values(y.direct() == nullptr ? copy.data() : y.direct(), y.size());
    check_finite<R, R>(values, "y", error_sink(who), "; leave the sample out");
    std::vector<R> new_errors = y.errors(who);
    if (y.has_errors()) check_errors<R>(new_errors, "y", who);
    fit(sample_rows<R>{groups, values, y.has_errors() ? new_errors : errors});
    if (y.has_errors()) errors.swap(new_errors);
  }
};

}  // namespace batten::detail
