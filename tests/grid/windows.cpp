// catmull_rom axes, holes, and axes with a period.
#include "support/grids.hpp"

#include <numeric>

namespace {

/// Every way to ask a grid agrees with the 1-D classes, line by line.
void check_every_path(const grid<dynamic>& g, const numbers& flat,
                      const std::function<double(std::span<const double>)>& truth) {
  numbers wanted, alone, resampled;
  for (std::size_t k = 0; k < flat.size(); k += g.rank()) {
    const auto point = std::span(flat).subspan(k, g.rank());
    wanted.push_back(truth(point));
    alone.push_back(g(point));
    resampled.push_back(g.resample(mapped(point, [](double q) { return numbers{q}; }))[0]);
  }
  CHECK(distance_between(alone, wanted) < 1e-11);
  CHECK(distance_between(resampled, wanted) < 1e-11);
  at_every_level([&] { CHECK(distance_between(g.evaluate(flat), wanted) < 1e-11); });
}

/// As line_by_line(), for lines that may have holes.
double along_each(const std::vector<numbers>& x, numbers values, const std::vector<line_function>& along,
                  std::span<const double> point) {
  for (std::size_t a = x.size(); a-- > 0;) {
    numbers fewer;
    const auto n = static_cast<std::ptrdiff_t>(x[a].size());
    for (auto line = values.begin(); line != values.end(); line += n) {
      fewer.push_back(n == 1 ? *line : along[a](x[a], numbers(line, line + n), point[a], 0));
    }
    values = fewer;
  }
  return values[0];
}

}  // namespace

TEST_CASE("a hole in a raster") {
  const numbers x = linspace(0, 9, 10);
  numbers z;
  for (const auto& u : x) {
    for (const auto& v : x) z.push_back(u + 2 * v);
  }
  const grid live(axes(x, x), borrow(z), method::catmull_rom());
  z[0] = missing;
  CHECK((live(7.5, 7.5) == about(22.5) && std::isnan(live(1.5, 1.5)) && live(1, 1.5) == about(4)));
  CHECK(distance_between(live.gradient({7.5, 2}), numbers{1, 2}) < 1e-13);
  for (const auto& said :
       {REFUSAL(grid(axes(x, x), z, method::cubic_spline())), REFUSAL(grid(axes(x, x), z, method::pchip()))}) {
    CHECK(said == "catmull_rom");
  }
}

TEST_CASE("catmull_rom axes of any length, in any layout, with and without holes") {
  dice roll(138);
  for (int round = 0; round < 60; ++round) {
    std::vector<numbers> x(1 + roll.below(3));
    for (numbers& along : x)
      along = roll.below(3) == 0 ? reversed(roll.knots(1 + roll.below(8))) : roll.knots(1 + roll.below(8));
    numbers z = roll.values(node_count(x));
    const bool holes = round % 2 == 0;
    if (holes) z[roll.below(z.size())] = missing;
    const outside rule = holes ? outside::hold : round % 4 == 1 ? outside::linear : outside::tile;
    const numbers q = some_points(x, 70, 0.5, roll);
    const line_function window = BY(catmull_rom, rule);
    const auto truth = [&](std::span<const double> p) { return along_each(x, z, {window, window, window}, p); };
    INFO("round " << round);
    check_every_path(grid(x, z, method::catmull_rom(), rule), q, truth);
    check_every_path(grid(x, borrow(z), method::catmull_rom(), rule), q, truth);
    CHECK(distance_between(factors(x, q, method::catmull_rom(), rule).apply(z),
                           grid(x, z, method::catmull_rom(), rule).evaluate(q)) < 1e-11);
    check_every_path(grid(reversed(x), column_major(borrow(z)), method::catmull_rom(), rule), reversed(q),
                     [&](std::span<const double> p) { return truth(numbers(p.rbegin(), p.rend())); });
    if (x.size() != 3) continue;
    check_every_path(
        grid(x, borrow(z), per_axis(method::step_function(), method::catmull_rom(), method::linear()), rule), q,
        [&](std::span<const double> p) {
          return along_each(x, z, {BY(step_function, rule), window, BY(linear, rule)}, p);
        });
    if (holes) continue;
    check_every_path(
        grid(x, z, per_axis(method::catmull_rom(), method::cubic_spline(), method::catmull_rom()), rule), q,
        [&](std::span<const double> p) { return along_each(x, z, {window, BY(cubic_spline, rule), window}, p); });
  }
}

TEST_CASE("an axis with a period is its 1-D class with that period") {
  dice roll(139);
  const auto check = [&](const auto& method, auto build, bool is_linear) {
    for (const std::size_t n : {2U, 3U, 5U, 16U}) {
      for (const int form : {0, 1, 2, 3}) {
        const bool closed = form % 2 == 1;
        std::vector<numbers> x{roll.knots(n), roll.knots(4), roll.knots(n)};
        const double period = std::max(x[0].back(), x[2].back()) + 0.5;
        if (closed) x[0].push_back(x[0][0] + period);
        numbers z = roll.values(node_count(x));
        if (closed) std::copy_n(z.begin(), 4 * n, z.end() - static_cast<std::ptrdiff_t>(4 * n));
        if (form >= 2) x = {reversed(x[0]), reversed(x[1]), reversed(x[2])};
        const auto all = axes(with_period(x[0], period), x[1], with_period(x[2], period));
        const auto methods = per_axis(method, method::linear(), method);
        const auto rules = per_axis(outside::error, outside::extend, outside::wrap);
        const line_function around = [&](const numbers& u, const numbers& v, double at, int r) {
          return build(with_period(u, period), v).derivative(at, r);
        };
        const std::vector<line_function> along{around, BY(linear, outside::extend), around};
        const numbers q = some_points(x, 30, 3, roll);
        const grid<dynamic> g(all, z, methods, rules);
        INFO(n << " samples, form " << form);
        check_every_path(g, q, [&](std::span<const double> p) { return line_by_line(x, z, along, p); });
        CHECK((g.knots(0).size() == n && g.domain(0).hi == g.knots(0)[0] + period));
        const numbers p{g.domain(0).hi - 0.2, g.knots(1)[0] + 0.1, g.domain(2).lo + 0.1};
        CHECK(g.derivative(p, {1, 0, 0}) == about(line_by_line(x, z, along, p, std::array{1, 0, 0}), 1e-11));
        CHECK(g.evaluate(numbers{g.domain(0).hi, g.knots(1)[0], g.domain(2).hi})[0] ==
              g(g.knots(0)[0], g.knots(1)[0], g.knots(2)[0]));
        if (!is_linear) continue;
        const factors H(all, q, methods, rules);
        CHECK(distance_between(H.apply(z), g.evaluate(q)) < 1e-11);
        const numbers v = roll.values(H.rows());
        const numbers back = H.apply_transposed(v), forth = H.apply(z);
        CHECK(std::inner_product(back.begin(), back.end(), z.begin(), 0.0) ==
              about(std::inner_product(v.begin(), v.end(), forth.begin(), 0.0), 1e-11));
      }
    }
  };
#define METHOD(Class, is_linear) \
  check(method::Class(), [](const auto& x, const numbers& y) { return Class(x, y); }, is_linear)
  METHOD(nearest, true);
  METHOD(step_function, true);
  METHOD(linear, true);
  METHOD(catmull_rom, true);
  METHOD(cubic_spline, true);
  METHOD(pchip, false);
  METHOD(akima, false);
#undef METHOD
}

TEST_CASE("periods in factors, in borrowed values, and where they are refused") {
  const numbers longitude{0, 90, 180, 270, 360};
  const auto around = with_period(longitude, 360);
  CHECK(cardinal_basis(around, -45, method::linear()) == numbers{0.5, 0, 0, 0.5, 0});
  const numbers many = linspace(-400, 400, 65);
  const numbers wind{0, 1, 0, -1, 0};
  CHECK(distance_between(factors(around, many, method::linear()).apply(wind), linear(around, wind).evaluate(many)) <
        1e-15);
  numbers z{0, 1, 0, -1, 0, 0, 3, 0, -3, 0};
  CHECK(bilinear({0, 1}, around, borrow(z))(0.5, -45) == -1);
  CHECK(grid(axes(around, {0, 1}), column_major(borrow(z)), method::catmull_rom()).evaluate({{-45, 0.5}})[0] ==
        about(-1.25));
  CHECK(grid(axes(with_period({5}, 360)), {7}, method::cubic_spline()).evaluate({-9, 100}) == numbers{7, 7});
  z[9] = 0.001;
  CHECK(REFUSAL(bilinear({0, 1}, around, z)) == "axis 1: values[9] closes the period, but doesn't repeat values[5]");
  CHECK(REFUSAL(grid(axes(around), wind, method::quadratic_spline())) == "quadratic_spline can't take with_period()");
  CHECK(REFUSAL(factors(around, {0}, method::lagrange())) == "lagrange can't take with_period()");
  CHECK(REFUSAL(grid(axes(around), wind, outside::hold)) == "axis 0: with_period() makes every finite query inside");
  CHECK(REFUSAL(grid(axes(around), wind, method::cubic_spline(ends::not_a_knot))) == "no ends but");
  CHECK(REFUSAL(grid(axes(with_period(longitude, 200)), wind)) == "axis 0: x[3] = 270 is beyond the period");
  STATIC_REQUIRE(std::is_same_v<decltype(axes(longitude, {0, 1})), grid_axes<2>>);
}
