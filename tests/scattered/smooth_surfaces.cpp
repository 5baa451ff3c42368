// clough_tocher and natural_neighbour. The first is held against SciPy in migrating/scipy.cpp.
#include "support/meshes.hpp"
#include "support/testing.hpp"

namespace smooth_surfaces {

inline const plane_points five = points({0, 2, 0, 3, 1}, {0, 0, 2, 3, 1.5});
inline const numbers five_z{1, 5, 7, 2, 4};

inline xy between(const xy& a, const xy& b, double t) { return {a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])}; }

/// The part of a polygon that is nearer to a than to b.
inline plane_points nearer_part(const plane_points& polygon, const xy& a, const xy& b) {
  const auto lead = [&](const xy& p) {
    return (2 * p[0] - a[0] - b[0]) * (a[0] - b[0]) + (2 * p[1] - a[1] - b[1]) * (a[1] - b[1]);
  };
  plane_points kept;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const xy& from = polygon[k];
    const xy& to = polygon[(k + 1) % polygon.size()];
    if (lead(from) >= 0) kept.push_back(from);
    if ((lead(from) >= 0) != (lead(to) >= 0)) kept.push_back(between(from, to, lead(from) / (lead(from) - lead(to))));
  }
  return kept;
}

/// Sibson's definition, by cutting Voronoi cells out of a large square.
inline numbers stolen_shares(const plane_points& sites, const xy& q) {
  plane_points cell{{-999, -999}, {999, -999}, {999, 999}, {-999, 999}};
  for (const xy& site : sites) cell = nearer_part(cell, q, site);
  double whole = 0;
  const numbers areas = mapped(sites, [&](const xy& site) {
    plane_points part = cell;
    for (const xy& other : sites) part = nearer_part(part, site, other);
    double area = 0;
    for (std::size_t k = 2; k < part.size(); ++k) {
      area += (part[k - 1][0] - part[0][0]) * (part[k][1] - part[0][1]) -
              (part[k - 1][1] - part[0][1]) * (part[k][0] - part[0][0]);
    }
    whole += area;
    return area;
  });
  return mapped(areas, [&](double area) { return area / whole; });
}

TEST_CASE("the worked examples of the smooth surfaces") {
  CHECK(clough_tocher(five, five_z)(1, 0.5) == about(3.241363, 2e-7));
  CHECK(natural_neighbour(points({0, 1, 0, 1}, {0, 0, 1, 1}), {0, 0, 0, 1})(0.25, 0.5) == about(0.125));
}

TEST_CASE("one part of a Clough-Tocher value doesn't disturb another") {
  const std::vector<std::array<double, 2>> both{{0, 1}, {2e14, 5}, {0, 7}, {3e14, 2}, {1e14, 4}};
  CHECK(clough_tocher({{0, 0}, {2, 0}, {0, 2}, {3, 3}, {1, 1.5}}, both)(1, 0.5)[1] == about(3.241363, 1e-6));
}

TEST_CASE("natural neighbours weigh the areas that they lose") {
  dice roll(197);
  const std::vector<plane_points> families = awkward_places(36, 198);
  plane_points ring = awkward_places(70, 198)[4];  // every site is a neighbour
  for (const plane_points& p : {families[0], families[2], families[3], ring}) {
    const natural_neighbour f(p, numbers(p.size()));
    const auto triangles = delaunay(p).triangles();
    for (int trial = 0; trial < (full_size ? 40 : 6); ++trial) {
      // On an edge, or anywhere; and not so near the hull that the square would cut the cell.
      const auto& t = triangles[roll.below(triangles.size())];
      const xy q = between(between(p[t[0]], p[t[1]], 0.5), p[t[2]], trial % 2 == 0 ? 0 : roll.between(0, 1));
      const auto is_inside = [&](double dx, double dy) {
        return !std::isnan(triangulated(p, numbers(p.size()), outside::nan)(q[0] + dx, q[1] + dy));
      };
      if (!is_inside(0.1, 0) || !is_inside(-0.1, 0) || !is_inside(0, 0.1) || !is_inside(0, -0.1)) continue;
      CHECK(distance_between(factors(f, {q}).dense(), stolen_shares(p, q)) < 1e-10);
    }
  }
}

TEST_CASE("both meet their sites and reproduce planes, on awkward sites, their edges and the hull") {
  dice roll(199);
  const std::vector<plane_points> families = awkward_places(full_size ? 400 : 50, 200);
  for (std::size_t family = 0; family < 9; ++family) {
    INFO("family " << family);
    const plane_points& p = families[family];
    const auto plane = [&](const xy& q) { return 1 + 2 * (q[0] - p[0][0]) - 3 * (q[1] - p[0][1]); };
    const numbers z = mapped(p, plane);
    plane_points q;
    for (const auto& t : delaunay(p).triangles()) {
      const xy on_edge = between(p[t[0]], p[t[1]], roll.below(2) == 0 ? 0.5 : roll.between(0, 1));
      q.insert(q.end(), {on_edge, between(on_edge, p[t[2]], roll.between(0, 1)), between(p[t[2]], on_edge, 1e-12)});
    }
    // Family 1 rounds its queries off the hull, and in family 7 the rounding of z gives slopes within a cluster.
    const double allowed = family == 1 ? 1e-8 : family == 7 ? 1e-5 : 1e-10;
    const auto check = [&](const auto& f, double within) {
      CHECK(f.evaluate(p) == z);
      CHECK(distance_between(f.evaluate(q), mapped(q, plane)) < within);
      CHECK(distance_between(mapped(q, f), f.evaluate(q)) < 1e-12);
    };
    const clough_tocher smooth(p, z);
    check(smooth, allowed);
    check(natural_neighbour(p, z), std::min(allowed, 1e-8));
    for (std::size_t k = 0; k < q.size() && family != 7; k += 7)
      REQUIRE(distance_between(smooth.gradient(q[k]), numbers{2, -3}) < 1e-7);
  }
}

TEST_CASE("Clough-Tocher is C1 across every edge, and natural neighbour has no step") {
  dice roll(201);
  plane_points p = points(roll.values(36, -0.9, 0.9), roll.values(36, -0.9, 0.9));
  p.insert(p.end(), {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}});  // or the hull has triangles too thin for these differences
  const numbers z = roll.values(40);
  const clough_tocher smooth(p, z, outside::nan);
  const natural_neighbour sibson(p, z, outside::hold);
  for (const auto& t : delaunay(p).triangles()) {
    const xy centroid = between(between(p[t[0]], p[t[1]], 0.5), p[t[2]], 1.0 / 3);
    for (std::size_t k = 0; k < 6; ++k) {
      const xy on_edge = between(p[t[k % 3]], k < 3 ? p[t[(k + 1) % 3]] : centroid, roll.between(0.1, 0.9));
      const xy left{on_edge[0] - 1e-11, on_edge[1]};
      const xy right{on_edge[0] + 1e-11, on_edge[1]};
      CHECK((sibson(left) == about(sibson(on_edge), 1e-7) && sibson(right) == about(sibson(on_edge), 1e-7)));
      if (std::isnan(smooth(left) + smooth(right))) continue;
      CHECK(smooth(left) == about(smooth(right), 1e-8));
      CHECK(distance_between(smooth.gradient(left), smooth.gradient(right)) < 1e-5);
    }
    const xy q = between(centroid, p[t[0]], 0.3);
    CHECK((smooth(q[0], q[1] + 1e-8) - smooth(q[0], q[1] - 1e-8)) / 2e-8 == about(smooth.gradient(q)[1], 1e-6));
  }
}

TEST_CASE("natural neighbour stays in range, is linear along the hull, and keeps a hole local") {
  dice roll(202);
  const plane_points p = awkward_places(81, 203)[3];
  const plane_points q = points(roll.values(500, -30, 40), roll.values(500, 0, 70));
  CHECK(natural_neighbour(p, numbers(81, 0.1), outside::hold).evaluate(q) == numbers(500, 0.1));
  const numbers steps = mapped(p, [&](const xy&) { return roll.below(2) == 0 ? -1e308 : 1e308; });
  for (const double value : natural_neighbour(p, steps, outside::hold).evaluate(q)) REQUIRE(std::abs(value) <= 1e308);
  natural_neighbour f(five, five_z, outside::hold);
  CHECK((f(0.5, 0) == 2 && f(0.5, -9) == 2 && f(0.5, 1e-300) == about(2) && f(0.5, 1e-12) == about(2, 1e-10)));
  f.update({1, 5, 7, missing, 4});
  CHECK((std::isnan(f(2, 2)) && std::isfinite(f(0.5, 0.5)) && f(1, 1.5) == 4 && f(0, 1) == 4));
}

TEST_CASE("Clough-Tocher follows the rules of triangulated, and takes any values and the caller's triangles") {
  clough_tocher f(five, five_z, outside::hold);
  CHECK((f(1, -4) == about(f(1, 0)) && f(-1, -1) == 1));
  CHECK(distance_between(f.gradient({1, -4}), numbers{f.gradient({1, 0})[0], 0}) < 1e-14);
  CHECK(f.gradient({-1, -1}) == xy{0, 0});
  CHECK(OUTSIDE(clough_tocher(five, five_z)(9, 9)) == "clough_tocher: the point (9, 9) is outside");
  CHECK(REFUSAL(f.update({1, 5, 7, inf, 4})) == "values[3] = inf is not finite; leave such rows out, as clean_sites()");
  CHECK(REFUSAL(f.update({1e308, -1e308, 1e308, 0.0, 0.0})) == "overflows its type");
  const double wanted = f(1, 0.5);
  CHECK(wanted == about(3.241363, 2e-7));
  CHECK(clough_tocher(five, five_z, delaunay(five).triangles())(1, 0.5) == about(wanted));
  CHECK(clough_tocher(five, mapped(five_z, [](double v) { return money{v, -v}; }))(1, 0.5).dollars == about(-wanted));
  CHECK(clough_tocher(five, mapped(five_z, [](double v) { return v + 1e15; })).gradient({1, 0.5}) ==
        f.gradient({1, 0.5}));
  CHECK(clough_tocher(five, std::vector<float>{1e-30F, 5e-30F, 7e-30F, 2e-30F, 4e-30F})(1, 0.5) * 1e30 ==
        about(wanted, 1e-6));
  for (const double unit : {1e-120, 1e120}) {
    const plane_points scaled = mapped(five, [&](const xy& p) { return xy{p[0] * unit, p[1] * unit}; });
    CHECK(clough_tocher(scaled, five_z)(unit, unit / 2) == about(wanted));
    CHECK(natural_neighbour(scaled, five_z)(unit, unit / 2) == about(natural_neighbour(five, five_z)(1, 0.5)));
  }
}

}  // namespace smooth_surfaces
