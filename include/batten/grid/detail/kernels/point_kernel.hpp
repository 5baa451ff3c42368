// One point that is strictly inside a plain grid, from the search to the result, on vectors.
#pragma once

#include "../view/term_results.hpp"
#include "cell_kernel.hpp"

#include <cstddef>
#include <cstdint>
#include <type_traits>

BATTEN_HD_BEGIN
namespace batten::detail {

/// A point on its way to a function that isn't inlined. A copy of a few coordinates can stay in registers.
template <std::size_t N, real T>
struct point_copy {
  static constexpr bool is_copy = N <= 3 && machine_real<T>;

  std::conditional_t<is_copy, T[axis_capacity<N>], const T*> at;

  BATTEN_HD_INLINE point_copy(const T* point) {
    if constexpr (is_copy) {
      repeat<true, N>(N, [&] BATTEN_INLINED(std::size_t a) { at[a] = point[a]; });
    } else {
      at = point;
    }
  }
};

template <std::size_t N, real T>
using passed_point = std::conditional_t<sizeof(point_copy<N, T>) <= 16, point_copy<N, T>, const point_copy<N, T>&>;

/// Answers one point, whatever it needs. `pieces` is null, or those of a cell that holds it. `wanted` is as for
/// places_in().
template <class Grid, std::size_t N, real T, class V, class Result = V>
using point_path = Result (*)(const Grid*, passed_point<N, T>, const std::uint32_t* pieces,
                              const grid_results<V>* wanted);

/// The paths to a Result with derivatives up to an Order. A Grid has a `view`, and `anywhere()` for what they decline.
template <class Grid, std::size_t N, real T, class V, int Order, class Result, bool HasFields = false>
class point_paths {
  using point = passed_point<N, T>;
  using known = const std::uint32_t*;
  using places = const grid_results<V>*;

 public:
  /// The quickest for a view under that Plan.
  template <grid_plan Plan>
  BATTEN_INLINE_FOR_SPEED static point_path<Grid, N, T, V, Result> choose(const grid_view<N, T, V>& view) {
    return with_shape<Order, Plan, HasFields>(view, [&]<class Shape> BATTEN_INLINED(Shape /*shape*/) {
      if constexpr (has_plain_copy<Shape> && machine_real<T> && plain_value<V, T>) {
        if (view.is_plain)
          return Plan == grid_plan::cubic && view.is_cubic_spline ? &unchecked<Shape> : &checked<Shape>;
      }
      return &anywhere;
    });
  }

  BATTEN_NOINLINE static Result anywhere(const Grid* grid, point q, known /*pieces*/, places wanted) {
    Result made{};
    grid->template anywhere<Order, HasFields>(q.at, places_in<Order, V>(made, wanted));
    return made;
  }

 private:
  /// It searches for itself only on a grid that `is_cubic_spline`. On any other, checked() has found the pieces.
  template <class Shape>
  static Result unchecked(const Grid* grid, point q, known pieces, places wanted) {
    if (!has_usual_vectors()) return anywhere(grid, q, pieces, wanted);
    return call_on_usual_vectors<sum_kernel<Shape>, const Grid*, point>(grid, q, pieces, wanted);
  }

  /// Unlike coefficients, samples may be huge, or holes that have no weight.
  template <class Shape>
  static Result checked(const Grid* grid, point q, known pieces, places wanted) {
    std::uint32_t own[Shape::rank];
    if (has_usual_vectors() && call_on_usual_vectors<check_kernel<Shape>>(&grid->view, +q.at, pieces, +own)) {
      Result made = unchecked<Shape>(grid, q, own, wanted);
      const std::size_t fields = HasFields ? grid->view.fields : 1;
      if (places_in<Order, V>(made, wanted).template are_finite<T>(Order, Shape::rank, fields)) return made;
    }
    return anywhere(grid, q, pieces, wanted);
  }

  template <std::size_t Rank>
  BATTEN_INLINE static bool locate(const grid_view<N, T, V>& view, const T* q, known pieces, std::uint32_t* found) {
    bool is_inside = true;
    repeat<true, Rank>(Rank, [&] BATTEN_INLINED(std::size_t a) {
      std::size_t knot = pieces == nullptr ? 0 : pieces[a];
      is_inside =
          is_inside && (pieces != nullptr || view.axes[a].template find_gap<search_effort::one_step>(q[a], knot));
      found[a] = static_cast<std::uint32_t>(knot);
    });
    return is_inside;
  }

  template <class Shape>
  struct sum_kernel {
    template <std::size_t Bytes>
    BATTEN_INLINE static Result run(const Grid* grid, point q, known pieces, places wanted) {
      std::uint32_t own[Shape::rank];
      if (!locate<Shape::rank>(grid->view, q.at, pieces, own)) return anywhere(grid, q, pieces, wanted);
      std::uint32_t first[Shape::rank];
      repeat<true, Shape::rank>(Shape::rank, [&] BATTEN_INLINED(std::size_t a) {
        first[a] = pieces == nullptr ? own[a] : grid->view.axes[a].pieces[own[a]].first;
      });
      using cell = cell_sum<grid_view<N, T, V>, Shape, Bytes, true>;
      Result made;
      const grid_results<V> out = places_in<Order, V>(made, wanted);
      typename cell::weighed_point one;
      cell(grid->view).weigh({.at = q.at, .piece = own, .first = first}, 0, out.orders, one);
      cell(grid->view).sum(one, 0, out);
      return made;
    }
  };

  template <class Shape>
  struct check_kernel {
    template <std::size_t Bytes>
    BATTEN_INLINE static bool run(const grid_view<N, T, V>* view, const T* q, known pieces, std::uint32_t* found) {
      return locate<Shape::rank>(*view, q, pieces, found) &&
             cell_sum<grid_view<N, T, V>, Shape, Bytes, true>(*view).is_tame({q, found});
    }
  };
};

}  // namespace batten::detail
BATTEN_HD_END
