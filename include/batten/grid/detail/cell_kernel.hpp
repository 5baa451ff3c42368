// The kernels that run cell_sum, for one point and for a block, and the choice among them.
#pragma once

#include "cell_sum.hpp"

#include <cstddef>
#include <cstdint>

namespace batten::detail {

/// Whether cell_sum is compiled a second time, for a plain grid.
template <class Shape>
concept has_plain_copy =
    Shape::rank != dynamic && Shape::width <= cell_lanes && (Shape::has_vectors || Shape::width == 2);

template <std::size_t N, real T, class V, class Shape>
struct cell_kernel {
  /// Returns false if it declines.
  template <std::size_t Bytes>
  BATTEN_INLINE static bool run(const grid_view<N, T, V>* view, const located_points<T>* points,
                                const grid_results<V>* results) {
    if constexpr (has_plain_copy<Shape> && Shape::has_vectors && Bytes == usual_vector_bytes) {
      if (view->is_plain && points->are_inside && !points->may_trap) return all<Bytes, true>(*view, *points, *results);
    }
    return all<Bytes, false>(*view, *points, *results);
  }

 private:
  template <std::size_t Bytes, bool IsPlain>
  BATTEN_INLINE static bool all(const grid_view<N, T, V>& view, located_points<T> points, grid_results<V> out) {
    const cell_sum<grid_view<N, T, V>, Shape, Bytes, IsPlain> sum(view);
    points.may_trap = points.may_trap && !IsPlain;
    const std::size_t ahead = view.fields * sizeof(V) > 64 ? 1 : 8;
    const bool prefetches = Shape::has_vectors && Shape::rank <= 3 && view.exceeds_cache;
    for (std::size_t k = 0; k < points.count; ++k) {
      if (prefetches && k + ahead < points.count) sum.prefetch(points, k + ahead);
      if (!sum.answer(points, k, out)) return false;
    }
    return true;
  }
};

/// One point of a plain grid, from the search on. Unless its pieces are `known`, it declines all but those that the
/// quick tables find.
template <class Shape, std::size_t Bytes, std::size_t N, real T, class V>
BATTEN_INLINE bool sum_point(const grid_view<N, T, V>& view, const T* point, const std::uint32_t* known,
                             const grid_results<V>& out) {
  using sum = cell_sum<grid_view<N, T, V>, Shape, Bytes, true>;
  std::uint32_t piece[sum::capacity];
  BATTEN_UNROLL
  for (std::size_t a = 0; a < sum::capacity; ++a) {
    std::size_t knot = known == nullptr ? 0 : known[a];
    if (known == nullptr && !view.axes[a].quick.find(point[a], knot)) return false;
    piece[a] = static_cast<std::uint32_t>(knot);
  }
  return sum(view).answer({point, piece, 1, 1, true, !view.has_coefficients}, 0, out);
}

struct no_shape {};

template <class V, class T>
concept is_large_array = plain_value<V, T> && flat_size<work_t<V, T>> >= cell_lanes;

inline constexpr std::size_t max_kernel_rank = 6;

/// Whether there is a kernel for derivatives up to that Order. Those of many axes, or of huge values, would take too
/// much of the stack, and numbers that are classes gain nothing.
template <int Order, std::size_t Rank, real T, class V>
inline constexpr bool has_kernel_for =
    std::floating_point<scalar_t<V, T>> &&
    (Order <= 0 || (Rank <= max_kernel_rank && (plain_value<V, T> || sizeof(V) <= 64)));

template <int Order, std::size_t N, real T, class V>
BATTEN_INLINE bool has_kernel(const grid_view<N, T, V>& view) {
  const bool is_usual_rank = N == dynamic && view.rank() <= 3;
  return view.plan >= grid_plan::linear &&
         (is_usual_rank ? has_kernel_for<Order, 3, T, V> : has_kernel_for<Order, N, T, V>);
}

/// Returns `run(shape)` for the cell_shape that suits a view under a Plan, which `has_kernel`. The view has several
/// fields only if `HasFields`.
///
/// Few machines lack the usual vectors. For them, only the values of cubic grids and large arrays have vector code.
template <int Order, grid_plan Plan, bool HasFields, std::size_t Rank, std::size_t N, real T, class V, class Run>
BATTEN_INLINE auto with_shape_of_rank(const grid_view<N, T, V>& view, const Run& run) {
  constexpr std::size_t width = Plan == grid_plan::linear ? 2 : Plan == grid_plan::cubic ? 4 : max_width;
  if constexpr (!has_kernel_for<Order, Rank, T, V>) {
    return run(no_shape{});
  } else if constexpr (is_large_array<V, T>) {
    return run(cell_shape<Rank, width, Order, lane_use::fields>{});
  } else {
    const bool has_vectors = view.lanes_hold != lane_use::none && ((Order == 0 && width == 4) || has_usual_vectors());
    if constexpr (plain_value<V, T> && (HasFields || !real<V>)) {
      if (has_vectors) return run(cell_shape<Rank, width, Order, lane_use::fields>{});
    } else if constexpr (plain_value<V, T> && (width == 4 || (width == max_width && Order == 0))) {
      if (has_vectors) return run(cell_shape<Rank, min_of(width, cell_lanes), Order, lane_use::neighbours>{});
    }
    constexpr bool is_unrolled = width == 2 || (width == 4 && Order == 0 && !plain_value<V, T>);
    return run(
        cell_shape<(is_unrolled || Order > 0 ? Rank : N), (is_unrolled ? width : max_width), Order, lane_use::none>{});
  }
}

template <int Order, grid_plan Plan, bool HasFields, std::size_t N, real T, class V, class Run>
BATTEN_INLINE auto with_shape(const grid_view<N, T, V>& view, const Run& run) {
  return with_rank<N>(view.rank(),
                      [&]<std::size_t Rank>() { return with_shape_of_rank<Order, Plan, HasFields, Rank>(view, run); });
}

/// Answers located points. Returns false if it declines.
template <int Order, grid_plan Plan, bool HasFields, std::size_t N, real T, class V>
bool sum_cells(const grid_view<N, T, V>& view, const located_points<T>& points, const grid_results<V>& out) {
  const auto run = [&]<class Shape>(Shape /*shape*/) {
    if constexpr (std::same_as<Shape, no_shape>) {
      return false;
    } else {
      using kernel = cell_kernel<N, T, V, Shape>;
      if constexpr (Shape::has_vectors) {
        constexpr bool has_other_copy = is_large_array<V, T> || (Order == 0 && Shape::width == 4);
        if (!has_other_copy || has_usual_vectors()) return call_on_usual_vectors<kernel>(&view, &points, &out);
        if constexpr (has_other_copy)
          return call_plain<kernel, min_of<std::size_t>(usual_vector_bytes, 16)>(&view, &points, &out);
      } else {
        return call_plain<kernel, min_of<std::size_t>(usual_vector_bytes, 16)>(&view, &points, &out);
      }
      return false;
    }
  };
  if constexpr (Order == one_derivative && has_kernel_for<Order, N, T, V>) {
    return run(cell_shape<N, max_width, Order, lane_use::none>{});
  } else {
    return with_shape<Order, Plan, HasFields>(view, run);
  }
}

}  // namespace batten::detail
