// Fits a trend with a season to ten years of monthly readings, and forecasts the next three.
#include <batten/batten.hpp>

#include <cmath>
#include <cstdio>
#include <numbers>
#include <random>
#include <vector>

namespace {

/// Made up, after the carbon dioxide in the air: a rise that quickens, and a lopsided yearly cycle.
double truth(double year) {
  const double t = year - 2000;
  const double angle = 2 * std::numbers::pi * t;
  return 370 + 1.8 * t + 0.03 * t * t + 2.8 * std::sin(angle) - 0.8 * std::sin(2 * angle + 0.5);
}

}  // namespace

int main() {
  const std::vector<double> years = batten::linspace(2000, 2010, 121);
  std::vector<double> readings(years.size());
  std::mt19937 random(1);
  for (std::size_t i = 0; i < years.size(); ++i) {
    readings[i] = truth(years[i]) + static_cast<double>(random() % 601) / 1000 - 0.3;
  }

  // A smooth trend, plus a cycle whose shape may drift. Only the form and the period matter: the rest is fitted.
  using batten::covariance;
  const covariance form =
      covariance::squared_exponential(30) + covariance::squared_exponential(30) * covariance::periodic(1, 1);
  const auto model = batten::fit_kriging(years, readings, form, {.noise = 0.1});
  std::printf("noise of %.2f, in a trend with a length of %.0f years\n", std::sqrt(model.noise()),
              model.covariance().parts()[0].length());

  double worst = 0;
  for (const double year : batten::linspace(2010.25, 2013, 12)) {
    const auto [mean, variance] = model.predict(year);
    std::printf("%.2f: %.2f +- %.2f, and truly %.2f\n", year, mean, 2 * std::sqrt(variance), truth(year));
    worst = std::fmax(worst, std::abs(mean - truth(year)));
  }
  std::printf("the worst error is %.2f\n", worst);
  return 0;
}
