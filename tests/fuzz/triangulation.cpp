#include "../support/meshes.hpp"
#include "source.hpp"

FUZZ(in) {
  const std::size_t n = in.below(8) == 0 ? 40 : 3 + in.below(6);
  const numbers x = in.list(n);
  const numbers y = in.list(n);
  const plane_points p = points(x, y);
  const numbers z = in.below(2) == 0 ? x : y;
  const xy first{in.query(x), in.query(y)};

  const nearest_neighbour nn(p, z);
  for (const double value : nn.evaluate({first})) {
    EXPECT(std::isfinite(value) == (std::isfinite(first[0]) && std::isfinite(first[1])));
  }
  for (std::size_t i = 0; i < n; ++i) EXPECT(p[nn.index(p[i])] == p[i]);

  const delaunay mesh(p);
  if (n < 40) EXPECT(fault_in(mesh, p).empty());

  auto some = mesh.triangles();
  const bool own = in.below(2) == 0;
  if (own) some.resize(1 + in.below(256) % some.size());
  const triangulated t = own ? triangulated(p, z, some, outside::hold) : triangulated(p, z, outside::hold);
  for (const auto& corners : some) EXPECT(t(p[corners[0]]) == z[corners[0]]);
  for (int k = 0; k < 8; ++k) {
    const xy q{in.query(x), in.query(y)};
    if (std::isnan(q[0]) || std::isnan(q[1])) continue;
    EXPECT(*std::min_element(z.begin(), z.end()) <= t(q) && t(q) <= *std::max_element(z.begin(), z.end()));
    const auto w = t.weights(q).weights;
    EXPECT(std::min({w[0], w[1], w[2]}) >= 0 && std::abs(w[0] + w[1] + w[2] - 1) < 1e-15);
    static_cast<void>(t.gradient(q));
  }
}
