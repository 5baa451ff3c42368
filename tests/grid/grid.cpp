#include "support/grids.hpp"

#include <memory>

namespace {

/// Single queries, batches, derivatives and resampling against the definition.
template <class Methods, class Rules>
void check_grid(const std::vector<numbers>& x, const Methods& methods, const Rules& rules,
                const std::vector<line_function>& along, double beyond, int highest_order, dice& roll) {
  const numbers values = roll.values(node_count(x));
  const grid<dynamic> g(x, values, methods, rules);
  const std::size_t rank = x.size();
  const numbers flat = some_points(x, rank < 5 ? 24 : 3, beyond, roll);
  numbers wanted;
  for (std::size_t k = 0; k < flat.size(); k += rank) {
    const std::span<const double> p(&flat[k], rank);
    wanted.push_back(line_by_line(x, values, along, p));
    CHECK(g(p) == about(wanted.back(), 1e-12));
    std::vector<int> orders(rank);
    for (int& order : orders) order = static_cast<int>(roll.below(static_cast<std::size_t>(highest_order) + 1));
    CHECK(g.derivative(p, orders) == about(line_by_line(x, values, along, p, orders), 1e-10));
  }
  const double size =
      1 + distance_between(mapped(wanted, [](double v) { return std::isnan(v) ? 0 : v; }), numbers(wanted.size()));
  at_every_level([&] { CHECK(distance_between(g.evaluate(flat), wanted) < 1e-12 * size); });

  std::vector<numbers> onto(rank);
  for (std::size_t k = 0; k < 2 * rank; ++k) onto[k % rank].push_back(flat[k]);
  const numbers resampled = g.resample(onto);
  CHECK(distance_between(numbers{resampled.front(), resampled.back()}, numbers{wanted[0], wanted[1]}) < 1e-12 * size);
  CHECK(g.resample(x) == values);

  numbers nodes;
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t a = 0, below = values.size(); a < rank; ++a) {
      nodes.push_back(x[a][i / (below /= x[a].size()) % x[a].size()]);
    }
  }
  nodes.resize(std::min(nodes.size(), 100 * rank));
  const numbers found = g.evaluate(nodes);
  CHECK(std::equal(found.begin(), found.end(), values.begin()));
  CHECK(g(std::span(nodes).last(rank)) == found.back());
}

}  // namespace

TEST_CASE("grids that break other libraries") {
  const bilinear corners({0, 1, 2}, {0, 1, 2}, {1, 2, 3, 11, 12, 13, 21, 22, 23});
  CHECK((corners(0, 0) == 1 && corners(2, 2) == 23));
  CHECK(grid(axes({7}, {0, 2, 4}), {1, 3, 9})(7, 3) == 6);
  CHECK(grid(axes({7}, {0, 2, 4}), {1, 3, 9}, per_axis(method::cubic_spline(), method::linear())).gradient({7, 3}) ==
        std::array{0.0, 3.0});
  CHECK(bilinear({0, 1}, {30, 20, 10}, {{30, 20, 10}, {130, 120, 110}})(0.25, 12) == about(37));
  for (const grid<2>& g :
       {grid(axes(three_x, four_y), twelve_z), grid(axes(three_x, four_y), twelve_z, method::cubic_spline())}) {
    CHECK(g(2, 3) == about(38));
    CHECK(distance_between(g.gradient({2, 3}), numbers{4, 12}) < 1e-13);
  }
  CHECK(REFUSAL(grid(axes(three_x, four_y), std::vector<numbers>(4, numbers(3)))) ==
        "grid, axis 0: it has 3 knots, but the nested values have 4");
}

TEST_CASE("a NaN or infinite value reaches only the cells that touch it") {
  for (const double bad : {missing, inf}) {
    const bilinear g({0, 1}, {0, 1}, {0.0, 1.0, bad, 1.0});
    const numbers flat{1, 1, 0, 0.5, 0.5, 1, 0.5, 0.5, 1, 0};
    const numbers wanted{1, 0.5, 1, bad, bad};
    at_every_level([&] { CHECK(distance_between(g.evaluate(flat), wanted) == 0); });
    for (std::size_t k = 0; k < 5; ++k) CHECK(g(flat[2 * k], flat[2 * k + 1]) == about(wanted[k], 0));
    CHECK(g.derivative({0, 0.5}, {0, 1}) == 1);
    CHECK(REFUSAL(grid(axes({0, 1}, {0, 1}), {0.0, 1.0, bad, 1.0}, method::cubic_spline())) == "values[2]");
  }
  const numbers constant = bilinear(three_x, four_y, numbers(12, 0.1)).evaluate(dice(40).values(600, 0, 4));
  CHECK(constant == numbers(300, 0.1));
}

TEST_CASE("nearest, linear and spline axes in any mix, under every rule") {
  dice roll(41);
  for (const outside rule :
       {outside::error, outside::nan, outside::hold, outside::linear, outside::extend, outside::wrap, outside::tile}) {
    const double beyond = rule == outside::error ? 0 : 1;
    const line_function line = BY(linear, rule);
    const line_function step = BY(nearest, rule);
    const line_function cubic = BY(cubic_spline, rule);
    const std::vector<numbers> x{roll.knots(5), reversed(roll.knots(2)), roll.knots(4)};
    check_grid({x[0]}, method::linear(), rule, {line}, beyond, 2, roll);
    check_grid({x[0]}, method::cubic_spline(), rule, {cubic}, beyond, 2, roll);
    check_grid(x, method::nearest(), rule, {step, step, step}, beyond, 1, roll);
    check_grid(x, method::linear(), rule, {line, line, line}, beyond, 1, roll);
    check_grid(x, per_axis(method::linear(), method::linear(), method::nearest()), rule, {line, line, step}, beyond, 1,
               roll);
    check_grid(x, method::cubic_spline(), rule, {cubic, cubic, cubic}, beyond, 2, roll);
    check_grid(x, per_axis(method::quadratic_spline(), method::nearest(), method::linear()), rule,
               {BY(quadratic_spline, rule), step, line}, beyond, 1, roll);
  }
}

TEST_CASE("spline axes take any ends") {
  dice roll(42);
  const std::vector<ends> all{ends::not_a_knot, ends::periodic, ends::parabolic, ends::clamped(1, -2),
                              ends::mixed(ends::curvature(3), ends::natural)};
  for (const ends first : all) {
    for (const ends second : all) {
      check_grid({roll.knots(2 + roll.below(4)), reversed(roll.knots(2 + roll.below(9)))},
                 std::vector{method::cubic_spline(first), method::cubic_spline(second)},
                 per_axis(outside::tile, outside::linear),
                 {BY(cubic_spline, first, outside::tile), BY(cubic_spline, second, outside::linear)}, 1, 2, roll);
    }
  }
  check_grid({roll.knots(5), roll.knots(4)},
             per_axis(method::cubic_spline(), method::quadratic_spline(recursion::backward(2))), outside::error,
             {BY(cubic_spline, ends::natural), BY(quadratic_spline, recursion::backward(2))}, 0, 0, roll);
}

TEST_CASE("on wildly uneven axes, B-splines are right to the rounding of the surface's size") {
  dice roll(51);
  const std::vector<numbers> x{{0, 1e-6, 1, 1.001, 5}, {-1e3, 0, 1e-3, 2e-3, 1}};
  const numbers values = roll.values(25);
  const auto where = points(roll.queries(x[0], 100), roll.queries(x[1], 100));
  const auto along = std::vector(2, BY(cubic_spline, ends::natural));
  const numbers wanted = mapped(where, [&](const auto& p) { return line_by_line(x, values, along, p); });
  const double size = distance_between(wanted, numbers(100));
  CHECK(distance_between(grid<2>(x, values, method::cubic_spline()).evaluate(where), wanted) < 1e-14 * size);
}

TEST_CASE("a distant query loses nothing to cancellation") {
  CHECK(grid(axes({0, 1, 3}), {1, 4, 1}, method::cubic_spline(ends::periodic))(3e17) == 1);
  for (const outside rule : {outside::linear, outside::extend}) {
    CHECK(grid(axes({0, 1}), {1, 1}, rule).evaluate(numbers{1e17, inf}) == numbers{1, 1});
  }
}

TEST_CASE("underflow along a line is judged against all the values") {
  CHECK(grid(axes(linspace(0, 400, 5)), {1.0, 0.0, 0.0, 0.0, 1e-310}, method::pchip())(350) == about(0, 1e-300));
}

TEST_CASE("many axes") {
  dice roll(43);
  std::vector<numbers> x(8);
  for (std::size_t a = 0; a < 8; ++a) x[a] = roll.knots(2 + a % 2);
  check_grid(x, method::linear(), outside::hold, std::vector(8, BY(linear, outside::hold)), 0.1, 1, roll);
  x.resize(6);
  check_grid(x, method::cubic_spline(), outside::hold, std::vector(6, BY(cubic_spline, outside::hold)), 0.1, 1, roll);
  const numbers two{0, 1};
  const grid g(axes(two, two, two, two, two, two, two, two), linspace(0, 255, 256));
  CHECK(g(0.5, 0, 0, 0, 0, 0, 1, 0.25) == 66.25);
}

TEST_CASE("any 1-D method works on any axis") {
  dice roll(44);
  const std::vector<numbers> x{roll.knots(9), linspace(3, 0, 7), roll.knots(5)};
  for (const outside rule : {outside::hold, outside::linear, outside::tile}) {
    check_grid(x, method::akima(), rule, std::vector(3, BY(akima, rule)), 0.5, 0, roll);
    check_grid(x, per_axis(method::akima(akima_rule::simple_ends), method::pchip(), method::cubic_spline()), rule,
               {BY(akima, akima_rule::simple_ends, rule), BY(pchip, rule), BY(cubic_spline, rule)}, 0.5, 0, roll);
    check_grid(x, per_axis(method::cubic_spline(), method::sinc(window::lanczos(2)), method::pchip()), rule,
               {BY(cubic_spline, rule), BY(sinc, window::lanczos(2), rule), BY(pchip, rule)}, 0.5, 2, roll);
    check_grid(x, per_axis(method::rational(), method::trigonometric(3.5), method::lagrange()), rule,
               {BY(rational, rule), BY(trigonometric, 3.5, rule), BY(lagrange, rule)}, 0.5, 2, roll);
    check_grid(x, per_axis(method::cubic_spline(ends::clamped(1, 2)), method::sinc(), method::linear()), rule,
               {BY(cubic_spline, ends::clamped(1, 2), rule), BY(sinc, rule), BY(linear, rule)}, 0.5, 0, roll);
  }
  const grid g(axes(three_x, four_y), twelve_z, method::akima());
  CHECK(g.derivative({2, 3}, {1, 0}) == about(4));
}

TEST_CASE("the fast path, cardinal bases and the general algorithm agree") {
  using row = std::span<const double>;
  dice roll(45);
  const auto x = axes(roll.knots(6), roll.knots(7));
  const numbers values = roll.values(42);
  const numbers flat = some_points({x[0], x[1]}, 50, 0, roll);
  const auto general = method::custom([](row knots, row y, double q) { return cubic_spline(knots, y)(q); });
  const auto by_basis = method::cardinal([](row knots, double q, std::span<double> weights) {
    const numbers found = cardinal_basis(knots, q, method::cubic_spline());
    std::copy(found.begin(), found.end(), weights.begin());
  });
  const numbers fast = grid(x, values, method::cubic_spline()).evaluate(flat);
  CHECK(distance_between(grid(x, values, general).evaluate(flat), fast) < 1e-13);
  CHECK(distance_between(grid(x, values, by_basis).evaluate(flat), fast) < 1e-13);
  CHECK(REFUSAL(grid(x, values, by_basis).gradient({2, 2})) == "up to order 0");
  CHECK(REFUSAL(grid(x, values, general, outside::linear)) == "needs a slope");
}

TEST_CASE("a local nonlinear method reads only the lines within its reach") {
  int lines = 0;
  const auto counting = method::custom([&](auto, auto y, double) { return y[0] + 0 * ++lines; });
  const grid g(axes(linspace(0, 99, 100), linspace(0, 99, 100), {0, 1}), numbers(20000, 1.0),
               per_axis(method::akima(), method::pchip(), counting));
  CHECK(g(50.5, 50.5, 0.5) == 1);
  CHECK(lines == 6 * 4);
}

TEST_CASE("fills, NaN and errors on a grid") {
  const grid g(axes(three_x, four_y), twelve_z,
               per_axis(outside::sides(outside::fill(-1), outside::error), outside::fill(-2)));
  CHECK(distance_between(g.evaluate({{-1, 9}, {2, 9}, {9, missing}, {4 + 1e-15, 6}}), numbers{-1, -2, missing, 88}) ==
        0);
  CHECK(distance_between(g.resample(axes({-1, 4}, {6.0, 9.0, missing})), numbers{-1, -1, missing, 88, -2, missing}) ==
        0);
  CHECK(g.gradient({-1, 3}) == std::array{0.0, 0.0});
  CHECK(OUTSIDE(g(5, 9)) == "batten::grid, axis 0: x = 5 is outside the domain [0, 4]");
  CHECK(OUTSIDE(g.evaluate({{0, 0}, {5, 0}})) == "axis 0: xs[1] = 5");
  CHECK(OUTSIDE(g.resample(axes({5}, {0}))) == "axis 0");
  CHECK(REFUSAL(g(numbers{1, 2, 3})) == "each of its 2 axes, but was given 3");
  CHECK(REFUSAL(g.evaluate(numbers{1, 2, 3})) == "whole points");
  CHECK(REFUSAL(g.knots(2)) == "no axis 2");
  CHECK(REFUSAL(bilinear(three_x, four_y, three_x)) ==
        "there are 3 values, but the axes need 12: axis 0 has 3, axis 1 has 4");
  CHECK(REFUSAL(bilinear(three_x, {0, 2, 2, 6}, twelve_z)) == "batten::bilinear, axis 1: x[2] = 2 repeats");
  CHECK(REFUSAL(bilinear(three_x, numbers{}, numbers{})) == "axis 1: needs at least 1");
  CHECK(REFUSAL(grid(axes(three_x, four_y), twelve_z, per_axis(method::linear()))) == "2 axes, but 1 choices");
  CHECK(REFUSAL(grid<dynamic>(std::vector(8, linspace(0, 1, 256)), numbers{})) ==
        "axis 3: with this axis the grid needs more than the limit");
  CHECK(REFUSAL(grid<dynamic>(std::vector(17, numbers{0}), {1})) == "from 1 to 16 axes");
  CHECK(REFUSAL(grid(axes(three_x), numbers(3, std::numeric_limits<double>::max()), method::cubic_spline())) ==
        "overflow");
  CHECK(REFUSAL(grid<2>()(0, 0)) == "it is empty");
}

TEST_CASE("values come in either order, nested or borrowed") {
  numbers by_column;
  std::vector<numbers> nested(3);
  for (std::size_t i = 0; i < 12; ++i) {
    by_column.push_back(twelve_z[i % 3 * 4 + i / 3]);
    nested[i / 4].push_back(twelve_z[i]);
  }
  dice roll(46);
  const numbers flat = some_points({three_x, four_y}, 40, 0, roll);
  const auto x = axes(three_x, four_y);
  const numbers wanted = grid(x, twelve_z).evaluate(flat);
  const numbers backwards = reversed(twelve_z);
  for (const grid<2>& g : {grid(x, nested), grid(x, column_major(by_column)), grid(x, borrow(column_major(by_column))),
                           grid(axes(reversed(three_x), reversed(four_y)), borrow(backwards))}) {
    at_every_level([&] { CHECK(distance_between(g.evaluate(flat), wanted) < 1e-13); });
    CHECK(distance_between(g.resample(x), twelve_z) == 0);
  }

  grid live(x, column_major(borrow(by_column)));
  const grid copy = live;
  by_column[11] = 0;
  CHECK((live(4, 6) == 0 && copy(4, 6) == 0));
  CHECK(REFUSAL(live.update(three_x)) == "there are 3 values");
  CHECK(live(4, 6) == 0);
  live.update(nested);
  CHECK(live(4, 6) == 88);
  CHECK(REFUSAL(grid(x, borrow(by_column), method::cubic_spline())) == "can't follow borrowed values");

  auto original = std::make_unique<grid<2>>(x, numbers(12), per_axis(method::cubic_spline(), method::lagrange()));
  original->update(column_major(numbers(12, 3.0)));
  CHECK(REFUSAL(original->update(numbers(12, inf))) == "values[0] = inf");
  const grid<2> kept = *original;
  original.reset();
  CHECK(kept(2, 3) == about(3));
}

TEST_CASE("grids of float, of long double, and of several fields") {
  dice roll(47);
  const std::vector<float> x{0, 1, 4};
  const std::vector<float> y{0, 2, 5, 6};
  const auto z = roll.values<float>(12);
  const auto p = points(roll.values<float>(70, 0, 4), roll.values<float>(70, 0, 6));
  const auto check = [&](auto choice) {
    const numbers wanted = grid<2>(axes(x, y), z, choice).evaluate(p);
    const auto fields = mapped(z, [](float v) { return std::array<double, 3>{1, v, 2}; });
    at_every_level([&] {
      CHECK(distance_between(grid(axes(x, y), z, choice).evaluate(p), wanted) < 1e-6);
      CHECK(distance_between(grid(axes(three_x, four_y), z, choice).evaluate(p), wanted) < 1e-6);
      CHECK(distance_between(
                mapped(grid(axes(three_x, four_y), fields, choice).evaluate(p), [](auto v) { return v[1]; }), wanted) <
            1e-14);
    });
    CHECK(distance_between(grid<2, long double>(axes(x, y), z, choice).evaluate(p), wanted) < 1e-14);
  };
  check(method::linear());
  check(method::cubic_spline());
  CHECK(REFUSAL(points(x, y)) == "column 1 has 4 numbers");
}

TEST_CASE("a bad axis gets advice that suits a grid") {
  CHECK(REFUSAL(grid(axes({0, 1, 1}), {1, 2, 3})) == "axis 0: x[2] = 1 repeats x[1]; if the values jump there");
  CHECK(REFUSAL(grid(axes({0, 2, 1}), {1, 2, 3})) == "sort the axis");
}

TEST_CASE("braced lists give a grid its values, their type, and its points") {
  const grid flat(axes({0, 1}, {0, 1}), {0.0F, 1.0F, 2.0F, 3.0F});
  const bilinear nested({0, 1}, {0, 1}, {{0.0F, 1.0F}, {2.0F, 3.0F}});
  const bilinear whole({0, 1}, {0, 1}, {0, 1, 2, 3});
  STATIC_REQUIRE(std::is_same_v<decltype(flat(0, 0)), float>);
  STATIC_REQUIRE(std::is_same_v<decltype(nested(0, 0)), float>);
  CHECK(whole.evaluate(points({0.5, 1}, {0, 1})) == numbers{1, 3});
  CHECK(factors(axes({0, 1}, {0, 1}), {{0.5, 0}, {1, 1}}, method::linear()).apply({0, 1, 2, 3}) == numbers{1, 3});
  const std::vector<float> unit{0, 1};
  STATIC_REQUIRE(std::is_same_v<decltype(factors(axes(unit, unit), {{0.5, 0}}, method::linear())), factors<float>>);
  CHECK(factors(std::array{0, 1, 2}, {0.5, 2}, method::linear()).apply({0, 2, 6}) == numbers{1, 6});
}
