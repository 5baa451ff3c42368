// The maps from a coordinate to a bucket of the locator's tables.
#pragma once

#include "../../../detail/simd/pack.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

BATTEN_HD_BEGIN
namespace batten::detail {

/// A bucket is the leading bits of the floating-point number `(q - origin) * scale`. That never decreases with q, which
/// is all the search relies on, and no compiler can fuse it in one place and not in another.
///
/// With the origin far below the knots, the number stays in [1, 2] and the buckets are even. With the origin just
/// below them, it passes through many powers of two and the buckets grow geometrically.
template <real T>
struct bucket_map {
  using key = std::conditional_t<machine_real<T>, T, double>;

  T origin = 0;
  T scale = 0;
  unsigned shift = 0;
  std::uint32_t first = 0;
  std::uint32_t last = 0;  ///< the highest bucket; every q, NaN too, lands in 0 … last

  template <packed P>
  BATTEN_HD_INLINE auto operator()(const P& q) const {
    const auto bucket = leading_bits(q) - first;
    using B = std::remove_const_t<decltype(bucket)>;
    const B highest = splat<B>(last);
    return if_less(bucket, highest, bucket, highest);
  }

  /// About `count` buckets of one width over the ascending knots x.
  static bucket_map even(std::span<const T> x, std::size_t count) {
    constexpr unsigned fraction_bits = std::numeric_limits<key>::digits - 1;
    const auto bits = min_of(static_cast<unsigned>(std::bit_width(count)), fraction_bits);
    const T whole = static_cast<T>(std::uint64_t{1} << bits);
    const T filled = min_of(T(static_cast<T>(count) / whole), T(1));
    return over(x, (x.back() - x.front()) / filled, fraction_bits - bits, 2 * count);
  }

  /// At most `count` buckets that widen from the first knot on.
  static bucket_map geometric(std::span<const T> x, std::size_t count) { return over(x, x[1] - x[0], 0, count); }

 private:
  template <packed P>
  BATTEN_HD_INLINE auto leading_bits(const P& q) const {
    if constexpr (machine_real<T>) {
      return shifted_bits((q - origin) * scale, shift);
    } else {
      return shifted_bits(static_cast<key>(T((q - origin) * scale)), shift);
    }
  }

  /// Puts the origin `offset` below the knots, and drops bits until at most `count` buckets are left. Knots whose
  /// range overflows this arithmetic get a single bucket, and so a plain binary search.
  BATTEN_NOINLINE static bucket_map over(std::span<const T> x, const T& offset, unsigned least_shift,
                                         std::size_t count) {
    if (!(offset >= smallest_normal<T>() && offset <= 1 / smallest_normal<T>())) return {};
    bucket_map map{x.front() - offset, 1 / offset, least_shift};
    const auto low = static_cast<key>(T((x.front() - map.origin) * map.scale));
    const auto high = static_cast<key>(T((x.back() - map.origin) * map.scale));
    if (!is_finite(high) || !(low > 0) || unsigned_bits(high) < unsigned_bits(low)) return {};
    while ((unsigned_bits(high) >> map.shift) - (unsigned_bits(low) >> map.shift) >= count) ++map.shift;
    map.first = shifted_bits(low, map.shift) - 1;  // a spare bucket, in case a query is rounded otherwise, as on x87
    map.last = shifted_bits(high, map.shift) - map.first;
    return map;
  }
};

/// Even buckets over the place where the knots of one coarse bucket lie. The first and the last take all beyond it.
template <real T>
struct zone {
  T lo = 0, hi = 0;
  T scale = 0;
  std::uint32_t first = 0;    ///< among the buckets of all zones
  std::uint32_t highest = 0;  ///< counted from `first`

  BATTEN_HD_INLINE std::uint32_t operator()(const T& q) const {
    const auto place = static_cast<double>(T((min_of(max_of(lo, q), hi) - lo) * scale));
    return first + min_of(static_cast<std::uint32_t>(place), highest);
  }

  /// For n ascending knots. It follows their middle half, so that a few stray knots can't stretch it.
  static zone over(const T* x, std::size_t n, std::size_t buckets_per_zoned_knot, std::uint32_t first) {
    if (n < 2) return {.first = first};
    const T middle = x[n - 1 - n / 4] - x[n / 4];
    const T lo = max_of(x[0], T(x[n / 4] - middle));
    const T hi = min_of(x[n - 1], T(x[n - 1 - n / 4] + middle));
    const auto highest = static_cast<std::uint32_t>(buckets_per_zoned_knot * (n - 1));
    const T scale = static_cast<T>(highest) / T(hi - lo);
    return is_finite(scale) && scale > 0 ? zone{lo, hi, scale, first, highest} : zone{.first = first};
  }
};

}  // namespace batten::detail
BATTEN_HD_END
