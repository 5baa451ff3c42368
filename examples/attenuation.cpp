// An X-ray attenuation curve: a table that spans decades, and repeats an energy at each absorption edge.
#include <batten/batten.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

constexpr double l_edge = 5;  // keV
constexpr double k_edge = 33;

/// A made-up element, in cm²/g: absorption that falls as a power and leaps at each edge, and some scattering.
double attenuation(double energy) {
  const double shells = energy >= k_edge ? 16 : energy >= l_edge ? 3 : 1;
  return shells * 9000 * std::pow(energy, -2.5) + 0.2 / (1 + energy / 300);
}

int main() {
  // As in published tables, an edge has two rows: the value just below it, and the value above.
  const std::vector<double> energy{1, 2, 3, l_edge, l_edge, 10, 20, k_edge, k_edge, 50, 100, 200, 500, 1000};
  std::vector<double> mu;
  for (std::size_t i = 0; i < energy.size(); ++i) {
    const bool below_edge = i + 1 < energy.size() && energy[i + 1] == energy[i];
    mu.push_back(attenuation(below_edge ? std::nextafter(energy[i], 0) : energy[i]));
  }

  using batten::logs, batten::with_jumps;
  const batten::linear straight(with_jumps(energy), mu);
  const batten::log_curve power_law(logs(with_jumps(energy)), logs(mu));
  const batten::log_curve smooth(logs(with_jumps(energy)), logs(mu), batten::method::pchip());

  const auto report = [](const char* name, const auto& f) {
    double worst = 0;
    for (const double at : batten::linspace(1, 1000, 20'000)) {
      worst = std::max(worst, std::abs(f(at) / attenuation(at) - 1));
    }
    std::printf("%-16s worst error %4.1f%%\n", name, 100 * worst);
  };
  report("linear", straight);
  report("log-log linear", power_law);
  report("log-log pchip", smooth);

  std::printf("across the K edge: %.1f to %.1f cm2/g\n", smooth(32.999), smooth(k_edge));
  std::printf("mean from 20 to 50 keV: %.2f cm2/g\n", smooth.integral(20, 50) / 30);
  return 0;
}
