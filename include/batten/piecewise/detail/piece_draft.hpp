// How a method of any degree hands over its pieces.
#pragma once

#include "piece_table.hpp"

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// The power of two, within the range of R, that brings the gap after knot i to about 1.
template <real R, real C, real T>
C piece_scale(const T& from, const T& to) {
  return static_cast<C>(unit_scale(R(static_cast<R>(to) - static_cast<R>(from))));
}

/// Pieces in the wide type, each in powers of `(x - knot) * scale(i)`. There the coefficients are of the size of the
/// values, so a method need not think of the units of x.
template <int Degree, real T, class V>
class piece_draft {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;
  static constexpr std::size_t stride = Degree + 1;

 public:
  /// The knots ascend strictly, and outlast the draft.
  piece_draft(std::span<const T> x, const char* who)
      : x_(x), who_(who), terms_(coefficient_count(Degree, x.size())), scales_(x.size()) {
    for (std::size_t i = 0; i + 1 < x.size(); ++i) scales_[i] = piece_scale<R, R>(x[i], x[i + 1]);
    scales_[x.size() - 1] = scales_[x.size() - 2];
  }

  C scale(std::size_t i) const { return static_cast<C>(scales_[i]); }

  /// That of interval i, in its own variable.
  C length(std::size_t i) const { return gap_after<C>(x_, i) * scale(i); }

  /// The Degree + 1 coefficients of interval i.
  Wide* piece(std::size_t i) { return &terms_[stride * i]; }

  /// Once every interval has its piece: replaces those of the table, or fails and changes nothing. `last` is the value
  /// at the last knot. An interval that `has_hole(i)` need not be finite.
  template <std::predicate<std::size_t> HasHole>
  void finish(piece_table<Degree, T, V>& table, const Wide& last, const HasHole& has_hole) {
    const std::size_t end = x_.size() - 1;
    expand_at<Degree>(piece(end - 1), length(end - 1), piece(end));
    piece(end)[0] = last;
    for (Wide& c : terms_.view().last(piece_padding)) c = filled_like(last, C(0));

    bool plain = true;
    for (std::size_t i = 0; i <= end; ++i) {
      if (!has_hole(lesser(i, end - 1))) plain = can_do_without_scale(i) && plain;
    }
    for (std::size_t i = 0; plain && i <= end; ++i) {
      for (std::size_t k = 1; k < stride; ++k) piece(i)[k] = in_plain_powers(piece(i)[k], i, k);
    }
    if constexpr (std::same_as<W, Wide>) {
      table.coefficients = std::move(terms_);
    } else {
      buffer<W> narrow(terms_.size());
      for (std::size_t k = 0; k < narrow.size(); ++k) narrow[k] = convert<W>(terms_[k]);
      table.coefficients = std::move(narrow);
    }
    table.scales = plain ? buffer<R>() : std::move(scales_);
    table.allow_quick();
  }

  void finish(piece_table<Degree, T, V>& table, const Wide& last) {
    finish(table, last, [](std::size_t /*i*/) { return false; });
  }

 private:
  BATTEN_INLINE Wide in_plain_powers(Wide c, std::size_t i, std::size_t power) const {
    for (std::size_t k = 0; k < power; ++k) c = c * scale(i);
    return c;
  }

  /// Whether in powers of `x - knot` nothing overflows, and underflow takes no more than rounding does. Fails if the
  /// piece is out of range even with its scale.
  bool can_do_without_scale([[maybe_unused]] std::size_t i) {
    if constexpr (transparent<W>) {
      const Wide* const c = piece(i);
      const auto top = static_cast<C>(largest<R>());
      Wide moves = magnitudes(c[Degree]);
      Wide bound = moves;
      C shrink = lesser(scale(i), C(1));
      BATTEN_UNROLL
      for (std::size_t k = Degree - 1; k > 0; --k) {
        moves = moves + magnitudes(c[k]);
        bound = bound * greater(scale(i), C(1)) + magnitudes(c[k]);
        shrink *= lesser(scale(i), C(1));
      }
      const std::size_t j = lesser(i, x_.size() - 2);
      if (!every([&](const C& start, const C& move) { return is_finite(move) && magnitude(start) <= top - move; }, c[0],
                 moves)) {
        refuse(who_, "the piece from x = ", x_[j], " to ", x_[j + 1],
               " overflows its type; use a wider type, or larger units for the values");
      }
      const auto suits = [&](const C& start, const C& move, const C& most) {
        const bool underflows = move != 0 && shrink < 1 && (magnitude(start) + move) * shrink < smallest_normal<R>();
        return most * greater(scale(i), C(1)) < top / 8 && !underflows;
      };
      return every(suits, c[0], moves, bound);
    } else {
      return true;
    }
  }

  std::span<const T> x_;
  const char* who_;
  buffer<Wide> terms_;
  buffer<R> scales_;
};

}  // namespace batten::detail
