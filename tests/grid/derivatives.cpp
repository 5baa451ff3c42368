// Values with their gradients and Hessians, singly and in batches.
#include "support/edges.hpp"
#include "support/grids.hpp"

#include <list>

namespace {

const numbers example_x{0, 1, 3, 4}, example_y{0, 2, 3}, example_z{0, 1, 4, 1, 3, 7, 2, 6, 9, 5, 8, 15};

/// Each term that the grid gives, alone and in a batch, against the classes of one variable.
template <class G>
void check_terms(const G& g, const std::vector<numbers>& x, const numbers& z, const std::vector<line_function>& along,
                 const numbers& flat, double tolerance) {
  const std::size_t rank = x.size();
  const std::size_t count = flat.size() / rank;
  numbers values, gradients, hessians;
  for (std::size_t k = 0; k < count; ++k) {
    const std::span<const double> p(&flat[k * rank], rank);
    values.push_back(line_by_line(x, z, along, p));
    for (std::size_t a = 0; a < rank; ++a) {
      std::vector<int> orders(rank);
      ++orders[a];
      gradients.push_back(line_by_line(x, z, along, p, orders));
      for (std::size_t b = 0; b < rank; --orders[b++]) {
        ++orders[b];
        hessians.push_back(line_by_line(x, z, along, p, orders));
      }
    }
  }
  at_every_level([&] {
    numbers value, gradient, hessian, first_value, first_gradient, alone;
    for (std::size_t k = 0; k < count; ++k) {
      const std::span<const double> p(&flat[k * rank], rank);
      const auto first = g.value_and_gradient(p);
      const auto all = g.value_and_hessian(p);
      first_value.push_back(first.value);
      first_gradient.insert(first_gradient.end(), first.gradient.begin(), first.gradient.end());
      value.push_back(all.value);
      gradient.insert(gradient.end(), all.gradient.begin(), all.gradient.end());
      for (const auto& row : all.hessian) hessian.insert(hessian.end(), row.begin(), row.end());
      for (std::size_t ab = 0; ab < rank * rank; ++ab) {
        std::vector<int> orders(rank);
        ++orders[ab / rank];
        ++orders[ab % rank];
        alone.push_back(g.derivative(p, orders));
      }
    }
    CHECK(misses(alone, hessians, tolerance) == 0);
    const auto compare = [&] {
      CHECK(misses(first_value, values, tolerance) + misses(value, values, tolerance) == 0);
      CHECK(misses(first_gradient, gradients, tolerance) + misses(gradient, gradients, tolerance) == 0);
      CHECK(misses(hessian, hessians, tolerance) == 0);
    };
    compare();
    for (numbers* out : {&value, &gradient, &hessian, &first_value, &first_gradient}) out->assign(out->size(), 99);
    g.value_and_gradient(flat, first_value, first_gradient);
    g.value_and_hessian(flat, value, gradient, hessian);
    compare();
  });
}

}  // namespace

TEST_CASE("a natural bicubic's value, gradient and Hessian, worked by hand") {
  const grid g(axes(example_x, example_y), example_z, method::cubic_spline());
  const auto [value, gradient, hessian] = g.value_and_hessian({2, 1});
  CHECK(value == about(2.5));
  CHECK(distance_between(gradient, numbers{1.21875, 19.0 / 12}) < 1e-14);
  CHECK(distance_between(hessian[0], numbers{0, 0.78125}) < 1e-14);
  CHECK(distance_between(hessian[1], numbers{0.78125, 0.625}) < 1e-14);
  CHECK(g.solve_along(1, {2, 0}, 6) == about(2.53644986329027));
  for (std::size_t k = 0; k < 12; ++k) {
    CHECK(g.value_and_hessian({example_x[k / 3], example_y[k % 3]}).value == example_z[k]);
  }
}

TEST_CASE("every term agrees with the classes of one variable, under every rule") {
  dice roll(260);
  const std::vector<numbers> x{roll.knots(7), reversed(roll.knots(8))};
  const numbers z = roll.values(56), p = some_points(x, full_size ? 25 : 6, 1.5, roll);
  for (const outside& rule : lenient_rules) {
    if (rule == outside::fill(7)) continue;  // whose derivatives are no line's
    const auto check = [&](const auto& methods, const line_function& first, const line_function& second) {
      check_terms(grid<2>(x, z, methods, rule), x, z, {first, second}, p, 1e-9);
    };
    check(method::linear(), BY(linear, rule), BY(linear, rule));
    check(method::cubic_spline(), BY(cubic_spline, rule), BY(cubic_spline, rule));
    check(per_axis(method::catmull_rom(), method::linear()), BY(catmull_rom, rule), BY(linear, rule));
    check(per_axis(method::quadratic_spline(), method::nearest()), BY(quadratic_spline, rule), BY(nearest, rule));
    check(method::b_spline<5>(), BY(b_spline<5>, rule), BY(b_spline<5>, rule));
    check(per_axis(method::linear(), method::pchip()), BY(linear, rule), BY(pchip, rule));
  }
  const auto filled = grid<2>(x, z, method::cubic_spline(), outside::fill(7)).value_and_hessian({-9, 1});
  CHECK((filled.value == 7 && filled.gradient[1] == 0 && filled.hessian[1][1] == 0));
}

TEST_CASE("every term, on axes of unlike widths and on axes that span decades") {
  dice roll(262);
  const outside rule = outside::error;
  const std::vector<numbers> x{linspace(0.0, 3.0, 13), linspace(1.0, 2.0, 12)};
  const numbers z = roll.values(node_count(x)), p = some_points(x, 8, 0, roll);
  const line_function wide = BY(sliding_lagrange<9>, rule), quintic = BY(b_spline<5>, rule);
  check_terms(grid<2>(x, z, per_axis(method::sliding_lagrange<9>(), method::b_spline<5>())), x, z, {wide, quintic}, p,
              1e-8);
  check_terms(grid<2>(x, z, per_axis(method::b_spline<5>(), method::sliding_lagrange<9>())), x, z, {quintic, wide}, p,
              1e-8);

  const auto powers = [](const numbers& all) { return mapped(all, [](double v) { return std::exp(2 * v); }); };
  const std::vector<numbers> decades{powers(x[0]), powers(x[1])};
  check_terms(grid<2>(decades, z), decades, z, std::vector(2, BY(linear, rule)), powers(p), 1e-11);
  check_terms(grid<2>(decades, z, method::cubic_spline()), decades, z, std::vector(2, BY(cubic_spline, rule)),
              powers(p), 1e-11);
}

TEST_CASE("every term, for any number of axes and in any layout") {
  dice roll(261);
  for (const std::size_t rank : {1U, 2U, 3U, 4U, 5U}) {
    std::vector<numbers> x(rank);
    for (std::size_t a = 0; a < rank; ++a) x[a] = roll.knots(4 + a % 2);
    const numbers z = roll.values(node_count(x)), p = some_points(x, rank < 4 ? 12 : 2, 0, roll);
    const outside rule = outside::error;
    const std::vector windows(rank, BY(catmull_rom, rule));
    check_terms(grid<dynamic>(x, z), x, z, std::vector(rank, BY(linear, rule)), p, 1e-11);
    check_terms(grid<dynamic>(x, z, method::catmull_rom()), x, z, windows, p, 1e-11);
    if (rank != 3) continue;
    numbers by_columns(z.size());
    for (std::size_t k = 0; k < z.size(); ++k) by_columns[k / 20 + k / 4 % 5 * 4 + k % 4 * 20] = z[k];
    check_terms(grid<3>(x, borrow(z), method::catmull_rom()), x, z, windows, p, 1e-11);
    check_terms(grid<3>(x, borrow(column_major(by_columns)), method::catmull_rom()), x, z, windows, p, 1e-11);
  }
}

TEST_CASE("what doesn't vary has no slope, and a hole without weight spoils none") {
  const numbers x{0, 0.1, 0.35, 0.4, 0.9, 1.3};
  numbers z(36);
  for (std::size_t k = 0; k < 36; ++k) z[k] = 1e9 + x[k % 6];
  const auto flat = grid(axes(x, x), z, method::catmull_rom()).value_and_hessian({0.37, 0.2});
  CHECK((flat.gradient[0] == 0 && flat.hessian[0][0] == 0 && flat.hessian[0][1] == 0));
  z[8] = missing;  // at (0.1, 0.35)
  CHECK(grid(axes(x, x), z).value_and_gradient({0.35, 0.37}).gradient[1] == about(1, 1e-5));
  CHECK(grid(axes(x, x), z, method::catmull_rom()).value_and_gradient({0.35, 0.37}).gradient[1] == about(1, 1e-5));
}

TEST_CASE("on a knot, a huge neighbour has no say in any term across it") {
  const double huge = std::numeric_limits<float>::max();
  const numbers x{0, 1}, y{0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8};
  const auto check = [&](const auto& second) {
    for (std::size_t hole = 0; hole < y.size(); ++hole) {
      numbers z(2 * y.size());
      for (std::size_t k = 0; k < z.size(); ++k) z[k] = k % y.size() == hole ? huge : k < y.size() ? 1 : 2;
      const grid<2> g(axes(x, y), z, per_axis(method::linear(), second));
      for (std::size_t j = 0; j < y.size(); ++j) {
        if (j == hole) continue;
        const std::array p{0.5, y[j]};
        const auto all = g.value_and_hessian(p);
        const numbers found{g(p), g.evaluate(p)[0], all.value, all.gradient[0] + 0.5, g.derivative(p, {1, 0}) + 0.5};
        CHECK(distance_between(found, numbers(5, 1.5)) < 1e-15);
      }
    }
  };
  check(method::linear());
  check(method::catmull_rom());
  check(method::sliding_lagrange<3>());
  check(method::sliding_lagrange<4>());
  check(method::sliding_lagrange<5>());
}

TEST_CASE("every term, where an axis is too short for its degree") {
  dice roll(263);
  const outside rule = outside::extend;
  for (const std::size_t n : {2U, 3U, 4U}) {
    const std::vector<numbers> x{roll.knots(n), roll.knots(n)};
    const numbers z = roll.values(n * n), p = some_points(x, 8, 0.5, roll);
    check_terms(grid<2>(x, z, per_axis(method::b_spline<2>(), method::b_spline<4>()), rule), x, z,
                {BY(b_spline<2>, rule), BY(b_spline<4>, rule)}, p, 1e-9);
    check_terms(grid<2>(x, z, per_axis(method::sliding_lagrange<4>(), method::b_spline<5>()), rule), x, z,
                {BY(sliding_lagrange<4>, rule), BY(b_spline<5>, rule)}, p, 1e-9);
  }
}

TEST_CASE("the outputs of a batch of derivatives") {
  const grid g(axes(three_x, four_y), twelve_z);
  std::vector<std::array<double, 2>> p{{2, 3}, {0.5, 1}};
  std::list<float> values(2);
  std::vector<numbers> slopes(2);
  std::vector<std::array<std::array<double, 2>, 2>> bends(2);
  g.value_and_hessian(p, values, slopes, bends);
  CHECK(values == std::list<float>{38, 11});
  CHECK(distance_between(slopes[1], numbers{2, 10.5}) < 1e-14);
  CHECK(bends[1][0][1] == about(1));
  numbers two(2), five(5);
  g.value_and_gradient(p, two, p);
  CHECK(distance_between(p[0], numbers{4, 12}) < 1e-14);
  CHECK(REFUSAL(g.value_and_gradient({{1, 1}, {2, 2}}, two, five)) ==
        "gradients need room for 4, but their output has 5");
  CHECK(REFUSAL(g.value_and_gradient({{1, 1}}, two, two)) == "values need room for 1, but their output has 2");
  std::vector<std::array<double, 3>> triples(2);
  CHECK(REFUSAL(g.value_and_gradient(p, two, triples)) == "take 2 numbers, but each item of their output holds 3");
  CHECK(OUTSIDE(g.value_and_gradient({{1, 1}, {1, 7}}, two, p)) == "axis 1: xs[1] = 7");
  CHECK(REFUSAL(grid(axes(three_x, four_y), twelve_z, method::pchip()).value_and_hessian({1, 1})) ==
        "pass through pchip");
}

TEST_CASE("a log_grid's derivatives, cursor and resampling are in the caller's units") {
  // x² exp(y / 2) is a plane in the logarithms.
  const numbers x{1, 3, 20, 100}, y{0, 1, 4};
  const auto f = [](double u, double v) { return u * u * std::exp(v / 2); };
  numbers z(12);
  for (std::size_t k = 0; k < 12; ++k) z[k] = f(x[k / 3], y[k % 3]);
  const log_grid g(axes(logs(x), y), logs(z), method::cubic_spline(), per_axis(outside::error, outside::hold));
  const double e = std::exp(1.0);
  const auto [value, gradient, hessian] = g.value_and_hessian({10, 2});
  CHECK(misses(numbers{value, gradient[0], gradient[1], hessian[0][0], hessian[0][1], hessian[1][0], hessian[1][1]},
               numbers{100 * e, 20 * e, 50 * e, 2 * e, 10 * e, 10 * e, 25 * e}, 1e-12) == 0);
  CHECK(g.derivative({10, 2}, {1, 1}) == about(10 * e, 1e-12));
  CHECK(g.derivative({10, 2}, {2, 0}) == about(2 * e, 1e-12));
  CHECK(g.derivative({10, 9}, {0, 1}) == 0);
  CHECK(REFUSAL(g.derivative({10, 2}, {2, 1})) == "up to a total order of 2");
  numbers values(2), slopes(4), two{-1, -1};
  g.value_and_gradient({{2, 0}, {10, 2}}, values, slopes);
  CHECK(misses(slopes, numbers{4, 2, 20 * e, 50 * e}, 1e-12) == 0);
  CHECK(OUTSIDE(g.value_and_gradient({{2, 0}, {0, 2}}, values, slopes)) == "xs[1] = 0");
  auto near = g.cursor();
  CHECK(misses(numbers{near(10, 2), near(11, 2), near(2, 0)}, numbers{100 * e, 121 * e, 4}, 1e-12) == 0);
  CHECK(misses(g.resample(axes({2, 10}, {0, 2})), numbers{4, 4 * e, 100, 100 * e}, 1e-12) == 0);
  CHECK(OUTSIDE(g.resample(axes({2, 200}, {0}), two)) == "axis 0: xs[1] = 200");
  CHECK(two == numbers{-1, -1});
}
