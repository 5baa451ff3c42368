// Every call on float and double data, at every vector level, as simulation codes and fibres run them: on a small
// stack, and with traps on for invalid, division by zero and overflow. It needs POSIX threads.
#include "../support/solids.hpp"

#include <batten/batten.hpp>
#include <batten/parallel.hpp>

#include <pthread.h>

#include <cfenv>
#include <complex>
#include <cstdio>
#include <functional>
#include <limits>

namespace {

using namespace batten;

constexpr int faults = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
constexpr std::ptrdiff_t promised_stack = std::ptrdiff_t{32} * 1024;
int failures = 0;
std::ptrdiff_t deepest = 0;

/// Stops the compiler from dropping the work, or from knowing the number.
template <class R>
R used(R result) {
  __asm__ volatile("" : : "r"(&result) : "memory");
  return result;
}

/// Runs the work on a stack that was painted, to see how much of the paint is left. Where a processor can't trap, the
/// flags still tell.
void check(const char* name, const std::function<void()>& work, std::ptrdiff_t allowed = promised_stack) {
  constexpr unsigned char paint = 0xA5;
  alignas(65536) static unsigned char stack[1 << 20];
  std::fill(std::begin(stack), std::end(stack), paint);
  struct job {
    const std::function<void()>& work;
    const unsigned char* top = nullptr;
    int raised = 0;
  } one{work};
  const auto run = [](void* given) -> void* {
    job& own = *static_cast<job*>(given);
    own.top = static_cast<const unsigned char*>(__builtin_frame_address(0));
    std::feclearexcept(faults);
#if defined(__GLIBC__)
    if (std::getenv("FLAGS_ONLY") == nullptr)
      feenableexcept(faults);  // set it to list every fault, and not stop at one
    const int traps = fegetexcept();
    own.work();
    if (fegetexcept() != traps) own.raised = -1;
#else
    own.work();
#endif
    own.raised |= std::fetestexcept(faults);
    return nullptr;
  };
  pthread_attr_t options;
  pthread_t thread{};
  if (pthread_attr_init(&options) != 0 || pthread_attr_setstack(&options, stack, sizeof stack) != 0 ||
      pthread_create(&thread, &options, run, &one) != 0 || pthread_join(thread, nullptr) != 0) {
    std::abort();
  }
  const std::ptrdiff_t depth = one.top - std::find_if(stack, std::end(stack), [](int byte) { return byte != paint; });
  deepest = std::max(deepest, depth);
  if (depth <= allowed && one.raised == 0) return;
  std::printf("%s at level %s: %td bytes of stack, flags %d\n", name, simd::name(simd::active()), depth, one.raised);
  ++failures;
}

/// An error takes stack too.
template <class Fn>
void allowing_errors(Fn fn) {
  try {
    fn();
  } catch (const std::logic_error&) {
    used(0);
  }
}

/// Each knot, each middle, the numbers next to the knots, and some far outside.
template <class T>
std::vector<T> queries_for(const std::vector<T>& x) {
  std::vector<T> q;
  for (std::size_t i = 0; i + 1 < x.size(); ++i) {
    q.insert(q.end(), {x[i], std::nextafter(x[i], x[i + 1]), x[i] / 2 + x[i + 1] / 2});
  }
  const T most = std::numeric_limits<T>::max();
  q.insert(q.end(), {x.back(), x.back() * 2, most, -most, -1});
  return q;
}

template <class T>
struct table {
  std::vector<T> x, y, q;

  /// Flat runs, a straight one, zeros and a peak.
  table(std::size_t n, double (*knot)(double), double size) {
    constexpr double pattern[] = {0, 0, 0, 1, 2, 3, 3, 3, -1, 0.5, 0};
    for (std::size_t i = 0; i < n; ++i) {
      x.push_back(static_cast<T>(knot(static_cast<double>(i))));
      y.push_back(static_cast<T>(pattern[(i + 11 - n % 8) % 11] * size));
    }
    q = queries_for(x);
  }
};

template <class T>
std::vector<table<T>> tables(bool even) {
  const auto steps = [](double i) { return i; };
  std::vector<table<T>> all{{2, steps, 1}, {3, steps, 1}, {11, steps, 0}, {12, steps, 1e30}, {90, steps, 1}};
  all.emplace_back(21, [](double i) { return i * 0x1p-12; }, 1e-30);
  if (even) return all;
  all.emplace_back(40, [](double i) { return std::pow(3.0, i); }, 1);
  all.emplace_back(400, [](double i) { return i + 1e4 * std::floor(i / 100); }, 1);
  return all;
}

template <class F, class T>
void query_curve(F f, const table<T>& t) {
  std::vector<typename F::value_type> out(t.q.size());
  for (int order = 0; order <= 2; ++order) {
    for (const T q : t.q) allowing_errors([&] { used(order == 0 ? f(q) : f.derivative(q, order)); });
    allowing_errors([&] { f.derivative(t.q, out, order); });
    if constexpr (requires { f.solve(0, 0); } && std::is_arithmetic_v<typename F::value_type>) {
      for (const T level : {T(0), t.y[1], T(0.3), t.q.back()}) used(f.solve(level, order));
    }
  }
  used(f.evaluate(f.knots()));
  for (const T q : t.q) allowing_errors([&] { used(f.evaluate({t.x[0], q})); });
  if constexpr (requires { f.cursor(); }) {
    auto along = f.cursor();
    for (const T q : t.q) allowing_errors([&] { used(along(q)); });
  }
  if constexpr (requires { f.view(); }) {
    for (const T q : t.q) used(f.view()(q)), used(f.view().derivative(q));
  }
  if constexpr (requires { f.change_rate(1, 1); }) {
    allowing_errors([&] { used(f.change_rate(3, 1)), used(f.change_rate(17, 40)); });
  }
  if constexpr (requires { f.solve(0); } && std::is_arithmetic_v<typename F::value_type>) used(f.solve(1));
  if constexpr (requires { f.integral(0, 1); }) {
    for (const T q : {t.x.back(), t.q[2], t.q[t.q.size() - 2]}) allowing_errors([&] { used(f.integral(t.x[0], q)); });
  }
  if constexpr (requires { f.antiderivative(); }) used(f.antiderivative()(t.q[2]));
}

const outside rules[] = {outside::error,  outside::nan,    outside::fill(1), outside::hold,
                         outside::linear, outside::extend, outside::wrap,    outside::tile};

template <class T, class Build>
void check_curve(const char* name, bool even, Build build) {
  const std::vector<table<T>> all = tables<T>(even);
  check(name, [&] {
    for (const table<T>& t : all) {
      for (const outside& rule : rules) allowing_errors([&] { query_curve(build(t.x, t.y, rule), t); });
    }
  });
}

template <class T>
std::vector<T> with_repeat(std::vector<T> x) {
  x[x.size() / 2] = x[x.size() / 2 - 1];
  return x;
}

template <class T>
std::vector<T> sizes_of(std::vector<T> all, double more) {
  for (T& one : all) one = std::abs(one) + static_cast<T>(more);
  return all;
}

#define CURVE(even, ...) \
  check_curve<T>(#__VA_ARGS__, even, [](const auto& x, const auto& y, const outside& rule) { return __VA_ARGS__; })

template <class T>
void check_curves() {
  CURVE(false, nearest(x, y, rule));
  CURVE(false, linear(x, y, rule));
  CURVE(false, quadratic_spline(x, y, rule));
  CURVE(false, cubic_spline(x, y, ends::not_a_knot, rule));
  CURVE(false, cubic_spline(x, y, ends::periodic, rule));
  CURVE(false, akima(x, y, rule));
  CURVE(false, pchip(x, y, rule));
  CURVE(false, hermite(x, y, y, rule));
  CURVE(false, linear(x, std::vector<std::complex<T>>(y.begin(), y.end()), rule));
  CURVE(false, step_function(with_jumps(with_repeat(x)), y, rule));
  CURVE(false, cubic_spline(with_jumps(with_repeat(x)), y, rule));
  CURVE(false, catmull_rom(with_period(x, 2 * x.back()), y, rule));
  CURVE(false, log_curve(x, logs(sizes_of(y, 0)), rule));
  CURVE(false, log_curve(logs(sizes_of(x, x[1])), logs(sizes_of(y, 1e-30)), method::pchip(), rule));
  CURVE(false, lagrange(x, y, rule));
  CURVE(false, rational(x, y, rule));
  CURVE(true, trigonometric(x, y, x.back() + x[1], rule));
  CURVE(true, sinc(x, y, rule));
  CURVE(true, sinc(x, y, window::kaiser(3, 5), rule));
  CURVE(true, fixed_table(std::array{x[0], x[1], 2 * x[1]}, std::array{y[0], y[0], y[1]}, method::pchip(), rule));
  check("inverse", [] {
    for (const table<T>& t : tables<T>(false)) {
      std::vector<T> rising = t.y;
      std::sort(rising.begin(), rising.end());
      const auto g = pchip(t.x, rising).inverse(outside::hold);
      const std::vector<T> q = queries_for(rising);
      used(g.evaluate(q));
      for (const T level : q) used(g(level));
    }
  });
  check("helpers", [] {
    const T most = used(std::numeric_limits<T>::max());
    const std::vector<T> wide = linspace(-most, most, 9);
    used(locator(wide)(most) + chebyshev_nodes(-most, most, 9).size() + check_samples(wide, wide).message().size());
    used(clean_samples(std::vector<T>(9), wide));
    used(unwrap(wide, 360));
    used(clean_sites(std::vector<T>(9), wide));
    used(on_sphere(wide, linspace(T(-90), T(90), 9), most));
  });
}

template <class T, class Methods>
void check_grid(const char* name, const Methods& methods) {
  const std::vector<table<T>> all = tables<T>(true);
  check(name, [&] {
    for (const table<T>& t : {all[1], all[3], all[5]}) {
      std::vector<T> z;
      for (const T u : t.y) {
        for (const T v : t.y) z.push_back(u + v);
      }
      const auto p = points(t.q, std::vector<T>(t.q.rbegin(), t.q.rend()));
      for (const outside& rule : rules) {
        const grid g(axes(t.x, t.x), z, methods, rule);
        auto particle = g.cursor();
        for (const auto& one : p) {
          allowing_errors(
              [&] { used(g(one)), used(g(one[0], one[0])), used(g.gradient(one)), used(g.derivative(one, {2, 1})); });
          allowing_errors([&] { used(particle(one)); });
          allowing_errors([&] { used(g.solve_along(0, one, z[1])); });
        }
        allowing_errors([&] {
          const auto view = g.view();
          for (const auto& one : p) used(view(one)), used(view.gradient(one)), used(view.solve_along(0, one, z[1]));
        });
        allowing_errors([&] { used(g.evaluate(p)); });
        allowing_errors([&] { used(g.resample(axes(t.q, t.x))); });
        allowing_errors([&] {
          const factors H(axes(t.x, t.x), p, methods, rule);
          used(H.apply_transposed(H.apply(z))), used(H.dense());
        });
      }
    }
  });
}

template <class T>
void check_grids() {
  check_grid<T>("bilinear", method::linear());
  check_grid<T>("bicubic", method::cubic_spline());
  check_grid<T>("nearest and quadratic", per_axis(method::nearest(), method::quadratic_spline()));
  check_grid<T>("spline and pchip", per_axis(method::cubic_spline(), method::pchip()));
  check_grid<T>("steps and catmull_rom", per_axis(method::step_function(), method::catmull_rom()));
  check_grid<T>("pchip and akima", per_axis(method::pchip(), method::akima()));
  check("log_grid", [] {
    const table<T> t = tables<T>(true)[3];
    const std::vector<T> x = sizes_of(t.x, 1), z(x.size() * x.size(), 5);
    const log_grid g(axes(logs(x), with_period(x, 20)), logs(z), method::catmull_rom(),
                     per_axis(outside::linear, outside::wrap));
    used(g.evaluate(points(t.q, t.q)));
    for (const T q : t.q) used(g(q, q)), used(g.gradient({q, q}));
  });
  check_grid<T>("akima and sinc", per_axis(method::akima(), method::sinc()));
  check_grid<T>("kriging axes", method::kriging(covariance::matern32(1e-3)));
  check("a field in space", [] {
    const std::vector<T> x{0, 1, 2}, q = queries_for(x);
    const grid g(axes(x, x, x), std::vector<std::array<T, 3>>(27, {0, 1, std::numeric_limits<T>::lowest()}),
                 outside::wrap);
    used(g.evaluate(points(q, q, q)));
    for (const T u : q) used(g(u, q[2], q[2]));
  });
  check("a raster of the lowest number", [] {
    const bilinear g(std::vector<T>{0, 3}, std::vector<T>{0, 7}, std::vector<T>(4, std::numeric_limits<T>::lowest()));
    for (const T q : linspace(T(0), T(3), 100)) used(g(q, q));
  });
}

void check_many_axes() {
#if defined(__OPTIMIZE__)
  constexpr std::size_t rank = 16;
#else
  constexpr std::size_t rank = 8;
#endif
  check("many axes", [] {
    const std::vector<std::vector<double>> many(rank, {0, 1});
    const std::vector<double> z(1 << rank, 1);
    const std::vector<double> middle(rank, 0.5), beyond(rank, 2);
    for (const grid<dynamic>& g : {grid(many, z, outside::linear), grid(many, z, method::pchip(), outside::hold)}) {
      used(g.evaluate(middle)[0] + g.evaluate(beyond)[0]);
    }
  });
}

/// The largest kernels, which have an allowance of their own without optimisation.
void check_hessians() {
#if !defined(__OPTIMIZE__)
  constexpr std::size_t count = 20;
  const std::vector<double> x{0, 1, 2, 3}, p(count * 6, 0.5);
  const std::vector<xyz> z(4096);
  const auto six = axes(x, x, x, x, x, x);
  for (const auto& g : {grid(six, z), grid(six, z, method::cubic_spline())}) {
    const auto query = [&] {
      std::vector<xyz> values(count), gradients(count * 6), hessians(count * 6 * 6);
      g.value_and_gradient(p, values, gradients), g.value_and_hessian(p, values, gradients, hessians);
      used(g.value_and_hessian(std::span(p).first(6)));
    };
    check("Hessians of arrays on six axes", query, std::ptrdiff_t{80} * 1024);
  }
#endif
}

template <class T>
void check_sites(const plane_points& given) {
  std::vector<std::array<T, 2>> p, q;
  for (const xy& one : given) {
    if (std::max(std::abs(one[0]), std::abs(one[1])) > std::numeric_limits<T>::max()) return;
    p.push_back({static_cast<T>(one[0]), static_cast<T>(one[1])});
  }
  const T most = std::numeric_limits<T>::max();
  for (std::size_t i = 0; i < 5 * p.size(); ++i) q.push_back({p[i % p.size()][0], p[i * i % p.size()][1]});
  q.insert(q.end(), {{most, -most}, {1, most}, {-5, -5}});
  const std::vector<T> z(p.size(), 1);
  check("delaunay", [&] { allowing_errors([&] { used(delaunay(p)); }); });
  check("triangulated", [&] {
    for (const outside& rule : {outside::hold, outside::nan, outside::error}) {
      allowing_errors([&] {
        const triangulated t =
            rule == outside::nan ? triangulated(p, z, delaunay(p).triangles(), rule) : triangulated(p, z, rule);
        allowing_errors([&] { used(t.evaluate(q)); });
        for (const auto& one : q) used(t(one)), used(t.gradient(one)), used(t.weights(one));
      });
    }
  });
  check("nearest_neighbour", [&] {
    const nearest_neighbour nn(p, z);
    used(nn.evaluate(q));
    for (const auto& one : q) used(nn(one)), used(nn.index(one));
  });
}

/// These work in double, whatever the type of the sites.
void check_surfaces() {
  const auto query = []<class Point>(const auto& f, std::vector<Point> q) {
    for (std::size_t i = 0, n = q.size(); i < 7 * n; ++i) q.push_back(q[i % n]), q.back()[1] = q[i * i % n][1];
    q[0].fill(std::numeric_limits<double>::max());
    used(f.evaluate(q));
    for (const Point& one : q) {
      used(f(one));
      if constexpr (requires { f.gradient(one); }) used(f.gradient(one));
    }
  };
  for (const plane_points& p : awkward_places(40, 80)) {
    const std::vector<double> z(p.size(), 1);
    check("smooth surfaces", [&] {
      allowing_errors([&] { query(clough_tocher(p, z, outside::hold), p); });
      allowing_errors([&] { query(natural_neighbour(rescaled(p), z, outside::hold), p); });
      allowing_errors([&] { query(inverse_distance(p, z, {.power = 2.5}), p); });
      allowing_errors([&] { used(factors(natural_neighbour(p, z), p).apply_transposed(z)); });
      allowing_errors([&] { used(factors(natural_neighbour(p, z), p).sparse()), used(delaunay(p).triangles(1)); });
    });
  }
  check("smoothing_grid", [] {
    const std::vector<double> x = linspace(0, 1e-9, 47);
    std::vector<double> z(x.size() * x.size(), std::numeric_limits<double>::quiet_NaN());
    for (std::size_t i = 0; i < z.size(); i += 45) z[i] = 1e290 * static_cast<double>(i % 7);
    used(smoothing_grid(axes(x, x), z, smoothing::lambda(0)).freedom());
    used(smoothing_grid(axes({0, 1, 2}, {0, 1}), {1, 2, 0, 4, 5, 1}).freedom());
  });
  for (const table<double>& t : tables<double>(false)) {
    check("chosen at run time, and many fields", [&] {
      allowing_errors([&] { used(any_curve(t.x, t.y, method::named("makima"), outside::linear).evaluate(t.q)); });
      allowing_errors([&] {
        std::vector<double> z, values(1), slopes(2), bends(4);
        for (const double y : t.y) z.insert(z.end(), {y, y / 2});
        const field_grid g(axes(t.x, {0, 1}), z, 1, method::cubic_spline(), outside::hold);
        for (const double q : t.q)
          g.value_and_hessian({q, 0.5}, values, slopes, bends), used(g.solve_along(0, {q, 0.5}, t.y[1], 0));
      });
    });
    check("ends, misfits and periods", [&] {
      const std::array<double, 2> rest{};
      allowing_errors([&] { used(b_spline<5>(t.x, t.y, ends::derivatives(rest, rest))(t.q[2])); });
      allowing_errors([&] { used(smoothing_spline(t.x, t.y, smoothing::misfit(1))(t.q[2])); });
      allowing_errors([&] { used(smoothing_spline(with_period(t.x, t.x.back() - t.x[0]), t.y)(t.q[2])); });
      allowing_errors([&] { used(spline_path(points(t.y, t.x), path_rule::centripetal).length()); });
    });
  }
  for (const space_points& p : awkward_solids(40, 81)) {
    check("tetrahedra", [&] {
      allowing_errors([&] { used(delaunay_3d(p).tetrahedra()); });
      allowing_errors([&] { query(triangulated_3d(p, std::vector<double>(p.size(), 1), outside::hold), p); });
    });
  }
}

template <class T, std::size_t N>
void check_kriging() {
  std::vector<std::array<T, N>> p(40);
  std::mt19937 random(1);
  std::vector<T> z;
  for (auto& one : p) {
    for (T& u : one) u = static_cast<T>(random() % 1000) / 100;
    z.push_back(one[0]);
  }
  auto q = p;
  q[0].fill(std::numeric_limits<T>::max());
  q[1].fill(1);
  check("kriging", [&] {
    for (const int neighbours : {0, 5}) {
      const kriging k(p, z, covariance::matern52(3), {.trend = trend::linear, .neighbours = neighbours});
      std::vector<T> means(q.size()), variances(q.size());
      k.predict(q, means, variances);
      used(k.evaluate(q)), used(k.cross_validate()), used(k.log_likelihood());
      for (const auto& one : {q[0], q[1], q[2]})
        used(k.predict(one)), used(k.gradient(one)), used(k.weights(one)), used(k.jitter(one));
    }
    used(fit_kriging(p, z, covariance::squared_exponential(1)).noise());
    used(nearest_neighbour(p, z).evaluate(q));
  });
  check("compound covariances", [&] {
    const auto shape = covariance::spherical(9) * covariance::periodic(4, 1) + covariance::exponential(1e-300);
    if (N == 2) used(fit_kriging(p, with_errors(z, 0.5), shape.rotated(1), {.neighbours = 3}).evaluate(q));
    used(shape.at(1e300)), used(variogram(p, z, {0.0, 1e-9, 1e300})[1].distance);
  });
  check("rbf", [&] {
    for (const radial& shape : {radial::linear, radial::thin_plate, radial::gaussian(1e-300)}) {
      const rbf f(p, z, shape, {.patch = 1});
      used(f.evaluate(q)), used(f.gradient(q[0])), used(f.gradient(q[2]));
    }
  });
}

/// Their pieces are queried as any others are, so this is mostly building.
template <class T>
void check_fits() {
  for (const table<T>& t : tables<T>(false)) {
    check("any degree", [&] {
      allowing_errors([&] {
        query_curve<piecewise_polynomial<7, T>>(b_spline<7, T>(t.x, t.y, ends::natural, outside::extend), t);
      });
      allowing_errors(
          [&] { used(sliding_lagrange<7, T>(t.x, t.y)(t.q[2]) + quintic_hermite(t.x, t.y, t.y, t.y)(t.q[2])); });
      allowing_errors([&] { used(grid(axes(t.x), t.y, method::b_spline<4>(), outside::extend).evaluate(t.q)); });
    });
    check("fits", [&] {
      allowing_errors([&] { used(smoothing_spline(t.x, t.y)(t.q[2])); });
      allowing_errors([&] { used(least_squares_spline<3, T>(t.x, t.y, {t.q[2]})(t.q[2])); });
      allowing_errors([&] { used(tabulate<3>([](T x) { return std::sqrt(x); }, t.x[0], t.x.back(), 1e-4)(t.q[2])); });
    });
    check("rebin", [&] {
      const std::span<const T> values(t.y.data(), t.y.size() - 1);
      for (const bool smooth : {false, true}) {
        allowing_errors([&] { used(rebin(t.x, values, cell_edges(t.x), {smooth, smooth}, outside::wrap)); });
      }
    });
    check("motion", [&] {
      used(interpolate(t.x, t.y, t.q, outside::linear));
      used(interpolate(t.x, t.y, t.q[0], method::catmull_rom(), outside::tile));
      time_buffer<T, T> values(8, outside::linear);
      time_buffer<T, quaternion<T>> turns(8, outside::linear);
      std::vector<quaternion<T>> all;
      for (std::size_t i = 0; i < t.x.size(); ++i) values.push(t.x[i], t.y[i]);
      for (const T q : t.q) used(values(q)), used(values.derivative(q));
      for (std::size_t i = 0; i < t.x.size(); ++i) turns.push(t.x[i], all.emplace_back(quaternion<T>{1, t.y[i], 0, 1}));
      const rotation_spline smooth(t.x, all, outside::linear);
      used(smooth.evaluate(t.q)[0].w);
      for (const T q : t.q) used(turns(q).w), used(smooth(q).w), used(smooth.angular_velocity(q));
    });
    check("noisy track",
          [&] { used(spline_path(with_errors(points(t.y, t.x), (t.x[1] - t.x[0]) / 16)).closest({1, 1}, 0, 2)); });
    check("spline_path", [&] {
      const spline_path path(points(t.y, t.x), outside::linear);
      used(path.evaluate(t.q));
      for (const T q : t.q) used(path(q)), used(path.tangent(q)), used(path.curvature(q)), used(path.closest({q, q}));
    });
  }
}

template <class T>
void check_type() {
  check_curves<T>();
  check_fits<T>();
  check_grids<T>();
  for (const plane_points& p : awkward_places(40, 80)) check_sites<T>(p);
  plane_points graded;  // each cluster holds a far smaller one
  for (int k = 0; k < 400; ++k) graded.push_back({std::ldexp(1.0, -2 * k), std::ldexp(1.0 + k % 3, -2 * k)});
  check_sites<T>(graded);
  check_kriging<T, 2>();
}

}  // namespace

int main() {
  const simd::level best = simd::active();
  for (int level = 0; level <= static_cast<int>(best); ++level) {
    simd::limit(static_cast<simd::level>(level));
    check_type<float>();
    check_type<double>();
  }
  check_many_axes();
  check_hessians();
  check_surfaces();
  check_kriging<double, 24>();
  std::printf("%d failures, in at most %td bytes of stack\n", failures, deepest);
  return failures == 0 ? 0 : 1;
}
