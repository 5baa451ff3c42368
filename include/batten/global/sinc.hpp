// Band-limited reconstruction from even samples.
//
//   const batten::sinc f(x, y, batten::window::lanczos(3));
//   double value = f(0.5);
//
// Its other members are in core/curve.hpp.
#pragma once

#include "detail/global_curve.hpp"
#include "detail/rate_change.hpp"
#include "detail/sinc_basis.hpp"

#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

namespace batten {

namespace detail {
struct sinc_method;
}  // namespace detail

/// What the kernel of `sinc` is multiplied by. With a window, a query reads the samples within `a` steps, from 1 to
/// 4,096, and their weights are scaled to sum to 1. The default is `none`.
class window {
 public:
  window() = default;

  static const window none;  ///< Every sample counts.

  /// sinc(u / a).
  static constexpr window lanczos(double a) { return {detail::window_kind::lanczos, a, 0}; }

  /// I₀(β √(1 - u²/a²)) / I₀(β). A greater β, up to 80, lowers the ripple and narrows the band that is passed.
  static constexpr window kaiser(double a, double beta) { return {detail::window_kind::kaiser, a, beta}; }

  friend constexpr bool operator==(const window&, const window&) = default;

 private:
  friend struct detail::sinc_method;

  constexpr window(detail::window_kind kind, double a, double beta) : setting_{kind, a, beta} {}

  detail::window_setting setting_;
};

inline constexpr window window::none{};

namespace detail {

struct sinc_method : global_defaults {
  static constexpr const char* name = "sinc";

  window choice;

  constexpr void check_rule(outside_kind left, outside_kind right, const char* who) const {
    if (choice == window::none || (left != outside_kind::extend && right != outside_kind::extend)) return;
    refuse(who,
           "a windowed sinc has no formula beyond its samples, so it can't take outside::extend; use outside::hold");
  }

  template <real R, real T>
  sinc_basis<T, R> basis(const knot_search<T>& search, const char* who) const {
    return {search, choice.setting_, who};
  }
};

}  // namespace detail

/// Whittaker and Shannon's sum over evenly spaced samples. A query reconstructs and doesn't low-pass, so thin a signal
/// with change_rate(), or it can alias. Built in O(n); a query is O(n), or with a window O(a).
template <detail::real T = double, class V = T>
class sinc : public detail::global_curve<sinc<T, V>, detail::sinc_method, T, V> {
  using x_argument = detail::knot_input<T, V, 0>;
  using y_argument = detail::value_input<V, T>;

 public:
  sinc() = default;
  sinc(x_argument x, y_argument y, const window& choice = window::none,
       const detail::outside_for<V>& rule = outside::error);
  sinc(x_argument x, y_argument y, const detail::outside_for<V>& rule) : sinc(x, y, window::none, rule) {}

  /// New values on the same knots, in the order in which the knots were given. After an error nothing has changed.
  void update(y_argument y);

  /// With a window: the values at every `down / up` of a gap from the least knot, within the domain. If `down > up` the
  /// kernel is stretched by that ratio, so that it removes what the new rate can't carry.
  template <std::integral Up, std::integral Down>
  [[nodiscard]] std::vector<V> change_rate(Up up, Down down) const {
    if (up < 1 || down < 1 || std::cmp_greater(up, detail::max_knots) || std::cmp_greater(down, detail::max_knots)) {
      detail::refuse(this->engine_.name, "up and down must be from 1 to ", detail::max_knots, ", but are ", up, " and ",
                     down);
    }
    return at_rate(static_cast<std::uint64_t>(up), static_cast<std::uint64_t>(down));
  }

 private:
  BATTEN_CURVE_WORK(T, V);
  std::vector<V> at_rate(std::uint64_t up, std::uint64_t down) const;
};

template <detail::real T, class V>
sinc<T, V>::sinc(x_argument x, y_argument y, const window& choice, const detail::outside_for<V>& rule)
    : sinc::global_curve({{}, choice}, x, y, rule) {}

template <detail::real T, class V>
void sinc<T, V>::update(y_argument y) {
  this->refit_engine(y);
}

template <detail::real T, class V>
std::vector<V> sinc<T, V>::at_rate(std::uint64_t up, std::uint64_t down) const {
  return detail::at_other_rate(this->engine_, up, down);
}

BATTEN_DEFINE_CURVE_WORK((detail::real T, class V), (sinc<T, V>));

BATTEN_DEDUCE_FROM_SAMPLES(sinc);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const sinc_method& method, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  use(sinc<T, V>(x, y, method.choice, rule));
}
}  // namespace detail

namespace method {
constexpr detail::sinc_method sinc(const window& choice = window::none) { return {{}, choice}; }
}  // namespace method

}  // namespace batten
