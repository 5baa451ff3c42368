// One piece of a curve in logarithms: its value for one query or a pack of them, and its integral.
#pragma once

#include "../../core/detail/search/knot_search.hpp"
#include "../../core/detail/value/running_sum.hpp"
#include "../../detail/simd/exp_log.hpp"
#include "../../detail/simd/gather.hpp"
#include "piece.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

/// With u the position in the interval from 0 to 1, and r = c1 u + c2 u² + c3 u³, the value is `y exp(r)`, or `y + r`
/// in a piece that isn't `logged`. Measuring from the piece's own knot and sample keeps the rounding local.
template <packed P>
struct log_piece {
  P knot;
  P per_length;  ///< of the interval: in ln x, if x is marked
  P y, next_y;
  P c[3];
  P logged;  ///< 1 or 0

  static constexpr std::size_t size = 8;

  BATTEN_HD_INLINE static log_piece from(const P* n) { return {n[0], n[1], n[2], n[3], {n[4], n[5], n[6]}, n[7]}; }
};

/// What all the pieces of a curve share.
struct log_form {
  bool log_x = false, log_y = false;
  bool bounded = false;
  bool steps = false;
  double step_at = 0;  ///< for steps, the u beyond which the next sample holds

  template <packed P>
  BATTEN_HD_INLINE P distance(const P& to, const P& from) const {
    return log_x ? log_of_ratio(to, from) : P(to - from);
  }

  template <packed P>
  BATTEN_HD_INLINE P raised(const log_piece<P>& p, const P& rise) const {
    if constexpr (lanes<P> == 1) {
      return p.logged > 0 ? times_exp(p.y, rise) : P(p.y + rise);
    } else {
      return log_y ? if_less(splat<P>(0), p.logged, times_exp(p.y, rise), P(p.y + rise)) : P(p.y + rise);
    }
  }

  /// For a q in the piece.
  template <packed P>
  BATTEN_HD_INLINE P value(const log_piece<P>& p, const P& q) const {
    const P u = distance(q, p.knot) * p.per_length;
    if (steps) return if_less(splat<P>(step_at), u, p.next_y, p.y);
    P found = raised(p, P(horner<2>(p.c, u) * u));
    if (bounded) found = clamp_either_order(found, p.y, p.next_y);
    return if_less(p.knot, q, found, p.y);
  }
};

/// A curve in logarithms as one query reads it. Its formulas may trap.
template <real T, real R, real C>
struct log_view : knots_view<T> {
  const C* pieces;
  log_form form;
  bool tangent_below, tangent_above;  ///< whether the formula goes on there without its higher terms

  BATTEN_HD log_piece<C> piece_at(std::size_t i) const { return log_piece<C>::from(pieces + log_piece<C>::size * i); }

  /// The piece that continues beyond that end.
  BATTEN_HD log_piece<C> end_piece(bool above) const {
    log_piece<C> p = piece_at(above ? this->search.count - 1 : 0);
    if (above ? tangent_above : tangent_below) p.c[1] = p.c[2] = 0;
    p.next_y = p.y;
    return p;
  }

  BATTEN_HD_INLINE R value_in(std::size_t i, const T& q) const {
    return static_cast<R>(form.value(piece_at(i), static_cast<C>(q)));
  }
  BATTEN_HD_INLINE R value_inside(const T& q) const { return value_in(this->search.find(q), q); }

  BATTEN_HD R formula(const T& given, int order) const {
    const auto q = static_cast<C>(given);
    const bool inside = this->has_inside(given);
    if (form.log_x && q <= 0) return not_a_number<R>();
    if (inside && order == 0) return value_inside(given);
    const log_piece<C> p = inside ? piece_at(this->search.find(given)) : end_piece(this->domain.hi < given);
    const C c[4] = {0, p.c[0], p.c[1], p.c[2]};
    const C u = form.distance(q, p.knot) * p.per_length;
    const C value = form.raised(p, piece_formula<3>(c, u, 0, false));
    if (order == 0) return static_cast<R>(value);
    const C slope = piece_formula<3>(c, u, 1, false) * p.per_length / (form.log_x ? q : C(1));
    return static_cast<R>(p.logged > 0 ? product_keeping_zero(slope, value) : slope);
  }

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    this->search.for_each_pointer(visit);
    visit(pieces);
  }
};

/// Replaces n queries in the domain by their values. n is a whole number of packs.
struct log_kernel {
  log_form form;
  const double* pieces;
  const std::uint32_t* index;
  double* q;
  std::size_t n;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    using P = pack_t<double, Bytes>;
    constexpr std::size_t size = log_piece<P>::size;
    for (std::size_t k = 0; k < n; k += lanes<P>) {
      P numbers[size];
      gather<4, size>(pieces, index + k, numbers);
      gather<4, size>(pieces + 4, index + k, numbers + 4);
      store(q + k, form.value(log_piece<P>::from(numbers), load<P>(q + k)));
    }
  }
};

template <real C>
using cubic_terms = std::array<C, 4>;

/// The cubic `c(at + length s)` in powers of s.
template <real C>
cubic_terms<C> re_expanded(const cubic_terms<C>& c, const C& at, const C& length) {
  return {horner<3>(c.data(), at), ((3 * c[3] * at + 2 * c[2]) * at + c[1]) * length,
          (3 * c[3] * at + c[2]) * length * length, c[3] * length * length * length};
}

/// The integral of `b(s) exp(a(s) - a(0))` from 0 to 1, term by term, for an exponent that changes by about 1 at most.
template <real C>
C exp_integral_by_series(const cubic_terms<C>& b, const cubic_terms<C>& a) {
  C e[3] = {1, 0, 0};  // the latest terms of the exponential's series
  C first = 0;
  C rest = 0;
  for (int n = 0; magnitude(e[0]) + magnitude(e[1]) + magnitude(e[2]) > epsilon<C>() / 8; ++n) {
    for (int m = 0; m < 4; ++m)
      (n == 0 ? first : rest) += e[0] * b[static_cast<std::size_t>(m)] / static_cast<C>(n + m + 1);
    const C next = (a[1] * e[0] + 2 * a[2] * e[1] + 3 * a[3] * e[2]) / static_cast<C>(n + 1);
    e[2] = e[1];
    e[1] = e[0];
    e[0] = next;
  }
  return first + rest;
}

/// The integral of `b(s) exp(a(s))` from 0 to a length that may be infinite, where a(0) is 0. It goes in steps that are
/// short enough for the series, and strides over what is too small to count.
template <real C>
C exp_integral(const cubic_terms<C>& b, const cubic_terms<C>& a, const C& length) {
  using std::exp;
  if (a[1] == 0 && a[2] == 0 && a[3] == 0) {
    const C raised[5] = {0, b[0], b[1] / 2, b[2] / 3, b[3] / 4};
    return piece_formula<4>(raised, length, 0, false);
  }
  running_sum<C, C> sum(0);
  C step = 1;
  for (C at = 0; at < length && is_finite(sum.total()); step *= 2) {
    const C next = min_of(C(at + step), length);
    step = next - at;
    const cubic_terms<C> exponent = re_expanded(a, at, step);
    const cubic_terms<C> factor = re_expanded(b, at, step);
    C change = 0;
    C gain = 0;
    C size = magnitude(factor[0]);
    for (std::size_t k = 1; k < 4; ++k) {
      change += magnitude(exponent[k]);
      gain += max_of(exponent[k], C(0));
      size += magnitude(factor[k]);
    }
    if (!(step > 0 && exponent[0] < 20000)) return product_keeping_zero(factor[0], std::numeric_limits<C>::infinity());
    if (at > 0 && size * step * exp(C(exponent[0] + gain)) <= epsilon<C>() * epsilon<C>() * magnitude(sum.total())) {
      if (gain == 0) break;  // it only falls from here on
    } else if (change <= 1) {
      sum.add(exp_integral_by_series(factor, exponent) * step * exp(exponent[0]));
    } else {
      step /= 4;
      continue;
    }
    at = next;
  }
  return sum.total();
}

}  // namespace batten::detail
BATTEN_HD_END
