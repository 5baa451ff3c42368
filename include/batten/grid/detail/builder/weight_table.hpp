// Builds the pieces of an axis and the polynomials that give their weights, which axis_view then reads.
#pragma once

#include "../../../detail/buffer.hpp"
#include "../../../detail/callable.hpp"
#include "../../../piecewise/detail/fit.hpp"
#include "../view/axis_view.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// A method that is linear in y and reads a window of `2 reach` samples around each interval. It needs no coefficients.
template <class M>
concept window_method = piecewise_method<M> && M::is_linear_in_y && (M::degree > 1) && M::reach != max_knots;

template <real T, real R>
class weight_table {
  using C = wider_t<R, double>;

 public:
  weight_shape shape;

  weight_table() = default;

  /// The B-splines of degree 0 to 3, with each end knot repeated. Below degree 2 they weigh the samples themselves.
  weight_table(const knot_search<T>& search, int degree, step_kind steps = step_kind::nearest) {
    const std::span<const T> x = search.knots();
    shape.degree = static_cast<unsigned char>(degree);
    shape.width = shape.degree + 1U;
    shape.count = static_cast<std::uint32_t>(degree < 2 ? search.sites().size() : x.size() + shape.width - 2);
    shape.steps = steps;
    shape.on_samples = degree < 2;
    reserve(x.size(), degree < 2);
    C block[cubic_block] = {};
    for (std::size_t i = 0; i + (degree > 0 ? 1 : 0) < x.size(); ++i) {
      if (i == 0 || degree > 1) tabulate_splines(x, i, block);
      add_piece(x[i], degree > 0 ? gap_after<R>(x, i) : R(1), i < shape.count ? i : 0, block);
    }
  }

  /// The weights of a window, which moves inwards at the ends or runs across the seam. There are over two knots.
  template <window_method M>
  weight_table(const knot_search<T>& search, const M& method) {
    static_assert(M::reach <= 2 && M::degree <= 3);
    const std::span<const T> x = search.knots();
    const std::size_t count = search.sites().size();
    const std::size_t lead = M::reach - 1;
    shape.degree = M::degree;
    shape.width = static_cast<std::uint32_t>(search.is_periodic() ? 2 * M::reach : min_of(2 * M::reach, x.size()));
    shape.count = static_cast<std::uint32_t>(count);
    reserve(x.size(), false);
    for (std::size_t i = 0; i + 1 < x.size(); ++i) {
      const std::size_t first =
          search.is_periodic() ? (i + count - lead) % count : min_of(i - min_of(i, lead), count - shape.width);
      C block[cubic_block];
      tabulate_window(x, i, first, search.is_periodic() ? lead : i - first, method, block);
      add_piece(x[i], gap_after<R>(x, i), first, block);
    }
  }

  /// Takes the weights from `row(q, order, out, unit)`, which is axis_method::row(), and expands them about the
  /// middle of each piece, where a high degree loses least. Those of a centred window of samples lose little more about
  /// their knot, where the other samples then have no weight at all. It stays empty if it would take more than `most`
  /// numbers, or if a gap is too short for its type to have a point inside.
  template <callable<T, int, R*, R> Row>
  weight_table(std::span<const T> x, const weight_shape& wanted, const Row& row, std::size_t most) : shape(wanted) {
    if (x.size() > most / shape.parts / block_size_for(shape.width)) return;
    reserve(x.size(), false);
    for (std::size_t k = 0; k < (x.size() - 1) * shape.parts; ++k) {
      const std::size_t i = k / shape.parts;
      const T middle = axis_view<T, R>::middle(x[i], x[i + 1]);
      const T from = k % shape.parts == 0 ? x[i] : middle;
      const T to = k % shape.parts + 1 == shape.parts ? x[i + 1] : middle;
      const T centre = axis_view<T, R>::middle(from, to);
      const bool is_centred = i + 1 >= shape.width / 2 && i + shape.width / 2 < x.size();
      const bool is_at_knot = shape.on_samples && from == x[i] && is_centred;
      const T origin = is_at_knot ? from : centre;
      const T check = is_at_knot ? centre : from;
      const auto length = static_cast<R>(to - from);
      R block[max_width * max_width] = {};
      std::size_t first = 0;
      R factor = 1;
      for (std::size_t r = 0; r < shape.width; factor /= static_cast<R>(++r)) {
        first = row(origin, static_cast<int>(r), block + r * row_size(shape.width), length);
        for (std::size_t j = 0; j < shape.width; ++j) block[r * row_size(shape.width) + j] *= factor;
      }
      for (std::size_t j = 0; is_at_knot && j < shape.width; ++j) block[j] = block[j] > R(0.5) ? 1 : 0;
      R direct[max_width];
      row(check, 0, direct, length);
      if (!(centre < to) || !agrees(block, (static_cast<R>(check) - static_cast<R>(origin)) / length, direct)) {
        pieces_ = {};
        return;
      }
      add_piece(origin, length, first % shape.count, block);
    }
  }

  bool empty() const { return pieces_.size() == 0; }
  const axis_piece<R>* pieces() const { return pieces_.data(); }
  const R* polynomials() const { return polynomials_.data(); }
  void add_to(view_block& block) const { block.add(pieces_, polynomials_); }

  /// False if gaps differ so much that a weight overflows.
  bool is_finite() const { return is_finite_; }

  /// False if a gap is so short or so long that multiplying by its inverse would lose digits.
  bool has_inverse_lengths() const { return has_inverse_lengths_; }

  /// Adds the pieces at the last knot and beyond the ends, after which the table is complete.
  BATTEN_COLD void finish(std::span<const T> x, outside_kind left, outside_kind right) {
    const std::size_t last = piece_count_ - 1;
    const auto degree_under = [&](outside_kind rule) {
      return rule == outside_kind::hold ? 0 : rule == outside_kind::linear ? 1 : shape.degree;
    };
    if (shape.degree > 0) add_end(last, x.back(), true, shape.degree);
    add_end(0, x.front(), false, degree_under(left));
    add_end(last, x.back(), true, degree_under(right));
    const std::size_t used = block_count_ * block_size_for(shape.width);
    for (std::size_t j = 0; j < padding; ++j) polynomials_[used + j] = 0;
    if (used + padding < polynomials_.size()) polynomials_ = buffer<R>(polynomials_.view().first(used + padding));
  }

 private:
  static constexpr std::size_t cubic_block = 16;
  static constexpr std::size_t padding = 4;  ///< so that any row can be loaded as one of eight

  void reserve(std::size_t knots, bool are_alike) {
    pieces_ = buffer<axis_piece<R>>((knots - 1) * shape.parts + 3);
    polynomials_ = buffer<R>((are_alike ? 4 : pieces_.size()) * block_size_for(shape.width) + padding);
  }

  /// A piece shares the block of the one before it if it can, as on an axis of pixels.
  template <real From>
  void add_piece(const T& origin, const R& length, std::size_t first, const From* block, bool is_constant = false) {
    const std::size_t size = block_size_for(shape.width);
    R* const next = &polynomials_[block_count_ * size];
    bool is_new = block_count_ == 0;
    if (is_new || shape.degree > 1 || shape.parts > 1 || piece_count_ + 3 >= pieces_.size()) {
      for (std::size_t k = 0; k < size; ++k) {
        next[k] = static_cast<R>(block[k]);
        is_new = is_new || next[k] != (next - size)[k];
        is_finite_ = is_finite_ && detail::is_finite(next[k]);
      }
    }
    block_count_ += is_new ? 1 : 0;
    const R per_length = 1 / length;
    has_inverse_lengths_ = has_inverse_lengths_ && detail::is_finite(per_length) && per_length >= smallest_normal<R>();
    pieces_[piece_count_++] = {static_cast<R>(origin), length, is_constant || shape.degree == 0 ? R(0) : per_length,
                               static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(block_count_ - 1)};
  }

  /// The polynomials of a piece, expanded about an end of the domain and cut off after a degree.
  BATTEN_COLD void add_end(std::size_t from, const T& end, bool above, int degree) {
    const axis_piece<R> piece = pieces_[from];
    const std::size_t row = row_size(shape.width);
    const C t = (static_cast<C>(end) - static_cast<C>(piece.origin)) / static_cast<C>(piece.length);
    scratch<C, 128> room(block_size_for(shape.width));
    const std::span<C> block = room.view();
    for (std::size_t k = 0; k < block.size(); ++k) block[k] = polynomials_[piece.block * block.size() + k];
    for (std::size_t power = 0; power < shape.degree; ++power) {
      for (std::size_t k = shape.degree * row; k-- > power * row;) block[k] += block[k + row] * t;
    }
    for (std::size_t k = (static_cast<std::size_t>(degree) + 1) * row; k < block.size(); ++k) block[k] = 0;
    // `outside::tile` multiplies these weights by any amount. An end has but one, unless they cross a seam.
    const std::size_t own = above ? shape.width - 1 : 0;
    if (piece.first + own == (above ? shape.count - 1 : 0) && magnitude(C(block[own] - 1)) < 256 * epsilon<R>()) {
      for (std::size_t j = 0; j < shape.width; ++j) block[j] = j == own ? 1 : 0;
    }
    add_piece(end, piece.length, piece.first, block.data(), degree == 0);
  }

  /// The recurrence of Cox and de Boor, carried out on polynomials in t.
  void tabulate_splines(std::span<const T> x, std::size_t i, C* c) const {
    for (std::size_t k = 0; k < cubic_block; ++k) c[k] = k == 0 ? 1 : 0;
    const auto from_start = [&](std::size_t knot) {
      return C(static_cast<C>(x[min_of(knot, x.size() - 1)]) - static_cast<C>(x[i]));
    };
    for (std::size_t d = 1; d < shape.width; ++d) {
      for (std::size_t j = d; j-- > 0;) {
        // Function j passes the part `(slope t - low) / span` of itself on to function j + 1, and keeps the rest.
        const C low = from_start(i + 1 + j - min_of(d, i + 1 + j));
        const C high = from_start(i + 1 + j);
        const C span = high - low;
        const C slope = from_start(i + 1) / span;
        for (std::size_t power = d + 1; power-- > 0;) {
          const C rising = power > 0 ? C(slope * c[4 * (power - 1) + j]) : C(0);
          c[4 * power + j + 1] += rising - low / span * c[4 * power + j];
          c[4 * power + j] = high / span * c[4 * power + j] - rising;
        }
      }
    }
  }

  /// The method's own slope rule gives the weights, as its pieces through samples that are unit vectors. Interval i is
  /// gap `own` of the window.
  template <window_method M>
  void tabulate_window(std::span<const T> x, std::size_t i, std::size_t first, std::size_t own, const M& method,
                       C* block) const {
    using shares = bundle<C, 4>;
    const std::size_t width = shape.width;
    shares y[4] = {}, p[4] = {}, k[4] = {}, c[4] = {};
    C gaps[4] = {};
    for (std::size_t j = 0; j < width; ++j) y[j].part[j] = 1;
    for (std::size_t j = 0; j + 1 < width; ++j)
      gaps[j] = gap_after<C>(x, (first + j) % shape.count) / gap_after<C>(x, i);
    const secants<C, std::array<C, 4>> s{{gaps, width - 1}, {p, width - 1}};
    write_secants(s.gaps, y, p);
    method.slopes(s, std::span(k, width), {});
    write_piece<M::degree>(c, y[own], p[own], k[own], k[own + 1], C(1));
    for (std::size_t m = 0; m < cubic_block; ++m) block[m] = c[m / 4].part[m % 4];
  }

  /// Whether the polynomials of a block give those weights at t.
  bool agrees(const R* block, const R& t, const R* wanted) const {
    R residual = 0;
    R size = 0;
    for (std::size_t j = 0; j < shape.width; ++j) {
      R found = 0;
      for (std::size_t power = shape.width; power-- > 0;) found = found * t + block[power * row_size(shape.width) + j];
      residual += magnitude(R(found - wanted[j]));
      size += magnitude(wanted[j]) + magnitude(block[j]);
    }
    return detail::is_finite(residual) && residual <= 64 * epsilon<R>() * size;
  }

  buffer<axis_piece<R>> pieces_;
  buffer<R> polynomials_;
  std::size_t piece_count_ = 0, block_count_ = 0;
  bool is_finite_ = true, has_inverse_lengths_ = true;
};

}  // namespace batten::detail
