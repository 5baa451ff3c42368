// interpolate(), beside the classes.
#include "support/testing.hpp"

#include <deque>

TEST_CASE("interpolate gives what the class of each method gives") {
  dice roll(286);
  for (const char* const name : {"nearest", "previous", "next", "linear", "catmull_rom", "pchip", "akima", "makima",
                                 "quadratic", "not_a_knot"}) {
    const any_method chosen = method::named(name);
    for (const std::size_t n : {2U, 3U, 4U, 7U, 40U, 150U}) {
      numbers x = roll.knots(n), y = roll.values(n);
      numbers q = roll.values(30, x[0] - 3, x.back() + 3);
      std::sort(q.begin(), q.begin() + 20);
      q.insert(q.end(), x.begin(), x.end());
      q.insert(q.end(), {missing, std::nextafter(x.back(), inf)});
      if (n == 7 || n == 150) x = reversed(x);
      if (n == 40 && (chosen == method::linear() || chosen == method::catmull_rom())) y[9] = missing, y[20] = inf;
      for (const outside& rule : {outside::nan, outside::fill(7), outside::hold, outside::linear, outside::extend,
                                  outside::wrap, outside::tile}) {
        INFO(name << ", " << n << " samples");
        const numbers wanted = any_curve(x, y, chosen, rule).evaluate(q);
        const numbers found = interpolate(x, y, q, chosen, rule);
        for (std::size_t k = 0; k < q.size(); ++k) CHECK(found[k] == about(wanted[k], 1e-12));
        CHECK(interpolate(x, y, q[25], chosen, rule) == about(wanted[25], 1e-12));
      }
    }
  }
}

TEST_CASE("interpolate takes other methods, marks, ranges and types") {
  const numbers x{0, 1, 2, 3, 4, 5}, y{0, 1, 16, 81, 256, 625};
  CHECK(interpolate(x, y, 2.5, method::b_spline<4>()) == about(39.0625));
  CHECK(interpolate(x, y, 2.5, method::b_spline<3>(ends::natural)) == about(cubic_spline(x, y)(2.5)));
  CHECK(interpolate(x, y, 2.5, method::sliding_lagrange<4>()) == about(39.0625));
  CHECK(interpolate(x, y, 6, method::lagrange(), outside::extend) == about(1296));
  CHECK(interpolate(x, y, 8.5, method::trigonometric(6)) == about(trigonometric(x, y, 6)(2.5)));
  CHECK(interpolate(with_period(x, 6), y, {5.5, 7}) == numbers{312.5, 1});
  CHECK(interpolate(with_jumps({0, 1, 1, 2}), {0, 1, 5, 6}, 1.5) == 5.5);
  CHECK(interpolate({3}, {4}, 9, method::nearest(), outside::hold) == 4);
  CHECK(interpolate(std::deque{4, 2, 0}, std::array{1, 2, 4}, 1) == 3);
  CHECK(interpolate(std::array{0.F, 2e-30F}, std::array{0.F, 2e30F}, 1e-30F) == about(1e30, 1e-6));
  CHECK(interpolate({0, 2}, std::vector<std::array<double, 2>>{{0, 2}, {4, 4}}, 1) == std::array<double, 2>{2, 3});
  CHECK(interpolate({0, 1, 2}, std::vector<money>{{0, 0}, {1, 2}, {4, 8}}, 1.5, method::catmull_rom()).dollars ==
        about(4.5));

  numbers q{0.5, 0.75, 1.5};
  interpolate(x, x, q, q, method::pchip());
  CHECK(distance_between(q, numbers{0.5, 0.75, 1.5}) < 1e-15);
  std::deque<float> narrow(3);
  interpolate(x, y, q, narrow);
  CHECK(narrow[2] == 8.5F);
}

TEST_CASE("interpolate refuses what the classes do, and an output among its samples") {
  numbers x{0, 1, 2}, y{0, 1, missing};
  CHECK(REFUSAL(interpolate({0, 2, 1}, y, 0.5)) == "x is not sorted");
  CHECK(REFUSAL(interpolate(std::array{0, 1, 1}, y, 0.5)) == "x[2] = 1 repeats x[1]");
  CHECK(REFUSAL(interpolate({0.0, missing, 2.0}, y, 0.5)) == "x[1] = nan is not finite");
  CHECK(REFUSAL(interpolate(x, {0, 1}, 0.5)) == "x has 3 samples but y has 2");
  CHECK(REFUSAL(interpolate(numbers{}, numbers{}, 0.5)) == "needs at least 2 samples");
  CHECK(REFUSAL(interpolate(x, y, 0.5, method::pchip())) == "y[2] = nan is not finite");
  CHECK(REFUSAL(interpolate(std::array<std::int64_t, 2>{0, 1'700'000'000'000'000'001}, {0, 1}, 5)) ==
        "doesn't convert exactly");
  CHECK(REFUSAL(interpolate(x, y, x, y)) == "the output overlaps x or y");
  CHECK(REFUSAL(interpolate(x, y, {0.5}, std::span(x).last(1))) == "the output overlaps x or y");
  CHECK(REFUSAL(interpolate(x, x, {0.5}, y)) == "there are 1 queries, but the output has room for 3");
  CHECK(OUTSIDE(interpolate(x, y, 3)) == "batten::interpolate: x = 3 is outside the domain [0, 2]");
  CHECK(OUTSIDE(interpolate(x, y, {1, -3})) == "xs[1] = -3");
}
