// Finds a smoothing grid's λ. Each trial is a whole solve, so it makes few, from the plane downwards.
#pragma once

#include "../../detail/callable.hpp"
#include "surface_fit.hpp"

#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

namespace batten::detail {

/// It works in ln λ.
template <std::size_t N>
class surface_search {
  using accuracy = typename surface_fit<N>::accuracy;
  using outcome = typename surface_fit<N>::outcome;

 public:
  explicit surface_search(surface_fit<N>& fit) : fit_(fit) {}

  /// That of the latest trial that could be solved.
  const outcome& latest() const { return latest_; }

  /// Empty if no λ that can be solved for has so much freedom. The target is above a plane's.
  std::optional<double> for_freedom(double target) {
    const double most = fit_.most_freedom();
    const auto odds = [&](double freedom) {
      return std::log((freedom - (N + 1) + 1e-9) / (most - freedom + 1e-6 * most));
    };
    const double tolerance = fit_.nodes() <= max_direct_nodes ? 1e-7 : 1e-4;  // an estimate has few digits
    return root_of(
        accuracy::rough, accuracy::full, [&] { return odds(latest_.freedom) - odds(target); },
        [&] { return magnitude(latest_.freedom - target) <= tolerance * target; });
  }

  /// The largest λ with at most that misfit, or none.
  std::optional<double> for_misfit(double target) {
    if (!is_solved(infinite, accuracy::full, {})) return {};
    const double of_plane = latest_.misfit;
    if (of_plane <= target) return infinite;
    const double allowed = max_of(target, of_plane * 1e-20);  // what is less is 0 but for the solver's error
    const auto odds = [&](double misfit) {
      return std::log(max_of(misfit, min_accurate) / (max_of(of_plane - misfit, 0.0) + 1e-12 * of_plane));
    };
    return root_of(
        accuracy::full, {}, [&] { return odds(allowed * (1 - 1e-7)) - odds(latest_.misfit); },
        [&] { return latest_.misfit <= allowed && latest_.misfit >= target * (1 - 2e-7); });
  }

  /// Minimises `misfit / (points - freedom)²` (Craven and Wahba, 1979). Values that are a plane but for rounding get
  /// that plane. The search ends where it can't solve, and is empty if that is too soon to tell.
  std::optional<double> by_cross_validation() {
    const auto count = static_cast<double>(fit_.size());
    is_solved(infinite, accuracy::full, accuracy::rough);
    if (fit_.size() == N + 1 || latest_.largest_miss <= 2 * fit_.rounding_of_plane()) return infinite;
    const double of_plane = score();

    const bool is_small = fit_.nodes() <= max_direct_nodes;
    const bool is_wary = fit_.weights().has_light_points();
    const double step = is_small ? 1.2 : 3.4;
    const double log_cell = std::log(fit_.weights().cell_lambda);
    std::vector<trial> scan;
    std::size_t best = 0;
    for (double at = std::log(fit_.weights().flat_lambda) - 4; at > log_cell - max_depth; at -= step) {
      if (!is_solved(std::exp(at), accuracy::rough, accuracy::rough)) {
        if (scan.empty() || (best + 1 == scan.size() && at > log_cell && !fit_.is_below_rounding())) return {};
        break;
      }
      const bool rises = !scan.empty() && score() > scan.back().value - 1e-3;
      scan.push_back({at, score()});
      if (score() < scan[best].value - score_tolerance) best = scan.size() - 1;
      const double residual_share = (count - latest_.freedom) / (count - (N + 1));
      if (residual_share < 1e-3 || (!is_small && rises && at < log_cell - step)) break;
      if (is_wary && residual_share < min_residual_share && best + 1 < scan.size()) break;
    }
    if (scan.empty() || scan[best].value > of_plane - score_tolerance) return infinite;
    if (best == 0 || best + 1 == scan.size()) return std::exp(scan[best].at);
    return std::exp(refined_minimum(scan[best + 1], scan[best], scan[best - 1], is_small ? 0.05 : 2));
  }

 private:
  static constexpr double infinite = std::numeric_limits<double>::infinity();
  static constexpr double score_tolerance = 1e-7;  ///< a difference that may be only the solver's error
  static constexpr double max_depth = 16;          ///< how far cross-validation looks below the λ of a cell
  static constexpr int max_trials = 40;

  struct trial {
    double at, value;
  };

  /// The logarithm of that of cross-validation.
  double score() const {
    const double residual_freedom = max_of(static_cast<double>(fit_.size()) - latest_.freedom, min_accurate);
    return std::log(max_of(latest_.misfit, min_accurate)) - 2 * std::log(residual_freedom);
  }

  bool is_solved(double lambda, accuracy of_values, std::optional<accuracy> of_freedom) {
    fit_.set_lambda(lambda);
    const std::optional<outcome> found = fit_.is_below_rounding() ? std::nullopt : fit_.solve(of_values, of_freedom);
    if (found) latest_ = *found;
    return found.has_value();
  }

  /// Where `excess()`, which falls with λ and is nearly straight in ln λ, `is_met`. It steps until the sign changes,
  /// and then goes on by the Illinois rule (Dowell and Jarratt, 1971).
  template <callable Excess, predicate IsMet>
  std::optional<double> root_of(accuracy of_values, std::optional<accuracy> of_freedom, const Excess& excess_of,
                                const IsMet& is_met) {
    trial ends[2] = {};  // with too small a λ, and too large
    bool has_end[2] = {};
    std::size_t last_side = 0;
    double at = (std::log(fit_.weights().flat_lambda) + std::log(fit_.weights().cell_lambda)) / 2;
    double stride = 8;
    for (int n = 0; n < max_trials; ++n) {
      if (!is_solved(std::exp(at), of_values, of_freedom)) {
        stride /= 2;
        if (has_end[0] || stride < 1) return {};
        at = has_end[1] ? ends[1].at - stride : at + 8 * stride;
        continue;
      }
      if (is_met()) return std::exp(at);
      const double excess = excess_of();
      const std::size_t side = excess < 0 ? 1 : 0;
      if (side == last_side && has_end[1 - side]) ends[1 - side].value /= 2;
      ends[last_side = side] = {at, excess};
      has_end[side] = true;
      if (!has_end[0] || !has_end[1]) {
        at += (side == 0 ? 1 : -1) * min_of(stride, 2 * magnitude(excess) + n);
      } else if (ends[1].at - ends[0].at < 1e-6) {
        return std::exp(ends[0].at);
      } else {
        at = ends[0].at + (ends[1].at - ends[0].at) * ends[0].value / (ends[0].value - ends[1].value);
      }
    }
    return has_end[0] && has_end[1] ? std::optional(std::exp(ends[0].at)) : std::nullopt;
  }

  /// Narrows a bracket to that width, by the vertices of parabolas.
  double refined_minimum(trial lo, trial middle, trial hi, double width) {
    for (int n = 0;; ++n) {
      const double below = middle.at - lo.at;
      const double above = hi.at - middle.at;
      const double fall = max_of(lo.value - middle.value, 0.0) * above;
      const double rise = max_of(hi.value - middle.value, 0.0) * below;
      double shift = fall + rise > 0 ? (fall * above - rise * below) / (fall + rise) / 2 : 0;
      if (below + above <= width || n == max_trials / 4) return middle.at + shift;
      if (magnitude(shift) < width / 2.5) shift = above > below ? width / 2.5 : -width / 2.5;
      if (!is_solved(std::exp(middle.at + shift), accuracy::rough, accuracy::rough)) return middle.at;
      const trial next{middle.at + shift, score()};
      if (next.value < middle.value) {
        (shift > 0 ? lo : hi) = std::exchange(middle, next);
      } else {
        (shift > 0 ? hi : lo) = next;
      }
    }
  }

  surface_fit<N>& fit_;
  outcome latest_;
};

}  // namespace batten::detail
