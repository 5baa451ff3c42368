// One piece of a polynomial: its coefficients c in rising powers of t, the distance from its knot.
//
// Pieces lie one after another, Degree + 1 coefficients each. After the last comes one more, the last piece expanded
// about the last knot, so that every knot starts a piece and gives its own value back exactly. So it does at the end of
// each run before a jump: the next piece always starts with the value at which a piece ends.
//
// C is a working value with a real t, or a pack with a pack for t: the same formulas serve both.
#pragma once

#include "../../core/detail/value/each_part.hpp"
#include "../../detail/simd/pack.hpp"

#include <array>
#include <concepts>
#include <cstddef>

BATTEN_HD_BEGIN
namespace batten::detail {

/// Zeros after the last piece, so that coefficients can be loaded four at a time.
inline constexpr std::size_t piece_padding = 3;

constexpr std::size_t coefficient_count(int degree, std::size_t knots) {
  return static_cast<std::size_t>(degree + 1) * knots + piece_padding;
}

/// The piece over a gap h that starts at y with slope k0, has the secant p, and for a cubic ends with slope k1.
/// Hermite's cubic has `c2 = (3 p - 2 k0 - k1) / h` and `c3 = (k0 + k1 - 2 p) / h²`, which are formed here from divided
/// differences, so that a straight piece gets exact zeros (de Boor, 1978, chapter 4).
template <int Degree, std::copyable C, packed S>
BATTEN_INLINE constexpr void write_piece(C* c, const C& y, const C& p, const C& k0, const C& k1, const S& h) {
  c[0] = y;
  c[1] = k0;
  if constexpr (Degree == 2) {
    c[2] = (p - k0) / h;
  } else if constexpr (Degree == 3) {
    const S per_h = splat<S>(1) / h;
    const C second_difference = (p - k0) * per_h;
    const C third_difference_times_h = (k1 - p) * per_h - second_difference;
    c[2] = second_difference - third_difference_times_h;
    c[3] = third_difference_times_h * per_h;
  }
}

template <int Degree, std::copyable C, packed S>
BATTEN_HD_INLINE constexpr C horner(const C* c, const S& t) {
  C sum = c[Degree];
  BATTEN_UNROLL
  for (int k = Degree - 1; k >= 0; --k) sum = sum * t + c[k];
  return sum;
}

/// Writes the same polynomial in powers of the distance from t.
template <int Degree, std::copyable C, packed S>
BATTEN_HD constexpr void expand_at(const C* c, const S& t, C* out) {
  for (int k = 0; k <= Degree; ++k) out[k] = c[k];
  for (int k = 0; k < Degree; ++k) {
    for (int j = Degree - 1; j >= k; --j) out[j] = out[j] + out[j + 1] * t;
  }
}

/// `start + slope t`, kept between its two samples, which rounding alone doesn't do. Next to an infinite sample, where
/// the formula gives NaN, it is that infinity.
template <packed P>
BATTEN_HD_INLINE constexpr P line_value(const P& start, const P& slope, const P& end, const P& t) {
  const P kept = clamp_either_order(P(slope * t + start), start, end);
  return if_less_equal(kept, kept, kept, P(start + end));
}

/// The value for a t within the piece, and above 0. A line is kept between its two samples, and so is any other piece
/// that is `bounded`. Both read the next piece's first coefficient.
template <int Degree, std::copyable C, packed S>
BATTEN_HD_INLINE constexpr C piece_inside(const C* c, const S& t, [[maybe_unused]] bool bounded) {
  if constexpr (Degree == 1 && packed<C>) {
    return line_value(c[0], c[1], c[2], t);
  } else if constexpr (Degree == 1 && has_real_parts<C>) {
    return map_parts([&](const S& start, const S& slope, const S& end) { return line_value(start, slope, end, t); },
                     c[0], c[1], c[2]);
  } else {
    C value = horner<Degree>(c, t);
    if constexpr (packed<C>) {
      if (bounded) value = clamp_either_order(value, c[0], c[Degree + 1]);
    }
    return value;
  }
}

/// The same from the knot on. There it is the sample, be that -0 or next to a NaN.
template <int Degree, std::copyable C, packed S>
BATTEN_HD_INLINE constexpr C piece_value(const C* c, const S& t, bool bounded = false) {
  if constexpr (lanes<S> == 1) {
    if (0 < t) [[likely]] {
      return piece_inside<Degree>(c, t, bounded);
    }
    return c[0];
  } else {
    return if_less(splat<S>(0), t, piece_inside<Degree>(c, t, bounded), c[0]);
  }
}

/// What a derivative of some order does to Horner's rule. Each step is left one product and one sum, which a compiler
/// can fuse in one way only, so that every copy of the loop gives the same bits.
template <int Degree, real R>
struct derivative_factors {
  int order;
  R step[Degree]{};  ///< the factor that differentiating gives term k + 1, over the one that it gives term k
  R lowest = 1;      ///< the factor of the lowest term that is left

  BATTEN_HD_INLINE constexpr explicit derivative_factors(int wanted) : order(wanted) {
    BATTEN_UNROLL
    for (int k = 0; k < Degree; ++k) {
      if (k < order) lowest *= static_cast<R>(k + 1);
      if constexpr (Degree > 3) {  // Clang would turn the longer loop below into a division that may be by zero
        step[k] = static_cast<R>(k + 1) / static_cast<R>(max_of(k + 1 - order, 1));
      } else {
        BATTEN_UNROLL
        for (int r = 0; r <= k; ++r) {  // each quotient is a constant, which speeds up one call
          if (r == order) step[k] = static_cast<R>(k + 1) / static_cast<R>(k + 1 - r);
        }
      }
    }
  }
};

/// A derivative whose order is at most Degree.
template <int Degree, std::copyable C, packed S>
BATTEN_HD_INLINE constexpr C piece_derivative(const C* c, const S& t,
                                              const derivative_factors<Degree, element_t<S>>& factors) {
  C sum = c[Degree];
  BATTEN_UNROLL
  for (int k = Degree - 1; k >= 0; --k) {
    if (k >= factors.order) sum = sum * S(t * factors.step[k]) + c[k];
  }
  return sum * factors.lowest;
}

/// Any derivative, or the value for order 0, at any t but NaN. `within` says whether t lies in the piece.
template <int Degree, real R, working_value<R> W>
BATTEN_HD_INLINE constexpr W piece_formula(const W* c, const R& t, int order, bool within) {
  if (order > Degree) return filled_like(c[0], R(0));
  if (within && order == 0) return piece_value<Degree>(c, t);
  const derivative_factors<Degree, R> factors(order);
  if (is_finite(t)) return piece_derivative(c, t, factors);
  // At infinity the highest term that isn't zero decides.
  W sum = c[Degree];
  for (int k = Degree - 1; k >= order; --k) sum = product_keeping_zero(sum, t) + c[k];
  return sum * factors.lowest;
}

/// Copies a piece to the start of one of higher degree. Next to a sample that isn't finite, a line gets the slope with
/// which Horner's rule gives what line_value() does.
template <int Degree, real R, working_value<R> W>
constexpr void raise_degree(const W* c, bool is_last, W* out) {
  for (int k = 0; k <= Degree; ++k) out[k] = c[k];
  if constexpr (Degree == 1 && has_real_parts<W>) {
    const auto slope_for = [](const R& start, const R& slope, const R& end) {
      return is_finite(start) ? slope : R(start + end);
    };
    if (!is_last) out[1] = map_parts(slope_for, c[0], c[1], c[2]);
  }
}

/// A view of the pieces of one function, and its value and derivatives in any of them.
template <int Degree, real T, real R, working_value<R> W>
struct piece_list {
  static constexpr std::size_t stride = Degree + 1;

  knot_span<T> x;
  const W* coefficients;
  const R* scales = nullptr;  ///< null, or for each piece what `x - knot` is multiplied by: see rescaling.hpp
  bool bounded = false;       ///< whether values are kept between the two samples; those of a line always are

  BATTEN_HD_INLINE constexpr const W* piece(std::size_t i) const { return coefficients + stride * i; }
  BATTEN_HD_INLINE constexpr R scale(std::size_t i) const { return scales == nullptr ? R(1) : scales[i]; }

  /// The variable of piece i at q.
  BATTEN_HD_INLINE constexpr R local(std::size_t i, const T& q) const {
    const R t = static_cast<R>(q) - static_cast<R>(x[i]);
    return scales == nullptr ? t : R(t * scales[i]);
  }

  /// For a q in piece i.
  BATTEN_HD_INLINE constexpr W value(std::size_t i, const T& q) const {
    return piece_value<Degree>(piece(i), local(i, q), bounded);
  }

  /// That derivative of piece i at any q but NaN. `within` says whether q lies in it.
  BATTEN_HD_INLINE constexpr W formula(std::size_t i, const T& q, int order, bool within) const {
    if (within && order == 0) return value(i, q);
    return in_real_units(i, piece_formula<Degree>(piece(i), local(i, q), order, false), order);
  }

  /// A derivative with respect to the variable of piece i, as one with respect to x.
  BATTEN_HD_INLINE constexpr W in_real_units(std::size_t i, W derivative, int order) const {
    for (int k = 0; scales != nullptr && k < min_of(order, Degree); ++k) derivative = derivative * scales[i];
    return derivative;
  }

  /// That derivative of the polynomial of piece i, with respect to its own variable, in one copy of the code.
  BATTEN_HD BATTEN_NOINLINE constexpr W local_derivative(std::size_t i, const T& q, int order) const {
    return piece_formula<Degree>(piece(i), local(i, q), order, false);
  }

  /// Its slope times a length.
  BATTEN_HD constexpr W rise(std::size_t i, const T& q, const R& length) const {
    return product_keeping_zero(local_derivative(i, q, 1), R(length * scale(i)));
  }
};

}  // namespace batten::detail
BATTEN_HD_END
