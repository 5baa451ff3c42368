// Tables of floats in any units, and with any range of sizes.
#pragma once

#include "testing.hpp"

using floats = std::vector<float>;

inline constexpr double float_unit = std::numeric_limits<float>::epsilon();

inline numbers widened(const floats& v) { return {v.begin(), v.end()}; }

/// Even or uneven gaps in some unit from 1e-35 to 1e35, or knots that span up to 60 decades.
inline floats knots_in_any_units(dice& roll, std::size_t n) {
  const double decades = roll.below(3) == 0 ? roll.between(1, 60) : 0;
  const double unit = std::pow(10.0, roll.between(-35, 35 - decades));
  const numbers steps = roll.below(3) == 0 ? linspace(1, static_cast<double>(n), n) : roll.knots(n);
  return mapped(steps, [&](double s) {
    return static_cast<float>(unit * (decades > 0 ? std::pow(10.0, decades * s / steps.back()) : s));
  });
}

/// Noise, a power law or a plateau with spikes, over up to 60 decades somewhere from 1e-36 to 1e36. Some are 0.
inline floats values_in_any_units(dice& roll, std::size_t n) {
  const double decades = roll.below(3) == 0 ? 0 : roll.between(1, 60);
  const double lowest = roll.between(-36, 36 - decades);
  const std::size_t kind = roll.below(4);
  floats y(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double along = static_cast<double>(i) / static_cast<double>(n);
    const double place = kind == 0   ? roll.between(0, 1)
                         : kind == 1 ? along
                         : kind == 2 ? 1 - along
                                     : roll.below(9) == 0;
    const double sign = kind == 0 && roll.below(2) == 0 ? -1 : 1;
    y[i] = roll.below(12) == 0
               ? 0
               : static_cast<float>(sign * roll.between(1, 2) * std::pow(10.0, lowest + decades * place));
  }
  return y;
}

/// Anywhere in interval i, and often very near an end of it.
inline float query_in(dice& roll, const floats& x, std::size_t i) {
  const double near_end = std::pow(10.0, roll.between(-7, 0));
  const double part = roll.below(2) == 0 ? roll.between(0, 1) : roll.below(2) == 0 ? near_end : 1 - near_end;
  return std::min(static_cast<float>(x[i] + part * (double{x[i + 1]} - x[i])), std::nextafter(x[i + 1], x[i]));
}

/// How far a float is from the true value, in units of float's rounding of `size`. What float can't hold isn't counted.
inline double units_off(float found, double wanted, double size) {
  if (size > 1e37) return 0;
  const double off =
      std::abs(found - wanted) / (float_unit * std::max<double>(size, std::numeric_limits<float>::min()));
  if (std::isnan(off)) return inf;
  return off;
}
