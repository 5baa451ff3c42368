// A minimum of a function of a few variables, without derivatives.
#pragma once

#include "../real.hpp"

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

namespace batten::detail {

template <real R>
struct trial {
  std::vector<R> at;
  R cost;
};

/// Nelder and Mead's simplex, from `start` and a step along each axis, until the costs differ by at most `tolerance`
/// across a small simplex. The cost may be huge where the function doesn't exist.
template <real R, std::invocable<const std::vector<R>&> Cost>
trial<R> minimise(const Cost& cost, const trial<R>& start, const R& step, const R& tolerance) {
  const std::size_t n = start.at.size();
  std::vector<trial<R>> simplex(n + 1, start);
  for (std::size_t a = 0; a < n; ++a) {
    simplex[a + 1].at[a] += step;
    simplex[a + 1].cost = cost(simplex[a + 1].at);
  }
  const auto towards = [&](const std::vector<R>& from, const std::vector<R>& to, const R& part) {
    trial<R> made{from, 0};
    for (std::size_t a = 0; a < n; ++a) made.at[a] += part * (to[a] - from[a]);
    made.cost = cost(made.at);
    return made;
  };

  for (std::size_t round = 0;; ++round) {
    for (std::size_t i = 1; i <= n; ++i) {
      for (std::size_t j = i; j > 0 && simplex[j].cost < simplex[j - 1].cost; --j) {
        std::swap(simplex[j], simplex[j - 1]);
      }
    }
    trial<R>& worst = simplex[n];
    std::vector<R> centre(n);
    R size = 0;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t a = 0; a < n; ++a) {
        centre[a] += simplex[i].at[a] / static_cast<R>(n);
        size = greater(size, magnitude(R(simplex[i + 1].at[a] - simplex[0].at[a])));
      }
    }
    if ((worst.cost - simplex[0].cost <= tolerance && size < step / 32) || size < R(1e-5) || round == 200 * n) {
      return simplex[0];
    }

    const trial<R> mirrored = towards(centre, worst.at, -1);
    if (mirrored.cost < simplex[0].cost) {
      const trial<R> further = towards(centre, worst.at, -2);
      worst = further.cost < mirrored.cost ? further : mirrored;
    } else if (mirrored.cost < simplex[n - 1].cost) {
      worst = mirrored;
    } else if (const trial<R> nearer = towards(centre, worst.at, R(mirrored.cost < worst.cost ? -0.5 : 0.5));
               nearer.cost < lesser(mirrored.cost, worst.cost)) {
      worst = nearer;
    } else {
      for (std::size_t i = 1; i <= n; ++i) simplex[i] = towards(simplex[0].at, simplex[i].at, R(0.5));
    }
  }
}

}  // namespace batten::detail
