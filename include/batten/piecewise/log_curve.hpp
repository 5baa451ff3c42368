// A piecewise method in the logarithm of x, of y or of both, for tables that span decades.
//
//   const batten::log_curve f(batten::logs(energy), batten::logs(cross_section));
//   double value = f(0.5);
//
// Its values, batches, first derivatives, `integral`, `knots` and `domain` are in core/curve.hpp.
#pragma once

#include "detail/log_table.hpp"
#include "linear.hpp"

#include <utility>
#include <vector>

namespace batten {

/// Interpolates in the logarithm of whichever of x and y are marked by logs(), and answers in the caller's units. x may
/// be with_jumps() too. Marked numbers must be positive, except that a linear curve takes a y of 0: a piece that
/// touches it is straight in y.
///
/// End slopes are in the logarithms, and `outside::linear` and `extend` continue there; under those two, a query of 0
/// or less on a marked x gives NaN. `outside::wrap` and `tile` are refused. Built in O(n).
template <detail::real T = double, class V = T>
class log_curve : public detail::curve<log_curve<T, V>, detail::log_table<T, V>> {
  using sites = detail::knot_input<T, V, detail::jumps_mark | detail::logs_mark>;
  using values = detail::log_input<V, T>;

 public:
  log_curve() : log_curve::curve("log_curve") {}

  /// The method is that of any piecewise class up to the cubics, such as `method::pchip()`.
  template <detail::method_choice M = detail::linear_method>
  log_curve(sites x, values y, const M& method = {}, const detail::outside_for<V>& rule = outside::error)
      : log_curve() {
    detail::with_method<T, T>(method, "log_curve", [&]<detail::method Held>(const Held& held) {
      if constexpr (detail::check_log_types<V, Held>()) build_engine(held, x, y, rule);
    });
  }

  log_curve(sites x, values y, const detail::outside_for<V>& rule) : log_curve(x, y, method::linear(), rule) {}

  template <class... More>
  log_curve(detail::ignored /*sites*/, detail::ignored /*values*/, detail::uncalled_method /*method*/,
            const More&... /*rule*/)
      : log_curve() {
    detail::refuse_uncalled<log_curve, More...>();
  }

  /// Each x in the domain where the curve equals y, in ascending order, as for any spline. Steps are refused.
  template <detail::argument_for<T> Y = V>
  [[nodiscard]] std::vector<T> solve(const Y& y) const {
    return roots_at(detail::plain_cast<V>(y));
  }

  /// New values in the caller's units, in the order in which the knots were given. They need no mark. After an error
  /// nothing has changed.
  void update(values y);

 private:
  BATTEN_CURVE_WORK(T, V);
  void build_engine(detail::log_method<detail::wide_t<V, T>> method, const sites& x, const values& y,
                    const detail::outside_for<V>& rule);
  std::vector<T> roots_at(const V& y) const;
};

template <detail::real T, class V>
void log_curve<T, V>::build_engine(detail::log_method<detail::wide_t<V, T>> method, const sites& x, const values& y,
                                   const detail::outside_for<V>& rule) {
  this->engine_.build(std::move(method), x, y, rule);
}

template <detail::real T, class V>
void log_curve<T, V>::update(values y) {
  this->engine_.set_values(y);
}

template <detail::real T, class V>
std::vector<T> log_curve<T, V>::roots_at(const V& y) const {
  return this->engine_.roots(y);
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (log_curve<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(log_curve);

}  // namespace batten
