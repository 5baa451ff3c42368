// What the methods on evenly spaced knots share.
#pragma once

#include "../../core/detail/query_block.hpp"
#include "../../core/locator.hpp"
#include "../../detail/algebra/jet.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Refuses the gap that is furthest from `step`, unless the rounding of x explains it, or every knot is within a
/// thousandth of a step of its even position, as those read from text are.
template <real T>
void check_even(const knot_search<T>& search, const wider_t<T, double>& exact_step, const T& size, const char* who,
                const char* remedy) {
  const std::span<const T> x = search.knots();
  const auto step = static_cast<T>(exact_step);
  const auto gap_error = [&](std::size_t i) { return magnitude(T(x[i + 1] - x[i] - step)); };
  if (x.size() < 2) return;
  const even_knots<T> even = search.view().even;
  if (even.exist() && even.margin < T(4e-4) &&
      magnitude(T(even.per_step * step - 1)) * static_cast<T>(x.size()) < T(4e-4))
    return;
  const T rounding = min_of(T(4 * unit_in_last_place(size)), T(step / 4));
  std::size_t worst = 0;
  while (worst + 1 < x.size() && gap_error(worst) <= rounding) ++worst;
  if (worst + 1 == x.size()) return;
  for (std::size_t i = worst + 1; i + 1 < x.size(); ++i) {
    if (gap_error(i) > gap_error(worst)) worst = i;
  }
  using C = wider_t<T, double>;
  C max_deviation = 0;
  for (std::size_t i = 1; i < x.size(); ++i) {
    const C even_offset = static_cast<C>(i) * exact_step;
    max_deviation = max_of(max_deviation, magnitude(C(static_cast<C>(x[i]) - static_cast<C>(x[0]) - even_offset)));
  }
  if (max_deviation <= exact_step / 1000) return;
  const std::size_t given = search.descending() ? x.size() - 2 - worst : worst;
  refuse(who, "x must be evenly spaced by ", step, ", but the gap from x[", given, "] to x[", given + 1, "] is ",
         T(x[worst + 1] - x[worst]), "; if x is even but was rounded, pass linspace(first, last, count) in its place",
         remedy);
}

/// A point of the domain as its nearest knot and the distance from there, in steps. Measuring within the real gap makes
/// every knot a whole number, however x was rounded.
template <real R>
struct even_position {
  std::size_t knot;
  R delta;

  /// i is the last knot that is not above q.
  template <real T>
  BATTEN_INLINE static even_position of(std::span<const T> x, std::size_t i, const T& q) {
    const std::size_t left = min_of(i, x.size() - 2);
    const R gap = static_cast<R>(x[left + 1]) - static_cast<R>(x[left]);
    const std::size_t k = left + static_cast<std::size_t>(static_cast<R>(q) - static_cast<R>(x[left]) > gap / 2);
    return {k, (static_cast<R>(q) - static_cast<R>(x[k])) / gap};
  }
};

template <real T, real R>
void find_even_positions(const knot_search<T>& search, const query_block<T>& block, std::uint32_t* knot, R* delta) {
  find_block(block.level, search.view(), block.q, knot, block.count);
  for (std::size_t k = 0; k < block.count; ++k) {
    const auto position = even_position<R>::of(search.knots(), knot[k], block.q[k]);
    knot[k] = static_cast<std::uint32_t>(position.knot);
    delta[k] = position.delta;
  }
}

template <real R>
R alternating_sign(std::size_t k) {
  return static_cast<R>(1 - 2 * static_cast<int>(k % 2));
}

/// The series of sinc(u) = sin(πu) / (πu) in powers of u², to the precision of R for |u| ≤ 1.
template <real R>
std::vector<R> sinc_series() {
  std::vector<R> c{R(1)};
  for (int k = 2; magnitude(c.back()) * static_cast<R>(k * k) > epsilon<R>() / 4; k += 2) {
    c.push_back(-c.back() * pi<R>() * pi<R>() / static_cast<R>(k * (k + 1)));
  }
  return c;
}

template <real R>
jet<R> sinc_jet(std::span<const R> series, const R& u) {
  return polynomial<R>(series, jet<R>{u * u, 2 * u, 2});
}

}  // namespace batten::detail
