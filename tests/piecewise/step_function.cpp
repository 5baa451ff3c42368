#include "support/splines.hpp"

TEST_CASE("a step function holds the sample before or after") {
  const step_function f({0, 1, 2}, {10, 0, 0});
  CHECK((f(0.75) == 10 && f(1) == 0 && f.integral(0, 2) == 10 && f.derivative(0.5) == 0));
  const step_function g({2, 1, 0}, {5.0, missing, 10.0}, step_rule::next, outside::extend);
  CHECK(distance_between(g.evaluate({-1.0, 0.0, 1e-300, 1.0, 1.5, 2.0, 3.0}),
                         numbers{10, 10, missing, missing, 5, 5, 5}) == 0);
  CHECK(g.integral(1, 4) == 15);
  CHECK(step_function({1}, {7}, outside::hold)(0) == 7);
  CHECK(REFUSAL(step_function({0}, {0}, static_cast<step_rule>(2))) == "there is no step_rule 2");
  STATIC_REQUIRE(fixed_table(std::array{0, 1, 3}, std::array{4, 5, 6}, method::step_function())(2.9) == 5);
  STATIC_REQUIRE(
      fixed_table(std::array{0, 1, 3}, std::array{4, 5, 6}, method::step_function(step_rule::next)).integral(0.5, 2) ==
      8.5);
}

TEST_CASE("steps agree with a plain search, everywhere that they are offered") {
  dice roll(132);
  const numbers x = roll.knots(40);
  const numbers y = roll.values(40);
  numbers q = roll.queries(x, 200);
  for (const double knot : x)
    q.insert(q.end(), {knot, std::nextafter(knot, x.front()), std::nextafter(knot, x.back())});
  for (const step_rule rule : {step_rule::previous, step_rule::next}) {
    const numbers wanted = mapped(q, [&](double at) {
      const auto found = rule == step_rule::next ? std::lower_bound(x.begin(), x.end(), at)
                                                 : std::upper_bound(x.begin(), x.end(), at) - 1;
      return y[static_cast<std::size_t>(found - x.begin())];
    });
    const step_function f(x, y, rule);
    const grid g(axes(x), y, method::step_function(rule));
    const log_curve in_logs(logs(x), y, method::step_function(rule));
    const log_grid grid_in_logs(axes(logs(x)), y, method::step_function(rule));
    CHECK((mapped(q, f) == wanted && mapped(q, g) == wanted && mapped(q, in_logs) == wanted &&
           mapped(q, grid_in_logs) == wanted));
    CHECK((g.resample(axes(q)) == wanted && factors(x, q, method::step_function(rule)).apply(y) == wanted));
    at_every_level([&] {
      CHECK((f.evaluate(q) == wanted && g.evaluate(q) == wanted));
      CHECK((in_logs.evaluate(q) == wanted && grid_in_logs.evaluate(q) == wanted));
    });

    const auto area = f.antiderivative(outside::extend);
    double sum = 0;
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      const double held = y[rule == step_rule::next ? i + 1 : i];
      const double at = x[i] + 0.1;
      for (const double found : {area(at), f.integral(x[0], at), in_logs.integral(x[0], at)})
        CHECK(found == about(sum + 0.1 * held));
      sum += held * (x[i + 1] - x[i]);
    }
    CHECK(area(x.back() + 2) == about(sum + 2 * y.back()));
  }
}
