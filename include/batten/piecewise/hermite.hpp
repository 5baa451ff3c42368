// Cubics through samples whose slopes are known.
//
//   const batten::hermite f(x, y, dydx);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
#pragma once

#include "detail/spline.hpp"

#include <cstddef>
#include <span>

namespace batten {
namespace detail {

template <std::semiregular W>
struct given_slopes : piecewise_defaults {
  static constexpr const char* name = "hermite";
  static constexpr int degree = 3;

  std::span<const W> dydx;

  template <real C, class V>
  constexpr void slopes(const secants<C, V>& s, std::span<work_t<V, C>> k, real_workspace<C, V> /*workspace*/) const {
    for (std::size_t i = 0; i < k.size(); ++i) k[i] = convert<work_t<V, C>>(dydx[s.first + i]);
    for (std::size_t i = 0; s.shift != 0 && i < k.size(); ++i) k[i] = s.in_units(k[i], 1);
  }
};

}  // namespace detail

/// The C1 cubic with the given value and slope at each knot. Built in O(n).
template <detail::real T = double, class V = T>
class hermite : public detail::refittable<3, T, V> {
  using slopes = detail::given_slopes<detail::work_t<V, T>>;

 public:
  hermite() : hermite::refittable(slopes::name) {}
  hermite(detail::knot_input<T, V> x, detail::value_input<V, T> y, detail::value_input<V, T> dydx,
          const detail::outside_for<V>& rule = outside::error);

  /// New values and slopes on the same knots, in the order in which the knots were given. After an error nothing has
  /// changed.
  void update(detail::value_input<V, T> y, detail::value_input<V, T> dydx);
};

template <detail::real T, class V>
hermite<T, V>::hermite(detail::knot_input<T, V> x, detail::value_input<V, T> y, detail::value_input<V, T> dydx,
                       const detail::outside_for<V>& rule)
    : hermite() {
  this->engine_.set_knots(x, y.size(), slopes::need);
  update(y, dydx);
  this->engine_.set_marked_rule(rule, this->engine_.coefficients[0]);
}

template <detail::real T, class V>
void hermite<T, V>::update(detail::value_input<V, T> y, detail::value_input<V, T> dydx) {
  this->require_own_pieces();
  const auto ordered = this->engine_.ordered(dydx, "dydx", this->engine_.spare_blocks_for_update());
  ordered.require_finite("");
  this->engine_.fit(slopes{{}, ordered.view()}, y);
}

// The slopes take no part in the deduction, but may be a braced list too.
BATTEN_DEDUCE_FROM_SAMPLES(hermite);

}  // namespace batten
