// Fits a covariance to scattered samples of real terrain, and checks its error bars against the heights left out.
#include "terrain.hpp"

#include <batten/batten.hpp>

int main() {
  const auto [measured, rest] = terrain::scattered_and_rest();
  const auto model = batten::fit_kriging(measured.sites, measured.heights, batten::covariance::matern32(100.0));
  std::printf("length %.0f m, standard deviation %.0f m\n", model.covariance().length(),
              std::sqrt(model.covariance().variance()));

  std::vector<double> means(rest.sites.size());
  std::vector<double> variances(rest.sites.size());
  model.predict(rest.sites, means, variances);
  terrain::print_errors("kriging", means, rest.heights);

  double covered = 0;
  for (std::size_t i = 0; i < means.size(); ++i) {
    covered += std::abs(means[i] - rest.heights[i]) <= 2 * std::sqrt(variances[i]) ? 1 : 0;
  }
  std::printf("the truth is within two standard deviations at %.1f%% of the places\n",
              100 * covered / static_cast<double>(means.size()));

  const auto noisy = batten::fit_kriging(measured.sites, terrain::with_noise(measured.heights),
                                         batten::covariance::matern32(100.0), {.noise = 100});
  terrain::print_errors("with noise of 30 m", noisy.evaluate(rest.sites), rest.heights);
  return 0;
}
