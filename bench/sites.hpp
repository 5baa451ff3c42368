// Seeded scattered sites.
#pragma once

#include "fields.hpp"

#include <numbers>

namespace bench {

template <std::size_t N>
struct survey {
  point_list<N> sites;
  numbers z;
  point_list<N> q;
};

template <std::size_t N>
point_list<N> uniform_points(std::size_t n, unsigned seed, double lo = 0, double hi = 1) {
  const numbers flat = uniform(lo, hi, n * N, seed);
  point_list<N> points(n);
  for (std::size_t k = 0; k < flat.size(); ++k) points[k / N][k % N] = flat[k];
  return points;
}

template <std::size_t N>
survey<N> with_smooth_values(point_list<N> sites, point_list<N> q) {
  numbers z(sites.size());
  for (std::size_t i = 0; i < z.size(); ++i) z[i] = std::sin(7 * sites[i][0]) * std::cos(5 * sites[i][N - 1]);
  return {std::move(sites), std::move(z), std::move(q)};
}

/// Sites in the unit cube, and queries that keep clear of their hull.
template <std::size_t N>
auto uniform_survey(std::size_t n, std::size_t queries = query_count) {
  return [=] { return with_smooth_values(uniform_points<N>(n, 1), uniform_points<N>(queries, 2, 0.01, 0.99)); };
}

/// Times `count()`, whose result is what is compared.
template <std::invocable Count>
entry counting(const Count& count) {
  const auto found = std::make_shared<numbers>(1);
  return entry{[=] { found->front() = static_cast<double>(count()); }, [=] { return *found; }};
}

enum class pattern { lattice, rotated_lattice, circle, clusters, lines };

/// Sites in no general position.
inline auto patterned_survey(pattern shape, std::size_t n) {
  return [=] {
    point_list<2> sites = uniform_points<2>(n, 1);
    const point_list<2> centres = uniform_points<2>(20, 3);
    const double side = std::ceil(std::sqrt(n));
    for (std::size_t k = 0; k < n; ++k) {
      const double part = static_cast<double>(k) / static_cast<double>(n);
      const double u = std::floor(static_cast<double>(k) / side) / side;
      const double v = std::fmod(static_cast<double>(k), side) / side;
      std::array<double, 2>& p = sites[k];
      if (shape == pattern::lattice) p = {u, v};
      if (shape == pattern::rotated_lattice) p = {0.8 * u - 0.6 * v, 0.6 * u + 0.8 * v};
      if (shape == pattern::circle) p = {std::cos(2 * std::numbers::pi * part), std::sin(2 * std::numbers::pi * part)};
      if (shape == pattern::clusters) p = {centres[k % 20][0] + 1e-6 * p[0], centres[k % 20][1] + 1e-6 * p[1]};
      if (shape == pattern::lines) {
        p = {part + 0.02 * static_cast<double>(k % 20), 0.5 * part - 0.04 * static_cast<double>(k % 20)};
      }
    }
    // A query is a random blend of three random sites, which for clusters are all of one cluster.
    point_list<2> q(query_count);
    std::mt19937_64 random(2);
    for (std::array<double, 2>& at : q) {
      const std::size_t first = random() % n;
      at = sites[first];
      for (const double share : {0.43, 0.29}) {
        const std::array<double, 2>& other =
            sites[shape == pattern::clusters ? random() % (n / 20) * 20 + first % 20 : random() % n];
        at = {at[0] + share * (other[0] - at[0]), at[1] + share * (other[1] - at[1])};
      }
    }
    return with_smooth_values(sites, q);
  };
}

}  // namespace bench
