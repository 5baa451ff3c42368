// The data and the checks of combinations.cmake. Each check gets a `build(x, y, rule)` that gives a function of one
// number.
#pragma once

#include <batten/batten.hpp>

#include <array>
#include <cmath>
#include <complex>
#include <cstdio>
#include <string_view>
#include <vector>

using namespace batten;

using six = std::array<double, 6>;
inline constexpr six steps{1, 2, 3, 4, 5, 6};
inline constexpr six doubts{1e-3, 1e-3, 1e6, 1e-3, 1e-3, 1e-3};

template <int Case>
struct money {
  double amount = 0;

  friend money operator+(money a, money b) { return {a.amount + b.amount}; }
  friend money operator-(money a, money b) { return {a.amount - b.amount}; }
  friend money operator*(money a, double s) { return {a.amount * s}; }
};

/// An automatic-differentiation number of no library's.
struct dual {
  double plain = 0, slope = 0;

  double value() const { return plain; }
  friend dual operator+(dual a, dual b) { return {a.plain + b.plain, a.slope + b.slope}; }
  friend dual operator-(dual a, dual b) { return {a.plain - b.plain, a.slope - b.slope}; }
  friend dual operator*(dual a, dual b) { return {a.plain * b.plain, a.slope * b.plain + a.plain * b.slope}; }
  friend dual operator/(dual a, dual b) {
    return {a.plain / b.plain, (a.slope - a.plain / b.plain * b.slope) / b.plain};
  }
  friend bool operator<(dual a, dual b) { return a.plain < b.plain; }

  static constexpr int order_sum = 1;
  dual(double v = 0, double rate = 0) : plain(v), slope(rate) {}
};

template <int Case, class Item>
struct listed : std::array<Item, 6> {};

/// In the plane and in space, t stands for a point of a curve that keeps turning.
template <std::size_t N>
auto place(double t) {
  if constexpr (N == 1) return t;
  if constexpr (N == 2) return std::array{t, t * t};
  if constexpr (N == 3) return std::array{t, t * t, t * t * t};
}

template <int Case, std::size_t N>
auto sites(const six& x) {
  listed<Case, decltype(place<N>(0))> all{};
  for (std::size_t i = 0; i < 6; ++i) all[i] = place<N>(x[i]);
  return all;
}

template <int Case, class V>
listed<Case, V> values(const six& y) {
  listed<Case, V> all{};
  for (std::size_t i = 0; i < 6; ++i) all[i] = V{y[i]};
  return all;
}

template <class Values>
auto pieces_of(const Values& y) {
  const linear f(steps, y);
  return std::array{f.coefficients(0), f.coefficients(1), f.coefficients(2), f.coefficients(3), f.coefficients(4)};
}

inline auto from_one(const spline_path<1>& path) {
  return [path](double t) { return path(t - 1); };
}

inline double first_part(double v) { return v; }
inline double first_part(std::complex<double> v) { return v.real(); }
inline double first_part(dual v) { return v.plain; }
inline double first_part(money<0> v) { return v.amount; }
template <std::size_t K>
double first_part(const std::array<double, K>& v) {
  return v[0];
}

template <class F>
double at(const F& f, double t) {
  if constexpr (requires { F::dimension; }) {
    return first_part(f(place<F::dimension>(t)));
  } else {
    return first_part(f(t));
  }
}

inline int failures = 0;

inline void expect(bool holds, const char* name, const char* what) {
  if (!holds) std::printf("%s fails with %s\n", name, what);
  failures += holds ? 0 : 1;
}

inline bool is_about(double got, double wanted, double within = 1e-9) { return std::abs(got - wanted) <= within; }

inline const auto check_values = [](const char* name, auto build) {
  expect(is_about(at(build(steps, steps, outside::error), 3), 3), name, "a kind of value");
};

inline const auto check_rescaled = check_values;

inline const auto check_with_jumps = [](const char* name, auto build) {
  expect(at(build(six{1, 2, 3, 3, 4, 5}, six{1, 2, 3, 7, 8, 9}, outside::error), 3) == 7, name, "with_jumps");
};

inline const auto check_with_period = [](const char* name, auto build) {
  expect(is_about(at(build(steps, steps, outside::error), 9), 3), name, "with_period");
};

inline const auto check_logs = [](const char* name, auto build) {
  expect(is_about(at(build(steps, six{1, 4, 9, 16, 25, 36}, outside::error), 2.5), 6.25), name, "logs");
};

inline const auto check_with_errors = [](const char* name, auto build) {
  expect(is_about(at(build(steps, six{1, 2, 30, 4, 5, 6}, outside::error), 3), 3, 0.1), name, "with_errors");
};

struct features {
  bool has_view, takes_dual_queries;

  template <class Build>
  void operator()(const char* name, Build build) const {
    const auto f = build(steps, steps, outside::error);
    bool views = false, differentiates = false;
    if constexpr (requires { f.view(); }) views = is_about(f.view()(2.25), f(2.25));
    if constexpr (requires { f(dual()).slope; })
      differentiates = is_about(f(dual(2.25, 2)).slope, (f(2.25 + 1e-5) - f(2.25 - 1e-5)) / 1e-5, 1e-6);
    expect(views == has_view, name, "view");
    expect(differentiates == takes_dual_queries, name, "dual queries");
  }
};

/// Which are taken, in the order of the manual.
struct rules {
  std::array<bool, 8> taken;

  template <class Build>
  void operator()(const char* name, Build build) const {
    const outside all[] = {outside::error,  outside::nan,    outside::fill(0), outside::hold,
                           outside::linear, outside::extend, outside::wrap,    outside::tile};
    const char* const names[] = {"error", "nan", "fill", "hold", "linear", "extend", "wrap", "tile"};
    for (std::size_t k = 0; k < taken.size(); ++k) {
      bool right = false;
      try {
        const auto f = build(steps, steps, all[k]);
        // 33 and -27 are whole periods of 5, and of 6, from 3.
        const double above = at(f, 33), below = at(f, -27), beside = at(f, 7.25);
        const bool follows[] = {false,
                                std::isnan(above) && std::isnan(below),
                                above == 0 && below == 0,
                                above == at(f, 40) && below == at(f, -40),
                                is_about(above - at(f, 32), at(f, 8.25) - beside),
                                std::isfinite(beside),
                                is_about(above, 3) && is_about(below, 3),
                                is_about(above + below, 6)};
        right = taken[k] && follows[k];
      } catch (const out_of_domain&) {
        right = taken[k] && k == 0;
      } catch (const invalid_data& why) {
        right = !taken[k] && std::string_view(why.what()).find("outside::") != std::string_view::npos;
      }
      expect(right, name, names[k]);
    }
  }
};
