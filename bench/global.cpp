// Global methods beside Boost, GSL, ALGLIB and libsamplerate.
#include "../tests/support/boost_interpolators.hpp"
#include "curves.hpp"

#include <samplerate.h>

#include <numbers>

namespace bench::of_global {
namespace {

const auto lagrange = [](const auto& x, const auto& y) { return batten::lagrange(x, y); };
const auto sinc = [](const auto& x, const auto& y) { return batten::sinc(x, y); };

problem smooth_problem(const numbers& x, std::size_t queries) {
  problem p{x, x, queries_over(x, queries)};
  for (double& y : p.y) y = std::sin(5 * y / x.back());
  return p;
}

class alglib_polynomial {
 public:
  alglib_polynomial(const numbers& x, const numbers& y) {
    alglib::polynomialbuildcheb2(x.front(), x.back(), alglib_view(numbers(y.rbegin(), y.rend())), fit_);
  }
  double operator()(double q) const { return alglib::barycentriccalc(fit_, q); }

 private:
  alglib::barycentricinterpolant fit_;
};

void add_contests() {
  const source nodes = [] { return smooth_problem(batten::chebyshev_nodes(-1, 1, 1024), query_count); };
  // Boost has no polynomial, but its rational form costs the same for a query. GSL's divided differences overflow on
  // this many nodes, so it runs for its time alone, on zeros.
  const auto boost_rational = [](const numbers& x, const numbers& y) {
    return boosts::barycentric_rational<double>(x.data(), y.data(), x.size());
  };
  entrant gsl_time = calls("GSL", nodes, [](const numbers& x, const numbers& /*y*/) {
    return gsl_curve(gsl_interp_polynomial, x, numbers(x.size()));
  });
  gsl_time.tolerance = HUGE_VAL;
  entrant boost_time = calls("Boost", nodes, boost_rational);
  boost_time.tolerance = 1e-5;
  add({"Lagrange, 1,024 nodes, batch",
       query_count,
       4,
       {batch(nodes, lagrange), boost_time, gsl_time,
        calls("ALGLIB", nodes, [](const numbers& x, const numbers& y) { return alglib_polynomial(x, y); })}});

  const source even = [] { return smooth_problem(batten::linspace(0, 1023, 1024), query_count); };
  const auto boost_sinc = [](const numbers& /*x*/, const numbers& y) {
    return boosts::whittaker_shannon(numbers(y), 0.0, 1.0);
  };
  add({"sinc, 1,024 samples, batch", query_count, 4, {batch(even, sinc), calls("Boost", even, boost_sinc)}});

  for (const batten::simd::level at : levels()) {
    const source few = [] { return smooth_problem(batten::chebyshev_nodes(-1, 1, 1024), 4096); };
    add({"level: " + std::string(batten::simd::name(at)) + ", double, Lagrange", 4096, 0, {batch(few, lagrange, at)}});
  }
}

// ---- One second of a 5 kHz tone, from 44.1 to 48 kHz ----

constexpr std::size_t old_rate = 44100;
constexpr std::size_t new_rate = 48000;

double tone(double seconds) { return std::sin(2 * std::numbers::pi * 5000 * seconds); }

std::vector<float> sampled_tone() {
  std::vector<float> y(old_rate + 1);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = static_cast<float>(tone(static_cast<double>(i) / old_rate));
  return y;
}

/// Leaves out the ends, where each library makes its own guess.
numbers middle_of(const std::vector<float>& out) { return {out.begin() + 1000, out.begin() + new_rate - 1000}; }

entrant by_window(const batten::window& shape) {
  return {"batten", [shape] {
            const auto out = std::make_shared<std::vector<float>>(new_rate + 1);
            return entry{[out, shape, y = sampled_tone(), x = batten::linspace(0, 1, old_rate + 1),
                          q = batten::linspace(0, 1, new_rate + 1)] { batten::sinc(x, y, shape).evaluate(q, *out); },
                         [out] { return middle_of(*out); }};
          }};
}

entrant by_samplerate(int converter) {
  return {"libsamplerate",
          [converter] {
            const auto out = std::make_shared<std::vector<float>>(new_rate + 1);
            return entry{[out, converter, y = sampled_tone()] {
                           SRC_DATA job{
                               y.data(), out->data(), old_rate + 1, new_rate + 1, 0, 0, 1, double{new_rate} / old_rate};
                           src_simple(&job, converter, 1);
                         },
                         [out] { return middle_of(*out); }};
          },
          1e-3};
}

std::string error_of(const entrant& who) {
  const entry ready = who.prepare();
  ready.run();
  double worst = 0;
  double index = 1000;
  for (const double value : ready.result()) worst = std::max(worst, std::abs(value - tone(index++ / new_rate)));
  return who.library + formatted(" %.1e", worst);
}

void add_resampling(const std::string& name, const batten::window& shape, int converter) {
  add({"44.1 to 48 kHz, " + name, new_rate, 0, {by_window(shape), by_samplerate(converter)}});
  const source signal = [] { return smooth_problem(batten::linspace(0, 1, old_rate + 1), new_rate); };
  add({"cost: " + name.substr(0, name.find(" and")) + ", batch alone",
       new_rate,
       0,
       {batch(signal, [shape](const auto& x, const auto& y) { return batten::sinc(x, y, shape); })}});
  add_figure("worst error, 44.1 to 48 kHz, " + name,
             [=] { return error_of(by_window(shape)) + ", " + error_of(by_samplerate(converter)); });
}

template <builder B>
void add_costs(const std::string& method, bool chebyshev, B build) {
  for (const std::size_t n : {16U, 1024U, 10240U}) {
    const source make = [=] {
      return smooth_problem(chebyshev ? batten::chebyshev_nodes(0, 1, n) : batten::linspace(0, 1, n), 4096);
    };
    const std::string name = "cost: " + method + ", " + std::to_string(n) + " knots, ";
    add({name + "build", static_cast<double>(n), 0, {builds("batten", make, build)}});
    add({name + "batch", 4096, 0, {batch(make, build)}});
    if (n == 1024) add({name + "one call a query", 4096, 0, {calls("batten", make, build)}});
  }
}

const suite global([] {
  add_contests();
  add_resampling("kaiser(8, 11) and FASTEST", batten::window::kaiser(8, 11), SRC_SINC_FASTEST);
  add_resampling("kaiser(24, 14) and MEDIUM_QUALITY", batten::window::kaiser(24, 14), SRC_SINC_MEDIUM_QUALITY);
  add_resampling("kaiser(64, 16) and BEST_QUALITY", batten::window::kaiser(64, 16), SRC_SINC_BEST_QUALITY);
  add_costs("lagrange", true, lagrange);
  add_costs("rational", false, [](const auto& x, const auto& y) { return batten::rational(x, y); });
  add_costs("trigonometric", false,
            [](const auto& x, const auto& y) { return batten::trigonometric(x, y, x.back() + x[1]); });
  add_costs("sinc", false, sinc);
  add_costs("sinc, lanczos(3)", false,
            [](const auto& x, const auto& y) { return batten::sinc(x, y, batten::window::lanczos(3)); });
});

}  // namespace
}  // namespace bench::of_global
