// The choices that make an `rbf`: `radial` and `rbf_options`.
//
//   const batten::rbf f(sites, z, batten::radial::cubic, {.patch = 50});
//
// What uses them is in rbf.hpp.
#pragma once

#include "detail/any_count.hpp"
#include "detail/radial/rbf_shape.hpp"

namespace batten {

/// The function φ of the distance r. For those with a length, u is r over that. The default is `thin_plate`.
class radial {
  using kind = detail::radial_kind;

 public:
  radial() = default;

  static const radial linear;      ///< -r: continuous, with a cone at each site.
  static const radial thin_plate;  ///< r² ln r: in the plane, the surface that bends least.
  static const radial cubic;       ///< r³: on a line, the natural cubic spline.
  static const radial quintic;     ///< -r⁵.

  /// -√(1 + u²).
  static constexpr radial multiquadric(double length) { return {kind::multiquadric, length}; }

  /// 1 / √(1 + u²).
  static constexpr radial inverse_multiquadric(double length) { return {kind::inverse_multiquadric, length}; }

  /// exp(-u²).
  static constexpr radial gaussian(double length) { return {kind::gaussian, length}; }

  /// NaN for a kind that has none.
  [[nodiscard]] constexpr double length() const {
    return detail::power_of(kind_) == 0 ? length_ : detail::not_a_number<double>();
  }

  friend constexpr bool operator==(const radial&, const radial&) = default;

 private:
  friend constexpr kind kind_of(const radial& shape) { return shape.kind_; }

  constexpr radial(kind which, double length) : kind_(which), length_(length) {}

  kind kind_ = kind::thin_plate;
  double length_ = 0;
};

inline constexpr radial radial::linear{kind::linear, 0};
inline constexpr radial radial::thin_plate{kind::thin_plate, 0};
inline constexpr radial radial::cubic{kind::cubic, 0};
inline constexpr radial radial::quintic{kind::quintic, 0};

/// The counts take any integer, and read as a `long long`.
struct rbf_options {
  /// Of the polynomial that is added; -1 for none. By default it is the least that the kind needs, and at least 0.
  detail::any_count degree = -(1LL << 62);

  /// Added to the diagonal of the matrix of φ. If it isn't 0 the surface misses the sites, which may then repeat.
  double smoothing = 0;

  /// If not 0, the surface is a blend of overlapping fits of about that many sites each. 50 suits the plane.
  detail::any_count patch{};
};

}  // namespace batten
