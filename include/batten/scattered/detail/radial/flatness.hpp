// The rule by which kriging, radial basis functions and meshes tell that sites don't really span a direction.
//
// Sites along a line, in a plane or on a circle lie where some polynomial p is 0. Real ones miss that by their
// rounding, or by the wobble of a vehicle. A fit that is free to use p divides its own errors by those small misses,
// and is then wild wherever p isn't small. To first order, a site is `|p| / |∇p|` from the zeros of p (Sampson, 1982).
#pragma once

#include "../../../core/detail/data_rounding.hpp"
#include "../../../detail/callable.hpp"
#include "../../../detail/geometry/box.hpp"
#include "../../../detail/geometry/select.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten::detail {

/// So many sites, taken at even steps through the list, stand for all of them.
inline constexpr std::size_t site_sample_size = 32;

/// What is known of a polynomial at the sites.
template <std::size_t N, real R>
struct polynomial_spread {
  R middle = 0, half_range = 0;  ///< of its values
  std::array<R, N> slopes{};     ///< the typical size of its derivative along each axis
  std::size_t nodes = 0;         ///< the sites that it was made to pass through
};

template <std::size_t N, real R>
class flatness_test {
 public:
  using point = std::array<R, N>;

  /// `survey` is the box around all the sites. If `query` is null, a fit must serve everywhere. Otherwise the sites
  /// under test are the neighbours of that point, and it must serve only there.
  explicit flatness_test(const box<R, N>& survey, const point* query = nullptr) : survey_(survey), query_(query) {}

  /// Whether all the coordinates along an axis are one number, but for rounding.
  bool is_constant(std::size_t axis) const { return copy_clearance(survey_.lo[axis], survey_.hi[axis]) < largest<R>(); }

  /// The sites are flat if they are thin in two ways. They are thin beside the survey, with each axis measured by its
  /// own extent: so an axis that merely has small units isn't. And they are thin beside the distance that the fit must
  /// bridge, which is the spacing of a sample of them: so a cluster beside one far site isn't. Nor is a corridor.
  ///
  /// A query's neighbours must bridge the way to it instead. A way that leaves the survey is extrapolation on purpose,
  /// and counts as no more than their spacing.
  template <callable<const point&> Polynomial>
  bool is_flat(std::span<const point> sites, const polynomial_spread<N, R>& spread, const Polynomial& p) const {
    const auto is_beyond = [&](const point& q) {
      return spread.half_range <= magnitude(R(p(q) - spread.middle)) * R(max_share_of_distance);
    };
    if (query_ != nullptr && !is_beyond(*query_)) return false;

    R across_survey = 0;
    R steepest = 0;
    for (std::size_t a = 0; a < N; ++a) {
      across_survey += spread.slopes[a] * survey_.half_extent(a);
      steepest += spread.slopes[a];
    }
    const auto is_within = [&](const R& size, double share) { return spread.half_range <= size * R(share); };
    const bool is_hairline = is_within(steepest * survey_.half_extent(survey_.longest_axis()), hairline_share);
    const bool are_few = sites.size() <= spread.nodes + max_of<std::size_t>(2, spread.nodes);
    const double share = is_hairline ? max_share_of_hairline : max_share_of_survey;
    const bool is_thin = is_within(across_survey, are_few ? max_share_of_few : share);
    if (query_ != nullptr && is_beyond(survey_.nearest_to(*query_))) return is_thin || !are_few;
    const std::size_t sampled = min_of(sites.size(), site_sample_size);
    return is_thin && is_within(steepest * half_spacing(sites, sampled), max_share_of_distance) &&
           (is_within(across_survey, rounding_share) ||
            is_within(steepest * half_spacing(sites, sites.size()), max_share_of_step));
  }

 private:
  /// Centimetres on a line of a metre.
  static constexpr double max_share_of_survey = 0.01;

  /// A line that nearly follows an axis fills more of its box. So more is allowed of sites that are also this thin
  /// beside the longest side.
  static constexpr double hairline_share = 1e-3, max_share_of_hairline = 0.15;

  /// A few sites may be near a line by chance.
  static constexpr double max_share_of_few = 1e-3;

  /// A corridor has sites side by side, so it is at least as wide as the step from a site to its nearest neighbour.
  static constexpr double max_share_of_step = 0.5;

  /// Centimetres on a line of a kilometre. That is no corridor, but at most a line that was measured twice.
  static constexpr double rounding_share = 3e-5;

  /// A slope that is kept magnifies the errors of k sites about 9 / √k times at most.
  static constexpr double max_share_of_distance = 0.2;

  /// Half of the median distance from a site of the sample to the nearest of that many others, along the axis where
  /// that is longest.
  static R half_spacing(std::span<const point> sites, std::size_t others) {
    const std::size_t count = min_of(sites.size(), site_sample_size);
    std::array<R, site_sample_size> nearest{};
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; j < others; ++j) {
        auto pair = box<R, N>::around(sites[i * sites.size() / count]);
        pair.include(sites[j * sites.size() / others]);
        const R half = pair.half_extent(pair.longest_axis());
        if (half > 0 && (nearest[i] == 0 || half < nearest[i])) nearest[i] = half;
      }
    }
    return order_statistic(std::span<R>(nearest).first(count), (count - 1) / 2);
  }

  box<R, N> survey_;
  const point* query_;
};

}  // namespace batten::detail
