// For each line `kind length variance noise sites axes`, followed by a row of coordinates and a value for each site,
// prints the log-likelihood that a fit from that start reaches, and its seconds.
#include <batten/scattered/fit_kriging.hpp>

#include <chrono>
#include <iostream>
#include <string>

namespace {

template <std::size_t N>
void fit(const batten::covariance& start, double noise, std::size_t count) {
  std::vector<std::array<double, N>> sites(count);
  std::vector<double> z(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (double& x : sites[i]) std::cin >> x;
    std::cin >> z[i];
  }
  const auto before = std::chrono::steady_clock::now();
  const auto model = batten::fit_kriging(sites, z, start, {.trend = batten::trend::zero, .noise = noise});
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - before;
  std::cout << std::fixed << model.log_likelihood() << ' ' << taken.count() << '\n';
}

}  // namespace

int main() {
  using batten::covariance;
  std::string kind;
  double length = 0, variance = 0, noise = 0;
  std::size_t count = 0, axes = 0;
  while (std::cin >> kind >> length >> variance >> noise >> count >> axes) {
    const std::vector<double> each(axes, length);
    const covariance start = kind == "exponential" ? covariance::exponential(length, variance)
                             : kind == "matern32"  ? covariance::matern32(each, variance)
                             : kind == "matern52"  ? covariance::matern52(each, variance)
                                                   : covariance::squared_exponential(each, variance);
    (axes == 2 ? fit<2> : fit<24>)(start, noise, count);
  }
}
