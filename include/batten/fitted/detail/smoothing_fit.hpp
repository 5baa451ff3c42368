// From measurements to the pieces of a smoothing spline.
#pragma once

#include "../../piecewise/detail/piece_builder.hpp"
#include "../../piecewise/detail/piece_table.hpp"
#include "../../scattered/detail/copied_rows.hpp"
#include "../smoothing.hpp"
#include "noisy_samples.hpp"
#include "smoothed_sites.hpp"

#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace batten::detail {

/// One fit, in units where the domain, the values and their errors are all about 1.
template <real T, real V>
class smoothing_fit {
  using R = scalar_t<V, T>;
  using C = wide_t<V, T>;

 public:
  /// The knots are the sites, and then the end of any period.
  smoothing_fit(std::span<const T> knots, const sample_rows<R>& rows)
      : knots_(knots),
        x_(knots.first(rows.groups.sites())),
        rows_(rows),
        means_(rows),
        scale_(piece_scale<C, C>(knots.front(), knots.back())),
        gaps_(x_.size()),
        y_(x_.size()) {
    for (std::size_t i = 0; i < x_.size(); ++i)
      gaps_[i] = i + 1 < knots.size() ? C(gap_after<C>(knots, i) * scale_) : C(0);
    load_values();
  }

  /// The λ in these units for a `smoothing` of that kind and number.
  C choose_lambda(smoothing_kind kind, const C& number, const char* who) {
    if (kind == smoothing_kind::lambda) {
      if (is_nan(number) || number < 0) refuse(who, "lambda must be from 0 to infinity, but is ", number);
      return times_power_of_two(number, lambda_exponent());
    }
    const auto sites = static_cast<C>(x_.size());
    if (kind == smoothing_kind::freedom) {
      if (is_nan(number) || number < least_freedom() || number > sites) {
        refuse(who, "the freedom must be from ", least_freedom(), " to the number of different x, ", x_.size(),
               ", but is ", number);
      }
      return number == least_freedom() ? infinite_lambda()
             : number == sites         ? C(0)
                                       : lambda_search<C>(smoother_input()).for_freedom(number);
    }
    return kind == smoothing_kind::misfit ? for_misfit(number, who) : by_cross_validation_without_copies(who);
  }

  C unscaled_lambda(const C& lambda) const { return times_power_of_two(lambda, -lambda_exponent()); }

  /// Replaces the pieces of the table, and returns their freedom.
  C write(const C& lambda, piece_table<3, T, V>& table) const {
    piece_builder<3, T, V> builder(knots_, table.name);
    const C freedom = smooth_sites(smoother_input(), lambda, builder.piece(0));
    const C unit = 1 / means_.scale;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      const C ratio = scale_ / builder.scale(i);
      C* const c = builder.piece(i);
      c[0] = (lambda == 0 ? means_.y[i] : C(c[0] + means_.offset)) * unit;
      c[1] = c[1] * ratio * unit;
      c[2] = c[2] * ratio * ratio * unit;
      c[3] = c[3] * ratio * ratio * ratio * unit;
    }
    if (!is_finite(freedom)) {
      refuse(table.name,
             "some x are so close that with this little smoothing the fit underflows; smooth more, or round x "
             "so that they repeat");
    }
    builder.finish(table, C(builder.piece(is_periodic() ? 0 : x_.size() - 1)[0]));
    return !is_finite(lambda) ? least_freedom()
                              : clamp_keeping_nan(freedom, least_freedom(), static_cast<C>(x_.size()));
  }

 private:
  bool is_periodic() const { return knots_.size() > x_.size(); }
  C least_freedom() const { return is_periodic() ? 1 : 2; }

  C for_misfit(const C& sum, const char* who) const {
    if (is_nan(sum) || sum < 0) refuse(who, "the misfit must be from 0 to infinity, but is ", sum);
    const int exponent = 2 * (exponent_of(means_.scale) - exponent_of(means_.error_scale));
    const C allowed = times_power_of_two(sum, exponent) - means_.within_site_rss;
    if (allowed < -16 * static_cast<C>(epsilon<V>()) * means_.within_site_rss) {
      refuse(who, "no curve has a misfit as small as ", sum, ": the values at repeated x differ, which alone makes it ",
             times_power_of_two(means_.within_site_rss, -exponent));
    }
    return allowed > 0 ? lambda_search<C>(smoother_input()).for_misfit(allowed) : C(0);
  }

  /// A copied row would show that there is no noise.
  C by_cross_validation_without_copies(const char* who) {
    const std::size_t count = rows_.values.size();
    bool has_repeats = count > x_.size();
    for (std::size_t i = 1; i < x_.size(); ++i) has_repeats |= copy_clearance(x_[i - 1], x_[i]) < largest<T>();
    if (!has_repeats) return by_cross_validation();

    const auto site_of = [&](std::size_t i) { return rows_.groups.site_of(i); };
    const auto row_of = [&](std::size_t i) {
      return std::array<C, 3>{static_cast<C>(rows_.values[i]), static_cast<C>(x_[site_of(i)]),
                              rows_.errors.empty() ? C(0) : static_cast<C>(rows_.errors[i])};
    };
    const std::vector<bool> is_copy = copied_rows(count, row_of, site_of);
    if (is_copy == std::vector<bool>(count)) return by_cross_validation();
    std::vector<T> x;
    std::vector<R> values, errors;
    for (std::size_t i = 0; i < count; ++i) {
      if (is_copy[i]) continue;
      x.push_back(x_[site_of(i)]);
      values.push_back(rows_.values[i]);
      if (!rows_.errors.empty()) errors.push_back(rows_.errors[i]);
    }
    site_groups groups;
    std::vector<T> sites = groups.read<T>(x, x.size(), who);
    if (is_periodic()) sites.push_back(knots_.back());
    smoothing_fit once(sites, {groups, values, errors});
    return times_power_of_two(once.by_cross_validation(), lambda_exponent() - once.lambda_exponent());
  }

  /// The score doesn't depend on a line in the values, and is more exact without it. Repeats that all agree, and differ
  /// only in their errors, would make it 0 for no smoothing, so they count only as weights.
  C by_cross_validation() {
    const bool is_curved = static_cast<C>(x_.size()) > least_freedom() && detrend();
    const std::size_t repeats = means_.within_site_rss > 0 ? rows_.values.size() - x_.size() : 0;
    C found = is_curved ? lambda_search<C>(smoother_input()).by_cross_validation(means_.within_site_rss, repeats)
                        : infinite_lambda();
    load_values();
    return found;
  }

  static C infinite_lambda() { return std::numeric_limits<C>::infinity(); }

  smoothing_data<C> smoother_input() const { return {gaps_.view(), y_.view(), means_.variances.view()}; }
  int lambda_exponent() const { return 3 * (exponent_of(scale_) - 1) - 2 * (exponent_of(means_.error_scale) - 1); }

  void load_values() {
    for (std::size_t i = 0; i < y_.size(); ++i) y_[i] = means_.y[i] - means_.offset;
  }

  /// Leaves the residuals of the closest line, or along a period constant, and says whether they are more than the
  /// rounding of the samples.
  bool detrend() {
    const auto position = [&](std::size_t i) { return C((static_cast<C>(x_[i]) - static_cast<C>(x_[0])) * scale_); };
    const auto mean_of = [&](const auto& term) {
      C sum = 0;
      C weight = 0;
      for (std::size_t i = 0; i < y_.size(); ++i) {
        sum += term(i) / means_.variances[i];
        weight += 1 / means_.variances[i];
      }
      return C(sum / weight);
    };
    const C centre = mean_of(position);
    const C x_variance = mean_of([&](std::size_t i) { return C((position(i) - centre) * (position(i) - centre)); });
    C total_slope = 0;
    for (int pass = 0; pass < 2; ++pass) {  // the second takes off what the rounding of long sums left
      const C mean = mean_of([&](std::size_t i) { return y_[i]; });
      const C slope = is_periodic() ? C(0) : mean_of([&](std::size_t i) {
                                               return C((position(i) - centre) * (y_[i] - mean));
                                             }) / x_variance;
      for (std::size_t i = 0; i < y_.size(); ++i) y_[i] = y_[i] - mean - slope * (position(i) - centre);
      total_slope += magnitude(slope);
    }
    C x_error_bound = 0;
    C max_residual = 0;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      x_error_bound = max_of(x_error_bound, knot_error_bound<C>(x_[i]));
      max_residual = max_of(max_residual, magnitude(y_[i]));
    }
    return max_residual > 2 * (static_cast<C>(value_epsilon<V, T>()) + total_slope * x_error_bound * scale_);
  }

  std::span<const T> knots_, x_;
  sample_rows<R> rows_;
  site_means<C> means_;
  C scale_;
  buffer<C> gaps_, y_;
};

}  // namespace batten::detail
