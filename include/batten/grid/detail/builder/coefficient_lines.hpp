// From samples to B-spline coefficients and back, along every line of one axis of an array.
#pragma once

#include "../../../core/detail/search/knot_search.hpp"
#include "slope_kernel.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <type_traits>

namespace batten::detail {

/// The lines along one axis of an array whose last index is the fastest.
struct line_set {
  std::size_t outer;   ///< the product of the lengths before the axis
  std::size_t length;  ///< its own
  std::size_t step;    ///< the product of those after it

  std::size_t count() const { return outer * step; }
  std::size_t start(std::size_t line) const { return line / step * length * step + line % step; }
};

/// `apply<V>(y, workspace, c)` writes the coefficients c of one line, from the sample at each knot, and
/// `apply_transposed(c, workspace, y)` is its transpose. `workspace` has two places for each knot or coefficient.
template <class Map, class C>
concept coefficient_source = requires(Map& map, std::span<C> line) { map.apply_transposed(line, line, line); };

/// Replaces the samples at the start of each line by its coefficients. Real values go several lines at a time, as one
/// line of arrays: they share the pivots, and fill the vectors.
template <real T, class V, coefficient_source<wide_t<V, T>> Map>
void solve_lines(Map& map, const knot_search<T>& search, const line_set& lines, V* data, spare_blocks* spare) {
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;
  constexpr std::size_t group_size = real<V> ? lines_per_group : 1;
  using Group = std::conditional_t<real<V>, std::array<C, group_size>, V>;
  const auto member = []<class G>(G& group, [[maybe_unused]] std::size_t k) -> Wide& {
    if constexpr (real<V>) {
      return group.part[k];
    } else {
      return group;
    }
  };
  const std::size_t n = search.knots().size();
  const std::size_t sites = search.sites().size();
  const reused_buffer<work_t<Group, C>> workspace(n + 3 * lines.length, spare);
  const auto y = workspace.view().first(n);
  const auto c = workspace.view().last(lines.length);
  for (std::size_t line = 0; line < lines.count(); line += group_size) {
    V* start[group_size];
    for (std::size_t k = 0; k < group_size; ++k) start[k] = data + lines.start(min_of(line + k, lines.count() - 1));
    // Lines that lie side by side are copied as vectors.
    const bool is_block = start[group_size - 1] == start[0] + (group_size - 1) && line + group_size <= lines.count();
    const auto for_each_item = [&](std::size_t count, const auto& copy) {
      const auto all = [&](const auto& item) {
        for (std::size_t i = 0; i < count; ++i) {
          BATTEN_UNROLL
          for (std::size_t k = 0; k < group_size; ++k) copy(i, k, item(k)[i * lines.step]);
        }
      };
      is_block ? all([first = start[0]](std::size_t k) { return first + k; })
               : all([&](std::size_t k) { return start[k]; });
    };
    for_each_item(sites, [&](std::size_t i, std::size_t k, const V& item) { member(y[i], k) = convert<Wide>(item); });
    if (sites < n) y.back() = y.front();
    map.template apply<Group>(y, workspace.view().subspan(n, 2 * lines.length), c);
    for_each_item(c.size(), [&](std::size_t i, std::size_t k, V& item) { item = convert<V>(member(c[i], k)); });
  }
}

/// The transpose of that.
template <real T, real C, coefficient_source<C> Map>
void solve_lines_transposed(Map& map, const knot_search<T>& search, const line_set& lines, C* data) {
  const std::size_t n = search.knots().size();
  buffer<C> workspace(n + 3 * lines.length);
  const std::span<C> y = workspace.view().first(n);
  const std::span<C> c = workspace.view().last(lines.length);
  for (std::size_t line = 0; line < lines.count(); ++line) {
    C* const start = data + lines.start(line);
    for (std::size_t i = 0; i < c.size(); ++i) c[i] = start[i * lines.step];
    map.apply_transposed(c, workspace.view().subspan(n, 2 * lines.length), y);
    if (search.is_periodic()) y.front() += y.back();
    for (std::size_t i = 0; i < n; ++i) start[i * lines.step] = y[i];
  }
}

}  // namespace batten::detail
