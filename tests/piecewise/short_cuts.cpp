// Single calls, cursors, small batches and queries outside each have a path of their own.
#include "support/edges.hpp"

#include <array>

namespace {

/// The polynomial of the piece that a plain search finds.
template <class F, class T>
long double by_plain_search(const F& f, const std::vector<T>& y, T q) {
  const auto x = f.knots();
  const auto i = static_cast<std::size_t>(std::upper_bound(x.begin(), x.end(), q) - x.begin() - 1);
  if (x[i] == q) return y[i];
  const auto c = f.coefficients(i);
  long double sum = 0;
  for (std::size_t k = c.size(); k-- > 0;) sum = sum * (static_cast<long double>(q) - x[i]) + c[k];
  return sum;
}

template <class F, class T, class Wanted>
void check_paths(const F& f, const std::vector<T>& q, const Wanted& wanted, double tolerance) {
  CHECK(misses(mapped(q, f), wanted, tolerance) == 0);
  if constexpr (requires { f.cursor(); }) CHECK(misses(mapped(q, f.cursor()), wanted, tolerance) == 0);
  at_every_level([&] {
    std::vector<T> out = q;
    f.evaluate(out, out);
    CHECK(misses(out, wanted, tolerance) == 0);
    CHECK(misses(f.evaluate(q), out, 0) == 0);
    CHECK(misses(in_small_batches(f, q), out, 0) == 0);
  });
}

template <class F>
void check_outside(const F& f, dice& roll, double tolerance) {
  using T = typename F::coordinate_type;
  const std::vector<T> q = around_domain(f.domain(), 700, roll);
  check_paths(f, q, mapped(q, [&](T at) { return f.derivative(at, 0); }), tolerance);
  for (const int order : {1, 2}) {
    const auto wanted = mapped(q, [&](T at) { return f.derivative(at, order); });
    at_every_level([&] {
      std::vector<T> out(q.size());
      f.derivative(q, out, order);
      CHECK(misses(out, wanted, tolerance) == 0);
    });
  }
}

template <class F>
concept has_cursor = requires(F&& f) { std::forward<F>(f).cursor(); };

}  // namespace

TEMPLATE_TEST_CASE("on nearly even knots, every path uses the piece of the real knots", "", float, double) {
  using T = TestType;
  const double tolerance = 16 * std::numeric_limits<T>::epsilon();
  dice roll(150);
  for (const std::size_t n : {2U, 3U, 40U, 3000U}) {
    for (const std::vector<T>& x : nearly_even_knots<T>(n, roll)) {
      std::vector<T> y = roll.values<T>(n);
      std::vector<T> q = around_knots(x, 700, roll);
      for (const T at : roll.queries(x, 1100)) q.push_back(at);  // whole blocks that no short cut declines
      const auto check = [&](const auto& f) {
        check_paths(f, q, mapped(q, [&](T at) { return by_plain_search(f, y, at); }), tolerance);
      };
      check(cubic_spline(x, y));
      check(pchip(x, y));
      for (std::size_t i = 1; i < n; i += 3) y[i] = std::numeric_limits<T>::quiet_NaN();  // which show a wrong piece
      check(linear(x, y));
      const auto held = [&](T at) { return *(y.begin() + (std::upper_bound(x.begin(), x.end(), at) - x.begin() - 1)); };
      check_paths(step_function(x, y), q, mapped(q, held), 0);
    }
  }
}

TEMPLATE_TEST_CASE("a batch follows each pair of outside rules as single calls do", "", float, double) {
  using T = TestType;
  const double tolerance = 4000 * std::numeric_limits<T>::epsilon();  // the terms of a far cubic cancel
  dice roll(151);
  for (const outside& left : lenient_rules) {
    for (const outside& right : {left, lenient_rules[roll.below(lenient_rules.size())]}) {
      const outside rule = outside::sides(left, right);
      const std::vector<T> x = roll.below(2) == 0 ? roll.knots<T>(6) : linspace(T(1), T(6), 6);
      const std::vector<T> y = roll.values<T>(6, 1, 2);
      check_outside(linear(x, y, rule), roll, tolerance);
      check_outside(cubic_spline(reversed(x), y, ends::not_a_knot, rule), roll, tolerance);
      check_outside(pchip(with_jumps(std::vector{x[0], x[1], x[2], x[2], x[5], x[5]}), y, rule), roll, tolerance);
      check_outside(step_function(x, y, rule), roll, 0);
      if constexpr (std::same_as<T, double>) check_outside(rational(x, y, rule), roll, 1e-8);
    }
  }
  const std::vector<T> angles = linspace(T(0), T(357.5), 144);
  check_outside(catmull_rom(with_period(angles, 360), roll.values<T>(144)), roll, tolerance);
}

TEST_CASE("values with parts follow the outside rules in a batch") {
  dice roll(152);
  const numbers x = roll.knots(7), y = roll.values(7);
  const auto pairs = mapped(y, [](double v) { return std::array{1.0, v}; });
  numbers q = around_domain<double>({x.front(), x.back()}, 600, roll);
  std::erase_if(q, [](double at) { return std::abs(at) > 1e9; });
  for (const outside& rule : lenient_rules) {
    const numbers wanted = mapped(q, cubic_spline(x, y, rule));
    const cubic_spline f(x, pairs, rule);
    const auto second = [](const auto& pair) { return pair[1]; };
    CHECK(misses(mapped(mapped(q, f.cursor()), second), wanted, 1e-12) == 0);
    at_every_level([&] { CHECK(misses(mapped(f.evaluate(q), second), wanted, 1e-12) == 0); });
  }
}

TEST_CASE("a small batch that is refused names its query") {
  const linear f(linspace(0, 9, 10), linspace(0, 9, 10));
  CHECK(OUTSIDE(f.evaluate({0.5, 1.5, 9.5})) == "xs[2] = 9.5");
  numbers q(1024, 0.5);
  q[1000] = -0.5;
  CHECK(OUTSIDE(f.evaluate(q)) == "xs[1000] = -0.5");
}

TEST_CASE("a cursor gives what a call does, whichever way it moves") {
  dice roll(153);
  const numbers x{1, 2, 2, 3, 5, 8, 8}, y{1, 2, 4, 3, 6, 5, 9};
  numbers q = linspace(0, 9, 181);
  for (const double at : reversed(q)) q.push_back(at);
  for (const double at : around_knots(x, 200, roll)) q.insert(q.end(), {at, missing, at});
  const auto check = [&](const auto& f) { CHECK(misses(mapped(q, f.cursor()), mapped(q, f), 1e-15) == 0); };
  check(pchip(with_jumps(x), y, outside::wrap));
  check(nearest(with_jumps(x), y, outside::hold));
  check(log_curve(logs(with_jumps(x)), logs(y), outside::nan));
  check(linear(with_period({1, 2, 4}, 5), {3, 1, 2}));
  check(fixed_table(std::array{1.0, 2.0, 5.0}, std::array{1.0, 4.0, 2.0}, method::pchip(), outside::linear));
  check(fixed_table(std::array{1.0, 2.0, 5.0}, std::array{1.0, 4.0, 2.0}, method::nearest(), outside::hold));

  const nearest single({4}, {7}, outside::hold);
  CHECK(mapped(numbers{4, 5, 4}, single.cursor()) == numbers{7, 7, 7});
  static constexpr fixed_table table(std::array{0.0, 2.0}, std::array{0.0, 1.0});
  STATIC_REQUIRE(table.cursor()(1.0) == 0.5);
}

TEST_CASE("a cursor outlasts an error, and needs an interpolant that outlasts it") {
  pchip f({0, 1, 3}, {0, 1, 5});
  pchip<double>::cursor_type along;
  CHECK(REFUSAL(along(0)) == "batten::cursor: it is empty");
  along = f.cursor();
  CHECK(along(0.5) == f(0.5));
  CHECK(OUTSIDE(along(4)) == "batten::pchip: x = 4 is outside");
  CHECK(along(0.75) == f(0.75));

  const pchip taken = std::move(f);
  CHECK(REFUSAL(f.cursor()(0.5)) == "it is empty");  // NOLINT(bugprone-use-after-move)
  linear even(linspace(0, 9, 10), linspace(0, 9, 10));
  const linear kept = std::move(even);
  CHECK(REFUSAL(even(0.5)) == "it is empty");  // NOLINT(bugprone-use-after-move)
  CHECK(REFUSAL(even.evaluate({0.5})) == "it is empty");

  using table = fixed_table<2, 1, double, double>;
  STATIC_REQUIRE((has_cursor<const pchip<>&> && has_cursor<table&>));
  STATIC_REQUIRE_FALSE((has_cursor<pchip<>> || has_cursor<const nearest<>> || has_cursor<table>));
  STATIC_REQUIRE_FALSE(has_cursor<lagrange<>&>);
}
