#include "support/splines.hpp"

namespace {

/// Lagrange's own formula on the nodes first … last, in long double. `size` gets the sum of the terms' magnitudes.
long double by_products(const numbers& x, const numbers& y, std::size_t first, std::size_t last, long double q,
                        long double* size = nullptr) {
  long double sum = 0;
  for (std::size_t j = first; j <= last; ++j) {
    long double term = y[j];
    for (std::size_t m = first; m <= last; ++m) {
      term *= m == j ? 1 : (q - x[m]) / (static_cast<long double>(x[j]) - x[m]);
    }
    sum += term;
    if (size != nullptr) *size += std::abs(term);
  }
  return sum;
}

/// Floater and Hormann's definition: a blend of the polynomials through each d + 1 neighbours.
long double by_blending(const numbers& x, const numbers& y, std::size_t d, long double q) {
  long double upper = 0;
  long double lower = 0;
  for (std::size_t i = 0; i + d < x.size(); ++i) {
    long double weight = i % 2 == 0 ? 1 : -1;
    for (std::size_t j = i; j <= i + d; ++j) weight /= q - x[j];
    upper += weight * by_products(x, y, i, i + d, q);
    lower += weight;
  }
  return upper / lower;
}

}  // namespace

TEST_CASE("Lagrange on the worked examples") {
  CHECK(distance_between(lagrange(seven_x, seven_y).evaluate({-1, 3, 18}),
                         numbers{-0.624215488127331, 0.828276008451882, 2.71358965464744}) < 1e-13);
  CHECK(lagrange(eleven_x, eleven_cubic)(4.25) == about(-29.484375));
  CHECK(lagrange(eleven_x, eleven_sawtooth)(4.25) == about(-0.712412435561419));
}

TEST_CASE("thousands of Chebyshev nodes") {
  for (const int n : {1201, 5000}) {
    const numbers x = chebyshev_nodes(-1, 1, n);
    const auto exp = [](double t) { return std::exp(t); };
    const lagrange f(x, mapped(x, exp));
    CHECK(f(0.3) == about(1.349858807576003, 1e-15));
    CHECK(f.derivative(0.3) == about(1.349858807576003, 1e-11));
    CHECK(f.integral(-1, 0.5) == about(std::exp(0.5) - std::exp(-1.0), 1e-14));
    const numbers q = linspace(-1, 1, 77);
    at_every_level([&] { CHECK(distance_between(f.evaluate(q), mapped(q, exp)) < 5e-14); });
  }
  CHECK(chebyshev_nodes(3, 1, 3) == numbers{1, 2, 3});
  CHECK(distance_between(chebyshev_nodes(-2, 2, 4), numbers{-2, -1, 1, 2}) < 1e-15);
}

TEST_CASE("values whose difference overflows") { CHECK(lagrange({0, 1}, {-1e308, 1e308})(0.75) == about(0.5e308)); }

TEST_CASE("very near a node") {
  const lagrange f({-1, 0, 1}, {2, 3, 6});
  CHECK(f(1e-310) == 3);
  CHECK(distance_between(f.evaluate({1e-310, 1e-300, -1e-160}), numbers{3, 3, 3}) < 1e-15);
  for (const double q : {0.0, 1e-17, 1e-310}) {
    CHECK((f.derivative(q) == about(2, 1e-15) && f.derivative(q, 2) == about(2, 1e-15)));
  }
}

TEST_CASE("Lagrange is backward stable on badly spread nodes, and outside them") {
  dice roll(30);
  for (const numbers& x : {roll.knots(8), linspace(0, 1, 60), linspace(0, 1, 400), chebyshev_nodes(0, 1, 30),
                           numbers{0, 1e-9, 1e-3, 1, 1e4}}) {
    const numbers y = roll.values(x.size(), 1, 2);
    const lagrange f(x, y, outside::extend);
    const numbers q = x.size() < 100 ? roll.values(40, -x.back(), 2 * x.back()) : roll.queries(x, 20);
    const numbers batch = f.evaluate(q);
    for (std::size_t k = 0; k < q.size(); ++k) {
      long double size = 0;
      const long double wanted = by_products(x, y, 0, x.size() - 1, q[k], &size);
      CHECK(std::max(std::abs(f(q[k]) - wanted), std::abs(batch[k] - wanted)) < 1e-14 * size);
    }
  }
}

TEST_CASE("exact samples of a cubic give it back to rounding, however badly their nodes are spread") {
  numbers clusters;
  for (int i = 0; i < 24; ++i) clusters.push_back(std::floor(i / 4.0) + (i % 4) / 1024.0);
  for (const numbers& x : {linspace(0, 49, 50), clusters}) {
    const auto cubic = [](double t) { return (t * t - 25) * t; };
    const lagrange f(x, mapped(x, cubic), outside::extend);
    const numbers q = dice(34).values(40, -1, x.back() + 1);
    const double allowed = 1e-15 * cubic(x.back() + 1);
    at_every_level([&] { CHECK(distance_between(f.evaluate(q), mapped(q, cubic)) < allowed); });
    CHECK(distance_between(mapped(q, f), mapped(q, cubic)) < allowed);
    CHECK(f.evaluate(x) == mapped(x, cubic));
    CHECK((f.derivative(0.5) == about(-24.25) && f.derivative(1, 2) == about(6) && f.integral(0, 2) == about(-46)));
  }
}

TEST_CASE("one huge value doesn't drown the polynomial where it is small") {
  const numbers x = linspace(0, 39, 40);
  numbers y(40, 1.0);
  y.back() = 1e12;
  const lagrange f(x, y);
  const about wanted(by_products(x, y, 0, 39, 19.5), 1e-14);
  CHECK((f(19.5) == wanted && f.evaluate({19.5})[0] == wanted));
}

TEMPLATE_TEST_CASE("a far cluster doesn't spoil the cardinal function of a lone node", "", double, long double) {
  for (const int cluster : {10, 14, 70}) {
    std::vector<TestType> x{0}, y{1};
    long double wanted = 1;
    for (int k = 1000; k < 1000 + cluster; ++k) {
      x.push_back(k);
      y.push_back(0);
      wanted *= (k - 20.0L) / k;
    }
    const lagrange f(x, y);
    CHECK((f(20) == about(wanted, 1e-14) && f.evaluate({20})[0] == about(wanted, 1e-14)));
  }
}

TEST_CASE("a blend whose weights underflow is refused, not answered roughly") {
  const numbers x = linspace(0, 1, 1024);
  CHECK(rational(x, x, blend(140))(0.5) == about(0.5));
  for (const int d : {203, 1000}) CHECK(REFUSAL(rational(x, x, blend(d))) == "a lower degree");
}

TEST_CASE("rational on few nodes is as accurate as the polynomial that it is") {
  const rational f({0, 1, 2, 1e8}, {0, 1, 2, 1e8});
  CHECK((f(7.5e7) == about(7.5e7) && f.evaluate({7.5e7})[0] == about(7.5e7) && f.derivative(7.5e7) == about(1)));
}

TEST_CASE("Lagrange integrates under the outside rules, far from the origin too") {
  CHECK(lagrange(eleven_x, eleven_cubic).integral(2, 0) == about(46));
  CHECK(lagrange({0, 1, 2}, {0, 1, 4}, outside::extend).integral(-3, 3) == about(18));
  CHECK(lagrange({0, 1, 2}, {0, 1, 4}, outside::wrap).integral(0, 7) == about(8 + 1.0 / 3));
  CHECK(lagrange({1.7e12, 1.7e12 + 1, 1.7e12 + 2}, {0, 1, 4}).integral(1.7e12, 1.7e12 + 1) == about(1.0 / 3));
  CHECK(lagrange({5}, {2}, outside::extend).integral(0, 3) == 6);
}

TEST_CASE("what Lagrange can't hold is refused") {
  CHECK(REFUSAL(lagrange(linspace(0, 1, 65537), numbers(65537))) == "more than the limit of 65536");
  CHECK(REFUSAL(lagrange(linspace(0, 1, 2000), numbers(2000))) == "anew at chebyshev_nodes()");
  CHECK(REFUSAL(lagrange({0, 5e-324, 1, 1 + 1e-15, 1 + 2e-15, 1 + 3e-15}, numbers(6))) == "dividing by their gap");
  CHECK(REFUSAL(lagrange({-1e-93, 0, 1e-226, 1, 1 + 2e-16, 1 + 4e-16, 1 + 7e-16}, numbers(7))) == "too badly spread");
}

TEST_CASE("rational is the blend of local polynomials") {
  dice roll(31);
  for (const std::size_t n : {1U, 2U, 3U, 4U, 9U, 40U}) {
    const numbers x = roll.knots(n);
    const numbers y = roll.values(n);
    for (const int d : {0, 1, 3, 6}) {
      const rational f(x, y, blend(d), outside::extend);
      const numbers q = roll.values(20, 0, x.back() + 0.5);
      const numbers batch = f.evaluate(q);
      for (std::size_t k = 0; k < q.size(); ++k) {
        const about wanted(by_blending(x, y, std::min(static_cast<std::size_t>(d), n - 1), q[k]), 1e-11);
        CHECK((f(q[k]) == wanted && batch[k] == wanted));
      }
    }
  }
  const numbers x{0, 1e-4, 2e-4, 3e-4, 1, 1.0001, 1.0002, 1.0004, 2};
  const numbers y = roll.values(x.size());
  const rational clustered(x, y, outside::extend);
  for (const double q : {0.4, 1.7, 30.0}) {
    CHECK(clustered.evaluate({q})[0] == about(by_blending(x, y, 3, q), 1e-13));
    const auto rise = [&](long double h) { return by_blending(x, y, 3, q + h) - by_blending(x, y, 3, q - h); };
    CHECK(clustered.derivative(q) == about((8 * rise(0x1p-11L) - rise(0x1p-10L)) / (12 * 0x1p-11L), 1e-9));
  }
  CHECK(REFUSAL(rational(seven_x, seven_y, blend(-1))) == "but is -1");
}
