// Automatic differentiation with Boost's, Eigen's and Ceres's numbers, as values and as queries. Each derivative is
// checked against `factors`, or against differences of plain numbers.
#include "support/testing.hpp"

#include <Eigen/Core>
#include <boost/math/differentiation/autodiff.hpp>
#include <unsupported/Eigen/AutoDiff>

#if __has_include(<ceres/jet.h>)
#include <ceres/jet.h>
#endif

namespace {

namespace autodiff = boost::math::differentiation;

// Each makes a number with a rate of change, and reads both back.

struct boost_dual {
  using type = autodiff::autodiff_fvar<double, 1>;
  static type make(double value, double rate) { return autodiff::make_fvar<double, 1>(0) * rate + value; }
  static numbers read(const type& v) { return {v.derivative(0), v.derivative(1)}; }
};

/// Its constants have no derivatives at all, which is the hard case.
struct eigen_dual {
  using type = Eigen::AutoDiffScalar<Eigen::VectorXd>;
  static type make(double value, double rate) { return {value, Eigen::Vector2d(0, rate)}; }
  static numbers read(const type& v) { return {v.value(), v.derivatives().size() == 0 ? 0 : v.derivatives()[1]}; }
};

#if __has_include(<ceres/jet.h>)
struct ceres_dual {
  using type = ceres::Jet<double, 2>;
  static type make(double value, double rate) { return type(0, 1) * rate + value; }
  static numbers read(const type& v) { return {v.a, v.v[1]}; }
};
#define DUALS boost_dual, eigen_dual, ceres_dual
#else
#define DUALS boost_dual, eigen_dual
#endif

/// `f(numbers)` gives one number, of the type that it is given. They move at random rates.
template <class Dual, class F>
void check_rate(const numbers& at, const F& f) {
  const numbers rates = dice(273).values(at.size());
  const auto plain = [&](double step) {
    numbers moved = at;
    for (std::size_t k = 0; k < at.size(); ++k) moved[k] += step * rates[k];
    return f(moved);
  };
  std::vector<typename Dual::type> duals;
  duals.reserve(at.size());
  for (std::size_t k = 0; k < at.size(); ++k) duals.push_back(Dual::make(at[k], rates[k]));
  const numbers found = Dual::read(f(duals));
  CHECK(found[0] == about(plain(0), 1e-12));
  CHECK(found[1] == about((plain(1e-6) - plain(-1e-6)) / 2e-6, 1e-7));
}

const numbers seven_knots{0.5, 1, 2.5, 3, 4.5, 6, 7};
const numbers heights{0.3, 1.1, 1.4, 2.9, 2.2, 0.7, 0.6};

/// What a curve gives inside, outside, and as a slope and an integral.
template <class F>
auto everything_of(const F& f) {
  using V = typename F::value_type;
  V sum = f.integral(0, 6.5);
  for (const V& one : f.evaluate({0.7, 1.9, 2.6, 3.0, 4.0, 5.1, 6.9, 8.0})) sum = V(sum * 0.5 + one);
  return V(sum + f(3.3) + f.derivative(2.7));
}

}  // namespace

TEMPLATE_TEST_CASE("dual values pass through every piecewise class", "", DUALS) {
#define CHECK_VALUES(...) check_rate<TestType>(heights, [](const auto& y) { return everything_of(__VA_ARGS__); })
  CHECK_VALUES(pchip(seven_knots, y, outside::linear));
  CHECK_VALUES(pchip(with_period(seven_knots, 8), y));
  CHECK_VALUES(akima(seven_knots, y, outside::extend));
  CHECK_VALUES(akima(seven_knots, y, akima_rule::modified, outside::fill(2)));
  CHECK_VALUES(akima(seven_knots, y, akima_rule::simple_ends, outside::tile));
  CHECK_VALUES(nearest(seven_knots, y, outside::hold));
  CHECK_VALUES(linear(seven_knots, y, outside::wrap));
  CHECK_VALUES(quadratic_spline(seven_knots, y, outside::hold));
  CHECK_VALUES(cubic_spline(seven_knots, y, ends::clamped(y[1], 2), outside::hold));
  CHECK_VALUES(catmull_rom(seven_knots, y, outside::hold));
  CHECK_VALUES(hermite(seven_knots, y, reversed(y), outside::hold));
  CHECK_VALUES(b_spline(seven_knots, y, of_degree<5>, outside::hold));
  CHECK_VALUES(sliding_lagrange(seven_knots, y, of_degree<3>, outside::hold));
}

TEMPLATE_TEST_CASE("dual values pass through grids", "", DUALS) {
  const auto plane = axes(seven_knots, {0, 1, 3, 4});
  const numbers z = dice(274).values(28);
  const auto check = [&](const auto& methods) {
    check_rate<TestType>(z, [&](const auto& values) {
      const grid g(plane, values, methods, outside::linear);
      using V = typename decltype(g)::value_type;
      return V(g(2.7, 0.4) + g(3, 3.5) + g(7.5, 1) + g.derivative({1.7, 2.2}, {1, 0}) + g.evaluate({{5.5, 2.5}})[0]);
    });
  };
  check(method::linear());
  check(per_axis(method::cubic_spline(), method::catmull_rom()));
  check(per_axis(method::pchip(), method::akima()));

  const numbers weights = factors(plane, {{2.7, 0.4}}, method::cubic_spline()).dense();
  for (const std::size_t node : {0U, 9U, 27U}) {
    std::vector<typename TestType::type> values;
    values.reserve(z.size());
    for (std::size_t k = 0; k < z.size(); ++k) values.push_back(TestType::make(z[k], k == node ? 1 : 0));
    CHECK(TestType::read(grid(plane, values, method::cubic_spline())(2.7, 0.4))[1] == about(weights[node]));
    CHECK(REFUSAL(grid(plane, values, method::pchip()).gradient({1, 1})) == "would pass through pchip on axis 0");
  }
}

TEMPLATE_TEST_CASE("dual queries pass through curves and grids", "", DUALS) {
  const auto plane = axes(seven_knots, seven_knots);
  const numbers z = dice(275).values(49, 1, 2);
  const pchip monotone(seven_knots, heights, outside::sides(outside::hold, outside::linear));
  const log_curve power(logs(seven_knots), logs(heights), method::cubic_spline(), outside::linear);
  const grid smooth(plane, z, per_axis(method::cubic_spline(), method::pchip()), outside::linear);
  const grid<dynamic> flat(std::vector{seven_knots, seven_knots}, z, outside::hold);
  const log_grid logged(axes(logs(seven_knots), seven_knots), logs(z), method::catmull_rom(), outside::linear);
  const field_grid fields(axes(seven_knots, {0}), z, 7, method::cubic_spline(), outside::hold);
  for (const numbers& p : {numbers{2.7, 4.1}, numbers{0.2, 6.6}, numbers{7.5, 0.8}}) {
    check_rate<TestType>(p, [&](const auto& q) { return monotone(q[0] * 1.0); });
    check_rate<TestType>(p, [&](const auto& q) { return monotone.derivative(q[0]); });
    check_rate<TestType>(p, [&](const auto& q) { return power(q[0]); });
    check_rate<TestType>(p, [&](const auto& q) { return smooth(q[0], q[1] * 0.9); });
    check_rate<TestType>(p, [&](const auto& q) { return smooth(2, q[1]); });
    check_rate<TestType>(p, [&](const auto& q) { return smooth({q[1], q[0]}); });
    check_rate<TestType>(p, [&](const auto& q) { return flat(q); });
    check_rate<TestType>(p, [&](const auto& q) { return logged(q); });
    check_rate<TestType>(p, [&](const auto& q) {
      std::remove_cvref_t<decltype(q)> out(7);
      fields({q[0], q[1]}, out);
      return out[4];
    });
  }
  // Values and a query that both move.
  check_rate<TestType>(heights, [](const auto& y) { return pchip(seven_knots, y)(y[3] * 1.5); });

  const auto q = TestType::make(0.5, 2);
  const std::vector<float> narrow{0, 1};
  CHECK(TestType::read(linear(narrow, narrow)(q)) == numbers{0.5, 2});
  CHECK(TestType::read(grid(axes(narrow), std::vector<std::array<float, 2>>{{0, 1}, {1, 5}})(q)[1]) == numbers{3, 8});
  CHECK(TestType::read(flat(TestType::make(-inf, 1), TestType::make(inf, 1))) == numbers{z[6], 0});
  CHECK(REFUSAL(flat(std::vector{q})) == "for each of its 2 axes, but was given 1");
  CHECK(OUTSIDE(grid(plane, z)(q, q * 0.5)) == "axis 1: x = 0.25");
}

TEST_CASE("higher derivatives pass through grids and pchip") {
  // x³ y², which not-a-knot splines meet.
  const numbers x{0, 1, 2, 4};
  numbers z;
  for (const double u : x) {
    for (const double v : x) z.push_back(u * u * u * v * v);
  }
  const auto [u, v] = autodiff::make_ftuple<double, 3, 2>(1.5, 3);
  const auto found = grid(axes(x, x), z, method::cubic_spline(ends::not_a_knot))(u, v);
  CHECK(found.derivative(0, 0) == about(30.375));
  CHECK(found.derivative(2, 1) == about(54, 1e-12));
  CHECK(found.derivative(3, 2) == about(12, 1e-11));

  const auto t = autodiff::make_fvar<double, 2>(3);
  const auto fourth_power = log_grid(axes(logs({1, 4}), logs({1, 9})), logs({1, 9, 16, 144}))(t, t * t);
  CHECK(fourth_power.derivative(2) == about(108));
  std::array<std::remove_const_t<decltype(t)>, 1> out;
  field_grid(axes(x, x), z, 1, method::cubic_spline(ends::not_a_knot))({t, t}, out);
  CHECK(out[0].derivative(2) == about(540, 1e-12));

  // The slope between secants of 1 and s is 2 s / (1 + s), whose second derivative is -4 / (1 + s)³.
  CHECK(pchip({0, 1, 2}, std::vector{t * 0, t * 0 + 1, t + 1}).derivative(1).derivative(2) == about(-1.0 / 16));
}

TEMPLATE_TEST_CASE("dual numbers on untidy tables", "", DUALS) {
  using D = typename TestType::type;
  const auto make = TestType::make;
  const auto read = TestType::read;
  for (const double gap : {1e-120, 1e120}) {
    const numbers x{0, gap, 2 * gap, 3.5 * gap}, y{0, 1, 4, 2};
    std::vector<D> v;
    for (const double one : y) v.push_back(make(one, 2 * one));
    const auto check = [&](const auto& build) {
      const double plain = build(y)(1.5 * gap);
      CHECK(distance_between(read(build(v)(1.5 * gap)), numbers{plain, 2 * plain}) < 1e-13);
    };
    check([&](const auto& values) { return cubic_spline(x, values); });
    check([&](const auto& values) { return akima(x, values); });
    check([&](const auto& values) { return grid(axes(x), values, method::pchip()); });
    CHECK(read(cubic_spline(x, v, ends::clamped(make(3 / gap, 0), make(0, 0))).derivative(0))[0] * gap == about(3));
  }

  const grid holed(axes({0, 1}, {0, 1, 2}), {0.0, 1.0, missing, 1.0, 2.0, missing});
  CHECK(read(holed(make(0.5, 1), 1)) == numbers{1.5, 1});
  CHECK(read(holed(make(0.5, 1), make(1, 1)))[0] == 1.5);
  CHECK(read(linear({0, 1, 2, 3}, {0.0, 1.0, missing, 3.0})(make(1, 1)))[0] == 1);

  const std::vector<D> ends_given{make(0, 1), make(1, 0)};
  CHECK(distance_between(read(hermite({0, 1}, ends_given, numbers{0, 0})(0.5)), numbers{0.5, 0.5}) < 1e-15);
}

TEST_CASE("a plain coordinate beside a dual one keeps its digits") {
  const grid g(axes({0, 1}, {1.7e9, 1.7e9 + 100}), {0, 100, 0, 200});
  const auto found = g(autodiff::make_fvar<float, 1>(0.5F), 1.7e9 + 30);
  CHECK(found.derivative(0) == about(45, 1e-6));
  CHECK(found.derivative(1) == about(30, 1e-6));
}
