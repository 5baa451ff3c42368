#include "support/edges.hpp"

namespace {

/// The least x at which a rising f reaches y, by halving down to neighbouring numbers.
template <class F, class T>
T by_halving(const F& f, T y) {
  auto [lo, hi] = f.domain();
  if (f(lo) >= y) return lo;
  for (T middle = lo / 2 + hi / 2; lo < middle && middle < hi; middle = lo / 2 + hi / 2) {
    (f(middle) >= y ? hi : lo) = middle;
  }
  return hi;
}

}  // namespace

TEST_CASE("the inverse on worked examples") {
  const inverse_curve<double> g = pchip({0, 1, 3, 4}, {0, 1, 5, 6}).inverse();
  CHECK(g(2) == about(1.56312386184996));
  CHECK((g.evaluate({5.0, 0.0, 6.0, 1.0}) == numbers{3, 0, 4, 1} && g.domain() == interval<double>{0, 6}));

  const numbers x{0, 0.5, 2, 3};
  const auto root = cubic_spline(x, mapped(x, [](double t) { return t * t * t; }), ends::not_a_knot).inverse();
  for (const double y : {1e-3, 0.1, 1.0, 8.0, 26.9}) CHECK(root(y) == about(std::cbrt(y)));
  // A distribution from its density, 2 x.
  const auto quantile = linear({0, 1}, {0, 2}).antiderivative().inverse();
  for (const double p : {0.0, 1e-20, 0.01, 0.5, 1.0}) CHECK(quantile(p) == about(std::sqrt(p), 1e-15));
}

TEST_CASE("the inverse takes the least x on a plateau, and the place of a jump") {
  const auto rising = linear({0, 1, 2, 3, 4, 5}, {0, 0, 2, 2, 4, 4}).inverse();
  CHECK(rising.evaluate({0.0, 1.0, 2.0, 3.0, 4.0}) == numbers{0, 1.5, 2, 3.5, 4});
  const auto falling = linear({0, 1, 2, 3}, {4, 2, 2, 0}).inverse();
  CHECK(falling.evaluate({4.0, 3.0, 2.0, 1.0, 0.0}) == numbers{0, 0.5, 1, 2.5, 3});
  CHECK(linear({3, 2, 1, 0}, {0, 2, 2, 4}).inverse()(1) == 2.5);
  const auto jumping = linear(with_jumps({0, 1, 1, 2, 2}), {0, 1, 3, 4, 6}).inverse();
  CHECK(jumping.evaluate({0.5, 1.0, 2.0, 3.0, 3.5, 5.0, 6.0}) == numbers{0.5, 1, 1, 1, 1.5, 2, 2});
  CHECK(linear({1, 2}, {5, 5}).inverse()(5) == 1);
}

TEST_CASE("the inverse has its own outside rule, and owns its data") {
  const linear f({1, 2}, {20, 10}, outside::linear);
  CHECK(OUTSIDE(f.inverse()(21)) == "batten::inverse_curve: x = 21 is outside the domain [10, 20]");
  const numbers q{-inf, 9, 15, missing, 21};
  at_every_level([&] {
    CHECK(misses(f.inverse(outside::hold).evaluate(q), numbers{2, 2, 1.5, missing, 1}, 0) == 0);
    CHECK(misses(f.inverse(outside::sides(outside::nan, outside::fill(0))).evaluate(q),
                 numbers{missing, missing, 1.5, missing, 0}, 0) == 0);
  });
  for (const outside rule : {outside::linear, outside::extend, outside::wrap, outside::tile}) {
    CHECK(REFUSAL(f.inverse(outside::sides(outside::hold, rule))) == "must be outside::error, nan, fill or hold");
  }
  CHECK(REFUSAL(inverse_curve<>()(0)) == "it is empty");
  CHECK(REFUSAL(linear<>().inverse()) == "it is empty");
  const inverse_curve<double, float> mixed = linear<double, float>({0, 1e-9}, {0, 4}).inverse();
  CHECK(mixed(1) * 1e9 == about(0.25));
}

TEST_CASE("a function that turns back has no inverse") {
  CHECK(REFUSAL(linear({0, 1, 2}, {0, 1, 0}).inverse()) ==
        "batten::linear: it has no inverse: the piece from x = 1 to 2");
  CHECK(REFUSAL(linear({0, 1, 2, 3}, {0, 1, 1 - 1e-12, 2}).inverse()) == "from x = 1 to 2 turns back");
  CHECK(REFUSAL(linear(with_jumps({0, 1, 1, 2}), {0, 2, 1, 3}).inverse()) == "turns back in its jump at x = 1");
  CHECK(REFUSAL(linear({0, 1, 2}, {0.0, missing, 1.0}).inverse()) == "from x = 0 to 1 is not finite");
  CHECK(REFUSAL(hermite({0, 1}, {0, 1}, {1e308, -1e308}).inverse()) == "turns back");
  // The samples rise, but the spline overshoots them.
  CHECK(REFUSAL(cubic_spline({0, 1, 2, 3}, {0.0, 0.01, 1.0, 1.01}).inverse()) == "so are linear and pchip");
  CHECK(linear({0, 1, 2, 3}, {0.0, 1.0, std::nextafter(1.0, 0), 2.0}).inverse()(1.5) == about(2.5));
  // Steps back that are each within rounding add up.
  numbers y{0, 1};
  while (y.size() < 200) y.push_back(std::nextafter(y.back(), 0));
  y.push_back(2);
  CHECK(REFUSAL(linear(linspace(0, 200, 201), y).inverse()) == "turns back");
}

TEMPLATE_TEST_CASE("the inverse of any monotone table agrees with halving", "", float, double) {
  using T = TestType;
  constexpr T unit = std::numeric_limits<T>::epsilon();
  dice roll(154);
  for (int trial = 0; trial < 40; ++trial) {
    const std::size_t n = 2 + roll.below(30);
    const auto x = mapped(roll.knots<T>(n), [scale = std::pow(T(10), T(trial - 20))](T at) { return at * scale; });
    std::vector<T> y{static_cast<T>(roll.between(-1, 1))};
    while (y.size() < n)
      y.push_back(y.back() + (roll.below(5) == 0 ? 0 : std::pow(T(10), roll.values<T>(1, -4, 2)[0])));
    const piecewise_cubic<T> f = trial % 4 == 0 ? piecewise_cubic<T>(linear(x, y)) : pchip(x, y);
    const auto g = f.inverse();
    const std::vector<T> q = around_knots(y, 100, roll);
    const T doubt = 16 * unit * std::max(std::abs(y.front()), std::abs(y.back()));
    const auto check = [&](const std::vector<T>& found) {
      std::size_t wrong = 0;
      for (std::size_t k = 0; k < q.size(); ++k) {
        const auto knot = std::find(y.begin(), y.end(), q[k]);
        wrong += knot != y.end() ? found[k] != x[static_cast<std::size_t>(knot - y.begin())]
                                 : !(by_halving(f, q[k] - doubt) <= found[k] * (1 + 4 * unit) &&
                                     found[k] * (1 - 4 * unit) <= by_halving(f, q[k] + doubt));
      }
      CHECK(wrong == 0);
    };
    check(mapped(q, g));
    at_every_level([&] {
      check(g.evaluate(q));
      CHECK(in_small_batches(g, q) == g.evaluate(q));
    });
    const auto negated = [](T v) { return -v; };
    if (trial % 4 != 0) check(pchip(x, mapped(y, negated)).inverse().evaluate(mapped(q, negated)));
  }
}
