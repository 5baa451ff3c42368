// Awkward sets of points in space, and an exact checker of their Delaunay tetrahedra.
#pragma once

#include "meshes.hpp"

using xyz = std::array<double, 3>;
using space_points = std::vector<xyz>;

inline exact exact_volume(const xyz& a, const xyz& b, const xyz& c, const xyz& d) {
  exact sum;
  for (std::size_t k = 0; k < 3; ++k) {
    const auto shadow = [&](const xyz& p) { return xy{p[(k + 1) % 3], p[(k + 2) % 3]}; };
    sum = sum + (exact(d[k]) - a[k]) * exact_area(shadow(a), shadow(b), shadow(c));
  }
  return sum;
}

/// The first thing that is wrong with the tetrahedra, or "". Spheres are checked across each face, which covers all.
template <class Mesh>
std::string fault_in(const Mesh& mesh, const space_points& p) {
  using face = std::array<std::uint32_t, 3>;
  const auto lowest_first = [](face f) {
    return std::rotate(f.begin(), std::min_element(f.begin(), f.end()), f.end()), f;
  };
  std::map<face, std::uint32_t> apex;
  std::set<std::uint32_t> used;
  for (const auto& [a, b, c, d] : mesh.tetrahedra()) {
    if (exact_volume(p.at(a), p.at(b), p.at(c), p.at(d)).sign() <= 0) return "a tetrahedron is flat, or inside out";
    used.insert({a, b, c, d});
    const std::size_t before = apex.size();
    apex.insert({{lowest_first({a, b, c}), d},
                 {lowest_first({b, a, d}), c},
                 {lowest_first({c, d, a}), b},
                 {lowest_first({d, c, b}), a}});
    if (apex.size() != before + 4) return "a face is used twice";
  }
  std::map<std::pair<std::uint32_t, std::uint32_t>, face> hull;
  for (const auto& [f, top] : apex) {
    const auto other = apex.find({f[0], f[2], f[1]});
    for (std::size_t k = 0; k < 3 && other == apex.end(); ++k) {
      if (!hull.insert({{f[k], f[(k + 1) % 3]}, {f[k], f[(k + 1) % 3], f[(k + 2) % 3]}}).second)
        return "the boundary meets itself";
    }
    if (other == apex.end() || f[1] > f[2]) continue;
    const std::array corners{p[f[0]], p[f[1]], p[f[2]], p[top]};
    const xyz& e = p[other->second];
    exact inside;
    for (std::size_t k = 0; k < 4; ++k) {
      auto with_e = corners;
      with_e[k] = e;
      const exact square =
          exact_distance({corners[k][0], corners[k][1]}, {e[0], e[1]}) + exact_distance({corners[k][2], 0}, {e[2], 0});
      inside = inside + square * exact_volume(with_e[0], with_e[1], with_e[2], with_e[3]);
    }
    if (inside.sign() > 0) return "a sphere isn't empty";
  }
  std::set<std::uint32_t> on_hull;
  for (const auto& [ends, f] : hull) {
    on_hull.insert(ends.first);
    if (exact_volume(p[f[0]], p[f[1]], p[f[2]], p[hull.at({ends.second, ends.first})[2]]).sign() < 0)
      return "the hull isn't convex";
  }
  if (hull.size() != 6 * on_hull.size() - 12) return "the hull isn't one closed surface";
  std::set<std::array<std::uint64_t, 3>> seen;
  for (std::uint32_t i = 0; i < p.size(); ++i) {
    auto key = std::bit_cast<std::array<std::uint64_t, 3>>(p[i]);
    for (std::uint64_t& bits : key) bits = bits << 1 == 0 ? 0 : bits;
    if (seen.insert(key).second != used.contains(i)) return "the vertices aren't the first of each point";
  }
  return "";
}

/// Families of at least 12 points, none of them in general position but the first. From the ninth on, their ranges are
/// extreme.
inline std::vector<space_points> awkward_solids(int n, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto unit = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  const auto below = [&](std::uint64_t count) { return static_cast<double>(random() % count); };
  const auto any_size = [&] { return std::bit_cast<double>(random() % (std::uint64_t{0x7FF} << 52) | random() << 63); };
  const int side = static_cast<int>(std::cbrt(n - 1)) + 1;
  std::vector<space_points> families(12);
  for (int m = 0; m < n; ++m) {
    const double i = m % side, j = std::floor(m % (side * side) / static_cast<double>(side));
    const double k = std::floor(static_cast<double>(m) / (side * side));
    const double height = 2 * unit() - 1, turn = 6.283185307179586 * unit(), radius = std::sqrt(1 - height * height);
    families[0].push_back({unit(), unit(), unit()});
    families[1].push_back({500000 + i / 10, 5400000 + j / 10, -k / 10});
    families[2].push_back({0.8 * i - 0.6 * j, 0.36 * i + 0.48 * j - 0.8 * k, 0.48 * i + 0.64 * j + 0.6 * k});
    families[3].push_back({i + 2 * j + 2 * k, 2 * i + j - 2 * k, 2 * i - 2 * j + k});
    families[4].push_back({radius * std::cos(turn), radius * std::sin(turn), height});
    families[5].push_back({100.0 * (m % 2) + 7 * (m % 5), 90.0 * (m % 5), -0.3 * m});
    families[6].push_back(m < 4 ? xyz{m == 1 ? 1.0 : -0.0, m == 2 ? 1.0 : 0.0, m == 3 ? 1.0 : 0.0}
                                : xyz{below(3), below(3), below(3)});
    families[7].push_back(m == 0 ? xyz{1, 1, 5} : xyz{std::floor(m / 4.0), m % 4 * 1.0, 0});
    families[8].push_back({any_size(), any_size(), any_size()});
    const auto least = [](double count) { return std::bit_cast<double>(static_cast<std::uint64_t>(count)); };
    families[9].push_back({least(i), least(j), least(k)});
    families[10].push_back({unit() * 1e-70, unit() * 1e-70, unit() * 1e-70});
    families[11].push_back({unit() * 1e70, unit() * 1e70, unit()});
  }
  return families;
}
