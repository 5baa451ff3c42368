#include "support/splines.hpp"

TEST_CASE("a quadratic spline starts from the c that it is given") {
  dice roll(5);
  for (std::size_t n = 2; n < 12; ++n) {
    const numbers x = roll.knots(n);
    const numbers y = roll.values(n);
    CHECK(quadratic_spline(x, y, recursion::forward(0.7)).coefficients(0)[2] == about(0.7));
    CHECK(quadratic_spline(x, y, recursion::backward(-2)).coefficients(n - 2)[2] == about(-2));
    const double q = roll.between(x.front(), x.back());
    const double both =
        quadratic_spline(x, y, recursion::forward(0))(q) + quadratic_spline(x, y, recursion::backward(0))(q);
    CHECK(quadratic_spline(x, y)(q) == about(both / 2));
    const auto parabola = [](double t) { return 3 * t * t - t + 2; };
    CHECK(quadratic_spline(x, mapped(x, parabola), recursion::forward(3))(q) == about(parabola(q)));
  }
  CHECK(REFUSAL(quadratic_spline(seven_x, seven_y, recursion::forward(inf))) == "not finite");
}
