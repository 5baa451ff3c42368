// Each method's worst error against the same method in 50-digit arithmetic, beside GSL and Boost where they have it.
#include "../tests/support/boost_interpolators.hpp"
#include "data.hpp"
#include "gsl_curve.hpp"

#include <batten/batten.hpp>

#include <gsl/gsl_spline2d.h>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include <cstdio>
#include <functional>
#include <numbers>

namespace bench {
namespace {

using precise = boost::multiprecision::cpp_bin_float_50;
using precise_numbers = std::vector<precise>;
using curve = std::function<double(double)>;
using peer_builder = std::function<curve(const numbers&, const numbers&)>;

/// Even, uneven, clustered, and uneven with the offset of a timestamp.
numbers knots_of_kind(int kind, std::size_t n) {
  numbers x = kind == 0 ? batten::linspace(0, static_cast<double>(n - 1), n) : uneven_knots(n);
  const numbers gaps = uniform(0.25, 1.75, n, 1);
  for (std::size_t i = 1; i < n && kind == 2; ++i) x[i] = x[i - 1] + gaps[i] * (i % 4 == 0 ? 1 : 1e-3);
  for (double& knot : x) knot += kind == 3 ? 1.7e9 : 0;
  return x;
}

struct setup {
  std::size_t knots = 200;
  std::size_t margin = 0;  ///< intervals left out at each end, where the peer has other end rules
  int kinds = 4;
  bool smooth = false;
};

/// White noise, or a wave that the knots resolve. Either is periodic.
numbers values_on(const numbers& x, bool smooth) {
  numbers y = uniform(-1, 1, x.size(), 3);
  const double turns = std::ceil(static_cast<double>(x.size()) / 40);
  for (std::size_t i = 0; i < x.size() && smooth; ++i) {
    y[i] = std::sin(2 * std::numbers::pi * turns * (x[i] - x.front()) / (x.back() - x.front()));
  }
  y.back() = y.front();
  return y;
}

/// Central differences, as doubles.
template <class T>
numbers slopes_of(const std::vector<T>& x, const std::vector<T>& y) {
  numbers slopes(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const std::size_t before = i - (i > 0 ? 1 : 0);
    const std::size_t after = std::min(i + 1, x.size() - 1);
    const auto change = [&](const std::vector<T>& v) {
      return static_cast<double>(v[after]) - static_cast<double>(v[before]);
    };
    slopes[i] = change(y) / change(x);
  }
  return slopes;
}

/// Positive, and still doubles.
template <class T>
std::vector<T> raised(std::vector<T> y) {
  for (T& value : y) value = static_cast<double>(value) + 1.5;
  return y;
}

template <class T>
std::vector<T> every_tenth(const std::vector<T>& x) {
  std::vector<T> inner;
  for (std::size_t i = 10; i + 1 < x.size(); i += 10) inner.push_back(x[i]);
  return inner;
}

/// Errors are in units of 2⁻⁵² times the largest value, over single queries and a batch.
template <std::copy_constructible Build>
void report(const char* method, const setup& with, Build build, const char* peer_name = "",
            const peer_builder& peer = {}) {
  std::printf("| %s | %s |", method, peer_name);
  for (int kind = 0; kind < 4; ++kind) {
    if (kind >= with.kinds) {
      std::printf(" |");
      continue;
    }
    const numbers x = knots_of_kind(kind, with.knots);
    const numbers y = values_on(x, with.smooth);
    const auto margin = static_cast<std::ptrdiff_t>(with.margin);
    const numbers q = queries_among(numbers(x.begin() + margin, x.end() - margin), 2000);
    const auto f = build(x, y);
    const auto truth = build(precise_numbers(x.begin(), x.end()), precise_numbers(y.begin(), y.end())).evaluate(q);
    const numbers batch = f.evaluate(q);
    const curve other = peer ? peer(x, y) : curve(f);
    double size = 0;
    double ours = 0;
    double theirs = 0;
    for (std::size_t k = 0; k < q.size(); ++k) {
      const auto miss = [&](double value) { return std::abs(static_cast<double>(truth[k] - value)); };
      size = std::max(size, miss(0));
      ours = std::max({ours, miss(f(q[k])), miss(batch[k])});
      theirs = std::max(theirs, miss(other(q[k])));
    }
    std::printf(" %.2g", ours / size * 0x1p52);
    if (peer) std::printf(" (%.2g)", theirs / size * 0x1p52);
    std::printf(" |");
  }
  std::printf("\n");
}

/// A grid on x and x, seen along a line across it.
template <class T>
struct crossing {
  batten::grid<2, T> g;
  T sum;

  T operator()(const T& q) const { return g(q, sum - q); }
  std::vector<T> evaluate(const numbers& q) const {
    std::vector<std::array<T, 2>> points;
    points.reserve(q.size());
    for (const double at : q) points.push_back({T(at), T(static_cast<double>(sum) - at)});
    return g.evaluate(points);
  }
};

template <batten::detail::method M>
void report_grid(const char* name, const M& method, const gsl_interp2d_type* type) {
  const auto table = [](const numbers& x) { return uniform(-1, 1, x.size() * x.size(), 4); };
  const auto build = [&]<class T>(const std::vector<T>& x, const std::vector<T>& /*y*/) {
    const double sum = static_cast<double>(x.front()) + static_cast<double>(x.back());
    return crossing<T>{{batten::axes(x, x), table(numbers(x.size())), method}, sum};
  };
  report(name, {.knots = 24}, build, "GSL", [&](const numbers& x, const numbers& /*y*/) {
    const std::shared_ptr<gsl_spline2d> spline(gsl_spline2d_alloc(type, x.size(), x.size()), gsl_spline2d_free);
    gsl_spline2d_init(spline.get(), x.data(), x.data(), table(x).data(), x.size(), x.size());
    return [spline, sum = x.front() + x.back()](double q) {
      return gsl_spline2d_eval(spline.get(), sum - q, q, nullptr, nullptr);
    };
  });
}

#define BUILD(...) []([[maybe_unused]] const auto& x, const auto& y) { return __VA_ARGS__; }

void report_all(bool smooth) {
  using namespace batten;
  std::printf("\n| %s | peer | even | uneven | clustered | offset |\n|---|---|---|---|---|---|\n",
              smooth ? "smooth values" : "random values");
  report("linear", {.smooth = smooth}, BUILD(linear(x, y)), "GSL", gsl(gsl_interp_linear));
  report("quadratic spline", {.smooth = smooth}, BUILD(quadratic_spline(x, y)));
  report("cubic, natural", {.smooth = smooth}, BUILD(cubic_spline(x, y)), "GSL", gsl(gsl_interp_cspline));
  report("cubic, periodic", {.smooth = smooth}, BUILD(cubic_spline(x, y, ends::periodic)), "GSL",
         gsl(gsl_interp_cspline_periodic));
  report("cubic, not-a-knot", {.smooth = smooth}, BUILD(cubic_spline(x, y, ends::not_a_knot)));
  report("Akima, classic", {.smooth = smooth}, BUILD(akima(x, y)), "GSL", gsl(gsl_interp_akima));
  report("Akima, modified", {.margin = 2, .smooth = smooth}, BUILD(akima(x, y, akima_rule::modified)), "Boost",
         BUILD(boosts::makima(numbers(x), numbers(y))));
  report("PCHIP", {.margin = 1, .smooth = smooth}, BUILD(pchip(x, y)), "Boost",
         BUILD(boosts::pchip(numbers(x), numbers(y))));
  report("Hermite", {.smooth = smooth}, BUILD(hermite(x, y, slopes_of(x, y))), "Boost",
         BUILD(boosts::cubic_hermite(numbers(x), numbers(y), slopes_of(x, y))));
  report("Catmull-Rom", {.smooth = smooth}, BUILD(catmull_rom(x, y)));
  report("`b_spline<5>`", {.smooth = smooth}, BUILD(b_spline(x, y, of_degree<5>)));
  report("`sliding_lagrange<7>`", {.smooth = smooth}, BUILD(sliding_lagrange(x, y, of_degree<7>)));
  report("quintic Hermite", {.smooth = smooth}, BUILD(quintic_hermite(x, y, slopes_of(x, y), numbers(x.size()))));
  report("PCHIP in ln y", {.smooth = smooth}, BUILD(log_curve(x, logs(raised(y)), method::pchip())));
  report("smoothing, λ = 1", {.smooth = smooth}, BUILD(smoothing_spline(x, y, smoothing::lambda(1))));
  report("least squares, cubic", {.smooth = smooth}, BUILD(least_squares_spline(x, y, of_degree<3>, every_tenth(x))));
  report("Lagrange", {.knots = 16, .smooth = smooth}, BUILD(lagrange(x, y)), "GSL", gsl(gsl_interp_polynomial));
  report("rational", {.smooth = smooth}, BUILD(rational(x, y)), "Boost",
         BUILD(boosts::barycentric_rational<double>(x.data(), y.data(), x.size())));
  report("trigonometric", {.kinds = 1, .smooth = smooth}, BUILD(trigonometric(x, y, x.size())));
  report("sinc", {.kinds = 1, .smooth = smooth}, BUILD(sinc(x, y)), "Boost",
         BUILD(boosts::whittaker_shannon(numbers(y), 0.0, 1.0)));
  report("sinc, kaiser(8, 11)", {.kinds = 1, .smooth = smooth}, BUILD(sinc(x, y, window::kaiser(8, 11))));
  report("kriging, exponential(2)", {.knots = 48, .smooth = smooth}, BUILD(kriging(x, y, covariance::exponential(2))));
  report("`rbf`, thin plate", {.knots = 48, .smooth = smooth}, BUILD(rbf(x, y)));
  report("inverse distance", {.knots = 48, .smooth = smooth}, BUILD(inverse_distance(x, y)));
  if (smooth) return;
  report_grid("bilinear", method::linear(), gsl_interp2d_bilinear);
  report_grid("bicubic", method::cubic_spline(), gsl_interp2d_bicubic);
}

/// A mesh takes no wider type, so its surfaces are held against a plane, which they should reproduce. The sites are on
/// a fine lattice, where its values are exact.
template <std::size_t N, std::copy_constructible Build>
void report_plane(const char* method, Build build) {
  using point = std::array<double, N>;
  std::printf("| %s |", method);
  for (int kind = 0; kind < 3; ++kind) {
    const double offset = kind == 2 ? 4e6 : 0;
    const auto place = [&](std::size_t n, double lo, double hi, unsigned seed) {
      const numbers all = uniform(lo, hi, N * n, seed);
      std::vector<point> points(n);
      for (std::size_t k = 0; k < N * n; ++k) points[k / N][k % N] = offset + std::round(all[k] * 0x1p28) * 0x1p-28;
      return points;
    };
    const auto plane = [&](const point& p) { return 1 + (p[0] - offset) - 2 * (p[N - 1] - offset); };
    std::vector<point> sites = place(1000, 0, 1, 1);
    numbers z;
    for (point& p : sites) {
      if (kind == 1) p[1] = std::round(p[1] * 8) / 8;
      z.push_back(plane(p));
    }
    const auto f = build(sites, z);
    const std::vector<point> q = place(2000, 0.2, 0.8, 2);
    const numbers batch = f.evaluate(q);
    double worst = 0;
    for (std::size_t k = 0; k < q.size(); ++k) {
      worst = std::max({worst, std::abs(f(q[k]) - plane(q[k])), std::abs(batch[k] - plane(q[k]))});
    }
    std::printf(" %.2g |", worst / 2 * 0x1p52);
  }
  std::printf("\n");
}

void report_planes() {
  using namespace batten;
  std::printf("\n| on a plane | uniform | survey lines | map coordinates |\n|---|---|---|---|\n");
  report_plane<2>("`triangulated`", BUILD(triangulated(x, y)));
  report_plane<2>("`natural_neighbour`", BUILD(natural_neighbour(x, y)));
  report_plane<2>("`clough_tocher`", BUILD(clough_tocher(x, y)));
  report_plane<3>("`triangulated_3d`", BUILD(triangulated_3d(x, y)));
}

/// Errors in float against double, in units of 2⁻²³ times the largest of the piece's own values.
template <std::copy_constructible Build>
void report_float(const char* method, Build build) {
  struct units {
    double x, y, decades;
  };
  std::printf("| %s |", method);
  for (const units& in : {units{1, 1, 0}, units{1e7, 1e-23, 0}, units{1e-20, 1e30, 0}, units{1, 1e20, 50}}) {
    numbers x = uneven_knots(200);
    numbers y = uniform(1, 2, x.size(), 3);
    const auto rounded = [](double v) { return static_cast<double>(static_cast<float>(v)); };
    const auto narrow = [](const numbers& v) { return std::vector<float>(v.begin(), v.end()); };
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = rounded(x[i] * in.x);
      y[i] = rounded(y[i] * in.y * std::pow(10.0, -in.decades * static_cast<double>(i) / 200));
    }
    const auto truth = build(x, y);
    const auto f = build(narrow(x), narrow(y));
    double worst = 0;
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      const std::vector<float> q = narrow(batten::linspace(x[i], x[i + 1], 32));
      const std::vector<float> batch = f.evaluate(q);
      const numbers wanted = truth.evaluate(q);
      double size = 0;
      for (const double v : wanted) size = std::max(size, std::abs(v));
      for (std::size_t k = 0; k < q.size(); ++k) {
        worst = std::max({worst, std::abs(f(q[k]) - wanted[k]) / size, std::abs(batch[k] - wanted[k]) / size});
      }
    }
    std::printf(" %.2g |", worst * 0x1p23);
  }
  std::printf("\n");
}

void report_floats() {
  using namespace batten;
  std::printf("\n| `float` | near 1 | x 1e7, y 1e-23 | x 1e-20, y 1e30 | y over 50 decades |\n|---|---|---|---|---|\n");
  report_float("linear", BUILD(linear(x, y)));
  report_float("quadratic spline", BUILD(quadratic_spline(x, y)));
  report_float("cubic, natural", BUILD(cubic_spline(x, y)));
  report_float("Akima, classic", BUILD(akima(x, y)));
  report_float("PCHIP", BUILD(pchip(x, y)));
  report_float("Catmull-Rom", BUILD(catmull_rom(x, y)));
  report_float("`b_spline<5>`", BUILD(b_spline(x, y, of_degree<5>)));
  report_float("`sliding_lagrange<7>`", BUILD(sliding_lagrange(x, y, of_degree<7>)));
  report_float("linear in ln y", BUILD(log_curve(x, logs(y))));
}

}  // namespace
}  // namespace bench

int main() {
  for (const bool smooth : {true, false}) bench::report_all(smooth);
  bench::report_planes();
  bench::report_floats();
}
