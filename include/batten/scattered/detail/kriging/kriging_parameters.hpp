// A covariance and the options that go with it, checked for N dimensions.
#pragma once

#include "../../../detail/clone_ptr.hpp"
#include "../../covariance.hpp"
#include "../radial/radial_checks.hpp"
#include "../radial/radial_system.hpp"
#include "covariance_shape.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <class C>
concept covariance_choice = std::same_as<C, covariance> || std::same_as<C, custom_covariance<decltype(C::fn)>>;

template <std::size_t N, real R>
class kriging_parameters {
 public:
  using point = std::array<R, N>;

  kriging_parameters() = default;

  /// Checks nothing.
  kriging_parameters(covariance shape, const kriging_options& options) : shape_(std::move(shape)), options_(options) {
    if (is_custom()) return;
    for (const covariance_part& part : form().parts) parts_.emplace_back(part);
    variance_ = static_cast<R>(form().variance());
    if (is_one_pass()) parts_[0].at_zero += static_cast<R>(options.nugget);
  }

  /// T is the type in which a custom covariance gets its coordinates.
  template <real T, covariance_choice C>
  static kriging_parameters from(const C& choice, const kriging_options& options, const char* who) {
    require_not_negative(options.nugget, "nugget", who);
    require_not_negative(options.noise, "noise", who);
    if (!is_finite(options.trend.mean()) || magnitude(options.trend.mean()) > max_summed_value) {
      refuse(who, "the known mean must be within ", max_summed_value, " of 0, but is ", options.trend.mean());
    }
    if constexpr (std::same_as<C, covariance>) {
      check_form(parameter_access::form(choice), who);
      return {choice, options};
    } else {
      covariance described;
      parameter_access::form(described).parts[0] = {
          covariance_kind::custom, {not_a_number<double>()}, not_a_number<double>()};
      kriging_parameters parameters(std::move(described), options);
      parameters.custom_ = clone_ptr<function>(new function_of<C, T>(choice));
      return parameters;
    }
  }

  const covariance& shape() const { return shape_; }
  const covariance_form& form() const { return parameter_access::form(shape_); }
  const kriging_options& options() const { return options_; }
  const covariance_shape<N, R>& part(std::size_t p) const { return parts_[p]; }
  bool is_custom() const { return form().parts[0].kind == covariance_kind::custom; }
  R noise() const { return static_cast<R>(options_.noise); }
  int degree() const { return parameter_access::degree(options_.trend); }

  /// Whether there is an answer at q. A cycle has no limit at infinity.
  bool is_defined_at(const point& q) const {
    for (const covariance_shape<N, R>& part : parts_) {
      if (part.inverse_period != 0) return is_finite_point(q);
    }
    return !has_nan(q);
  }

  /// The sites that a query uses, of that many in all.
  std::size_t neighbours_among(std::size_t sites, const char* who) const {
    return system_size(sites, options_.neighbours, "number of neighbours",
                       "; set the option neighbours, such as {.neighbours = 32}, to use only the nearest", who);
  }

  /// The covariance of a point with itself.
  R at_zero(const point& p) const {
    return (custom_ ? custom_->between(p, p) : variance_) + static_cast<R>(options_.nugget);
  }

  /// Writes the table of the covariances.
  void tabulate(const site_pairs<N, R>& pairs, R* out) const {
    if (!custom_) return run(pairs, {out});
    for (const point& q : pairs.points) {
      for (std::size_t j = 0; j < pairs.sites; ++j) {
        const point p = pairs.site(j);
        *out++ = p == q ? at_zero(p) : custom_->between(p, q);
      }
    }
  }

  /// Writes each point's weighted sum of those. `closest` is 0 for every point that may be a site.
  void sum(const site_pairs<N, R>& pairs, const R* weights, R* out, R* closest) const {
    if (!custom_) return run(pairs, {out, weights, 0, false, closest});
    scratch<R> row(pairs.sites);
    for (std::size_t k = 0; k < pairs.points.size(); ++k) {
      tabulate({pairs.panels, pairs.sites, pairs.points.subspan(k, 1)}, row.data());
      out[k] = closest[k] = 0;
      for (std::size_t j = 0; j < pairs.sites; ++j) out[k] += row.data()[j] * weights[j];
    }
  }

  /// One term, without the nugget. Each of its parts but the last multiplies the factors, into the table `workspace`.
  void run_term(covariance_term term, const site_pairs<N, R>& pairs, radial_output<R> to, R* workspace) const {
    for_each_factor(term, [&](std::size_t p) {
      covariance_shape<N, R> shape = parts_[p];
      shape.at_zero = shape.variance;
      if (term >> p == 1) return run_radial(shape, pairs, to);
      run_radial(shape, pairs, {workspace, to.factors, to.stride});
      to.factors = workspace;
      to.stride = pairs.sites;
    });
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
        return plain_cast<R>(choice.fn(u[0], v[0]));
      } else {
        return plain_cast<R>(choice.fn(u, v));
      }
    }

    C choice;
  };

  /// Then the part carries the nugget. A periodic one can't, as it doesn't tell distance 0 from a whole period.
  bool is_one_pass() const { return parts_.size() == 1 && parts_[0].inverse_period == 0; }

  static void check_form(const covariance_form& form, const char* who) {
    for (const covariance_part& part : form.parts) {
      if (part.kind == covariance_kind::custom) {
        refuse(who, "this covariance only describes a custom one; pass covariance::custom() itself");
      }
      if (const std::size_t count = part.lengths.size(); count != (count > 1 ? N : 1)) {
        refuse(who, "the covariance has ", count, " lengths, but the sites have ", N, " coordinates");
      }
      if (part.kind == covariance_kind::spherical && N > 3) {
        refuse(who, "the spherical covariance isn't valid in ", N, " dimensions; use matern32");
      }
      if (part.is_rotated && N != 2) refuse(who, "rotated() is for the plane, but the sites have ", N, " coordinates");
      if (!is_finite(part.angle)) refuse(who, "the covariance's angle must be finite, but is ", part.angle);
      if (part.kind == covariance_kind::periodic) require_invertible(part.period, "covariance's period", who);
      for (const double length : part.lengths) require_invertible(length, "covariance's length", who);
      require_invertible(part.variance, "covariance's variance", who);
    }
    require_invertible(form.variance(), "covariance's variance", who);
  }

  void run(const site_pairs<N, R>& pairs, const radial_output<R>& to) const {
    if (is_one_pass()) return run_radial(parts_[0], pairs, to);
    const std::size_t rows = min_of(4096 / pairs.sites + 1, pairs.points.size());  // so that tables stay in the cache
    scratch<R> workspace(rows * pairs.sites);
    for (std::size_t k = 0; k < pairs.points.size(); k += rows) {
      const site_pairs<N, R> some{pairs.panels, pairs.sites,
                                  pairs.points.subspan(k, min_of(rows, pairs.points.size() - k))};
      radial_output<R> here = to;
      here.out += to.closest == nullptr ? k * pairs.sites : k;
      if (to.closest != nullptr) here.closest += k;
      for (const covariance_term term : form().terms) {
        run_term(term, some, here, workspace.data());
        here.adds = true;
      }
      if (options_.nugget > 0) run_radial(covariance_shape<N, R>::nugget(static_cast<R>(options_.nugget)), some, here);
    }
  }

  covariance shape_;
  kriging_options options_;
  std::vector<covariance_shape<N, R>> parts_;
  R variance_ = 0;
  clone_ptr<function> custom_;
};

}  // namespace batten::detail
