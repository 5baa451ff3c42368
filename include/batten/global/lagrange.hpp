// The one polynomial through all the samples.
//
//   const batten::lagrange f(batten::chebyshev_nodes(0, 1, y.size()), y);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/barycentric_basis.hpp"
#include "detail/global_curve.hpp"

namespace batten {
namespace detail {

struct lagrange_method : global_defaults {
  static constexpr const char* name = "lagrange";
  static constexpr sample_requirements need{.min_count = 1, .max_count = 65536};
  static constexpr bool is_polynomial = true;

  template <real R, real T>
  barycentric_basis<T, R> basis(const knot_search<T>& search, const char* who) const {
    return {search, search.knots().size() - 1, who};
  }
};

}  // namespace detail

/// The polynomial of degree below n, for at most 65,536 nodes. On `chebyshev_nodes` it converges as fast as the
/// function is smooth; on many even nodes it oscillates. Built in O(n²); a query is O(n), and an integral O(n²).
template <detail::real T = double, class V = T>
class lagrange : public detail::global_curve<lagrange<T, V>, detail::lagrange_method, T, V> {
  using x_argument = detail::knot_input<T, V, 0>;
  using y_argument = detail::value_input<V, T>;

 public:
  lagrange() = default;
  lagrange(x_argument x, y_argument y, const detail::outside_for<V>& rule = outside::error);

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

 private:
  BATTEN_CURVE_WORK(T, V);
};

template <detail::real T, class V>
lagrange<T, V>::lagrange(x_argument x, y_argument y, const detail::outside_for<V>& rule)
    : lagrange::global_curve({}, x, y, rule) {}

template <detail::real T, class V>
void lagrange<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (lagrange<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(lagrange);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const lagrange_method& /*method*/, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  use(lagrange<T, V>(x, y, rule));
}
}  // namespace detail

namespace method {
constexpr detail::lagrange_method lagrange() { return {}; }
}  // namespace method

}  // namespace batten
