// The names, members and forms of argument that 0.2 added. It is built against the headers, and against the single one.
#include "../0.1/expect.hpp"

#if defined(SINGLE_HEADER)
#include SINGLE_HEADER
#else
#include <batten/batten.hpp>
#include <batten/parallel.hpp>
#endif

#include <array>
#include <cstdint>
#include <span>

static_assert(BATTEN_VERSION_MAJOR * 10000 + BATTEN_VERSION_MINOR * 100 + BATTEN_VERSION_PATCH >= 200);

namespace {

namespace b = batten;
using site = std::array<double, 2>;
using solid = std::array<double, 3>;
const numbers x{0, 1, 2, 3}, line{1, 3, 5, 7};
const std::vector<site> sites{{0, 0}, {2, 0}, {0, 2}, {3, 3}};
const numbers z{1, 5, 7, 16};  // 1 + 2 x + 3 y

/// f is 1 + 2 x from 0 to 3.
template <class F>
void every_polynomial(const F& given) {
  const F f = passed_around(given);
  typename F::cursor_type at;
  at = f.cursor();
  EQUALS(4 + 4 + 4 + 2 + 2, f(1.5) + at(1.5) + f.evaluate({1.5})[0] + f.derivative(1.5) + f.integral(0, 1));
  EQUALS(1.5 + 3 + 1, f.solve(4)[0] + f.domain().hi + f.coefficients(0)[0]);
  EQUALS(1.5 + 12, f.inverse()(4) + f.antiderivative(b::outside::hold)(9));
}

void tables() {
  EQUALS(5, b::linear(b::with_jumps({0, 1, 1, 2}), {0, 1, 5, 6})(1));
  EQUALS(3, b::cubic_spline(b::with_period(x, 4), line)(5));
  EQUALS(370, b::unwrap({350, 10}, 360)[1] + b::unwrap(x, 9.0)[0]);
  EXPECT(b::check_samples(b::with_jumps({0, 1, 1, 2}), line));

  b::step_function steps = passed_around(b::step_function(x, line));
  HAS_TYPE((steps), b::step_function<double, double>);
  steps.update(x);
  EQUALS(1 + 1 + 1, steps(1.9) + steps.cursor()(1.9) + steps.antiderivative(b::outside::hold)(2));
  EQUALS(5 + 7, b::step_function(x, line, b::step_rule::next)(1.1) + b::step_function(x, line, b::outside::hold)(9));
  EQUALS(3, b::step_function(x, line, b::step_rule::previous, b::outside::nan)(1.9));
  every_polynomial(b::catmull_rom(x, line, b::outside::hold));

  b::log_curve power = passed_around(b::log_curve(b::logs({1, 10, 100}), b::logs({1, 100, 10000})));
  HAS_TYPE((power), b::log_curve<double, double>);
  EQUALS(4 + 4 + 4 + 4, power(2) + power.derivative(2) + power.evaluate({2})[0] + power.cursor()(2));
  EQUALS(21 + 3 + 10 + 100, power.integral(1, 4) + power.solve(9)[0] + power.knots()[1] + power.domain().hi);
  power.update({1, 10, 100});
  EQUALS(2, power(2));
  EQUALS(7, b::log_curve(x, b::logs(line), b::method::pchip(), b::outside::hold)(9));
  EQUALS(7, b::log_curve(b::logs(b::with_jumps({1, 2, 2, 3})), line, b::outside::hold)(9));

  const b::inverse_curve<double> back = passed_around(b::linear(x, line).inverse(b::outside::hold));
  EQUALS(1.5 + 3 + 7, back(4) + back.evaluate({9})[0] + back.domain().hi);
  const std::vector<double> faster = b::sinc(x, line, b::window::lanczos(2)).change_rate(2, 1U);
  EXPECT(faster.size() == 7);
  static constexpr b::fixed_table fixed(std::array{0, 1, 2}, std::array{1, 3, 5}, b::method::catmull_rom());
  EQUALS(2, fixed.cursor()(0.5));
}

void grids() {
  const auto methods = b::per_axis(b::method::catmull_rom(), b::method::step_function(b::step_rule::next));
  const b::grid g(b::axes(b::with_period({0, 1}, 2), {0, 1}), b::borrow(line), methods);
  b::grid<2>::cursor_type at = g.cursor();
  numbers out(1);
  g.resample(b::axes({3}, {0.5}), out);
  EQUALS(7 + 7 + 7, at(3, 0.5) + at({3, 0.5}) + out[0]);
  EQUALS(4, b::grid(b::axes(x), line, b::method::b_spline<3>(b::ends::natural))(1.5));
  EQUALS(4, b::factors(x, {1.5}, b::method::sliding_lagrange<2>()).apply(line)[0]);
  EQUALS(3, b::factors(b::with_period(x, 4), {5}, b::method::b_spline<3>()).apply(line)[0]);

  b::log_grid logged = passed_around(b::log_grid(b::axes(b::logs({1, 100}), {0, 1}), b::logs({1, 4, 100, 400})));
  HAS_TYPE((logged), b::log_grid<2, double, double>);
  EQUALS(20 + 20 + 20 + 2,
         logged(10, 0.5) + logged({10, 0.5}) + logged.evaluate({{10, 0.5}})[0] + logged.gradient({10, 0.5})[0]);
  logged.update(b::column_major({1, 100, 4, 400}));
  EXPECT(logged.rank() == 2 && logged.knots(0)[1] == 100 && logged.domain(1).hi == 1);
  EQUALS(7, b::log_grid<b::dynamic>(b::axes(x), b::logs(line), b::method::linear(), b::outside::hold)(9));
  EQUALS(7, b::log_grid<b::dynamic>(b::axes(x), line, b::outside::hold)(9));
}

void degrees() {
  b::b_spline<3> spline(x, x);
  spline.update(line);
  every_polynomial(spline);
  every_polynomial(b::b_spline(x, line, b::of_degree<3>, b::ends::natural, b::outside::hold));
  EQUALS(7 + 9, b::b_spline<3>(x, line, b::outside::hold)(4) + b::b_spline<3>(x, line, b::ends::periodic)(4));
  b::sliding_lagrange window(x, x, b::of_degree<3>);
  window.update(line);
  every_polynomial(window);
  EQUALS(7, b::sliding_lagrange<3>(x, line, b::outside::hold)(9));
  b::quintic_hermite quintic({0, 3}, {0, 0}, {0, 0}, {0, 0}, b::outside::hold);
  quintic.update({1, 7}, {2, 2}, {0, 0});
  every_polynomial(quintic);

  const b::piecewise_polynomial stored(numbers{0, 3}, std::vector{std::array{1.0, 2.0}}, b::outside::hold);
  HAS_TYPE((stored), b::piecewise_polynomial<1, double, double>);
  every_polynomial(stored);
  const b::piecewise_polynomial<3> any = window;
  EQUALS(4 + 4, any(1.5) + b::piecewise_polynomial<1>({0, 3}, {{1, 2}})(1.5));
}

void fits() {
  b::smoothing_spline smooth(x, b::with_errors(x, 0.5), b::smoothing::lambda(2), b::outside::linear);
  smooth.update(line);
  every_polynomial(smooth);
  EXPECT(smooth.lambda() == 2 && smooth.freedom() > 2 && b::smoothing() == b::smoothing::gcv);
  EQUALS(3, b::smoothing_spline(x, b::with_errors(line, {1, 2, 1, 2}), b::smoothing::freedom(3)).freedom());
  EQUALS(4 + 7, b::smoothing_spline(x, line)(1.5) + b::smoothing_spline(x, line, b::outside::hold)(9));

  b::least_squares_spline<1> closest(x, x, {1.5});
  closest.update(b::with_errors(line, 1));
  every_polynomial(closest);
  EQUALS(7, b::least_squares_spline(x, line, b::of_degree<1>, {}, b::outside::hold)(9));

  const auto table = b::tabulate([](double q) { return 1 + 2 * q; }, 0, 3, 1e-9);
  HAS_TYPE((table), b::piecewise_polynomial<5, double, double>);
  every_polynomial(table);
  EQUALS(7, b::tabulate<1>(table, 0.0, 3.0, 1e-9, b::outside::hold)(9));

  const b::spline_path path = passed_around(b::spline_path({{0, 0}, {3, 4}, {6, 8}}));
  HAS_TYPE((path), b::spline_path<2, double>);
  const std::span<const double> stations = path.stations();
  EQUALS(10 + 10 + 5, path.length() + path.domain().hi + stations[1]);
  EQUALS(3 + 4 + 4 + 0.8,
         path(5)[0] + path.evaluate({5})[0][1] + path.cursor()(5)[1] + path.tangent(5)[1] + path.curvature(5));
  const b::path_point<double> found = path.closest({7, 1});
  const auto [s, distance] = found;
  EQUALS(20, found.s + found.distance + s + distance);
  EXPECT(b::spline_path(sites, b::ends::periodic).length() > 8 &&
         b::spline_path<2>(sites, b::outside::hold)(-1) == sites[0]);
  EQUALS(-1, b::spline_path(sites, b::ends::clamped(site{1, 0}, site{1, 0}), b::outside::linear)(-1)[0]);
}

/// f has the values z at the sites.
template <class F>
void every_field(const F& given) {
  F f = passed_around(given);
  EQUALS(5 + 5 + 5 + 7, f(2, 0) + f({2, 0}) + f(sites[1]) + f.evaluate({{0, 2}})[0]);
  numbers out(4);
  f.update({4, 3, 2, 1});
  b::parallel_evaluate(f, sites, out);
  EQUALS(1, out[3]);
}

void surfaces() {
  const b::scattered_samples<2> clean = b::clean_sites(b::points({0, 1, 0}, {0, 1, 0}), {1, 5, 3});
  const auto& [kept, means] = clean;
  EXPECT(clean.sites.size() == 2 && clean.values == means && kept[1][1] == 1 && means[0] == 2);
  const solid pole = b::on_sphere(0, 90, 2);
  EXPECT(pole[2] == 2 && b::on_sphere({0, 90}, {0, 0})[1] == b::on_sphere(90.0, 0.0));

  const b::clough_tocher cubic(b::rescaled(sites), z);
  HAS_TYPE((cubic), b::clough_tocher<double, double>);
  every_field(cubic);
  EQUALS(3 + 3, cubic.gradient({0.5, 0.5})[1] + b::clough_tocher(sites, z, b::outside::hold)(1, -1));
  EQUALS(9, b::clough_tocher(sites, z, {{0, 1, 2}}, b::outside::fill(9))(2, 2));
  const b::natural_neighbour sibson(b::rescaled(sites, {1, 2}), z, b::outside::hold);
  HAS_TYPE((sibson), b::natural_neighbour<double, double>);
  every_field(sibson);
  const b::inverse_distance shepard(sites, z, {.power = 3, .neighbours = 2U});
  HAS_TYPE((shepard), b::inverse_distance<2, double, double>);
  every_field(shepard);
  every_field(b::inverse_distance(sites, z, b::inverse_distance_options()));
  EQUALS(3.5 + 5, b::factors(sibson, {{0.5, 0.5}}).apply(z)[0] + b::factors(shepard, sites).apply(z)[1]);
  EQUALS(5 + 5, b::factors(b::triangulated(sites, z), sites).apply(z)[1] +
                    b::factors(b::nearest_neighbour(b::rescaled(sites), z), sites).apply_transposed(z)[1]);

  const std::vector<solid> corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const b::delaunay_3d mesh = passed_around(b::delaunay_3d(corners));
  const std::vector<std::array<std::uint32_t, 4>>& cells = mesh.tetrahedra();
  b::triangulated_3d inside = passed_around(b::triangulated_3d(corners, x, cells, b::outside::hold));
  HAS_TYPE((inside), b::triangulated_3d<double, double>);
  inside.update(line);
  const b::tetrahedron_weights<double> shares = inside.weights({0.25, 0.25, 0.25});
  EQUALS(4 + 6 + 0.25,
         inside(0.25, 0.25, 0.25) + inside.gradient({0.1, 0.1, 0.1})[2] + shares.weights[shares.indices[3]]);
  EQUALS(7 + 7, b::triangulated_3d(corners, line).evaluate(corners)[3] + b::factors(inside, corners).apply(line)[3]);
}

void models() {
  const b::rbf plate(sites, z);
  HAS_TYPE((plate), b::rbf<2, double, double>);
  EQUALS(3, plate.gradient({1, 1})[1]);
  for (const b::radial kind :
       {b::radial(), b::radial::thin_plate, b::radial::linear, b::radial::cubic, b::radial::quintic,
        b::radial::multiquadric(1), b::radial::inverse_multiquadric(1), b::radial::gaussian(1)}) {
    every_field(b::rbf(sites, z, kind, {.degree = 2, .smoothing = 0, .patch = 50U}));
  }
  EQUALS(3.5 + 2, b::rbf(sites, z, b::rbf_options{.smoothing = 1})(0.5, 0.5) + b::radial::gaussian(2).length());

  using b::covariance;
  const covariance both = covariance::matern32({2, 1}).rotated(0.5) * covariance::periodic(3, 1, 2) + covariance();
  const std::vector<covariance> parts = both.parts();
  EQUALS(0.5 + 3 + 3 + 3, parts[0].angle() + parts[1].period() + both.variance() + both.at(0) + both.at(99.0, 1));
  b::kriging k(b::rescaled(sites), b::with_errors(z, 0), both);
  k.update(b::with_errors(z, {0, 0, 0, 0}));
  every_field(k);
  EXPECT(b::fit_kriging(sites, b::with_errors(z, 0.1), covariance()).variance({9, 9}) > 0);

  const std::vector<b::variogram_bin> bins = b::variogram({0, 1, 2}, {1, 3, 2}, {0, 1, 2});
  const auto [pairs, distance, semivariance] = bins[0];
  EXPECT(pairs == bins[0].pairs && distance == bins[0].distance && semivariance == bins[0].semivariance && pairs == 2);
}

}  // namespace

int main() {
  tables();
  grids();
  degrees();
  fits();
  surfaces();
  models();
  return failures;
}
