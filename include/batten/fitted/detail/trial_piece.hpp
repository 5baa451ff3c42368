// One piece of a table of the caller's function, and how far it is from that function.
#pragma once

#include "../../detail/callable.hpp"
#include "../../piecewise/detail/piece_builder.hpp"
#include "../../piecewise/detail/piece_table.hpp"
#include "../../piecewise/detail/sliding_window.hpp"
#include "chebyshev_points.hpp"

#include <array>
#include <concepts>
#include <cstddef>

namespace batten::detail {

template <int Degree, real T, class V>
struct trial_piece {
  using Wide = wide_work_t<V, T>;

  T lo, hi;
  Wide c[Degree + 1];  ///< as piece_builder takes them
  Wide end;
  wide_t<V, T> error;
};

/// Calls the function, and keeps the largest magnitude that it has seen.
template <int Degree, real T, class V, callable<const T&> Fn>
class piece_sampler {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;

 public:
  using piece = trial_piece<Degree, T, V>;

  piece_sampler(Fn& fn, const char* who) : fn_(fn), who_(who) {}

  const C& max_magnitude() const { return max_magnitude_; }

  Wide value(const T& x) {
    auto found = convert<Wide>(convert<V>(fn_(x)));
    if (!all_finite(found)) {
      refuse(who_, "the function is ", first_not_finite<C>(found), " at x = ", x,
             "; if it has a limit there, return that; if not, keep the interval away from it");
    }
    max_magnitude_ = max_of(max_magnitude_, largest_part<C>(found));
    return found;
  }

  /// The polynomial through the ends and Degree - 1 points between, or fewer where T has too few numbers. It is checked
  /// twice in each gap, with the rounding that the table will have.
  piece fit_piece(const T& lo, const Wide& start, const T& hi, const Wide& end) {
    const C scale = piece_scale<R, C>(lo, hi);
    C gaps[Degree] = {};
    Wide y[Degree + 1] = {start};
    std::size_t count = 0;
    T previous = lo;
    for (std::size_t j = per_gap; previous < hi; j += per_gap) {
      const T x = sample_point(lo, hi, j);
      if (x == previous) continue;
      gaps[count++] = (static_cast<C>(x) - static_cast<C>(previous)) * scale;
      y[count] = x == hi ? end : value(x);
      previous = x;
    }
    piece result{lo, hi, {}, end, 0};
    powers_through<C, Wide>({gaps, count}, 0, y, result.c);

    W rounded[Degree + 1];
    for (std::size_t k = 0; k <= Degree; ++k) rounded[k] = convert<W>(result.c[k]);
    for (std::size_t j = 1; j < points_.size(); ++j) {
      const T x = sample_point(lo, hi, j);
      if (j % per_gap == 0 || x == lo || x == hi) continue;
      const W found = horner<Degree>(rounded, R((static_cast<R>(x) - static_cast<R>(lo)) * static_cast<R>(scale)));
      const Wide residual = convert<Wide>(found) - value(x);
      result.error = all_finite(residual) ? max_of(result.error, largest_part<C>(residual)) : largest<C>();
    }
    return result;
  }

 private:
  static constexpr std::size_t per_gap = 3;

  /// Above 9, the rounding of floats gives coefficients so large that float can't sum them.
  static constexpr std::size_t used_degree = std::same_as<R, float> ? min_of(Degree, 9) : Degree;

  T sample_point(const T& lo, const T& hi, std::size_t j) const {
    return j + 1 == points_.size() ? hi : min_of(T(lo + (hi - lo) * points_[j]), hi);
  }

  Fn& fn_;
  const char* who_;
  std::array<T, per_gap * used_degree + 1> points_ = chebyshev_points<per_gap * used_degree, T>();
  C max_magnitude_ = 0;
};

}  // namespace batten::detail
