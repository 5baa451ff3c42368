#include "source.hpp"

FUZZ(in) {
  const auto x = axes(in.knots(7), in.knots(7));
  const numbers z = in.list(x[0].size() * x[1].size());
  const auto rules = per_axis(in.rule(), in.rule());
  const unsigned kind = in.below(9);
  const grid<2> g = kind == 0   ? grid(x, z, rules)
                    : kind == 1 ? grid(x, borrow(z), per_axis(method::nearest(), method::linear()), rules)
                    : kind == 2 ? grid(x, z, method::cubic_spline(), rules)
                    : kind == 3 ? grid(x, z, per_axis(method::quadratic_spline(), method::linear()), rules)
                    : kind == 4 ? grid(x, z, per_axis(method::cubic_spline(ends::periodic), method::pchip()), rules)
                    : kind == 5 ? grid(x, z, method::pchip(), rules)
                    : kind == 6 ? grid(x, z, per_axis(method::akima(), method::linear()), rules)
                    : kind == 7 ? grid(x, z, method::catmull_rom(), rules)
                                : grid(x, z, per_axis(method::lagrange(), method::cubic_spline()), rules);
  std::vector<std::array<double, 2>> q;
  for (const double u : x[0]) {
    for (const double v : x[1]) q.push_back({u, v});
  }
  const numbers at_nodes = g.evaluate(q);
  for (std::size_t i = 0; i < z.size(); ++i) EXPECT(same_bits(at_nodes[i], z[i]) && same_bits(g(q[i]), z[i]));

  const bool finite = std::all_of(z.begin(), z.end(), [](double v) { return std::isfinite(v); });
  double size = 0;
  for (const double v : z) size = std::isfinite(v) ? std::max(size, std::abs(v)) : size;
  auto particle = g.cursor();
  std::vector<std::byte> copy;
  grid<2>::view_type view;
  allowing_errors([&] { view = g.view([&](auto block) { return (copy = {block.begin(), block.end()}).data(); }); });
  for (int k = 0; k < 6; ++k) {
    const std::array p{in.query(x[0]), in.query(x[1])};
    if (!copy.empty()) {
      double wanted = NAN;
      allowing_errors([&] { wanted = g(p); });
      const double found = view.value_and_hessian(p).value;
      static_cast<void>(view.solve_along(0, p, found));
      EXPECT(std::isnan(wanted)
                 ? std::isnan(view(p))
                 : view(p) == wanted || std::abs(view(p) - wanted) <= 1e-13 * std::max(size, std::abs(wanted)));
    }
    allowing_errors([&] {
      const numbers found{g(p), particle(p), g.evaluate({p})[0], g.evaluate(std::vector(20, p))[19],
                          g.resample(axes(numbers{p[0]}, numbers(20, p[1])))[19]};
      const double general = g.derivative(p, {0, 0});
      const bool inside =
          g.domain(0).lo <= p[0] && p[0] <= g.domain(0).hi && g.domain(1).lo <= p[1] && p[1] <= g.domain(1).hi;
      for (const double value : found) {
        if (inside && finite && (kind < 2 || kind == 5)) {
          EXPECT(*std::min_element(z.begin(), z.end()) <= value && value <= *std::max_element(z.begin(), z.end()));
        }
        if (inside && (kind < 2 || kind == 5)) {
          EXPECT(same_bits(value, general) || std::abs(value - general) <= 1e-13 * size);
        }
        if (inside && finite && kind < 4) EXPECT(!std::isnan(value));
      }
      static_cast<void>(g.gradient(p));
      allowing_errors([&] { static_cast<void>(g.value_and_hessian(p)); });
      allowing_errors([&] {
        const std::size_t a = in.below(2);
        const double root = g.solve_along(a, p, general);
        EXPECT(std::isnan(root) || (g.domain(a).lo <= root && root <= g.domain(a).hi));
      });
      allowing_errors([&] {
        numbers values(5), slopes(10);
        const auto same = strided(z.data(), {x[1].size(), 1, 0});
        field_grid(x, same, 5, method::catmull_rom(), rules).value_and_gradient(p, values, slopes);
        EXPECT(same_bits(values[0], values[4]) || std::isnan(values[0]));
      });
      const factors H(x, p, method::cubic_spline(), rules);
      static_cast<void>(H.apply_transposed(H.apply(z)));
    });
  }
}
