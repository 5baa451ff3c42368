// batten in the host code of a CUDA file. It is linked with half.cpp, which uses the same templates.
#include <batten/batten.hpp>
#include <batten/parallel.hpp>

__global__ void twice(double* values) { values[threadIdx.x] *= 2; }

double wide() {
  using namespace batten;
  const std::vector<double> x{0, 1, 3}, y{0, 1, 9}, q(40, 2.0);
  const std::vector<float> narrow{0, 1, 2};
  static constexpr fixed_table table(std::array{0.0, 2.0}, std::array{0.0, 1.0}, method::pchip());
  const auto sites = points(x, y);
  const grid<2> plane(axes(x, x), std::vector<double>(9, 1), method::pchip());
  const double ones[] = {table.cursor()(2),
                         plane.cursor()(2, 2),
                         plane.resample(axes(q, q))[0],
                         pchip(x, y).inverse().evaluate(y)[1],
                         sinc(narrow, narrow, window::lanczos(2)).change_rate(2, 1)[2],
                         nearest(x, y)(1.2),
                         pchip(narrow, narrow).evaluate(std::vector<float>(40, 1))[39],
                         akima(x, y).solve(1).at(0),
                         catmull_rom(with_period(x, 4), y)(5),
                         log_curve(logs(with_jumps({1, 4})), logs({1, 16})).evaluate(q)[39] / 4,
                         log_grid(axes(logs({1, 4})), logs({1, 16})).evaluate(q)[39] / 4,
                         grid(axes(x), y, method::catmull_rom()).evaluate(q)[39] / 4,
                         lagrange(x, y).evaluate(q)[39] / 4,
                         b_spline<4>(x, y)(2) / 4,
                         grid(axes(x), y, method::sliding_lagrange<3>())(2) / 4,
                         quintic_hermite(x, y, y, y)(1),
                         smoothing_spline(x, x, smoothing::freedom(2.5))(1),
                         least_squares_spline<1>(x, x, {})(1),
                         tabulate([](double t) { return t; }, 0, 2, 1e-9)(1),
                         spline_path({{0, 0}, {4, 0}}).evaluate(q)[39][0] / 2,
                         sinc(narrow, narrow, window::lanczos(2)).evaluate({1})[0],
                         grid(axes(x), x, method::cubic_spline()).evaluate(q)[39] / 2,
                         bilinear(x, {0}, x).evaluate(points({1}, {0}))[0],
                         factors(x, q, method::linear()).apply(x)[39] / 2,
                         triangulated(sites, x)(1, 2),
                         nearest_neighbour(sites, x)(1, 2),
                         rbf(sites, x)(1, 2),
                         clough_tocher(sites, x)(1, 2),
                         factors(natural_neighbour(rescaled(sites), x), {{1, 2}}).apply(x)[0],
                         inverse_distance(clean_sites(sites, x).sites, x, {.power = 2.5})(1, 1),
                         triangulated_3d(on_sphere({0, 90, 180, 0}, {0, 0, 0, 90}), {1, 0, 0, 0})(1, 0, 0),
                         fit_kriging(x, y, covariance::exponential(1))(1),
                         kriging({0, 1, 2}, {1, 3, 2}, covariance::exponential(1))(0.5) / 1.984181193533635};
  for (const double one : ones) {
    if (!(std::abs(one - 1) < 1e-12)) return 0;
  }
  try {
    return lagrange<double>({}, {0})(0);  // an empty list is no list of one zero
  } catch (const std::invalid_argument&) {
  }
  std::vector<double> out(q.size());
  parallel_evaluate(cubic_spline(x, y), q, out);
  return out[39];
}
