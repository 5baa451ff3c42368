#include "../support/solids.hpp"
#include "source.hpp"

namespace {

template <class F, class Point>
void expect_within(const F& f, const Point& q, const numbers& z) {
  const double value = f.evaluate({q})[0];
  const bool is_number = std::none_of(q.begin(), q.end(), [](double x) { return !std::isfinite(x); });
  EXPECT(!is_number ||
         (*std::min_element(z.begin(), z.end()) <= value && value <= *std::max_element(z.begin(), z.end())));
  double sum = 0;
  for (const double weight : factors(f, {q}).dense()) {
    EXPECT(!is_number || weight >= 0);
    sum += weight;
  }
  EXPECT(!is_number || std::abs(sum - 1) < 1e-13);
}

void in_plane(source& in, const numbers& x, const numbers& y) {
  const auto [p, z] = clean_sites(points(x, y), in.list(x.size()));
  const numbers units = in.below(2) == 0 ? numbers{1, 1} : numbers{std::abs(in.number()), 1};
  const auto sites = rescaled(p, units);
  const unsigned which = in.below(3);
  const auto query = [&] { return xy{in.query(x), in.query(y)}; };
  if (which == 0) {
    const inverse_distance f(sites, z, {.power = in.below(2) == 0 ? 2 : in.number(), .neighbours = in.below(4)});
    EXPECT(f.evaluate(p) == z);
    for (int k = 0; k < 4; ++k) expect_within(f, query(), z);
  } else if (which == 1) {
    const natural_neighbour f(sites, z, outside::hold);
    EXPECT(f.evaluate(p) == z);
    for (int k = 0; k < 8; ++k) expect_within(f, query(), z);
  } else {
    const clough_tocher f(sites, z, outside::hold);
    EXPECT(f.evaluate(p) == z);
    for (int k = 0; k < 8; ++k) {
      const xy q = query();
      EXPECT(std::isfinite(f(q)) || std::isnan(q[0]) || std::isnan(q[1]));
      static_cast<void>(f.gradient(q));
    }
  }
}

void in_space(source& in, const numbers& x, const numbers& y) {
  const numbers z = in.list(x.size());
  const space_points p = points(x, y, z);
  const delaunay_3d mesh(p);
  if (p.size() < 8 && in.below(32) == 7) EXPECT(fault_in(mesh, p).empty());
  auto some = mesh.tetrahedra();
  const bool own = in.below(2) == 0;
  if (own) some.resize(1 + in.below(256) % some.size());
  const triangulated_3d t = own ? triangulated_3d(p, z, some, outside::hold) : triangulated_3d(p, z, outside::hold);
  for (const auto& corners : some) EXPECT(t(p[corners[0]]) == z[corners[0]]);
  for (int k = 0; k < 6; ++k) {
    const xyz q{in.query(x), in.query(y), in.query(z)};
    expect_within(t, q, z);
    static_cast<void>(t.gradient(q));
  }
}

}  // namespace

FUZZ(in) {
  const std::size_t n = in.below(8) == 0 ? 30 : 4 + in.below(6);
  const numbers x = in.list(n);
  const numbers y = in.list(n);
  allowing_errors([&] { static_cast<void>(on_sphere(x[0], y[0], x[1])); });
  in.below(2) == 0 ? in_plane(in, x, y) : in_space(in, x, y);
}
