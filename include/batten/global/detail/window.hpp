// The windows that make sinc interpolation local.
#pragma once

#include "../../core/error.hpp"
#include "even_spacing.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten {

namespace detail {
template <real R>
class window_shape;
}  // namespace detail

/// What the kernel of `sinc` is multiplied by. With a window, a query reads the samples within `a` steps, from 1 to
/// 4,096, and their weights are scaled to sum to 1. The default is `none`.
class window {
 public:
  window() = default;

  static const window none;  ///< Every sample counts.

  /// sinc(u / a).
  static constexpr window lanczos(double a) { return {kind::lanczos, a, 0}; }

  /// I₀(β √(1 - u²/a²)) / I₀(β). A greater β, up to 80, lowers the ripple and narrows the band that is passed.
  static constexpr window kaiser(double a, double beta) { return {kind::kaiser, a, beta}; }

  friend constexpr bool operator==(const window&, const window&) = default;

 private:
  template <detail::real R>
  friend class detail::window_shape;

  enum class kind : unsigned char { none, lanczos, kaiser };

  constexpr window(kind which, double a, double beta) : kind_(which), a_(a), beta_(beta) {}

  kind kind_ = kind::none;
  double a_ = 0;
  double beta_ = 0;
};

inline constexpr window window::none{};

namespace detail {

/// Either window is a short power series in z = start + slope u², so that it needs no library function.
template <real R>
class window_shape {
 public:
  window_shape() = default;

  window_shape(const window& choice, const char* who) : a_(static_cast<R>(choice.a_)) {
    if (choice == window::none) return;
    if (!(choice.a_ >= 1 && choice.a_ <= 4096)) {
      refuse(who, "a window's half-width must be from 1 to 4096, but is ", choice.a_);
    }
    if (!(choice.beta_ >= 0 && choice.beta_ <= 80)) {
      refuse(who, "a window's beta must be from 0 to 80, but is ", choice.beta_);
    }
    reach_ = static_cast<std::size_t>(nearest_whole(choice.a_));
    slope_ = 1 / (a_ * a_);
    if (choice.kind_ == window::kind::lanczos) {
      series_ = sinc_series<R>();
      return;
    }
    start_ = 1;
    slope_ = -slope_;
    const R half_beta = static_cast<R>(choice.beta_) / 2;
    series_ = {R(1)};
    R sum = 1;
    for (int k = 1; series_.back() > sum * epsilon<R>() / 16; ++k) {
      series_.push_back(series_.back() * (half_beta / static_cast<R>(k)) * (half_beta / static_cast<R>(k)));
      sum += series_.back();
    }
    for (R& c : series_) c /= sum;
  }

  bool exists() const { return reach_ != 0; }
  R half_width() const { return a_; }

  /// How many knots on each side of the nearest one may be within the window.
  std::size_t reach() const { return reach_; }

  /// The formula, which holds for |u| ≤ a.
  template <packed P>
  BATTEN_INLINE P operator()(const P& u) const {
    return polynomial<P>(series_, P(u * u * slope_ + start_));
  }

  template <packed P>
  BATTEN_INLINE jet<P> with_derivatives(const P& u) const {
    return polynomial<P>(series_, jet<P>{u * u * slope_ + start_, (u + u) * slope_, splat<P>(2 * slope_)});
  }

 private:
  std::vector<R> series_;
  R a_ = 0;
  R start_ = 0;
  R slope_ = 0;
  std::size_t reach_ = 0;
};

}  // namespace detail
}  // namespace batten
