// Awkward sets of points, and an exact checker of triangulations that shares no code with the library.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

using xy = std::array<double, 2>;
using plane_points = std::vector<xy>;

/// An exact number as digits in base 2¹⁶, from the position `lowest` up. Digits are signed, and carried only to find
/// the sign.
struct exact {
  int lowest = 0;
  std::vector<std::int64_t> digits;

  exact() = default;
  exact(double x) {
    const auto bits = std::bit_cast<std::uint64_t>(x);
    const auto field = static_cast<int>(bits >> 52 & 0x7FF);
    const int position = std::max(field, 1) + 13;  // in bits above 2 to the -1088
    lowest = position / 16 - 68;
    for (std::uint64_t rest = (bits << 12 >> 12) | std::uint64_t{field != 0} << 52; rest != 0; rest >>= 16) {
      digits.push_back(static_cast<std::int64_t>((rest & 0xFFFF) << position % 16) * (bits >> 63 != 0 ? -1 : 1));
    }
    carry();
  }

  /// Leaves every digit below the base in magnitude and the highest not zero, so that it decides the sign.
  void carry() {
    std::int64_t rest = 0;
    for (std::int64_t& digit : digits) {
      rest += digit;
      digit = rest % 65536;
      rest /= 65536;
    }
    for (; rest != 0; rest /= 65536) digits.push_back(rest % 65536);
    while (!digits.empty() && digits.back() == 0) digits.pop_back();
  }
  int sign() const { return digits.empty() ? 0 : digits.back() > 0 ? 1 : -1; }

  /// Adds `factor` times `other`, moved up by `shift` positions, and doesn't carry.
  void add(const exact& other, std::int64_t factor, int shift = 0) {
    if (factor == 0 || other.digits.empty()) return;
    const int from = other.lowest + shift;
    if (digits.empty()) lowest = from;
    if (from < lowest) digits.insert(digits.begin(), static_cast<std::size_t>(lowest - from), 0);
    lowest = std::min(lowest, from);
    const auto first = static_cast<std::size_t>(from - lowest), count = other.digits.size();
    digits.resize(std::max(digits.size(), first + count));
    const std::int64_t* given = other.digits.data();
    std::int64_t* sum = digits.data() + first;
    for (std::size_t i = 0; i < count; ++i) sum[i] += factor * given[i];
  }

  friend exact operator+(exact a, const exact& b) {
    a.add(b, 1);
    a.carry();
    return a;
  }
  friend exact operator-(exact a, const exact& b) {
    a.add(b, -1);
    a.carry();
    return a;
  }
  friend exact operator*(const exact& a, const exact& b) {
    exact product;
    int position = a.lowest;
    for (const std::int64_t digit : a.digits) product.add(b, digit, position++);
    product.carry();
    return product;
  }
};

inline exact exact_area(const xy& a, const xy& b, const xy& c) {
  return (exact(a[0]) - c[0]) * (exact(b[1]) - c[1]) - (exact(a[1]) - c[1]) * (exact(b[0]) - c[0]);
}

inline exact exact_distance(const xy& a, const xy& b) {
  return (exact(a[0]) - b[0]) * (exact(a[0]) - b[0]) + (exact(a[1]) - b[1]) * (exact(a[1]) - b[1]);
}

/// The first thing that is wrong with a Delaunay triangulation, or "". Circles are checked across each edge, which by
/// Delaunay's lemma covers all of them.
template <class Mesh>
std::string fault_in(const Mesh& mesh, const plane_points& p) {
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> apex;
  std::set<std::uint32_t> used;
  for (const auto& t : mesh.triangles()) {
    if (exact_area(p.at(t[0]), p.at(t[1]), p.at(t[2])).sign() <= 0) return "a triangle isn't counter-clockwise";
    for (std::size_t k = 0; k < 3; ++k) {
      if (!apex.insert({{t[k], t[(k + 1) % 3]}, t[(k + 2) % 3]}).second) return "a side is used twice";
      used.insert(t[k]);
    }
  }
  std::size_t boundary = 0;
  for (const auto& [ends, c] : apex) {
    const auto other = apex.find({ends.second, ends.first});
    boundary += other == apex.end() ? 1U : 0U;
    if (other == apex.end() || ends.first > ends.second) continue;
    const xy& u = p[ends.first];
    const xy& v = p[ends.second];
    const xy& d = p[other->second];
    const exact inside = exact_distance(u, d) * exact_area(v, p[c], d) + exact_distance(v, d) * exact_area(p[c], u, d) +
                         exact_distance(p[c], d) * exact_area(u, v, d);
    if (inside.sign() > 0) return "a circle isn't empty";
  }
  const auto& hull = mesh.hull();
  for (std::size_t k = 0; k < hull.size(); ++k) {
    const std::uint32_t next = hull[(k + 1) % hull.size()];
    if (!apex.contains({hull[k], next}) || apex.contains({next, hull[k]})) return "the hull isn't the boundary";
    if (exact_area(p[hull[k]], p[next], p[hull[(k + 2) % hull.size()]]).sign() < 0) return "the hull isn't convex";
  }
  std::set<std::array<std::uint64_t, 2>> seen;
  const auto key = [](double x) {
    return std::bit_cast<std::uint64_t>(x) << 1 == 0 ? 0 : std::bit_cast<std::uint64_t>(x);
  };
  for (std::uint32_t i = 0; i < p.size(); ++i) {
    if (seen.insert({key(p[i][0]), key(p[i][1])}).second != used.contains(i)) {
      return "the vertices aren't the first of each point";
    }
  }
  return boundary == hull.size() && mesh.triangles().size() == 2 * seen.size() - 2 - hull.size()
             ? ""
             : "the count isn't 2n - 2 - h";
}

/// Families of n points, none of them in general position but the first. From the tenth on, their ranges are extreme.
inline std::vector<plane_points> awkward_places(int n, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto unit = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  const auto any_size = [&] { return std::bit_cast<double>(random() % (std::uint64_t{0x7FF} << 52) | random() << 63); };
  const int side = static_cast<int>(std::sqrt(n)) + 1;
  const double angle = unit();
  std::vector<plane_points> families(14);
  for (int k = 0; k < n; ++k) {
    const double i = std::floor(static_cast<double>(k) / side);
    const double j = k % side;
    const double turn = 6.283185307179586 * k / n;
    const auto below = [&](std::uint64_t count) { return static_cast<double>(random() % count); };
    families[0].push_back({unit(), unit()});
    families[1].push_back({500000 + i / 10, 5400000 + j / 10});
    families[2].push_back({i * std::cos(angle) - j * std::sin(angle), i * std::sin(angle) + j * std::cos(angle)});
    families[3].push_back({4 * i - 3 * j, 3 * i + 4 * j});
    families[4].push_back({std::cos(turn), std::sin(turn)});
    families[5].push_back({0.1 * k, 0.07 * k + 10 * (k % 3)});
    families[6].push_back(k < 3 ? xy{k == 1 ? 1.0 : -0.0, k == 2 ? 1.0 : 0.0} : xy{below(5), below(5)});
    families[7].push_back({k % 3 + unit() * 1e-9, k % 2 + unit() * 1e-9});
    families[8].push_back(k == 0 ? xy{0, 5} : xy{1.0 * k, 0});
    families[9].push_back(k < 3 ? xy{12.0 * k, 12.0 * k * k}
                                : xy{0.5 + below(16) * 0x1p-53, 0.5 + below(16) * 0x1p-53});
    families[10].push_back({any_size(), any_size()});
    families[11].push_back(
        {std::bit_cast<double>(static_cast<std::uint64_t>(i)), std::bit_cast<double>(static_cast<std::uint64_t>(j))});
    families[12].push_back({(2 * i / side - 1) * 1.7e308, (2 * j / side - 1) * 1.7e308});
    families[13].push_back({unit() * 1e-160, unit() * 1e-160});
  }
  return families;
}
