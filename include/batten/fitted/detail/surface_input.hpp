// Checks a smoothing grid's axes and samples, brings them into the solver's units, and its results back.
#pragma once

#include "../../grid/detail/input/table_input.hpp"
#include "../../scattered/detail/radial/flat_directions.hpp"
#include "../../scattered/detail/sites.hpp"
#include "noisy_samples.hpp"
#include "surface_fit.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N>
inline constexpr std::size_t max_smoothed_nodes = std::size_t{1} << (N == 2 ? 23 : 21);

inline constexpr const char* units_remedy =
    "; if the axes have different units, rescale them, which for points rescaled() does";

/// A parameter that binds to whatever a grid's values do, and to with_errors() of flat ones.
template <real V, real T>
struct raster_input : table_input<V> {
  std::optional<measured_input<V, T>> measured;

  using table_input<V>::table_input;

  template <class Values, class Sigma>
  raster_input(const marked<annotated<Values, Sigma>, errors_mark>& given)
      : table_input<V>(given.source.values), measured(given) {}
};

/// The solver works in double, along ascending knots, and with the axis of the most knots last.
template <std::size_t N, real T, real V>
class surface_reader {
  using R = scalar_t<V, T>;
  using C = wide_t<V, T>;
  using point = std::array<C, N>;

 public:
  static constexpr const char* name = "smoothing_grid";

  surface_samples<N> read;

  /// What a λ and a misfit are multiplied by in the solver's units, as powers of two.
  int lambda_exponent = 0, misfit_exponent = 0;

  explicit surface_reader(std::span<const input<T>> axes) {
    if (axes.size() != N) refuse(name, "its type has ", N, " axes, but it was given ", axes.size());
    std::size_t nodes = 1;
    for (const input<T>& x : axes) {
      if (x.size() > max_smoothed_nodes<N> / nodes) {
        refuse(name, "the axes have more than the limit of ", max_smoothed_nodes<N>,
               " nodes; use fewer knots, and resample() the result");
      }
      nodes *= max_of<std::size_t>(x.size(), 1);
    }
    for (std::size_t a = 0; a < N; ++a) {
      const axis_name who(name, a);
      knots_[a] = knot_search<T>(axes[a], {.is_axis = true}, error_sink(who.text()));
      order_[a] = a;
      for (std::size_t k = a; k > 0 && length(order_[k]) < length(order_[k - 1]); --k)
        std::swap(order_[k], order_[k - 1]);
    }
  }

  void take(const site_input<N, C>& points, const measured_input<V, T>& z) {
    const checked_sites<N, C, C> sites(points, N + 1, name, "points");
    check_value_count(points.size(), z.size(), name);
    buffer<R> values(z.size());
    z.read(values.view(), "z", error_sink(name));
    check_finite<R, R>(values.view(), "z", error_sink(name), non_finite_remedy);
    take(sites.view(), values.view(), z.errors(name), sites.units().unit);
  }

  void take(const raster_input<V, T>& z) {
    const layout shape = callers_layout(z.first_fastest());
    buffer<V> all(shape.size);
    z.take(shape, all.data(), name);
    std::vector<R> errors = z.measured ? z.measured->errors(name) : std::vector<R>();
    std::vector<point> nodes;
    std::vector<R> values;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (is_nan(all[i])) continue;
      if (!is_finite(all[i])) report_not_finite<V>(all[i], "z", i, error_sink(name), "; a missing value is NaN");
      if (!errors.empty()) check_error(errors[values.size()] = errors[i], "z", i, name);
      values.push_back(all[i]);
      point& node = nodes.emplace_back();
      for (std::size_t a = 0; a < N; ++a) {
        const std::size_t k = i / static_cast<std::size_t>(shape.stride[a]) % length(a);
        node[a] = knots_[a].knots()[knots_[a].descending() ? length(a) - 1 - k : k];
      }
    }
    check_site_count(values.size(), N + 1, name, "values that aren't NaN");
    errors.resize(errors.empty() ? 0 : values.size());
    read.is_raster = true;
    take(nodes, values, errors, convert<point>(1));
    exact_values_ = std::move(values);
  }

  /// The solver's values at the nodes, as the caller's grid takes them. One that `keeps_samples` is of a raster.
  std::vector<V> callers_values(std::span<const double> solved, bool keeps_samples) const {
    layout to = callers_layout(false);
    std::vector<V> values(to.size);
    const auto place_of = [&](const std::array<std::size_t, N>& index) -> V& {
      std::ptrdiff_t at = 0;
      for (std::size_t k = 0; k < N; ++k) {
        const std::size_t a = order_[k];
        at += to.step(a, knots_[a].descending() ? length(a) - 1 - index[k] : index[k]);
      }
      return values[static_cast<std::size_t>(at)];
    };
    std::array<std::size_t, N> index{};
    for (const double value : solved) {
      const C own = (static_cast<C>(value) + offset_) / scale_;
      if (!(magnitude(own) <= largest<V>())) refuse(name, "the surface overflows the type of z; smooth more");
      place_of(index) = static_cast<V>(own);
      for (std::size_t k = N; k-- > 0; index[k] = 0) {
        if (++index[k] < length(order_[k])) break;
      }
    }
    for (std::size_t i = 0; keeps_samples && i < exact_values_.size(); ++i) {
      const weighted_point<N>& p = read.samples[i].point;
      for (std::size_t k = 0; k < N; ++k) index[k] = p.gap[k] + (p.at[k] == read.axes[k].knots()[p.gap[k]] ? 0 : 1);
      place_of(index) = static_cast<V>(exact_values_[i]);
    }
    return values;
  }

 private:
  /// Bending goes as the inverse fourth power of a gap, and the solver squares that.
  static constexpr double min_relative_gap = 1e-30;

  std::size_t length(std::size_t a) const { return knots_[a].knots().size(); }

  layout callers_layout(bool first_fastest) const {
    return {N, [&](std::size_t a) { return length(a); }, first_fastest};
  }

  /// Numbers with more digits than a double are counted from the first knot.
  double coordinate(std::size_t a, const C& x) const {
    return static_cast<double>(machine_real<C> ? x : C(x - knots_[a].knots().front()));
  }

  void take(std::span<const point> sites, std::span<const R> values, std::span<const R> errors, const point& units) {
    if (!errors.empty()) check_errors(errors, "z", name);
    const interval<R> range = range_of(values);
    scale_ = unit_scale(static_cast<C>(max_of(magnitude(range.lo), magnitude(range.hi))));
    offset_ = static_cast<C>(clamp_keeping_nan(R(0), range.lo, range.hi)) * scale_;
    const C error_scale = errors.empty() ? C(1) : unit_scale(static_cast<C>(range_of(errors).lo));
    const C length_scale = set_axes(units);
    lambda_exponent = static_cast<int>(4 - N) * (exponent_of(length_scale) - 1) - 2 * (exponent_of(error_scale) - 1);
    misfit_exponent = 2 * (exponent_of(scale_) - exponent_of(error_scale));

    read.value_epsilon = static_cast<double>(epsilon<V>());
    read.site_epsilon = static_cast<double>(data_epsilon<C>(sites));
    read.samples.resize(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) {
      auto& [p, value] = read.samples[i];
      for (std::size_t k = 0; k < N; ++k) {
        const std::size_t a = order_[k];
        p.at[k] = coordinate(a, inside(a, sites[i], i));
        p.gap[k] =
            min_of(knots_[a].find_clamped(static_cast<T>(sites[i][a])), static_cast<std::uint32_t>(length(a) - 2));
      }
      const double error = errors.empty() ? 1 : static_cast<double>(static_cast<C>(errors[i]) * error_scale);
      p.index = static_cast<std::uint32_t>(i);
      p.weight = 1 / (error * error);
      value = static_cast<double>(static_cast<C>(values[i]) * scale_ - offset_);
    }
    if (!flat_directions_of<N, C>(1, sites).axes.empty()) {
      refuse(name, "the ", read.is_raster ? "known values" : "points", " lie ", N == 2 ? "along a line" : "in a plane",
             ", which leaves the slope across it open; ",
             N == 2 ? "fit a smoothing_spline along it" : "fit a smoothing_grid of two axes in it");
    }
  }

  /// Returns the power of two that brings the longest axis to about 1.
  C set_axes(const point& units) {
    C longest = 0;
    for (std::size_t a = 0; a < N; ++a) {
      longest = max_of(longest, C((static_cast<C>(knots_[a].domain().hi) - knots_[a].domain().lo) / units[a]));
    }
    const C scale = unit_scale(longest);
    for (std::size_t k = 0; k < N; ++k) {
      const std::size_t a = order_[k];
      const auto own_scale = static_cast<double>(scale / units[a]);
      std::vector<double> x(length(a));
      for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] = coordinate(a, knots_[a].knots()[i]);
        if (i == 0 || (x[i] - x[i - 1] > min_invertible && (x[i] - x[i - 1]) * own_scale > min_relative_gap)) continue;
        refuse(axis_name(name, a).text(), "the gap after x = ", knots_[a].knots()[i - 1], " is less than ",
               min_relative_gap, " of the longest axis", units_remedy);
      }
      read.axes[k] = {std::move(x), own_scale};
    }
    return scale;
  }

  /// A point that rounding put outside counts as on the edge.
  C inside(std::size_t a, const point& p, std::size_t index) const {
    const auto [lo, hi] = knots_[a].domain();
    const C nearest = min_of(max_of(p[a], static_cast<C>(lo)), static_cast<C>(hi));
    if (nearest == p[a] || is_float_copy<C, 1>({nearest}, {p[a]}) ||
        within_rounding<T>(knots_[a].knots(), p[a] > hi,
                           static_cast<T>(min_of(magnitude(C(p[a] - nearest)), C(largest<T>()))))) {
      return nearest;
    }
    fail_at(failure::invalid_data, name, {"points[", index, "] = "}, p,
            {" is outside axis ", a, ", [", lo, ", ", hi, "]; widen the axis, or leave the point out"});
  }

  std::array<knot_search<T>, N> knots_;
  std::array<std::size_t, N> order_{};  ///< the caller's number of each of the solver's axes
  C scale_ = 1, offset_ = 0;            ///< a value becomes `z scale - offset`
  std::vector<R> exact_values_;
};

}  // namespace batten::detail
