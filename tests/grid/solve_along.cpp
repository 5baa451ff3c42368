// From a value back to a coordinate.
#include "support/grids.hpp"

namespace {

/// Every level that the grid takes along an axis is found again: in the guess's own interval, if it is there.
template <class G>
void check_roots(const G& g, std::size_t a, double beyond, double tolerance, dice& roll) {
  using T = typename G::coordinate_type;
  std::size_t wrong = 0;
  for (int k = 0; k < (full_size ? 40 : 8); ++k) {
    std::array<T, 2> p{};
    for (std::size_t b = 0; b < 2; ++b) {
      const double margin = b == a ? 0 : beyond;
      p[b] = static_cast<T>(roll.between(g.domain(b).lo - margin, g.domain(b).hi + margin));
      if (roll.below(4) == 0) p[b] = g.knots(b)[roll.below(g.knots(b).size())];
    }
    const auto level = g(p);
    if (std::isnan(level)) continue;
    const auto knots = g.knots(a);
    const auto next = std::upper_bound(knots.begin(), knots.end(), p[a]);
    const T lo = next[-1];
    const T hi = next == knots.end() ? g.domain(a).hi : *next;
    for (const bool is_near : {true, false}) {
      std::array q = p;
      q[a] = static_cast<T>(is_near ? lo + (hi - lo) * roll.between(0.01, 0.99) : roll.between(-20, 40));
      q[a] = g.solve_along(a, q, level);
      wrong += !(std::abs(g(q) - level) <= tolerance * (1 + std::abs(level)));
      wrong += is_near && lo < hi && !(lo <= q[a] && q[a] <= hi);
    }
  }
  CHECK(wrong == 0);
}

}  // namespace

TEST_CASE("solve_along finds every level that a grid takes") {
  dice roll(262);
  const numbers x = roll.knots(9), y = reversed(roll.knots(8)), z = roll.values(72);
  numbers holes = z;
  holes[11] = holes[45] = missing;
  for (const outside& rule : {outside::hold, outside::linear, outside::wrap, outside::tile}) {
    for (const std::size_t a : {0U, 1U}) {
      check_roots(grid(axes(x, y), holes, rule), a, 1, 1e-13, roll);
      check_roots(grid(axes(x, y), holes, method::catmull_rom(), rule), a, 1, 1e-13, roll);
      check_roots(grid(axes(x, y), z, method::cubic_spline(), rule), a, 1, 1e-13, roll);
      check_roots(grid(axes(x, y), z, per_axis(method::quadratic_spline(), method::pchip()), rule), a, 1, 1e-12, roll);
      check_roots(grid(axes(x, y), z, per_axis(method::b_spline<4>(), method::sliding_lagrange<5>()), rule), a, 1,
                  1e-11, roll);
    }
    check_roots(grid(axes(x, y), z, method::akima(), rule), 0, 1, 1e-12, roll);
  }
  for (const std::size_t a : {0U, 1U}) {
    check_roots(grid(axes(with_period(x, 30), y), z, method::catmull_rom()), a, 0, 1e-13, roll);
    check_roots(grid(axes(roll.knots<float>(9), roll.knots<float>(8)), roll.values<float>(72), method::cubic_spline()),
                a, 0, 1e-5, roll);
    const numbers positive = mapped(z, [](double v) { return std::exp(9 * v); });
    check_roots(log_grid(axes(logs(mapped(x, [](double u) { return std::exp(u / 4); })), y), logs(positive),
                         method::cubic_spline()),
                a, 0, 1e-11, roll);
  }
}

TEST_CASE("solve_along at the edge of having a root") {
  const grid parabola(axes({-1, 0.3, 1, 2}), {1.0, 0.09, 1.0, 4.0}, method::cubic_spline(ends::not_a_knot));
  CHECK(parabola.solve_along(0, {2}, 0) == about(0, 1e-7));  // it only touches
  CHECK(std::isnan(parabola.solve_along(0, {2}, -1e-9)));
  CHECK(parabola.solve_along(0, {-inf}, std::nextafter(4.0, 5.0)) == 2);
  CHECK(std::isnan(parabola.solve_along(0, {missing}, 1)));
  CHECK(std::isnan(parabola.solve_along(0, {0}, inf)));

  const numbers x{0, 1, 3}, rising{0, 2, 5};
  CHECK(grid(axes(x), rising, method::nearest()).solve_along(0, {0}, 3) == 2);
  CHECK(grid(axes(x), rising, method::step_function()).solve_along(0, {0}, 3) == 3);
  CHECK(grid(axes(x), rising, method::step_function(step_rule::next)).solve_along(0, {0}, 3) == 1);
  CHECK(grid(axes(x), rising, method::nearest()).solve_along(0, {1.25}, 2) == 1.25);
  CHECK(std::isnan(grid(axes(x), {0.0, missing, 5.0}).solve_along(0, {0}, 3)));
  CHECK(grid(axes({7}), {2.0}).solve_along(0, {0}, 2) == 7);
}

TEST_CASE("what solve_along refuses") {
  const grid g(axes(three_x, four_y), twelve_z);
  CHECK(REFUSAL(g.solve_along(2, {0, 0}, 1)) == "there is no axis 2: there are 2");
  CHECK(OUTSIDE(g.solve_along(0, {0, 7}, 1)) == "axis 1: x = 7");
  CHECK(REFUSAL(grid(axes(three_x, four_y), twelve_z, method::pchip()).solve_along(1, {0, 0}, 1)) ==
        "axis 1: solve_along() would pass through pchip on axis 0");
  CHECK(REFUSAL(grid(axes(three_x, four_y), twelve_z, per_axis(method::linear(), method::lagrange()))
                    .solve_along(0, {0, 0}, 1)) == "axis 1: solve_along() needs a piecewise method");
  CHECK(REFUSAL(grid<2>().solve_along(0, {0, 0}, 1)) == "it is empty");
}

TEST_CASE("solve_along measures rounding by the numbers that have a say") {
  const numbers ends{0, 1}, three{0, 1, 2};
  const double huge = std::numeric_limits<float>::max();
  const grid<2> marked(axes(ends, three), numbers{1, 2, huge, 1, 2, huge});
  CHECK(marked.solve_along(1, {0, 1.5}, 1.5) == about(0.5));
  CHECK(std::isnan(marked.solve_along(1, {0, 1.5}, -7)));
  const grid<2> steep(axes(ends, three), numbers{1e20, 1e3, 1, 1e20, 1e3, 1});
  CHECK(steep.solve_along(1, {0, 0.5}, 10) == about(1 + 990.0 / 999));

  dice roll(264);
  std::size_t wrong = 0;
  for (int trial = 0; trial < (full_size ? 200 : 20); ++trial) {
    const numbers x{0, 1, 3, 4, 6};
    numbers z(10), out(2);
    for (double& one : z) one = static_cast<double>(roll.below(5)) - 2;
    const grid<2> g(axes(x, ends), z, per_axis(method::cubic_spline(), method::linear()));
    for (std::size_t k = 0; k < z.size(); ++k) {
      wrong += !(std::abs(g(x[k / 2], g.solve_along(1, {x[k / 2], 0.5}, z[k])) - z[k]) < 1e-14);
    }
    const field_grid<2> h(axes(x, numbers{0}), z, 2, per_axis(method::catmull_rom(), method::nearest()));
    for (int k = 0; k < 10; ++k) {
      const double at = roll.between(0, 6);
      h({at, 0}, out);
      wrong += h.solve_along(1, {at, 0}, out[1], 1) != 0;
    }
  }
  CHECK(wrong == 0);
}
