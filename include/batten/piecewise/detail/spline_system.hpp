// An interpolating spline of any degree: where it has its breaks, and its equations.
#pragma once

#include "../../core/ends.hpp"
#include "../../detail/algebra/banded.hpp"
#include "piece_builder.hpp"
#include "piece_table.hpp"
#include "secants.hpp"
#include "spline_space.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// Refuses the ends that such a spline can't have.
inline end_kind spline_ends(const ends_for<double_parameter>& choice, std::size_t degree, bool has_period,
                            const char* who) {
  const end_kind kind = left_of(choice).kind;
  if (kind != right_of(choice).kind || kind > end_kind::periodic || (kind == end_kind::natural && degree % 2 == 0)) {
    refuse(who, "the ends must be ends::not_a_knot, ends::periodic, or for an odd degree ends::natural; cubic_spline ",
           "takes the others");
  }
  if (has_period && kind == end_kind::natural) {
    refuse(who, no_ends_in_period);
  }
  return has_period ? end_kind::periodic : kind;
}

/// The knots of the pieces of an even degree: the sites, and the midpoints between those that differ.
template <real T>
std::vector<T> with_midpoints(std::span<const T> x, const char* who) {
  if (x.size() > max_knots / 2) check_count(x.size(), {.max_count = max_knots / 2}, error_sink(who));
  std::vector<T> all;
  all.reserve(2 * x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (i > 0 && x[i - 1] < x[i]) {
      all.push_back(x[i - 1] + (x[i] - x[i - 1]) / 2);
      if (!(x[i - 1] < all.back() && all.back() < x[i])) {
        refuse(who, "an even degree needs a break between x = ", x[i - 1], " and ", x[i],
               ", but their type has no number there; use an odd degree, or a wider type");
      }
    }
    all.push_back(x[i]);
  }
  return all;
}

/// The kind of the left end and of the right. Here `slope` stands for given derivatives of orders 1 to degree / 2.
using spline_end_kinds = std::array<end_kind, 2>;

/// The knots of its pieces are the sites, and for an even degree the midpoints between them. Some of them are breaks.
template <real T, real C>
class spline_breaks {
 public:
  /// The piece from one knot to the next: its span, and how far it is from each end of that.
  struct piece_in_span {
    std::size_t span;
    C before, after;
  };

  spline_end_kinds ends;  ///< `not_a_knot` too where the samples are so few that the result is their polynomial
  std::size_t conditions[2] = {};  ///< how many equations of its own each end has
  std::size_t per_gap;             ///< how many pieces lie between two sites
  std::vector<T> piece_knots;
  std::vector<piece_in_span> pieces;
  spline_space<C> space;

  spline_breaks(std::span<const T> x, std::size_t degree, spline_end_kinds kinds, const char* who)
      : ends(kinds), per_gap(2 - degree % 2) {
    piece_knots = per_gap == 2 ? with_midpoints(x, who) : std::vector<T>(x.begin(), x.end());
    const std::size_t n = x.size();
    if (ends[0] == end_kind::natural && 2 * n <= degree + 1) ends.fill(end_kind::not_a_knot);
    std::size_t dropped[2] = {};  // knots at each end
    for (std::size_t side = 0; side < 2; ++side) {
      if (ends[side] == end_kind::not_a_knot) dropped[side] = degree / 2 * per_gap;
      if (ends[side] == end_kind::natural || ends[side] == end_kind::slope) conditions[side] = degree / 2;
    }
    const std::size_t last = piece_knots.size() - 1;

    std::vector<C> spans(1);
    pieces.resize(last);
    for (std::size_t k = 0; k < last; ++k) {
      if (k > dropped[0] && k + dropped[1] < last && k % per_gap == per_gap - 1) spans.emplace_back(0);
      pieces[k] = {spans.size() - 1, spans.back(), 0};
      spans.back() += length(k);
    }
    for (std::size_t k = last - 1; k-- > 0;) {
      if (pieces[k].span == pieces[k + 1].span) pieces[k].after = pieces[k + 1].after + length(k + 1);
    }
    if (is_periodic() && per_gap == 2) {  // the first span and the last are one, across the seam
      pieces.front().before = spans.back();
      pieces.back().after = spans.front();
      spans.front() = spans.back() += spans.front();
    }
    space = {is_periodic() ? degree : min_of(degree, n - 1 + conditions[0] + conditions[1]), spans,
             is_periodic() ? n - 1 : 0};
  }

  bool is_periodic() const { return ends[0] == end_kind::periodic; }
  std::size_t gaps() const { return pieces.size() / per_gap; }
  C length(std::size_t k) const { return gap_after<C, T>(piece_knots, k); }

  /// A point of piece k, or beyond it.
  span_point<C> point(std::size_t k, const T& q) const {
    return {pieces[k].before + (static_cast<C>(q) - static_cast<C>(piece_knots[k])),
            pieces[k].after + (static_cast<C>(piece_knots[k + 1]) - static_cast<C>(q))};
  }
};

/// The textbook solves `Σ c[j] B[j](x[i]) = y[i]` for the coefficients (de Boor, 1978, chapter 13). Here each equation
/// is taken off the next, so that the unknowns are the steps `c[j+1] - c[j]`, and an offset of y costs no digits.
/// Across each gap the spline must rise as the samples do, and an end that is natural or has given derivatives adds
/// equations of its own. The matrix is free of units.
template <real T, real C>
class spline_system : public spline_breaks<T, C> {
 public:
  using spline_breaks<T, C>::conditions, spline_breaks<T, C>::is_periodic;

  spline_system(std::span<const T> x, std::size_t degree, spline_end_kinds kinds, const char* who)
      : spline_breaks<T, C>(x, degree, kinds, who),
        matrix_(this->gaps() + conditions[0] + conditions[1], degree, degree) {
    for (std::size_t k = 0; k < this->pieces.size(); ++k) {
      const std::size_t span = this->pieces[k].span;
      C shares[max_splines] = {};
      this->space[span].add_rise(this->point(k, this->piece_knots[k]), this->point(k, this->piece_knots[k + 1]),
                                 this->length(k), shares);
      const std::size_t row = equation(k / this->per_gap);
      for (std::size_t j = 0; j < this->space.degree(); ++j) matrix_(row, unknown(span + j)) += shares[j];
    }
    for (std::size_t side = 0; side < 2; ++side) add_end(side);
    matrix_.factor();
  }

  const banded_matrix<C>& matrix() const { return matrix_; }

  /// The row of gap i.
  std::size_t equation(std::size_t i) const { return is_periodic() ? folded(i) : conditions[0] + i; }

  /// The column of the step after coefficient j.
  std::size_t unknown(std::size_t j) const {
    if (!is_periodic()) return j;
    const std::size_t n = matrix_.size();
    const std::size_t lead = this->space.degree() / 2;
    return folded(j >= lead && j - lead < n ? j - lead : (j + (n - 1) * lead) % n);
  }

  /// Writes the unknowns, given the sample at each site, and any derivatives at the left end and then at the right.
  template <working_value<C> W, std::semiregular Y>
  void solve(std::span<const Y> y, std::span<W> unknowns, std::span<const Y> derivatives = {}) const {
    for (W& u : unknowns) u = filled_like(convert<W>(y[0]), C(0));
    for (std::size_t i = 0; i + 1 < y.size(); ++i) unknowns[equation(i)] = convert<W>(y[i + 1]) - convert<W>(y[i]);
    for (std::size_t side = 0; side < 2; ++side) {
      for (std::size_t order = 1; this->ends[side] == end_kind::slope && order <= conditions[side]; ++order) {
        W& term = unknowns[row_of_derivative(side, order)];
        term = convert<W>(derivatives[side * conditions[side] + order - 1]);
        for (std::size_t k = 1; k <= order; ++k) term = term / C(static_cast<C>(k) * scale_at(side));
      }
    }
    matrix_.solve(unknowns);
  }

  /// Writes the pieces of a builder from number `first` on, whose knots are the piece_knots.
  template <int Degree, class V>
  void fit(piece_builder<Degree, T, V>& builder, std::size_t first, std::span<const work_t<V, T>> y,
           std::span<const work_t<V, T>> derivatives) const {
    using Wide = wide_work_t<V, T>;
    buffer<Wide> unknowns(matrix_.size());
    solve(y, unknowns.view(), derivatives);
    for (std::size_t k = 0; k < this->pieces.size(); ++k) {
      const std::size_t span = this->pieces[k].span;
      Wide steps[Degree] = {};
      for (std::size_t j = 0; j < this->space.degree(); ++j) steps[j] = unknowns[unknown(span + j)];
      Wide* const c = builder.piece(first + k);
      this->space[span].write_powers(this->point(k, this->piece_knots[k]), builder.scale(first + k), steps,
                                     std::span(c, Degree + 1));
      c[0] = k % this->per_gap == 0 ? convert<Wide>(y[k / this->per_gap])
                                    : horner<Degree>(builder.piece(first + k - 1), builder.length(first + k - 1));
    }
    builder.end_run(first + this->pieces.size(), convert<Wide>(y.back()));
  }

 private:
  /// Numbering a ring from both sides of its seam in turn keeps its matrix banded.
  std::size_t folded(std::size_t i) const { return 2 * i < matrix_.size() ? 2 * i : 2 * (matrix_.size() - i) - 1; }

  std::size_t span_at(std::size_t side) const { return side == 0 ? 0 : this->pieces.back().span; }
  C scale_at(std::size_t side) const { return unit_scale(this->space.length(span_at(side))); }
  std::size_t row_of_derivative(std::size_t side, std::size_t order) const {
    return side == 0 ? order - 1 : matrix_.size() - order;
  }

  /// A derivative at an end is the outermost of its coefficients. That of order m = (degree + 1) / 2 has m of them in
  /// the span. At a natural end it vanishes, with its next m - 2 derivatives, if all of them do but the innermost.
  void add_end(std::size_t side) {
    const std::size_t span = span_at(side);
    const std::size_t degree = this->space.degree();
    const std::size_t count = conditions[side];
    const bool is_natural = this->ends[side] == end_kind::natural;
    for (std::size_t j = 0; j < degree && count > 0; ++j) {
      C steps[max_splines] = {};
      steps[j] = 1;
      for (std::size_t order = 1; order <= count + (is_natural ? 1 : 0); ++order) {
        this->space[span].differentiate(order, scale_at(side), steps);
        if (!is_natural) matrix_(row_of_derivative(side, order), span + j) = steps[side * (degree - order)];
      }
      for (std::size_t r = side; is_natural && r < side + count; ++r)
        matrix_(span + side * count + r, span + j) = steps[r];
    }
  }

  banded_matrix<C> matrix_;
};

/// Replaces the pieces of a table by those of a spline of at most its degree through the sites, one run between jumps
/// at a time. An end at a jump is natural if the others are, and else not a knot, as a cubic spline's is.
template <int Degree, real T, class V>
void fit_spline(piece_table<Degree, T, V>& table, const knot_search<T>& sites, std::size_t degree, end_kind kind,
                std::span<const work_t<V, T>> y, std::span<const work_t<V, T>> derivatives) {
  const std::span<const T> x = sites.knots();
  if (sites.marks.takes_jumps && kind == end_kind::periodic) refuse(table.name, no_period_across_jumps);
  const end_kind at_jump = kind == end_kind::natural ? kind : end_kind::not_a_knot;
  piece_builder<Degree, T, V> builder(table.knots(), table.name);
  std::size_t piece = 0;
  for_each_run(x, [&](std::size_t first, std::size_t last) {
    if (first == last) return;
    const spline_end_kinds kinds{first > 0 || sites.marks.starts_at_jump ? at_jump : kind,
                                 last + 1 < x.size() ? at_jump : kind};
    const spline_system<T, wide_t<V, T>> equations(x.subspan(first, last - first + 1), degree, kinds, table.name);
    equations.fit(builder, piece, y.subspan(first, last - first + 1), derivatives);
    piece += equations.piece_knots.size();
  });
  builder.finish(table, convert<wide_work_t<V, T>>(y.back()));
}

}  // namespace batten::detail
