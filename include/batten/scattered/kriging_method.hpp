// Kriging along one axis, for grids, factors and cardinal bases.
#pragma once

#include "../core/method.hpp"
#include "kriging_engine.hpp"

#include <cstddef>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

/// The first or second derivative of the correlation with respect to a signed r; at a corner, from the right.
template <real R>
R correlation_derivative(covariance_kind kind, const R& signed_r, int order) {
  const R r = lesser(magnitude(signed_r), R(1e6));
  const R rate = square_root(R(kind == covariance_kind::matern52 ? 5 : kind == covariance_kind::matern32 ? 3 : 1));
  const R s = rate * r;
  const R decay = exp_of_negative(kind == covariance_kind::squared_exponential ? R(-r * r / 2) : R(-s));
  const auto pick = [&](const R& first, const R& second) {
    return order == 2 ? second : signed_r < 0 ? R(-first) : first;
  };
  switch (kind) {
    case covariance_kind::squared_exponential: return pick(-r * decay, (r * r - 1) * decay);
    case covariance_kind::exponential: return pick(-decay, decay);
    case covariance_kind::matern32: return pick(-3 * r * decay, 3 * (s - 1) * decay);
    case covariance_kind::matern52: return pick(-5 * r * (1 + s) * decay / 3, 5 * (s * s - s - 1) * decay / 3);
    default: return signed_r >= -1 && signed_r < 1 ? pick(3 * (r * r - 1) / 2, 3 * r) : R(0);
  }
}

template <real T, real R>
class kriging_basis {
  using C = wider_t<R, double>;
  using engine = kriging_engine<1, C, C>;

 public:
  template <covariance_choice Covariance>
  kriging_basis(const knot_search<T>& search, const Covariance& shape, const kriging_options& options,
                const char* who) {
    const auto model = kriging_model<1, C>::template from<T>(shape, options, who);
    std::vector<std::array<C, 1>> sites(search.knots().size());
    for (std::size_t i = 0; i < sites.size(); ++i) sites[i] = {static_cast<C>(search.knots()[i])};
    engine_.set_sites(std::move(sites), model.neighbours_among(search.knots().size(), who), model);
    if (const kriging_fault fault = engine_.factor(); fault != kriging_fault::none) refuse_kriging(who, fault);
    require_regular(typename engine::neighbourhood(engine_).equations(), who);
    engine_.set_values(std::vector<C>(width(), static_cast<C>(options.trend.mean())));
  }

  std::size_t width() const { return engine_.sites().size(); }
  bool keeps_constants() const { return engine_.model().options.trend.degree() >= 0; }
  R level() const { return static_cast<R>(engine_.model().options.trend.mean()); }

  row_place row(const knot_search<T>& /*search*/, const T& at, int order, R* out) const {
    typename engine::neighbourhood around(engine_);
    const std::array<C, 1> q = engine_.enter(around, {static_cast<C>(at)}, "kriging");
    const kriging_system<1, C>& equations = around.equations();
    require_regular(equations, "kriging");
    const covariance& shape = engine_.model().shape;
    scratch<C> c(equations.padded());
    equations.covariances(engine_.model(), q, c.data());
    for (std::size_t i = 0; i < equations.size() && order > 0; ++i) {
      const auto length = static_cast<C>(shape.length());
      const C slope =
          correlation_derivative(covariance_access::kind(shape), C((q[0] - equations.sites()[i][0]) / length), order);
      c.data()[i] = static_cast<C>(shape.variance()) * slope / length / (order == 2 ? length : C(1));
    }
    equations.to_weights(q, order, c.data());
    for (std::size_t i = 0; i < width(); ++i) out[i] = 0;
    for (std::size_t i = 0; i < equations.size(); ++i) out[around.site(i)] = static_cast<R>(c.data()[i]);
    return {0, 0};
  }

 private:
  /// A basis never sees the values, so it can't tell whether jitter would spoil them.
  static void require_regular(const kriging_system<1, C>& equations, const char* who) {
    if (equations.jitter() > 0) refuse_kriging(who, kriging_fault::singular);
  }

  engine engine_;
};

template <covariance_choice Covariance>
struct kriging_method : method_defaults {
  static constexpr const char* name = "kriging";
  static constexpr needs need{.fewest = 1, .most = most_sites};
  static constexpr int highest_order = std::same_as<Covariance, covariance> ? 2 : 0;
  static constexpr outside default_outside() { return outside::extend; }

  Covariance shape;
  kriging_options options;

  bool has_constant_part() const { return options.trend.mean() != 0; }
  bool meets_samples() const { return options.noise == 0; }

  template <real R, real T>
  kriging_basis<T, R> basis(const knot_search<T>& search, const char* who) const {
    return {search, shape, options, who};
  }
};

}  // namespace detail

namespace method {

/// As the class does, it answers beyond its sites unless given another rule. Its derivatives ignore the nugget.
template <detail::covariance_choice Covariance>
detail::kriging_method<Covariance> kriging(Covariance shape, const kriging_options& options = {}) {
  return {{}, std::move(shape), options};
}

}  // namespace method
}  // namespace batten
