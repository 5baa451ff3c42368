// Conservative regridding, one axis at a time.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "../../piecewise/pchip.hpp"
#include "builder/layout.hpp"
#include "cell_overlaps.hpp"
#include "input/array_shape.hpp"
#include "resample_kernel.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// As in `resampler`, the last axis is done first, and a slab is the values at one index of an axis, done along the
/// axes after it. The `parts` of an array are one more index. Sums are of type R, but long ones of the edges' type C.
template <real C, real R>
class rebinner {
 public:
  static constexpr const char* name = "rebin";

  BATTEN_COLD rebinner(std::span<const input<C>> edges, std::span<const input<C>> new_edges, std::size_t parts,
                       bool totals, bool smooth)
      : parts_(parts), totals_(totals), smooth_(smooth) {
    const std::size_t rank = edges.size();
    if (rank == 0 || rank > max_axes) refuse(name, "there must be from 1 to ", max_axes, " axes, but there are ", rank);
    if (new_edges.size() != rank)
      refuse(name, "the edges have ", rank, " axes, but the new edges have ", new_edges.size());
    std::size_t counts[2] = {parts, parts};
    for (std::size_t a = 0; a < rank; ++a) {
      count_nodes(counts[0], max_of<std::size_t>(edges[a].size(), 1) - 1, a, name);
      count_nodes(counts[1], max_of<std::size_t>(new_edges[a].size(), 1) - 1, a, name);
    }
    passes_.reserve(rank);
    for (std::size_t a = 0; a < rank; ++a) {
      const axis_name who = rank == 1 ? axis_name(name) : axis_name(name, a);
      passes_.push_back({who, {edges[a], new_edges[a], who.text()}});
    }
    source_ = {rank + 1, [&](std::size_t a) { return a < rank ? passes_[a].overlaps.old_count() : parts; }};
    result_ = {rank + 1, [&](std::size_t a) { return a < rank ? passes_[a].overlaps.new_count() : parts; }};
  }

  std::size_t new_cells() const { return result_.size / parts_; }

  BATTEN_COLD void check_values(std::size_t count, const array_shape& shape) const {
    if (count == source_.size / parts_)
      return shape.require({source_.length, passes_.size()}, false, "the values", name);
    message text(name, {"there are ", count, " values, but the edges bound "});
    for (std::size_t a = 0; a < passes_.size(); ++a) text.append({a > 0 ? " by " : "", source_.length[a]});
    text.append({" cells; an axis has one more edge than cells",
                 count > source_.size / parts_ ? ", so for centres pass cell_edges(centres)" : ""});
    stop(failure::invalid_data, text);
  }

  /// `fill` has the parts of the mean on that side, which is 0 for the side of smaller coordinates.
  BATTEN_COLD void set_rule(std::size_t a, std::size_t side, outside_kind rule, std::span<const R> fill) {
    pass& work = passes_[a];
    if (rule > outside_kind::hold && rule != outside_kind::wrap) {
      refuse(work.who.text(), "the rule must be outside::error, nan, fill, hold or wrap");
    }
    if (work.overlaps.is_negated) side = 1 - side;
    work.overlaps.rules[side] = rule;
    work.fill[side].resize(parts_);
    for (std::size_t k = 0; k < parts_ && rule == outside_kind::fill; ++k) {
      if (totals_ && (is_nan(fill[k]) || fill[k] != 0)) {
        refuse(work.who.text(), "a fill is a mean, so with totals it must be 0, but it is ", fill[k]);
      }
      if (!is_finite(fill[k]) && (smooth_ || !is_nan(fill[k])))
        refuse(work.who.text(), "the fill ", fill[k], " is not finite");
      has_holes_ = has_holes_ || is_nan(fill[k]);
      work.fill[side][k] = fill[k];
    }
  }

  void write(const R* values, R* out) {
    find_holes(values);
    for (pass& work : passes_) work.overlaps.find(totals_, smooth_, has_holes_, work.who.text());
    for (std::size_t a = 0; a + 1 < passes_.size(); ++a) {
      passes_[a].kept.resize(min_of(max_rows, source_.length[a]));
      passes_[a].slabs = buffer<R>(passes_[a].kept.size() * slab_size(a));
    }
    if constexpr (machine_real<R>) {
      if (parts_ == 1) taps_ = {passes_.back().overlaps, passes_.back().overlaps.new_count(), false};
    }
    buffer<R> covered;
    has_holes_ ? write_around_holes(values, out, covered) : produce(0, values, out);
    if (!are_finite(out, result_.size)) {
      refuse(name, "the result overflows the type of the values; if a huge number marks a missing one, make it NaN");
    }
    for (std::size_t i = 0; i < covered.size(); ++i)
      out[i] = covered[i] > 0 ? R(out[i] / covered[i]) : not_a_number<R>();
    for (std::size_t a = 0; a < passes_.size(); ++a) mark_beyond(a, out);
  }

 private:
  /// So many slabs are summed at a time.
  static constexpr std::size_t max_rows = 8;

  using overlap_list = cell_overlaps<C, R>;

  struct pass {
    axis_name who;
    overlap_list overlaps;
    std::vector<R> fill[2] = {};
    buffer<R> slabs{};
    std::vector<std::size_t> kept{};  ///< which slab each place has, plus 1
    std::vector<C> long_sums{};
  };

  std::size_t slab_size(std::size_t a) const { return static_cast<std::size_t>(result_.stride[a]); }

  bool are_finite(const R* numbers, std::size_t count) const {
    if (!nan_may_pass()) return all_are_finite(level_, numbers, count);
    std::size_t i = 0;
    while (i < count && is_finite(numbers[i])) ++i;
    return i == count;
  }

  void find_holes(const R* values) {
    if (are_finite(values, source_.size)) return;
    has_holes_ = true;
    for (std::size_t i = 0; i < source_.size; ++i) {
      if (is_finite(values[i]) || (is_nan(values[i]) && !totals_ && !smooth_)) continue;
      report_not_finite<R>(values[i], "values", i / parts_, error_sink(name),
                           "; a NaN is a hole among means, but not with totals or smooth");
    }
  }

  /// A mean over what is no hole is the mean with 0 in the holes, over the share that isn't one.
  void write_around_holes(const R* values, R* out, buffer<R>& covered) {
    covered = buffer<R>(result_.size);
    buffer<R> known(source_.size);
    std::vector<std::vector<R>> fills;
    for (const pass& work : passes_) fills.insert(fills.end(), work.fill, work.fill + 2);
    for (const bool is_share : {false, true}) {
      const auto filled = [&](const R& value) { return is_nan(value) ? R(0) : is_share ? R(1) : value; };
      for (std::size_t i = 0; i < known.size(); ++i) known[i] = filled(values[i]);
      for (std::size_t side = 0; side < fills.size(); ++side) {
        for (std::size_t k = 0; k < parts_; ++k) passes_[side / 2].fill[side % 2][k] = filled(fills[side][k]);
      }
      produce(0, known.data(), is_share ? covered.data() : out);
    }
  }

  /// Rebins the values from `from` on along axis a and those after it.
  void produce(std::size_t a, const R* from, R* out) {
    pass& work = passes_[a];
    const overlap_list& overlaps = work.overlaps;
    const bool is_last = a + 1 == passes_.size();
    for (std::size_t& which : work.kept) which = 0;
    if (is_last) along_row(overlaps, from, out);
    const auto is_filled = [&](std::size_t side) { return overlaps.rules[side] == outside_kind::fill; };
    if (is_last && !smooth_ && !is_filled(0) && !is_filled(1)) return;
    for (std::size_t k = 0; k < overlaps.new_count(); ++k) {
      const std::size_t j = overlaps.in_order(k);
      const auto& cell = overlaps.cells[j];
      R* const sums = out + j * slab_size(a);
      if (!is_last) across_slabs(a, overlaps[j], from, sums);
      for (std::size_t p = 0; p < cell.parts; ++p) add_curved_part(a, overlaps.parts[cell.first_part + p], from, sums);
      for (std::size_t side = 0; side < 2; ++side) {
        if (cell.beyond[side] == 0) continue;
        for (std::size_t i = 0; i < slab_size(a); ++i) sums[i] += cell.beyond[side] * work.fill[side][i % parts_];
      }
    }
  }

  /// The slab at an index that may have gone round the period. Those of `max_rows` neighbours are kept at once.
  const R* slab(std::size_t a, std::size_t index, const R* from) {
    pass& work = passes_[a];
    const std::size_t i = wrapped_index(index, source_.length[a]);
    if (a + 1 == passes_.size()) return from + source_.step(a, i);
    const std::size_t place = index % work.kept.size();
    R* const stored = &work.slabs[place * slab_size(a)];
    if (work.kept[place] != i + 1) produce(a + 1, from + source_.step(a, i), stored);
    work.kept[place] = i + 1;
    return stored;
  }

  void along_row(const overlap_list& overlaps, const R* row, R* out) const {
    const auto sum = [&](std::size_t j) {
      const stencil<R> weights = overlaps[j];
      for (std::size_t k = 0; k < parts_; ++k) {
        C total = 0;
        weights.for_each(
            [&](std::size_t i, const R& weight) { total += static_cast<C>(weight) * row[i * parts_ + k]; });
        out[j * parts_ + k] = static_cast<R>(total);
      }
    };
    if constexpr (machine_real<R>) {
      if (!taps_.empty()) {
        taps_.apply(level_, row, out);
        for (const std::size_t j : taps_.left_out) sum(j);
        return;
      }
    }
    for (std::size_t j = 0; j < overlaps.new_count(); ++j) sum(j);
  }

  void across_slabs(std::size_t a, const stencil<R>& weights, const R* from, R* out) {
    const std::size_t n = slab_size(a);
    const bool is_short = machine_real<R> && weights.width - 1 < max_rows;
    std::vector<C>& sums = passes_[a].long_sums;
    if (!is_short) sums.assign(n, C(0));
    for (std::size_t done = 0; done < weights.width; done += max_rows) {
      const std::size_t count = min_of(max_rows, weights.width - done);
      const R* rows[max_rows];
      for (std::size_t k = 0; k < count; ++k) rows[k] = slab(a, weights.first[0] + done + k, from);
      if constexpr (machine_real<R>) {
        run_at(level_, rows_kernel<R>{rows, weights.weights + done, count, false, out, n});
        if (is_short) return;
        for (std::size_t i = 0; i < n; ++i) sums[i] += out[i];
      } else {
        for (std::size_t k = 0; k < count; ++k) {
          for (std::size_t i = 0; i < n; ++i) sums[i] += rows[k][i] * weights.weights[done + k];
        }
      }
    }
    for (std::size_t i = 0; i < n; ++i) out[i] = static_cast<R>(sums[i]);
  }

  /// The profile within a cell is the slope of the PCHIP through the running integral. The secants of that are the
  /// means p, so only the cell's neighbours enter, and nothing cancels. With the slopes k0 and k1 at its edges, it is
  /// `k0 (1 - u)² + 2 (3 p - k0 - k1) u (1 - u) + k1 u²`, which has the sign of p.
  void add_curved_part(std::size_t a, const typename overlap_list::part_of_cell& part, const R* from, R* sums) {
    const overlap_list& overlaps = passes_[a].overlaps;
    const auto& [cell, weight, s, t, after_s, after_t] = part;
    const std::size_t n = overlaps.old_count();
    const bool is_periodic = overlaps.rules[0] == outside_kind::wrap && overlaps.rules[1] == outside_kind::wrap;
    const std::size_t at = is_periodic && cell == 0 ? n : cell;
    const bool has[2] = {at > 0, is_periodic || at + 1 < n};
    const std::size_t beside[2] = {has[0] ? at - 1 : at, has[1] ? at + 1 : at};
    const C h = overlaps.width(cell);
    const C gaps[2] = {overlaps.width(wrapped_index(beside[0], n)), overlaps.width(wrapped_index(beside[1], n))};
    const R* const neighbours[2] = {slab(a, beside[0], from), slab(a, beside[1], from)};
    const R* const own = slab(a, at, from);
    const C inner[2] = {pchip_weight(gaps[0], h), pchip_weight(gaps[1], h)};
    const C units[2] = {totals_ ? C(h / gaps[0]) : C(1), totals_ ? C(h / gaps[1]) : C(1)};
    const C early = (after_s * after_s + after_s * after_t + after_t * after_t) / 3;
    const C middle = (2 * s * after_s + 2 * t * after_t + s * after_t + t * after_s) / 3;
    const C late = (s * s + s * t + t * t) / 3;
    for (std::size_t i = 0; i < slab_size(a); ++i) {
      const C p = own[i];
      const C next[2] = {C(neighbours[0][i] * units[0]), C(neighbours[1][i] * units[1])};
      const auto slope = [&](std::size_t side) {
        return has[side] ? pchip_slope(inner[side], next[side], p)
                         : pchip_end_slope(C(h / (h + gaps[1 - side])), p, next[1 - side]);
      };
      const C k0 = slope(0);
      const C k1 = slope(1);
      const C mean = k0 * early + (3 * p - k0 - k1) * middle + k1 * late;
      sums[i] += static_cast<R>((p < 0 ? min_of(mean, C(0)) : max_of(mean, C(0))) * part.weight);
    }
  }

  void mark_beyond(std::size_t a, R* out) const {
    const overlap_list& overlaps = passes_[a].overlaps;
    const line_set lines = result_.lines(a);
    for (std::size_t side = 0; side < 2; ++side) {
      for (std::size_t j = 0; overlaps.rules[side] == outside_kind::nan && j < lines.length; ++j) {
        if (overlaps.cells[j].beyond[side] == 0) continue;
        for (std::size_t line = 0; line < lines.count(); ++line)
          out[lines.start(line) + j * lines.step] = not_a_number<R>();
      }
    }
  }

  std::size_t parts_;
  bool totals_, smooth_;
  bool has_holes_ = false;
  std::vector<pass> passes_;
  layout source_, result_;
  tap_table<std::conditional_t<machine_real<R>, R, float>> taps_;
  simd::level level_ = simd::active();
};

}  // namespace batten::detail
