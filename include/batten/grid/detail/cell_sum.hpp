// Weighs and sums one located point on vectors: of neighbours along the last axis, or of fields.
#pragma once

#include "grid_view.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace batten::detail {

/// The most numbers in one of those vectors.
inline constexpr std::size_t cell_lanes = 8;

/// What a kernel is compiled for: axes of at most `Width` weights, and derivatives up to an Order.
template <std::size_t Rank, std::size_t Width, int Order, lane_use Lanes>
struct cell_shape {
  static constexpr std::size_t rank = Rank, width = Width;
  static constexpr int order = Order;
  static constexpr bool has_vectors = Lanes != lane_use::none;
};

/// On vectors of that many bytes. If `IsPlain`, the point is in the domain, and the grid `is_plain`; the bits are the
/// same either way.
template <class View, class Shape, std::size_t Bytes, bool IsPlain>
class cell_sum;

template <std::size_t N, real T, class V, std::size_t Rank, std::size_t Width, int Order, lane_use Lanes,
          std::size_t Bytes, bool IsPlain>
class cell_sum<grid_view<N, T, V>, cell_shape<Rank, Width, Order, Lanes>, Bytes, IsPlain> {
  using R = scalar_t<V, T>;
  using C = std::conditional_t<Order == 0, R, wide_t<V, T>>;  // a slope per cell may be out of range for a float
  using E = std::conditional_t<plain_value<V, T>, typename number_in<V>::type, V>;
  using P = pack_t<C, Lanes == lane_use::fields ? Bytes : 0>;
  using weights = std::conditional_t<Width == 2, linear_weights<P, Order>, window_weights<C, Width, Order>>;
  static constexpr bool by_rows = Lanes == lane_use::neighbours;
  static constexpr std::size_t parts = plain_value<V, T> ? flat_size<work_t<V, T>> : 1;
  static constexpr std::size_t depth = by_rows && Rank != dynamic ? Rank - 1 : Rank;  ///< of the sum of vectors
  static constexpr std::size_t inner = Width == max_width ? 1 : 2;

 public:
  static constexpr std::size_t capacity = axis_capacity<Rank>;

  /// It copies what it reads for each point, which can then stay in registers.
  BATTEN_INLINE explicit cell_sum(const grid_view<N, T, V>& view)
      : view_(view), numbers_(reinterpret_cast<const E*>(view.summed)), fields_(by_rows ? 1 : view.fields * parts) {
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      const std::size_t a = by_rows && !IsPlain ? view.order[i] : i;
      const axis_view<T, R>& axis = view.axes[a];
      const std::ptrdiff_t stride = by_rows && i + 1 == rank() ? 1 : axis.stride * std::ptrdiff_t{parts};
      axes_[i] = {a, axis.pieces, axis.polynomials, stride, IsPlain && Width <= 4 ? Width : axis.width};
    });
  }

  template <std::invocable<std::size_t> Body>
  BATTEN_INLINE void for_each_axis(const Body& body) const {
    repeat<Rank != dynamic, capacity>(rank(), body);
  }

  /// For point k of those. Returns false if it declines.
  BATTEN_INLINE bool answer(const located_points<T>& points, std::size_t k, const grid_results<V>& results) const {
    const E* const corner = corner_of(points, k);
    if constexpr (by_rows) {
      if (points.may_trap && !is_tame<Width>(corner)) return false;
    }
    weights w[capacity];
    C per_length[capacity];
    bool is_outside = false;
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      const std::size_t place = axes_[i].index * points.pitch + k;
      const axis_piece<R>& piece = axes_[i].pieces[points.piece[place]];
      if constexpr (Order == one_derivative) {
        const auto t = static_cast<C>(R((static_cast<R>(points.at[place]) - piece.origin) * piece.per_length));
        view_.axes[i].weigh(piece, t, points.orders[i], w[i].weight[0]);
        w[i].sums_to_0 = points.orders[i] > 0;
      } else {
        weigh(axes_[i], piece, static_cast<R>(points.at[place]), w[i]);
      }
      w[i].stride = axes_[i].width == 1 ? 0 : axes_[i].stride;
      w[i].width = Order > 0 && Width > 2 ? max_of(axes_[i].width, 2) : axes_[i].width;
      per_length[i] = static_cast<C>(piece.per_length);
      if constexpr (!IsPlain) is_outside |= points.piece[place] > view_.axes[axes_[i].index].last_piece();
    });
    const grid_results<E> out = results.template as<E>().template from<Order>(k, rank(), fields_);
    if constexpr (by_rows) {
      sum_rows(corner, w, per_length, is_outside, out);
    } else {
      for (std::size_t next = 0; next < fields_; next += lanes<P>) {
        const std::size_t f = min_of(next, fields_ - min_of(fields_, lanes<P>));  // the last pack overlaps another
        const E* const at =
            corner + (Lanes == lane_use::fields || parts > 1 ? 1 : view_.field_stride) * static_cast<std::ptrdiff_t>(f);
        if constexpr (plain_value<V, T>) {
          if (points.may_trap && !is_tame<lanes<P>>(at)) return false;
        }
        sum_items(at, w, per_length, is_outside, points.orders, out, f);
      }
    }
    return true;
  }

  BATTEN_INLINE void prefetch(const located_points<T>& points, std::size_t k) const {
    const E* const corner = corner_of(points, k);
    over_window([&] BATTEN_INLINED(std::ptrdiff_t i) {
      for (std::size_t f = 0; f < fields_; f += 64 / min_of<std::size_t>(sizeof(E), 64))
        BATTEN_PREFETCH(corner + i + f);
    });
  }

 private:
  struct along_axis {
    std::size_t index;
    const axis_piece<R>* pieces;
    const R* polynomials;
    std::ptrdiff_t stride;
    std::size_t width;
  };

  BATTEN_INLINE std::size_t rank() const { return Rank == dynamic ? view_.rank() : Rank; }

  BATTEN_INLINE const E* corner_of(const located_points<T>& points, std::size_t k) const {
    std::ptrdiff_t offset = 0;
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      offset += axes_[i].stride *
                static_cast<std::ptrdiff_t>(axes_[i].pieces[points.piece[axes_[i].index * points.pitch + k]].start);
    });
    return numbers_ + offset;
  }

  // ---- Weighing ----

  BATTEN_INLINE void weigh(const along_axis& axis, const axis_piece<R>& piece, const R& q,
                           linear_weights<P, Order>& w) const {
    const T* const x = view_.axes[axis.index].search.x + piece.start;
    const R held = IsPlain ? q : clamp_keeping_nan(q, static_cast<R>(x[0]), static_cast<R>(x[1]));
    const bool is_line = axis.width == 2;
    w.s = splat<P>(static_cast<C>(is_line ? R((static_cast<R>(x[1]) - held) / piece.length) : R(1)));
    w.t = splat<P>(static_cast<C>(is_line ? R((held - static_cast<R>(x[0])) / piece.length) : R(0)));
    w.beyond = splat<P>(IsPlain ? C(0) : static_cast<C>(R((q - held) * piece.per_length)));
    w.is_continued = !IsPlain && is_line && q != held;
  }

  /// Horner's rule, for the polynomials and their derivatives at once.
  BATTEN_INLINE void weigh(const along_axis& axis, const axis_piece<R>& piece, const R& q,
                           window_weights<C, Width, Order>& w) const {
    using Row = row_t<C, Width == 8 ? 8 : 4, Bytes>;
    const std::size_t row_size = Width == 4 ? 4 : IsPlain && Width == 8 ? 8 : view_.axes[axis.index].row_size();
    const std::size_t degree = Width == 4 ? 3 : max_of(axis.width, 4) - 1;
    const auto t = static_cast<C>(R((q - piece.origin) * piece.per_length));
    for (std::size_t j = 0; j < (Width == max_width ? axis.width : 1); j += Row::size) {
      const R* terms = axis.polynomials + piece.polynomials + degree * row_size + j;
      Row slope = Row::load(terms);
      Row value = slope * t + Row::load(terms -= row_size);
      Row half_second = slope;
      repeat<Width == 4, 2>(degree - 1, [&] BATTEN_INLINED(std::size_t n) {
        if (Order > 1 && n > 0) half_second = half_second * t + slope;
        if (Order > 0) slope = slope * t + value;
        value = value * t + Row::load(terms -= row_size);
      });
      value.store(w.weight[0] + j);
      if constexpr (Order > 0) slope.store(w.weight[1] + j);
      if constexpr (Order > 1) (half_second + half_second).store(w.weight[2] + j);
    }
  }

  // ---- Summing ----

  /// The weights of a value are large far outside, so there one number is taken off the others first.
  BATTEN_INLINE void sum_rows(const E* at, const weights* w, const C* per_length, bool is_outside,
                              const grid_results<E>& out) const {
    using Row = row_t<C, Width, Bytes>;
    const C base = Order == 0 && is_outside ? static_cast<C>(*at) : C(0);
    const auto rows = tensor_sum<depth, inner>(w, rank() - 1, [&] BATTEN_INLINED(std::ptrdiff_t i) {
      return with_partials<Order>(IsPlain || Order > 0 ? Row::load(at + i) : Row::load(at + i) - base);
    });
    if constexpr (Order == 0) {
      const C sum = sum_of_lanes(unfused(rows * Row::load(w[rank() - 1].weight[0])));
      *out.values = static_cast<E>(IsPlain ? sum : sum + base);
    } else {
      C column[rows.size][Width];
      BATTEN_UNROLL
      for (std::size_t m = 0; m < rows.size; ++m) rows.term[m].store(column[m]);
      const auto sum = w[Rank - 1].template sum<1>([&] BATTEN_INLINED(std::size_t j) {
        partials<C, Rank - 1, Order> one;
        BATTEN_UNROLL
        for (std::size_t m = 0; m < one.size; ++m) one.term[m] = column[m][w[Rank - 1].stride == 0 ? 0 : j];
        return one;
      });
      put(sum, per_length, out, 0);
    }
  }

  BATTEN_INLINE void sum_items(const E* at, const weights* w, const C* per_length, bool is_outside, const int* orders,
                               const grid_results<E>& out, std::size_t field) const {
    using Item = std::conditional_t<plain_value<V, T>, P, work_t<V, C>>;
    const auto item = [&] BATTEN_INLINED(std::ptrdiff_t i) {
      if constexpr (plain_value<V, T>) {
        return load_as<P>(at + i);
      } else {
        return convert<Item>(at[i]);
      }
    };
    if constexpr (Order == 0 && Width > 2 && !IsPlain) {
      Item base = item(0);
      if constexpr (packed<Item>) {
        if (!is_outside) base = splat<Item>(0);
      } else {
        if (!is_outside) base = filled_like(base, C(0));
      }
      const auto relative = [&] BATTEN_INLINED(std::ptrdiff_t i) { return Item(item(i) - base); };
      store_item(out.values + field, Item(tensor_sum<Rank, inner>(w, rank(), relative) + base));
    } else if constexpr (Order == one_derivative) {
      Item sum = tensor_sum<Rank, inner>(w, rank(), item);
      for (std::size_t i = 0; i < rank(); ++i) {
        for (int k = 0; k < min_of<int>(orders[i], view_.axes[i].degree); ++k) sum = sum * per_length[i];
      }
      store_item(out.values + field, sum);
    } else {
      const auto first = [&] BATTEN_INLINED(std::ptrdiff_t i) { return with_partials<Order>(item(i)); };
      put(tensor_sum<Rank, inner>(w, rank(), first), per_length, out, field);
    }
  }

  /// Calls `visit(offset)` for each vector of a window.
  template <std::invocable<std::ptrdiff_t> Visit>
  BATTEN_INLINE void over_window(const Visit& visit) const {
    window_weights<C, Width, 0> steps[capacity];
    for_each_axis([&] BATTEN_INLINED(std::size_t i) { steps[i] = {{}, axes_[i].stride, axes_[i].width}; });
    for_each_item<depth, inner>(steps, rank() - (by_rows ? 1 : 0), visit);
  }

  /// Whether the numbers of a window, so many at each place, are too far from the largest for their sums to trap.
  template <std::size_t Count>
  BATTEN_INLINE bool is_tame(const E* at) const {
    using Q = narrow_pack_t<C, Count, Count == 1 ? 0 : Bytes>;
    Q low = splat<Q>(0);
    Q high = low;
    over_window([&] BATTEN_INLINED(std::ptrdiff_t i) {
      BATTEN_UNROLL
      for (std::size_t j = 0; j < Count; j += lanes<Q>) {
        low = min_lanewise(load_as<Q>(at + i + j), low);
        high = max_lanewise(load_as<Q>(at + i + j), high);
      }
    });
    return -near_overflow<R>() < least_of_lanes(min_lanewise(Q(splat<Q>(0) - high), low));
  }

  // ---- Writing ----

  template <std::copyable Item>
  BATTEN_INLINE void store_item(E* to, const Item& item) const {
    if constexpr (lanes<Item> > 1) {
      C numbers[lanes<Item>];
      store(numbers, item);
      if (fields_ >= lanes<Item>) return store(to, load_as<pack_t<E, lanes<Item> * sizeof(E)>>(numbers));
      for (std::size_t j = 0; j + 1 < lanes<Item> && j < fields_; ++j) to[j] = static_cast<E>(numbers[j]);
    } else {
      *to = convert<E>(item);
    }
  }

  /// Axes are summed from the last to the first, but that along which a vector lies after all the others.
  static constexpr std::size_t turn_of(std::size_t i) { return by_rows ? (2 * Rank - 2 - i) % Rank : Rank - 1 - i; }

  /// Turns derivatives per cell into those per unit of x.
  template <std::copyable Sum>
  BATTEN_INLINE void put(const Sum& sum, [[maybe_unused]] const C* per_length, const grid_results<E>& out,
                         std::size_t field) const {
    if constexpr (Order == 0) {
      store_item(out.values + field, sum);
    } else {
      store_item(out.values + field, sum.term[0]);
      BATTEN_UNROLL
      for (std::size_t i = 0; i < Rank; ++i) {
        const std::size_t a = axes_[i].index;
        store_item(out.gradients + a * fields_ + field, sum.term[sum.slope(turn_of(i))] * per_length[i]);
        BATTEN_UNROLL
        for (std::size_t j = 0; j != (Order - 1) * (i + 1); ++j) {
          const auto term = sum.term[sum.second(turn_of(i), turn_of(j))] * per_length[i] * per_length[j];
          store_item(out.hessians + (a * Rank + axes_[j].index) * fields_ + field, term);
          if (j != i) store_item(out.hessians + (axes_[j].index * Rank + a) * fields_ + field, term);
        }
      }
    }
  }

  const grid_view<N, T, V>& view_;
  const E* numbers_;
  std::size_t fields_;
  along_axis axes_[capacity];
};

}  // namespace batten::detail
