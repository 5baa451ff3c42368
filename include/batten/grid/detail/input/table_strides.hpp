// Values that lie at any strides: strided(), and tables that know their own shape, such as std::mdspan.
#pragma once

#include "../builder/layout.hpp"

#include <concepts>
#include <cstddef>
#include <type_traits>

namespace batten {
namespace detail {

/// A stride for each index, in elements. It binds to a braced list of any integers, or to a range of them.
struct table_strides {
  std::size_t rank = 0;
  std::ptrdiff_t stride[max_axes + 1] = {};
  std::size_t extent[max_axes + 1] = {};
  bool has_extents = false;

  table_strides() = default;

  template <std::integral... Whole>
    requires(sizeof...(Whole) > 0)
  table_strides(Whole... strides) {
    (append(strides), ...);
  }

  template <sized_range R>
    requires std::integral<item_t<const R>>
  table_strides(const R& strides) {
    for (const auto one : strides) append(one);
  }

  /// Indices beyond the most that a grid has are only counted.
  template <std::integral Stride, std::integral Extent = int>
  void append(Stride step, Extent length = 0) {
    stride[min_of(rank, max_axes)] = static_cast<std::ptrdiff_t>(step);
    extent[min_of(rank++, max_axes)] = static_cast<std::size_t>(length);
  }

  bool is_flat() const { return has_extents && rank == 1; }

  /// Where the numbers of a table of that shape lie, from its first. Extents of 1 may be missing or spare.
  BATTEN_COLD layout of(const layout& shape, bool first_fastest, const char* who) const {
    layout found(shape.rank, [&](std::size_t a) { return shape.length[a]; }, first_fastest);
    found.has_fields = shape.has_fields;
    if (is_flat()) {
      for (std::size_t a = 0; a < shape.rank; ++a) found.stride[a] *= stride[0];
      return found;
    }
    if (first_fastest) refuse(who, "these values say for themselves where each lies; leave column_major() out");
    if (has_extents && shape.has_fields && rank == 2 && extent[0] * extent[1] == shape.size &&
        extent[1] == shape.length[shape.rank - 1]) {  // a row for each node
      for (std::size_t a = 0; a + 1 < shape.rank; ++a)
        found.stride[a] = found.stride[a] / static_cast<std::ptrdiff_t>(extent[1]) * stride[0];
      found.stride[shape.rank - 1] = stride[1];
      return found;
    }
    if (!has_extents && rank != shape.rank) {
      refuse(who, "strided() needs ", shape.rank, " strides, one for each axis",
             shape.has_fields ? " and one for the fields" : "", ", but was given ", rank);
    }
    if (rank > max_axes + 1) refuse_shape(shape, who);
    std::size_t r = 0;
    for (std::size_t a = 0; a < shape.rank; ++a) {
      while (has_extents && r < rank && extent[r] == 1) ++r;
      if (has_extents && shape.length[a] == 1) continue;
      if (has_extents && (r == rank || extent[r] != shape.length[a])) refuse_shape(shape, who);
      found.stride[a] = stride[r++];
    }
    while (r < rank && extent[r] == 1) ++r;
    if (r < rank) refuse_shape(shape, who);
    return found;
  }

 private:
  [[noreturn]] void refuse_shape(const layout& shape, const char* who) const {
    message text(who, {"the shape of the values is ", rank == 0 ? "that of one number" : ""});
    for (std::size_t r = 0; r < min_of(rank, max_axes + 1); ++r) text.append({r == 0 ? "" : " by ", extent[r]});
    text.append({shape.has_fields ? ", but the axes and the fields need " : ", but the axes need "});
    for (std::size_t a = 0; a < shape.rank; ++a) text.append({a == 0 ? "" : " by ", shape.length[a]});
    stop(failure::invalid_data, text);
  }
};

template <class E, bool IsBorrowed = false>
struct strided_values {
  const E* first;
  table_strides strides;
};

template <class X>
concept eigen_matrix =
    !bool(X::IsVectorAtCompileTime) && requires(const X& x) { x.data() + x.rowStride() + x.colStride(); };

template <class X>
concept has_data_handle = requires(const X& x) { *x.data_handle(); };

template <class X>
concept like_mdspan = requires(const X& x) { x.rank() + x.extent(0) + x.stride(0); } &&
                      (has_data_handle<X> || requires(const X& x) { *x.data(); });

/// A range of ranges is read as that, whatever else it is.
template <class X>
concept shaped_table =
    eigen_matrix<X> || (like_mdspan<X> && !requires { requires sized_range<item_t<X>> && !has_parts<item_t<X>>; });

template <shaped_table X>
auto strides_of(const X& table) {
  table_strides strides;
  strides.has_extents = true;
  if constexpr (eigen_matrix<X>) {
    strides.append(table.rowStride(), table.rows());
    strides.append(table.colStride(), table.cols());
  } else {
    using index = decltype(table.rank() + 0);
    for (index r = 0; r < table.rank(); ++r) strides.append(table.stride(r), table.extent(r));
  }
  if constexpr (has_data_handle<X>) {
    return strided_values<std::remove_cvref_t<decltype(*table.data_handle())>>{table.data_handle(), strides};
  } else {
    return strided_values<std::remove_cvref_t<decltype(*table.data())>>{table.data(), strides};
  }
}

/// A table whose values end with it: one of Eigen's own matrices, or any other whose values are as const as it is.
template <class X>
concept owns_values = (eigen_matrix<X> && std::derived_from<X, typename X::PlainObject>) ||
                      (!eigen_matrix<X> && !has_data_handle<X> &&
                       !std::same_as<decltype(std::declval<X&>().data()), decltype(std::declval<const X&>().data())>);

}  // namespace detail

/// Values that lie so many elements apart along each axis: a block within ghost cells, or one member of each struct.
/// `first` is that of the first knot of every axis. A grid copies them, unless this is inside borrow().
template <class E>
[[nodiscard]] detail::strided_values<E> strided(const E* first, const detail::table_strides& strides) {
  return {first, strides};
}

}  // namespace batten
