// Solves a smoothing grid's equations by conjugate gradients, with a cycle of multigrid as the preconditioner.
//
// A spline on some of the knots is also one on all of them, so a coarser level is the same problem on fewer knots. A
// small grid is one strip, and is solved at once. Where the iteration is slow, the strips are widened.
#pragma once

#include "strip_smoother.hpp"

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace batten::detail {

/// A grid of up to so many nodes is factored whole.
inline constexpr std::size_t max_direct_nodes = 2048;

using per_side = std::array<double, side_count>;

/// The largest magnitude on each side.
inline per_side largest_of(const double* numbers, std::size_t size) {
  per_side most{};
  for (std::size_t i = 0; i < size; i += side_count) {
    BATTEN_UNROLL
    for (std::size_t s = 0; s < side_count; ++s) most[s] = max_lanewise(most[s], magnitude(numbers[i + s]));
  }
  return most;
}

template <std::size_t N>
class multigrid {
 public:
  explicit multigrid(const std::array<natural_basis, N>& axes) {
    levels_.emplace_back(surface_equations<N>(axes, axes), max_direct_nodes);
    for (node_vector& one : spare_) one = node_vector(finest().nodes());
  }

  const surface_equations<N>& finest() const { return levels_[0].equations; }
  node_vector* spare() { return spare_; }

  /// They must last until the next call.
  void set_points(std::span<const weighted_point<N>> points) {
    points_ = points;
    levels_.resize(1);
    levels_[0].equations.set_points(points);
  }

  /// Coarser levels are made down to one that is a single strip, and that keeps enough digits.
  void set_lambda(double lambda) {
    for (depth_ = 1;; ++depth_) {
      level& last = levels_[depth_ - 1];
      last.equations.lambda = lambda;
      const double least_ratio = last.strips.factor(last.equations);
      if ((last.strips.is_whole() && least_ratio > min_pivot_ratio) || last.equations.nodes() == 1 << N) return;
      if (depth_ == levels_.size()) add_level();
    }
  }

  /// Only a grid that is factored whole has it.
  std::optional<typename strip_smoother<N>::trace> exact_freedom() const {
    if (finest().nodes() > max_direct_nodes) return {};
    return levels_[0].strips.freedom(finest());
  }

  /// Adds to x the solution for `residual`, which is spoilt. On each side the error is then about `relative` times the
  /// largest number of x, or `absolute` if that is more. Returns false if it doesn't get there.
  bool solve(node_vector& residual, node_vector& x, const per_side& relative, const per_side& absolute) {
    for (;; widen_strips()) {
      const bool may_widen = !levels_[0].strips.is_whole() && wider_strips().size() <= max_strip_size();
      if (iterate(residual, x, relative, absolute, may_widen)) return true;
      if (!may_widen) return false;
    }
  }

 private:
  static constexpr std::size_t max_coarsest_nodes = 512;
  static constexpr double min_pivot_ratio = 1e-7;
  static constexpr std::size_t first_overlap = N == 2 ? 2 : 1;
  static constexpr std::size_t max_iterations = 300;

  /// The iteration is slow if that many steps don't shrink the error's energy by that factor.
  static constexpr std::size_t trial_steps = 6;
  static constexpr double trial_gain = 1e-4;

  struct level {
    surface_equations<N> equations;
    strip_smoother<N> strips;
    std::array<axis_matrix, N> to_finer, from_finer;
    node_vector b, x, residual;

    level() = default;
    level(surface_equations<N> own, std::size_t max_whole)
        : equations(std::move(own)),
          strips(equations, equations.nodes() <= max_whole ? max_whole : first_overlap),
          residual(equations.nodes()) {}
  };

  static std::size_t node_count(const std::array<natural_basis, N>& axes) {
    std::size_t nodes = 1;
    for (const natural_basis& one : axes) nodes *= one.size();
    return nodes;
  }

  /// Gaps are merged in pairs, but only the shortest, so that cells become more nearly square: across a thin cell the
  /// strips leave only smooth errors, but along it they don't. A level must still save a quarter of the nodes.
  std::array<natural_basis, N> coarser(const std::array<natural_basis, N>& axes) const {
    double longest = largest<double>();
    for (const natural_basis& one : axes) {
      for (std::size_t i = 1; i < one.gaps(); ++i) longest = min_of(longest, one.gap(i - 1) + one.gap(i));
    }
    std::array<std::vector<double>, N> knots;
    for (std::size_t nodes = node_count(axes); 4 * nodes > 3 * node_count(axes); longest *= 2) {
      nodes = 1;
      for (std::size_t a = 0; a < N; nodes *= knots[a].size(), ++a) {
        knots[a].clear();
        for (std::size_t i = 0; i < axes[a].size(); ++i) {
          knots[a].push_back(axes[a].knots()[i]);
          if (i + 1 < axes[a].gaps() && axes[a].gap(i) + axes[a].gap(i + 1) < 1.9 * longest) ++i;
        }
      }
    }
    std::array<natural_basis, N> made;
    for (std::size_t a = 0; a < N; ++a) made[a] = {std::move(knots[a]), axes[a].scale()};
    return made;
  }

  void add_level() {
    const std::array<natural_basis, N>& finer = levels_.back().equations.axes;
    surface_equations<N> equations(coarser(finer), finest().axes);
    equations.set_points(points_);
    level made(std::move(equations), max_coarsest_nodes);
    for (std::size_t a = 0; a < N; ++a) {
      made.to_finer[a] = made.equations.axes[a].refined_to(finer[a]);
      made.from_finer[a] = made.to_finer[a].transposed();
    }
    made.b = made.x = made.residual;
    levels_.push_back(std::move(made));
  }

  /// In numbers: 1.6 GB, or for a large grid 2 KB a node.
  double max_strip_size() const { return max_of(2e8, 250 * static_cast<double>(finest().nodes())); }

  strip_smoother<N> wider_strips() const { return {finest(), 2 * overlap_ + 1}; }

  void widen_strips() {
    levels_[0].strips = wider_strips();
    overlap_ = 2 * overlap_ + 1;
    set_lambda(finest().lambda);
  }

  /// x becomes nearly the solution for b on level k. The colours come in one order before the coarser level and in
  /// reverse after it, so that the cycle is symmetric.
  void cycle(std::size_t k, node_vector& b, node_vector& x) {
    level& own = levels_[k];
    double* const residual = own.residual.data();
    const auto sweep = [&](std::size_t colour) {
      own.equations.subtract_bending(x.data(), b.data(), residual, spare_);
      own.strips.correct(own.equations, colour, residual, x.data(), false, spare_[0].data());
    };
    const std::size_t colours = own.strips.is_whole() ? 1 : strip_smoother<N>::colours;
    x.clear();
    own.strips.correct(own.equations, 0, b.data(), x.data(), true, spare_[0].data());
    if (k + 1 == depth_) return;
    for (std::size_t colour = 1; colour < colours; ++colour) sweep(colour);
    own.equations.subtract_bending(x.data(), b.data(), residual, spare_);
    own.equations.subtract_data(own.equations.lines(), x.data(), residual);
    level& next = levels_[k + 1];
    next.b.clear();
    add_tensor_product<N>([&](std::size_t a) -> const axis_matrix& { return next.from_finer[a]; }, residual,
                          next.b.data(), spare_);
    cycle(k + 1, next.b, next.x);
    add_tensor_product<N>([&](std::size_t a) -> const axis_matrix& { return next.to_finer[a]; }, next.x.data(),
                          x.data(), spare_);
    for (std::size_t colour = colours; colour-- > 0;) sweep(colour);
  }

  static per_side dot(const node_vector& u, const node_vector& v) {
    per_side sums{};
    for (std::size_t i = 0; i < u.size(); i += side_count) {
      BATTEN_UNROLL
      for (std::size_t s = 0; s < side_count; ++s) sums[s] += u.data()[i + s] * v.data()[i + s];
    }
    return sums;
  }

  /// `out = u + factors v`.
  static void combine(const node_vector& u, per_side factors, const node_vector& v, node_vector& out) {
    for (std::size_t i = 0; i < u.size(); i += side_count) {
      per_side sum;
      BATTEN_UNROLL
      for (std::size_t s = 0; s < side_count; ++s) sum[s] = u.data()[i + s] + factors[s] * v.data()[i + s];
      BATTEN_UNROLL
      for (std::size_t s = 0; s < side_count; ++s) out.data()[i + s] = sum[s];
    }
  }

  /// Hestenes and Stiefel's method. The preconditioned residual z is about the error, but may be less by the factor
  /// that the longest step has shown.
  bool iterate(node_vector& r, node_vector& x, const per_side& relative, const per_side& absolute, bool stops_if_slow) {
    node_vector z(finest().nodes());
    node_vector direction(finest().nodes());
    per_side last_energy{}, trial_energy{}, longest_step{};
    for (std::size_t n = 0; n < max_iterations; ++n) {
      cycle(0, r, z);
      const per_side energy = dot(r, z);
      const per_side error = largest_of(z.data(), z.size());
      const per_side size = largest_of(x.data(), x.size());
      per_side turn{};
      bool is_done = true;
      bool is_slow = false;
      for (std::size_t s = 0; s < side_count; ++s) {
        if (!is_finite(energy[s])) return false;
        if (last_energy[s] > 0) turn[s] = energy[s] / last_energy[s];
        if (error[s] * max_of(longest_step[s], 1.0) <= max_of(relative[s] * size[s], absolute[s])) continue;
        is_done = false;
        is_slow = is_slow || (n > 0 && n % trial_steps == 0 && energy[s] > trial_gain * trial_energy[s]);
      }
      if (is_done) combine(x, {1, 1, 1, 1}, z, x);
      if (is_done || (is_slow && stops_if_slow)) return is_done;
      if (n % trial_steps == 0) trial_energy = energy;

      combine(z, turn, direction, direction);
      finest().subtract_bending(direction.data(), nullptr, z.data(), spare_);
      finest().subtract_data(finest().lines(), direction.data(), z.data());
      const per_side negated_curvature = dot(direction, z);
      per_side step{};
      for (std::size_t s = 0; s < side_count; ++s) {
        const bool moves = energy[s] > 0 && negated_curvature[s] < 0 && error[s] > epsilon<double>() * size[s];
        if (moves) step[s] = -energy[s] / negated_curvature[s];
        last_energy[s] = moves ? energy[s] : 0;
        longest_step[s] = max_of(longest_step[s], step[s]);
      }
      combine(x, step, direction, x);
      combine(r, step, z, r);
    }
    return false;
  }

  std::size_t overlap_ = first_overlap;
  std::span<const weighted_point<N>> points_;
  std::vector<level> levels_;
  std::size_t depth_ = 1;
  node_vector spare_[surface_equations<N>::spare_count];
};

}  // namespace batten::detail
