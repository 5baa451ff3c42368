// A global field with a land mask is moved to a coarser grid, whose longitudes start elsewhere, and keeps its total.
#include "stories.hpp"

#include <batten/batten.hpp>

#include <cmath>
#include <cstdio>
#include <vector>

namespace {

/// The integral of a mean over the sea. Between the sines of two latitudes, a cell's area is its width times its
/// height.
double total(const batten::grid_axes<2>& edges, const std::vector<double>& means, const std::vector<double>& sea) {
  const auto& [sines, longitudes] = edges;
  const std::size_t columns = longitudes.size() - 1;
  double sum = 0;
  for (std::size_t k = 0; k < means.size(); ++k) {
    const std::size_t i = k / columns, j = k % columns;
    if (sea[k] > 0) sum += means[k] * sea[k] * std::abs(sines[i + 1] - sines[i]) * (longitudes[j + 1] - longitudes[j]);
  }
  return sum;
}

}  // namespace

int main() {
  const auto fine =
      batten::axes(stories::sines(batten::linspace(90, -90, 181)), batten::cell_edges(batten::linspace(0, 359, 360)));
  const auto coarse = batten::axes(stories::sines(batten::linspace(-90, 90, 25)), batten::linspace(-180, 180, 49));
  const auto rules = batten::per_axis(batten::outside::error, batten::outside::wrap);

  // On land the flux is NaN. A coarse cell gets the mean over its sea, so its total needs the share that is sea too.
  const std::vector<double> flux = stories::ocean_flux();
  std::vector<double> sea(flux.size());
  for (std::size_t k = 0; k < flux.size(); ++k) sea[k] = std::isnan(flux[k]) ? 0 : 1;
  const std::vector<double> coarse_flux = batten::rebin(fine, flux, coarse, rules);
  const std::vector<double> coarse_sea = batten::rebin(fine, sea, coarse, rules);

  const double before = total(fine, flux, sea), after = total(coarse, coarse_flux, coarse_sea);
  std::printf("the mean over the globe is %.4f W/m2; on the coarse grid it differs by %.13f\n", before / 720,
              std::abs(after - before) / 720);
  return 0;
}
