// The point of a path, or of a stretch of it, that is nearest to a query.
#pragma once

#include "../../detail/geometry/box_tree.hpp"
#include "../../piecewise/detail/roots.hpp"
#include "path_segment.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// The points within a radius of a line segment. Around a smooth arc the radius falls with the square of the
/// length, so a distant query can tell its neighbours apart, which with boxes alone it can't.
template <real C, std::size_t N>
struct capsule {
  using vector = bundle<C, N>;

  vector from, axis;
  C inverse_square, radius;

  static capsule on(const vector& a, const vector& b) {
    const C square = dot(b - a, b - a);
    return {a, b - a, square > smallest_normal<C>() ? C(1 / square) : C(0), 0};
  }

  BATTEN_INLINE C distance_to_axis(const vector& q) const {
    return unscaled_norm(q - from - axis * clamp_keeping_nan(C(dot(q - from, axis) * inverse_square), C(0), C(1)));
  }

  void include(const path_segment<C, N>& segment) {
    for (std::size_t k = 0; k < 4; ++k) radius = max_of(radius, distance_to_axis(segment.control_point(k)));
  }
};

/// A segment, and a value of its parameter.
template <real C>
struct path_position {
  std::size_t segment;
  C t;

  friend bool operator<=(const path_position& a, const path_position& b) {
    return a.segment != b.segment ? a.segment < b.segment : a.t <= b.t;
  }
};

/// The segments are those of a path_shape.
template <real C, std::size_t N>
class path_search {
  using vector = bundle<C, N>;
  using point = std::array<C, N>;
  using segment_list = std::span<const path_segment<C, N>>;

 public:
  path_search() = default;

  explicit path_search(segment_list segments) {
    std::vector<std::uint32_t> all(segments.size() - 1);
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = static_cast<std::uint32_t>(i);
    tree_ = {std::move(all), [&](std::uint32_t i) {
               auto around = box<C, N>::around(convert<point>(segments[i].c[0]));
               for (std::size_t k = 1; k < 4; ++k) around.include(convert<point>(segments[i].control_point(k)));
               return around;
             }};
    capsules_.resize(tree_.node_limit());
    tree_.for_each_node([&](std::size_t node, std::span<const std::uint32_t> items) {
      std::uint32_t first = items[0];
      std::uint32_t last = items[0];
      for (const std::uint32_t i : items) first = min_of(first, i), last = max_of(last, i);
      capsules_[node] = capsule<C, N>::on(segments[first].c[0], segments[last + 1].c[0]);
      for (const std::uint32_t i : items) capsules_[node].include(segments[i]);
    });
  }

  /// The square of the distance to q must be in range.
  path_position<C> nearest(segment_list segments, const vector& q, const path_position<C>& first,
                           const path_position<C>& last) const {
    nearest_so_far best{segments, q, first, last, first, segments[first.segment].at(first.t), largest<C>()};
    best.consider(last);
    if (last.segment - first.segment < 16) {
      for (std::size_t i = first.segment; i <= last.segment && i + 1 < segments.size(); ++i) best.visit(i);
      return best.position;
    }
    const auto p = convert<point>(q);
    const auto lower_bound = [&](std::size_t node, const box<C, N>& around) {
      using std::sqrt;
      const C to_box = sqrt(squared_distance(around.nearest_to(p), p));
      return to_box > best.limit ? to_box
                                 : max_of(to_box, C(capsules_[node].distance_to_axis(q) - capsules_[node].radius));
    };
    tree_.minimise(lower_bound, best.limit, [&](std::uint32_t i) {
      if (first.segment <= i && i <= last.segment) best.visit(i);
    });
    return best.position;
  }

 private:
  struct nearest_so_far {
    segment_list segments;
    vector q;
    path_position<C> first, last;
    path_position<C> position;
    vector best_point;
    C limit;  ///< a distance that something on the path is known to be within, by more than rounding

    void tighten_limit(const vector& p) {
      const C distance = unscaled_norm(p - q);
      limit = min_of(limit, C(distance + 8 * epsilon<C>() * (1 + distance)));
    }

    void consider(const path_position<C>& at) {
      if (!(first <= at && at <= last)) return;
      const vector p = segments[at.segment].at(at.t);
      tighten_limit(p);
      if (is_nearer(convert<point>(p), convert<point>(best_point), convert<point>(q))) position = at, best_point = p;
    }

    /// Considers the points where the distance stops falling. An end of the segment that is merely close to one isn't
    /// considered, as rounding can't tell the two distances apart.
    void visit(std::size_t i) {
      const vector* const c = segments[i].c;
      const vector start = c[0] - q;
      const C max_distance = limit + unscaled_norm(magnitudes(c[1]) + magnitudes(c[2]) + magnitudes(c[3]));
      if (dot(start, start) > max_distance * max_distance) return;
      // The derivative of half the squared distance: the quintic (r(t) - q) · r'(t), in rising powers of t.
      const C gradient[] = {dot(start, c[1]),
                            dot(c[1], c[1]) + 2 * dot(start, c[2]),
                            3 * (dot(start, c[3]) + dot(c[1], c[2])),
                            4 * dot(c[1], c[3]) + 2 * dot(c[2], c[2]),
                            5 * dot(c[2], c[3]),
                            3 * dot(c[3], c[3])};
      C min_second_derivative = gradient[1];
      for (int k = 2; k <= 5; ++k) min_second_derivative += k * min_of(gradient[k], C(0));
      C turns[5] = {};  // of the gradient
      std::size_t count = 0;
      if (!(min_second_derivative > 0)) {
        auto hull = capsule<C, N>::on(c[0], segments[i + 1].c[0]);
        hull.include(segments[i]);
        if (hull.distance_to_axis(q) - hull.radius > limit) return;
        count = turning_points<5>(gradient, 0, C(1), turns);
      }
      if (i > first.segment) tighten_limit(c[0]);
      C from = 0;
      C before = gradient[0];
      for (std::size_t k = 0; k <= count; ++k) {
        const C to = k < count ? turns[k] : C(1);
        // At the end it is the next segment's own number, so that no change of sign falls between the two.
        const C after = k < count ? horner<5>(gradient, to) : dot(segments[i + 1].c[0] - q, segments[i + 1].c[1]);
        if (before <= 0 && after >= 0) consider({i, bracketed_root<5>(gradient, 0, C(0), from, to, true)});
        from = to;
        before = after;
      }
    }
  };

  box_tree<C, N, 8> tree_;
  std::vector<capsule<C, N>> capsules_;  ///< around each node of the tree
};

}  // namespace batten::detail
