// Contests between batten and its peers, timed by Google Benchmark and summed up as a table of ratios.
#pragma once

#include <batten/detail/simd/level.hpp>

#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace bench {

/// One library's way of doing the work, with its data already set up.
struct entry {
  std::function<void()> run;
  /// What the latest run computed. Leave it empty only for work that has no peer.
  std::function<std::vector<double>()> result = {};
};

struct entrant {
  std::string library;
  std::function<entry()> prepare;
  /// How far its result may be from the first entrant's, as a part of the largest value; HUGE_VAL for other work.
  double tolerance = 1e-9;
};

/// For an entrant that does other work than the first, as a yardstick.
inline entrant yardstick(const std::string& name, entrant other) {
  other.library = name;
  other.tolerance = HUGE_VAL;
  return other;
}

struct contest {
  std::string name;
  double items;                   ///< the queries or knots in one run, by which times are divided
  double target;                  ///< the ratio aimed at, or 0
  std::vector<entrant> entrants;  ///< batten first, then its peers, if any
};

void add(contest work);

/// A figure that isn't a time, such as a size or an error, for the last table.
void add_figure(std::string name, std::function<std::string()> measure);

/// Calls a function before main(), which adds a file's contests.
struct suite {
  explicit suite(void (*add_contests)()) { add_contests(); }
};

/// The bytes that malloc has handed out and not had back.
std::size_t bytes_in_use();

std::string formatted(const char* format, double value);

/// The vector levels that this processor has.
inline std::vector<batten::simd::level> levels() {
  std::vector<batten::simd::level> all(static_cast<std::size_t>(batten::simd::active()) + 1);
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = static_cast<batten::simd::level>(i);
  return all;
}

}  // namespace bench
