// b_spline, sliding_lagrange and quintic_hermite. Their values are held against SciPy in fitted/peer_fits.cpp, and
// against 100 digits in foreign_types/exact_fits.cpp.
#include "support/splines.hpp"

#include <complex>

namespace {

using quintic = piecewise_polynomial<5>;

template <class F>
void check_row_of_manual(const F& f, double left, double middle, double right) {
  CHECK(distance_between(numbers{f(-1), f(3), f(18)}, numbers{left, middle, right}) < 1e-13);
}

/// The largest step in that derivative at an inner knot.
template <class F>
double roughness(const F& f, int order) {
  double worst = 0;
  for (std::size_t i = 0; i + 2 < f.knots().size(); ++i) {
    worst = std::max(worst, std::abs(from_the_left(f, i, order) - f.derivative(f.knots()[i + 1], order)));
  }
  return worst;
}

}  // namespace

TEST_CASE("the worked examples of any degree") {
  check_row_of_manual(sliding_lagrange<3>(seven_x, seven_y), -0.639408284023669, 0.915823697000168, 1.7696);
  check_row_of_manual(b_spline<2>(seven_x, seven_y), -0.649405984627025, 0.878725603053191, 1.66824591714027);
  check_row_of_manual(b_spline<5>(seven_x, seven_y), -0.62353317191536, 0.837483157781178, 2.15224965445362);
  check_row_of_manual(b_spline<5>(seven_x, seven_y, ends::natural), -0.644359853171877, 0.810095553901271,
                      1.77934915073339);
  CHECK(quintic_hermite({0, 1}, {0, 1}, {0, 5}, {0, 20}).coefficients(0) == std::array<double, 6>{0, 0, 0, 0, 0, 1});
}

TEST_CASE("a B-spline of degree 3 is the cubic spline, however few the samples") {
  dice roll(160);
  for (std::size_t n = 2; n < 12; ++n) {
    const numbers x = roll.knots(n);
    const numbers y = roll.values(n);
    const numbers q = roll.values(20, x.front() - 1, x.back() + 1);
    for (const ends choice : {ends::not_a_knot, ends::natural, ends::periodic}) {
      const outside rule = choice == ends::periodic ? outside::tile : outside::extend;
      CHECK(distance_between(b_spline<3>(x, y, choice, rule).evaluate(q),
                             cubic_spline(x, y, choice, rule).evaluate(q)) < 1e-11);
    }
    CHECK(b_spline<3>(x, y, ends::periodic)(-7) == about(cubic_spline(x, y, ends::periodic)(-7), 1e-12));
  }
}

TEST_CASE("few samples give their polynomial") {
  dice roll(161);
  for (std::size_t n = 2; n <= 6; ++n) {
    const numbers x = roll.knots(n);
    const numbers y = roll.values(n);
    const double q = roll.queries(x, 1)[0];
    const about wanted(lagrange(x, y)(q));
    CHECK((b_spline<5>(x, y)(q) == wanted && b_spline<6>(x, y)(q) == wanted && sliding_lagrange<5>(x, y)(q) == wanted));
    CHECK((b_spline<7>(x, y, ends::natural)(q) == wanted) == (n <= 4));
    CHECK(b_spline<6>(x, y).knots().size() == 2 * n - 1);
  }
}

TEST_CASE("each meets its samples exactly, and is as smooth as it says") {
  dice roll(162);
  const numbers x = roll.knots(300);
  const numbers y = roll.values(300);
  const numbers dydx = roll.values(300);
  const numbers bend = roll.values(300);
  const quintic_hermite given(reversed(x), reversed(y), reversed(dydx), reversed(bend));
  const std::pair<quintic, int> all[] = {{b_spline<4>(reversed(x), reversed(y)), 3},
                                         {b_spline<5>(x, y, ends::natural), 4},
                                         {sliding_lagrange<5>(x, y), 0},
                                         {given, 2}};
  for (const auto& one : all) {
    const quintic& f = one.first;
    for (int order = 0; order <= one.second; ++order) CHECK(roughness(f, order) < 1e-10);
    CHECK(roughness(f, one.second + 1) > 0.1);
    const numbers q = roll.queries(x, 500);
    at_every_level([&] {
      CHECK(f.evaluate(x) == y);
      CHECK(distance_between(f.evaluate(q), mapped(q, [&](double at) { return f(at); })) < 1e-12);
    });
  }
  CHECK(distance_between(mapped(x, [&](double at) { return given.derivative(at); }), dydx) < 1e-13);
  CHECK(distance_between(mapped(x, [&](double at) { return given.derivative(at, 2); }), bend) < 1e-12);
}

TEST_CASE("a constant stays one, and an offset costs no digits") {
  const numbers x = dice(163).knots(30);
  const numbers whole = mapped(dice(164).values(30, 0, 9), [](double v) { return std::floor(v); });
  const numbers raised = mapped(whole, [](double v) { return v + 1e15; });
  CHECK(b_spline<4>(x, numbers(30, 0.1), ends::periodic).solve(0.1) == numbers{x.front(), x.back()});
  CHECK(b_spline<5>(x, raised).derivative(7) == b_spline<5>(x, whole).derivative(7));
  CHECK(sliding_lagrange<5>(x, raised).derivative(7) == sliding_lagrange<5>(x, whole).derivative(7));
}

TEST_CASE("a period of any degree is the middle of many") {
  dice roll(165);
  for (const std::size_t n : {2U, 3U, 4U, 9U}) {
    const numbers x = roll.knots(n);
    const numbers y = roll.values(n);
    const double period = x.back() + 0.5;
    numbers long_x, long_y;
    for (int turn = -60; turn <= 60; ++turn) {
      for (std::size_t i = 0; i < n; ++i) long_x.push_back(x[i] + turn * period), long_y.push_back(y[i]);
    }
    const numbers q = roll.values(30, -2 * period, 2 * period);
    const auto agree = [&](const quintic& f, const quintic& g) {
      return distance_between(f.evaluate(q), g.evaluate(q)) < 1e-11 && f.knots().back() == x[0] + period;
    };
    CHECK(agree(b_spline<4>(with_period(reversed(x), period), reversed(y)), b_spline<4>(long_x, long_y)));
    CHECK(agree(b_spline<5>(with_period(x, period), y, ends::periodic), b_spline<5>(long_x, long_y)));
    CHECK(agree(sliding_lagrange<5>(with_period(x, period), y), sliding_lagrange<5>(long_x, long_y)));
    CHECK(agree(quintic_hermite(with_period(x, period), y, y, y), quintic_hermite(long_x, long_y, long_y, long_y)));
  }
  CHECK(b_spline<4>(with_period({0, 1, 2, 3}, 3), {5, 6, 7, 5})(4) == 6);
  CHECK(REFUSAL(b_spline<4>(with_period({0, 1, 2, 3}, 3), {5, 6, 7, 8})) == "y[3] closes the period");
}

TEST_CASE("any degree takes any value type") {
  const auto wave = mapped(seven_y, [](double v) { return std::complex(v, -v); });
  const auto cash = mapped(seven_y, [](double v) { return money{v, 2 * v}; });
  CHECK(b_spline(seven_x, wave, of_degree<2>, ends::not_a_knot, outside::hold)(3).imag() == about(-0.878725603053191));
  CHECK(b_spline(seven_x, cash, of_degree<5>)(3).dollars == about(2 * 0.837483157781178));
  CHECK(sliding_lagrange(seven_x, cash, of_degree<3>)(18).euros == about(1.7696));
  CHECK(quintic_hermite(seven_x, cash, cash, cash)(3).euros ==
        about(quintic_hermite(seven_x, seven_y, seven_y, seven_y)(3)));
  STATIC_REQUIRE(std::is_same_v<decltype(b_spline({0.F, 1.F}, {0.F, 1.F}, of_degree<5>)), b_spline<5, float>>);
}

TEST_CASE("the units of x and y make no difference at any degree") {
  for (const int x_power : {-1000, -150, 150, 1000}) {
    for (const int y_power : {-1000, 0, 1000}) {
      const numbers x = mapped(seven_x, [&](double v) { return std::ldexp(v, x_power); });
      const numbers y = mapped(seven_y, [&](double v) { return std::ldexp(v, y_power); });
      const auto at_three = [&](const quintic& f) {
        return std::ldexp(f.evaluate({std::ldexp(3, x_power)})[0], -y_power);
      };
      CHECK(at_three(b_spline<5>(x, y, ends::natural)) == about(0.810095553901271));
      CHECK(at_three(b_spline<2>(x, y)) == about(0.878725603053191));
      CHECK(at_three(sliding_lagrange<3>(x, y)) == about(0.915823697000168));
    }
  }
  const auto in_floats = [](const numbers& v, double unit) {
    return mapped(v, [&](double one) { return static_cast<float>(one * unit); });
  };
  const b_spline<5, float> tiny(in_floats(seven_x, 1e-12), in_floats(seven_y, 1));
  CHECK(tiny(3e-12F) == about(0.837483157781178, 1e-6));
  CHECK(REFUSAL(tiny.coefficients(0)) == "overflow or underflow");
  CHECK(REFUSAL(b_spline<5>({0, 1, 2}, {-1e308, 1e308, -1e308})) == "overflows its type");
}

TEST_CASE("a hole reaches only the windows that hold it") {
  const numbers x = linspace(0, 19, 20);
  numbers y = x;
  y[10] = missing;
  const sliding_lagrange<5> f(x, y);
  CHECK(distance_between(f.evaluate({6.5, 7.0, 7.5, 9.0, 10.0, 12.5, 13.0, 13.5}),
                         numbers{6.5, 7, missing, 9, missing, missing, 13, 13.5}) < 1e-14);
  CHECK(f.solve(15.5) == numbers{15.5});
}

TEST_CASE("any degree refuses what it can't do, and an update changes nothing then") {
  const numbers x{0, 1, 2};
  CHECK(REFUSAL(b_spline<4>(x, x, ends::natural)) == "for an odd degree ends::natural");
  CHECK(REFUSAL(b_spline<5>(x, x, ends::clamped(0, 0))) == "cubic_spline takes the others");
  CHECK(REFUSAL(b_spline<5>(x, x, ends::mixed(ends::natural, ends::not_a_knot))) == "the ends must be");
  CHECK(REFUSAL(b_spline<5>(with_period(x, 3), x, ends::natural)) == "no ends but ends::periodic");
  CHECK(REFUSAL(b_spline<4>(with_period(x, 3), x, outside::hold)) == "no outside rule but outside::wrap");
  CHECK(REFUSAL(b_spline<4>({0.0, 1.0, 1 + 0x1p-52}, x)) == "no number there");
  CHECK(REFUSAL(b_spline<4>({0}, {0})) == "b_spline: needs at least 2");
  CHECK(REFUSAL(b_spline<4>().update(x)) == "b_spline: it is empty");
  CHECK(REFUSAL(quintic_hermite(x, x, x, {0, 1})) == "d2ydx2 has 2");
  CHECK(REFUSAL(quintic_hermite(x, x, {0.0, inf, 0.0}, x)) == "dydx[1] = inf");
  b_spline<4> f(reversed(x), x);
  CHECK(REFUSAL(f.update({missing, 0.0, 0.0})) == "y[0] = nan");
  CHECK(REFUSAL(f.update({0, 1, 2, 3, 4})) == "x has 3 samples but y has 5");
  CHECK(f(0.5) == about(1.5));
  f.update({4, 1, 0});
  CHECK(f(0.5) == about(0.25));
}

TEST_CASE("solve misses no root at a high degree") {
  dice roll(166);
  for (int trial = 0; trial < 20; ++trial) {
    const numbers x = roll.knots(30);
    const sliding_lagrange<15> f(x, roll.values(30));
    for (int order = 0; order < 4; ++order) {
      const numbers roots = f.solve(0.1, order);
      const numbers fine = linspace(f.domain().lo, f.domain().hi, 3000);
      for (std::size_t k = 1; k < fine.size(); ++k) {
        if ((f.derivative(fine[k - 1], order) < 0.1) == (f.derivative(fine[k], order) < 0.1)) continue;
        const auto next = std::lower_bound(roots.begin(), roots.end(), fine[k - 1]);
        REQUIRE((next != roots.end() && *next <= fine[k]));
      }
    }
    for (const double root : f.solve(0.1)) CHECK(std::abs(f(root) - 0.1) < 1e-9 * (1 + std::abs(f.derivative(root))));
  }
  // Chebyshev's polynomial has its 15 roots in one piece, and touches 1 seven times between them.
  const piecewise_polynomial<15> many(
      {0, 1}, {{-1, 450, -33600, 990080, -15275520, 141892608, -859955200, 3572121600, -10478223360, 22052208640,
                -33426505728, 36175872000, -27262976000, 13589544960, -4026531840, 536870912}});
  const double pi = std::acos(-1.0);
  const auto at_angle = [&](double k) { return std::pow(std::sin(k * pi / 60), 2); };
  CHECK(distance_between(many.solve(0), mapped(linspace(1, 29, 15), at_angle)) < 1e-7);
  CHECK(distance_between(many.solve(1), mapped(linspace(2, 30, 8), at_angle)) < 1e-7);
}

TEST_CASE("calculus, cursors and inverses serve any degree") {
  const numbers x = dice(167).knots(12);
  const b_spline<7> f(x, mapped(x, [](double t) { return std::pow(t, 7); }));
  CHECK(f.integral(2, 3) == about((6561.0 - 256) / 8, 1e-11));
  CHECK(f.antiderivative()(3) - f.antiderivative()(2) == about(f.integral(2, 3)));
  CHECK(f.derivative(5, 7) == about(5040, 1e-9));
  CHECK(f.cursor()(4) == about(16384, 1e-11));
  CHECK(f.inverse()(78125) == about(5));
}
