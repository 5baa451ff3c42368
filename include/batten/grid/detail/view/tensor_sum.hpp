// The sum over the numbers around a query, one axis after another, with the derivatives that come from the same pass.
#pragma once

#include "../../../core/detail/value/each_part.hpp"
#include "../../../core/point.hpp"
#include "../../../detail/buffer.hpp"
#include "../../../detail/callable.hpp"
#include "../../../detail/simd/pack_array.hpp"

#include <concepts>
#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

/// `axes[0].sum(item)` weighs `item(j)` for its own neighbours j, where each item is this sum over the later axes.
/// After the last of `Rank` axes, or for `dynamic` of `rank`, an item is `load(offset)`.
///
/// An item may be a value, a vector of neighbours, of fields or of queries, or `partials` of any of those. Each axis is
/// told how many are left, counting itself, so that it can unroll its loop where that is little code.
template <std::size_t Rank, std::size_t A = 0, class Weights, callable<std::ptrdiff_t> Load>
BATTEN_HD_INLINE auto nested_sum([[maybe_unused]] const Weights* axes, [[maybe_unused]] std::size_t rank,
                                 std::ptrdiff_t offset, const Load& load) {
  if constexpr (A == axis_capacity<Rank>) {
    return load(offset);
  } else {
    if constexpr (Rank == dynamic) {
      if (A == rank) return load(offset);
    }
    constexpr std::size_t left = Rank == dynamic ? max_axes : Rank - A;
    return axes[A].template sum<left>([&] BATTEN_INLINED(std::size_t j) {
      return nested_sum<Rank, A + 1>(axes, rank, offset + axes[A].stride * static_cast<std::ptrdiff_t>(j), load);
    });
  }
}

/// The same. Sixteen nested loops would be slow, so of `dynamic` axes only the last `Inner` are nested. The others
/// count like the wheels of an odometer, each keeping its items until it has them all.
template <std::size_t Rank, std::size_t Inner = 1, class Weights, callable<std::ptrdiff_t> Load>
BATTEN_HD_INLINE auto tensor_sum(const Weights* axes, std::size_t rank, const Load& load) {
  using Item = decltype(load(0));
  if constexpr (Rank != dynamic || sizeof(Item) * Weights::most > 512) {
    return nested_sum<Rank>(axes, rank, 0, load);
  } else {
    const std::size_t outer = min_of(rank - Inner, max_axes - Inner);
    Item kept[max_axes - Inner][Weights::most];
    if constexpr (plain_data<Item>) BATTEN_PARTLY_FILLED(kept);
    std::size_t digit[max_axes] = {};
    for (std::ptrdiff_t offset = 0;;) {
      Item item = nested_sum<Inner>(axes + outer, Inner, offset, load);
      std::size_t a = outer;
      for (; a > 0; digit[--a] = 0) {
        const Weights& wheel = axes[a - 1];
        kept[a - 1][digit[a - 1]] = item;
        if (++digit[a - 1] < wheel.width) break;
        item = wheel.template sum<max_axes>([&] BATTEN_INLINED(std::size_t j) { return kept[a - 1][j]; });
        offset -= wheel.stride * static_cast<std::ptrdiff_t>(wheel.width - 1);
      }
      if (a == 0) return item;
      offset += axes[a - 1].stride;
    }
  }
}

/// Calls `fn.operator()<Rank>()`. Up to three `dynamic` axes get the code of that fixed rank, so that the code for any
/// number has at least four, as tensor_sum() needs.
template <std::size_t N, class Fn>
BATTEN_HD_INLINE auto with_rank([[maybe_unused]] std::size_t rank, const Fn& fn) {
  if constexpr (N == dynamic) {
    if (rank == 1) return fn.template operator()<1>();
    if (rank == 2) return fn.template operator()<2>();
    if (rank == 3) return fn.template operator()<3>();
  }
  return fn.template operator()<N>();
}

/// Calls `body(j)` for each j below a count from 1 to `Most`.
template <bool Unrolled, std::size_t Most, callable<std::size_t> Body>
BATTEN_HD_INLINE void repeat(std::size_t count, const Body& body) {
  if constexpr (Unrolled) {
#if defined(__clang__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#pragma clang loop unroll(full)  // it would keep a loop with a long body, and that loop's arrays in memory
#endif
    BATTEN_UNROLL
    for (std::size_t j = 0; j < Most; ++j) {
      if (j == 0 || j < count) body(j);
    }
  } else {
    std::size_t j = 0;
    BATTEN_DEVICE_NO_UNROLL
    do {
      body(j);
    } while (++j < count);
  }
}

/// In place of an Order: one derivative, whose order along each axis is known only at run time.
inline constexpr int one_derivative = -1;

/// A value and its derivatives up to an Order of 1 or 2, along the axes that have been summed. Those are numbered as
/// they are summed, from the last. Each appends its slope, and then its second derivatives with the axes up to itself.
template <std::copyable Item, std::size_t Axes, int Order>
struct partials {
  BATTEN_HD static constexpr std::size_t slope(std::size_t a) { return Order == 1 ? a + 1 : (a + 1) * (a + 2) / 2; }
  BATTEN_HD static constexpr std::size_t second(std::size_t a, std::size_t b) {
    return slope(max_of(a, b)) + 1 + min_of(a, b);
  }
  static constexpr std::size_t size = slope(Axes);

  using item = Item;
  using with_next_axis = partials<Item, Axes + 1, Order>;

  Item term[size];

  /// Calls `visit(to, from, order)` for each term with the next axis: it is that derivative of a term of this.
  template <callable<std::size_t, std::size_t, int> Visit>
  BATTEN_HD_INLINE static void for_each_next_term(const Visit& visit) {
    BATTEN_UNROLL
    for (std::size_t m = 0; m < size; ++m) visit(m, m, 0);
    visit(slope(Axes), 0, 1);
    if constexpr (Order == 2) {
      BATTEN_UNROLL
      for (std::size_t b = 0; b != Axes; ++b) visit(second(Axes, b), slope(b), 1);
      visit(second(Axes, Axes), 0, 2);
    }
  }
};

/// What `load` gives for a sum up to that Order.
template <int Order, std::copyable Item>
BATTEN_HD_INLINE auto with_partials(const Item& item) {
  if constexpr (Order <= 0) {
    return item;
  } else {
    return partials<Item, 0, Order>{{item}};
  }
}

/// The first product of a sum is rounded by itself, so that every copy of a loop fuses the same ones.
template <std::copyable Item>
BATTEN_HD_INLINE Item rounded(const Item& product) {
  if constexpr (requires { unfused(product); }) {
    return unfused(product);
  } else {
    return product;
  }
}

/// The weights of one axis on `width` neighbours, and their derivatives up to an Order.
template <real C, std::size_t Width, int Order>
struct window_weights {
  static constexpr std::size_t most = Width;
  static constexpr std::size_t alignment = (Width > 2 && machine_real<C>) ? 4 * sizeof(C) : alignof(C);

  alignas(alignment) C weight[max_of(Order, 0) + 1][Width];
  std::ptrdiff_t stride;
  std::size_t width;  ///< for an Order above 0, at least 2
  C differenced;      ///< for `one_derivative`: 1 if that is along this axis, and else 0

  template <std::size_t Left, callable<std::size_t> Item>
  BATTEN_HD_INLINE auto sum(const Item& item) const {
    constexpr bool unrolled = Left <= (Width == 2 ? 3 : Width == 4 ? (on_device ? 3 : 2) : Width == 8 ? 1 : 0);
    decltype(item(0)) first{};
    if constexpr (Order == 0) {
      repeat<unrolled, Width>(width, [&] BATTEN_INLINED(std::size_t n) {
        const std::size_t j = Width == 2 ? width - 1 - n : n;  // two are rounded as `a s + b t` would be
        const auto next = item(j);
        if (n == 0) {
          first = rounded<decltype(first)>(next * weight[0][j]);
        } else {
          first = multiply_add(next, weight[0][j], first);
        }
      });
      return first;
    } else {
      // A derivative's weights sum to 0, so the second item is taken off the others. What doesn't vary then has no
      // slope. A value is a plain sum, in which an item without weight has no say however large it is.
      auto total = total_like(first);
      repeat<unrolled, Width>(min_of(width, Width), [&] BATTEN_INLINED(std::size_t n) {
        const std::size_t j = n < 2 && (Order > 0 || width > 1) ? 1 - n : n;
        const auto next = item(j);
        if constexpr (Order > 0) {
          if (n == 0) first = next;
          add_terms(total, first, next, j);
        } else {
          if (n == 0) first = next * differenced;
          const decltype(first) rise = next - first;
          total = n == 0 ? rounded<decltype(first)>(rise * weight[0][j]) : multiply_add(rise, weight[0][j], total);
        }
      });
      return total;
    }
  }

 private:
  template <class Inner>
  BATTEN_HD_INLINE static auto total_like(const Inner& /*item*/) {
    if constexpr (Order > 0) {
      return typename Inner::with_next_axis{};
    } else {
      return Inner{};
    }
  }

  template <class Total, class Inner>
  BATTEN_HD_INLINE void add_terms(Total& total, const Inner& base, const Inner& next, std::size_t j) const {
    using Item = typename Inner::item;
    Inner::for_each_next_term([&] BATTEN_INLINED(std::size_t to, std::size_t from, int order) {
      if (order > 0 && j == 1) return;
      const Item item = order > 0 ? Item(next.term[from] - base.term[from]) : next.term[from];
      const bool is_first = j == (order > 0 ? 0 : 1);
      total.term[to] =
          is_first ? rounded<Item>(item * weight[order][j]) : multiply_add(item, weight[order][j], total.term[to]);
    });
  }
};

/// Rounds alike in every kernel.
template <packed P>
BATTEN_HD_INLINE P clamped_blend(const P& a, const P& b, const P& s, const P& t) {
  const P second = b * t;  // within one expression, Clang would fuse this for a number but not for a pack
  return clamp_either_order(P(unfused(P(a * s)) + second), a, b);
}

/// The linear blend `a (1 - t) + b t`, with s for 1 - t so that both ends are as accurate, and kept between a and b.
/// With a weight of 0 it is the other value, bit for bit.
template <std::copyable C, packed P>
BATTEN_HD_INLINE C blend_between(const C& a, const C& b, const P& s, const P& t) {
  if constexpr (real<C>) {
    // Two copies of the largest number, which many rasters have in their holes, could overflow the sum and trap.
    if (0 < s && 0 < t && !(a == b)) [[likely]] {
      return clamped_blend(a, b, s, t);
    }
    return 0 < t ? b : a;
  } else if constexpr (packed<C>) {
    const P zero = splat<P>(0);
    return if_less(zero, t, if_less(zero, s, clamped_blend(a, b, s, t), b), a);
  } else if constexpr (has_real_parts<C>) {
    return map_parts([&](const P& u, const P& v) { return blend_between(u, v, s, t); }, a, b);
  } else {
    return 0 < t ? (0 < s ? C(a * s + b * t) : b) : a;
  }
}

/// The weights of a linear axis, or with a width of 1 of steps: for one query, or in packs for several.
template <packed P, int Order>
struct linear_weights {
  static constexpr std::size_t most = 2;

  P s, t;    ///< how far the query is from the end of its interval and from the start, in lengths of that
  P beyond;  ///< and from there, if the line `is_continued`
  bool is_continued;
  std::ptrdiff_t stride;
  std::size_t width;

  template <std::size_t Left, callable<std::size_t> Item>
  BATTEN_HD_INLINE auto sum(const Item& item) const {
    if constexpr (Left <= 3 && (BATTEN_COPIES_FOR_SPEED || on_device)) {
      return join(item(0), item(1));
    } else {
      const std::size_t count = Left <= 3 ? 2 : width;
      decltype(item(0)) ends[2] = {};
      repeat<false, 2>(count, [&] BATTEN_INLINED(std::size_t j) { ends[j] = item(j); });
      return join(ends[0], ends[count - 1]);
    }
  }

  template <std::copyable Item>
  BATTEN_HD_INLINE Item join(const Item& a, const Item& b) const {
    const Item inside = blend_between(a, b, s, t);
    return is_continued ? if_less(splat<P>(0), magnitude(beyond), Item((b - a) * beyond + inside), inside) : inside;
  }

  template <std::size_t Count>
  BATTEN_HD_INLINE pack_array<P, Count> join(const pack_array<P, Count>& a, const pack_array<P, Count>& b) const {
    return pack_array<P, Count>::each([&] BATTEN_INLINED(std::size_t k) { return join(a.part[k], b.part[k]); });
  }

  template <std::copyable Item, std::size_t Own>
  BATTEN_HD_INLINE auto join(const partials<Item, Own, Order>& a, const partials<Item, Own, Order>& b) const {
    partials<Item, Own + 1, Order> total{};
    a.for_each_next_term([&] BATTEN_INLINED(std::size_t to, std::size_t from, int order) {
      const Item rise = b.term[from] - a.term[from];
      total.term[to] = to == 0      ? join(a.term[0], b.term[0])
                       : order == 0 ? Item(rise * P(t + beyond) + a.term[from])
                       : order == 1 ? rise
                                    : Item(rise * element_t<P>(0));
    });
    return total;
  }
};

/// Calls `visit(offset)` for each item that a sum with those weights would load.
template <std::size_t Rank, std::size_t Inner = 1, real C, std::size_t Width, callable<std::ptrdiff_t> Visit>
BATTEN_HD_INLINE void for_each_item(const window_weights<C, Width, 0>* axes, std::size_t rank, const Visit& visit) {
  tensor_sum<Rank, Inner>(axes, rank, [&] BATTEN_INLINED(std::ptrdiff_t offset) {
    visit(offset);
    return C(0);
  });
}

}  // namespace batten::detail
BATTEN_HD_END
