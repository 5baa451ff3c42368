// How near to the ends of its type a number may come before a formula needs care, and why.
//
// A double runs from 2.2e-308, below which it loses digits, to 1.8e308. Its epsilon is 2.2e-16. No measured data comes
// near the limits here. Beyond one, code rescales by a power of two, takes a slower path, or refuses the input.
#pragma once

#include <cstddef>

#include "real.hpp"

BATTEN_HD_BEGIN
namespace batten::detail {

// ---- For any real type ----

/// Below this, 1e-292 for a double, the rounding error of a number is subnormal: a difference may have lost digits.
template <real R>
BATTEN_HD constexpr R near_underflow() {
  return smallest_normal<R>() / epsilon<R>();
}

/// The size of the rounding of the largest number: 4e292 for a double. What is below it can be multiplied by weights of
/// up to 1 / epsilon, and summed.
template <real R>
BATTEN_HD constexpr R near_overflow() {
  return largest<R>() * epsilon<R>();
}

/// So many numbers of at most this size can be added.
template <real R>
BATTEN_HD constexpr R max_addend(int terms) {
  return largest<R>() / static_cast<R>(terms);
}

// ---- For double, and for wider types too ----

/// 1e8 squares of such numbers can be summed, and the square of its inverse is normal.
inline constexpr double max_squarable = 1e150;

/// The same for cubes.
inline constexpr double max_cubable = 1e100;

/// Even 2⁵³ times this, 9e265, is far less than the rounding of the largest double. So an origin that lies that many
/// units from 0 can be taken off any finite query without overflow.
inline constexpr double max_offset = 1e250;

/// The widest ratio of two standard errors in a fit. A weight goes as the inverse square, and the smoother multiplies
/// two of those: 1e240.
inline constexpr double max_error_ratio = 1e60;

/// The least λ σ² / width³, for the largest σ, at which the search for a smoothing spline's λ starts. It looks up to
/// e⁴⁰ times lower, at 4e-128. The square of that is normal, and so is that over max_error_ratio², for the least σ.
inline constexpr double min_relative_lambda = 1e-110;

/// The range of a length, a period or a variance. Its inverse is in the same range, and either can still be multiplied
/// or divided by 1e7.
inline constexpr double max_invertible = 1e300;
inline constexpr double min_invertible = 1e-300;

/// The largest value in a sum of radial functions, whose terms may be 1e20 times as large before they cancel.
inline constexpr double max_summed_value = 1e280;

/// A sum of products that is above this, 1e-280, has lost nothing to underflow: even 2⁻⁴⁸ of it, the size of an error
/// bound, is 1e13 times the smallest normal number.
inline constexpr double min_accurate = 1 / max_summed_value;

/// Any count of cells or of terms, up to 1e18, can be divided by this.
inline constexpr double min_divisor = 1e-290;

/// For every x above this, exp(-x) is 0 even in long double. Clamping x to it keeps the polynomial beside it finite.
inline constexpr double max_decay_exponent = 1e6;

// ---- For meshes, which are in double ----

/// The range of the span of a mesh. The area of its box is then within 1e±260, or the volume within 1e±240. That leaves
/// a factor of 1e20 or more, for small cells, above min_accurate.
template <std::size_t Dimension>
inline constexpr double max_mesh_span = Dimension == 2 ? 1e130 : 1e80;
template <std::size_t Dimension>
inline constexpr double min_mesh_span = Dimension == 2 ? 1e-130 : 1e-80;

/// Underflow may have spoilt an area or a volume below this. In a volume, a product that has underflowed is then
/// multiplied by a third length.
template <std::size_t Dimension>
inline constexpr double min_accurate_determinant = min_accurate * (Dimension == 2 ? 1 : max_mesh_span<3>);

}  // namespace batten::detail
BATTEN_HD_END
