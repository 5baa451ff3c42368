// A covariance and the options that go with it, checked for N dimensions.
#pragma once

#include "../../../detail/cloned.hpp"
#include "covariance_kernel.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// The most sites in one system of equations: their matrix takes 1.6 GB.
inline constexpr std::size_t most_kriging_sites = 20000;

/// The terms of a mean may be far larger than the values.
inline constexpr double largest_kriging_value = 1e280;

template <class C>
concept covariance_choice = std::same_as<C, covariance> || std::same_as<C, custom_covariance<decltype(C::fn)>>;

template <std::size_t N, real R>
class kriging_model {
 public:
  using point = std::array<R, N>;

  covariance shape;
  kriging_options options;

  kriging_model() = default;

  /// T is the type in which a custom covariance gets its coordinates.
  template <real T, covariance_choice C>
  static kriging_model from(const C& choice, const kriging_options& options, const char* who) {
    kriging_model model;
    model.options = options;
    if constexpr (std::same_as<C, covariance>) {
      model.shape = choice;
      model.check_shape(who);
    } else {
      model.shape = model_access::make(covariance_kind::custom, not_a_number<double>(), not_a_number<double>());
      model.custom_ = cloned<function>(new function_of<C, T>(choice));
    }
    const auto require = [&](const char* name, double value) {
      if (!(is_finite(value) && value >= 0)) {
        refuse(who, "the ", name, " must be finite and not negative, but is ", value);
      }
    };
    require("nugget", options.nugget);
    require("noise", options.noise);
    if (!is_finite(options.trend.mean()) || magnitude(options.trend.mean()) > largest_kriging_value) {
      refuse(who, "the known mean must be within ", largest_kriging_value, " of 0, but is ", options.trend.mean());
    }
    if (options.neighbours < 0) {
      refuse(who, "the number of neighbours can't be negative, but is ", options.neighbours.value);
    }
    return model;
  }

  /// The sites that a query uses, of that many in all.
  std::size_t neighbours_among(std::size_t sites, const char* who) const {
    const bool all = options.neighbours == 0 || std::cmp_greater(options.neighbours.value, sites);
    const std::size_t used = all ? sites : static_cast<std::size_t>(options.neighbours.value);
    if (used > most_kriging_sites) {
      refuse(who, "a matrix for ", used, " sites is more than the limit of ", most_kriging_sites,
             "; set the option neighbours, such as {.neighbours = 32}, to use only the nearest");
    }
    return used;
  }

  /// The covariance of a point with itself.
  R at_zero(const point& p) const {
    return (custom_ ? custom_->between(p, p) : static_cast<R>(shape.variance())) + static_cast<R>(options.nugget);
  }

  /// In one dimension, the first or second derivative of the covariance with a site, at that offset from it.
  R derivative(const R& offset, int order) const {
    const auto length = static_cast<R>(shape.length());
    const R slope = correlation_derivative(model_access::kind(shape), R(offset / length), order);
    return static_cast<R>(shape.variance()) * slope / length / (order == 2 ? length : R(1));
  }

  /// Writes, for each point in turn, its covariance with each site of the panels.
  void tabulate(const R* sites, std::size_t panels, std::span<const point> points, R* out) const {
    if (!custom_) return run(sites, panels, points, nullptr, out, nullptr);
    for (const point& q : points) {
      for (std::size_t j = 0; j < panel_rows * panels; ++j) {
        point p{};
        for (std::size_t a = 0; a < N; ++a) p[a] = sites[(j / panel_rows * N + a) * panel_rows + j % panel_rows];
        *out++ = p == q ? at_zero(p) : custom_->between(p, q);
      }
    }
  }

  /// Writes each point's weighted sum of those. `closest` is 0 for every point that may be a site.
  void sum(const R* sites, std::size_t panels, std::span<const point> points, const R* weights, R* out,
           R* closest) const {
    if (!custom_) return run(sites, panels, points, weights, out, closest);
    scratch<R> row(panel_rows * panels);
    for (std::size_t k = 0; k < points.size(); ++k) {
      tabulate(sites, panels, points.subspan(k, 1), row.data());
      out[k] = closest[k] = 0;
      for (std::size_t j = 0; j < panel_rows * panels; ++j) out[k] += row.data()[j] * weights[j];
    }
  }

 private:
  struct function {
    function() = default;
    function(const function&) = default;
    function& operator=(const function&) = delete;
    virtual ~function() = default;
    virtual const function* clone() const = 0;
    virtual R between(const point& p, const point& q) const = 0;
  };

  template <covariance_choice C, real T>
  struct function_of final : function {
    explicit function_of(const C& given) : choice(given) {}
    const function* clone() const override { return new function_of(*this); }

    R between(const point& p, const point& q) const override {
      const auto u = convert<std::array<T, N>>(p);
      const auto v = convert<std::array<T, N>>(q);
      if constexpr (N == 1 && requires { choice.fn(u[0], v[0]); }) {
        return static_cast<R>(choice.fn(u[0], v[0]));
      } else {
        return static_cast<R>(choice.fn(u, v));
      }
    }

    C choice;
  };

  void check_shape(const char* who) const {
    const std::size_t count = model_access::length_count(shape);
    const covariance_kind kind = model_access::kind(shape);
    if (kind == covariance_kind::custom) {
      refuse(who, "this covariance only describes a custom one; pass covariance::custom() itself");
    }
    if (count != (count > 1 ? N : 1)) {
      refuse(who, "the covariance has ", count, " lengths, but the sites have ", N, " coordinates");
    }
    if (kind == covariance_kind::spherical && N > 3) {
      refuse(who, "the spherical covariance isn't valid in ", N, " dimensions; use matern32");
    }
    const auto require = [&](const char* name, double value) {
      if (!is_finite(value) || !(value >= 1e-300 && value <= 1e300)) {
        refuse(who, "the covariance's ", name, " must be from 1e-300 to 1e300, but is ", value);
      }
    };
    for (std::size_t a = 0; a < N; ++a) require("length", shape.length(a));
    require("variance", shape.variance());
  }

  void run(const R* sites, std::size_t panels, std::span<const point> points, const R* weights, R* out,
           R* closest) const {
    point per_length{};
    for (std::size_t a = 0; a < N; ++a) per_length[a] = 1 / static_cast<R>(shape.length(a));
    run_for<R>(simd::active(), covariance_kernel<N, R>{model_access::kind(shape), per_length,
                                                       static_cast<R>(shape.variance()), at_zero(per_length), sites,
                                                       panels, points.data(), points.size(), weights, out, closest});
  }

  cloned<function> custom_;
};

}  // namespace batten::detail
