#include "support/splines.hpp"

TEST_CASE("catmull_rom gives the worked example, parabolas, and Keys' kernel") {
  CHECK(distance_between(catmull_rom(seven_x, seven_y).evaluate({-1, 3, 18}),
                         numbers{-0.657435897435897, 0.881068376068376, 1.616}) < 1e-14);
  const auto parabola = [](double t) { return 1 + t * (2 - 0.3 * t); };
  const numbers q = linspace(-3, 22, 60);
  CHECK(distance_between(catmull_rom(seven_x, mapped(seven_x, parabola), outside::extend).evaluate(q),
                         mapped(q, parabola)) < 1e-12);
  CHECK(catmull_rom({0, 2}, {1, 5})(0.5) == 2);
  const catmull_rom impulse(eleven_x, mapped(eleven_x, [](double t) { return t == 0 ? 1.0 : 0.0; }));
  for (const double t : linspace(-3, 3, 49)) {
    const double s = std::abs(t);
    CHECK(impulse(t) == about(s < 1 ? (1.5 * s - 2.5) * s * s + 1 : s < 2 ? ((2.5 - 0.5 * s) * s - 4) * s + 2 : 0));
  }
  STATIC_REQUIRE(fixed_table(std::array{0, 1, 3}, std::array{0, 1, 9}, method::catmull_rom())(2) == 4);
}

TEST_CASE("a hole reaches only the intervals of catmull_rom whose four samples include it") {
  const numbers x = dice(133).knots(12);
  const numbers middles = mapped(numbers(x.begin(), x.end() - 1), [](double t) { return t + 0.1; });
  for (const double hole : {missing, inf}) {
    for (std::size_t at = 0; at < x.size(); ++at) {
      numbers y = x;
      y[at] = hole;
      const catmull_rom f(x, y);
      at_every_level([&] {
        CHECK(distance_between(f.evaluate(x), y) == 0);
        const numbers found = f.evaluate(middles);
        for (std::size_t i = 0; i < middles.size(); ++i) {
          CHECK((at + 1 >= i && at <= i + 2 ? !std::isfinite(found[i]) : found[i] == about(middles[i])));
        }
      });
      const std::size_t clear = at < 6 ? 9 : 1;
      CHECK(f.solve(middles[clear]).back() >= x[clear]);
      CHECK(f.integral(x[clear], middles[clear]) == about(0.1 * (x[clear] + 0.05)));
    }
  }
  const catmull_rom tiny({0.0, 1e150, 2e150, 3e150, 4e150}, {missing, 1e-150, 2e-150, 3e-150, 4e-150});
  CHECK(tiny(2.5e150) / 2.5e-150 == about(1));
  CHECK(REFUSAL(pchip({0, 1}, {0.0, missing})) == "catmull_rom");
}
