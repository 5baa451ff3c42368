// Where a grid's numbers lie in memory, and the array of B-spline coefficients.
#pragma once

#include "../../../detail/callable.hpp"
#include "axis.hpp"

#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// The node with the indices i, counted along ascending knots, is at `origin + Σ i[a] stride[a]`.
struct layout {
  std::size_t rank = 0;
  std::size_t length[max_axes + 1] = {};  ///< the fields of a field_grid are one more index
  std::ptrdiff_t stride[max_axes + 1] = {};
  std::ptrdiff_t origin = 0;
  std::size_t size = 0;     ///< of the nodes, however far apart they lie
  bool has_fields = false;  ///< whether the last index is the field

  layout() = default;

  /// Without gaps, and with the last index fastest unless `first_fastest`.
  template <callable<std::size_t> Length>
  layout(std::size_t axes, Length length_of, bool first_fastest = false) : rank(axes), size(1) {
    for (std::size_t k = 0; k < rank; ++k) {
      const std::size_t a = first_fastest ? k : rank - 1 - k;
      length[a] = length_of(a);
      stride[a] = static_cast<std::ptrdiff_t>(size);
      size *= length[a];
    }
  }

  std::ptrdiff_t step(std::size_t a, std::size_t i) const { return stride[a] * static_cast<std::ptrdiff_t>(i); }

  /// The least and the greatest offset of a node.
  std::ptrdiff_t extreme(bool greatest) const {
    std::ptrdiff_t offset = origin;
    for (std::size_t a = 0; a < rank; ++a) offset += (stride[a] > 0) == greatest ? step(a, length[a] - 1) : 0;
    return offset;
  }

  /// With all the nodes under one index, and the fields under the other.
  layout nodes_by_fields() const {
    layout merged(2, [&](std::size_t a) { return a == 0 ? size / length[rank - 1] : length[rank - 1]; });
    merged.has_fields = true;
    return merged;
  }

  /// For a layout with the last index fastest.
  line_set lines(std::size_t a) const {
    line_set set{1, length[a], static_cast<std::size_t>(stride[a])};
    for (std::size_t b = 0; b < a; ++b) set.outer *= length[b];
    return set;
  }

  friend bool operator==(const layout&, const layout&) = default;
};

/// With `length_of(axis)` along each axis, and then the fields unless their number is 0.
template <real T, class V, callable<axis<T, V>> Length>
BATTEN_COLD layout layout_of(const std::vector<axis<T, V>>& axes, std::size_t fields, const Length& length_of,
                             bool first_fastest = false) {
  layout made(
      axes.size() + (fields > 0 ? 1 : 0), [&](std::size_t a) { return a < axes.size() ? length_of(axes[a]) : fields; },
      first_fastest);
  made.has_fields = fields > 0;
  return made;
}

template <real T, class V>
layout plain_layout(const std::vector<axis<T, V>>& axes, std::size_t fields) {
  return layout_of(axes, fields, [](const axis<T, V>& one) { return one.size(); });
}

template <real T, class V>
layout coefficient_layout(const std::vector<axis<T, V>>& axes, std::size_t fields = 0) {
  return layout_of(axes, fields, [](const axis<T, V>& one) { return one.count(); });
}

/// Counts along ascending knots where the caller's descend.
template <real T, class V>
layout ascending(const std::vector<axis<T, V>>& axes, layout given) {
  for (std::size_t a = 0; a < axes.size(); ++a) {
    if (!axes[a].search.descending()) continue;
    given.origin += given.step(a, given.length[a] - 1);
    given.stride[a] = -given.stride[a];
  }
  return given;
}

/// The order in which the caller gave the samples, with those that close a period.
template <real T, class V>
layout given_layout(const std::vector<axis<T, V>>& axes, bool first_fastest, std::size_t fields = 0) {
  return ascending(
      axes, layout_of(axes, fields, [](const axis<T, V>& one) { return one.search.sample_count(); }, first_fastest));
}

template <real T, class V>
bool has_coefficients(const std::vector<axis<T, V>>& axes) {
  for (const axis<T, V>& one : axes) {
    if (one.has_coefficients()) return true;
  }
  return false;
}

/// Copies the nodes that both layouts have. The pointers are at their origins.
template <std::copyable From, std::copyable To>
void copy_nodes(const From* from, const layout& source, To* to, const layout& target, std::size_t a = 0) {
  const std::size_t n = min_of(source.length[a], target.length[a]);
  if (a + 1 < source.rank) {
    for (std::size_t i = 0; i < n; ++i) {
      copy_nodes(from + source.step(a, i), source, to + target.step(a, i), target, a + 1);
    }
  } else {
    if constexpr (std::same_as<From, To>) {
      if (source.stride[a] == 1 && target.stride[a] == 1 && n > 8) return copy_items(from, n, to);
    }
    for (std::size_t i = 0; i < n; ++i) to[target.step(a, i)] = convert<To>(from[source.step(a, i)]);
  }
}

/// A grid keeps so many zeros after the numbers that it owns, so that a vector can be loaded at any of them.
inline constexpr std::size_t table_padding = 8;

/// Makes room for that many values, and then the padding, unless the table has it.
template <real T, class V>
void make_room(buffer<V>& table, std::size_t size) {
  const std::size_t padded = size + (plain_value<V, T> ? table_padding / flat_size<work_t<V, T>> + 1 : 0);
  if (table.size() == padded) return;
  table = buffer<V>(padded);
  for (std::size_t i = size; i < padded; ++i) table[i] = convert<V>(work_t<V, T>{});
}

/// Solves the splines along each axis in turn, in place in c.
template <real T, class V>
void solve_coefficients(const std::vector<axis<T, V>>& axes, const V* values, const layout& given, const layout& solved,
                        std::span<V> c, spare_blocks* spare) {
  const V zero = convert<V>(filled_like(convert<work_t<V, T>>(values[0]), scalar_t<V, T>(0)));
  for (V& item : c) item = zero;
  copy_nodes(values + given.origin, given, c.data(), solved);
  for (std::size_t a = axes.size(); a-- > 0;) {
    if (axes[a].has_coefficients()) axes[a].method->to_coefficients(axes[a].search, solved.lines(a), c.data(), spare);
  }
}

}  // namespace batten::detail
