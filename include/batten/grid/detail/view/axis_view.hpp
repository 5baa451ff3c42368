// One axis as a query reads it: where a coordinate lies under the outside rule, and the weights there.
#pragma once

#include "../../../core/detail/search/quick_search.hpp"
#include "../../../detail/callable.hpp"
#include "../../../piecewise/detail/steps.hpp"
#include "stencil.hpp"

#include <cstddef>
#include <cstdint>

BATTEN_HD_BEGIN
namespace batten::detail {

/// The most weights that a table of polynomials gives a query along one axis.
inline constexpr std::size_t max_width = 16;

/// A coordinate that its axis has placed.
template <real T>
struct line_query {
  placement<T> where;
  T q;
  std::size_t knot;  ///< the last that is not above `where.at`, or 0
};

/// Places each coordinate by `place_on(axis)`, and returns the axis whose rule then gives the answer by itself, or the
/// rank if none does. A NaN comes first, then `outside::error`, and then the first `nan` or `fill`.
template <real T, callable<std::size_t> Place>
BATTEN_HD std::size_t place_point(std::size_t rank, line_query<T>* queries, const Place& place_on) {
  std::size_t deciding = rank;
  int urgency = 0;
  for (std::size_t a = 0; a < rank; ++a) {
    queries[a] = place_on(a);
    const outside_kind rule = queries[a].where.rule;
    const int own = is_nan(queries[a].q) ? 3 : rule == outside_kind::error ? 2 : rule <= outside_kind::fill ? 1 : 0;
    if (own > urgency) deciding = a;
    urgency = max_of(urgency, own);
  }
  return deciding;
}

/// A stretch of an axis on which each weight is one polynomial in `t = (q - origin) / length`.
///
/// Each gap has one piece or two. Then come a piece for the last knot, and one for each side's outside rule. The pieces
/// of steps are their knots.
template <real R>
struct axis_piece {
  R origin, length;
  R per_length;         ///< 0 where the weights are constant
  std::uint32_t first;  ///< the first number that is weighed
  std::uint32_t block;  ///< of the table of polynomials
};

/// A block of the table has a row for each power of t, and at least four, with its coefficient in each weight.
BATTEN_HD_INLINE constexpr std::size_t row_size(std::size_t width) {
  return width <= 4 ? 4 : width <= 8 ? 8 : max_width;
}
BATTEN_HD_INLINE constexpr std::size_t block_size_for(std::size_t width) { return row_size(width) * max_of(width, 4); }

/// Horner's rule on vectors of that many bytes, for a piece with `width` weights. It writes their derivative of that
/// order with respect to t, and those after it. At an infinite t, which needs care, the highest term that isn't 0
/// decides.
template <std::size_t Bytes, bool IsCareful = false, real R, real C, std::size_t Orders, std::size_t Width>
BATTEN_HD_INLINE void weigh_piece(const R* table, const axis_piece<R>& piece, std::size_t width, const C& t, int order,
                                  C (&out)[Orders][Width]) {
  using Row = row_t<C, Width == 8 ? 8 : 4, Bytes>;
  const std::size_t size = Width == 4 ? 4 : width;
  const R* const block = table + block_size_for(size) * piece.block;
  const int degree = static_cast<int>(max_of(size, 4)) - 1;
  const auto step = [&] BATTEN_INLINED(const Row& row, const Row& next) {
    if constexpr (IsCareful)
      return Row::each([&](std::size_t k) { return product_keeping_zero(row.part[k], t); }) + next;
    return multiply_add(row, t, next);
  };
  for (std::size_t j = 0; j < (Width == max_width ? width : 1); j += Row::size()) {
    const auto terms = [&] BATTEN_INLINED(int power) {
      C factor = 1;
      for (int k = 0; k < min_of(order, power + 1); ++k) factor *= static_cast<C>(power - k);
      return Row::load(block + row_size(size) * static_cast<std::size_t>(power) + j) * factor;
    };
    Row value = terms(degree);
    Row slope = value;
    Row half_second = value;
    repeat<(Width < max_width), Width - 1>(static_cast<std::size_t>(degree), [&] BATTEN_INLINED(std::size_t n) {
      const int power = degree - 1 - static_cast<int>(n);
      if (Orders > 2 && n > 1) half_second = step(half_second, slope);
      if (Orders > 1 && n > 0) slope = step(slope, value);
      if (power >= order) value = step(value, terms(power));
    });
    value.store(out[0] + j);
    if constexpr (Orders > 1) slope.store(out[1] + j);
    if constexpr (Orders > 2) (half_second + half_second).store(out[2] + j);
  }
}

/// What the weights of an axis are like, whatever the query.
struct weight_shape {
  std::uint32_t width = 1;  ///< how many a query has
  std::uint32_t count = 1;  ///< how many numbers they apply to; along a period, the first follows the last
  unsigned char degree = 0;
  unsigned char parts = 1;  ///< the pieces in a gap
  step_kind steps{};
  bool on_samples = true;  ///< and not on B-spline coefficients
  bool keeps_constants = true;
  bool interpolates = true;
};

/// What locating has found out about a coordinate, or about any of those of a point.
enum located_as : unsigned {
  at_knot = 0,
  between_knots = 1,
  in_outside_piece = 2,
  continued = 4,   ///< under `outside::linear` or `extend`
  needs_care = 8,  ///< the kernels can't answer it
};

/// How far a search goes before it declines. One step serves knots that are spaced by powers, and calls nothing.
enum class search_effort : unsigned char { quick_table, one_step, full };

/// Along an axis that is linear or steps: the weights of a sample and of the one that many steps on. With a step of 0
/// the sample has all the say, and with one above 1 the coordinate is outside.
template <real R>
struct linear_share {
  R s, t;
  std::ptrdiff_t sample, step;
};

template <real T, real R>
struct axis_view : weight_shape, knots_view<T> {
  using knots_view<T>::search, knots_view<T>::domain, knots_view<T>::style, knots_view<T>::knots, knots_view<T>::covers;

  quick_table_view quick;  ///< finds the piece of most coordinates that are strictly between two knots
  const axis_piece<R>* pieces;
  const R* polynomials;
  std::ptrdiff_t stride;  ///< between the numbers that are weighed
  interval<T> plain;      ///< where each gap is one piece, whose weights cross no seam; it may be empty
  interval<T> held;       ///< the domain, widened to every number on a side that isn't under `outside::hold`
  interval<T> inner;      ///< from the middle of the first gap to that of the last
  std::ptrdiff_t sample_stride;
  outside_kind left, right;
  std::uint32_t readable_piece;  ///< one whose weights cross no seam, for a kernel to read in place of those that do

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    search.for_each_pointer(visit);
    visit(quick.entries, pieces, polynomials);
  }

  BATTEN_HD_INLINE std::uint32_t last_piece() const { return (search.count - 1) * parts; }
  BATTEN_HD_INLINE std::uint32_t outside_piece(bool above) const { return last_piece() + (above ? 2 : 1); }

  /// The index of a knot's sample.
  BATTEN_HD_INLINE std::size_t sample_at(std::size_t knot) const {
    return knot + 1 == search.count && style.period > 0 ? 0 : knot;
  }

  /// The length of the interval that starts at a knot, or of the last.
  BATTEN_HD R gap_at(std::size_t knot) const {
    if (search.count == 1) return 1;
    const std::size_t i = min_of<std::size_t>(knot, search.count - 2);
    return static_cast<R>(search.x[i + 1]) - static_cast<R>(search.x[i]);
  }

  // ---- Locating ----

  /// Finds the gap that a q is strictly inside, if that is `plain`.
  template <search_effort Effort>
  BATTEN_HD_INLINE bool find_gap(const T& q, std::size_t& knot) const {
    if constexpr (machine_real<T>) {
      if (quick.find(q, knot)) [[likely]]
        return true;
    }
    if (Effort == search_effort::quick_table || !(plain.lo < q && q < plain.hi) || (nan_may_pass() && is_nan(q)))
      return false;
    knot = Effort == search_effort::full ? search.find(q) : search.step(search.table[search.bucket(q)], q);
    return search.x[knot] < q && q < search.x[knot + 1];
  }

  /// The last knot that is not above a q in the domain. The search would take long over the last one.
  BATTEN_HD_INLINE std::uint32_t knot_at(const T& q) const {
    const T searched[] = {domain.lo, q};
    const std::uint32_t knot[] = {search.count - 1, search.find(searched[q < domain.hi])};
    return knot[q < domain.hi];
  }

  /// For a q in the domain, and the last knot that is not above it.
  BATTEN_HD_INLINE std::uint32_t piece_at(std::uint32_t knot, const T& q) const {
    if (degree == 0) return static_cast<std::uint32_t>(held_knot(steps, search.x, search.count, knot, q));
    if (parts == 1) return knot;
    return 2 * knot + (knot + 1 < search.count && !(q < middle(search.x[knot], search.x[knot + 1])) ? 1 : 0);
  }

  /// Whether a piece's weights run across the seam of a period.
  BATTEN_HD_INLINE bool crosses_seam(std::uint32_t piece) const { return pieces[piece].first + width > count; }

  /// Whether q is that knot, and its piece has another origin: rounding then leaves the other samples some weight.
  BATTEN_HD_INLINE bool is_inexact_at_knot(std::uint32_t knot, const T& q) const {
    return search.x[knot] == q && on_samples && pieces[knot * parts].origin != static_cast<R>(q);
  }

  /// A coordinate that is outside: moved into the domain if its side's rule is `outside::wrap`, and else as it is.
  BATTEN_HD BATTEN_HOST_NOINLINE T wrapped(T q) const {
    if ((q > domain.hi ? right : left) != outside_kind::wrap || search.count == 1 || !is_finite(q)) return q;
    const auto reduced = [&] { return reduce_by_period(domain.lo, domain.hi, q, style.period).at; };
    const T size = max_of(magnitude(q), largest_magnitude<T>(knots()));
    const bool is_tame = size < near_overflow<T>() && size * epsilon<T>() < domain.hi - domain.lo;
    return is_tame ? reduced() : without_traps<view_guard_t<T>>(reduced);
  }

  /// Finds the piece for a coordinate, and moves that to where the piece is to be read. A value under `hold` needs no
  /// piece but the end's own.
  BATTEN_HD_INLINE unsigned locate(T& q, std::uint32_t& piece, bool for_derivatives) const {
    if (std::size_t knot = 0; find_gap<search_effort::one_step>(q, knot)) [[likely]] {
      piece = static_cast<std::uint32_t>(knot);
      return between_knots;
    }
    return locate_anywhere(q, piece, for_derivatives);
  }

  BATTEN_HD BATTEN_HOST_NOINLINE unsigned locate_anywhere(T& q, std::uint32_t& piece, bool for_derivatives) const {
    if (!for_derivatives) q = clamp_keeping_nan(q, held.lo, held.hi);
    if (!covers(q)) q = wrapped(q);
    if (!covers(q)) {
      const bool above = q > domain.hi;
      const outside_kind rule = above ? right : left;
      piece = outside_piece(above);
      if (!is_finite(q) || rule < outside_kind::hold || rule > outside_kind::extend || crosses_seam(piece)) {
        return decline(piece);
      }
      // Far out, a value's weights are huge and cancel, which the sums that give derivatives too don't allow for.
      if (rule != outside_kind::hold && for_derivatives && width > 2) return decline(piece);
      if (rule != outside_kind::hold && degree > 0) return between_knots | in_outside_piece | continued;
      q = above ? domain.hi : domain.lo;
      return in_outside_piece;
    }
    const std::uint32_t knot = knot_at(q);
    piece = piece_at(knot, q);
    if (crosses_seam(piece) || is_inexact_at_knot(knot, q)) return decline(piece);
    return search.x[knot] < q ? between_knots : at_knot;
  }

  BATTEN_HD_INLINE unsigned decline(std::uint32_t& piece) const {
    piece = readable_piece;
    return needs_care;
  }

  /// The same for any coordinate, and without the pieces.
  BATTEN_HD line_query<T> place(const T& q) const {
    const placement<T> where = detail::place(knots(), left, right, q, style);
    return {where, q, search.find_clamped(where.at)};
  }

  /// Whether the result along it is the sample at the query's knot.
  BATTEN_HD bool is_at_sample(const line_query<T>& query) const {
    return query.where.only_moves() && interpolates && search.x[query.knot] == query.where.at;
  }

  // ---- Weighing ----

  /// It has no branch that queries under `outside::hold` would mispredict.
  BATTEN_HD_INLINE bool quick_share(const T& coordinate, linear_share<R>& share) const {
    std::size_t knot = 0;
    if (!find_gap<search_effort::one_step>(clamp_keeping_nan(coordinate, inner.lo, inner.hi), knot)) return false;
    const auto q = static_cast<R>(clamp_keeping_nan(coordinate, held.lo, held.hi));
    const axis_piece<R>* const piece = pieces + knot;
    const R ahead = piece[1].origin - q;
    const R behind = q - piece->origin;
    const R nearer = min_lanewise(ahead, behind);
    if (!(nearer >= 0)) return false;
    share = {ahead * piece->per_length, behind * piece->per_length,
             static_cast<std::ptrdiff_t>(knot + static_cast<std::size_t>(ahead <= 0)),
             static_cast<std::ptrdiff_t>(nearer > 0)};
    return true;
  }

  BATTEN_HD BATTEN_HOST_NOINLINE linear_share<R> any_share(T q) const {
    q = clamp_keeping_nan(q, held.lo, held.hi);
    if (!covers(q)) q = wrapped(q);
    if (!covers(q)) return {0, 0, 0, 2};
    const std::uint32_t knot = piece_at(knot_at(q), q);
    const axis_piece<R>* const piece = pieces + knot;
    const auto sample = static_cast<std::ptrdiff_t>(sample_at(knot));
    if (degree == 0 || !(search.x[knot] < q)) return {1, 0, sample, 0};
    return {(piece[1].origin - static_cast<R>(q)) * piece->per_length,
            (static_cast<R>(q) - piece->origin) * piece->per_length, sample,
            static_cast<std::ptrdiff_t>(sample_at(knot + 1)) - sample};
  }

  /// Writes that derivative of the weights at any q but NaN, with respect to x over `unit`. Returns the first number
  /// that they weigh. `knot` is the last that is not above q, or 0.
  template <real C>
  BATTEN_HD BATTEN_DEVICE_NOINLINE std::size_t row(const T& q, std::size_t knot, int order, const R& unit,
                                                   C* out) const {
    const auto own = static_cast<std::uint32_t>(knot);
    const axis_piece<R>& piece = pieces[covers(q) ? piece_at(own, q) : own * parts];
    const auto t = static_cast<C>(R((static_cast<R>(q) - piece.origin) / piece.length));
    if (width <= 4 && is_finite(t)) {
      C four[1][4];
      weigh_piece<0>(polynomials, piece, width, t, order, four);
      repeat<true, 4>(width, [&](std::size_t j) { out[j] = four[0][j]; });
    } else {
      C all[1][max_width];
      weigh_piece<0, true>(polynomials, piece, width, t, order, all);
      copy_items(all[0], width, out);
    }
    for (int k = 0; k < min_of<int>(order, degree) && piece.length != unit; ++k) {
      for (std::size_t j = 0; j < width; ++j) out[j] /= static_cast<C>(piece.length / unit);
    }
    if (order == 0 && on_samples && degree > 0 && q == search.x[knot]) {  // where a hole beside it has no say
      const std::size_t at = (sample_at(knot) + count - piece.first) % count;
      for (std::size_t j = 0; j < width; ++j) out[j] = j == at ? 1 : 0;
    } else if (order == 0 && width == 2 && on_samples && knot + 1 < search.count) {  // 1 - t, to its own rounding
      out[0] = static_cast<C>(R((static_cast<R>(search.x[knot + 1]) - static_cast<R>(q)) / piece.length));
    }
    return piece.first;
  }

  /// Writes the weights that give a derivative at a placed query, outside rule and all: at most max_runs rows.
  /// `write_row(q, knot, order, out)` is as row(), with that unit.
  template <real C, callable<T, std::size_t, int, C*> WriteRow>
  BATTEN_HD stencil<C> write_stencil(const line_query<T>& query, int order, const R& unit, std::uint32_t* first,
                                     C* weights, const WriteRow& write_row) const {
    stencil<C> made{first, weights, 0,
                    width, count,   order > 0 && keeps_constants ? summing::differences : summing::plain};
    const auto add = [&](const T& at, std::size_t knot, int r, const C& factor) {
      C* const out = weights + width * made.runs;
      first[made.runs++] = static_cast<std::uint32_t>(write_row(at, knot, r, out));
      if (factor == 1) return;
      for (std::size_t j = 0; j < width; ++j) out[j] = is_nan(factor) ? factor : product_keeping_zero(out[j], factor);
    };
    const auto& [where, q, knot] = query;
    if (where.rule == outside_kind::nan) add(where.at, knot, 0, not_a_number<C>());
    if (outside_rule<C, C>::is_constant(where.rule, order)) return made;
    // The large weights go first, where they cancel before the value is added.
    if (order == 0 && where.rule == outside_kind::linear) {
      add(where.at, knot, 1, (static_cast<C>(q) - static_cast<C>(where.at)) / static_cast<C>(unit));
    }
    if (order == 0 && where.rule == outside_kind::tile) {
      add(domain.hi, search.count - 1, 0, static_cast<C>(where.periods));
      add(domain.lo, 0, 0, -static_cast<C>(where.periods));
    }
    add(where.at, knot, order, 1);
    if (order > 0) return made;
    if (made.runs > 1 || !covers(where.at)) {
      made.mode = keeps_constants ? summing::relative : summing::plain;
    } else if (degree == 1) {
      made.mode = summing::between;
    }
    return made;
  }

  BATTEN_HD_INLINE static T middle(const T& a, const T& b) { return a + (b - a) / 2; }
};

}  // namespace batten::detail
BATTEN_HD_END
