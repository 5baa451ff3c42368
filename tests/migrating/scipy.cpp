// The recipes of docs/migrating.md for SciPy. Those for RBFs, gstat and scikit-learn are in kriging/peers.cpp.
#include "support/testing.hpp"

namespace scipy {
#include "scipy_numbers.inc"

bool agree(const numbers& ours, const numbers& theirs) { return distance_between(ours, theirs) < 1e-11; }

TEST_CASE("SciPy's recipes in one variable") {
  CHECK(agree(linear(x, y, outside::hold).evaluate(q), interp));
  CHECK(agree(nearest(x, y).evaluate(inside), interp1d_nearest));
  CHECK(agree(linear(with_period(x, 11), dydx).evaluate(q), interp_period));
  CHECK(agree(unwrap(y, 0.777), unwrapped));
  CHECK(agree(step_function(x, y).evaluate(inside), interp1d_previous));
  CHECK(agree(step_function(x, y, step_rule::next).evaluate(inside), interp1d_next));
  CHECK(agree(cubic_spline(x, y, ends::not_a_knot).evaluate(inside), interp1d_cubic));
  const cubic_spline f(x, y, ends::not_a_knot, outside::extend);
  CHECK(agree(f.evaluate(q), cubic));
  CHECK(agree(cubic_spline(x, y, ends::periodic).evaluate(q), periodic));
  CHECK(agree(pchip(x, y, outside::extend).evaluate(q), monotone));
  CHECK(agree(hermite(x, y, dydx, outside::extend).evaluate(q), given_slopes));
  CHECK(agree(akima(x, y, outside::nan).evaluate(q), sub_spline));
  const auto c = f.coefficients(2);
  CHECK(agree({c.rbegin(), c.rend()}, third_piece));
  CHECK(agree(f.solve(0.1), roots));
  CHECK(agree(lagrange(x, y, outside::extend).evaluate(q), polynomial));

  const auto from_two = [](const ends& left) {
    return cubic_spline({x[0], x[1]}, {y[0], y[1]}, ends::mixed(left, ends::slope(2)), outside::extend).evaluate(q);
  };
  CHECK(agree(from_two(ends::slope((y[1] - y[0]) / (x[1] - x[0]))), two_samples));
  CHECK_FALSE(agree(from_two(ends::not_a_knot), two_samples));
}

TEST_CASE("SciPy's recipes in several variables") {
  const auto in_grid = points(inside, across);
  CHECK(agree(grid(axes(x, u), table).evaluate(in_grid), interpn));
  CHECK(agree(grid(axes(x, u), table, method::nearest()).evaluate(in_grid), interpn_nearest));
  CHECK(agree(grid(axes(x, u), table, method::cubic_spline(ends::not_a_knot)).evaluate(in_grid), grid_cubic));

  const auto sites = points(site_x, site_y);
  const auto spots = points(spot_x, spot_y);
  const auto in_order = [](auto mesh) {
    for (auto& corners : mesh) std::sort(corners.begin(), corners.end());
    std::sort(mesh.begin(), mesh.end());
    numbers flat;
    for (const auto& corners : mesh) flat.insert(flat.end(), corners.begin(), corners.end());
    return flat;
  };
  CHECK(in_order(delaunay(sites).triangles()) == triangles);
  CHECK(agree(clough_tocher(sites, z, outside::nan).evaluate(spots), griddata_cubic));
  const auto stretched = [](const auto& all) {
    return mapped(all, [](auto p) { return std::array{p[0] * 1000, p[1] * 0.01}; });
  };
  CHECK(
      agree(clough_tocher(rescaled(stretched(sites)), z, outside::nan).evaluate(stretched(spots)), griddata_rescaled));
  const auto cloud = points(cloud_x, cloud_y, cloud_z);
  CHECK(in_order(delaunay_3d(cloud).tetrahedra()) == tetrahedra);
  CHECK(agree(triangulated_3d(cloud, heat, outside::nan).evaluate(points(probe_x, probe_y, probe_z)), griddata_3d));
  for (const numbers& theirs : {linear_nd, griddata})
    CHECK(agree(triangulated(sites, z, outside::nan).evaluate(spots), theirs));
  for (const numbers& theirs : {nearest_nd, griddata_nearest})
    CHECK(nearest_neighbour(sites, z).evaluate(spots) == theirs);
}

}  // namespace scipy
