// Every piecewise method, and the samples of the worked examples.
#pragma once

#include "testing.hpp"

template <class T>
struct named_spline {
  std::string name;
  piecewise_cubic<T> f;
  int smoothness;  ///< the highest continuous derivative
};

template <class T>
std::vector<named_spline<T>> all_splines(const std::vector<T>& x, const std::vector<T>& y,
                                         outside rule = outside::error) {
  std::vector<named_spline<T>> all;
  all.push_back({"linear", linear(x, y, rule), 0});
  for (const recursion choice : {recursion::averaged, recursion::forward(0), recursion::backward(0)}) {
    all.push_back({"quadratic " + std::to_string(all.size()), quadratic_spline(x, y, choice, rule), 1});
  }
  for (const ends choice :
       {ends::natural, ends::not_a_knot, ends::periodic, ends::parabolic, ends::mixed(ends::not_a_knot, ends::natural),
        ends::mixed(ends::parabolic, ends::not_a_knot)}) {
    all.push_back({"cubic " + std::to_string(all.size()), cubic_spline(x, y, choice, rule), 2});
  }
  for (const akima_rule choice : {akima_rule::classic, akima_rule::simple_ends, akima_rule::modified}) {
    all.push_back({"akima " + std::to_string(all.size()), akima(x, y, choice, rule), 1});
  }
  all.push_back({"pchip", pchip(x, y, rule), 1});
  all.push_back({"catmull_rom", catmull_rom(x, y, rule), 1});
  return all;
}

/// The derivative of piece i at its right end.
template <class F>
double from_the_left(const F& f, std::size_t i, int order) {
  const auto c = f.coefficients(i);
  const double h = f.knots()[i + 1] - f.knots()[i];
  double sum = 0;
  for (int k = static_cast<int>(c.size()) - 1; k >= order; --k) {
    sum = sum * h + c[static_cast<std::size_t>(k)] * std::tgamma(k + 1) / std::tgamma(k - order + 1);
  }
  return sum;
}

inline const numbers seven_x{-1.5, -0.2, 1, 5, 10, 15, 20};
inline const numbers seven_y{-1.2, 0, 0.5, 1, 1.2, 2, 1};

inline const numbers eleven_x = linspace(-5, 5, 11);
inline const numbers eleven_cubic = mapped(eleven_x, [](double x) { return x * x * x - 25 * x; });
inline const numbers eleven_sawtooth = mapped(eleven_x, [](double x) { return x - 5 * std::floor(x / 5); });

inline const numbers mercury_celsius = linspace(0, 360, 19);
inline const numbers mercury_log_mmhg = mapped(
    numbers{0.0002, 0.0012, 0.006, 0.03, 0.09, 0.27, 0.75, 1.85, 4.2, 8.8, 17.3, 32.1, 57, 96, 157, 247, 376, 558, 806},
    [](double p) { return std::log(p); });
