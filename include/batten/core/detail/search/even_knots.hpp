// Knots that are even, or nearly so, among which an interval is found by arithmetic alone.
#pragma once

#include "../../../detail/simd/pack.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// The whole part of a place that has been kept from 0 to below `last + 1`.
template <packed P>
BATTEN_INLINE auto index_at(const P& place, const element_t<P>& last) {
  const auto index = whole_part(place);
  return nan_may_pass() ? min_lanewise(index, splat<std::remove_const_t<decltype(index)>>(whole_part(last))) : index;
}

/// The whole part of a query's place is its interval, but for a sliver at each knot, where only the real knot can tell.
template <real T>
struct even_knots {
  T first = 0;
  T per_step = 0;
  T margin = 0;  ///< more than the place of any knot misses its index by

  BATTEN_INLINE bool exist() const { return per_step != 0; }

  /// Whether hardly any query is in a sliver.
  BATTEN_INLINE bool are_nearly_exact() const { return exist() && margin < T(2e-3); }

  template <packed P>
  BATTEN_INLINE P place(const P& q) const {
    return (q - first) * per_step;
  }

  /// One of the intervals up to `last`, which the caller checks against the real knots.
  template <packed P>
  BATTEN_INLINE auto guess(const P& q, const T& last) const {
    return index_at(clamp_nan_to_lo(place(q), splat<P>(0), splat<P>(last)), last);
  }

  /// Gives up soon after a knot that is further from its even place than a hundredth of a gap.
  static even_knots among([[maybe_unused]] std::span<const T> x) {
    if constexpr (machine_real<T>) {
      const auto steps = static_cast<T>(x.size() - 1);
      even_knots even{x.front(), steps / (x.back() - x.front())};
      if (!(even.per_step >= smallest_normal<T>() && is_finite(even.per_step)) || steps > T(1 << 30)) return {};
      const T rounding = 2 * epsilon<T>() * steps;
      const auto widen = [&]<packed P>(std::size_t i, const P& index, P& widest) {
        widest = max_lanewise(widest, magnitude(P(even.place(load<P>(&x[i])) - index)));
      };
      using P = pack_t<T, 16>;
      constexpr T counts[] = {0, 1, 2, 3};
      for (std::size_t i = 0; i < x.size();) {
        const std::size_t end = min_of(x.size(), i + 64);
        P margins = splat<P>(even.margin);
        for (; i + lanes<P> <= end; i += lanes<P>)
          widen(i, P(load<P>(counts) + static_cast<T>(static_cast<std::ptrdiff_t>(i))), margins);
        even.margin = -least_of_lanes(P(splat<P>(0) - margins));
        for (; i < end; ++i) widen(i, static_cast<T>(i), even.margin);
        if (!(even.margin + rounding <= T(0.01))) return {};
      }
      even.margin += rounding;
      return even;
    } else {
      return {};
    }
  }
};

/// Writes the last knot that is not above each query, or the one after it. Says whether it may ever be the latter.
template <machine_real T>
struct even_kernel {
  static constexpr bool is_lanewise = true;

  even_knots<T> even;
  T last;  ///< the index of the last knot
  T end;   ///< that knot
  const T* q;
  std::uint32_t* out;
  std::size_t n;  ///< at least widest_pack

  template <std::size_t Bytes>
  BATTEN_INLINE bool run() const {
    using P = pack_t<T, Bytes>;
    P least = splat<P>(1);
    for (std::size_t next = 0; next < n; next += lanes<P>) {
      const std::size_t k = min_of(next, n - lanes<P>);  // the last pack overlaps the one before it
      const P query = load<P>(q + k);
      const P ahead = even.place(query) + even.margin;
      const P half = splat<P>(0.5);  // at the ends the knot is certain
      const P place = if_less(query, splat<P>(end), max_lanewise(half, ahead), P(half + last));
      store(out + k, index_at(place, last));
      least = min_lanewise(P(place - truncated(place)), least);
    }
    return least_of_lanes(least) <= 2 * even.margin;
  }
};

}  // namespace batten::detail
