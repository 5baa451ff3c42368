// A smoothing grid at one λ: its coefficients, its misfit and its freedom.
#pragma once

#include "../../detail/algebra/banded.hpp"
#include "../../detail/algebra/dot.hpp"
#include "../../detail/geometry/select.hpp"
#include "surface_weights.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace batten::detail {

/// In units where the longest axis, the largest value and the largest weight are about 1.
template <std::size_t N>
struct surface_samples {
  struct sample {
    weighted_point<N> point;
    double value;
  };

  std::array<natural_basis, N> axes;
  std::vector<sample> samples;
  double value_epsilon = 0, site_epsilon = 0;  ///< how coarsely those were rounded
  bool is_raster = false;                      ///< whether each sample is at a node of its own
};

/// The right-hand side that has the values. The others have probes.
inline constexpr std::size_t value_side = side_count - 1;

/// Freedom is the trace of the matrix H from values to fitted values: the sum of `vᵀ H v` over the unit vectors v, or
/// its mean over vectors of random signs (Girard, 1989). With k of those, its variance is at most 2 freedom / k.
struct probe_set {
  std::size_t count = 0;
  bool are_units = false;

  /// What a batch of them is at a point. The first batch leaves the values their side.
  side_values at(std::size_t batch, std::uint32_t point) const {
    const std::uint64_t signs = mix_bits(point + 1);
    side_values v{};
    for (std::size_t s = 0; s < (batch == 0 ? value_side : side_count); ++s) {
      const std::size_t k = batch == 0 ? s : batch * side_count + s - 1;
      if (k < count) v.part[s] = are_units ? k == point : static_cast<double>((signs >> k) % 2 * 2) - 1;
    }
    return v;
  }
};

template <std::size_t N>
class surface_fit {
 public:
  /// A search for λ needs fewer digits, and fewer probes.
  enum class accuracy : unsigned char { rough, full };

  explicit surface_fit(const surface_samples<N>& given)
      : solver_(given.axes),
        value_epsilon_(given.value_epsilon),
        site_epsilon_(given.site_epsilon),
        is_raster_(given.is_raster),
        x_(solver_.finest().nodes()) {
    take_in_order(given.samples);
    weights_ = {points_, solver_.finest(), is_raster_};
  }

  std::size_t size() const { return points_.size(); }
  std::size_t nodes() const { return solver_.finest().nodes(); }
  double most_freedom() const { return static_cast<double>(min_of(size(), nodes())); }

  const surface_weights<N>& weights() const { return weights_; }

  /// Whether the latest λ was so small that rounding may hide the bending.
  bool is_below_rounding() const { return !is_raster_ && chosen_.mu > lambda_; }

  /// The next calls are for this λ, which may be 0 only for a raster.
  void set_lambda(double lambda) {
    lambda_ = lambda;
    is_flat_ = lambda > weights_.flat_lambda / epsilon<double>();
    chosen_ = weights_.choose(lambda, points_);
    needs_sums_ = needs_sums_ || chosen_.has_changed;
    if (is_flat_) return;
    if (std::exchange(needs_sums_, false)) solver_.set_points(points_);
    solver_.set_lambda(chosen_.mu);
  }

  struct outcome {
    double misfit = 0;
    double freedom = 0;
    double largest_miss = 0;
  };

  /// Solves for the values, and for a rough or full freedom or none. Empty if the solver doesn't converge.
  std::optional<outcome> solve(accuracy of_values, std::optional<accuracy> of_freedom) {
    const std::optional<double> known = of_freedom ? known_freedom(*of_freedom) : 0.0;
    const probe_set probes = known ? probe_set{} : probes_for(*of_freedom);
    const double tolerance = probes.are_units ? 1e-7 : 1e-3;
    std::vector<sides> z(size());
    double given = 0;   // of the probes' squares, what no plane explains
    double missed = 0;  // and what the surface doesn't
    // The values come last, so that their surface is the one that stays.
    for (std::size_t batch = probes.count / side_count + 1; batch-- > 0;) {
      const auto probes_at = [&](std::size_t i) { return probes.at(batch, points_[i].index); };
      const auto sum_along_probes = [&] {
        double sum = 0;
        for (std::size_t i = 0; i < size(); ++i) {
          sum += dot(probes_at(i).part, z[i].part, side_count) * std::sqrt(points_[i].weight);
        }
        return sum;
      };
      per_side tolerances{tolerance, tolerance, tolerance, tolerance};
      if (batch == 0) tolerances[value_side] = of_values == accuracy::full ? 1e-9 : 1e-6;
      for (std::size_t i = 0; i < size(); ++i) {
        z[i] = probes_at(i) * (1 / std::sqrt(points_[i].weight));
        if (batch == 0) z[i].part[value_side] = values_[i];
      }
      remove_plane(z);
      given += sum_along_probes();
      if (!smooth(z, tolerances)) return {};
      missed += sum_along_probes();
    }
    const bool refines = !is_flat_ && (of_values == accuracy::full || chosen_.mu > lambda_);
    if (refines && !refine(z, of_values == accuracy::full ? 1e-9 : 1e-6)) return {};

    outcome found;
    for (std::size_t i = 0; i < size(); ++i) {
      const double miss = z[i].part[value_side];
      found.misfit += points_[i].weight * miss * miss;
      found.largest_miss = max_of(found.largest_miss, magnitude(miss));
      if (lambda_ == 0 || points_[i].weight == weights_.given(i) || magnitude(miss) <= max_held_miss) continue;
      if (!weights_.hold_less()) return {};
      set_lambda(lambda_);
      return solve(of_values, of_freedom);
    }
    const auto count = static_cast<double>(size());
    double residual_freedom = known ? count - *known : (count - (N + 1)) * missed / given;
    if (is_raster_ && lambda_ < chosen_.mu)
      residual_freedom *= lambda_ / chosen_.mu;  // below it, the two are nearly proportional
    found.freedom = clamp_nan_to_lo(count - residual_freedom, double{N + 1}, most_freedom());
    return found;
  }

  /// The surface of the latest solve() at each node, with the last index fastest.
  std::vector<double> node_values() {
    const std::array<natural_basis, N>& axes = solver_.finest().axes;
    std::array<axis_matrix, N> at_knots;
    for (std::size_t a = 0; a < N; ++a) at_knots[a] = axes[a].at_knots();
    node_vector bent(nodes());
    add_tensor_product<N>([&](std::size_t a) -> const axis_matrix& { return at_knots[a]; }, x_.data(), bent.data(),
                          solver_.spare());
    std::vector<double> values(nodes());
    for (std::size_t i = 0; i < nodes(); ++i) {
      std::array<double, N> node{};
      for (std::size_t a = N, rest = i; a-- > 0; rest /= axes[a].size())
        node[a] = axes[a].knots()[rest % axes[a].size()];
      values[i] = plane_at(node).part[value_side] + bent.data()[i * side_count + value_side];
    }
    return values;
  }

  /// How far rounding may have moved a value from the plane of the latest solve().
  double rounding_of_plane() const {
    double size = 0;
    for (std::size_t a = 0; a < N; ++a) {
      const natural_basis& one = solver_.finest().axes[a];
      const double reach = max_of(-one.knots().front(), one.knots().back()) * one.scale();
      size += magnitude(plane_[a + 1].part[value_side]) * reach;
    }
    return max_of(value_epsilon_, 8 * epsilon<double>()) + site_epsilon_ * size;
  }

 private:
  using sides = side_values;

  static constexpr std::size_t max_probes = 3 * side_count - 1;
  static constexpr double max_held_miss = 1e-6;
  static constexpr std::size_t max_rounds = 30;

  /// With this, the tolerances end at the rounding of the values, and don't chase what that leaves of a plane.
  static constexpr double min_value_range = 1e-6;

  /// A change of the surface that doesn't shrink any more is rounding. It may be this share of its size.
  static constexpr double max_rounding = 1e-6;

  /// Line by line, so that the points of one visit the same part of memory.
  void take_in_order(const std::vector<typename surface_samples<N>::sample>& samples) {
    const line_box lines = solver_.finest().lines();
    const auto line_of = [&](const weighted_point<N>& p) {
      return lines.place_of({N == 3 ? p.gap[0] : 0, p.gap[N - 2]});
    };
    std::vector<std::size_t> next(lines.count() + 1);
    for (const auto& one : samples) ++next[line_of(one.point) + 1];
    for (std::size_t k = 1; k < next.size(); ++k) next[k] += next[k - 1];
    points_.resize(samples.size());
    values_.resize(size());
    for (const auto& [point, value] : samples) {
      const std::size_t i = next[line_of(point)]++;
      points_[i] = point;
      values_[i] = value;
    }
  }

  probe_set probes_for(accuracy wanted) const {
    const bool are_few = size() <= max_direct_nodes;
    if (size() <= max_probes || (are_few && nodes() <= max_direct_nodes)) return {size(), true};
    return {wanted == accuracy::full || are_few ? max_probes : side_count - 1};
  }

  /// Where it needs no probes.
  std::optional<double> known_freedom(accuracy wanted) const {
    if (is_flat_ || size() == N + 1) return N + 1;
    if (lambda_ == 0) return static_cast<double>(size());
    const auto trace = solver_.exact_freedom();
    if (!trace || !is_finite(trace->value)) return {};
    const double residual = static_cast<double>(size()) - trace->value;
    const double allowed = size() > max_direct_nodes  ? 1e-2
                           : wanted == accuracy::full ? 1e-6 * trace->value
                                                      : 1e-4 * min_of(residual, 100.0);
    return trace->error_bound <= allowed ? std::optional(trace->value) : std::nullopt;
  }

  /// The terms of a plane, about a point of the data.
  std::array<double, N + 1> plane_terms(const std::array<double, N>& at) const {
    std::array<double, N + 1> terms{1};
    for (std::size_t a = 0; a < N; ++a) terms[a + 1] = (at[a] - points_[0].at[a]) * solver_.finest().axes[a].scale();
    return terms;
  }

  sides plane_at(const std::array<double, N>& at) const {
    const std::array<double, N + 1> terms = plane_terms(at);
    sides sum{};
    for (std::size_t k = 1; k <= N; ++k) sum = sum + plane_[k] * terms[k];
    return sum + plane_[0];
  }

  /// Takes off the closest plane, which has no bending, and so is kept exactly at any λ.
  void remove_plane(std::vector<sides>& z) {
    banded_matrix<double> triangle(N + 1, 0, N);
    plane_ = {};
    for (std::size_t i = 0; i < size(); ++i) {
      triangle.fold_in<sides>(0, plane_terms(points_[i].at).data(), z[i], points_[i].weight, plane_);
    }
    triangle.substitute_back<sides>(plane_);
    for (std::size_t i = 0; i < size(); ++i) z[i] = z[i] - plane_at(points_[i].at);
  }

  /// Fits each side of z, which becomes its misses.
  bool smooth(std::vector<sides>& z, const per_side& tolerances) {
    x_.clear();
    if (is_flat_) return true;
    per_side absolute{};
    for (const sides& one : z) {
      for (std::size_t s = 0; s < side_count; ++s) absolute[s] = max_lanewise(absolute[s], magnitude(one.part[s]));
    }
    value_range_ = absolute[value_side] = max_of(absolute[value_side], min_value_range);
    for (double& one : absolute) one *= 1e-10;
    node_vector residual(nodes());
    solver_.finest().spread(points_, z.data(), residual.data());
    if (!solver_.solve(residual, x_, tolerances, absolute)) return false;
    solver_.finest().subtract_surface(points_, x_.data(), z.data());
    return true;
  }

  /// Solves again for what the values' misses still call for, until that changes nothing. It goes by the points, and
  /// so removes the rounding of G.
  ///
  /// These rounds also lead from the μ of the equations down to λ, as in the method of multipliers (Hestenes, 1969):
  /// each point aims beyond its value by u, and `u' = (1 - λ / μ) (u + miss)`.
  bool refine(std::vector<sides>& z, double relative_tolerance) {
    node_vector residual(nodes());
    const double kept = 1 - lambda_ / chosen_.mu;
    std::vector<double> beyond(size());
    std::vector<sides> aims(size());
    node_vector change(nodes());
    double last_change = largest<double>();
    for (std::size_t round = 0; round < max_rounds; ++round) {
      for (std::size_t i = 0; i < size(); ++i) {
        beyond[i] = kept * (beyond[i] + z[i].part[value_side]);
        aims[i].part[value_side] = beyond[i] + z[i].part[value_side];
      }
      solver_.finest().subtract_bending(x_.data(), nullptr, residual.data(), solver_.spare());
      for (std::size_t k = 0; k < residual.size(); ++k) residual.data()[k] *= k % side_count == value_side;
      solver_.finest().spread(points_, aims.data(), residual.data());
      const double extent = max_of(largest_of(x_.data(), x_.size())[value_side], value_range_);
      const double tolerance = relative_tolerance * extent * chosen_.visible_share;
      change.clear();
      if (!solver_.solve(residual, change, {0, 0, 0, 1e-2}, {0, 0, 0, tolerance})) return false;
      solver_.finest().subtract_surface(points_, change.data(), z.data());
      for (std::size_t k = 0; k < x_.size(); ++k) x_.data()[k] += change.data()[k];
      const double changed = largest_of(change.data(), change.size())[value_side];
      if (changed <= 10 * tolerance) return true;
      if (changed > last_change * 0.8) return changed <= max_rounding * extent * chosen_.visible_share;
      last_change = changed;
    }
    return false;
  }

  multigrid<N> solver_;
  double value_epsilon_, site_epsilon_;
  bool is_raster_;
  std::vector<weighted_point<N>> points_;  ///< with the weights in use
  std::vector<double> values_;
  surface_weights<N> weights_;

  double lambda_ = 0;
  typename surface_weights<N>::choice chosen_;
  double value_range_ = 0;  ///< the furthest that a value is from the plane
  bool is_flat_ = false, needs_sums_ = true;
  std::array<sides, N + 1> plane_{};
  node_vector x_;
};

}  // namespace batten::detail
