// A k-d tree of distinct points.
#pragma once

#include "box.hpp"
#include "buffer.hpp"
#include "predicates.hpp"
#include "select.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// A complete binary tree in one array: the children of node i are 2i and 2i + 1, from a root of 1. A leaf holds 16
/// points, one coordinate after another, in slots of which only the last few of one leaf are empty.
template <real R, std::size_t N>
class kd_tree {
 public:
  using point = std::array<R, N>;
  static constexpr std::size_t leaf_size = 16;
  static constexpr std::uint32_t no_point = 0xFFFFFFFF;

  struct entry {
    point at;
    std::uint64_t id;  ///< below no_point; wide, as padding would stall the copies
  };

  struct neighbour {
    R distance;  ///< squared, in the tree's own unit
    std::uint32_t id;
  };

  kd_tree() = default;

  /// Reorders the entries, of which there is at least one.
  explicit kd_tree(std::span<entry> entries)
      : leaves_((entries.size() + leaf_size - 1) / leaf_size),
        cuts_(leaves_),
        boxes_(2 * leaves_),
        coordinates_(leaves_ * leaf_size * N),
        ids_(leaves_ * leaf_size) {
    const box<R, N> all = bounds(entries);
    // Squares of distances must stay in range. Scaling can lose small coordinates, so ties then need the originals.
    const R size = all.half_extent(all.longest_axis());
    if (size > R(1e100) || size < R(1e-100)) {
      R reach = size;
      for (std::size_t a = 0; a < N; ++a) reach = greater(reach, R(magnitude(all.lo[a]) * R(1e-200)));
      scale_ = unit_scale(reach);
      originals_ = buffer<point>(ids_.size());
    }
    build(1, entries);
  }

  bool empty() const { return ids_.size() == 0; }
  std::size_t slots() const { return ids_.size(); }
  std::uint32_t id(std::size_t slot) const { return ids_[slot]; }

  /// A query in the tree's own unit, as descend() and search() take it.
  BATTEN_INLINE point scaled(point q) const {
    BATTEN_UNROLL
    for (R& x : q) x = lesser(greater(R(x * scale_), R(-largest<R>())), largest<R>());
    return q;
  }

  /// The coordinates of a leaf, which is known by its node.
  BATTEN_INLINE const R* leaf(std::size_t node) const { return &coordinates_[first_slot(node) * N]; }
  BATTEN_INLINE std::size_t first_slot(std::size_t node) const { return (node - leaves_) * leaf_size; }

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
  template <std::invocable<std::size_t> Visit>
  BATTEN_INLINE void search(const point& q, std::uint32_t home, Visit visit) const {
    R limit = visit(home);
    for (; home > 1; home /= 2) {
      if (gap(home / 2, q) > limit) [[likely]]
        continue;
      std::uint32_t waiting[34] = {home ^ 1};
      for (std::size_t count = 1; count > 0;) {
        std::uint32_t node = waiting[--count];
        if (squared_distance(boxes_[node].nearest_to(q), q) > limit) continue;
        while (node < leaves_) {
          const std::uint32_t child = child_towards(node, q);
          waiting[count] = child ^ 1;
          count += static_cast<std::size_t>(gap(node, q) <= limit);
          node = child;
        }
        limit = visit(node);
      }
    }
  }

  /// Squared distances this close may be in either order.
  static R with_doubt(const R& distance) {
    return distance * (1 + 4 * (N + 2) * epsilon<R>()) + 4 * N * smallest_normal<R>();
  }

  /// The slot of the nearest point; of several, the one of lowest id. For doubles, distances are compared exactly.
  BATTEN_NOINLINE std::size_t nearest_exactly(const point& query, std::uint32_t home) const {
    const auto original = [&](std::size_t slot) { return originals_.size() == 0 ? at(slot) : originals_[slot]; };
    const point q = scaled(query);
    std::size_t best = first_slot(home);
    R least = squared_distance(at(best), q);
    each_near(q, home, [&](std::size_t slot, const R& distance) {
      int order = distance < least ? -1 : distance > least ? 1 : 0;
      if constexpr (std::same_as<R, double>) {
        if (slot != best && distance <= with_doubt(least) && least <= with_doubt(distance))
          order = compare_distances(original(slot), original(best), query);
      }
      if (order < 0 || (order == 0 && ids_[slot] < ids_[best])) {
        best = slot;
        least = distance;
      }
      return with_doubt(least);
    });
    return best;
  }

  /// Fills `found` with the nearest points, the nearest first, and ties by id. The tree has at least that many.
  void nearest(const point& query, std::span<neighbour> found) const {
    const point q = scaled(query);
    std::uint32_t home = 0;
    descend(&q, 1, &home);
    std::size_t count = 0;
    each_near(q, home, [&](std::size_t slot, const R& distance) {
      const auto precedes = [&](const neighbour& other) {
        return distance < other.distance || (distance == other.distance && ids_[slot] < other.id);
      };
      if (count < found.size() || precedes(found.back())) {
        count += count < found.size() ? 1U : 0U;
        std::size_t k = count - 1;
        for (; k > 0 && precedes(found[k - 1]); --k) found[k] = found[k - 1];
        found[k] = {distance, ids_[slot]};
      }
      return count < found.size() ? std::numeric_limits<R>::infinity() : with_doubt(found.back().distance);
    });
  }

 private:
  struct cut {
    R position = 0;
    std::size_t axis = 0;
  };

  BATTEN_INLINE std::uint32_t child_towards(std::uint32_t node, const point& q) const {
    return 2 * node + static_cast<std::uint32_t>(cuts_[node].position < q[cuts_[node].axis]);
  }

  BATTEN_INLINE R gap(std::size_t node, const point& q) const {
    const R d = q[cuts_[node].axis] - cuts_[node].position;
    return d * d;
  }

  point at(std::size_t slot) const {
    point p{};
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) p[a] = coordinates_[(slot / leaf_size * N + a) * leaf_size + slot % leaf_size];
    return p;
  }

  /// As search(), with `take(slot, squared distance)` for each point.
  template <std::invocable<std::size_t, R> Take>
  void each_near(const point& q, std::uint32_t home, Take take) const {
    R limit = std::numeric_limits<R>::infinity();
    search(q, home, [&](std::size_t node) {
      for (std::size_t slot = first_slot(node); slot < first_slot(node + 1) && ids_[slot] != no_point; ++slot) {
        const R distance = squared_distance(at(slot), q);
        if (!(distance > limit)) limit = take(slot, distance);
      }
      return limit;
    });
  }

  static box<R, N> bounds(std::span<const entry> entries) {
    auto all = box<R, N>::around(entries.front().at);
    for (const entry& one : entries) all.include(one.at);
    return all;
  }

  void build(std::size_t node, std::span<entry> entries) {
    const box<R, N> all = bounds(entries);
    boxes_[node] = {scaled(all.lo), scaled(all.hi)};
    if (node >= leaves_) {
      for (std::size_t k = 0; k < leaf_size; ++k) {
        const bool filled = k < entries.size();
        ids_[first_slot(node) + k] = filled ? static_cast<std::uint32_t>(entries[k].id) : no_point;
        for (std::size_t a = 0; a < N; ++a)
          coordinates_[first_slot(node) * N + a * leaf_size + k] = filled ? R(entries[k].at[a] * scale_) : largest<R>();
        if (filled && originals_.size() != 0) originals_[first_slot(node) + k] = entries[k].at;
      }
      return;
    }
    // In a complete tree the deepest level fills from the left.
    const std::size_t leaves = (entries.size() + leaf_size - 1) / leaf_size;
    const std::size_t half = std::bit_floor(leaves) / 2;
    const std::size_t on_left = leaf_size * lesser(2 * half, leaves - half);
    const std::size_t axis = all.longest_axis();
    split_at(entries, on_left, [axis](const entry& one) { return one.at[axis]; });
    build(2 * node, entries.first(on_left));
    build(2 * node + 1, entries.subspan(on_left));
    const R& low = boxes_[2 * node].hi[axis];
    const R& high = boxes_[2 * node + 1].lo[axis];
    cuts_[node] = {lesser(greater(R(low / 2 + high / 2), low), high), axis};
  }

  std::size_t leaves_ = 0;
  buffer<cut> cuts_;
  buffer<box<R, N>> boxes_;
  buffer<R> coordinates_;
  buffer<std::uint32_t> ids_;
  buffer<point> originals_;  ///< by slot, unless the scale is 1
  R scale_ = 1;
};

}  // namespace batten::detail
