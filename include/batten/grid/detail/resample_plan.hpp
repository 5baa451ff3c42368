// The new axes of a resampling, and how to do it in little time and memory.
#pragma once

#include "../../core/detail/blocks.hpp"
#include "../../detail/callable.hpp"
#include "builder/grid_data.hpp"

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// A copy of the axes to resample onto.
template <real T>
struct new_axes {
  std::size_t rank;
  std::size_t lengths[max_axes] = {};
  buffer<T> coordinates;  ///< those of one axis after another
  std::size_t nodes = 1;

  template <class V, axis_list Axes>
  new_axes(const std::vector<axis<T, V>>& axes, const char* who, const Axes& onto) : rank(axes.size()) {
    check_marks<item_t<Axes>>();
    if (size_of(onto) != rank) {
      refuse(who, "it has ", rank, " axes, but was given ", size_of(onto), " to resample onto");
    }
    std::size_t a = 0;
    for (const auto& x : onto) lengths[a++] = size_of(unmarked(x));
    std::size_t total = 0;
    for (a = rank; a-- > 0; total += lengths[a]) {
      if (lengths[a] > min_of(max_nodes / max_of<std::size_t>(nodes, 1), max_nodes / max_runs)) {
        refuse(axes[a].name.text(), "resampling it needs more than the limit of ", max_nodes, " nodes");
      }
      nodes *= lengths[a];
    }
    coordinates = buffer<T>(total);
    T* next = coordinates.data();
    for (const auto& x : onto) {
      for (const auto& q : unmarked(x)) *next++ = plain_cast<T>(q);
    }
  }

  /// Checks the caller's range, and has `write(span)` fill it. It may overlap the values that are `borrowed`.
  template <class V, output_for<V> Out, callable<std::span<V>> Write>
  void write_to(Out& out, std::span<const V> borrowed, const char* who, const Write& write) const {
    array_shape::of(out).require({lengths, rank}, false, "the output", who);
    if (size_of(out) != nodes)
      refuse(who, "the new axes have ", nodes, " nodes, but the output has room for ", size_of(out));
    if constexpr (array_of<Out, V>) {
      if (!may_overwrite(out, borrowed)) return write({std::to_address(std::ranges::begin(out)), nodes});
    }
    through_buffer<T, V>(out, write);
  }

  /// Gives `evaluate` a batch for each few thousand nodes. `out` has a place for each.
  template <class V, callable<batch<T, V>> Evaluate>
  void evaluate_nodes(std::span<V> out, const Evaluate& evaluate) const {
    const std::size_t most = min_of(out.size(), 8 * block_size);
    buffer<T> points(most * rank);
    std::size_t index[max_axes] = {};
    for (std::size_t done = 0; done < out.size(); done += most) {
      const std::size_t count = min_of(most, out.size() - done);
      for (std::size_t k = 0; k < count; ++k) {
        const T* x = coordinates.data();
        for (std::size_t a = 0; a < rank; x += lengths[a++]) points[k * rank + a] = x[index[a]];
        for (std::size_t a = rank; a-- > 0; index[a] = 0) {
          if (++index[a] < lengths[a]) break;
        }
      }
      evaluate({points.view().first(count * rank), out.subspan(done, count), done});
    }
  }
};

/// Working one axis at a time shares the work between the new nodes, but reads whole lines of the table, and keeps
/// slabs: see `resampler`. So a plan splits the new nodes into tiles that need little memory, and gives up on that way
/// where single queries, which read only what is within their reach, would be quicker.
template <real T, class V>
class resample_plan {
 public:
  struct along_axis {
    std::vector<line_query<T>> queries;
    std::size_t tile = 0;    ///< how many of them are done at a time
    std::size_t places = 0;  ///< how many slabs are kept
    std::size_t tiled = 0;   ///< how many lie outside, under `outside::tile`
  };

  std::vector<along_axis> axes;

  /// Checks every new coordinate, before any work is done.
  resample_plan(const grid_data<T, V>& data, const new_axes<T>& onto)
      : axes(data.axes.size()), data_(data), nodes_(static_cast<double>(onto.nodes)) {
    const T* next = onto.coordinates.data();
    for (std::size_t a = 0; a < axes.size(); next += onto.lengths[a++]) check(a, {next, onto.lengths[a]});
    if (onto.nodes == 0) return;
    const double affordable =
        vector_gain * cost_by_queries() - placing_cost * static_cast<double>(onto.coordinates.size());
    if (affordable < 0) return;
    next = onto.coordinates.data();
    for (std::size_t a = 0; a < axes.size(); next += onto.lengths[a++]) place(a, {next, onto.lengths[a]});
    const double budget = max_of(2 * (table_size() + nodes_), small_workspace);
    while (workspace() > budget && halve_tile()) {
    }
    goes_by_axes_ = cost_by_axes() <= affordable;
  }

  /// If not, the rest of the plan is unfinished.
  bool goes_by_axes() const { return goes_by_axes_; }

 private:
  /// Numbers that fit in a cache, and so are never worth a split.
  static constexpr double small_workspace = 1 << 17;

  /// Costs are counted in the products of a weighted sum. Fitting a line takes about this many for each sample, and
  /// far fewer where a batch fits a short line in each vector lane.
  static constexpr double fit_cost = 48, lane_fit_cost = 4;

  /// A sum of whole slabs takes no search and no gather, so each product is about this much quicker than a query's.
  static constexpr double vector_gain = 2;

  /// What it takes to place a new coordinate, and to make and store its weights.
  static constexpr double placing_cost = 128;

  void check(std::size_t a, std::span<const T> coordinates) {
    const axis<T, V>& one = data_.axes[a];
    axes[a].tile = coordinates.size();
    for (std::size_t j = 0; j < coordinates.size(); ++j) {
      if (one.search.covers(coordinates[j])) continue;
      if (one.checked_place(coordinates[j], j).where.rule == outside_kind::tile) ++axes[a].tiled;
    }
  }

  void place(std::size_t a, std::span<const T> coordinates) {
    const axis<T, V>& one = data_.axes[a];
    along_axis& own = axes[a];
    own.queries.resize(own.tile);
    std::size_t turns[2] = {};
    for (std::size_t j = 0; j < own.tile; ++j) {
      const line_query<T>& query = own.queries[j] = one.checked_place(coordinates[j], j);
      if (j > 0 && query.knot != own.queries[j - 1].knot) ++turns[query.knot < own.queries[j - 1].knot];
    }
    const bool keeps_all =
        one.kind == axis_kind::line || one.search.is_periodic() || own.tiled > 0 || min_of(turns[0], turns[1]) > 1;
    if (a + 1 < axes.size()) own.places = keeps_all ? one.count() : min_of<std::size_t>(one.shape.width, one.count());
  }

  double table_size() const { return static_cast<double>(data_.table.summed_at.size); }

  /// The numbers in the slabs and the weights of one tile.
  double workspace() const {
    double total = 0;
    double slab = 1;
    for (std::size_t a = axes.size(); a-- > 0;) {
      const auto length = static_cast<double>(axes[a].tile);
      total += slab * static_cast<double>(axes[a].places);
      if (data_.axes[a].kind == axis_kind::cardinal) total += length * static_cast<double>(data_.axes[a].shape.width);
      slab *= length;
    }
    return total;
  }

  /// Along the axis where that saves the most. False if none saves anything.
  bool halve_tile() {
    along_axis* best = nullptr;
    double least = workspace();
    for (along_axis& one : axes) {
      const std::size_t whole = std::exchange(one.tile, (one.tile + 1) / 2);
      if (const double left = workspace(); left < least) {
        best = &one;
        least = left;
      }
      one.tile = whole;
    }
    if (best != nullptr) best->tile = (best->tile + 1) / 2;
    return best != nullptr;
  }

  double cost_by_axes() const {
    double cost = 0;  // of a slab
    double slab = 1;
    for (std::size_t a = axes.size(); a-- > 0;) {
      const axis<T, V>& one = data_.axes[a];
      const auto length = static_cast<double>(axes[a].tile);
      const auto count = static_cast<double>(one.count());
      const double weights = length * static_cast<double>(one.shape.width);
      cost = one.kind == axis_kind::line ? count * cost + slab * (count + length) * fit_cost
                                         : min_of(count, weights) * cost + slab * weights;
      cost += static_cast<double>(axes[a].places);
      slab *= length;
    }
    const bool is_copied = coefficient_layout(data_.axes) != data_.table.summed_at;
    return cost * (nodes_ / slab) + (is_copied ? table_size() : 0);
  }

  /// Before any tile is halved.
  double cost_by_queries() const {
    double cost = 0;  // of a query along the later axes
    for (std::size_t a = axes.size(); a-- > 0;) {
      const axis<T, V>& one = data_.axes[a];
      if (one.kind == axis_kind::line) {
        const auto count = static_cast<double>(one.count());
        const double tiled = static_cast<double>(axes[a].tiled) / static_cast<double>(axes[a].tile);
        cost = min_of(count, 2 * static_cast<double>(one.reach) + tiled * count) *
               (cost + (data_.has_lanes ? lane_fit_cost : fit_cost));
      } else {
        cost = static_cast<double>(one.shape.width) * (cost + 1);
      }
    }
    const bool is_vectorised = data_.all_local || data_.has_lanes;
    return (is_vectorised ? cost : cost + placing_cost * static_cast<double>(axes.size())) * nodes_;
  }

  const grid_data<T, V>& data_;
  double nodes_;
  bool goes_by_axes_ = false;
};

}  // namespace batten::detail
