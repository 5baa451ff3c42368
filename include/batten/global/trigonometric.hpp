// The trigonometric polynomial through even samples of one period.
//
//   const batten::trigonometric f(x, y, period);
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/global_curve.hpp"
#include "detail/trigonometric_basis.hpp"

namespace batten {
namespace detail {

template <number Period>
struct trigonometric_method : global_defaults {
  static constexpr const char* name = "trigonometric";
  static constexpr sample_requirements need{.min_count = 1, .max_count = max_knots - 1};
  static constexpr outside default_outside() { return outside::wrap; }

  Period period{};
  bool unused = false;  ///< GCC on AArch64 prints a note about its ABI for a struct of floating-point members alone

  template <real R, real T>
  trigonometric_basis<T, R> basis(knot_search<T>& search, const char* who) const {
    return {search, static_cast<T>(period), who};
  }
};

}  // namespace detail

/// The trigonometric polynomial of least degree through n evenly spaced samples of one period. The closing sample is
/// left out, and the domain is `[x_first, x_first + period]`. Built in O(n); a query is O(n).
template <detail::real T = double, class V = T>
class trigonometric : public detail::global_curve<trigonometric<T, V>, detail::trigonometric_method<T>, T, V> {
  using x_argument = detail::knot_input<T, V, 0>;
  using y_argument = detail::value_input<V, T>;

 public:
  trigonometric() = default;
  template <detail::argument_for<T> Period>
  trigonometric(x_argument x, y_argument y, const Period& period, const detail::outside_for<V>& rule = outside::wrap)
      : trigonometric(detail::trigonometric_method<T>{{}, detail::plain_cast<T>(period)}, x, y, rule) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

 private:
  BATTEN_CURVE_WORK(T, V);
  trigonometric(const detail::trigonometric_method<T>& method, const x_argument& x, const y_argument& y,
                const detail::outside_for<V>& rule);
};

template <detail::real T, class V>
trigonometric<T, V>::trigonometric(const detail::trigonometric_method<T>& method, const x_argument& x,
                                   const y_argument& y, const detail::outside_for<V>& rule)
    : trigonometric::global_curve(method, x, y, rule) {}

template <detail::real T, class V>
void trigonometric<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (trigonometric<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(trigonometric);

namespace detail {
/// For interpolate().
template <real T, class V, number Period, class X, class Use>
void with_curve(const trigonometric_method<Period>& method, const X& x, const value_input<V, T>& y,
                const outside_for<V>& rule, const Use& use) {
  use(trigonometric<T, V>(x, y, method.period, rule));
}
}  // namespace detail

namespace method {
template <detail::number Period>
constexpr detail::trigonometric_method<Period> trigonometric(const Period& period) {
  return {{}, period};
}
void trigonometric(detail::uncalled_tag&);
}  // namespace method

}  // namespace batten
