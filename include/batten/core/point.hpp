// Points of several coordinates.
//
//   const std::vector<std::array<double, 2>> sites = batten::points(x, y);
//   const batten::delaunay mesh(sites);
//
// Grids and scattered interpolants take such points as queries too.
#pragma once

#include "detail/input.hpp"
#include "detail/query.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace batten {

/// Stands for a number of axes that is known only at run time.
inline constexpr std::size_t dynamic = ~std::size_t{0};

namespace detail {

/// The most axes of a grid.
inline constexpr std::size_t max_axes = 16;

template <std::size_t N>
inline constexpr std::size_t axis_capacity = N == dynamic ? max_axes : N;

/// What a braced list of points is taken for. With one axis, or a rank known only at run time, it is flat.
template <real T, std::size_t N>
using point_list =
    std::initializer_list<std::conditional_t<N == 1 || N == dynamic, T, std::array<T, axis_capacity<N>>>>;

/// The share of one of the caller's sites in the value at a point.
template <real T>
struct site_weight {
  T weight;
  std::uint32_t site;
};

template <real T>
using site_weights = std::vector<site_weight<T>>;

/// The engine of a scattered interpolant that has `site_count()` and `weigh_sites(point, index, take)`. That calls
/// `take(site, weight)` for the sites that count at a point, which has that index in its batch, and returns false where
/// the value is NaN.
template <class Engine>
concept weighs_sites = requires(const Engine& e, void (&take)(std::size_t, ignored)) { e.weigh_sites({}, 0, take); };

template <class Q, class E>
concept coordinate_for = argument_for<Q, E> || (std::integral<E> && std::integral<Q>);

/// By value, as a reference to a member would keep the coordinates out of registers.
[[noreturn]] BATTEN_COLD inline void refuse_point_size(std::size_t given, std::size_t rank, const char* who) {
  refuse(who, "it needs one number for each of its ", rank, " axes, but was given ", given);
}

/// One of N coordinates. GCC would load a small array that was passed by value whole, just after storing its halves,
/// which stalls.
template <std::size_t N, number E>
BATTEN_HD_INLINE E read_alone(E item) {
#if defined(BATTEN_IS_GCC) && defined(__SSE2_MATH__)
  if constexpr (machine_real<E> && N <= 4) __asm__("" : "+x"(item));
#endif
  return item;
}

/// A parameter that takes one number for each axis: a braced list, or any sized range.
template <number E, std::size_t N>
class point_input {
 public:
  template <coordinate_for<E>... Q>
    requires(N == dynamic ? sizeof...(Q) > 0 && sizeof...(Q) <= max_axes : sizeof...(Q) == N)
  BATTEN_INLINE_FOR_SPEED point_input(const Q&... items) : items_{plain_cast<E>(items)...}, size_(sizeof...(Q)) {}

  template <sized_range R>
    requires coordinate_for<item_t<const R>, E>
  BATTEN_INLINE_FOR_SPEED point_input(const R& range) : size_(size_of(range)) {
    auto from = std::ranges::begin(range);
    const std::size_t size = size_;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < axis_capacity<N>; ++a, ++from) {
      if (a == size) break;
      items_[a] = read_alone<N>(plain_cast<E>(*from));
    }
  }

  /// Fails unless there are `rank` numbers.
  BATTEN_INLINE_FOR_SPEED const std::array<E, axis_capacity<N>>& checked(std::size_t rank, const char* who) const {
    if (size_ != rank) refuse_point_size(size_, rank, who);
    return items_;
  }

 private:
  std::array<E, axis_capacity<N>> items_{};
  std::size_t size_;
};

template <real T, real... More>
struct widest {
  using type = T;
};

template <real T, real U, real... More>
struct widest<T, U, More...> : widest<wider_t<T, U>, More...> {};

/// The T for several ranges of coordinates.
template <sample_range... X>
using common_coordinate_t = typename widest<coordinate_t<X>...>::type;

template <sized_range... X>
using points_t = std::vector<std::array<common_coordinate_t<X...>, sizeof...(X)>>;

template <sized_range First, sized_range... More>
auto zip_columns(First& first, More&... more) {
  using T = common_coordinate_t<First, More...>;
  std::vector<std::array<T, 1 + sizeof...(More)>> zipped(size_of(first));
  std::size_t axis = 0;
  const auto take = [&]<sized_range Column>(Column& column) {
    if (size_of(column) != zipped.size()) {
      refuse("points", "column ", axis, " has ", size_of(column), " numbers, but column 0 has ", zipped.size());
    }
    auto from = std::ranges::begin(column);
    for (std::size_t i = 0; i < zipped.size(); ++i, ++from) {
      const item_t<Column>& item = *from;
      check_exact<T>(item, "column", i, error_sink("points"));
      zipped[i][axis] = plain_cast<T>(item);
    }
    ++axis;
  };
  take(first);
  (take(more), ...);
  return zipped;
}

}  // namespace detail

/// Zips columns of coordinates, all of one size, into points: any sized ranges or, for up to three, braced lists.
template <detail::sized_range X = detail::mixed_list>
[[nodiscard]] detail::points_t<X> points(X&& x) {
  return detail::zip_columns(x);
}

template <detail::sized_range X = detail::mixed_list, detail::sized_range Y = detail::mixed_list>
[[nodiscard]] detail::points_t<X, Y> points(X&& x, Y&& y) {
  return detail::zip_columns(x, y);
}

template <detail::sized_range X = detail::mixed_list, detail::sized_range Y = detail::mixed_list,
          detail::sized_range Z = detail::mixed_list, detail::sized_range... More>
[[nodiscard]] auto points(X&& x, Y&& y, Z&& z, More&&... more) {
  return detail::zip_columns(x, y, z, more...);
}

}  // namespace batten
