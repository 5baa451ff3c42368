// b_spline and sliding_lagrange on the axes of grids and factors, against their classes of one variable.
#include "support/grids.hpp"

#include <numeric>

namespace {

/// `build(x, y, rule)` gives the class. A period of 0 is none.
template <class Method, class Build>
void check_axis(const Method& method, double period, Build build) {
  dice roll(169);
  for (const std::size_t n : {2U, 3U, 5U, 8U, 13U}) {
    const numbers x = n % 2 == 0 ? roll.knots(n) : reversed(roll.knots(n));
    const numbers y = roll.values(n);
    const double length = period * (std::max(x[0], x.back()) + 1);
    numbers q = roll.values(12, 0, std::max(x[0], x.back()) + 0.5);
    q.push_back(x[1]);
    for (const outside& rule : {outside::extend, outside::linear, outside::tile}) {
      const auto f = period > 0 ? build(with_period(x, length), y, outside::wrap) : build(x, y, rule);
      for (const int order : {0, 1, 2, 9}) {
        INFO(n << " samples, order " << order);
        const factors H =
            period > 0 ? factors(with_period(x, length), q, method, order) : factors(x, q, method, order, rule);
        const numbers wanted = mapped(q, [&](double at) { return f.derivative(at, order); });
        const double size = 1 + distance_between(wanted, numbers(q.size()));
        CHECK(distance_between(H.apply(y), wanted) < 1e-11 * size);
        const numbers v = roll.values(q.size());
        const numbers back = H.apply_transposed(v);
        CHECK(std::abs(std::inner_product(back.begin(), back.end(), y.begin(), 0.0) -
                       std::inner_product(v.begin(), v.end(), wanted.begin(), 0.0)) < 1e-11 * size);
      }
    }
  }
}

template <int K>
void check_b_spline_axis(const ends& choice, double period = 0) {
  INFO("degree " << K);
  check_axis(method::b_spline<K>(choice), period,
             [&](const auto& x, const numbers& y, const outside& rule) { return b_spline<K>(x, y, choice, rule); });
}

}  // namespace

TEST_CASE("factors of any degree are their class, and so is their transpose") {
  for (const double period : {0, 1}) {
    check_b_spline_axis<2>(ends::not_a_knot, period);
    check_b_spline_axis<5>(ends::not_a_knot, period);
    check_b_spline_axis<6>(ends::periodic, period);
    check_axis(method::sliding_lagrange<5>(), period,
               [](const auto& x, const numbers& y, const outside& rule) { return sliding_lagrange<5>(x, y, rule); });
  }
  check_b_spline_axis<5>(ends::periodic);
  check_b_spline_axis<7>(ends::natural);
}

TEST_CASE("a grid of any degree is its classes, line by line") {
  dice roll(170);
  const std::vector<numbers> x{roll.knots(9), reversed(roll.knots(7))};
  const numbers z = roll.values(63);
  const auto line_of = [](auto build) -> line_function {
    return [=](const numbers& u, const numbers& v, double q, int order) { return build(u, v).derivative(q, order); };
  };
  const line_function quintic = line_of([](const numbers& u, const numbers& v) { return b_spline<5>(u, v); });
  const auto check = [&](const auto& second, const line_function& along) {
    const grid<2> g(x, z, per_axis(method::b_spline<5>(), second));
    const numbers u = roll.queries(x[0], 40);
    const numbers v = roll.queries(reversed(x[1]), 40);
    const numbers batch = g.evaluate(points(u, v));
    const numbers table = g.resample(axes(u, v));
    for (std::size_t k = 0; k < u.size(); ++k) {
      const std::array p{u[k], v[k]};
      const about wanted(line_by_line(x, z, {quintic, along}, p), 1e-12);
      CHECK((g(p) == wanted && batch[k] == wanted && table[41 * k] == wanted));
      CHECK(g.gradient(p)[0] == about(line_by_line(x, z, {quintic, along}, p, std::array{1, 0}), 1e-11));
    }
    CHECK(g.resample(x) == z);
    CHECK(g.evaluate(points({x[0][3], x[0][8]}, {x[1][2], x[1][0]})) == numbers{z[23], z[56]});
  };
  check(method::b_spline<4>(), line_of([](const numbers& u, const numbers& v) { return b_spline<4>(u, v); }));
  check(method::sliding_lagrange<3>(),
        line_of([](const numbers& u, const numbers& v) { return sliding_lagrange<3>(u, v); }));
  check(method::cubic_spline(), line_of([](const numbers& u, const numbers& v) { return cubic_spline(u, v); }));
  check(method::linear(), line_of([](const numbers& u, const numbers& v) { return linear(u, v); }));
  check(method::pchip(), line_of([](const numbers& u, const numbers& v) { return pchip(u, v); }));
}

TEST_CASE("a sliding window on a grid follows borrowed values, and keeps a hole where it is") {
  const numbers x = linspace(0, 11, 12);
  numbers z = x;
  const grid<1> g(axes(x), borrow(z), method::sliding_lagrange<3>());
  z[5] = missing;
  CHECK(distance_between(g.evaluate({2.5, 3.0, 3.5, 6.0, 6.5, 7.5}), numbers{2.5, 3, missing, 6, missing, 7.5}) <
        1e-14);
  CHECK(REFUSAL(grid<1>(axes(x), borrow(x), method::b_spline<5>())) == "can't follow borrowed values");
  CHECK(REFUSAL(grid<1>(axes(x), z, method::b_spline<5>())) == "values[5] = nan");
  CHECK(REFUSAL(grid<1>(axes(x), x, method::b_spline<4>(ends::natural))) == "the ends must be");
}

TEST_CASE("a long sliding window on a grid loses few digits near the ends") {
  dice roll(170);
  numbers x = linspace(0, 39, 40);
  for (double& knot : x) knot += roll.values(1, 0, 0.3)[0];
  const numbers y = roll.values(40, 0, 1);
  const grid<1> g(axes(x), y, method::sliding_lagrange<9>());
  double worst = 0;
  for (const double q : roll.values(400, x[0], x[1])) {
    long double exact = 0;  // Lagrange's formula
    for (std::size_t j = 0; j < 10; ++j) {
      long double term = y[j];
      for (std::size_t k = 0; k < 10; ++k) term *= k == j ? 1 : (q - 1.0L * x[k]) / (x[j] - 1.0L * x[k]);
      exact += term;
    }
    worst = std::max(worst, static_cast<double>(std::abs(g(q) - exact)));
  }
  CHECK(worst < 24 * std::numeric_limits<double>::epsilon());
}

TEST_CASE("a batch that is just past the seam gives the bits of a single call") {
  const grid<1> g(axes(with_period({-1e-9, 0.0}, 2.3)), {-2.4, 5}, method::b_spline<2>());
  for (double q = g.domain(0).hi; q < g.domain(0).hi + 1e-14; q = std::nextafter(q, inf)) {
    at_every_level([&] { CHECK(g.evaluate({q})[0] == g(q)); });
  }
}
