// What holds for every global method.
#include "support/testing.hpp"

#include <complex>

namespace {

/// Calls `fn` with a way to build each method on even x.
template <class Fn>
void for_each_global(Fn fn) {
  fn([](const auto& x, const auto& y) { return lagrange(x, y, outside::linear); });
  fn([](const auto& x, const auto& y) { return rational(x, y, outside::linear); });
  fn([](const auto& x, const auto& y) {
    return trigonometric(x, y, std::abs(x[1] - x[0]) * static_cast<float>(x.size()));
  });
  for (const window shape : {window::none, window::lanczos(3), window::kaiser(4, 6)}) {
    fn([=](const auto& x, const auto& y) { return sinc(x, y, shape, outside::linear); });
  }
}

}  // namespace

TEMPLATE_TEST_CASE("global methods meet their samples, and batches agree with single queries", "", float, double,
                   long double) {
  dice roll(34);
  for (const int n : {2, 9, 12}) {
    const auto x = linspace(TestType(1), TestType(1 + 0.25 * (n - 1)), n);
    const auto y = roll.values<TestType>(x.size());
    const auto q = roll.values<TestType>(300, 0.9, 1.1 + 0.25 * (n - 1));
    for_each_global([&](auto build) {
      const auto f = build(x, y);
      at_every_level([&] {
        CHECK((mapped(x, f) == y && f.evaluate(x) == y));
        auto batch = q;
        f.evaluate(batch, batch);
        CHECK(distance_between(batch, mapped(q, f)) < 100 * std::numeric_limits<TestType>::epsilon());
        CHECK(f.evaluate(reversed(q)) == reversed(batch));
      });
    });
  }
}

TEST_CASE("the derivatives of global methods are those of their values") {
  dice roll(35);
  for (const int n : {9, 20}) {
    const numbers x = linspace(0, 0.5 * (n - 1), n);
    const numbers y = mapped(x, [](double t) { return std::sin(t); });
    numbers q = roll.queries(x, 20);
    q.insert(q.end(), {0, 2, 2 + 1e-13, x.back()});
    for_each_global([&](auto build) {
      const auto f = build(x, y);
      for (const int order : {1, 2}) {
        numbers found(q.size());
        f.derivative(q, found, order);
        // A difference of the sixth order can take a step so long that the rounding of double does no harm.
        const auto wanted = mapped(q, [&](double at) {
          const double h = at == f.domain().hi ? -0x1p-9 : 0x1p-9;  // a Kaiser window has corners at the knots
          double sum = 0;
          int k = 0;
          for (const int weight : {-147, 360, -450, 400, -225, 72, -10})
            sum += weight * f.derivative(at + k++ * h, order - 1);
          return sum / (60 * h);
        });
        CHECK(distance_between(found, wanted) < 1e-6);
      }
      CHECK(REFUSAL(f.derivative(1, 3)) == "up to order 2");
    });
  }
}

TEST_CASE("global methods take new, descending, shifted, scaled and complex samples") {
  dice roll(36);
  const numbers x = linspace(0, 9, 10);
  const numbers y = roll.values(10);
  const numbers q = linspace(0, 9, 73);
  const auto times = [](const numbers& v, double s, double shift = 0) {
    return mapped(v, [=](double t) { return t * s + shift; });
  };
  for_each_global([&](auto build) {
    const numbers wanted = build(x, y).evaluate(q);
    auto f = build(reversed(x), x);
    f.update(reversed(y));
    CHECK(REFUSAL(f.update(times(x, inf))) == "y[0] = nan");
    CHECK(f.evaluate(q) == wanted);
    CHECK(distance_between(build(times(x, 1, 1.7e12), y).evaluate(times(q, 1, 1.7e12)), wanted) < 1e-13);
    for (const double s : {1e60, 1e-60}) {
      CHECK(distance_between(build(times(x, s), y).evaluate(times(q, s)), wanted) < 1e-12);
    }
    for (const double s : {1e300, 1e-300}) {
      CHECK(distance_between(times(build(x, times(y, s)).evaluate(q), 1 / s), wanted) < 1e-13);
    }

    const auto wave = build(x, mapped(y, [](double v) { return std::complex(1.0, v); }));
    CHECK(distance_between(mapped(wave.evaluate(q), [](auto v) { return v.imag(); }), wanted) < 1e-13);
    CHECK(wave.derivative(3.3).imag() == about(f.derivative(3.3)));
    CHECK(REFUSAL(decltype(f)()(0)) == "it is empty");
  });
}
