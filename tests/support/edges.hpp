// Where a short cut is most likely to go wrong: on axes that are nearly even, and at and beside their knots.
#pragma once

#include "testing.hpp"

/// Even knots as programs and files give them, and ones that miss by a little less or more than each threshold.
template <class T>
std::vector<std::vector<T>> nearly_even_knots(std::size_t n, dice& roll) {
  const auto last = static_cast<T>(n - 1);
  std::vector<std::vector<T>> sets{linspace(T(0), last, n), linspace(T(-3.7), T(12.1), n),
                                   linspace(T(4000), T(4000) + last / 10, n), linspace(T(-1e-9), T(3e-9), n)};
  sets.push_back({T(0.1)});
  while (sets.back().size() < n) sets.back().push_back(sets.back().back() + T(0.1));
  for (const double miss : {1e-6, 0.0009, 0.004, 0.012}) {
    sets.push_back(mapped(sets[0], [&](T at) { return static_cast<T>(at + roll.between(-miss, miss)); }));
  }
  sets.push_back(sets[0]);
  sets.back()[n / 2] -= T(0.4);
  sets.push_back(roll.knots<T>(n));
  return sets;
}

/// Queries in the domain, shuffled: at some knots and both ends, next to them, a little way off, and anywhere.
template <class T>
std::vector<T> around_knots(const std::vector<T>& x, std::size_t count, dice& roll) {
  const auto [lo, hi] = std::minmax(x.front(), x.back());
  std::vector<T> q(count);
  for (T& at : q) {
    const T knot = roll.below(8) == 0 ? (roll.below(2) == 0 ? lo : hi) : x[roll.below(x.size())];
    const double gap = (hi - lo) / static_cast<double>(x.size());
    const T choices[] = {knot, std::nextafter(knot, lo), std::nextafter(knot, hi),
                         static_cast<T>(knot + gap * roll.between(-1, 1) * std::pow(10.0, roll.between(-12, 0))),
                         static_cast<T>(roll.between(lo, hi))};
    at = std::clamp(choices[roll.below(5)], lo, hi);
  }
  return q;
}

/// A third inside. The others are up to three lengths outside, at and beside the seams, far away, or not finite.
template <class T>
std::vector<T> around_domain(interval<T> domain, std::size_t count, dice& roll) {
  using limits = std::numeric_limits<T>;
  const T length = domain.hi - domain.lo;
  std::vector<T> q(count);
  for (T& at : q) {
    const T sign = roll.below(2) == 0 ? -1 : 1;
    const T seam = domain.lo + length * (static_cast<T>(roll.below(6)) - 2);
    const T odd[] = {seam,
                     std::nextafter(seam, sign * limits::max()),
                     sign * length * T(1e5),
                     sign * limits::max(),
                     sign * limits::infinity(),
                     limits::quiet_NaN()};
    const T reach = roll.below(3) == 0 ? 0 : 3 * length;
    at = roll.below(6) == 0 ? odd[roll.below(6)] : static_cast<T>(roll.between(domain.lo - reach, domain.hi + reach));
  }
  return q;
}

inline const std::vector<outside> lenient_rules{outside::nan,    outside::fill(7), outside::hold, outside::linear,
                                                outside::extend, outside::wrap,    outside::tile};

/// How many of the numbers differ by more than `tolerance` times 1 + their size.
template <class A, class B>
std::size_t misses(const A& found, const B& wanted, double tolerance) {
  REQUIRE(found.size() == wanted.size());
  std::size_t count = 0;
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (found[k] == about(wanted[k], tolerance)) continue;
    if (count++ == 0) UNSCOPED_INFO("number " << k << " is " << found[k] << ", not " << about(wanted[k], tolerance));
  }
  return count;
}

/// The results of batches of 1, 2, 3... queries, one after another.
template <class F, class Q>
auto in_small_batches(const F& f, const std::vector<Q>& q) {
  std::vector<typename F::value_type> out(q.size());
  for (std::size_t k = 0, size = 1; k < q.size(); k += size, size = size % 35 + 1) {
    const std::size_t count = std::min(size, q.size() - k);
    f.evaluate(std::span(q).subspan(k, count), std::span(out).subspan(k, count));
  }
  return out;
}
