// Knots that are checked, ascending, and quick to search.
#pragma once

#include "../../../detail/buffer.hpp"
#include "../../../detail/traps.hpp"
#include "../checks.hpp"
#include "../input.hpp"
#include "../placement.hpp"
#include "search_table.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

BATTEN_HD_BEGIN
namespace batten::detail {

/// What marks have done to the knots.
///
/// A jump is held as two equal knots, so that each run ends in a knot of its own and the search needs no other change.
/// A period is held as one more knot, at its end.
template <real T>
struct knot_marks : axis_style<T> {
  buffer<std::uint32_t> sample_indices;  ///< the caller's index of each knot's sample; empty if there is no mark
  buffer<T> distinct;                    ///< if there are jumps, each x once
  std::uint32_t samples = 0;             ///< how many the caller gave
  bool takes_jumps = false;
  bool starts_at_jump = false;  ///< then the sample below that jump has no knot, as no query can reach it
  T rounding = 0;               ///< how far from the end of the period its closing sample may lie
};

/// The knots as one query reads them.
template <real T>
struct knots_view {
  point_search<T> search;
  interval<T> domain;
  axis_style<T> style;

  BATTEN_HD_INLINE knot_span<T> knots() const { return {search.x, search.count}; }
  BATTEN_HD_INLINE bool covers(const T& q) const {
    return domain.lo <= q && q <= domain.hi && !(nan_may_pass() && is_nan(q));
  }

  /// The same for knots that may be empty.
  BATTEN_HD_INLINE bool has_inside(const T& q) const { return domain.lo <= q && q <= domain.hi && search.x != nullptr; }
};

/// The knots and their search table: the inside of `locator`, which every interpolant shares.
template <real T>
class knot_search {
 public:
  knot_marks<T> marks;

  knot_search() = default;

  knot_search(const input<T>& x, const sample_requirements& need, const error_sink& errors) {
    const trap_guard<T> guard;
    read(x, need, errors);
    finish();
  }

  /// Checks and copies the knots, for a search that is still empty. finish() must follow.
  void read(const input<T>& x, const sample_requirements& need, const error_sink& errors) {
    check_count(x.size(), need, errors);
    knots_ = buffer<T>(x.size() + padding);
    const std::span<T> given = knots_.view().first(x.size());
    x.read(given, "x", errors);
    check_order<T>(given, errors, need.is_axis);
    descending_ = descends<T>(given);
    if (descending_) reverse(given);
  }

  /// The same for knots that are checked, and ascend but for jumps. If `closed`, the last is the end of a period.
  void assign(std::span<const T> x, bool was_descending, bool closed) {
    buffer<T> padded(x.size() + padding);
    for (std::size_t i = 0; i < x.size(); ++i) padded[i] = x[i];
    knots_ = std::move(padded);
    descending_ = was_descending;
    closed_ = closed;
    table_ = {};
  }

  /// Builds the table for the search.
  void finish() {
    count_ = static_cast<std::uint32_t>(knots_.size() - padding);
    lo_ = knots_[0];
    hi_ = knots_[count_ - 1];
    for (std::size_t i = 0; i < padding; ++i) knots_[count_ + i] = hi_;
    table_.build(knots());
  }

  void adopt(std::span<const T> x, bool was_descending, bool closed) {
    assign(x, was_descending, closed);
    finish();
  }

  bool empty() const { return knots_.data() == nullptr; }
  std::span<const T> knots() const { return {knots_.data(), empty() ? 0 : count_}; }

  /// The knots that have a sample of their own: all but the end of a period.
  std::span<const T> sites() const { return knots().first(knots().size() - (closed_ && !empty() ? 1 : 0)); }

  interval<T> domain() const { return {lo_, hi_}; }

  bool has_jumps() const { return marks.distinct.size() != 0; }
  bool is_periodic() const { return marks.period > 0; }
  std::size_t sample_count() const { return marks.samples != 0 ? marks.samples : sites().size(); }

  /// The caller's index of the sample at a knot.
  std::size_t sample_at(std::size_t knot) const {
    return marks.samples != 0 ? marks.sample_indices[knot] : descending_ ? sites().size() - 1 - knot : knot;
  }

  /// Whether the caller gave them from the largest down.
  bool descending() const { return descending_; }

  /// False for NaN, and for every q when there are no knots.
  BATTEN_INLINE bool covers(const T& q) const { return lo_ <= q && q <= hi_ && !empty(); }

  BATTEN_INLINE search_view<T> view() const { return table_.view(knots_.data(), count_); }

  BATTEN_INLINE knots_view<T> for_one_query() const { return {view(), domain(), marks}; }

  void add_to(view_block& block) const {
    block.add(knots_);
    table_.add_to(block);
  }

  std::uint32_t find_clamped(const T& q) const { return view().find_clamped(q); }

 private:
  static constexpr std::size_t padding = 2;

  buffer<T> knots_;
  search_table<T> table_;
  T lo_ = 0;
  T hi_ = 0;
  std::uint32_t count_ = 0;
  bool descending_ = false;
  bool closed_ = false;
};

[[noreturn]] inline void refuse_empty(const char* who) {
  refuse(who, "it is empty: default-constructed or moved from; assign it one that was built from samples");
}

}  // namespace batten::detail
BATTEN_HD_END
