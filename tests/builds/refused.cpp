// Programs that must not compile, each chosen by a macro.
#include <batten/batten.hpp>

#if __cplusplus >= 202002L
#include <array>
#include <complex>
#include <string>
#include <vector>

using namespace batten;

int main() {
  const std::vector<double> x{0, 1};
  const std::vector<std::string> text{"a", "b"};
  const std::vector<std::complex<double>> wave{{0, 1}, {1, 0}};
#if defined(TEXT_VALUES)
  const cubic_spline f(x, text);
  static_cast<void>(f(0.5));
  static_cast<void>(f.evaluate(x));
#elif defined(TEXT_SITES)
  const linear f(text, x);
#elif defined(COMPLEX_AKIMA)
  const akima f(x, wave);
#elif defined(COMPLEX_SOLVE)
  static_cast<void>(linear(x, wave).solve(0));
#elif defined(COMPLEX_INVERSE)
  static_cast<void>(linear(x, wave).inverse());
#elif defined(TABLE_SIZES)
  constexpr fixed_table t(std::array{0, 1, 2}, std::array{0, 1});
#elif defined(TABLE_REPEATS)
  constexpr fixed_table t(std::array{0, 1, 1}, std::array{0, 1, 2});
#elif defined(GLOBAL_JUMPS)
  const lagrange f(with_jumps(x), x);
#elif defined(GRID_JUMPS)
  const grid g(axes(with_jumps(x)), x);
#elif defined(QUADRATIC_PERIOD)
  const quadratic_spline f(with_period(x, 2), x);
#elif defined(PLAIN_LOGS)
  const linear f(x, logs(x));
#elif defined(GRID_LOGS)
  const grid g(axes(logs(x)), x);
#elif defined(SPLINE_ERRORS)
  const cubic_spline f(x, with_errors(x, 1));
#elif defined(QUINTIC_JUMPS)
  const b_spline<5> f(with_jumps(x), x);
#elif defined(HIGH_DEGREE)
  const b_spline<8> f(x, x);
#elif defined(COMPLEX_SMOOTHING)
  const smoothing_spline f(x, wave);
#elif defined(SOLID_SITES)
  const triangulated f(points(x, x, x), x);
#elif defined(RESCALED_KNOTS)
  const linear f(rescaled(x), x);
#elif defined(CUBIC_FACTORS)
  const factors H(clough_tocher(points(x, x), x), points(x, x));
#elif defined(CUSTOM_SUM)
  static_cast<void>(covariance() + covariance::custom([](double p, double q) { return p * q; }));
#elif defined(PERIOD_LOGS)
  static_cast<void>(logs(with_period(x, 2)));
#endif
}
#endif
