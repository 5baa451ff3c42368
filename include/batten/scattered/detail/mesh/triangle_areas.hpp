// Areas and weights in a triangle, right to rounding however thin or small it is.
#pragma once

#include "../../../detail/algebra/double_double.hpp"
#include "../../../detail/geometry/predicates.hpp"

#include <array>
#include <cstddef>

namespace batten::detail {

/// Twice the signed area of a triangle. The more its two products cancel, the more digits they get.
inline double accurate_area(const point2& a, const point2& b, const point2& c) {
  const double left = (a[0] - c[0]) * (b[1] - c[1]);
  const double right = (a[1] - c[1]) * (b[0] - c[0]);
  const double terms = std::abs(left) + std::abs(right);
  if (16 * std::abs(left - right) >= terms) return left - right;
  const auto from_c = [&](const point2& p, std::size_t k) { return double_double::sum(p[k], -c[k]); };
  const double closer = (from_c(a, 0) * from_c(b, 1) - from_c(a, 1) * from_c(b, 0)).head;
  if (std::abs(closer) > 0x1p-48 * terms + 1e-280) return closer;
  const int unit = common_unit_of(a, b, c);
  return exact_vector(c, a, unit).cross(exact_vector(c, b, unit)).scaled(2 * unit);
}

/// The weights of the corners of a counter-clockwise triangle at a q within it. One that should be 0 is.
inline std::array<double, 3> barycentric(const point2& a, const point2& b, const point2& c, const point2& q) {
  std::array<double, 3> areas{accurate_area(b, c, q), accurate_area(c, a, q), accurate_area(a, b, q)};
  if (!(areas[0] + areas[1] + areas[2] > 1e-280)) {
    const int unit = common_unit_of(a, b, c, q);
    const exact_vector u(q, a, unit), v(q, b, unit), w(q, c, unit);
    const int shift = -(u.cross(v) + v.cross(w) + w.cross(u)).bits();
    areas = {v.cross(w).scaled(shift), w.cross(u).scaled(shift), u.cross(v).scaled(shift)};
  }
  const double whole = areas[0] + areas[1] + areas[2];
  return {areas[0] / whole, areas[1] / whole, areas[2] / whole};
}

/// The gradients of the weights of b and of c.
inline std::array<point2, 2> barycentric_slopes(const point2& a, const point2& b, const point2& c) {
  double area = accurate_area(a, b, c);
  int shift = 0;
  if (!(area > 1e-280)) {
    const int unit = common_unit_of(a, b, c);
    const big_integer exact = exact_vector(a, b, unit).cross(exact_vector(a, c, unit));
    area = exact.scaled(-exact.bits());
    shift = -exact.bits() - 2 * unit;
  }
  const auto over_area = [&](double length) { return (shift == 0 ? length : std::ldexp(length, shift)) / area; };
  return {{{over_area(c[1] - a[1]), over_area(a[0] - c[0])}, {over_area(a[1] - b[1]), over_area(b[0] - a[0])}}};
}

}  // namespace batten::detail
