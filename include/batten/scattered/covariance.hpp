// The choices that make a kriging model: `covariance`, `trend` and `kriging_options`.
//
//   const auto shape = batten::covariance::exponential(10);
//   const batten::kriging f(sites, z, shape, {.trend = batten::trend::linear});
//
// What uses them is in kriging.hpp and fit_kriging.hpp.
#pragma once

#include "../core/detail/input.hpp"

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

enum class covariance_kind : unsigned char { squared_exponential, exponential, matern32, matern52, spherical, custom };

/// A parameter that takes one length, or one for each axis.
struct length_input {
  std::vector<double> lengths;

  template <number L>
  length_input(const L& length) : lengths{static_cast<double>(length)} {}
  length_input(std::initializer_list<double> each) : lengths(each) {}
  template <sized_range R>
  length_input(const R& each) {
    for (const auto& length : each) lengths.push_back(static_cast<double>(length));
  }
};

template <std::copy_constructible Fn>
struct custom_covariance {
  Fn fn;
};

/// A count that may be given as any kind of integer.
struct any_count {
  long long value = 0;

  any_count() = default;
  template <std::integral Whole>
  constexpr any_count(Whole count)
      : value(std::cmp_greater(count, 1LL << 62) ? 1LL << 62 : static_cast<long long>(count)) {}
  constexpr operator long long() const { return value; }
};

struct model_access;

}  // namespace detail

/// How alike the values at two points are: the variance times a function of r, their distance in units of the length.
/// The length may be one number, or one for each axis. The default is `exponential(1)`.
class covariance {
  using kind = detail::covariance_kind;
  using lengths_given = detail::length_input;

 public:
  covariance() = default;

  /// exp(-r² / 2): infinitely smooth, and the first to become singular.
  static covariance squared_exponential(lengths_given length, double variance = 1) {
    return {kind::squared_exponential, std::move(length), variance};
  }

  /// exp(-r): continuous, with no slope.
  static covariance exponential(lengths_given length, double variance = 1) {
    return {kind::exponential, std::move(length), variance};
  }

  /// (1 + √3 r) exp(-√3 r): once differentiable.
  static covariance matern32(lengths_given length, double variance = 1) {
    return {kind::matern32, std::move(length), variance};
  }

  /// (1 + √5 r + 5 r² / 3) exp(-√5 r): twice differentiable.
  static covariance matern52(lengths_given length, double variance = 1) {
    return {kind::matern52, std::move(length), variance};
  }

  /// 1 - 3 r / 2 + r³ / 2 up to r = 1, then 0. For at most three dimensions.
  static covariance spherical(lengths_given length, double variance = 1) {
    return {kind::spherical, std::move(length), variance};
  }

  /// `fn(p, q)` for two points: `std::array`s, or in one dimension plain numbers. It must be positive definite.
  template <std::copy_constructible Fn>
  static detail::custom_covariance<Fn> custom(Fn fn) {
    return {std::move(fn)};
  }

  /// The length along an axis. For a custom covariance it is NaN, as is the variance.
  [[nodiscard]] double length(std::size_t axis = 0) const {
    if (lengths_.size() < 2) return lengths_.empty() ? 1 : lengths_[0];
    if (axis >= lengths_.size()) {
      detail::refuse("covariance", "there is no axis ", axis, ": there are ", lengths_.size(), " lengths");
    }
    return lengths_[axis];
  }

  [[nodiscard]] double variance() const { return variance_; }

  friend bool operator==(const covariance&, const covariance&) = default;

 private:
  friend struct detail::model_access;

  covariance(kind which, lengths_given length, double variance)
      : kind_(which), lengths_(std::move(length.lengths)), variance_(variance) {}

  kind kind_ = kind::exponential;
  std::vector<double> lengths_{1};
  double variance_ = 1;
};

/// The mean about which the values vary. The default is `constant`.
class trend {
 public:
  trend() = default;

  static const trend constant;  ///< Estimated from the data: ordinary kriging.
  static const trend linear;    ///< A plane, estimated from the data: universal kriging.
  static const trend zero;      ///< Simple kriging about 0.

  /// Simple kriging about that mean. As a fill does, it stands for every part of an array, and for the real part of a
  /// complex value.
  static constexpr trend known(double mean) { return {-1, mean}; }

  /// The known mean, or 0.
  [[nodiscard]] constexpr double mean() const { return mean_; }

  friend constexpr bool operator==(const trend&, const trend&) = default;

 private:
  friend struct detail::model_access;

  constexpr trend(int estimated, double given) : degree_(estimated), mean_(given) {}

  int degree_ = 0;  ///< of the polynomial that is estimated: -1 if none is
  double mean_ = 0;
};

inline constexpr trend trend::constant{0, 0};
inline constexpr trend trend::linear{1, 0};
inline constexpr trend trend::zero{-1, 0};

namespace detail {

struct model_access {
  static covariance_kind kind(const covariance& c) { return c.kind_; }
  static std::size_t length_count(const covariance& c) { return c.lengths_.size(); }
  static int degree(const trend& t) { return t.degree_; }
  static covariance make(covariance_kind kind, length_input lengths, double variance) {
    return {kind, std::move(lengths), variance};
  }
};

}  // namespace detail

struct kriging_options {
  batten::trend trend{};

  /// Added to the covariance at distance 0. Sites keep their values, and it counts in the variance elsewhere.
  double nugget = 0;

  /// The variance of the error in each measurement. The result smooths, and its variance is that of the true field.
  double noise = 0;

  /// If not 0, each query uses only that many nearest sites. It takes any integer, and reads as a `long long`.
  detail::any_count neighbours{};
};

}  // namespace batten
