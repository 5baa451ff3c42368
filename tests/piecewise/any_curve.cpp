// Methods and rules that are chosen at run time, against the classes that they stand for.
#include "support/testing.hpp"

namespace {

/// `build(x, y, rule)` gives the class.
template <class Build>
void check_same(const char* name, const Build& build) {
  INFO(name);
  dice roll(271);
  const any_method chosen = method::named(name);
  CHECK(chosen.name() == name);
  for (const char* const rule_name : {"nan", "hold", "linear", "extend", "wrap", "tile"}) {
    const outside rule = outside::named(rule_name);
    const numbers x = reversed(roll.knots(9)), y = roll.values(9);
    numbers q = roll.values(40, -2, 12);
    q.insert(q.end(), x.begin(), x.end());
    q.push_back(missing);
    any_curve f(x, roll.values(9), chosen, rule);
    f.update(y);
    const auto same = build(x, y, rule);
    for (const int order : {0, 1, 2, 3, 4}) {
      const numbers wanted = same.derivative(q, order);
      CHECK(distance_between(f.derivative(q, order), wanted) < 1e-11);
      CHECK(distance_between(mapped(q, [&](double at) { return f.derivative(at, order); }), wanted) < 1e-11);
    }
    CHECK(distance_between(mapped(q, f), same.evaluate(q)) < 1e-11);
    CHECK(distance_between(mapped(q, f.cursor()), same.evaluate(q)) < 1e-11);
    CHECK(f.evaluate(x) == y);
    CHECK(f.integral(-1, 11) == about(same.integral(-1, 11), 1e-11));
    CHECK(f.antiderivative()(4.5) == about(same.integral(x.back(), 4.5)));
    if constexpr (same.degree > 0) {
      CHECK(distance_between(f.solve(0.1), same.solve(0.1)) < 1e-12);
      CHECK(f.coefficients(2) == piecewise_cubic<double>(same).coefficients(2));
    }
  }
}

#define SAME_AS(Class, ...) \
  [](const numbers& x, const numbers& y, const outside& rule) { return Class(x, y, __VA_ARGS__); }

}  // namespace

TEST_CASE("a named method gives what its class does") {
  check_same("nearest", SAME_AS(nearest, rule));
  check_same("previous", SAME_AS(step_function, step_rule::previous, rule));
  check_same("next", SAME_AS(step_function, step_rule::next, rule));
  check_same("linear", SAME_AS(linear, rule));
  check_same("quadratic", SAME_AS(quadratic_spline, rule));
  check_same("cubic", SAME_AS(cubic_spline, ends::natural, rule));
  check_same("not_a_knot", SAME_AS(cubic_spline, ends::not_a_knot, rule));
  check_same("akima", SAME_AS(akima, akima_rule::classic, rule));
  check_same("makima", SAME_AS(akima, akima_rule::modified, rule));
  check_same("pchip", SAME_AS(pchip, rule));
  check_same("catmull_rom", SAME_AS(catmull_rom, rule));
}

TEST_CASE("names are read as a configuration file has them") {
  CHECK(method::named("\t Not-A knot\r\n") == method::cubic_spline(ends::not_a_knot));
  CHECK(method::named("Cubic Spline").name() == "cubic");
  CHECK(method::named("step_function").name() == "previous");
  CHECK(method::named("quadratic_spline").name() == "quadratic");
  CHECK(any_method().name() == "linear");
  CHECK(any_method(method::cubic_spline(ends::clamped(0, 1))).name() == "cubic_spline");
  CHECK(any_method(method::akima(akima_rule::simple_ends)).name() == "akima");
  CHECK(outside::named(" ERROR ") == outside::error);
  CHECK(outside::named(std::string("Tile")) == outside::tile);
  for (const char* const wrong : {"", "  ", "line", "linear2", "cubic__spline"}) {
    CHECK(REFUSAL(method::named(wrong)) == "is not one of: nearest, previous, next, linear, quadratic, cubic, ");
  }
  CHECK(REFUSAL(outside::named("fill")) == "\"fill\" is not one of: error, nan, hold, linear, extend, wrap, tile");
}

TEST_CASE("an any_curve takes the marks, holes and defaults of its method") {
  CHECK(any_curve(with_jumps({0, 1, 1, 2}), {0, 1, 5, 6}, method::linear()).evaluate({0.5, 1.0}) == numbers{0.5, 5});
  CHECK(any_curve(with_period({0, 1}, 4), {3, 5}, method::named("previous"))(7.5) == 5);
  CHECK(any_curve({0, 1, 2}, {0, 1, 3}, method::cubic_spline(ends::periodic))(3) == about(4));
  CHECK(distance_between(any_curve({0, 1, 2}, {0, 1, missing}, {}).evaluate({0.5, 1.0, 1.5}),
                         numbers{0.5, 1, missing}) == 0);
  CHECK(any_curve({2}, {7}, method::nearest(), outside::hold)(9) == 7);
  CHECK(any_curve({0, 2}, {1, 5}, method::pchip()).inverse()(2) == about(0.5));
  CHECK(OUTSIDE(any_curve({0, 1}, {0, 1}, method::linear())(2)) == "any_curve: x = 2");
  CHECK(REFUSAL(any_curve({0, 1, 2}, {0, 1, missing}, method::akima())) == "y[2] = nan");
  CHECK(REFUSAL(any_curve(with_period({0, 1}, 4), {3, 5}, method::quadratic_spline())) == "can't take with_period()");
}

TEST_CASE("an any_curve refuses what its method lacks, and stays as it was") {
  any_curve<double> f;
  CHECK(REFUSAL(f(0)) == "it is empty");
  CHECK(REFUSAL(f.update({1, 2})) == "it is empty");
  CHECK(REFUSAL(f.solve(0)) == "it is empty");
  f = any_curve({0, 1}, {3, 5}, method::named("next"));
  CHECK(REFUSAL(f.solve(4)) == "solve() needs a method that isn't made of steps, but it has next");
  CHECK(REFUSAL(f.coefficients(0)) == "coefficients() needs");
  CHECK(REFUSAL(f.inverse()) == "inverse() needs");
  CHECK(REFUSAL(f.update({1, 2, 3})) == "3");
  CHECK(f(0.5) == 5);
  f = any_curve({0, 1}, {3, 5}, method::named("cubic"));
  CHECK(REFUSAL(f.update({1, inf})) == "y[1] = inf");
  CHECK(f(0.5) == 4);
  const std::vector<money> cash{{0, 2}, {4, 6}};
  CHECK(any_curve({0, 1}, cash, method::named("cubic"))(0.5).dollars == 4);
  CHECK(REFUSAL(any_curve({0, 1}, cash, method::named("pchip"))) == "pchip compares values");
}

TEST_CASE("an any_method goes wherever its method goes") {
  const numbers x{1, 2, 4, 8}, y{1, 4, 16, 64};
  const any_method cubic = method::named("not_a_knot");
  CHECK(log_curve(logs(x), logs(y), method::named("pchip"))(3) == about(9));
  CHECK(log_grid(axes(logs(x), {0}), logs(y), cubic)(3, 0) == about(9));
  CHECK(factors(x, {3}, cubic).apply(y)[0] == about(9));
  CHECK(factors(axes(x), {3}, std::vector{cubic}).apply(y)[0] == about(9));
  CHECK(cardinal_basis(x, 3, any_method()) == numbers{0, 0.5, 0.5, 0});
  CHECK(REFUSAL(factors(x, {3}, method::named("akima"))) == "not linear in y");
  numbers out(1);
  field_grid(axes(x, {0}), y, 1, per_axis(cubic, method::linear()))({3, 0}, out);
  CHECK(out[0] == about(9));
  CHECK(check_samples({0, 1}, {0, missing}, any_method()));
  CHECK(!check_samples({0, 1}, {0, missing}, cubic));
  CHECK(!check_samples(with_period(x, 9), y, method::named("quadratic")));

  dice roll(272);
  const numbers z = roll.values(16), q = roll.values(40, 1, 8);
  const std::vector<any_method> mixed{method::named("catmull_rom"), method::named("makima")};
  const grid<dynamic> chosen(std::vector{x, x}, z, mixed);
  const grid<dynamic> typed(std::vector{x, x}, z, per_axis(method::catmull_rom(), method::akima(akima_rule::modified)));
  CHECK(chosen.evaluate(q) == typed.evaluate(q));
  CHECK(REFUSAL(grid(axes(x, x), z, std::vector{cubic})) == "there are 2 axes, but 1 choices");
}

TEST_CASE("derivative() returns a vector as evaluate() does") {
  const cubic_spline f({0, 1, 3}, {0, 1, 9}, ends::not_a_knot);
  CHECK(distance_between(f.derivative({0.5, 2}), numbers{1, 4}) < 1e-14);
  CHECK(distance_between(f.derivative(std::vector{1, 2}, 2), numbers{2, 2}) < 1e-14);
  CHECK(distance_between(lagrange({0, 1, 3}, {0, 1, 9}).derivative(numbers{2}), numbers{4}) < 1e-14);
  CHECK(fixed_table(std::array{0, 2}, std::array{0, 6}).derivative({0.5, 1}) == numbers{3, 3});
  CHECK(f.derivative(numbers()).empty());
  STATIC_REQUIRE(std::same_as<decltype(f.derivative({0.5})), double>);
  CHECK(OUTSIDE(f.derivative({1, 4})) == "xs[1] = 4");
}
