// Floater and Hormann's rational interpolant.
//
//   const batten::rational f(x, y, batten::blend(3));
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/barycentric_basis.hpp"
#include "detail/global_curve.hpp"

#include <cstddef>

namespace batten {

/// The degree of the local polynomials that `rational` blends. It is lowered to n - 1 for few samples.
struct blend {
  int degree = 3;

  blend() = default;
  constexpr explicit blend(int of_polynomials) : degree(of_polynomials) {}

  friend constexpr bool operator==(blend, blend) = default;
};

namespace detail {

struct rational_method : global_defaults {
  static constexpr const char* name = "rational";
  static constexpr sample_requirements need{.min_count = 1};
  static constexpr int highest_degree = 1000;

  blend choice;

  template <real R, real T>
  barycentric_basis<T, R> basis(const knot_search<T>& search, const char* who) const {
    const auto degree = min_of(static_cast<std::size_t>(choice.degree), search.knots().size() - 1);
    if (choice.degree < 0 || degree > highest_degree) {
      refuse(who, "the blending degree must be from 0 to ", highest_degree, ", but is ", choice.degree);
    }
    return {search, degree, who};
  }
};

}  // namespace detail

/// Infinitely smooth, without poles, and well behaved on even nodes. With `blend(d)` its error falls as h^(d+1). Built
/// in O(n d); a query is O(n).
template <detail::real T = double, class V = T>
class rational : public detail::global_curve<rational<T, V>, detail::rational_method, T, V> {
  using x_argument = detail::knot_input<T, V, 0>;
  using y_argument = detail::value_input<V, T>;

 public:
  rational() = default;
  rational(x_argument x, y_argument y, blend choice = blend(3), const detail::outside_for<V>& rule = outside::error);
  rational(x_argument x, y_argument y, const detail::outside_for<V>& rule) : rational(x, y, blend(3), rule) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

 private:
  BATTEN_CURVE_WORK(T, V);
};

template <detail::real T, class V>
rational<T, V>::rational(x_argument x, y_argument y, blend choice, const detail::outside_for<V>& rule)
    : rational::global_curve({{}, choice}, x, y, rule) {}

template <detail::real T, class V>
void rational<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (rational<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(rational);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const rational_method& method, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  use(rational<T, V>(x, y, method.choice, rule));
}
}  // namespace detail

namespace method {
constexpr detail::rational_method rational(blend choice = blend(3)) { return {{}, choice}; }
}  // namespace method

}  // namespace batten
