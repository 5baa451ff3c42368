// Knots that are checked, ascending, and quick to search.
#pragma once

#include "../../../detail/buffer.hpp"
#include "../../../detail/traps.hpp"
#include "../checks.hpp"
#include "../input.hpp"
#include "search_table.hpp"

#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// The knots and their search table: the inside of `locator`, which every interpolant shares.
template <real T>
class knot_search {
 public:
  knot_search() = default;

  knot_search(const input<T>& x, const needs& need, const critic& judge) { take(x, need, judge); }

  /// For a search that is still empty.
  void take(const input<T>& x, const needs& need, const critic& judge) {
    check_count(x.size(), need, judge);
    const trap_guard<T> guard;
    const std::size_t n = x.size();
    knots_ = buffer<T>(n + padding);
    const std::span<T> given = knots_.view().first(n);
    x.read(given, "x", judge);
    check_order<T>(given, judge, need.cleanable);
    descending_ = descends<T>(given);
    if (descending_) reverse(given);
    for (std::size_t i = 0; i < padding; ++i) knots_[n + i] = given.back();
    lo_ = given.front();
    hi_ = given.back();
    count_ = static_cast<std::uint32_t>(n);
    table_.build(knots());
  }

  bool empty() const { return knots_.data() == nullptr; }
  std::span<const T> knots() const { return {knots_.data(), empty() ? 0 : count_}; }

  /// The knots that the caller gave: all but one that close_at() added.
  std::span<const T> sites() const { return knots().first(knots().size() - (closed_ && !empty() ? 1 : 0)); }

  /// Adds a knot above the others that has no sample of its own: the end of a period.
  void close_at(const T& end) {
    buffer<T> longer(count_ + std::size_t{1} + padding);
    for (std::size_t i = 0; i < longer.size(); ++i) longer[i] = i < count_ ? knots_[i] : end;
    knots_ = std::move(longer);
    hi_ = end;
    ++count_;
    closed_ = true;
    table_ = {};
    table_.build(knots());
  }

  /// Whether the caller gave them from the largest down.
  bool descending() const { return descending_; }

  /// False for NaN, and for every q when there are no knots.
  BATTEN_INLINE bool covers(const T& q) const { return lo_ <= q && q <= hi_ && !empty(); }

  BATTEN_INLINE search_view<T> view() const { return table_.view(knots_.data(), count_); }

  /// For a q that the knots cover: mostly the last knot that is not above it, and always one of them.
  BATTEN_INLINE std::size_t first_try(const T& q) const {
    const std::size_t start = table_.start(q);
    return start + static_cast<std::size_t>(knots_[start + 1] <= q);
  }

  /// The last knot that is not above q, or 0 if there is none.
  std::uint32_t find_clamped(const T& q) const { return q < lo_ ? 0 : q < hi_ ? view().find(q) : count_ - 1; }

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
