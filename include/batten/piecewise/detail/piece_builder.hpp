// Where a method writes its pieces, without a thought for the units of x. For why they are scaled, see rescaling.hpp.
#pragma once

#include "../../detail/callable.hpp"
#include "rescaling.hpp"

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

template <int Degree, real T, class V>
struct piece_table;

/// Pieces in the wide type, each in powers of `(x - knot) * scale(i)`. There the coefficients are of the size of the
/// values, so a method need not think of the units of x.
template <int Degree, real T, class V>
class piece_builder {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using C = wide_t<V, T>;
  using Wide = wide_work_t<V, T>;
  static constexpr std::size_t stride = Degree + 1;

 public:
  /// The knots ascend, but for jumps, and outlast the builder.
  piece_builder(std::span<const T> x, const char* who)
      : x_(x), who_(who), terms_(coefficient_count(Degree, x.size())), scales_(x.size()) {
    for (std::size_t i = 0; i < x.size(); ++i)
      scales_[i] = ends_run(i) ? scales_[i - 1] : piece_scale<R, R>(x[i], x[i + 1]);
  }

  C scale(std::size_t i) const { return static_cast<C>(scales_[i]); }

  /// That of interval i, in its own variable.
  C length(std::size_t i) const { return gap_after<C>(x_, i) * scale(i); }

  /// The Degree + 1 coefficients of interval i.
  Wide* piece(std::size_t i) { return &terms_[stride * i]; }

  /// Once the intervals of a run have their pieces: adds that of its last knot, which has that value.
  void end_run(std::size_t end, const Wide& value) {
    for (std::size_t k = 0; k < stride; ++k) piece(end)[k] = filled_like(value, C(0));
    if (x_[end - 1] < x_[end]) expand_at<Degree>(piece(end - 1), length(end - 1), piece(end));
    piece(end)[0] = value;
  }

  /// Once every run but the last has ended: replaces the pieces of the table, or fails and changes nothing. `last` is
  /// the value at the last knot. An interval that `has_hole(i)` need not be finite.
  template <predicate<std::size_t> HasHole>
  void finish(piece_table<Degree, T, V>& table, const Wide& last, const HasHole& has_hole) {
    const std::size_t end = x_.size() - 1;
    end_run(end, last);
    for (Wide& c : terms_.view().last(piece_padding)) c = filled_like(last, C(0));

    bool plain = true;
    for (std::size_t i = 0; i <= end; ++i) {
      if (!has_hole(ends_run(i) ? i - 1 : i)) plain = can_do_without_scale(i) && plain;
    }
    for (std::size_t i = 0; plain && i <= end; ++i) {
      C power = 1;
      BATTEN_UNROLL
      for (std::size_t k = 1; k < stride; ++k) piece(i)[k] = piece(i)[k] * (power *= scale(i));
    }
    if constexpr (std::same_as<W, Wide>) {
      table.coefficients = std::move(terms_);
    } else {
      buffer<W> narrow(terms_.size());
      for (std::size_t k = 0; k < narrow.size(); ++k) narrow[k] = convert<W>(terms_[k]);
      table.coefficients = std::move(narrow);
    }
    table.scales = plain ? buffer<R>() : std::move(scales_);
    table.renew_view();
  }

  void finish(piece_table<Degree, T, V>& table, const Wide& last) {
    finish(table, last, [](std::size_t /*i*/) { return false; });
  }

 private:
  bool ends_run(std::size_t i) const { return i + 1 == x_.size() || x_[i + 1] == x_[i]; }

  /// Whether in powers of `x - knot` nothing overflows, and underflow takes no more than rounding does. Fails if the
  /// piece is out of range even with its scale.
  BATTEN_INLINE bool can_do_without_scale(std::size_t i) {
    if constexpr (has_real_parts<W>) {
      const auto top = static_cast<C>(largest<R>());
      const auto bottom = static_cast<C>(smallest_normal<R>());
      C power = 1;
      BATTEN_UNROLL
      for (int k = 0; k < Degree; ++k) power *= scale(i);
      const Wide* const c = piece(i);
      Wide moves = magnitudes(c[1]);
      BATTEN_UNROLL
      for (std::size_t k = 2; k < stride; ++k) moves = moves + magnitudes(c[k]);
      const auto is_in_range = [&](const C& size) { return is_finite(size) && size <= top; };
      const Wide sizes = magnitudes(c[0]) + moves;
      if (!all_parts(is_in_range, sizes)) refuse_overflow(min_of(i, x_.size() - 2));
      const auto stays_in_range = [&](const C& size, const C& move) {
        return power < 1 ? move == 0 || size * power >= bottom : is_finite(power) && size * power < top / safety_factor;
      };
      return all_parts(stays_in_range, sizes, moves);
    } else {
      return is_moderate_scale<Degree>(scale(i));
    }
  }

  [[noreturn]] BATTEN_COLD void refuse_overflow(std::size_t i) const {
    refuse_piece(who_, x_[i], x_[i + 1], " overflows its type; use a wider type, or larger units for the values");
  }

  std::span<const T> x_;
  const char* who_;
  buffer<Wide> terms_;
  buffer<R> scales_;
};

}  // namespace batten::detail
