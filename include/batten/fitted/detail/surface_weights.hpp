// The weights and the λ that a smoothing grid's equations are given, so that rounding doesn't lose the bending.
//
// What counts is a point's weight over λ times the stiffness of its cell. Two things keep that ratio within bounds:
//
// - A point that far outweighs both its cell and the lightest point is held to less. If the surface then still meets
//   it, more weight would change nothing.
// - If λ is too small for all the points alike, the equations get a larger μ, from which surface_fit::refine() leads
//   down to λ. A raster takes that way far sooner, as for it the way is short.
#pragma once

#include "multigrid.hpp"
#include "noisy_samples.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N>
class surface_weights {
 public:
  /// Above the first λ the surface is nearly a plane. Below the second, each point outweighs the bending of its cell.
  double flat_lambda = 0, cell_lambda = largest<double>();

  struct choice {
    double mu = 0;
    double visible_share = 1;  ///< of the way from μ to λ, how much one round of refine() is sure to show
    bool has_changed = false;  ///< whether any weight has
  };

  surface_weights() = default;

  surface_weights(std::span<const weighted_point<N>> points, const surface_equations<N>& equations, bool is_raster)
      : is_raster_(is_raster), is_large_(equations.nodes() > max_direct_nodes) {
    for (const weighted_point<N>& p : points) {
      given_.push_back(p.weight);
      stiffness_.push_back(stiffness_at(p, equations.axes));
      least_ = min_of(least_, p.weight);
      cell_lambda = min_of(cell_lambda, p.weight / stiffness_.back());
      flat_lambda += p.weight;
    }
    for (const natural_basis& one : equations.axes)
      flat_lambda /= (one.knots().back() - one.knots().front()) * one.scale();
  }

  /// Sets the weights of the same points. λ is 0 only for a raster, whose own weights then don't matter.
  choice choose(double lambda, std::span<weighted_point<N>> points) const {
    choice made{lambda};
    double least_ratio = largest<double>();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double bending = lambda * stiffness_[i];
      const double enough = holds_early_ ? ample_ratio * max_of(bending, least_) : largest<double>();
      const double most = max_of(min_of(enough, max_ratio / 10 * bending), min_held_ratio * least_);
      const double weight = lambda == 0 ? stiffness_[i] : min_of(given_[i], most);
      made.has_changed |= std::exchange(points[i].weight, weight) != weight;
      made.mu = max_of(made.mu, weight / stiffness_[i] / max_ratio);
      least_ratio = min_of(least_ratio, weight / stiffness_[i]);
    }
    if (is_raster_ && (is_large_ || made.mu > lambda)) made.mu = max_of(made.mu, least_ratio / raster_ratio);
    if (made.mu > least_ratio) made.visible_share = lambda / made.mu;
    return made;
  }

  double given(std::size_t i) const { return given_[i]; }

  /// For when a point that is held isn't met. Returns false if none can be given more.
  bool hold_less() { return std::exchange(holds_early_, false); }

  bool has_light_points() const {
    return has_vague_samples<double>(given_.size(), [&](std::size_t i) { return 1 / given_[i]; });
  }

 private:
  static constexpr double max_ratio = 1e13;      ///< which leaves the bending three digits
  static constexpr double raster_ratio = 1e3;    ///< at which each round of refine() gains a digit or more
  static constexpr double ample_ratio = 1e9;     ///< for a point to be met within the solver's tolerance
  static constexpr double min_held_ratio = 1e5;  ///< to the lightest: ordinary weights are never held

  /// About the diagonal of P there.
  static double stiffness_at(const weighted_point<N>& p, const std::array<natural_basis, N>& axes) {
    double volume = 1;
    double sum = 0;
    for (std::size_t a = 0; a < N; ++a) {
      const std::size_t first = natural_basis::first(p.gap[a]);
      const std::size_t last = axes[a].end(p.gap[a]) - 1;
      const double h =
          (axes[a].knots()[last] - axes[a].knots()[first]) * axes[a].scale() / static_cast<double>(last - first);
      volume *= h;
      sum += 1 / (h * h * h * h);
    }
    return volume * sum;
  }

  std::vector<double> given_, stiffness_;
  double least_ = largest<double>();
  bool holds_early_ = true;
  bool is_raster_ = false, is_large_ = false;
};

}  // namespace batten::detail
