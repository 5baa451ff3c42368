// The outside rules on the vector path: a query outside is moved inside, and its result is put right afterwards.
#pragma once

#include "../../detail/simd/pack.hpp"
#include "period_reduction.hpp"
#include "search/knot_search.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// See move_queries_inside().
template <machine_real T>
struct move_inside_kernel {
  static constexpr bool is_lanewise = true;

  T lo = 0, hi = 0;
  interval<T> clampable[2] = {{1, 0}, {1, 0}};  ///< below and above the domain, the queries that are moved to its end
  interval<T> not_reduced{-largest<T>(), largest<T>()};  ///< those beyond are reduced by the period
  period_reduction<T> reduction;
  T *at = nullptr, *excess = nullptr;
  std::size_t n = 0;  ///< a whole number of packs

  /// For a kernel that is still as it was constructed.
  BATTEN_NOINLINE void set(const knot_search<T>& search, outside_kind left, outside_kind right) {
    lo = search.domain().lo;
    hi = search.domain().hi;
    const T size = max_of(-lo, hi);
    const T period = search.marks.period;
    const T limit = max_addend<T>(4);
    if (max_of(left, right) >= outside_kind::wrap) reduction = {lo, hi, period > 0 ? period : T(hi - lo)};
    for (const bool above : {false, true}) {
      const outside_kind rule = above ? right : left;
      if (rule >= outside_kind::wrap) {
        (above ? not_reduced.hi : not_reduced.lo) = above ? hi : lo;
      } else if (rule == outside_kind::hold) {
        clampable[above] = above ? interval<T>{hi, beyond_all<T>()} : interval<T>{-beyond_all<T>(), lo};
      } else if (rule != outside_kind::error && size <= limit) {
        const T error_bound =
            rule <= outside_kind::fill ? T(16 * epsilon<T>() * max_of(size, smallest_normal<T>())) : T(0);
        clampable[above] = above ? interval<T>{hi + error_bound, limit} : interval<T>{-limit, lo - error_bound};
      }
    }
  }

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    using P = pack_t<T, Bytes>;
    const bool reduces = reduction.reach > 0;
    const bool only_reduces = reduces && not_reduced.lo == lo && not_reduced.hi == hi;
    const P zero = splat<P>(0);
    P fallbacks = zero;
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      const P query = load<P>(at + k);
      P moved = clamp_nan_to_lo(query, splat<P>(lo), splat<P>(hi));
      P overshoot = query - moved;
      P falls_back = not_less_equal(magnitude(overshoot), zero);
      if (!only_reduces) falls_back = falls_back * outside_of(query, clampable[0]) * outside_of(query, clampable[1]);
      if (reduces) {
        const P bounded = clamp_nan_to_lo(query, splat<P>(-reduction.reach), splat<P>(reduction.reach));
        const P periods = reduction.periods(bounded);
        const P reduced = reduction.minus_periods(bounded, periods);
        // Each is positive for a query that is reduced.
        const P past_end = max_lanewise(P(splat<P>(not_reduced.lo) - bounded), P(bounded - not_reduced.hi));
        const P clear_of_seam = min_lanewise(P(reduced - reduction.safe_lo), P(splat<P>(reduction.safe_hi) - reduced));
        const P is_reduced =
            min_lanewise(min_lanewise(past_end, clear_of_seam), P(splat<P>(reduction.reach) - magnitude(bounded)));
        moved = if_less(zero, is_reduced, reduced, moved);
        overshoot = if_less(zero, is_reduced, periods, overshoot);
        falls_back = if_less(zero, is_reduced, zero, falls_back);
      }
      store(at + k, moved);
      store(excess + k, if_less(zero, falls_back, splat<P>(not_a_number<T>()), overshoot));
      fallbacks = fallbacks + falls_back;
    }
    return sum_of_lanes(fallbacks) > 0;
  }

 private:
  template <packed P>
  BATTEN_INLINE static P outside_of(const P& query, const interval<T>& range) {
    return not_less_equal(splat<P>(range.lo), query) + not_less_equal(query, splat<P>(range.hi));
  }
};

/// Replaces each query in `at` by the point from which it is answered, and writes its `excess`: the distance from
/// there, or under `wrap` and `tile` the periods. That is NaN for a query that must be answered on its own, and it says
/// whether any must: one that is NaN, within rounding of an end, very far away and not held, or on a side whose rule is
/// `error`.
template <machine_real T>
bool move_queries_inside(simd::level level, move_inside_kernel<T>& job, T* at, T* excess, std::size_t n) {
  job.at = at;
  job.excess = excess;
  job.n = n;
  return run_at(level, job);
}

/// What one side's rule makes of the result at `at`: a constant in its place, or it plus a polynomial in the excess.
template <std::semiregular W, int Degree>
struct extrapolation {
  enum { keep_result, replace_by_constant, add_polynomial } action = keep_result;
  W c[Degree]{};  ///< the constant, or the coefficients from the first power up
};

template <machine_real T, std::semiregular W, int Degree>
struct extrapolation_kernel {
  static constexpr bool is_lanewise = true;

  extrapolation<W, Degree> side;
  T direction;
  const T* excess;
  W* results;
  std::size_t n;  ///< a whole number of packs

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    if constexpr (std::same_as<T, W>) {
      using P = pack_t<T, Bytes>;
      P c[Degree];
      BATTEN_UNROLL
      for (int j = 0; j < Degree; ++j) c[j] = splat<P>(side.c[j]);
      for (std::size_t k = 0; k < n; k += lanes<P>) {
        const P d = load<P>(excess + k);
        const P inside = load<P>(results + k);
        store(results + k, if_less(splat<P>(0), P(d * direction), extrapolated(c, inside, d), inside));
      }
    } else {
      for (std::size_t k = 0; k < n; ++k) {
        if (excess[k] * direction > 0) results[k] = extrapolated(side.c, results[k], excess[k]);
      }
    }
  }

 private:
  template <std::copyable C, packed P>
  BATTEN_INLINE C extrapolated(const C* c, const C& inside, const P& d) const {
    if (side.action == side.replace_by_constant) return c[0];
    C sum = c[Degree - 1];
    BATTEN_UNROLL
    for (int j = Degree - 2; j >= 0; --j) sum = sum * d + c[j];
    return sum * d + inside;
  }
};

/// Puts right the results of the queries below the domain, and of those above it.
template <machine_real T, std::semiregular W, int Degree>
void apply_extrapolation([[maybe_unused]] simd::level level, const extrapolation<W, Degree> (&sides)[2],
                         const T* excess, W* results, std::size_t n) {
  for (std::size_t above = 0; above < 2; ++above) {
    if (sides[above].action == sides[above].keep_result) continue;
    const extrapolation_kernel<T, W, Degree> job{sides[above], above == 1 ? T(1) : T(-1), excess, results, n};
    if constexpr (std::same_as<T, W>) {
      run_at(level, job);
    } else {
      job.template run<0>();
    }
  }
}

}  // namespace batten::detail
