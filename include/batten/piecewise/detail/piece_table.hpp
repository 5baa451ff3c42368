// The engine of every spline: its knots, its pieces, and the ways to make and read them.
#pragma once

#include "../../core/detail/blocks.hpp"
#include "../../core/detail/curve_data.hpp"
#include "piece_integral.hpp"
#include "piece_kernel.hpp"
#include "piece_view.hpp"
#include "rescaling.hpp"
#include "roots.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

/// Whether these coefficients in powers of `x - knot` are piece i, to the rounding of V.
template <class V, int Degree, real T>
bool represents_piece(const pieces_of<Degree, T, V>& pieces, std::size_t i, const std::array<V, Degree + 1>& c) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  if constexpr (has_real_parts<W>) {
    W sizes[Degree + 1]{};
    W residuals[Degree + 1]{};
    for (std::size_t k = 0; k <= Degree; ++k) {
      W back = convert<W>(c[k]);
      for (std::size_t j = 0; j < k; ++j) back = back / pieces.scale(i);
      sizes[k] = magnitudes(pieces.piece(i)[k]) * R(4 * value_epsilon<V, T>());
      residuals[k] = magnitudes(W(back - pieces.piece(i)[k]));
    }
    const R end = pieces.local(i, pieces.x[i + 1]);
    const auto is_small = [](const R& residual, const R& size) { return !is_finite(size) || residual <= size; };
    return all_parts(is_small, horner<Degree>(residuals, end), horner<Degree>(sizes, end));
  } else {
    return true;
  }
}

template <int Degree, real T, class V>
struct piece_data : curve_data<T, V> {
  using view = piece_view<Degree, T, scalar_t<V, T>, work_t<V, T>>;

  buffer<work_t<V, T>> coefficients;
  buffer<scalar_t<V, T>> scales;  ///< mostly empty
  bool bounded = false;
  bool exact_ends = true;  ///< see root_finder
  reset_once_moved<view> own_view;

  /// For update(), which fits new pieces beside the old ones.
  struct spare_storage {
    buffer<work_t<V, T>> coefficients;
    spare_blocks blocks;
  };
  not_copied<spare_storage> spare;

  /// After any of those has changed.
  void renew_view() {
    if (coefficients.size() == 0) return;
    const quick_search quick = scales.size() == 0 ? quick_search(this->search) : quick_search();
    own_view = view{this->search.for_one_query(), quick, coefficients.data(), scales.data(), bounded};
  }
};

template <int Degree, real T, class V>
struct piece_table : renewed_on_copy<piece_data<Degree, T, V>> {
  using data = piece_data<Degree, T, V>;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  using data::coefficients, data::scales, data::bounded, data::exact_ends, data::renew_view;
  static constexpr bool has_view = true;
  static constexpr int degree = Degree;
  static constexpr std::size_t stride = Degree + 1;

  BATTEN_INLINE pieces_of<Degree, T, V> pieces() const {
    return {this->search.knots(), coefficients.data(), scales.data(), bounded};
  }

  BATTEN_INLINE const typename data::view& formulas() const { return this->own_view; }

  void add_to(view_block& block) const {
    curve_data<T, V>::add_to(block);
    block.add(coefficients, scales);
  }

  /// Null while it is being built, so that a table that is never updated keeps nothing spare.
  spare_blocks* spare_blocks_for_update() { return coefficients.size() == 0 ? nullptr : &this->spare.blocks; }

  /// Replaces the pieces by those of a method of at most their degree through the values y, or fails and changes
  /// nothing.
  template <piecewise_method M>
  void fit(const M& method, const value_input<V, T>& y) {
    const trap_guard<R> guard;
    spare_blocks* const blocks = spare_blocks_for_update();
    const auto ordered = this->ordered(y, "y", blocks);
    const std::span<const T> x = this->knots();
    buffer<W>& fresh = this->spare.coefficients;
    if (fresh.size() == 0) fresh = buffer<W>(coefficient_count(Degree, x.size()));
    const reused_buffer<W> lower(M::degree < Degree ? coefficient_count(M::degree, x.size()) : 0, blocks);
    scales = fit_in_range<V>(method, x, ordered.view(), shape_of(this->search),
                             M::degree < Degree ? lower.view() : fresh.view(), this->name, blocks, [&] {
                               if (M::need.finite_values) ordered.require_finite();
                             });
    if constexpr (M::degree < Degree) raise<M::degree>(lower.data(), fresh.view());
    std::swap(coefficients, fresh);
    bounded = M::bounded;
    renew_view();
  }

  template <int Lower>
  void raise_from(const piece_table<Lower, T, V>& other) {
    static_cast<curve_data<T, V>&>(*this) = other;
    if (this->search.empty()) return;
    scales = other.scales;
    bounded = other.bounded;
    exact_ends = other.exact_ends;
    const trap_guard<R> guard;
    coefficients = buffer<W>(coefficient_count(Degree, this->knots().size()));
    raise<Lower>(other.coefficients.data(), coefficients.view());
    renew_view();
  }

  /// Writes pieces of a lower degree on these knots as this table holds them.
  template <int Lower>
  void raise(const W* lower, std::span<W> out) const {
    const std::size_t n = this->knots().size();
    for (W& c : out) c = filled_like(*lower, R(0));
    for (std::size_t i = 0; i < n; ++i) raise_degree<Lower, R>(lower + (Lower + 1) * i, i + 1 == n, &out[stride * i]);
  }

  piece_table<Degree + 1, T, V> antiderivative() const {
    const trap_guard<R> guard;
    piece_table<Degree + 1, T, V> made;
    made.coefficients = buffer<W>(coefficient_count(Degree + 1, this->knots().size()));
    integrate_pieces<V>(pieces(), made.coefficients.view(), this->name);
    made.search = this->search;
    made.scales = scales;
    return made;
  }

  /// The coefficients of the caller's interval in powers of `x - knot`, unless V can't hold them.
  std::array<V, Degree + 1> in_powers(std::size_t interval) const {
    const std::span<const T> x = this->sites();
    if (interval >= x.size() - 1) {
      refuse(this->name, "there is no piece ", interval, ": there are ", x.size() - 1, ", counted from 0");
    }
    const std::size_t i = this->search.has_jumps() ? this->search.find_clamped(x[interval]) : interval;
    const trap_guard<R> guard;
    std::array<V, Degree + 1> result{};
    for (std::size_t k = 0; k < stride; ++k) {
      result[k] = convert<V>(pieces().in_real_units(i, piece(i)[k], static_cast<int>(k)));
    }
    if (!represents_piece<V>(pieces(), i, result)) {
      refuse(this->name, "the coefficients of piece ", interval, ", from x = ", x[interval], " to ", x[interval + 1],
             ", overflow or underflow the value type; build it in a wider type");
    }
    return result;
  }

  /// None unless the values are real.
  std::vector<T> roots([[maybe_unused]] const R& level, int order) const {
    check_derivative_order(order, this->name);
    if constexpr (real<V>) {
      const trap_guard<R> guard;
      return find_roots(pieces(), level, min_of(order, Degree + 1), exact_ends);
    } else {
      return {};
    }
  }

  BATTEN_INLINE const W* piece(std::size_t i) const { return coefficients.data() + stride * i; }

  BATTEN_INLINE bool quick_value(const T& q, W& value) const
    requires machine_real<T>
  {
    return formulas().quick_value(q, value);
  }

  bool quick_values(const T* q, std::size_t n, W* out) const
    requires machine_real<T> && std::same_as<T, W>
  {
    return evaluate_few(this->search, formulas().quick, pieces(), q, n, out);
  }

  bool quick_block(const query_block<T>& block, W* out) const
    requires(Degree == 1 && machine_real<T> && std::same_as<T, W>)
  {
    const search_view<T> s = this->search.view();
    return s.even.are_nearly_exact() && scales.size() == 0 && !overlap<T>(block.q, block.count, out, block.count) &&
           run_at(block.level, even_line_kernel<T>{s.even, static_cast<T>(s.count - 2), s.x, coefficients.data(),
                                                   block.q, out, block.count});
  }

  BATTEN_INLINE W value_in(std::size_t i, const T& q) const { return pieces().value(i, q); }
  BATTEN_INLINE W value_inside(const T& q) const { return formulas().value_inside(q); }
  BATTEN_INLINE W derivative_inside(const T& q, int order) const { return formulas().derivative_inside(q, order); }
  W formula(const T& q, int order) const { return formulas().formula(q, order); }
  W rise(const T& q, const R& length) const { return formulas().rise(q, length); }

  W formula_integral(const T& a, const T& b) const {
    return pieces_integral<V>(pieces(), this->search.find_clamped(a), a, b);
  }

  template <bool Derivative>
  BATTEN_NOINLINE void formula_block(const query_block<T>& block, W* out, int order) const {
    if (order > Degree) {
      for (std::size_t k = 0; k < block.count; ++k) out[k] = filled_like(piece(0)[0], R(0));
      return;
    }
    evaluate_pieces<Degree, Derivative>(this->search.view(), pieces(), order, block, out);
  }
};

/// Whether the piece c, which ends with that value, meets the next to rounding.
template <int Degree, class V, real T>
bool joins(const work_t<V, T>* c, const scalar_t<V, T>& length, const work_t<V, T>& end, const work_t<V, T>& next) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  if constexpr (has_real_parts<W>) {
    W error_bounds[Degree + 1];
    for (int k = 0; k <= Degree; ++k) error_bounds[k] = magnitudes(c[k]) * R(4 * (Degree + 1) * value_epsilon<V, T>());
    const auto is_within = [](const R& residual, const R& error_bound) { return magnitude(residual) <= error_bound; };
    return all_parts(is_within, W(end - next), horner<Degree>(error_bounds, length));
  } else {
    return true;  // nothing that reads such values minds a jump
  }
}

template <real T>
std::vector<T> read_breaks(const input<T>& given, std::size_t pieces, const char* who) {
  const error_sink errors(who);
  if (given.size() != pieces + 1 || pieces == 0 || pieces > max_knots / 2) {
    refuse(who, "it takes from 1 to ", max_knots / 2, " pieces and one knot more, but was given ", pieces,
           " arrays of coefficients and ", given.size(), " knots");
  }
  std::vector<T> x(given.size());
  given.read(x, "knots", errors);
  check_finite<T, T>(x, "knots", errors, "");
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (x[i - 1] < x[i]) continue;
    refuse(who, "the knots must ascend, but knots[", i, "] = ", x[i], " follows ", x[i - 1],
           x[i - 1] == x[i] ? "; leave out one of the two, and the piece between them" : "");
  }
  check_width<T>(x, errors);
  return x;
}

/// From the caller's own coefficients. Where two pieces don't join, the table gets a jump, as it does under
/// with_jumps().
template <int Degree, real T, class V>
piece_table<Degree, T, V> table_of_pieces(const input<T>& knots, const input<std::array<V, Degree + 1>>& coefficients,
                                          const char* who) {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  constexpr std::size_t stride = Degree + 1;
  const trap_guard<R> guard;
  const std::vector<T> x = read_breaks(knots, coefficients.size(), who);
  buffer<std::array<V, stride>> given(coefficients.size());
  coefficients.read(given.view(), "coefficients", error_sink(who));

  std::vector<T> held;
  std::vector<W> terms;
  for (std::size_t i = 0; i < given.size(); ++i) {
    W c[2 * stride];  // the piece, and the same about its end
    for (std::size_t k = 0; k < stride; ++k) {
      c[k] = convert<W>(given[i][k]);
      if (!all_finite(c[k])) {
        refuse(who, "coefficients[", i, "][", k, real<W> ? "] = " : "] has a part ", first_not_finite<R>(c[k]),
               real<W> ? " is" : " that is", " not finite");
      }
    }
    const R length = gap_after<R>(std::span(x), i);
    expand_at<Degree>(c, length, c + stride);
    for (const W& term : c) {
      if (!all_finite(term)) refuse_piece(who, x[i], x[i + 1], " overflows its type");
    }
    const bool goes_on = i + 1 < given.size() && joins<Degree, V, T>(c, length, c[stride], convert<W>(given[i + 1][0]));
    terms.insert(terms.end(), c, c + (goes_on ? stride : 2 * stride));
    held.insert(held.end(), &x[i], &x[i] + (goes_on ? 1 : 2));
  }
  terms.resize(terms.size() + piece_padding, filled_like(terms[0], R(0)));

  piece_table<Degree, T, V> made;
  made.coefficients = buffer<W>(terms);
  made.exact_ends = false;
  made.search.adopt(held, false, false);
  if (held.size() > x.size()) made.search.marks.distinct = buffer<T>(x);
  return made;
}

}  // namespace batten::detail
