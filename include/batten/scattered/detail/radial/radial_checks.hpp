// What kriging and radial basis functions ask of their parameters and their values.
#pragma once

#include "../../../detail/limits.hpp"
#include "../sites.hpp"

#include <cstddef>
#include <span>

namespace batten::detail {

/// The largest number of sites in one system of equations: their matrix takes 1.6 GB.
inline constexpr std::size_t max_system_sites = 20000;

inline void require_not_negative(double value, const char* what, const char* who) {
  if (!is_finite(value) || value < 0) refuse(who, "the ", what, " must be finite and not negative, but is ", value);
}

/// For a length, a variance or a period, whose inverse is taken.
inline void require_invertible(double value, const char* what, const char* who) {
  if (!is_finite(value) || value < min_invertible || value > max_invertible) {
    refuse(who, "the ", what, " must be from 1e-300 to 1e300, but is ", value);
  }
}

/// How many sites one system has, given the option that limits them.
inline std::size_t system_size(std::size_t sites, long long option, const char* what, const char* remedy,
                               const char* who) {
  const std::size_t used = sites_in_use(sites, option, what, who);
  if (used > max_system_sites) {
    refuse(who, "a matrix for ", used, " sites is more than the limit of ", max_system_sites, remedy);
  }
  return used;
}

template <real R, has_real_parts W>
void check_summed_values(std::span<const W> values, const char* who) {
  check_finite<R, W>(values, "values", error_sink(who), non_finite_remedy);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (all_parts([](const R& part) { return magnitude(part) <= max_summed_value; }, values[i])) continue;
    refuse(who, "values[", i, "] is beyond ", max_summed_value, ", where sums could overflow; rescale the values");
  }
}

}  // namespace batten::detail
