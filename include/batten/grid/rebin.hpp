// Conservative regridding: from cells to other cells, with the integral kept.
//
//   const std::vector<double> coarse = batten::rebin(edges, flux, new_edges);
//   const std::vector<float> thumbnail = batten::rebin(batten::axes(y, x), image, batten::axes(v, u));
//
// All of it is here, and so are `rebin_options` and `cell_edges`.
#pragma once

#include "detail/rebinner.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten {

struct rebin_options {
  /// Each value is the sum over its cell, such as a count, and not the mean.
  bool totals = false;

  /// The profile within a cell is a parabola, and not a constant. It keeps the sign of the cell's value.
  bool smooth = false;
};

namespace detail {

/// One range of edges, or axes() of them.
template <real C, class Edges>
std::vector<input<C>> edge_inputs(const Edges& edges) {
  if constexpr (axis_list<Edges>) {
    return inputs_of<C>(edges);
  } else {
    return {input<C>(edges)};
  }
}

template <sample_range Edges>
using edge_t = coordinate_t<std::conditional_t<axis_list<Edges>, item_t<unmarked_t<Edges>>, Edges>>;

/// Takes the values apart into real numbers, unless they lie so already.
template <class V, real C, real R>
std::vector<V> rebinned(rebinner<C, R>& engine, const input<V>& values) {
  using W = work_t<V, R>;
  buffer<V> copy(values.direct() == nullptr ? values.size() : 0);
  if (values.direct() == nullptr) values.read(copy.view(), "values", error_sink(engine.name));
  const V* const given = values.direct() == nullptr ? copy.data() : values.direct();
  std::vector<V> results(engine.new_cells());
  if constexpr (real<V>) {
    engine.write(given, results.data());
  } else {
    constexpr std::size_t parts = flat_size<W>;
    buffer<R> numbers((values.size() + results.size()) * parts);
    R* const out = numbers.data() + values.size() * parts;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const W value = convert<W>(given[i]);
      for (std::size_t k = 0; k < parts; ++k) numbers[i * parts + k] = flat_part(value, k);
    }
    engine.write(numbers.data(), out);
    for (std::size_t i = 0; i < results.size(); ++i) {
      W value{};
      for (std::size_t k = 0; k < parts; ++k) flat_part(value, k) = out[i * parts + k];
      results[i] = convert<V>(value);
    }
  }
  return results;
}

}  // namespace detail

/// A value for each new cell, such that the integral over it is that of the old cells. Both sets of edges are one
/// range, or axes() of them, with one more edge than cells along each axis, ascending or descending. Values are reals
/// or arrays of reals, flat with the last index fastest.
///
/// A NaN mean is a hole: a new cell gets the mean over its part that isn't one. The rule is `error`, `nan`, `fill`,
/// `hold` or `wrap`, and is one for all axes, per_axis(), or a range.
template <detail::sample_range Edges = detail::mixed_list, detail::sample_range Values = detail::mixed_list,
          detail::sample_range NewEdges = detail::mixed_list, detail::axis_rules Rules = outside>
[[nodiscard]] std::vector<detail::value_t<Values>> rebin(const Edges& edges, Values&& values, const NewEdges& new_edges,
                                                         [[maybe_unused]] const rebin_options& options = {},
                                                         [[maybe_unused]] const Rules& rules = {}) {
  using V = detail::value_t<Values>;
  using R = detail::scalar_t<V, float>;
  using W = detail::work_t<V, R>;
  using C = typename detail::widest<double, R, detail::edge_t<Edges>, detail::edge_t<NewEdges>>::type;
  constexpr bool takes_values = detail::working<V, R>::supported && detail::has_real_parts<W>;
  static_assert(takes_values,
                "batten: rebin takes one flat range of real numbers, or of std::array, std::complex or fixed-size "
                "Eigen vectors");
  if constexpr (takes_values) {
    const detail::trap_guard<C> guard;
    const auto old_axes = detail::edge_inputs<C>(edges);
    detail::rebinner<C, R> engine(old_axes, detail::edge_inputs<C>(new_edges), detail::flat_size<W>, options.totals,
                                  options.smooth);
    const detail::input<V> given(values);
    engine.check_values(given.size(), detail::array_shape::of(detail::unmarked(values)));
    for (std::size_t a = 0; a < old_axes.size(); ++a) {
      detail::with_choice<V, R>(rules, a, old_axes.size(), engine.name, [&](const detail::outside_for<V>& one) {
        const auto rule = detail::outside_rule<R, W>::template from<V, R>(one, W{}, engine.name);
        for (std::size_t side = 0; side < 2; ++side) {
          R fill[detail::flat_size<W>];
          for (std::size_t k = 0; k < detail::flat_size<W>; ++k) fill[k] = detail::flat_part(rule.fill[side], k);
          engine.set_rule(a, side, side == 0 ? rule.left : rule.right, fill);
        }
      });
    }
    return detail::rebinned(engine, given);
  } else {
    return {};
  }
}

template <detail::sample_range Edges = detail::mixed_list, detail::sample_range Values = detail::mixed_list,
          detail::sample_range NewEdges = detail::mixed_list, detail::axis_rules Rules>
[[nodiscard]] std::vector<detail::value_t<Values>> rebin(const Edges& edges, Values&& values, const NewEdges& new_edges,
                                                         const Rules& rules) {
  return rebin(edges, values, new_edges, {}, rules);
}

/// The edges of the cells around at least two sorted centres: their midpoints, and half a gap more at each end.
template <detail::sample_range X = detail::mixed_list>
[[nodiscard]] std::vector<detail::coordinate_t<X>> cell_edges(X&& centres) {
  using T = detail::coordinate_t<X>;
  const detail::trap_guard<T> guard;
  const std::vector<T> x = detail::read_monotone<T>(centres, "centres", "cell_edges", "");
  std::vector<T> edges(x.size() + 1);
  for (std::size_t i = 1; i < x.size(); ++i) edges[i] = x[i - 1] / 2 + x[i] / 2;
  edges.front() = x[0] - (x[1] - x[0]) / 2;
  edges.back() = x.back() + (x.back() - x[x.size() - 2]) / 2;
  detail::check_finite<T, T>(edges, "edges", detail::error_sink("cell_edges"), "");
  return edges;
}

}  // namespace batten
