// Weighs and sums one located point on vectors: of neighbours along the last axis, or of fields.
#pragma once

#include "../../../detail/callable.hpp"
#include "../view/grid_view.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The most numbers in one of those vectors.
inline constexpr std::size_t cell_lanes = 8;

/// What a kernel is compiled for: axes of at most `Width` weights, and derivatives up to an Order.
template <std::size_t Rank, std::size_t Width, int Order, lane_use Lanes, bool HasFields>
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
          bool HasFields, std::size_t Bytes, bool IsPlain>
class cell_sum<grid_view<N, T, V>, cell_shape<Rank, Width, Order, Lanes, HasFields>, Bytes, IsPlain> {
  using R = scalar_t<V, T>;
  using C = std::conditional_t<Order == 0, R, wide_t<V, T>>;  // a slope per cell may be out of range for a float
  using E = std::conditional_t<plain_value<V, T>, typename number_in<V>::type, V>;
  using P = pack_t<C, Lanes == lane_use::fields ? Bytes : 0>;
  using weights =
      std::conditional_t<Width == 2 && Order >= 0, linear_weights<P, Order>, window_weights<C, Width, Order>>;
  static constexpr bool by_rows = Lanes == lane_use::neighbours;
  static constexpr std::size_t parts = plain_value<V, T> ? flat_size<work_t<V, T>> : 1;
  static constexpr std::size_t depth = by_rows && Rank != dynamic ? Rank - 1 : Rank;  ///< of the sum of vectors
  static constexpr std::size_t inner = Width == max_width ? 1 : 2;
  static constexpr std::size_t capacity = axis_capacity<Rank>;

 public:
  struct weighed_point {
    weights w[capacity];
    C per_length[capacity];
    const E* corner;
    bool is_outside;
  };

  /// It copies what it reads for each point, which can then stay in registers.
  BATTEN_HD_INLINE explicit cell_sum(const grid_view<N, T, V>& view)
      : view_(view), numbers_(reinterpret_cast<const E*>(view.summed)), fields_(HasFields ? view.fields : parts) {
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      const std::size_t a = by_rows && !IsPlain ? view.order[i] : i;
      const axis_view<T, R>& axis = view.axes[a];
      const std::ptrdiff_t stride = by_rows && i + 1 == rank() ? 1 : axis.stride * std::ptrdiff_t{parts};
      // On a plain grid these bounds change nothing, but tell the compiler the size of a row of polynomials.
      const std::size_t plain_width = Width == 8 ? min_of<std::size_t>(max_of<std::size_t>(axis.width, 5), 8) : Width;
      axes_[i] = {a, axis.pieces, axis.polynomials, stride, IsPlain ? plain_width : axis.width};
    });
  }

  /// Whether the numbers around the first of those points are too far from the largest for their sums to trap.
  BATTEN_HD_INLINE bool is_tame([[maybe_unused]] const located_points<T>& points) const {
    if constexpr (plain_value<V, T>) {
      constexpr std::size_t count = by_rows ? Width : lanes<P>;
      using Q = narrow_pack_t<C, count, count == 1 ? 0 : Bytes>;
      Q low = splat<Q>(0);
      Q high = low;
      for_each_field(corner_of(points, 0), [&] BATTEN_INLINED(const E* at, std::size_t /*field*/) {
        over_window([&] BATTEN_INLINED(std::ptrdiff_t i) {
          BATTEN_UNROLL
          for (std::size_t j = 0; j < count; j += lanes<Q>) {
            low = min_lanewise(load_as<Q>(at + i + j), low);
            high = max_lanewise(load_as<Q>(at + i + j), high);
          }
        });
      });
      return -near_overflow<R>() < least_of_lanes(min_lanewise(Q(splat<Q>(0) - high), low));
    } else {
      return true;
    }
  }

  /// `orders` are for `one_derivative`.
  BATTEN_HD_INLINE void weigh(const located_points<T>& points, std::size_t k, const int* orders,
                              weighed_point& made) const {
    made.corner = corner_of(points, k);
    made.is_outside = false;
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      const std::size_t place = axes_[i].index * points.pitch + k;
      const axis_view<T, R>& axis = view_.axes[axes_[i].index];
      const axis_piece<R>& piece = axes_[i].pieces[points.piece[place]];
      const int order = Order == one_derivative ? orders[axes_[i].index] : 0;
      weigh(axes_[i], piece, static_cast<R>(points.at[place]), order, made.w[i]);
      if constexpr (Order != 0) made.per_length[i] = static_cast<C>(piece.per_length);
      if constexpr (!IsPlain) made.is_outside |= points.piece[place] > axis.last_piece();
    });
  }

  /// Writes the results of point k.
  BATTEN_HD_INLINE void sum(weighed_point& one, std::size_t k, const grid_results<V>& results) const {
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      one.w[i].stride = axes_[i].width == 1 ? 0 : axes_[i].stride;
      one.w[i].width = Order > 0 && Width > 2 ? max_of(axes_[i].width, 2) : axes_[i].width;
    });
    const grid_results<E> out = results.template as<E>().template from<Order>(k, rank(), fields_);
    if constexpr (by_rows) {
      sum_rows(one, out);
    } else {
      for_each_field(one.corner, [&] BATTEN_INLINED(const E* at, std::size_t f) { sum_items(one, at, out, f); });
    }
  }

  BATTEN_HD_INLINE void prefetch(const E* corner) const {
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

  BATTEN_HD_INLINE std::size_t rank() const { return Rank == dynamic ? view_.rank() : Rank; }

  template <callable<std::size_t> Body>
  BATTEN_HD_INLINE void for_each_axis(const Body& body) const {
    repeat<Rank != dynamic, capacity>(rank(), body);
  }

  BATTEN_HD_INLINE const E* corner_of(const located_points<T>& points, std::size_t k) const {
    std::ptrdiff_t offset = 0;
    for_each_axis([&] BATTEN_INLINED(std::size_t i) {
      const std::size_t place = axes_[i].index * points.pitch + k;
      const std::uint32_t first =
          points.first != nullptr ? points.first[place] : axes_[i].pieces[points.piece[place]].first;
      offset += axes_[i].stride * static_cast<std::ptrdiff_t>(first);
    });
    return numbers_ + offset;
  }

  // ---- Weighing ----

  BATTEN_HD_INLINE void weigh(const along_axis& axis, const axis_piece<R>& piece, const R& q, int /*order*/,
                              linear_weights<P, Order>& w) const {
    const T* const x = view_.axes[axis.index].search.x + piece.first;
    const R held = IsPlain ? q : clamp_keeping_nan(q, static_cast<R>(x[0]), static_cast<R>(x[1]));
    const bool is_line = axis.width == 2;
    const R per_length = IsPlain ? piece.per_length : 1 / piece.length;  // a piece under outside::hold has none
    w.s = splat<P>(static_cast<C>(is_line ? R((static_cast<R>(x[1]) - held) * per_length) : R(1)));
    w.t = splat<P>(static_cast<C>(is_line ? R((held - static_cast<R>(x[0])) * per_length) : R(0)));
    w.beyond = splat<P>(IsPlain ? C(0) : static_cast<C>(R((q - held) * piece.per_length)));
    w.is_continued = !IsPlain && is_line && q != held;
  }

  BATTEN_HD_INLINE void weigh(const along_axis& axis, const axis_piece<R>& piece, const R& q, int order,
                              window_weights<C, Width, Order>& w) const {
    const auto t = static_cast<C>(R((q - piece.origin) * piece.per_length));
    if constexpr (Width == 2) {  // as t rises by 1, the first weight falls by as much, and the second rises
      const R* const at_origin = axis.polynomials + block_size_for(2) * piece.block;
      w.weight[0][0] = order > 1 ? 0 : order == 1 ? -1 : at_origin[0] - t;
      w.weight[0][1] = order > 1 ? 0 : order == 1 ? 1 : at_origin[1] + t;
    } else {
      weigh_piece<Bytes>(axis.polynomials, piece, axis.width, t, order, w.weight);
    }
    if constexpr (Order == one_derivative) w.differenced = order > 0 ? 1 : 0;
  }

  // ---- Summing ----

  /// The weights of a value are large far outside, so there one number is taken off the others first.
  BATTEN_HD_INLINE void sum_rows(const weighed_point& one, const grid_results<E>& out) const {
    const weights* const w = one.w;
    const E* const at = one.corner;
    using Row = row_t<C, Width, Bytes>;
    const C base = Order == 0 && !IsPlain && one.is_outside ? static_cast<C>(*at) : C(0);
    const auto rows = tensor_sum<depth, inner>(w, rank() - 1, [&] BATTEN_INLINED(std::ptrdiff_t i) {
      return with_partials<Order>(IsPlain || Order != 0 ? Row::load(at + i) : Row::load(at + i) - base);
    });
    const weights& last = w[rank() - 1];
    const auto across = [&] BATTEN_INLINED(const Row& row, int order) {
      return sum_of_lanes(unfused(row * Row::load(last.weight[order])));
    };
    const auto second = [&] BATTEN_INLINED(const Row& row) {  // which a derivative takes off, as in window_weights
      C items[Width];
      row.store(items);
      return items[last.stride == 0 ? 0 : 1];
    };
    if constexpr (Order == 0) {
      put(IsPlain ? across(rows, 0) : C(across(rows, 0) + base), one.per_length, out, 0);
    } else if constexpr (Order == one_derivative) {
      put(across(rows - second(rows) * last.differenced, 0), one.per_length, out, 0);
    } else {
      partials<C, Rank, Order> sum;
      rows.for_each_next_term([&] BATTEN_INLINED(std::size_t to, std::size_t from, int order) {
        const Row& row = rows.term[from];
        sum.term[to] = across(order > 0 ? row - second(row) : row, order);
      });
      put(sum, one.per_length, out, 0);
    }
  }

  BATTEN_HD_INLINE void sum_items(const weighed_point& one, const E* at, const grid_results<E>& out,
                                  std::size_t field) const {
    const weights* const w = one.w;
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
        if (!one.is_outside) base = splat<Item>(0);
      } else {
        if (!one.is_outside) base = filled_like(base, C(0));
      }
      const auto relative = [&] BATTEN_INLINED(std::ptrdiff_t i) { return Item(item(i) - base); };
      store_item(out.values + field, Item(tensor_sum<Rank, inner>(w, rank(), relative) + base));
    } else {
      const auto first = [&] BATTEN_INLINED(std::ptrdiff_t i) { return with_partials<Order>(item(i)); };
      put(tensor_sum<Rank, inner>(w, rank(), first), one.per_length, out, field);
    }
  }

  /// Calls `visit(offset)` for each vector of a window.
  template <callable<std::ptrdiff_t> Visit>
  BATTEN_HD_INLINE void over_window(const Visit& visit) const {
    window_weights<C, Width, 0> steps[capacity];
    for_each_axis([&] BATTEN_INLINED(std::size_t i) { steps[i] = {{}, axes_[i].stride, axes_[i].width, 0}; });
    for_each_item<depth, inner>(steps, rank() - (by_rows ? 1 : 0), visit);
  }

  /// Calls `visit(corner, field)` for the first field of each vector. The last vector overlaps the one before it.
  template <callable<const E*, std::size_t> Visit>
  BATTEN_HD_INLINE void for_each_field(const E* corner, const Visit& visit) const {
    const std::ptrdiff_t stride = HasFields && Lanes == lane_use::none ? view_.field_stride : 1;
    for (std::size_t next = 0; next < fields_; next += lanes<P>) {
      const std::size_t f = min_of(next, fields_ - min_of(fields_, +lanes<P>));
      visit(corner + stride * static_cast<std::ptrdiff_t>(f), f);
    }
  }

  // ---- Writing ----

  template <std::copyable Item>
  BATTEN_HD_INLINE void store_item(E* to, const Item& item) const {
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
  BATTEN_HD static constexpr std::size_t turn_of(std::size_t i) {
    return by_rows ? (2 * Rank - 2 - i) % Rank : Rank - 1 - i;
  }

  /// Turns derivatives per cell into those per unit of x.
  template <std::copyable Sum>
  BATTEN_HD_INLINE void put(const Sum& sum, [[maybe_unused]] const C* per_length, const grid_results<E>& out,
                            std::size_t field) const {
    if constexpr (Order <= 0) {
      Sum scaled = sum;
      for (std::size_t i = 0; Order == one_derivative && i < rank(); ++i) {
        const std::size_t a = axes_[i].index;
        for (int k = 0; k < min_of<int>(out.orders[a], view_.axes[a].degree); ++k) scaled = scaled * per_length[i];
      }
      store_item(out.values + field, scaled);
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
BATTEN_HD_END
