#include "support/meshes.hpp"
#include "support/testing.hpp"

TEST_CASE("Delaunay triangulations of degenerate points pass the exact checker") {
  for (const int n : {4, 9, 33, full_size ? 150 : 50}) {
    int family = 0;
    for (const plane_points& p : awkward_places(n, 60)) {
      INFO(n << " points of family " << family++);
      CHECK(fault_in(delaunay(p), p).empty());
    }
  }
}

TEST_CASE("the checker finds a wrong diagonal") {
  struct kite {
    std::vector<std::array<std::uint32_t, 3>> all{{0, 1, 2}, {0, 2, 3}};
    std::vector<std::uint32_t> ring{0, 1, 2, 3};
    const auto& triangles() const { return all; }
    const auto& hull() const { return ring; }
  };
  CHECK(fault_in(kite{}, plane_points{{0, 0}, {1, -1}, {2, 0}, {1, 1}}).empty());
  CHECK(fault_in(kite{}, plane_points{{0, 0}, {1, -1}, {2, 0}, {1, 1 - 0x1p-53}}) == "a circle isn't empty");
}

TEST_CASE("map coordinates lose no point, and a point on an edge splits it") {
  plane_points map;
  for (const double i : {0, 1, 2, 3}) {
    for (const double j : {0, 1, 2, 3}) map.push_back({500000 + i / 4, 5400000 + j / 4});
  }
  const delaunay mesh(map);
  exact area;
  for (const auto& t : mesh.triangles()) area = area + exact_area(map[t[0]], map[t[1]], map[t[2]]);
  CHECK((mesh.triangles().size() == 18 && (area - 2 * 0.5625).sign() == 0));

  const delaunay split({{0, 0}, {1, 1}, {0, 2}, {2, 0}});
  std::set<std::array<std::uint32_t, 3>> found;
  for (auto t : split.triangles()) {
    std::rotate(t.begin(), std::min_element(t.begin(), t.end()), t.end());
    found.insert(t);
  }
  CHECK(found == std::set<std::array<std::uint32_t, 3>>{{0, 1, 2}, {0, 3, 1}});
  CHECK(split.hull() == std::vector<std::uint32_t>{0, 3, 1, 2});
}

TEST_CASE("points that make no triangle are refused") {
  CHECK(REFUSAL(delaunay({{0, 0}, {1, 1}})) == "batten::delaunay: needs at least 3 sites, but was given 2");
  CHECK(REFUSAL(delaunay({{0, 0}, {1, 1}, {3, 3}, {2, 2}})) == "collinear");
  CHECK(REFUSAL(delaunay(plane_points(5, {1, 1}))) == "collinear");
  CHECK(REFUSAL(delaunay({{0, 0}, {1, missing}, {3, 0}})) == "sites[1] = (1, nan) is not finite; leave such rows out");
  CHECK(REFUSAL(delaunay<>().hull()) == "it is empty");
}

TEST_CASE("the lists of a temporary triangulation outlive it") {
  std::size_t sum = 0;
  for (const auto& corners : delaunay({{0, 0}, {1, 0}, {0, 1}}).triangles()) {
    sum += corners[0] + corners[1] + corners[2];
  }
  for (const std::size_t index : delaunay({{0, 0}, {1, 0}, {0, 1}}).hull()) sum += index;
  CHECK(sum == 6);
}

TEST_CASE("a longest edge leaves the triangles of a ragged lattice") {
  // An L of 3 by 6 and 3 by 3 cells, in map coordinates, with bent rows and one site twice.
  std::vector<std::array<double, 2>> bent, decimal;
  for (int i = 0; i <= 6; ++i) {
    for (int j = 0; j <= (i <= 3 ? 6 : 3); ++j) {
      bent.push_back({5e5 + 10 * i + 0.01 * j * j, 6e6 + 10 * j});
      decimal.push_back({0.1 * i + 7, 0.1 * j});
    }
  }
  bent.push_back(bent[5]);
  const delaunay mesh(bent);
  CHECK(mesh.triangles().size() > 60);
  CHECK(mesh.triangles(15).size() == 2 * 27 + 1);  // one more cuts the inner corner
  CHECK(delaunay(decimal).triangles(0.1 * std::sqrt(2)).size() == 2 * 27 + 1);
  CHECK(delaunay(rescaled(bent, {10, 10})).triangles(1.5) == mesh.triangles(15));
  CHECK(mesh.triangles(inf) == mesh.triangles());
  CHECK(mesh.triangles(0).empty());
  const triangulated f(bent, numbers(bent.size(), 1), mesh.triangles(15), outside::nan);
  CHECK(f(5e5 + 25, 6e6 + 45) == about(1));
  CHECK(std::isnan(f(5e5 + 42, 6e6 + 42)));

  const delaunay right_angle({{0, 0}, {3, 0}, {0, 4}});
  CHECK(right_angle.triangles(5).size() == 1);
  CHECK(right_angle.triangles(std::nextafter(5, 0)).empty());
  CHECK(REFUSAL(mesh.triangles(-1)) == "the longest edge must be from 0");
  CHECK(REFUSAL(mesh.triangles(missing)) == "the longest edge must be from 0");
}
