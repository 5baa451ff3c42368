// What holds for every spline.
#include "support/splines.hpp"

#include <memory>

TEST_CASE("the last knot is met at every size") {
  for (int n = 2; n <= 300; ++n) {
    const numbers x = linspace(0, 1, n);
    int faults = 0;
    for (const auto& s : all_splines(x, x)) {
      faults += static_cast<int>(s.f(1) != 1 || s.f.evaluate({1})[0] != 1 || std::abs(s.f.derivative(1) - 1) > 1e-13);
    }
    CHECK(faults == 0);
  }
}

TEMPLATE_TEST_CASE("a knot gives its own value, bit for bit", "", float, double, long double) {
  dice roll(10);
  for (const std::size_t n : {2U, 3U, 4U, 37U, 600U}) {
    const auto x = roll.knots<TestType>(n);
    auto y = roll.values<TestType>(n);
    y[1] = TestType(-0.0);
    for (const auto& s : all_splines(x, y)) {
      INFO(s.name);
      CHECK((mapped(x, s.f) == y && std::signbit(s.f(x[1]))));
      at_every_level([&] { CHECK((s.f.evaluate(x) == y && s.f.evaluate(reversed(x)) == reversed(y))); });
    }
  }
}

TEST_CASE("pieces join as smoothly as the method says, and a knot belongs to the piece on its right") {
  dice roll(11);
  const numbers x = roll.knots(25);
  for (const auto& s : all_splines(x, roll.values(25))) {
    INFO(s.name);
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      for (int order = 0; order <= (i + 2 == x.size() ? 4 : s.smoothness); ++order) {
        CHECK(from_the_left(s.f, i, order) == about(s.f.derivative(x[i + 1], order), 1e-12));
      }
      CHECK(s.f.derivative(x[i], 3) == 6 * s.f.coefficients(i)[3]);
    }
    CHECK(REFUSAL(s.f.coefficients(24)) == "there is no piece 24");
    CHECK(s.f.domain() == interval<double>{x.front(), x.back()});
  }
}

TEST_CASE("errors shrink at each method's order") {
  const auto fn = [](double t) { return std::exp(t); };
  const numbers q = linspace(0, 1, 4001);
  const auto errors = [&](int n) {
    const numbers x = linspace(0, 1, n);
    const numbers y = mapped(x, fn);
    const std::vector<piecewise_cubic<double>> splines{linear(x, y),
                                                       cubic_spline(x, y),
                                                       quadratic_spline(x, y, recursion::forward(0.5)),
                                                       cubic_spline(x, y, ends::parabolic),
                                                       akima(x, y),
                                                       pchip(x, y),
                                                       cubic_spline(x, y, ends::not_a_knot),
                                                       hermite(x, y, y)};
    return mapped(splines, [&](const auto& f) { return distance_between(f.evaluate(q), mapped(q, fn)); });
  };
  const numbers coarse = errors(41);
  const numbers fine = errors(81);
  const numbers orders{2, 2, 3, 3, 3, 3, 4, 4};
  for (std::size_t i = 0; i < orders.size(); ++i) CHECK(std::abs(std::log2(coarse[i] / fine[i]) - orders[i]) < 0.1);
}

TEST_CASE("descending, shifted and scaled samples give the same function") {
  dice roll(12);
  const numbers x = mapped(roll.knots(12), [](double t) { return std::round(t * 16); });
  const numbers y = roll.values(12);
  const numbers q = mapped(roll.queries(x, 50), [](double t) { return std::round(t * 8) / 8; });
  const auto plain = all_splines(x, y);
  const auto check_same = [&](const numbers& new_x, const numbers& new_y, const numbers& new_q, double scale) {
    const auto changed = all_splines(new_x, new_y);
    for (std::size_t m = 0; m < plain.size(); ++m) {
      INFO(plain[m].name);
      const numbers found = mapped(changed[m].f.evaluate(new_q), [&](double v) { return v / scale; });
      CHECK(distance_between(found, plain[m].f.evaluate(q)) < 1e-12);
    }
  };
  const auto times = [](const numbers& v, double s, double shift = 0) {
    return mapped(v, [=](double t) { return t * s + shift; });
  };
  check_same(reversed(x), reversed(y), q, 1);
  check_same(times(x, 1, 1.7e12), y, times(q, 1, 1.7e12), 1);
  for (const double s : {1e60, 1e-60}) check_same(times(x, s), y, times(q, s), 1);
  for (const double s : {1e160, 1e-160}) check_same(x, times(y, s), q, s);
}

TEST_CASE("an interpolant outlives its inputs and its original") {
  auto original = std::make_unique<cubic_spline<double>>(numbers{0, 1, 3}, numbers{0, 1, 9});
  const cubic_spline<double> copy = *original;
  cubic_spline<double> assigned;
  CHECK(REFUSAL(assigned(0)) == "batten::cubic_spline: it is empty");
  assigned = *original;
  const cubic_spline<double> moved = std::move(*original);
  CHECK(REFUSAL((*original)(2)) == "it is empty");
  CHECK(REFUSAL(original->evaluate(numbers{})) == "it is empty");
  CHECK(REFUSAL(original->knots()) == "it is empty");
  original.reset();
  for (const auto& f : {copy, assigned, moved}) CHECK(f(2) == about(4.25));
}
