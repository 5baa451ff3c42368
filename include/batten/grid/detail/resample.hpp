// A grid's values on other axes, one axis at a time.
#pragma once

#include "grid_data.hpp"
#include "stencil_list.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

template <real T, class V>
class resampler {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  /// Admits every new coordinate, before any work is done.
  template <axis_list Axes>
  resampler(const grid_data<T, V>& data, const Axes& onto) : data_(data), queries_(data.axes.size()) {
    check_marks<marks_of<item_t<Axes>>, 0>();
    const std::size_t rank = data.axes.size();
    if (size_of(onto) != rank) {
      refuse(data.name, "it has ", rank, " axes, but was given ", size_of(onto), " to resample onto");
    }
    std::size_t a = 0;
    for (const auto& x : onto) shape_[a++] = size_of(unmarked(x));
    std::size_t nodes = plain_layout(data.axes).size;
    for (a = rank; a-- > 0;) {
      nodes /= data.axes[a].size();
      if (shape_[a] > lesser(most_nodes / greater<std::size_t>(nodes, 1), most_nodes / most_runs)) {
        refuse(data.axes[a].name.text(), "resampling it needs more than the limit of ", most_nodes, " nodes");
      }
      nodes *= shape_[a];
    }
    a = 0;
    for (const auto& x : onto) {
      for (const auto& q : unmarked(x)) {
        queries_[a].push_back(data.axes[a].place(static_cast<T>(q)));
        if (queries_[a].back().where.rule == outside_kind::error) {
          data.axes[a].refuse_outside(static_cast<T>(q), queries_[a].size() - 1);
        }
      }
      ++a;
    }
  }

  std::vector<V> values() const {
    const std::size_t rank = data_.axes.size();
    layout now = plain_layout(data_.axes);
    std::vector<V> from;
    const V* source = data_.table.values();
    if (now != data_.table.values_at) {
      from.resize(now.size);
      copy_nodes(source + data_.table.values_at.origin, data_.table.values_at, from.data(), now);
      source = from.data();
    }
    for (std::size_t a = rank; a-- > 0;) {
      const layout next(rank, [&](std::size_t b) { return b < a ? now.length[b] : shape_[b]; });
      if (next.size == 0) return {};
      std::vector<V> to(next.size);
      const axis<T, V>& along = data_.axes[a];
      if (along.kind == axis_kind::line || along.is_spline()) {
        by_lines(along, answered(a), source, now.lines(a), to.data(), next.lines(a));
      } else {
        by_weights(along, answered(a), source, now.lines(a), to.data());
      }
      from = std::move(to);
      source = from.data();
      now = next;
    }
    for (const bool undefined : {false, true}) {
      for (std::size_t a = rank; a-- > 0;) fill_in(a, undefined, now.lines(a), from.data());
    }
    return from;
  }

 private:
  static bool is_filled(const line_query<T>& query) {
    return query.where.rule == outside_kind::nan || query.where.rule == outside_kind::fill;
  }

  /// A coordinate that gets a fill holds its end until fill_in(), so that the other axes see only sound values.
  std::vector<line_query<T>> answered(std::size_t a) const {
    std::vector<line_query<T>> held = queries_[a];
    for (line_query<T>& query : held) {
      if (is_filled(query)) query.where.rule = outside_kind::hold;
    }
    return held;
  }

  /// The fill of an earlier axis covers that of a later one, and the NaN of a NaN coordinate covers both.
  void fill_in(std::size_t a, bool undefined, const line_set& lines, V* values) const {
    for (std::size_t j = 0; j < lines.length; ++j) {
      const line_query<T>& query = queries_[a][j];
      if (!is_filled(query) || is_nan(query.q) != undefined) continue;
      const W& fill = data_.axes[a].rule.fill[query.where.above ? 1 : 0];
      const V value = convert<V>(query.where.rule == outside_kind::fill ? fill : filled_like(fill, not_a_number<R>()));
      for (std::size_t line = 0; line < lines.count(); ++line) values[lines.start(line) + j * lines.step] = value;
    }
  }

  static void by_weights(const axis<T, V>& along, const std::vector<line_query<T>>& queries, const V* from,
                         const line_set& lines, V* to) {
    stencil_list<R> stencils(queries.size(), along.width);
    for (const line_query<T>& query : queries) stencils.add(along, query, 0);
    const W zero = filled_like(convert<W>(from[0]), R(0));
    for (std::size_t outer = 0; outer < lines.outer; ++outer, from += lines.length * lines.step) {
      for (std::size_t j = 0; j < queries.size(); ++j) {
        const stencil<R> weights = stencils[j];
        for (std::size_t k = 0; k < lines.step; ++k) {
          *to++ = convert<V>(weights.sum(zero, [&](std::size_t i) { return convert<W>(from[i * lines.step + k]); }));
        }
      }
    }
  }

  static void by_lines(const axis<T, V>& along, const std::vector<line_query<T>>& queries, const V* from,
                       const line_set& old_lines, V* to, const line_set& new_lines) {
    buffer<W> y(along.search.knots().size());
    buffer<W> results(new_lines.length);
    for (std::size_t line = 0; line < old_lines.count(); ++line) {
      const V* const source = from + old_lines.start(line);
      V* const target = to + new_lines.start(line);
      for (std::size_t i = 0; i < y.size(); ++i)
        y[i] = convert<W>(source[(i < old_lines.length ? i : 0) * old_lines.step]);
      along.method->on_line(along.search, {along.search.knots(), y.view(), shape_of(along.search)}, along.rule, queries,
                            0, results.data(), along.name.text());
      for (std::size_t j = 0; j < results.size(); ++j) target[j * new_lines.step] = convert<V>(results[j]);
    }
  }

  const grid_data<T, V>& data_;
  std::size_t shape_[most_axes] = {};
  std::vector<std::vector<line_query<T>>> queries_;
};

}  // namespace batten::detail
