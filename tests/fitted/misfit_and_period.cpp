// Smoothing to a given misfit, and along a period.
#include "support/splines.hpp"

namespace {

double misfit_of(const smoothing_spline<>& f, const numbers& x, const numbers& y, const numbers& sigma) {
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += std::pow((y[i] - f(x[i])) / sigma[i], 2);
  return sum;
}

}  // namespace

TEST_CASE("the worked examples of a misfit and of a period") {
  const smoothing_spline close(seven_x, seven_y, smoothing::misfit(0.25));
  CHECK(close.lambda() == about(4.56229149794, 1e-10));
  CHECK(distance_between(close.evaluate({-1, 3, 18}), numbers{-0.619263867098824, 0.812914613730495, 1.4858155652487}) <
        1e-10);
  const smoothing_spline daily(with_period(seven_x, 24), seven_y, smoothing::lambda(2));
  CHECK(distance_between(daily.evaluate({-1, 27, -6}),
                         numbers{-0.330484574680003, 0.688903349122419, 1.42062957434592}) < 1e-13);
  CHECK(daily.domain() == interval<double>{-1.5, 22.5});
}

TEST_CASE("a misfit is met, with repeats and errors in any units") {
  dice roll(283);
  for (const double unit : {1.0, 1e-7, 1e9}) {
    numbers x = roll.values(60, 0, 30), y = roll.values(60, -unit, unit);
    const numbers sigma = roll.values(60, 0.1 * unit, 0.3 * unit);
    x[7] = x[8];
    y[7] = y[8] + sigma[7];
    for (const double sum : {2.0, 60.0, 300.0}) {
      CHECK(misfit_of({x, with_errors(y, sigma), smoothing::misfit(sum)}, x, y, sigma) == about(sum, 1e-9));
      CHECK(misfit_of({with_period(x, 31), with_errors(y, sigma), smoothing::misfit(sum)}, x, y, sigma) ==
            about(sum, 1e-9));
    }
  }
  CHECK(smoothing_spline(seven_x, seven_y, smoothing::misfit(0)).lambda() == 0);
  CHECK(smoothing_spline(seven_x, seven_y, smoothing::misfit(9)).lambda() == inf);
  CHECK(smoothing_spline({0, 1, 1, 2}, {0, 1, 3, 0}, smoothing::misfit(2))(1) == about(2));
  CHECK(REFUSAL(smoothing_spline({0, 1, 1, 2}, {0, 1, 3, 0}, smoothing::misfit(1))) == "which alone makes it 2");
  CHECK(REFUSAL(smoothing_spline(seven_x, seven_y, smoothing::misfit(-1))) == "from 0 to infinity");
}

// The least sum is that of the periodic spline whose third derivative jumps by the weighted residual over λ.
TEST_CASE("a periodic fit meets the conditions of its minimum, and its freedom is the trace") {
  dice roll(284);
  for (const std::size_t n : {2U, 3U, 12U, 150U}) {
    const numbers x = roll.knots(n), y = roll.values(n), sigma = roll.values(n, 0.5, 2);
    for (const double lambda : {0.0, 1e-6, 0.3, 1e4, 1e12}) {
      const double period = x.back() - x[0] + (n == 12 ? 1e-3 : 2);
      at_every_level([&] {
        smoothing_spline f(with_period(x, period), with_errors(y, sigma), smoothing::lambda(lambda));
        const cubic_spline through(with_period(x, period), f.evaluate(x));
        const numbers q = roll.values(9, -40, 40);
        CHECK(distance_between(f.evaluate(q), through.evaluate(q)) < 1e-9);
        for (std::size_t i = 0; i < n; ++i) {
          const double jump = 6 * (f.coefficients(i)[3] - f.coefficients((i + n - 1) % n)[3]);
          const double rounding = lambda * 0x1p-52;  // of a coefficient, for values of size 1
          CHECK(lambda * jump * sigma[i] * sigma[i] == about(y[i] - f(x[i]), 1e-8 + rounding));
        }
        const double freedom = f.freedom();
        double trace = 0;
        for (std::size_t i = 0; i < n && n < 20; ++i) {
          numbers unit(n);
          unit[i] = 1;
          f.update(unit);
          trace += f(x[i]);
        }
        if (n < 20) CHECK(freedom == about(trace, 1e-10));
      });
    }
  }
}

TEST_CASE("a periodic fit takes x from any period, and chooses its smoothing") {
  // Thirty days of readings every 80 minutes, timed in days.
  dice roll(285);
  const auto truth = [](double t) { return 12 + 5 * std::sin(2 * std::acos(-1.0) * t); };
  numbers t, y;
  for (int k = 539; k >= 0; --k) {
    t.push_back(100 + k / 18.0);
    y.push_back(truth(t.back()) + roll.between(-1, 1));
  }
  const smoothing_spline f(with_period(t, 1), y);
  CHECK(f.knots().size() == 19);
  CHECK(f.domain().lo == 100);
  CHECK((3 < f.freedom() && f.freedom() < 12));
  CHECK(distance_between(f.evaluate(t), mapped(t, truth)) < 0.2);
  CHECK(smoothing_spline(with_period(t, 1), y, smoothing::freedom(1.5)).freedom() == about(1.5, 1e-9));

  const smoothing_spline flat(with_period({0, 1, 7}, 4), {1, 2, 6}, smoothing::freedom(1));
  CHECK((flat.lambda() == inf && flat.freedom() == 1 && flat(2.5) == about(3)));
  CHECK(smoothing_spline(with_period(t, 1), numbers(t.size(), 4)).freedom() == 1);
  CHECK(REFUSAL(smoothing_spline(with_period(t, 1), y, smoothing::freedom(0.5))) ==
        "from 1 to the number of different x, 18");
  CHECK(REFUSAL(smoothing_spline(with_period(t, -1), y)) == "the period must be positive");
  CHECK(REFUSAL(smoothing_spline(with_period({0, 4, 8}, 4), {1, 2, 3})) == "at least 2 different x");
  CHECK(REFUSAL(smoothing_spline(with_period(t, 1), y, outside::hold)) == "takes no outside rule");
}
