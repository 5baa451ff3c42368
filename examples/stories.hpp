// Made-up data that some examples share with the manual's figures.
#pragma once

#include <batten/batten.hpp>

#include <algorithm>
#include <array>
#include <chrono>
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

using stamp = std::chrono::time_point<std::chrono::system_clock, std::chrono::nanoseconds>;
inline constexpr stamp first_stamp{std::chrono::seconds(1'700'000'000)};

struct pose_message {
  stamp taken, arrival;
  std::array<double, 3> position;
  batten::quaternion<double> attitude;
};

/// The true pose of a swinging arm, in metres.
inline pose_message arm_at(stamp when) {
  const double t = std::chrono::duration<double>(when - first_stamp).count();
  const double yaw = std::sin(4 * t), pitch = 0.3 * std::sin(7 * t);
  const double c = std::cos(yaw / 2), s = std::sin(yaw / 2), u = std::cos(pitch / 2), v = std::sin(pitch / 2);
  return {when,
          when,
          {std::cos(yaw) * std::cos(pitch), std::sin(yaw) * std::cos(pitch), -std::sin(pitch)},
          {c * u, -s * v, c * v, s * u}};
}

/// Two seconds of them, in the order in which they arrive.
inline std::vector<pose_message> pose_messages() {
  std::mt19937 random(5);
  std::vector<pose_message> all;
  for (int k = 0; k < 200; ++k) {
    pose_message one =
        arm_at(first_stamp + std::chrono::milliseconds(10 * k) + std::chrono::nanoseconds(random() % 3'000'000));
    one.arrival += std::chrono::milliseconds(random() % 8 == 0 ? 15 : 2);
    if (random() % 30 != 0) all.push_back(one);
  }
  std::stable_sort(all.begin(), all.end(),
                   [](const pose_message& a, const pose_message& b) { return a.arrival < b.arrival; });
  return all;
}

inline double position_error(stamp when, const std::array<double, 3>& p) {
  const std::array<double, 3> truth = arm_at(when).position;
  return std::hypot(p[0] - truth[0], p[1] - truth[1], p[2] - truth[2]);
}

/// In radians, if it is small.
inline double attitude_error(stamp when, const batten::quaternion<double>& q) {
  const auto [w, x, y, z] = arm_at(when).attitude;
  return 2 * std::hypot(std::hypot(q.w - w, q.x - x), std::hypot(q.y - y, q.z - z));
}

/// Fixes on a figure of eight, 1,829 m long, at those shares of a lap. Each coordinate has a standard error of 2 m.
inline std::vector<std::array<double, 2>> circuit_fixes(const std::vector<double>& laps, unsigned seed) {
  std::mt19937 random(seed);
  const auto error = [&] {
    double sum = -6;
    for (int k = 0; k < 12; ++k) sum += static_cast<double>(random()) * 0x1p-32;
    return 2 * sum;
  };
  std::vector<std::array<double, 2>> fixes;
  fixes.reserve(laps.size());
  for (const double lap : laps) {
    const double angle = 2 * std::acos(-1.0) * lap + 1;
    fixes.push_back({300 * std::sin(angle) + error(), 150 * std::sin(2 * angle) + error()});
  }
  return fixes;
}

inline std::vector<std::array<double, 2>> lap_fixes() {
  std::vector<double> laps = batten::linspace(0, 0.998, 500);
  laps.insert(laps.begin() + 200, 100, 0.4);
  return circuit_fixes(laps, 6);
}

inline std::vector<std::array<double, 2>> chase_fixes() { return circuit_fixes(batten::linspace(0, 1.5, 3000), 7); }

inline std::vector<double> sines(std::vector<double> degrees) {
  for (double& angle : degrees) angle = std::sin(angle * std::acos(-1.0) / 180);
  return degrees;
}

/// The heat that leaves the sea, in W/m², in cells of one degree from 90° N and 0° E. On land it is NaN.
inline std::vector<double> ocean_flux() {
  std::vector<double> flux;
  for (const double latitude : batten::linspace(89.5, -89.5, 180)) {
    for (const double longitude : batten::linspace(0, 359, 360)) {
      const auto [x, y, z] = batten::on_sphere(longitude, latitude);
      const double height = std::sin(3 * x + 2 * z) * std::cos(4 * y - 1) + 0.4 * std::sin(7 * z + 5 * y);
      const double eddies = std::sin(31 * x) * std::sin(29 * y + 37 * z);
      flux.push_back(height > 0.35 ? NAN : 140 * (1 - z * z) + 30 * std::sin(6 * x) + 25 * eddies);
    }
  }
  return flux;
}

/// Knots over a bay of 1,200 by 800 m, as eastings and northings.
inline batten::grid_axes<2> chart_axes(int columns, int rows) {
  return batten::axes(batten::linspace(412'000, 413'200, columns), batten::linspace(5'710'000, 5'710'800, rows));
}

/// The depth there in metres: a slope, a channel and a shoal.
inline double sea_floor(double east, double north) {
  const double x = (east - 412'000) / 100, y = (north - 5'710'000) / 100;
  return 8 + 0.5 * x + 4 * std::exp(-std::pow(y - 3 - 1.5 * std::sin(x / 2), 2) / 2) -
         5 * std::exp(-(std::pow(x - 9, 2) + std::pow(y - 6, 2)) / 2);
}

struct sounded_depths {
  std::vector<std::array<double, 2>> places;
  std::vector<double> depths;
};

/// Every 3 m along 12 wavering lines, each off by up to 1 m.
inline sounded_depths soundings() {
  std::mt19937 random(8);
  sounded_depths all;
  for (const double line : batten::linspace(5'710'015, 5'710'785, 12)) {
    for (const double east : batten::linspace(412'000, 413'200, 401)) {
      const double north = line + 12 * std::sin(east / 90 + line);
      all.places.push_back({east, north});
      all.depths.push_back(sea_floor(east, north) + static_cast<double>(random()) * 0x1p-31 - 1);
    }
  }
  return all;
}

}  // namespace stories
