// Overlapping balls of sites, for local fits that are blended.
//
// A partition of unity (Wendland, 2002) is `Σ w[j](q) f[j](q) / Σ w[j](q)`, where f[j] is the fit in ball j, and the
// weight w[j] falls smoothly to 0 at its edge. That has no value outside the balls, so ours adds coarser levels.
#pragma once

#include "../../../detail/callable.hpp"
#include "../../../detail/geometry/box_tree.hpp"
#include "../../../detail/geometry/coarse_to_fine.hpp"
#include "../../../detail/limits.hpp"
#include "../unit_free_sites.hpp"
#include "unisolvent_set.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// The balls of the first level hold every site well inside. Those of the next are made of a quarter of the sites, and
/// count only where the first give out, as in gaps and beyond the sites; and so on, up to one last patch that reaches
/// everywhere. So patches are about as large as their distance from the data, and no weight changes abruptly.
template <std::size_t N, real R>
class patch_cover {
 public:
  using point = std::array<R, N>;

  /// The weights of a level's patches need no help from the next level if they sum to this.
  static constexpr double min_weight_sum = 0.1;

  patch_cover() = default;

  /// Calls `take(indices of the sites)` for each patch in turn. A patch has all the sites of its level that lie in its
  /// ball, about `size`, and further ones if it needs them to determine the `kept` terms. Sites are chosen in their
  /// unit-free form, and only the balls are in the caller's units. A patch's unisolvent nodes come first.
  template <callable<std::span<const std::uint32_t>> Take>
  patch_cover(std::span<const point> sites, std::size_t size, std::size_t max_size, const monomials<N, R>& terms,
              std::span<const std::size_t> kept, const Take& take) {
    const std::vector<point> unit_free = unit_free_sites(sites);
    unisolvent_set<N, R> global;
    global.choose_among(unit_free, terms, kept);
    patch_builder builder{unit_free, terms, global, point_levels<R, N>(unit_free, max_size)};
    for (std::size_t level = 0; level + 1 < builder.order.levels(); ++level) {
      const std::span<const point> points = builder.order.points(level);
      std::vector<bool> covered(points.size());
      std::vector<std::uint32_t> balls;
      for (std::size_t i = 0; i < points.size(); ++i) {
        if (covered[i]) continue;
        builder.members.clear();
        builder.add_nearest(points[i], level, size);
        for (const auto& one : builder.found) {
          if (one.distance <= builder.found.back().distance * R(core)) covered[one.id] = true;
        }
        const std::uint32_t last = builder.found.back().id;
        builder.widen(points[i], square_root(R(squared_distance(points[i], points[last]) * R(support))), level);
        const point& centre = sites[builder.order.index(i)];
        const R squared = squared_distance(centre, sites[builder.order.index(last)]) * R(support);
        balls.push_back(static_cast<std::uint32_t>(balls_.size()));
        balls_.push_back({centre, 1 / squared});
        is_resolved_ = is_resolved_ && squared > R(min_accurate);
        take(builder.with_nodes_first());
      }
      if (level == 0) finest_ = balls_.size();
      levels_.emplace_back(std::move(balls), [&](std::uint32_t b) { return balls_[b].bounds(); });
    }
    builder.members.clear();
    for (std::size_t i = 0; i < builder.order.size(levels_.size()); ++i)
      builder.members.push_back(builder.order.index(i));
    builder.add_global_nodes();
    take(builder.with_nodes_first());
  }

  /// False if a patch's sites are too close for their distances to be told.
  bool is_resolved() const { return is_resolved_; }

  /// Without that of the last patch, which comes after all the others.
  std::size_t levels() const { return levels_.size(); }

  /// Calls `take(patch, weight, rate)` for each patch of a level that counts at q. The weight is `(1 - t²)⁴` at a part
  /// t of the radius, and its gradient is the rate times the offset from the centre.
  template <callable<std::size_t, R, R> Take>
  void for_each_at(std::size_t level, const point& q, const Take& take) const {
    // Finding a few before using any keeps the tests of the balls free of branches.
    std::array<std::uint32_t, 32> found{};
    std::size_t count = 0;
    const auto flush = [&] {
      for (const std::uint32_t b : std::span(found).first(std::exchange(count, 0))) {
        const R rest = 1 - balls_[b].relative_squared_distance(q);
        take(b, R(rest * rest * (rest * rest)), R(-8 * rest * rest * rest * balls_[b].inverse_squared_radius));
      }
    };
    levels_[level].for_each_containing(q, [&] BATTEN_INLINED(std::uint32_t b) {
      found[count] = b;
      count += balls_[b].relative_squared_distance(q) < 1 ? 1U : 0U;
      if (count == found.size()) flush();
    });
    flush();
  }

  /// Only the patches of the first level count at the sites, each at those that it holds.
  bool is_finest(std::size_t patch) const { return patch < finest_; }
  bool contains(std::size_t patch, const point& q) const { return balls_[patch].relative_squared_distance(q) < 1; }

  const point& centre(std::size_t patch) const { return balls_[patch].centre; }

 private:
  // Parts of the squared distance to a patch's last site: every site is in some patch's core, and a weight ends at the
  // support, short of the patch's edge, where a fit is poorest. A core has the weight 0.1 or more.
  static constexpr double core = 0.3;
  static constexpr double support = 0.7;

  struct ball {
    point centre;
    R inverse_squared_radius;  ///< one over the square of the radius

    BATTEN_INLINE R relative_squared_distance(const point& q) const {
      return squared_distance(q, centre) * inverse_squared_radius;
    }

    box<R, N> bounds() const {
      auto all = box<R, N>::around(centre);
      for (std::size_t a = 0; a < N; ++a) {
        all.lo[a] -= 1 / square_root(inverse_squared_radius);
        all.hi[a] += 1 / square_root(inverse_squared_radius);
      }
      return all;
    }
  };

  /// Chooses the sites of one patch after another.
  struct patch_builder {
    std::span<const point> sites;
    const monomials<N, R>& terms;
    const unisolvent_set<N, R>& global;
    point_levels<R, N> order;
    std::vector<std::uint32_t> members{};
    std::vector<typename kd_tree<R, N>::neighbour> found{};
    std::vector<point> points{};
    unisolvent_set<N, R> unisolvent{};
    std::vector<std::uint32_t> nodes_of{};  ///< the members among which those were chosen

    /// Unless it is among the first `count` already.
    void add(std::uint32_t site, std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) {
        if (members[i] == site) return;
      }
      members.push_back(site);
    }

    void add_nearest(const point& centre, std::size_t level, std::size_t count) {
      found.resize(min_of(count, order.size(level)));
      order.tree(level).nearest(centre, found);
      const std::size_t before = members.size();
      for (const auto& one : found) add(order.index(one.id), before);
    }

    void add_global_nodes() {
      for (const std::size_t site : global.sites) add(static_cast<std::uint32_t>(site), members.size());
    }

    void choose_nodes() {
      take_items(sites, members, points);
      unisolvent.choose_among(points, terms, global.terms);
      nodes_of = members;
    }

    const std::vector<std::uint32_t>& with_nodes_first() {
      if (members != nodes_of) choose_nodes();
      for (std::size_t k = 0; k < unisolvent.sites.size(); ++k) {
        std::size_t at = k;
        while (members[at] != nodes_of[unisolvent.sites[k]]) ++at;
        std::swap(members[k], members[at]);
      }
      return members;
    }

    /// The members' Lebesgue function at the edge of the ball, over what well-spread sites would give: up to 1 is good.
    /// For sites along a line it is far more, even if the line wavers.
    R lebesgue_ratio(const point& centre, const R& radius) {
      choose_nodes();
      if (unisolvent.terms.size() < global.terms.size()) return largest<R>();
      R highest = 0;
      for (std::size_t k = 0; k < 2 * N; ++k) {
        point edge = centre;
        edge[k / 2] += k % 2 == 0 ? radius : R(-radius);
        highest = max_of(highest, unisolvent.lebesgue_function(terms, edge));
      }
      for (int k = 0; k < terms.degree(); ++k) highest /= 3;
      return highest / max_of(R(1), R(R(N) / 2));
    }

    /// Adds a few sites from the finest level that brings that ratio down to 1. Taking all up to there could be
    /// thousands. Very far ones would make it ill-conditioned, so the edge of a cluster does without.
    void widen(const point& centre, const R& radius, std::size_t level) {
      const std::size_t own = members.size();
      const R initial = lebesgue_ratio(centre, radius);
      for (R ratio = initial; ratio > 1; ratio = lebesgue_ratio(centre, radius)) {
        members.resize(own);
        if (++level == order.levels()) return initial < 10 ? void() : add_global_nodes();
        add_nearest(centre, level, max_of<std::size_t>(16, 2 * global.terms.size()));
        if (initial < 10 && squared_distance(centre, order.points(0)[found.back().id]) > radius * radius * 1000) {
          return members.resize(own);
        }
      }
    }
  };

  std::vector<ball> balls_;
  std::vector<box_tree<R, N, 8>> levels_;
  std::size_t finest_ = 0;  ///< the patches of the first level
  bool is_resolved_ = true;
};

}  // namespace batten::detail
