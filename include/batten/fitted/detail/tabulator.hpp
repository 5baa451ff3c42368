// Halves the pieces of a table until each is close enough to the function, or sees early that this won't end.
#pragma once

#include "../../detail/callable.hpp"
#include "../../detail/sort.hpp"
#include "../../piecewise/detail/piece_builder.hpp"
#include "trial_piece.hpp"

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace batten::detail {

/// It goes one round of halving at a time, so that the function's largest magnitude is known before much rests on it.
template <int Degree, real T, class V, callable<const T&> Fn>
class tabulator {
  using C = wide_t<V, T>;
  using piece = trial_piece<Degree, T, V>;
  static constexpr const char* who = "tabulate";

 public:
  tabulator(Fn& fn, const T& a, const T& b, const C& tolerance) : sampler_(fn, who), a_(a), b_(b) {
    if (!is_finite(a) || !is_finite(b) || !(a < b)) {
      refuse(who, "the interval must be finite, with a below b, but is from ", a, " to ", b);
    }
    const T ends[] = {a, b};
    check_width<T>(ends, error_sink(who));
    const auto rounding = static_cast<C>(value_epsilon<V, T>());
    if (!is_finite(tolerance) || tolerance < 16 * rounding) {
      refuse(who, "the tolerance must be finite and at least ", C(16 * rounding),
             ", 16 times the rounding of the function's type, but is ", tolerance);
    }
    relative_tolerance_ = tolerance / 4;
  }

  piece_table<Degree, T, V> table() {
    std::vector<piece> pending = first_pieces();
    std::vector<piece> accepted;
    for (std::size_t size_at_last_probe = 0; !pending.empty();) {
      if (pending.size() >= 2 * size_at_last_probe) {
        probe(pending);
        size_at_last_probe = pending.size();
      }
      std::vector<piece> failed;
      for (const piece& part : pending) (fails(part) ? failed : accepted).push_back(part);
      if (accepted.size() + 2 * failed.size() > max_pieces) refuse_size();
      pending.clear();
      for (const piece& part : failed) {
        for (const piece& half : halves(part)) pending.push_back(half);
      }
    }
    return assembled(accepted);
  }

 private:
  static constexpr std::size_t max_pieces = std::size_t{1} << 20;

  static T width(const piece& part) { return part.hi - part.lo; }

  bool fails(const piece& part) const {
    const auto min_magnitude = static_cast<C>(smallest_normal<scalar_t<V, T>>());
    return part.error > relative_tolerance_ * max_of(sampler_.max_magnitude(), min_magnitude);
  }

  std::vector<piece> first_pieces() {
    std::vector<piece> all;
    T lo = a_;
    auto start = sampler_.value(lo);
    for (int k = 1; k <= 16; ++k) {
      const T hi = k == 16 ? b_ : min_of(T(a_ + (b_ - a_) / 16 * static_cast<T>(k)), b_);
      if (!(lo < hi)) continue;
      all.push_back(sampler_.fit_piece(lo, start, hi, sampler_.value(hi)));
      lo = hi;
      start = all.back().end;
    }
    return all;
  }

  /// Of a piece that fails, and so has a number inside it.
  std::array<piece, 2> halves(const piece& part) {
    const T step = unit_in_last_place(max_of(magnitude(part.lo), magnitude(part.hi)));
    if (width(part) / (4 * Degree * Degree + 4) <= step) require_continuous(part);
    const T middle = part.lo + width(part) / 2;
    const auto value = sampler_.value(middle);
    return {sampler_.fit_piece(part.lo, part.c[0], middle, value),
            sampler_.fit_piece(middle, value, part.hi, part.end)};
  }

  /// For a piece of only a few numbers. Where the function is merely steep, as a root is, a much wider piece errs much
  /// more, and the last few halvings will meet it at every number. At a jump or in noise, width makes no difference.
  void require_continuous(const piece& part) {
    const T reach = 512 * width(part);
    const T lo = max_of(T(part.lo - reach), a_);
    const T hi = min_of(T(part.hi + reach), b_);
    const auto start = sampler_.value(lo);
    if (sampler_.fit_piece(lo, start, hi, sampler_.value(hi)).error / 4 >= part.error) return;
    refuse(who, "no piece is short enough at x = ", part.lo, ", where the function is still missed by ", part.error,
           "; if it jumps or has a pole there, tabulate each side; if it is noisy, or rounds by that much, raise the "
           "tolerance");
  }

  /// Halves a piece, and goes on with one half, while that fails. Every half is kept, as what it has seen may be all
  /// that is known of a peak. Returns whether it still fails when it is that short.
  template <callable<const std::array<piece, 2>&> Choose>
  bool bisect_one_path(std::vector<piece>& pending, std::size_t i, const T& min_width, const Choose& choose) {
    while (width(pending[i]) > min_width && fails(pending[i])) {
      const std::array<piece, 2> both = halves(pending[i]);
      const std::size_t next = choose(both) ? 1 : 0;
      pending[i] = both[next];
      pending.push_back(both[1 - next]);
    }
    return fails(pending[i]);
  }

  /// Follows the worst piece down, which soon meets any jump or noise, and climbs any peak. Then, if there are many,
  /// follows a few, spread over their whole width, to the depth at which there would be several times too many.
  void probe(std::vector<piece>& pending) {
    const std::size_t count = pending.size();
    std::size_t worst = 0;
    std::vector<T> ends(count);
    for (std::size_t i = 0; i < count; ++i) {
      worst = pending[i].error > pending[worst].error ? i : worst;
      ends[i] = (i > 0 ? ends[i - 1] : T(0)) + width(pending[i]);
    }
    bisect_one_path(pending, worst, T(0),
                    [](const std::array<piece, 2>& both) { return both[1].error > both[0].error; });
    constexpr std::size_t probes = 16;
    std::size_t unconverged = 0;
    for (std::size_t k = 0, i = 0; k < probes && count >= 256; ++k) {
      while (i + 1 < count && ends[i] < ends.back() / (2 * probes) * static_cast<T>(2 * k + 1)) ++i;
      std::uint64_t random_bits = (k + 1) * std::uint64_t{0x9E3779B97F4A7C15};
      const auto at_random = [&](const std::array<piece, 2>& /*both*/) { return (random_bits *= 2) >> 63 != 0; };
      unconverged += bisect_one_path(pending, i, ends.back() / (2 * max_pieces), at_random) ? 1U : 0U;
    }
    if (4 * unconverged >= 3 * probes) refuse_size();
  }

  [[noreturn]] static void refuse_size() {
    refuse(who, "it would take more than the limit of ", max_pieces,
           " pieces; raise the tolerance, or if the function is smooth, raise the degree or shorten the interval");
  }

  piece_table<Degree, T, V> assembled(std::vector<piece>& pieces) const {
    stable_sort(pieces, [](const piece& p, const piece& q) { return p.lo < q.lo; });
    std::vector<T> knots(pieces.size() + 1, b_);
    for (std::size_t i = 0; i < pieces.size(); ++i) knots[i] = pieces[i].lo;
    piece_table<Degree, T, V> result;
    result.search.adopt(knots, false, false);
    piece_builder<Degree, T, V> builder(knots, who);
    for (std::size_t i = 0; i < pieces.size(); ++i) copy_items(pieces[i].c, Degree + 1, builder.piece(i));
    builder.finish(result, pieces.back().end);
    return result;
  }

  piece_sampler<Degree, T, V, Fn> sampler_;
  T a_, b_;
  C relative_tolerance_;  ///< the error allowed in a piece, over the largest magnitude
};

/// The value type of a table of a function that returns that. An expression of Ts is a T.
template <class Result, real T>
using tabulated_t =
    std::conditional_t<working<typename promoted<Result>::type, T>::supported, typename promoted<Result>::type, T>;

}  // namespace batten::detail
