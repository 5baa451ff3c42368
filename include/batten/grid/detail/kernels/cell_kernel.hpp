// The kernel that runs cell_sum over located points, and the choice of its shape.
#pragma once

#include "cell_sum.hpp"

#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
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
    if constexpr (BATTEN_COPIES_FOR_SPEED && has_plain_copy<Shape> && Shape::has_vectors && Shape::order >= 0 &&
                  Bytes == usual_vector_bytes) {
      if (view->is_plain && points->are_inside && !points->may_trap) return all<Bytes, true>(*view, *points, *results);
    }
    return all<Bytes, false>(*view, *points, *results);
  }

 private:
  static constexpr std::size_t outer_cache_bytes = 8 << 20;  ///< within which prefetching only gets in the way

  template <std::size_t Bytes, bool IsPlain>
  BATTEN_INLINE static bool all(const grid_view<N, T, V>& view, located_points<T> points, grid_results<V> out) {
    using cell = cell_sum<grid_view<N, T, V>, Shape, Bytes, IsPlain>;
    const cell sum(view);
    points.first = nullptr;  // as the compiler can't know
    if (!IsPlain && points.may_trap && !sum.is_tame(points)) return false;
    // A group is weighed and then summed, so that its misses of the cache overlap.
    constexpr std::size_t group_size =
        min_of<std::size_t>(16, max_of<std::size_t>(4096 / sizeof(typename cell::weighed_point), 1));
    const bool prefetches =
        Shape::has_vectors && Shape::rank <= 3 && Shape::order >= 0 && view.table_bytes > outer_cache_bytes;
    typename cell::weighed_point group[group_size];
    for (std::size_t done = 0; done < points.count; done += group_size) {
      const std::size_t n = min_of(group_size, points.count - done);
      for (std::size_t k = 0; k < n; ++k) {
        sum.weigh(points, done + k, out.orders, group[k]);
        if (prefetches) sum.prefetch(group[k].corner);
      }
      for (std::size_t k = 0; k < n; ++k) sum.sum(group[k], done + k, out);
    }
    return true;
  }
};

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
    return run(cell_shape<Rank, width, Order, lane_use::fields, HasFields>{});
  } else {
    const bool has_vectors = view.lanes_hold != lane_use::none && ((Order == 0 && width == 4) || has_usual_vectors());
    if constexpr (plain_value<V, T> && (HasFields || !real<V>)) {
      if (has_vectors) return run(cell_shape<Rank, width, Order, lane_use::fields, HasFields>{});
    } else if constexpr (plain_value<V, T> && (width == 4 || (width == max_width && Order == 0))) {
      if (has_vectors)
        return run(cell_shape<Rank, min_of(width, cell_lanes), Order, lane_use::neighbours, HasFields>{});
    }
    constexpr bool is_unrolled = width == 2 || (width == 4 && Order == 0 && !plain_value<V, T>);
    return run(cell_shape<(is_unrolled || Order > 0 ? Rank : N), (is_unrolled ? width : max_width), Order,
                          lane_use::none, HasFields>{});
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
  return with_shape<Order, Plan, HasFields>(view, run);
}

/// The same for one point and any plan, without vectors: the kernel of a device. It declines what isn't finite.
template <int Order, bool HasFields, std::size_t N, real T, class V>
BATTEN_HD_INLINE bool sum_cell_portably(const grid_view<N, T, V>& view, const located_points<T>& point,
                                        const grid_results<V>& out) {
  const auto run = [&]<std::size_t Width> BATTEN_INLINED() {
    using cell = cell_sum<grid_view<N, T, V>, cell_shape<N, Width, Order, lane_use::none, HasFields>, 0, false>;
    const cell sum(view);
    if (!on_device && point.may_trap && !sum.is_tame(point)) return false;
    typename cell::weighed_point one;
    sum.weigh(point, 0, out.orders, one);
    sum.sum(one, 0, out);
    return view.has_coefficients || out.template are_finite<T>(Order, N, view.fields);
  };
  return view.plan == grid_plan::cubic    ? run.template operator()<4>()
         : view.plan == grid_plan::linear ? run.template operator()<2>()
                                          : run.template operator()<max_width>();
}

}  // namespace batten::detail
BATTEN_HD_END
