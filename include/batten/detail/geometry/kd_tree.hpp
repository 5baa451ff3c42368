// A k-d tree (Bentley, 1975), with buckets and the search of Friedman, Bentley and Finkel (1977).
#pragma once

#include "../buffer.hpp"
#include "../callable.hpp"
#include "../limits.hpp"
#include "box.hpp"
#include "predicates.hpp"
#include "select.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace batten::detail {

/// A complete binary tree in one array: the children of node i are 2i and 2i + 1, from a root of 1. A leaf holds 16
/// points, one coordinate after another, in slots of which only the last few of one leaf are empty.
template <real R, std::size_t N>
class kd_tree {
 public:
  using point = std::array<R, N>;
  static constexpr std::size_t leaf_size = 16;
  static constexpr std::uint32_t no_point = 0xFFFFFFFF;

  struct neighbour {
    R distance;  ///< squared, in the tree's own unit
    std::uint32_t id, slot;
  };

  kd_tree() = default;

  /// `each(take)` calls `take(point, id)` for `count` points, at least one.
  template <class Each>
  kd_tree(std::size_t count, const Each& each)
      : leaves_((count + leaf_size - 1) / leaf_size),
        leftmost_(std::bit_ceil(leaves_)),
        entries_(leaves_ * leaf_size),
        cuts_(leaves_),
        boxes_(2 * leaves_) {
    entry* next = entries_.data();
    each([&](const point& p, std::uint32_t id) {
      for (std::size_t a = 0; a < N; ++a) (*next)[a] = p[a];
      (*next++)[N] = static_cast<R>(id);
    });
    const std::span<entry> entries = entries_.view().first(count);
    const box<R, N> all = bounds(entries);
    // Squares of distances must stay in range. Scaling can lose small coordinates, so ties then need the originals.
    const R size = all.half_extent(all.longest_axis());
    if (size > R(max_cubable) || size < R(1 / max_cubable)) {
      scale_ = all.span_scale();
      originals_ = buffer<point>(slot_count());
    }
    build(1, entries);
  }

  /// A point's id is its index.
  explicit kd_tree(std::span<const point> points)
      : kd_tree(points.size(), [&]<class Take>(const Take& take) {
          for (std::uint32_t i = 0; i < points.size(); ++i) take(points[i], i);
        }) {}

  /// What lengths are multiplied by to be in the tree's own unit: a power of two.
  R scale() const { return scale_; }

  bool empty() const { return slot_count() == 0; }
  std::size_t slot_count() const { return entries_.size(); }
  std::uint32_t id(std::size_t slot) const { return static_cast<std::uint32_t>(component(slot, N)); }

  /// A query in the tree's own unit, as descend() and search() take it. It stays far from the empty slots.
  BATTEN_INLINE point scaled(point q) const {
    BATTEN_UNROLL
    for (R& x : q) x = min_of(max_of(R(x * scale_), R(-largest<R>() / 2)), R(largest<R>() / 2));
    return q;
  }

  /// The coordinates of a leaf, which is known by its node.
  BATTEN_INLINE const R* leaf(std::size_t node) const { return entries_[first_slot(node)].data(); }
  BATTEN_INLINE std::size_t first_slot(std::size_t node) const {
    return (node - leftmost_ + (node < leftmost_ ? leaves_ : 0)) * leaf_size;
  }

  /// The leaf whose cell holds each query. They go down side by side, so that their waits overlap.
  BATTEN_INLINE void descend(const point* q, std::size_t n, std::uint32_t* node) const {
    for (std::size_t k = 0; k < n; ++k) node[k] = 1;
    for (std::size_t level = 2; level <= leaves_; level *= 2) {
      for (std::size_t k = 0; k < n; ++k) node[k] = child_towards(node[k], q[k]);
    }
    for (std::size_t k = 0; k < n; ++k) {
      const std::uint32_t child = child_towards(node[k] < leaves_ ? node[k] : 0, q[k]);
      node[k] = node[k] < leaves_ ? child : node[k];
    }
  }

  /// Calls `visit(node)` for the leaf that holds q, and then for every other that may have a point within the squared
  /// distance that the latest call returned.
  template <callable<std::size_t> Visit>
  BATTEN_INLINE void search(const point& q, std::uint32_t start_leaf, Visit visit) const {
    R limit = visit(start_leaf);
    for (; start_leaf > 1; start_leaf /= 2) {
      if (squared_distance_to_cut(start_leaf / 2, q) > limit) [[likely]] {
        continue;
      }
      std::uint32_t stack[34] = {start_leaf ^ 1};
      for (std::size_t count = 1; count > 0;) {
        std::uint32_t node = stack[--count];
        if (squared_distance(boxes_[node].nearest_to(q), q) > limit) continue;
        while (node < leaves_) {
          const std::uint32_t child = child_towards(node, q);
          stack[count] = child ^ 1;
          count += static_cast<std::size_t>(squared_distance_to_cut(node, q) <= limit);
          node = child;
        }
        limit = visit(node);
      }
    }
  }

  /// A squared distance plus a bound on its rounding and underflow. Any up to the result may in truth be smaller.
  static R plus_error_bound(const R& distance) {
    return distance * (1 + 4 * (N + 2) * epsilon<R>()) + 4 * N * smallest_normal<R>();
  }

  /// Fills `found` with the nearest points, the nearest first, and ties by id. Only ids `below` count, and the
  /// tree has enough of those. For doubles, distances are compared exactly.
  ///
  /// A few are kept in order as they come. Many go into a heap that is sorted at the end, in O(k log k).
  BATTEN_NOINLINE void nearest(const point& query, std::span<neighbour> found, std::uint32_t below = no_point) const {
    const point q = scaled(query);
    std::uint32_t start_leaf = 0;
    descend(&q, 1, &start_leaf);
    const bool is_heap = found.size() > max_kept_in_order;
    const neighbour& farthest = is_heap ? found.front() : found.back();
    std::size_t count = 0;
    R limit = std::numeric_limits<R>::infinity();
    search(q, start_leaf, [&](std::size_t node) {
      for (std::size_t slot = first_slot(node); slot < first_slot(node) + leaf_size && id(slot) != no_point; ++slot) {
        const neighbour next{squared_distance(at(slot), q), id(slot), static_cast<std::uint32_t>(slot)};
        if (next.id >= below) continue;
        if (count == found.size() && (next.distance > limit || !precedes(next, farthest, query))) continue;
        const std::size_t room = found.size() - count;
        count += room > 0 ? 1U : 0U;
        if (is_heap) [[unlikely]] {
          sift_down(found, room > 0 ? room - 1 : 0, next, query);  // it fills from the back, as in Floyd's method
        } else {
          std::size_t k = count - 1;
          for (; k > 0 && precedes(next, found[k - 1], query); --k) found[k] = found[k - 1];
          found[k] = next;
        }
        if (count == found.size()) limit = plus_error_bound(farthest.distance);
      }
      return limit;
    });
    for (std::size_t size = is_heap ? found.size() - 1 : 0; size > 0; --size) {
      sift_down(found.first(size), 0, std::exchange(found[size], found.front()), query);
    }
  }

  /// Calls `take(neighbour)` for every point whose squared distance is at most `limit`, all in the tree's own unit.
  template <callable<const neighbour&> Take>
  void within(const point& q, const R& limit, const Take& take) const {
    std::uint32_t start_leaf = 0;
    descend(&q, 1, &start_leaf);
    search(q, start_leaf, [&](std::size_t node) {
      for (std::size_t slot = first_slot(node); slot < first_slot(node) + leaf_size && id(slot) != no_point; ++slot) {
        const neighbour next{squared_distance(at(slot), q), id(slot), static_cast<std::uint32_t>(slot)};
        if (next.distance <= limit) take(next);
      }
      return limit;
    });
  }

  /// In the tree's own unit.
  BATTEN_INLINE point at(std::size_t slot) const {
    point p{};
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) p[a] = component(slot, a);
    return p;
  }

  std::uint32_t nearest_slot(const point& query) const {
    neighbour found{};
    nearest(query, {&found, 1});
    return found.slot;
  }

 private:
  /// With more neighbours than this, a heap is the faster.
  static constexpr std::size_t max_kept_in_order = 256;

  /// A point and its id. Once a leaf has its entries, they are transposed where they lie.
  using entry = std::array<R, N + 1>;

  BATTEN_INLINE const R& component(std::size_t slot, std::size_t a) const {
    return *(entries_[slot - slot % leaf_size].data() + a * leaf_size + slot % leaf_size);
  }

  static point point_of(const entry& one) {
    point p{};
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) p[a] = one[a];
    return p;
  }

  struct cut {
    R position = 0;
    std::size_t axis = 0;
  };

  BATTEN_INLINE std::uint32_t child_towards(std::uint32_t node, const point& q) const {
    return 2 * node + static_cast<std::uint32_t>(cuts_[node].position < q[cuts_[node].axis]);
  }

  BATTEN_INLINE R squared_distance_to_cut(std::size_t node, const point& q) const {
    const R d = q[cuts_[node].axis] - cuts_[node].position;
    return d * d;
  }

  BATTEN_INLINE bool precedes(const neighbour& a, const neighbour& b, [[maybe_unused]] const point& query) const {
    if constexpr (std::same_as<R, double>) {
      if (a.distance <= plus_error_bound(b.distance) && b.distance <= plus_error_bound(a.distance)) [[unlikely]] {
        const auto original = [&](std::size_t slot) { return originals_.size() == 0 ? at(slot) : originals_[slot]; };
        const int order = compare_distances(original(a.slot), original(b.slot), query);
        return order < 0 || (order == 0 && a.id < b.id);
      }
    }
    return a.distance < b.distance || (a.distance == b.distance && a.id < b.id);
  }

  /// Puts a neighbour at or below place k of a heap that has the farthest on top, in place of the one at k.
  BATTEN_NOINLINE void sift_down(std::span<neighbour> heap, std::size_t k, const neighbour& one,
                                 const point& query) const {
    for (std::size_t child = 2 * k + 1; child < heap.size(); k = child, child = 2 * k + 1) {
      if (child + 1 < heap.size()) child += static_cast<std::size_t>(precedes(heap[child], heap[child + 1], query));
      if (!precedes(one, heap[child], query)) break;
      heap[k] = heap[child];
    }
    heap[k] = one;
  }

  static box<R, N> bounds(std::span<const entry> entries) {
    auto all = box<R, N>::around(point_of(entries.front()));
    for (const entry& one : entries) all.include(point_of(one));
    return all;
  }

  BATTEN_NOINLINE void finish_leaf(std::size_t first, std::span<const entry> entries) {
    scratch<std::array<R, leaf_size>> workspace(N + 1);
    std::array<R, leaf_size>* const rows = workspace.data();
    for (std::size_t k = 0; k < leaf_size; ++k) {
      const bool filled = k < entries.size();
      for (std::size_t a = 0; a < N; ++a) rows[a][k] = filled ? R(entries[k][a] * scale_) : largest<R>();
      rows[N][k] = filled ? entries[k][N] : static_cast<R>(no_point);
      if (filled && originals_.size() != 0) originals_[first + k] = point_of(entries[k]);
    }
    for (std::size_t j = 0; j < leaf_size * (N + 1); ++j) {
      entries_[first + j / (N + 1)][j % (N + 1)] = rows[j / leaf_size][j % leaf_size];
    }
  }

  void build(std::size_t node, std::span<entry> entries) {
    const box<R, N> all = bounds(entries);
    boxes_[node] = {scaled(all.lo), scaled(all.hi)};
    if (node >= leaves_) return finish_leaf(first_slot(node), entries);
    // In a complete tree the deepest level fills from the left.
    const std::size_t leaves = (entries.size() + leaf_size - 1) / leaf_size;
    const std::size_t half = std::bit_floor(leaves) / 2;
    const std::size_t on_left = leaf_size * min_of(2 * half, leaves - half);
    const std::size_t axis = all.longest_axis();
    quickselect(entries, on_left, [axis](const entry& one) { return one[axis]; });
    build(2 * node, entries.first(on_left));
    build(2 * node + 1, entries.subspan(on_left));
    const R& low = boxes_[2 * node].hi[axis];
    const R& high = boxes_[2 * node + 1].lo[axis];
    cuts_[node] = {min_of(max_of(R(low / 2 + high / 2), low), high), axis};
  }

  std::size_t leaves_ = 0;
  std::size_t leftmost_ = 0;  ///< the node of the first leaf
  buffer<entry> entries_;
  buffer<cut> cuts_;
  buffer<box<R, N>> boxes_;
  buffer<point> originals_;  ///< by slot, unless the scale is 1
  R scale_ = 1;
};

}  // namespace batten::detail
