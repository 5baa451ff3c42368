// Calibrates a monotone curve to noisy observations, by automatic differentiation through pchip. The curve is a river's
// rating: its discharge at each height of the water. This uses Eigen's numbers; Ceres's and Boost's work alike.
//
//   c++ -std=c++20 -O2 -Iinclude -I/usr/include/eigen3 examples/calibration.cpp -o calibration && ./calibration
#include <batten/batten.hpp>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <random>
#include <vector>

constexpr int knots = 7;
using parameters = Eigen::Matrix<double, knots, 1>;
using dual = Eigen::AutoDiffScalar<parameters>;

/// Above 2 m the river leaves its banks.
double true_discharge(double height) {
  return 2 + 9 * std::pow(height, 1.6) + 40 * std::pow(std::max(height - 2, 0.0), 2);
}

/// The parameters are the logarithms of the rises between the knots, so the values ascend, and pchip keeps them so.
batten::pchip<double, dual> rating(const parameters& p) {
  std::vector<dual> values;
  dual total = 0;
  for (int k = 0; k < knots; ++k) {
    total += exp(dual(p[k], knots, k));
    values.push_back(total);
  }
  return {batten::linspace(0, 3, knots), values};
}

int main() {
  std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): the example should repeat
  const std::vector<double> heights = batten::linspace(0, 3, 60);
  std::vector<double> gauged;
  for (const double height : heights) {
    const double error = 0.1 * (static_cast<double>(random()) / std::mt19937::max() - 0.5);  // up to 5%
    gauged.push_back(true_discharge(height) * (1 + error));
  }

  // Gauss and Newton's method, on the logarithms of the discharges.
  parameters p = parameters::Constant(2);
  for (int step = 0; step < 20; ++step) {
    const std::vector<dual> modelled = rating(p).evaluate(heights);
    Eigen::Matrix<double, knots, knots> normal = 1e-6 * decltype(normal)::Identity();
    parameters slope = parameters::Zero();
    for (std::size_t i = 0; i < heights.size(); ++i) {
      const dual miss = log(modelled[i] / gauged[i]);
      normal += miss.derivatives() * miss.derivatives().transpose();
      slope += miss.derivatives() * miss.value();
    }
    p -= normal.llt().solve(slope);
  }

  const auto fitted = rating(p);
  double of_gaugings = 0, of_rating = 0;
  for (std::size_t i = 0; i < heights.size(); ++i) {
    of_gaugings += std::pow(gauged[i] / true_discharge(heights[i]) - 1, 2);
    of_rating += std::pow(fitted(heights[i]).value() / true_discharge(heights[i]) - 1, 2);
  }
  const auto rms = [&](double sum) { return 100 * std::sqrt(sum / static_cast<double>(heights.size())); };
  std::printf("the gaugings are off by %.1f%% rms, and the rating by %.1f%%\n", rms(of_gaugings), rms(of_rating));
}
