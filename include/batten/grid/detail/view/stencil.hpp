// The weights that one coordinate puts on the numbers along its axis, under any outside rule.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/simd/pack_loop.hpp"
#include "tensor_sum.hpp"

#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

enum class summing : unsigned char {
  plain,
  between,      ///< two weights, for blend_between()
  differences,  ///< the weights sum to 0, so an offset is taken off first
  relative,     ///< they sum to 1, so an offset is taken off and put back
};

/// `outside::tile` adds both ends to the row of the query itself.
inline constexpr std::size_t max_runs = 3;

/// Along a period, the first number follows the last.
BATTEN_HD_INLINE std::size_t wrapped_index(std::size_t i, std::size_t count) { return i < count ? i : i % count; }

/// Runs of `width` weights on neighbouring numbers. With no run, the sum is 0.
template <real R>
struct stencil {
  const std::uint32_t* first;
  const R* weights;
  std::size_t runs;
  std::size_t width;
  std::size_t count;  ///< of the numbers
  summing mode;

  /// Calls `fn(index, weight)`. A weight of 0 is skipped, so that a NaN under it does no harm. Where an offset is taken
  /// off, the second number comes first, as in window_weights.
  template <callable<std::size_t, R> Fn>
  BATTEN_HD_INLINE void for_each(Fn fn) const {
    const std::size_t swapped = mode > summing::between && width > 2 ? 2 : 0;
    for (std::size_t r = 0; r < runs; ++r) {
      BATTEN_DEVICE_NO_UNROLL
      for (std::size_t n = 0; n < width; ++n) {
        const std::size_t j = n < swapped ? 1 - n : n;
        const R& weight = weights[r * width + j];
        if (weight != 0 || is_nan(weight)) fn(wrapped_index(first[r] + j, count), weight);
      }
    }
  }

  template <working_value<R> W, callable<std::size_t> Item>
  BATTEN_HD_INLINE W sum(const W& zero, Item item) const {
    W total = zero;
    W base = zero;
    W carried = zero;
    std::size_t terms = 0;
    for_each([&](std::size_t i, const R& weight) {
      const W value = item(i);
      if (mode == summing::between) {
        total = terms++ > 0 ? blend_between(total, value, weights[0], weight) : value;
        return;
      }
      if (terms == 0 && mode != summing::plain && all_finite(value)) base = value;
      const W term =
          mode == summing::relative ? product_keeping_zero(W(value - base), weight) : W((value - base) * weight);
      total = terms++ > 0 ? W(total + term) : term;
      if (terms % terms_per_partial_sum<R> == 0) kahan_carry<R>(carried, total);
    });
    if (terms >= terms_per_partial_sum<R>) total = carried + total;
    return mode == summing::relative ? W(base + total) : total;
  }
};

/// A stencil as an axis of nested_sum().
template <real R, working_value<R> W>
struct stencil_weights {
  stencil<R> row;
  std::ptrdiff_t stride;
  const W* zero;

  template <std::size_t Left, callable<std::size_t> Item>
  BATTEN_HD W sum(const Item& item) const {
    return row.sum(*zero, item);
  }
};

}  // namespace batten::detail
BATTEN_HD_END
