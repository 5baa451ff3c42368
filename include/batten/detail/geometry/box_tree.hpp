// A hierarchy of boxes around things that have a size.
#pragma once

#include "../callable.hpp"
#include "box.hpp"
#include "select.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// Whether a is nearer to q than b is. The sum is `|a - q|² - |b - q|²`, factored so that it doesn't lose the
/// difference when q is far away.
template <real R, std::size_t N>
bool is_nearer(const std::array<R, N>& a, const std::array<R, N>& b, const std::array<R, N>& q) {
  R sum = 0;
  BATTEN_UNROLL
  for (std::size_t k = 0; k < N; ++k) sum += (a[k] - b[k]) * ((a[k] - q[k]) + (b[k] - q[k]));
  return sum < 0;
}

/// Node i, from a root of 1, has the children 2i and 2i + 1, which share its items equally.
template <real R, std::size_t N, std::size_t LeafSize = 16>
class box_tree {
 public:
  using point = std::array<R, N>;
  using bounds = box<R, N>;

  box_tree() = default;

  template <callable<std::uint32_t> BoxOf>
  box_tree(std::vector<std::uint32_t> items, BoxOf box_of)
      : items_(std::move(items)), boxes_(2 * std::bit_ceil(items_.size() / LeafSize + 1)) {
    items_.shrink_to_fit();
    std::vector<entry> entries;
    entries.reserve(items_.size());
    for (const std::uint32_t item : items_) entries.push_back({box_of(item), item});
    build(1, entries);
    for (std::size_t i = 0; i < entries.size(); ++i) items_[i] = entries[i].item;
  }

  /// Calls `visit(item)` in every leaf whose box, and whose ancestors' boxes, are `wanted(box)` when their turn comes.
  /// Of two children, the one nearer to q goes first.
  template <predicate<const bounds&> Wanted, callable<std::uint32_t> Visit>
  void search(const point& q, const Wanted& wanted, const Visit& visit) const {
    search(1, items_, q, wanted, visit);
  }

  /// One more than the number of the last node.
  std::size_t node_limit() const { return boxes_.size(); }

  /// Calls `fn(node, items)` for every node, so that a caller can keep bounds of its own.
  template <callable<std::size_t, std::span<const std::uint32_t>> Fn>
  void for_each_node(const Fn& fn) const {
    for_each_node(1, items_, fn);
  }

  /// Looks for the least of something that is at least `lower_bound(node, box)` in each node, the lower child first.
  /// `visit(item)` lowers `limit`, and nodes whose bound is above that are left out.
  template <callable<std::size_t, const bounds&> LowerBound, callable<std::uint32_t> Visit>
  void minimise(const LowerBound& lower_bound, const R& limit, const Visit& visit) const {
    minimise(1, items_, lower_bound, limit, visit);
  }

  /// Calls `visit(item)` in every leaf whose box holds q, always in the same order. No branch depends on a box.
  template <callable<std::uint32_t> Visit>
  BATTEN_INLINE void for_each_containing(const point& q, const Visit& visit) const {
    struct pending {
      std::uint32_t node, first, count;
    } stack[34];
    stack[0] = {1, 0, static_cast<std::uint32_t>(items_.size())};
    for (std::size_t height = 1; height > 0;) {
      const auto [node, first, count] = stack[--height];
      if (2 * node >= boxes_.size()) {
        for (std::uint32_t i = first; i < first + count; ++i) visit(items_[i]);
        continue;
      }
      stack[height] = {2 * node, first, count / 2};
      height += boxes_[2 * node].contains(q) ? 1U : 0U;
      stack[height] = {2 * node + 1, first + count / 2, count - count / 2};
      height += boxes_[2 * node + 1].contains(q) ? 1U : 0U;
    }
  }

 private:
  struct entry {
    bounds extent;
    std::uint32_t item;
  };

  void build(std::size_t node, std::span<entry> entries) {
    bounds all = entries.front().extent;
    for (const entry& one : entries) {
      all.include(one.extent.lo);
      all.include(one.extent.hi);
    }
    boxes_[node] = all;
    if (2 * node >= boxes_.size()) return;
    const std::size_t half = entries.size() / 2;
    quickselect(entries, half,
                [a = all.longest_axis()](const entry& one) { return one.extent.lo[a] + one.extent.hi[a]; });
    build(2 * node, entries.first(half));
    build(2 * node + 1, entries.subspan(half));
  }

  template <predicate<const bounds&> Wanted, callable<std::uint32_t> Visit>
  void search(std::size_t node, std::span<const std::uint32_t> items, const point& q, const Wanted& wanted,
              const Visit& visit) const {
    if (!wanted(boxes_[node])) return;
    if (2 * node >= boxes_.size()) {
      for (const std::uint32_t item : items) visit(item);
      return;
    }
    const std::span<const std::uint32_t> halves[2] = {items.first(items.size() / 2), items.subspan(items.size() / 2)};
    const std::size_t first = is_nearer(boxes_[2 * node + 1].nearest_to(q), boxes_[2 * node].nearest_to(q), q) ? 1 : 0;
    search(2 * node + first, halves[first], q, wanted, visit);
    search(2 * node + 1 - first, halves[1 - first], q, wanted, visit);
  }

  template <callable<std::size_t, std::span<const std::uint32_t>> Fn>
  void for_each_node(std::size_t node, std::span<const std::uint32_t> items, const Fn& fn) const {
    fn(node, items);
    if (2 * node >= boxes_.size()) return;
    for_each_node(2 * node, items.first(items.size() / 2), fn);
    for_each_node(2 * node + 1, items.subspan(items.size() / 2), fn);
  }

  template <callable<std::size_t, const bounds&> LowerBound, callable<std::uint32_t> Visit>
  void minimise(std::size_t node, std::span<const std::uint32_t> items, const LowerBound& lower_bound, const R& limit,
                const Visit& visit) const {
    if (2 * node >= boxes_.size()) {
      for (const std::uint32_t item : items) visit(item);
      return;
    }
    const std::span<const std::uint32_t> halves[2] = {items.first(items.size() / 2), items.subspan(items.size() / 2)};
    const R lower_bounds[2] = {lower_bound(2 * node, boxes_[2 * node]),
                               lower_bound(2 * node + 1, boxes_[2 * node + 1])};
    const std::size_t first = lower_bounds[1] < lower_bounds[0] ? 1 : 0;
    for (std::size_t k = 0; k < 2; ++k) {
      if (lower_bounds[first ^ k] <= limit)
        minimise(2 * node + (first ^ k), halves[first ^ k], lower_bound, limit, visit);
    }
  }

  std::vector<std::uint32_t> items_;
  std::vector<bounds> boxes_;
};

}  // namespace batten::detail
