// From a smoothing grid's samples and its choice of smoothing to the values at its nodes.
#pragma once

#include "../../scattered/detail/copied_rows.hpp"
#include "../smoothing.hpp"
#include "surface_input.hpp"
#include "surface_search.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace batten::detail {

/// Drops the rows that copy another, which would show that there is no noise.
template <std::size_t N>
void drop_copies(surface_samples<N>& given) {
  auto& samples = given.samples;
  std::vector<std::array<double, N>> sites(samples.size());
  std::vector<std::size_t> site_of(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) sites[site_of[i] = i] = samples[i].point.at;
  const repeats<std::uint32_t> repeated = rounded_repeats(std::span(sites), every_site{});
  if (repeated.list().empty()) return;
  for (const auto& r : repeated.list()) site_of[r.site] = r.first;
  const auto row_of = [&](std::size_t i) {
    return std::array<double, 2>{samples[i].value, static_cast<double>(site_of[i])};
  };
  const std::vector<bool> is_copy = copied_rows(samples.size(), row_of, [&](std::size_t i) { return site_of[i]; });
  std::erase_if(samples, [&](const auto& one) { return is_copy[one.point.index]; });
  for (std::uint32_t i = 0; i < samples.size(); ++i) samples[i].point.index = i;
}

template <std::size_t N, real T, real V>
class smoothed_surface {
  using C = wide_t<V, T>;
  using accuracy = typename surface_fit<N>::accuracy;
  static constexpr const char* name = surface_reader<N, T, V>::name;
  static constexpr double infinite = std::numeric_limits<double>::infinity();

 public:
  std::vector<V> values;
  C lambda = 0, freedom = 0;

  smoothed_surface(const surface_reader<N, T, V>& given, smoothing_kind kind, double number) {
    double own = 0;
    if (kind == smoothing_kind::lambda) own = checked_lambda(given, number);
    if (kind == smoothing_kind::gcv) own = by_cross_validation(given.read);
    surface_fit<N> fit(given.read);
    if (kind == smoothing_kind::freedom) own = for_freedom(fit, number, given.read.is_raster);
    if (kind == smoothing_kind::misfit) own = for_misfit(fit, number, given);
    lambda = kind == smoothing_kind::lambda ? C(number) : times_power_of_two(C(own), -given.lambda_exponent);
    fit.set_lambda(own);
    const auto solved = fit.solve(accuracy::full, accuracy::full);
    if (!solved) {
      refuse(name, "the solver doesn't converge for lambda = ", lambda,
             "; if the points ask for more detail than the knots can give, smooth more", units_remedy);
    }
    freedom = solved->freedom;
    values = given.callers_values(fit.node_values(), own == 0);
  }

 private:
  static double checked_lambda(const surface_reader<N, T, V>& given, double number) {
    if (number == 0 && given.read.is_raster) return 0;
    if (is_nan(number) || number <= 0) {
      refuse(name, "lambda must be ", given.read.is_raster ? "from" : "above", " 0, up to infinity, but is ", number,
             number == 0 ? "; for a surface through the points, see clough_tocher and rbf" : "");
    }
    return max_of(times_power_of_two(number, given.lambda_exponent), min_invertible);
  }

  static double by_cross_validation(surface_samples<N> samples) {
    if (!samples.is_raster) drop_copies(samples);
    surface_fit<N> fit(samples);
    const std::optional<double> found = surface_search<N>(fit).by_cross_validation();
    if (!found) refuse(name, "the solver doesn't converge in the search for lambda", units_remedy);
    return *found;
  }

  static double for_freedom(surface_fit<N>& fit, double target, bool is_raster) {
    const double most = fit.most_freedom();
    if (is_nan(target) || target < N + 1 || target > most) {
      refuse(name, "the freedom must be from ", N + 1, " to the number of ",
             fit.size() <= fit.nodes() ? "values, " : "nodes, ", most, ", but is ", target);
    }
    if (target == N + 1) return infinite;
    if (target == most && is_raster) return 0;
    surface_search<N> search(fit);
    const std::optional<double> found = search.for_freedom(target);
    if (!found) {
      refuse(name, "with these points and axes the solver reaches a freedom of about ",
             static_cast<float>(search.latest().freedom), " at most, not ", target);
    }
    return *found;
  }

  static double for_misfit(surface_fit<N>& fit, double target, const surface_reader<N, T, V>& given) {
    if (is_nan(target) || target < 0) refuse(name, "the misfit must be from 0 to infinity, but is ", target);
    if (target == 0 && given.read.is_raster) return 0;
    surface_search<N> search(fit);
    const std::optional<double> found = search.for_misfit(times_power_of_two(target, given.misfit_exponent));
    if (!found) {
      refuse(name, "the least misfit that it can reach on these axes is about ",
             times_power_of_two(search.latest().misfit, -given.misfit_exponent), ", not ", target,
             "; allow for larger errors, or if no points repeat with different values, use more knots");
    }
    return *found;
  }
};

}  // namespace batten::detail
