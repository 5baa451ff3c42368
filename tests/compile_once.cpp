// Every public class under `extern template`, with ranges of several types. The instances are the program's other half.
#include "instances/instances.hpp"

#include <cmath>
#include <cstdio>
#include <list>

namespace {

using namespace batten;
using numbers = std::vector<double>;
using xy = std::array<double, 2>;
using xyz = std::array<double, 3>;

int failures = 0;

void expect(double found, double wanted, int where = __builtin_LINE()) {
  if (std::abs(found - wanted) < 1e-9) return;
  std::printf("line %d: %.12g is not %.12g\n", where, found, wanted);
  ++failures;
}

const numbers x{0, 1, 2, 3}, line{1, 3, 5, 7}, twos{2, 2, 2, 2}, zeros(4);

/// f has that value at 2, and that slope.
template <class F>
void curve(const F& f, double value = 5, double slope = 2) {
  numbers out(1);
  expect(f(2), value);
  expect(f.evaluate(numbers{2})[0], value);
  expect(f.evaluate(std::list<int>{2})[0], value);
  expect(f.derivative(2), slope);
  f.derivative(std::array{2.0F}, out);
  expect(out[0], slope);
}

/// f is 1 + 2 x.
template <class F>
void spline(const F& f) {
  curve(f);
  expect(f.cursor()(2), 5);
  expect(f.integral(0, 2), 6);
  expect(f.coefficients(0)[1], 2);
  expect(f.antiderivative().domain().hi, 3);
  expect(f.solve(4).at(0), 1.5);
  expect(f.inverse()(4), 1.5);
  expect(f.inverse().evaluate({4})[0], 1.5);
}

template <class F>
F updated(F f, const numbers& y = line) {
  f.update(y);
  return f;
}

void one_variable() {
  expect(static_cast<double>(locator(x)(1.5)), 1);
  spline(piecewise_polynomial<1>({0, 3}, {{1, 2}}));
  spline(updated(linear(x, zeros)));
  spline(updated(quadratic_spline(x, zeros)));
  spline(updated(cubic_spline(x, zeros)));
  spline(updated(akima(x, zeros)));
  spline(updated(pchip(x, zeros)));
  spline(updated(catmull_rom(x, zeros)));
  spline(updated(any_curve(x, zeros, method::named("pchip"))));
  spline(hermite(x, line, twos));
  spline(quintic_hermite(x, line, twos, zeros));
  spline(updated(b_spline<3>(x, zeros)));
  spline(updated(sliding_lagrange<3>(x, zeros)));
  spline(updated(smoothing_spline(x, zeros, smoothing::lambda(1))));
  spline(updated(least_squares_spline<1>(x, zeros, {})));
  curve(updated(nearest(x, zeros)), 5, 0);
  curve(updated(step_function(x, zeros)), 5, 0);
  expect(nearest(x, line).antiderivative()(1) + step_function(x, line).integral(0, 1), 3);
  curve(updated(log_curve(x, zeros)));
  expect(log_curve(x, line).solve(4).at(0) + log_curve(x, line).integral(0, 2), 7.5);
  curve(updated(lagrange(x, zeros)));
  expect(lagrange(x, line).integral(0, 2), 6);
  curve(updated(rational(x, zeros)));
  curve(updated(trigonometric(x, zeros, 4), twos), 2, 0);
  curve(updated(sinc(x, zeros, window::lanczos(2)), twos), 2, 0);
  expect(sinc(x, line, window::lanczos(2)).change_rate(2, 1)[4], 5);

  const spline_path road({{0, 0}, {4, 0}});
  expect(road(1)[0] + road.evaluate({1})[0][0] + road.tangent(1)[0] + road.curvature(1), 3);
  expect(road.closest({1, 2}).distance, 2);
}

/// f is 1 + 2 x + 3 y, at least at the point (1, 1).
template <class F>
void surface(const F& f) {
  expect(f(1, 1), 6);
  expect(f.evaluate(std::vector<xy>{{1, 1}})[0], 6);
  expect(f.evaluate(std::list<std::array<float, 2>>{{1, 1}})[0], 6);
}

void grids() {
  const numbers ends{0, 2}, z{1, 7, 5, 11};
  const grid plane = updated(grid(axes(ends, ends), zeros), z);
  surface(plane);
  surface(bilinear(ends, ends, z));
  surface(smoothing_grid(axes(ends, ends), z));
  surface(smoothing_grid(axes(ends, ends), {{0, 0}, {0, 2}, {2, 0}, {2, 2}}, z));
  surface(updated(log_grid(axes(ends, ends), zeros), z));
  expect(log_grid(axes(ends, ends), z).gradient({1, 1})[1], 3);
  expect(plane.value_and_hessian({1, 1}).gradient[1] + plane.solve_along(1, {1, 0}, plane(1, 1)), 4);
  numbers value(1), slopes(2);
  plane.value_and_gradient({{1, 1}}, value, slopes);
  expect(slopes[1], 3);
  updated(field_grid(axes(ends, ends), zeros, 1), z).value_and_gradient({1, 1}, value, slopes);
  expect(slopes[1], 3);
  expect(plane.cursor()(1, 1) + plane.derivative({1, 1}, {1, 0}) + plane.gradient({1, 1})[1], 11);
  expect(plane.resample(axes({1}, {1}))[0], 6);

  const factors weights(ends, {1}, method::linear());
  expect(weights.apply({2, 4})[0] + weights.apply_transposed({2})[0] + weights.dense()[0] + weights.sparse().weights[0],
         5);
}

void scattered() {
  const std::vector<xy> sites{{0, 0}, {3, 0}, {0, 3}, {1, 1}};
  const numbers z{1, 7, 10, 6};
  expect(static_cast<double>(delaunay(sites).triangles().size()), 3);
  const triangulated flat = updated(triangulated(sites, zeros), z);
  surface(flat);
  expect(flat.gradient({1, 0.5})[0] + flat.weights({4.0 / 3, 1.0 / 3}).weights[0], 2 + 1.0 / 3);
  expect(factors(flat, {{1, 1}}).apply(z)[0], 6);
  surface(updated(clough_tocher(sites, zeros), z));
  expect(clough_tocher(sites, z, {{0, 1, 2}}).gradient({1, 1})[1], 3);
  surface(updated(natural_neighbour(sites, zeros), z));
  surface(updated(nearest_neighbour(sites, zeros), z));
  expect(static_cast<double>(nearest_neighbour(sites, z).index({3, 1})), 1);
  surface(updated(inverse_distance(sites, zeros), z));
  surface(updated(rbf(sites, zeros), z));
  expect(rbf(sites, z).gradient({1, 2})[0], 2);

  const kriging model = updated(kriging(sites, zeros, covariance::exponential(1), {.trend = trend::linear}), z);
  surface(model);
  numbers means(1), variances(1);
  model.predict({{2, 2}}, means, variances);
  expect(means[0] + model.gradient({2, 2})[1], 14);
  expect(variances[0], model.variance({2, 2}));
  expect(model.weights({1, 1})[3] + model.cross_validate()[3] + model.jitter({1, 1}), 1);
  expect(std::isfinite(model.log_likelihood()) ? 1 : 0, 1);
  surface(fit_kriging(sites, z, covariance::exponential(1)));

  const std::vector<xyz> corners{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  expect(static_cast<double>(delaunay_3d(corners).tetrahedra().size()), 1);
  const triangulated_3d solid = updated(triangulated_3d(corners, zeros));
  expect(solid(0.25, 0.25, 0.25) + solid.evaluate(corners)[1] + solid.gradient({0.1, 0.1, 0.1})[0], 9);
  expect(solid.weights({0.25, 0.25, 0.25}).weights[0], 0.25);
}

}  // namespace

int main() {
  one_variable();
  grids();
  scattered();
  return failures == 0 ? 0 : 1;
}
