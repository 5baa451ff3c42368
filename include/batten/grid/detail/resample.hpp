// A grid's values on other axes.
#pragma once

#include "resample_kernel.hpp"
#include "resample_plan.hpp"
#include "stencil_list.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// Interpolates the last axis first. A slab is the grid at one index of an axis, resampled along the axes after it.
/// Slabs are made when they are needed, and few are kept, so that the work stays in the cache.
template <real T, class V>
class resampler {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr bool in_packs = machine_real<V> && std::same_as<V, R>;

 public:
  resampler(const grid_data<T, V>& data, const resample_plan<T, V>& plan)
      : data_(data), plan_(plan), passes_(data.axes.size()) {}

  /// There is at least one new node.
  void write(V* out) {
    const std::size_t rank = data_.axes.size();
    const node_table<T, V>& table = data_.table;
    source_ = coefficient_layout(data_.axes);
    if (source_ != table.summed_at) {
      sorted_ = buffer<V>(source_.size);
      copy_nodes(table.summed() + table.summed_at.origin, table.summed_at, sorted_.data(), source_);
    }
    const layout whole(rank, [&](std::size_t a) { return plan_.axes[a].queries.size(); });
    const layout tile(rank, [&](std::size_t a) { return plan_.axes[a].tile; });
    if (tile != whole) tile_ = buffer<V>(tile.size);
    for (std::size_t a = 0; !is_last(a); ++a) {
      passes_[a].kept.resize(plan_.axes[a].places);
      passes_[a].slabs = buffer<V>(plan_.axes[a].places * static_cast<std::size_t>(tile.stride[a]));
    }
    write_tiles(0, whole, out);
  }

 private:
  static constexpr std::size_t none = ~std::size_t{0};

  /// The work along one axis.
  struct pass {
    std::span<const line_query<T>> queries;  ///< those of the tile
    std::vector<line_query<T>> held;  ///< one that gets a fill holds its end, so that other axes see only sound values
    stencil_list<R> stencils;
    buffer<V> slabs;
    std::vector<std::size_t> kept;  ///< which slab each place has; slab i can only be at i modulo their number
    std::vector<std::size_t> at_samples;
    std::vector<const V*> rows;  ///< the slabs of one sum, and their weights
    std::vector<R> factors;
  };

  static bool is_filled(const line_query<T>& query) {
    return query.where.rule == outside_kind::nan || query.where.rule == outside_kind::fill;
  }

  bool is_last(std::size_t a) const { return a + 1 == passes_.size(); }
  std::size_t slab_size(std::size_t a) const { return static_cast<std::size_t>(result_.stride[a]); }

  /// Every tile along axis a and those after it.
  void write_tiles(std::size_t a, const layout& whole, V* out) {
    const std::span<const line_query<T>> all = plan_.axes[a].queries;
    for (std::size_t first = 0; first < all.size(); first += plan_.axes[a].tile) {
      prepare(a, all.subspan(first, min_of(plan_.axes[a].tile, all.size() - first)));
      V* const corner = out + whole.step(a, first);
      if (!is_last(a)) {
        write_tiles(a + 1, whole, corner);
      } else {
        write_tile(tile_.size() == 0 ? corner : tile_.data());
        if (tile_.size() != 0) copy_nodes(tile_.data(), result_, corner, whole);
      }
    }
  }

  void write_tile(V* out) {
    const node_table<T, V>& table = data_.table;
    result_ = {passes_.size(), [&](std::size_t a) { return shape_[a]; }};
    produce(0, sorted_.size() != 0 ? sorted_.data() : table.summed(), out);
    if (table.has_coefficients()) copy_exact_nodes(0, table.values() + table.values_at.origin, out);
    for (const bool undefined : {false, true}) {
      for (std::size_t a = passes_.size(); a-- > 0;) fill_in(a, undefined, result_.lines(a), out);
    }
  }

  void prepare(std::size_t a, std::span<const line_query<T>> queries) {
    const axis<T, V>& along = data_.axes[a];
    pass& work = passes_[a];
    work.queries = queries;
    shape_[a] = queries.size();
    work.held.clear();
    work.at_samples.clear();
    const bool weighs = along.kind != axis_kind::line;
    if (weighs) work.stencils = {shape_[a], along.shape.width};
    for (std::size_t j = 0; j < shape_[a]; ++j) {
      line_query<T> query = queries[j];
      if (along.view.is_at_sample(query)) work.at_samples.push_back(j);
      if (is_filled(query)) query.where.rule = outside_kind::hold;
      weighs ? work.stencils.add(along, query, 0) : work.held.push_back(query);
    }
    if constexpr (in_packs) {
      if (weighs && is_last(a))
        taps_ = {work.stencils, shape_[a], along.kind == axis_kind::local && along.shape.width == 2};
    }
  }

  /// Resamples the numbers from `from` on along axis a and those after it.
  void produce(std::size_t a, const V* from, V* out) {
    pass& work = passes_[a];
    for (std::size_t& which : work.kept) which = none;
    if (data_.axes[a].kind == axis_kind::line) return by_lines(a, from, out);
    if (is_last(a)) return along_row(work.stencils, shape_[a], from, out);
    for (std::size_t j = 0; j < shape_[a]; ++j) across_slabs(a, work.stencils[j], from, out + j * slab_size(a));
  }

  const V* slab(std::size_t a, std::size_t i, const V* from) {
    pass& work = passes_[a];
    const std::size_t place = i % work.kept.size();
    V* const stored = &work.slabs[place * slab_size(a)];
    if (work.kept[place] != i) produce(a + 1, from + source_.step(a, i), stored);
    work.kept[place] = i;
    return stored;
  }

  void along_row(const stencil_list<R>& stencils, std::size_t n, const V* row, V* out) const {
    const W zero = filled_like(convert<W>(row[0]), R(0));
    const auto sum = [&](std::size_t j) {
      out[j] = convert<V>(stencils[j].sum(zero, [&](std::size_t i) { return convert<W>(row[i]); }));
    };
    if constexpr (in_packs) {
      if (!taps_.empty()) {
        taps_.apply(level_, row, out);
        for (const std::size_t j : taps_.left_out) sum(j);
        return;
      }
    }
    for (std::size_t j = 0; j < n; ++j) sum(j);
  }

  void across_slabs(std::size_t a, const stencil<R>& weights, const V* from, V* out) {
    const std::size_t n = slab_size(a);
    std::vector<const V*>& rows = passes_[a].rows;
    std::vector<R>& factors = passes_[a].factors;
    rows.clear();
    factors.clear();
    weights.for_each([&](std::size_t i, const R& weight) {
      rows.push_back(slab(a, i, from));
      factors.push_back(weight);
    });
    const bool between = weights.mode == summing::between;
    if (between && rows.size() == 1) return copy_items(rows[0], n, out);
    if constexpr (in_packs) {
      if ((between || weights.mode == summing::plain) && rows.size() - 1 < rows_kernel<R>::max_rows) {
        return run_at(level_, rows_kernel<R>{rows.data(), factors.data(), rows.size(), between, out, n});
      }
    }
    const std::uint32_t first = 0;
    const stencil<R> dense{&first, factors.data(), 1, rows.size(), rows.size(), weights.mode};
    const W zero = filled_like(convert<W>(from[0]), R(0));
    for (std::size_t k = 0; k < n; ++k) {
      out[k] = convert<V>(dense.sum(zero, [&](std::size_t j) { return convert<W>(rows[j][k]); }));
    }
  }

  void by_lines(std::size_t a, const V* from, V* out) {
    const axis<T, V>& along = data_.axes[a];
    const std::size_t n = slab_size(a);
    for (std::size_t i = 0; !is_last(a) && i < along.size(); ++i) slab(a, i, from);
    const V* const samples = is_last(a) ? from : passes_[a].slabs.data();
    buffer<W> y(along.search.knots().size());
    buffer<W> results(shape_[a]);
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t i = 0; i < y.size(); ++i) y[i] = convert<W>(samples[(i < along.size() ? i : 0) * n + k]);
      along.method->on_line(along.search, {along.search.knots(), y.view(), shape_of(along.search)}, along.rule,
                            passes_[a].held, 0, results.data(), along.name.text());
      for (std::size_t j = 0; j < results.size(); ++j) out[j * n + k] = convert<V>(results[j]);
    }
  }

  /// B-splines give a node's value only to rounding.
  void copy_exact_nodes(std::size_t a, const V* values, V* out) const {
    for (const std::size_t j : passes_[a].at_samples) {
      const V* const node = values + data_.table.values_at.step(a, passes_[a].queries[j].knot % data_.axes[a].size());
      is_last(a) ? static_cast<void>(out[j] = *node) : copy_exact_nodes(a + 1, node, out + j * slab_size(a));
    }
  }

  /// The fill of an earlier axis covers that of a later one, and the NaN of a NaN coordinate covers both.
  void fill_in(std::size_t a, bool undefined, const line_set& lines, V* values) const {
    for (std::size_t j = 0; j < lines.length; ++j) {
      const line_query<T>& query = passes_[a].queries[j];
      if (!is_filled(query) || is_nan(query.q) != undefined) continue;
      const W& fill = data_.axes[a].rule.fill[query.where.above ? 1 : 0];
      const V value = convert<V>(query.where.rule == outside_kind::fill ? fill : filled_like(fill, not_a_number<R>()));
      for (std::size_t line = 0; line < lines.count(); ++line) values[lines.start(line) + j * lines.step] = value;
    }
  }

  const grid_data<T, V>& data_;
  const resample_plan<T, V>& plan_;
  std::size_t shape_[max_axes] = {};  ///< of the tile
  layout source_, result_;
  buffer<V> sorted_;  ///< the table in the layout of `source_`, unless it has that already
  buffer<V> tile_;    ///< empty if one tile is the whole
  std::vector<pass> passes_;
  tap_table<std::conditional_t<in_packs, R, float>> taps_;
  simd::level level_ = simd::active();
};

}  // namespace batten::detail
