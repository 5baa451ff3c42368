// The classes of one variable, their choices, the outside rules and the helpers.
#include "expect.hpp"

#include <batten/batten.hpp>
#include <batten/parallel.hpp>

#include <array>
#include <complex>
#include <deque>
#include <list>
#include <span>
#include <stdexcept>
#include <string>

#if !defined(BATTEN_VERSION_MAJOR) || !defined(BATTEN_VERSION_MINOR) || !defined(BATTEN_VERSION_PATCH)
#error "the version is missing"
#endif
static_assert(BATTEN_VERSION_MAJOR * 10000 + BATTEN_VERSION_MINOR * 100 + BATTEN_VERSION_PATCH >= 100);

namespace {

namespace b = batten;
const numbers x{0, 1, 2, 3}, line{1, 3, 5, 7};

struct money {
  double amount = 0;

  friend money operator+(money u, money v) { return {u.amount + v.amount}; }
  friend money operator-(money u, money v) { return {u.amount - v.amount}; }
  friend money operator*(money u, double s) { return {u.amount * s}; }
};

/// f is 1 at 0, and 3 at 1.
template <class F>
void every_curve(const F& given) {
  const F f = passed_around(given);
  static_assert(std::is_same_v<typename F::coordinate_type, double> && std::is_same_v<typename F::value_type, double>);
  EXPECT(f(1) == 3 && f(1.0F) == 3 && f(1.0) == 3 && f(1.0L) == 3 && f.derivative(1, 0) == 3);
  EXPECT(f.evaluate({0.0, 1.0}) == numbers{1, 3} && f.evaluate({0, 1}) == numbers{1, 3});
  numbers both{0, 1};
  f.evaluate(both, both);
  EQUALS(3, both[1]);
  std::deque<float> out(2);
  f.evaluate(std::list<int>{1, 0}, out);
  EQUALS(1, out[1]);
  f.derivative({0.5, 1.5}, both);
  EQUALS(f.derivative(1.5), both[1]);
  f.derivative(numbers{0.5, 1.5}, std::span(both), 2);
  EQUALS(f.derivative(1.5, 2), both[1]);
  b::parallel_evaluate(f, numbers{0, 1}, both);
  b::parallel_evaluate(f, both = {1, 0}, both, 2U);
  EQUALS(1, both[1]);
  const std::span<const double> knots = f.knots();
  const b::interval<double> domain = f.domain();
  const auto [lo, hi] = domain;
  EXPECT(knots.size() == 4 && lo == domain.lo && hi == domain.hi && domain == b::interval<>{0, hi});
  THROWS(b::invalid_data, F()(0));
}

template <class F>
void every_updated(F f) {
  every_curve(f);
  f.update({2, 4, 6, 8});
  EXPECT(f(1) == 4);
  f.update(line);
  EXPECT(f(1) == 3);
}

template <int Degree>
void every_polynomial(const b::piecewise_polynomial<Degree>& f) {
  EQUALS(12, f.integral(0, 3.0));
  HAS_TYPE((f.antiderivative()), b::piecewise_polynomial<Degree + 1, double, double>);
  EQUALS(12, f.antiderivative()(3));
  HAS_TYPE((f.coefficients(0)), std::array<double, Degree + 1>);
  EQUALS(2, f.coefficients(1)[1]);
  HAS_TYPE((f.solve(0)), numbers);
  EQUALS(1.5, f.solve(4).at(0));
  EXPECT(f.solve(9.0, 1).empty());
  b::piecewise_cubic<double> any = f;
  every_curve(any);
  any = f;
  EQUALS(4, any(1.5));
}

template <class F>
void every_spline(const F& f) {
  every_updated(f);
  every_polynomial(f);
}

void piecewise() {
  const b::outside rule = b::outside::hold;
  every_updated(b::nearest(x, line));
  EQUALS(12, b::nearest(x, line, rule).integral(0, 3));
  const b::piecewise_polynomial<1> steps = b::nearest<>(x, line).antiderivative();
  EQUALS(12, steps(3));
  every_spline(b::linear(x, line));
  every_spline(b::linear<>(x, line, rule));
  every_spline(b::quadratic_spline(x, line));
  every_spline(b::quadratic_spline(x, line, rule));
  for (const b::recursion start :
       {b::recursion{}, b::recursion::averaged, b::recursion::forward(0), b::recursion::backward(0.0)}) {
    EQUALS(4, b::quadratic_spline(x, line, start)(1.5));
    EQUALS(7, b::quadratic_spline(x, line, start, rule)(9));
  }
  every_spline(b::cubic_spline(x, line));
  every_spline(b::cubic_spline(x, line, rule));
  for (const b::ends choice : {b::ends{}, b::ends::natural, b::ends::not_a_knot, b::ends::parabolic, b::ends::periodic,
                               b::ends::clamped(2, 2.0), b::ends::slope(2), b::ends::curvature(0),
                               b::ends::mixed(b::ends::slope(2), b::ends::curvature(0))}) {
    EQUALS(4, b::cubic_spline(x, line, choice)(1.5));
    EQUALS(7, b::cubic_spline(x, line, choice, rule)(9));
  }
  EXPECT(b::ends{} == b::ends::natural && b::recursion{} == b::recursion::averaged &&
         b::outside{} == b::outside::error);
  every_spline(b::akima(x, line));
  every_spline(b::akima(x, line, rule));
  for (const b::akima_rule choice : {b::akima_rule::classic, b::akima_rule::simple_ends, b::akima_rule::modified}) {
    EQUALS(4, b::akima(x, line, choice)(1.5));
    EQUALS(7, b::akima(x, line, choice, rule)(9));
  }
  every_spline(b::pchip(x, line));
  every_spline(b::pchip(x, line, rule));
  b::hermite given(x, x, {2, 2, 2, 2});
  given.update(line, numbers(4, 2));
  every_curve(given);
  every_polynomial(b::hermite(x, line, numbers(4, 2), rule));
}

void global() {
  const b::outside rule = b::outside::hold;
  every_updated(b::lagrange(x, line));
  EQUALS(19, b::lagrange(x, line, rule).integral(0, 4));
  every_updated(b::rational(x, line));
  EQUALS(4, b::rational(x, line, b::blend(1))(1.5));
  EQUALS(7, b::rational(x, line, b::blend(), rule)(9) * b::rational(x, line, rule)(0));
  EXPECT(b::blend().degree == 3 && b::blend(3) == b::blend());
  every_updated(b::trigonometric(x, line, 4));
  EQUALS(1, b::trigonometric(x, line, 4.0, rule)(9));
  every_updated(b::sinc(x, line));
  EQUALS(7, b::sinc(x, line, rule)(9));
  for (const b::window shape : {b::window{}, b::window::none, b::window::lanczos(2), b::window::kaiser(2, 5.0)}) {
    EQUALS(10, b::sinc(x, line, shape)(1) + b::sinc(x, line, shape, rule)(9));
  }
  EXPECT(b::window{} == b::window::none);
}

void rules() {
  const auto beyond = [](const b::outside& rule) { return b::linear(x, line, rule)(4); };
  THROWS(b::out_of_domain, beyond(b::outside::error));
  THROWS(std::domain_error, beyond({}));
  THROWS(std::invalid_argument, b::linear({0, 0}, {1, 2}));
  EXPECT(std::isnan(beyond(b::outside::nan)));
  EQUALS(5, beyond(b::outside::fill(5)));
  EQUALS(7, beyond(b::outside::hold));
  EQUALS(9, beyond(b::outside::linear));
  EQUALS(9, beyond(b::outside::extend));
  EQUALS(3, beyond(b::outside::wrap));
  EQUALS(9, beyond(b::outside::tile));
  EQUALS(0.5, beyond(b::outside::sides(b::outside::hold, b::outside::fill(0.5))));
}

void types() {
  const int whole[] = {3, 2, 1, 0};
  const std::vector<float> narrow{0, 1, 2, 3};
  HAS_TYPE((b::linear(whole, whole)), b::linear<double, double>);
  HAS_TYPE((b::linear(narrow, x)), b::linear<float, double>);
  HAS_TYPE((b::pchip({0.0F, 1.0F}, {1.0F, 2.0F})), b::pchip<float>);
  HAS_TYPE((b::akima({0, 0.5}, {1, 2.5})), b::akima<>);
  HAS_TYPE((b::sinc({0.0L, 1.0L}, {1.0F, 2.0F})), b::sinc<long double, float>);
  EQUALS(1.5, b::linear(whole, std::array{3, 2, 1, 0})(1.5));
  EQUALS(1.5, b::cubic_spline<float>(std::list<double>(x.begin(), x.end()), std::span(x))(1.5));
  EQUALS(1.5, b::cubic_spline<long double>(narrow, narrow, b::ends::slope(1.0L))(1.5));
  const b::linear<> braced{x, line};
  EQUALS(4, braced(1.5));

  using point = std::array<double, 2>;
  const std::vector<point> path{{0, 1}, {1, 1}, {9, 1}};
  const auto slopes = b::ends::clamped(point{0, 0}, point{6, 0});
  const b::cubic_spline curve({0, 1, 3}, path, slopes, b::outside::fill(point{7, 8}));
  EQUALS(12, curve(2)[0] + curve(9)[1]);
  const std::vector<std::complex<double>> wave{{0, 1}, {0, 3}};
  EQUALS(2, b::lagrange({0, 1}, wave)(0.5).imag());
  EQUALS(2, b::linear({0, 1}, std::vector<money>{{1}, {3}}, b::outside::fill(money{2}))(9).amount);
}

void tables() {
  static constexpr std::array knots{0.0, 1.0, 3.0}, values{0.0, 1.0, 9.0};
  static constexpr b::fixed_table f(knots, values, b::method::cubic_spline(b::ends::not_a_knot), b::outside::hold);
  HAS_TYPE((f), b::fixed_table<3, 3, double, double>);
  HAS_TYPE((b::fixed_table(knots, values)), b::fixed_table<3>);
  static_assert(f(5) == 9 && f.derivative(5) == 0 && f.derivative(2.0, 2) > 1.9 && f.integral(3, 4) == 9);
  static_assert(f.knots().size() == 3 && f.domain().hi == 3);
  static_assert(b::fixed_table(knots, values, b::outside::hold)(2) == 5);
  static_assert(b::fixed_table(knots, values, b::method::nearest())(2.5) == 9);
  static_assert(b::fixed_table(knots, values, b::method::linear())(2) == 5);
  static_assert(b::fixed_table(knots, values, b::method::quadratic_spline(b::recursion::forward(1)))(2) == 4);
  static_assert(b::fixed_table(knots, values, b::method::akima(b::akima_rule::modified))(1) == 1);
  static_assert(sizeof(b::fixed_table(std::array<float, 8>(), std::array<float, 8>(), b::method::pchip())) == 176);
  static_assert(std::is_same_v<decltype(f)::coordinate_type, decltype(f)::value_type>);
  numbers out(1);
  passed_around(f).evaluate({2.0}, out);
  EQUALS(8, out[0] + f.evaluate(numbers{2})[0]);
  f.derivative(out, out, 0);
  f.derivative({1.0}, out);
  EQUALS(2, out[0]);
}

void helpers() {
  EXPECT(b::linspace(0, 3, 4) == x && b::chebyshev_nodes(-1.0, 1, std::size_t{3}) == numbers{-1, 0, 1});
  HAS_TYPE((b::linspace(0.0F, 1.0F, 2)), std::vector<float>);
  const b::samples<double, double> clean = b::clean_samples({2, 0, 2}, numbers{3, 0, 5});
  const auto [sorted_x, sorted_y] = clean;
  EXPECT(clean.x == numbers{0, 2} && clean.y == sorted_y && sorted_x[1] * 2 == sorted_y[1]);
  const b::sample_check verdict = b::check_samples({0, 0}, {1, 2});
  const bool usable = b::check_samples(x, line);
  const std::string& why = verdict.message();
  EXPECT(usable && !verdict && !why.empty() && b::check_samples({0}, {1}, b::method::nearest()));
  const b::locator find(x);
  HAS_TYPE((b::locator({0.0F, 1.0F})), b::locator<float>);
  EXPECT(passed_around(find)(1.5) == 1 && b::locator<>({3, 1, 0})(2) == 1 && find.knots()[3] == 3);

  for (const b::simd::level level :
       {b::simd::level::scalar, b::simd::level::baseline, b::simd::level::avx2, b::simd::level::avx512}) {
    b::simd::limit(level);
    EXPECT(b::simd::active() <= level);
  }
  EXPECT(std::string(b::simd::name(b::simd::level::avx2)) == "avx2");
}

}  // namespace

int main() {
  piecewise();
  global();
  rules();
  types();
  tables();
  helpers();
  return failures;
}
