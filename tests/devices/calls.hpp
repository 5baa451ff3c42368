// Every single call of every kind of interpolant, written so that a kernel can make it of a view, and the host of the
// owner.
#pragma once

#include <batten/batten.hpp>

#include <array>
#include <cstddef>
#include <span>

using vector_3 = std::array<float, 3>;

inline constexpr std::size_t most_results = 64;
inline constexpr std::size_t field_count = 3;

template <class F>
concept is_view = !requires(const F& f) { f.knots(0); } && !requires(const F& f) { f.knots(); };

/// Writes the numbers of a result, and moves past them.
template <class X>
BATTEN_HD void put(const X& result, double*& out) {
  if constexpr (std::is_arithmetic_v<X>) {
    *out++ = result;
  } else {
    for (std::size_t k = 0; k < result.size(); ++k) put(result[k], out);
  }
}

/// Derivatives up to that order.
template <int Highest>
struct curve_calls {
  static constexpr std::size_t rank = 1;

  template <class F>
  BATTEN_HD static void make(const F& f, const double* q, double* out) {
    put(f(*q), out);
    for (int order = 0; order <= Highest; ++order) put(f.derivative(*q, order), out);
  }
};

template <std::size_t N>
struct grid_calls {
  static constexpr std::size_t rank = N;

  template <class F>
  BATTEN_HD static void make(const F& g, const double* q, double* out) {
    double p[N];
    int orders[N] = {};
    for (std::size_t a = 0; a < N; ++a) p[a] = q[a];
    orders[N - 1] = 2;
    put(g(p), out);
    put(g.derivative(p, orders), out);
    put(g.gradient(p), out);
    const auto all = g.value_and_hessian(p);
    put(all.value, out);
    put(all.gradient, out);
    put(all.hessian, out);
    if constexpr (std::is_arithmetic_v<typename F::value_type>) put(g.solve_along(0, p, 4.25), out);
  }
};

struct field_calls {
  static constexpr std::size_t rank = 2;

  template <class F>
  BATTEN_HD static void make(const F& g, const double* q, double* out) {
    const auto next = [&](std::size_t terms) {
      out += terms * field_count;
      if constexpr (is_view<F>) {
        return out - terms * field_count;
      } else {
        return std::span(out - terms * field_count, out);
      }
    };
    g({q[0], q[1]}, next(1));
    const auto values = next(1), slopes = next(2), same_values = next(1), same_slopes = next(2), bends = next(4);
    g.value_and_gradient({q[0], q[1]}, values, slopes);
    g.value_and_hessian({q[0], q[1]}, same_values, same_slopes, bends);
    put(g.solve_along(0, {q[0], q[1]}, 4.25, 1), out);
  }
};
