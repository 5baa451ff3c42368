// A cubic spline grid that follows noisy measurements in the plane or in space without meeting them.
//
//   const batten::smoothing_grid map(batten::axes(x, y), batten::points(east, north), depth);
//   double value = map(0.5, 2);
//
// Its other members are in grid/grid.hpp.
#pragma once

#include "../grid/grid.hpp"
#include "../piecewise/cubic_spline.hpp"
#include "../scattered/rescaled.hpp"
#include "detail/smoothed_surface.hpp"
#include "smoothing.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten {

/// Of the grids of natural cubic splines on 2 or 3 axes, the g with the least `Σ ((z[i] - g(p[i])) / σ[i])²` plus λ
/// times the integral of its squared second derivatives, as of a thin plate. σ is 1 unless z is with_errors(). It is
/// solved in `double`, in time and memory that grow as points plus nodes, for at most 2²³ nodes, or 2²¹ with 3 axes.
template <std::size_t N, detail::real T = double, class V = T>
class smoothing_grid : public grid<N, T, V> {
  static_assert(N == 2 || N == 3,
                "batten: a smoothing_grid has 2 or 3 axes, known at compile time; for one, see smoothing_spline");

  static constexpr std::size_t axis_count = N == 3 ? 3 : 2;
  using Z = typename detail::real_values<V>::type;
  using wide = detail::wide_t<Z, T>;
  using sites = detail::site_input<axis_count, wide>;
  using values = detail::measured_input<Z, T>;
  using raster = detail::raster_input<Z, T>;
  using surface = detail::smoothed_surface<axis_count, T, Z>;
  using axis_inputs = std::span<const detail::input<T>>;

 public:
  smoothing_grid() : grid<N, T, V>(name) {}

  /// From values at points within the axes, which may be rescaled(). The points may repeat, but must not all lie along
  /// a line, or in space in a plane. A given λ is above 0.
  template <detail::axis_list Axes, detail::axis_rules Rules = outside>
  smoothing_grid(const Axes& coordinates, const sites& points, const values& z,
                 const smoothing& choice = smoothing::gcv, const Rules& rules = {})
      : smoothing_grid(from_points(detail::inputs_of<T>(coordinates), points, z, choice), coordinates, rules) {}

  template <detail::axis_list Axes, detail::axis_rules Rules>
  smoothing_grid(const Axes& coordinates, const sites& points, const values& z, const Rules& rules)
      : smoothing_grid(coordinates, points, z, smoothing::gcv, rules) {}

  /// From a value at each node, in any form that a grid takes, where NaN means missing. With `smoothing::lambda(0)` it
  /// keeps the known values, and only fills.
  template <detail::axis_list Axes, detail::axis_rules Rules = outside>
  smoothing_grid(const Axes& coordinates, const raster& z, const smoothing& choice = smoothing::gcv,
                 const Rules& rules = {})
      : smoothing_grid(from_raster(detail::inputs_of<T>(coordinates), z, choice), coordinates, rules) {}

  template <detail::axis_list Axes, detail::axis_rules Rules>
  smoothing_grid(const Axes& coordinates, const raster& z, const Rules& rules)
      : smoothing_grid(coordinates, z, smoothing::gcv, rules) {}

  /// The λ that was given or chosen.
  [[nodiscard]] wide lambda() const { return built().lambda; }

  /// Its degrees of freedom. Past 2,048 nodes it is an estimate, with a standard error below `√freedom / 2`.
  [[nodiscard]] wide freedom() const { return built().freedom; }

  /// It keeps no points. A `grid` that is copied from it takes new values at its nodes.
  void update(detail::ignored) = delete;

 private:
  static constexpr const char* name = "smoothing_grid";

  struct chosen {
    wide lambda = 0, freedom = 0;
  };

  template <detail::axis_list Axes, detail::axis_rules Rules>
  smoothing_grid(const surface& fit, const Axes& coordinates, const Rules& rules)
      : grid<N, T, V>(name, coordinates, fit.values, method::cubic_spline(), rules), chosen_{fit.lambda, fit.freedom} {}

  static surface from_points(axis_inputs axes, const sites& points, const values& z, const smoothing& choice);
  static surface from_raster(axis_inputs axes, const raster& z, const smoothing& choice);

  const chosen& built() const {
    static_cast<void>(this->rank());
    return chosen_;
  }

  chosen chosen_;
};

template <std::size_t N, detail::real T, class V>
auto smoothing_grid<N, T, V>::from_points(axis_inputs axes, const sites& points, const values& z,
                                          const smoothing& choice) -> surface {
  const detail::trap_guard<wide> guard;
  detail::surface_reader<axis_count, T, Z> reader(axes);
  reader.take(points, z);
  return {reader, choice.kind_, choice.number_};
}

template <std::size_t N, detail::real T, class V>
auto smoothing_grid<N, T, V>::from_raster(axis_inputs axes, const raster& z, const smoothing& choice) -> surface {
  const detail::trap_guard<wide> guard;
  detail::surface_reader<axis_count, T, Z> reader(axes);
  reader.take(z);
  return {reader, choice.kind_, choice.number_};
}

// The points, or the rows of a raster, may be braced.
template <detail::axis_list Axes, detail::sample_range S, detail::sample_range Z = detail::mixed_list, class... More>
  requires(!detail::axis_rules<Z>)
smoothing_grid(const Axes&, const S&, const Z&, const More&...)
    -> smoothing_grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::value_t<Z>>;

template <detail::axis_list Axes, std::size_t Count, std::size_t N, detail::sample_range Z = detail::mixed_list,
          class... More>
  requires(!detail::axis_rules<Z>)
smoothing_grid(const Axes&, const double (&)[Count][N], const Z&, const More&...)
    -> smoothing_grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::value_t<Z>>;

template <detail::axis_list Axes, std::size_t Rows, std::size_t Columns, class Third = smoothing, class... More>
  requires std::same_as<Third, smoothing> || detail::axis_rules<Third>
smoothing_grid(const Axes&, const double (&)[Rows][Columns], const Third& = {}, const More&...)
    -> smoothing_grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, double>;

template <detail::axis_list Axes, detail::table_source S = detail::mixed_list, class Third = smoothing, class... More>
  requires std::same_as<Third, smoothing> || detail::axis_rules<Third>
smoothing_grid(const Axes&, const S&, const Third& = {}, const More&...)
    -> smoothing_grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::table_value_t<S>>;

}  // namespace batten
