// The angular velocities at the samples that make the angular acceleration continuous.
//
// On each interval the rotation vector is a cubic from 0 to θ. At a sample between intervals 0 and 1, of lengths h,
// with J and A the `velocity` and `rate` maps of rotation_rates (Kang and Park, 1999):
//
//   2 J0 ω[i-1] / h0 + 4 (1 / h0 + 1 / h1) ω[i] + 2 A1 ω[i+1] / h1 = 6 (θ0 / h0² + θ1 / h1²) - β(θ0, A0 ω[i]).
//
// The last term is the `acceleration` there. It is quadratic, so it is taken from the round before.
#pragma once

#include "../../core/error.hpp"
#include "../../detail/algebra/banded.hpp"
#include "../../piecewise/detail/secants.hpp"
#include "rotation.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// `turns` has the θ of each interval between the times t. At each end the velocity is the slerp's.
template <real T, real C>
std::vector<space_vector<C>> spline_velocities(std::span<const T> t, std::span<const space_vector<C>> turns,
                                               const char* who) {
  const std::size_t n = t.size();
  const auto gap = [&](std::size_t i) { return gap_after<C>(t, i); };
  const auto steady = [&](std::size_t i) { return turns[i] / gap(i); };
  // Each equation is divided by 1 / h0 + 1 / h1, which leaves these shares of it to the intervals.
  const auto left_share = [&](std::size_t i) { return C(gap(i) / (gap(i - 1) + gap(i))); };
  const auto right_share = [&](std::size_t i) { return C(gap(i - 1) / (gap(i - 1) + gap(i))); };

  banded_matrix<C> matrix(3 * n, 5, 5);
  for (std::size_t i = 0; i < n; ++i) {
    const bool is_end = i == 0 || i + 1 == n;
    for (std::size_t column = 0; column < 3; ++column) {
      matrix(3 * i + column, 3 * i + column) = is_end ? 1 : 4;
      if (is_end) continue;
      space_vector<C> unit{};
      unit.part[column] = 2;
      const space_vector<C> before = rotation_rates<C>(turns[i - 1]).velocity(unit) * left_share(i);
      const space_vector<C> after = rotation_rates<C>(turns[i]).rate(unit) * right_share(i);
      for (std::size_t row = 0; row < 3; ++row) {
        matrix(3 * i + row, 3 * i - 3 + column) = before.part[row];
        matrix(3 * i + row, 3 * i + 3 + column) = after.part[row];
      }
    }
  }
  matrix.factor();

  std::vector<space_vector<C>> velocities(n);
  buffer<C> next(3 * n);
  std::size_t worst = 0;
  for (int round = 0; round < 4 * std::numeric_limits<C>::digits; ++round) {
    for (std::size_t i = 0; i < n; ++i) {
      space_vector<C> side = steady(min_of(i, n - 2));
      if (i != 0 && i + 1 != n) {
        const rotation_rates<C> rates(turns[i - 1]);
        const space_vector<C> bend = rates.acceleration(rates.rate(velocities[i] * gap(i - 1))) / gap(i - 1);
        side = (steady(i - 1) * C(6) - bend) * left_share(i) + side * C(6 * right_share(i));
      }
      copy_items(side.part, 3, &next[3 * i]);
    }
    matrix.solve(next.view());
    C most_change = 0;
    C fastest = 0;
    for (std::size_t i = 0; i < n; ++i) {
      const space_vector<C> found{{next[3 * i], next[3 * i + 1], next[3 * i + 2]}};
      const C change = all_finite(found) ? largest_part<C>(found - velocities[i]) : largest<C>();
      if (change > most_change && change < largest<C>()) worst = min_of(max_of<std::size_t>(i, 1), n - 1);
      most_change = max_of(most_change, change);
      fastest = max_of(fastest, largest_part<C>(found));
      velocities[i] = found;
    }
    if (most_change == largest<C>()) break;
    if (most_change > 256 * epsilon<C>() * fastest) continue;
    constexpr int max_angle = 10'000;  // in radians: a spline that would whirl so far in one interval is of no use
    for (worst = 1; worst < n; ++worst) {
      const C speed = max_of(largest_part<C>(velocities[worst - 1]), largest_part<C>(velocities[worst]));
      if (speed * gap(worst - 1) > max_angle) break;
    }
    if (worst == n) return velocities;
    break;
  }
  worst = max_of<std::size_t>(worst, 1);
  refuse(who, "no smooth motion was found on the interval from t = ", t[worst - 1], " to ", t[worst],
         ", as the rate of turning changes too sharply beside it; add samples there, or use slerp");
}

}  // namespace batten::detail
