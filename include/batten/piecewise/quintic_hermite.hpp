// Quintics through samples whose first and second derivatives are known.
//
//   const batten::quintic_hermite f(time, position, velocity, acceleration);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
#pragma once

#include "detail/piece_builder.hpp"
#include "detail/spline.hpp"

#include <cstddef>

namespace batten {
namespace detail {

/// The quintic over a length h whose first three coefficients are `from` at its start, and `to` about its end.
template <real C, working_value<C> W>
void write_quintic(const W* from, const W* to, const C& h, W* c) {
  // What the parabola of the start misses at the end, in value, slope and curvature, each as a term of the third power.
  const W value = (((to[0] - from[0]) / h - from[1]) / h - from[2]) / h;
  const W slope = ((to[1] - from[1]) / h - from[2] * C(2)) / h;
  const W bend = (to[2] - from[2]) / h;
  for (std::size_t k = 0; k < 3; ++k) c[k] = from[k];
  c[3] = value * C(10) - slope * C(4) + bend;
  c[4] = (slope * C(7) - value * C(15) - bend * C(2)) / h;
  c[5] = (value * C(6) - slope * C(3) + bend) / h / h;
}

}  // namespace detail

/// The C2 curve with the given value, slope and second derivative at each knot. Built in O(n).
template <detail::real T = double, class V = T>
class quintic_hermite : public detail::refittable<5, T, V> {
  using values = detail::value_input<V, T>;

 public:
  quintic_hermite() : quintic_hermite::refittable("quintic_hermite") {}
  quintic_hermite(detail::knot_input<T, V> x, values y, values dydx, values d2ydx2,
                  const detail::outside_for<V>& rule = outside::error);

  /// New values and derivatives on the same knots, in the order in which the knots were given. After an error nothing
  /// has changed.
  void update(values y, values dydx, values d2ydx2);
};

template <detail::real T, class V>
quintic_hermite<T, V>::quintic_hermite(detail::knot_input<T, V> x, values y, values dydx, values d2ydx2,
                                       const detail::outside_for<V>& rule)
    : quintic_hermite() {
  this->engine_.set_knots(x, y.size(), {});
  update(y, dydx, d2ydx2);
  this->engine_.set_marked_rule(rule, this->engine_.coefficients[0]);
}

template <detail::real T, class V>
void quintic_hermite<T, V>::update(values y, values dydx, values d2ydx2) {
  using C = detail::wide_t<V, T>;
  using Wide = detail::wide_work_t<V, T>;
  this->require_own_pieces();
  auto& engine = this->engine_;
  const detail::trap_guard<detail::scalar_t<V, T>> guard;
  const detail::ordered_values<V, T> given[] = {engine.ordered(y), engine.ordered(dydx, "dydx"),
                                                engine.ordered(d2ydx2, "d2ydx2")};
  for (const auto& column : given) column.require_finite("");
  const auto at = [&](std::size_t order, std::size_t i) { return detail::convert<Wide>(given[order].view()[i]); };
  const std::size_t last = engine.knots().size() - 1;
  detail::piece_builder<5, T, V> builder(engine.knots(), engine.name);
  for (std::size_t i = 0; i < last; ++i) {
    if (engine.knots()[i] == engine.knots()[i + 1]) {
      builder.end_run(i, at(0, i));
      continue;
    }
    const C unit = 1 / builder.scale(i);
    const Wide from[] = {at(0, i), at(1, i) * unit, at(2, i) * unit * C(unit / 2)};
    const Wide to[] = {at(0, i + 1), at(1, i + 1) * unit, at(2, i + 1) * unit * C(unit / 2)};
    detail::write_quintic(from, to, builder.length(i), builder.piece(i));
  }
  builder.finish(engine, at(0, last));
}

BATTEN_DEDUCE_FROM_SAMPLES(quintic_hermite);

}  // namespace batten
