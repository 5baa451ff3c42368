// From arc length to the parameter of a segment, as polynomials, so that a query solves nothing.
#pragma once

#include "../../detail/callable.hpp"
#include "../../piecewise/detail/sliding_window.hpp"
#include "chebyshev_points.hpp"
#include "path_segment.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// A part of one segment. Its size is a whole number of doubles, on 32-bit x86 too.
template <real C>
struct alignas(alignof(C) > 8 ? alignof(C) : 8) arc_piece {
  static constexpr int degree = 7;

  C t[degree + 1];  ///< the parameter, in rising powers of the fraction of the piece's length
  C inverse_length;
  std::uint32_t segment;

  BATTEN_INLINE C parameter(const C& fraction) const { return horner<degree>(t, fraction); }
};

/// Halves a segment until each piece is right to `tolerance` times the segment's length. An error of the parameter
/// counts times the speed, so a cusp takes only some 20 halvings.
template <real C, std::size_t N>
class arc_measurer {
  static constexpr std::size_t degree = arc_piece<C>::degree;
  static constexpr double tolerance = 5e-11;  ///< half of what spline_path promises
  static constexpr double min_width = 1e-8;   ///< of a piece, in the parameter; so the number of a leaf fits 32 bits

 public:
  /// Calls `add(t, length)` for each piece in turn, with its coefficients.
  template <callable<const C*, const C&> Add>
  void measure(path_segment<C, N> segment, const Add& add) const {
    // In units of its own, as the square of its speed may underflow in those of the path.
    C size = 0;
    for (std::size_t k = 1; k < 4; ++k) size = max_of(size, largest_part<C>(segment.c[k]));
    const C scale = unit_scale(size);
    for (std::size_t k = 1; k < 4; ++k) segment.c[k] = segment.c[k] * scale;

    const C max_error = length_of(segment, 0, 1) * tolerance;
    // The pieces are the leaves of a binary tree, and this one is number `leaf` of those of its width.
    std::uint32_t leaf = 0;
    for (C width = 1; static_cast<C>(leaf) * width < 1;) {
      C t[degree + 1];
      C length = 0;
      if (fit(segment, static_cast<C>(leaf) * width, width, t, length) > max_error && width > min_width) {
        leaf *= 2;
        width /= 2;
        continue;
      }
      add(t, C(length / scale));
      for (++leaf; leaf % 2 == 0; leaf /= 2) width *= 2;
    }
  }

 private:
  /// The arc length ∫ |r'(t)| dt, by the Gauss-Legendre rule of four points.
  static C length_of(const path_segment<C, N>& segment, const C& from, const C& to) {
    const C half = (to - from) / 2;
    const C middle = from + half;
    const auto pair = [&](double node) {
      return C(segment.speed(middle - half * node) + segment.speed(middle + half * node));
    };
    return (pair(0.3399810435848563) * 0.6521451548625461 + pair(0.8611363115940526) * 0.3478548451374539) * half;
  }

  /// Inverse interpolation: the polynomial t(s) goes through every second Chebyshev point, and is checked at the
  /// others. Returns the error, as a length.
  C fit(const path_segment<C, N>& segment, const C& from, const C& width, C* t, C& length) const {
    C at[2 * degree + 1] = {from};
    C arc_length[2 * degree + 1] = {};
    C max_speed = 0;
    for (std::size_t j = 1; j <= 2 * degree; ++j) {
      at[j] = from + width * points_[j];
      const C step = length_of(segment, at[j - 1], at[j]);
      arc_length[j] = arc_length[j - 1] + step;
      max_speed = max_of(max_speed, C(step / (at[j] - at[j - 1])));
    }
    length = arc_length[2 * degree];
    C gaps[degree];
    C nodes[degree + 1] = {from};
    for (std::size_t j = 0; j < degree; ++j) {
      gaps[j] = (arc_length[2 * j + 2] - arc_length[2 * j]) / length;
      nodes[j + 1] = at[2 * j + 2];
    }
    powers_through<C, C>(gaps, 0, nodes, {t, degree + 1});
    C max_residual = 0;
    for (std::size_t j = 1; j < 2 * degree; j += 2) {
      const C residual = magnitude(C(horner<degree>(t, C(arc_length[j] / length)) - at[j]));
      max_residual = is_finite(residual) ? max_of(max_residual, residual) : largest<C>();
    }
    if (max_residual <= width) return max_residual * max_speed;
    for (std::size_t k = 0; k <= degree; ++k) t[k] = k == 0 ? from : k == 1 ? width : C(0);  // a line does better
    return length;
  }

  std::array<C, 2 * degree + 1> points_ = chebyshev_points<2 * degree, C>();
};

}  // namespace batten::detail
