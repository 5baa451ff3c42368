// Real terrain for the examples: 65 by 65 heights in metres, 3 seconds of arc apart, near the Jacksboro fault in
// Tennessee. Public-domain data of the U.S. Geological Survey, from matplotlib's sample file jacksboro_fault_dem.npz.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <random>
#include <vector>

namespace terrain {

inline constexpr std::size_t side = 65;
inline constexpr double row_step = 92.5;     // metres
inline constexpr double column_step = 74.5;  // at 36.6° north

inline constexpr short heights[side * side] = {
#include "terrain.inc"
};

struct survey {
  std::vector<std::array<double, 2>> sites;
  std::vector<double> heights;

  void add(std::size_t row, std::size_t column) {
    sites.push_back({row_step * static_cast<double>(row), column_step * static_cast<double>(column)});
    heights.push_back(terrain::heights[row * side + column]);
  }
};

/// The four corners and about one node in eight, chosen at random; and all the other nodes.
inline std::array<survey, 2> scattered_and_rest() {
  std::mt19937 random(1);
  std::array<survey, 2> both;
  for (std::size_t i = 0; i < side * side; ++i) {
    const bool corner = i / side % (side - 1) == 0 && i % side % (side - 1) == 0;
    both[random() % 8 == 0 || corner ? 0 : 1].add(i / side, i % side);
  }
  return both;
}

/// The heights with normal errors of 30 m.
inline std::vector<double> with_noise(std::vector<double> exact) {
  std::mt19937 random(2);
  for (double& height : exact) {
    for (int k = 0; k < 12; ++k) height += 30 * (static_cast<double>(random()) * 0x1p-32 - 0.5);
  }
  return exact;
}

inline void print_errors(const char* method, const std::vector<double>& found, const std::vector<double>& truth) {
  double squares = 0;
  double worst = 0;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    squares += (found[i] - truth[i]) * (found[i] - truth[i]);
    worst = std::max(worst, std::abs(found[i] - truth[i]));
  }
  std::printf("%-18s rms %5.2f m, worst %5.1f m\n", method, std::sqrt(squares / static_cast<double>(truth.size())),
              worst);
}

}  // namespace terrain
