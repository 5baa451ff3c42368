#include "support/splines.hpp"

#include <numbers>

namespace {

double plain_sinc(double u) { return u == 0 ? 1 : std::sin(std::numbers::pi * u) / (std::numbers::pi * u); }

/// I₀ by the trapezoid rule on its integral, which converges faster than any power.
double bessel_i0(double z) {
  double sum = 0;
  for (int k = 0; k < 100; ++k) sum += std::exp(z * std::cos(2 * std::numbers::pi * k / 100));
  return sum / 100;
}

}  // namespace

TEST_CASE("sinc on the worked examples") {
  CHECK(sinc(eleven_x, eleven_cubic)(4.25) == about(-26.3321214565941));
  CHECK(sinc(eleven_x, eleven_sawtooth)(4.25) == about(3.09363133417055));
  const sinc f({0, 1, 2, 3}, {1, 2, 4, 3});
  CHECK(f(1) == 2);
  CHECK(f.derivative(1) == about(1.5));
  CHECK(f(1.5) == about(28 / (3 * std::numbers::pi)));
}

TEST_CASE("sinc and its windows are their defining sums") {
  dice roll(32);
  for (const std::size_t n : {2U, 5U, 50U}) {
    const numbers x = linspace(0.3, 0.3 + 0.1 * static_cast<double>(n - 1), n);
    const numbers y = roll.values(n);
    const auto check = [&](const sinc<double>& f, const numbers& q, bool scaled, auto shape) {
      const numbers wanted = mapped(q, [&](double at) {
        double sum = 0;
        double total = 0;
        for (std::size_t j = 0; j < n; ++j) {
          const double u = (at - x[j]) / 0.1;
          sum += y[j] * plain_sinc(u) * shape(u);
          total += plain_sinc(u) * shape(u);
        }
        return scaled ? sum / total : sum;
      });
      CHECK(distance_between(mapped(q, f), wanted) < 1e-13);
      at_every_level([&] { CHECK(distance_between(f.evaluate(q), wanted) < 1e-13); });
    };
    check(sinc(x, y, outside::extend), roll.values(60, -1, x.back() + 1), false, [](double) { return 1.0; });
    for (const double a : {1.0, 2.5, 2.7, 3.0, 16.0}) {
      check(sinc(x, y, window::lanczos(a)), roll.queries(x, 30), true,
            [&](double u) { return std::abs(u) < a ? plain_sinc(u / a) : 0; });
      check(sinc(x, y, window::kaiser(a, 8)), roll.queries(x, 30), true,
            [&](double u) { return std::abs(u) < a ? bessel_i0(8 * std::sqrt(1 - u * u / (a * a))) : 0; });
    }
  }
  CHECK(sinc({0, 1}, {1, 2}, outside::extend)(inf) == 0);
  const sinc edge(linspace(0, 5, 6), {0, 0, 0, 0, 1, 0}, window::kaiser(1.5, 0));
  CHECK((edge(2.5) == 0 && edge.evaluate({2.5})[0] == 0));
}

TEST_CASE("sinc takes spacing that is even up to rounding, and no other") {
  numbers x{1.7e9};
  while (x.size() < 1000) x.push_back(x.back() + 0.001);
  CHECK(sinc(x, x).evaluate(x) == x);
  x = linspace(0, 9, 10);
  for (std::size_t i = 7; i < 10; ++i) x[i] += 0.01;
  CHECK(REFUSAL(sinc(x, x)) == "the gap from x[6] to x[7]");
  CHECK(REFUSAL(sinc(reversed(x), x)) == "the gap from x[2] to x[3]");
  CHECK(REFUSAL(sinc({0, 1}, {0, 1}, window::lanczos(3), outside::extend)) == "can't take outside::extend");
  CHECK(REFUSAL(sinc({0, 1}, {0, 1}, window::lanczos(0))) == "half-width");
  CHECK(REFUSAL(sinc({0, 1}, {0, 1}, window::kaiser(3, missing))) == "beta");
}

TEST_CASE("trigonometric reproduces every wave that its samples can hold") {
  dice roll(33);
  for (const int n : {1, 2, 3, 8, 31}) {
    numbers x = linspace(2.0, 9.0, n + 1);
    x.pop_back();
    for (int harmonic = 0; 2 * harmonic <= n; ++harmonic) {
      const double phase = 2 * harmonic == n ? 0 : roll.between(0, 6);
      const auto wave = [&](double t) { return std::cos(2 * std::numbers::pi * harmonic * (t - 2) / 7 + phase); };
      const numbers q = roll.values(30, -10, 20);
      for (const outside rule : {outside::wrap, outside::extend, outside::tile}) {
        const trigonometric f(x, mapped(x, wave), 7, rule);
        CHECK(distance_between(mapped(q, f), mapped(q, wave)) < 2e-13);
        CHECK(distance_between(f.evaluate(q), mapped(q, wave)) < 2e-13);
      }
    }
  }
  const trigonometric f({3, 2, 1, 0}, {4, 5, 6, 7}, 4, outside::error);
  CHECK((f.domain() == interval<double>{0, 4} && f.knots().size() == 4 && f(4) == 7 && f.evaluate({4})[0] == 7));
  CHECK(REFUSAL(trigonometric({0, 1, 2}, {0, 1, 0}, 2)) == "without repeating the first");
  CHECK(REFUSAL(trigonometric({0}, {0}, -1)) == "must be positive");
}

TEST_CASE("a trigonometric batch doesn't lose digits with the number of samples") {
  for (const int n : {4096, 4097}) {
    numbers spike(static_cast<std::size_t>(n));
    spike[3000] = 1;
    const auto dirichlet = [n](double t) {
      const double angle = std::numbers::pi * (t - 3000);
      return std::sin(angle) / (n * (n % 2 == 0 ? std::tan(angle / n) : std::sin(angle / n)));
    };
    const trigonometric f(linspace(0, n - 1, n), spike, n);
    const numbers q = dice(35).values(40, 2998, 3002);
    at_every_level([&] { CHECK(distance_between(f.evaluate(q), mapped(q, dirichlet)) < 2e-15); });
  }
}

TEST_CASE("even knots may be read from text") {
  const numbers exact = mapped(linspace(0, 999, 1000), [](double i) { return i / 360; });
  const numbers y = mapped(exact, [](double t) { return std::sin(30 * t); });
  const numbers q = dice(143).queries(exact, 20);
  for (const auto& [format, rounding] : {std::pair{"%.15g", 1e-14}, {"%.9f", 1e-9}, {"%.6f", 1e-6}}) {
    const numbers x = mapped(exact, [pattern = format](double t) {
      char text[32];
      std::snprintf(text, sizeof text, pattern, t);
      return std::stod(text);
    });
    CHECK(sinc(x, y).evaluate(x) == y);
    CHECK(distance_between(sinc(x, y).evaluate(q), sinc(exact, y).evaluate(q)) < 30 * rounding);
    CHECK(distance_between(trigonometric(x, y, 1000.0 / 360).evaluate(q),
                           trigonometric(exact, y, 1000.0 / 360).evaluate(q)) < 60 * rounding);
  }
  CHECK(sinc({0.0, 1.0009, 2.0}, {1, 2, 3})(1.0009) == 2);
  CHECK(REFUSAL(sinc({0.0, 1.0011, 2.0}, {1, 2, 3})) == "linspace");
  CHECK(REFUSAL(trigonometric({0.0, 1.0011, 2.0}, {1, 2, 3}, 3)) == "linspace");
}

TEST_CASE("global methods in float keep small samples and long sums") {
  std::vector<float> x = linspace(0.0F, 99.0F, 100), y(100, 3e-30F);
  y[0] = 1e30F;
  at_every_level([&] { CHECK(sinc(x, y, window::lanczos(3)).evaluate({50.5})[0] / 3e-30 == about(1, 1e-6)); });

  x = linspace(0.0F, 199'999.0F, 200'000);
  y = dice(144).values<float>(x.size(), 1, 2);
  const numbers wide_x(x.begin(), x.end()), wide_y(y.begin(), y.end()), q{0.25, 777.5, 100'000.25, 199'998.5};
  const auto check = [&](auto build) {
    const auto f = build(x, y);
    const numbers wanted = build(wide_x, wide_y).evaluate(q);
    at_every_level([&] {
      CHECK(std::max(distance_between(f.evaluate(q), wanted), distance_between(mapped(q, f), wanted)) < 2e-6);
    });
  };
  check([](const auto& u, const auto& v) { return sinc(u, v); });
  check([](const auto& u, const auto& v) { return trigonometric(u, v, 200'000); });
  check([](const auto& u, const auto& v) { return rational(u, v); });
}
