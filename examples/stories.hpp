// Made-up data that some examples share with the manual's figures.
#pragma once

#include <batten/batten.hpp>

#include <array>
#include <cmath>
#include <random>
#include <vector>

namespace stories {

/// A signal that rings and dies away.
inline double pulse(double t) { return std::exp(-t / 4) * std::sin(1.5 * t); }

/// 120 readings of it in no order, each off by up to 0.2.
inline batten::samples<> pulse_readings() {
  std::mt19937 random(3);
  const auto draw = [&] { return static_cast<double>(random()) * 0x1p-32; };
  batten::samples<> readings;
  while (readings.x.size() < 120) {
    readings.x.push_back(10 * draw());
    readings.y.push_back(pulse(readings.x.back()) + 0.4 * draw() - 0.2);
  }
  return readings;
}

/// Points of a centre line with a hairpin, in metres.
inline std::vector<std::array<double, 2>> road_markers() {
  return {{0, 0}, {60, 4}, {120, 18}, {150, 42}, {128, 62}, {85, 48}, {45, 55}, {20, 85}};
}

inline std::vector<std::array<double, 2>> vehicle_fixes() { return {{30, 7}, {100, 3}, {158, 46}, {96, 43}, {40, 70}}; }

/// Where a satellite is after that many seconds, in metres, by Kepler's equation.
inline std::array<double, 3> satellite(double t) {
  constexpr double axis = 26'560e3, eccentricity = 0.02, period = 43'082, tilt = 0.96;
  const double mean = 2 * std::acos(-1.0) * t / period;
  double angle = mean;
  for (int step = 0; step < 12; ++step) angle = mean + eccentricity * std::sin(angle);
  const double across = axis * std::sqrt(1 - eccentricity * eccentricity) * std::sin(angle);
  return {axis * (std::cos(angle) - eccentricity), across * std::cos(tilt), across * std::sin(tilt)};
}

inline std::vector<std::array<double, 3>> satellite_at(const std::vector<double>& times) {
  std::vector<std::array<double, 3>> positions;
  positions.reserve(times.size());
  for (const double t : times) positions.push_back(satellite(t));
  return positions;
}

}  // namespace stories
