// The share that each old cell has in each new one, along one axis of a rebinning.
#pragma once

#include "../../core/detail/checks.hpp"
#include "../../core/detail/data_rounding.hpp"
#include "../../core/detail/input.hpp"
#include "../../core/detail/placement.hpp"
#include "view/stencil.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// At least two finite numbers that ascend or descend, which messages call `name`.
template <real T>
std::vector<T> read_monotone(const input<T>& given, const char* name, const char* who, const char* remedy) {
  if (given.size() < 2 || given.size() > max_knots) {
    refuse(who, "there must be from 2 to ", max_knots, " ", name, ", but there are ", given.size(), remedy);
  }
  std::vector<T> x(given.size());
  given.read(x, name, error_sink(who));
  check_finite<T, T>(x, name, error_sink(who), "");
  const bool down = descends<T>(x);
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (x[i] != x[i - 1] && down == (x[i] < x[i - 1])) continue;
    refuse(who, "the ", name, " are not strictly sorted: ", name, "[", i, "] = ", x[i], " follows ", x[i - 1],
           "; if they are angles that pass their seam, unwrap() them", remedy);
  }
  check_width<T>(x, error_sink(who));
  return x;
}

/// Edges are of type C, and weights of type R. Both sets of edges are negated if the old ones descend, so that the old
/// cells ascend in the order of their values.
template <real C, real R>
class cell_overlaps {
 public:
  /// A part of an old cell, from s to t in a variable that runs from 0 to 1 across it.
  struct part_of_cell {
    std::size_t cell;
    C weight;
    C s, t;
    C after_s, after_t;  ///< 1 - s and 1 - t, with all their digits
  };

  struct new_cell {
    std::uint32_t first = 0;
    std::size_t start = 0, count = 0;  ///< among the weights
    std::size_t first_part = 0, parts = 0;
    R beyond[2] = {};  ///< its shares below and above the old edges, under `fill` or `nan`
  };

  std::vector<new_cell> cells;
  std::vector<part_of_cell> parts;  ///< those that `smooth` leaves out of the weights
  outside_kind rules[2] = {};
  bool is_negated = false;

  cell_overlaps(const input<C>& edges, const input<C>& new_edges, const char* who)
      : x_(read_monotone(edges, "edges", who, remedy)), onto_(read_monotone(new_edges, "new_edges", who, remedy)) {
    epsilon_ = max_of(max_of(data_epsilon<C, C>(x_), data_epsilon<C, C>(onto_)), static_cast<C>(epsilon<double>()));
    is_negated = x_[1] < x_[0];
    for (C& edge : x_) edge = is_negated ? C(-edge) : edge;
    for (C& edge : onto_) edge = is_negated ? C(-edge) : edge;
  }

  std::size_t old_count() const { return x_.size() - 1; }
  std::size_t new_count() const { return onto_.size() - 1; }
  C width(std::size_t i) const { return x_[i + 1] - x_[i]; }

  /// The number of the new cell that is k-th along the old ones.
  std::size_t in_order(std::size_t k) const { return onto_[1] < onto_[0] ? new_count() - 1 - k : k; }

  stencil<R> operator[](std::size_t j) const {
    const new_cell& one = cells[j];
    return {&one.first, weights_.data() + one.start, one.count > 0 ? 1U : 0U, one.count, old_count(), summing::plain};
  }

  /// After the rules are set. Next to a hole, a sliver that is only rounding would give a value to a cell that has
  /// none.
  void find(bool totals, bool smooth, bool drops_slivers, const char* who) {
    totals_ = totals;
    smooth_ = smooth;
    cells.resize(new_count());
    const bool down = onto_[1] < onto_[0];
    position from = place_edge(down ? new_count() : 0, drops_slivers, who);
    for (std::size_t k = 0; k < new_count(); ++k) {
      const std::size_t j = in_order(k);
      const position to = place_edge(down ? j : j + 1, drops_slivers, who);
      add_cell(cells[j], from, to);
      from = to;
      if (weights_.size() > max_knots / 8) refuse(who, "the new cells go round the period too often");
    }
  }

 private:
  static constexpr const char* remedy =
      "; if these are the centres of cells, pass cell_edges() of them, and keep latitudes within 90 degrees before "
      "taking their sines";

  /// A new edge among the old ones: `turns` periods from the point `at` of a cell, or that far beyond an end.
  struct position {
    C edge, at;
    std::size_t cell = 0;
    C turns = 0;
    bool is_beyond[2] = {};
  };

  /// How far rounding may part two edges that were meant to be one, beside a cell of that width. An edge near 0 may
  /// carry the rounding of a larger one, from which it was counted.
  C rounding_at(const C& edge, const C& gap) const {
    const C counted_from = min_of(max_of(C(-x_.front()), x_.back()), C(1e6 * gap));
    return max_of(min_of(C(2 * epsilon_ * magnitude(edge)), C(gap / 20)),
                  min_of(C(4 * epsilon_ * counted_from), C(gap / 1000)));
  }

  position place_edge(std::size_t index, bool snaps, const char* who) const {
    position p{onto_[index], min_of(max_of(onto_[index], x_.front()), x_.back())};
    const std::size_t side = p.edge > p.at ? 1 : 0;
    const C excess = magnitude(C(p.edge - p.at));
    if (excess > 0 && rules[side] == outside_kind::wrap) {
      const placement<C> reduced = reduce_by_period(x_.front(), x_.back(), p.edge);
      p.at = reduced.at;
      p.turns = reduced.periods;
    } else if (excess > 0) {
      p.is_beyond[side] = excess > rounding_at(p.at, width(side * (old_count() - 1)));
      if (p.is_beyond[side] && rules[side] == outside_kind::error) {
        const C sign = is_negated ? -1 : 1;
        fail(failure::out_of_domain, who, "new_edges[", index, "] = ", C(sign * p.edge),
             " is beyond the edges, which run from ", C(sign * x_.front()), " to ", C(sign * x_.back()),
             "; pass a rule such as outside::fill(0) or outside::nan, or outside::wrap if they span a period");
      }
    }
    for (std::size_t end = old_count(); end - p.cell > 1;) {
      const std::size_t middle = p.cell + (end - p.cell) / 2;
      (x_[middle] <= p.at ? p.cell : end) = middle;
    }
    if (!snaps) return p;
    C gap = width(p.cell);
    if (index > 0) gap = min_of(gap, magnitude(C(onto_[index] - onto_[index - 1])));
    if (index < new_count()) gap = min_of(gap, magnitude(C(onto_[index + 1] - onto_[index])));
    for (const C& edge : {x_[p.cell], x_[p.cell + 1]}) {
      if (magnitude(C(p.at - edge)) <= rounding_at(max_of(magnitude(p.edge), magnitude(edge)), gap)) p.at = edge;
    }
    return p;
  }

  /// A mean is over the sum of its lengths, and not the cell's own, so that its weights sum to 1 however those round.
  void add_cell(new_cell& made, const position& from, const position& to) {
    made.first_part = parts.size();
    lengths_.clear();
    covered_ = 0;
    const C beyond[2] = {from.is_beyond[0] ? C(min_of(to.edge, x_.front()) - from.edge) : C(0),
                         to.is_beyond[1] ? C(to.edge - max_of(from.edge, x_.back())) : C(0)};
    if (rules[0] == outside_kind::hold) add_length(0, beyond[0]);
    if (from.turns == to.turns) {
      add_span(from.cell, from.at, to.at, 1);
    } else {
      add_span(from.cell, from.at, x_.back(), 1);
      add_span(0, x_.front(), x_.back(), to.turns - from.turns - 1);
      add_span(0, x_.front(), to.at, 1);
    }
    if (rules[1] == outside_kind::hold) add_length(old_count() - 1, beyond[1]);
    C whole = covered_ + beyond[0] + beyond[1];
    if (whole == 0 && !totals_) add_length(from.cell, whole = 1);  // it is thinner than the rounding of its place

    made.first = static_cast<std::uint32_t>(lengths_.empty() ? 0 : lengths_[0].first);
    made.start = weights_.size();
    made.count = lengths_.size();
    made.parts = parts.size() - made.first_part;
    for (const auto& [cell, length] : lengths_)
      weights_.push_back(static_cast<R>(length / (totals_ ? width(cell) : whole)));
    for (part_of_cell& part : std::span(parts).subspan(made.first_part))
      part.weight /= totals_ ? width(part.cell) : whole;
    for (std::size_t side = 0; side < 2; ++side) {
      if (beyond[side] == 0 || rules[side] == outside_kind::hold) continue;
      made.beyond[side] = max_of(static_cast<R>(beyond[side] / whole), smallest_normal<R>());
    }
  }

  /// From a point of a cell on, that many times.
  void add_span(std::size_t cell, const C& from, const C& to, const C& times) {
    for (; times > 0 && cell < old_count() && x_[cell] < to; ++cell) {
      const C lo = max_of(from, x_[cell]);
      const C hi = min_of(to, x_[cell + 1]);
      if (!(lo < hi)) continue;
      covered_ += (hi - lo) * times;
      if (smooth_ && (lo != x_[cell] || hi != x_[cell + 1])) {
        const C h = width(cell);
        parts.push_back({cell, C(hi - lo), C((lo - x_[cell]) / h), C((hi - x_[cell]) / h), C((x_[cell + 1] - lo) / h),
                         C((x_[cell + 1] - hi) / h)});
        if (lengths_.empty() || lengths_.back().first != cell) lengths_.emplace_back(cell, 0);
      } else {
        add_length(cell, C((hi - lo) * times));
      }
    }
  }

  /// Each cell is the last one again, or follows it round the period.
  void add_length(std::size_t cell, const C& length) {
    if (length == 0) return;
    if (lengths_.empty() || lengths_.back().first != cell) lengths_.emplace_back(cell, 0);
    lengths_.back().second += length;
  }

  std::vector<C> x_, onto_;
  C epsilon_ = 0;
  bool totals_ = false, smooth_ = false;
  std::vector<R> weights_;
  std::vector<std::pair<std::size_t, C>> lengths_;  ///< of the old cells within the new one at hand
  C covered_ = 0;
};

}  // namespace batten::detail
