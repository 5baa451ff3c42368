#include "support/splines.hpp"

TEST_CASE("a far step doesn't spoil a near one") {
  const akima f(linspace(0, 10, 11), {0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1e12, 1e12, 1e12});
  CHECK(f(1.5) == 0);
  CHECK(f(3.5) == 1);
}

TEST_CASE("where two straight runs meet, rounding doesn't choose the slope") {
  const numbers y{0, 0.1, 0.2, 0.3, 0.3, 0.3, 0.3};
  CHECK(akima(linspace(0, 6, 7), y)(2.5) == about(0.25625));
  CHECK(akima(linspace(0.1, 0.7, 7), y)(0.35) == about(0.25625));
  CHECK(akima(linspace(1.7e9, 1.7e9 + 6, 7), y)(1.7e9 + 2.5) == about(0.25625));
}

TEST_CASE("Akima's weights neither overflow nor underflow") {
  for (const double s : {1e160, 1e-160}) {
    CHECK(akima(linspace(0, 5, 6), {0.0, s, 3 * s, 2 * s, 5 * s, 4 * s})(2.5) / s == about(181.0 / 70));
  }
}

TEST_CASE("a sample reaches three intervals each way") {
  dice roll(8);
  const numbers x = roll.knots(20);
  const numbers y = roll.values(20);
  numbers changed = y;
  changed[10] = 1e9;
  for (const akima_rule rule : {akima_rule::classic, akima_rule::simple_ends, akima_rule::modified}) {
    for (std::size_t i = 0; i < 19; ++i) {
      CHECK((akima(x, y, rule).coefficients(i) == akima(x, changed, rule).coefficients(i)) == (i < 7 || i > 12));
    }
  }
}
