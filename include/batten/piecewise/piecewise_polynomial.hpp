// The one piecewise polynomial, of which every spline is a case.
#pragma once

#include "../core/curve.hpp"
#include "detail/area.hpp"
#include "detail/line_fit.hpp"
#include "detail/piece_kernel.hpp"
#include "detail/roots.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten {

template <detail::real T, class V>
class nearest;

/// A polynomial of at most this degree between each pair of knots. The splines derive from it, and convert to it.
/// See detail::curve for the values, derivatives, integrals, `knots` and `domain`.
///
/// At a knot, a derivative is that of the piece on the right; at the last knot, of the piece on the left.
template <int Degree, detail::real T = double, class V = T>
class piecewise_polynomial : public detail::curve<piecewise_polynomial<Degree, T, V>, T, V> {
  static_assert(Degree >= 1, "batten: a piecewise polynomial has a degree of at least 1");

 public:
  static constexpr int degree = Degree;

  piecewise_polynomial() : piecewise_polynomial("piecewise_polynomial") {}

  /// The same function, to rounding, with the same outside rule.
  template <int Lower>
    requires(Lower < Degree)
  piecewise_polynomial(const piecewise_polynomial<Lower, T, V>& other) {
    static_cast<detail::frame<T, V>&>(state_) = other.state_;
    if (state_.search.empty()) return;
    const std::size_t n = state_.knots().size();
    state_.coefficients = detail::buffer<W>(detail::coefficient_count(Degree, n));
    for (W& c : state_.coefficients.view()) c = detail::filled_like(other.piece(0)[0], R(0));
    for (std::size_t i = 0; i < n; ++i) {
      detail::raise_degree<Lower, R>(other.piece(i), i + 1 == n, &state_.coefficients[stride * i]);
    }
  }

  /// Piece i, in rising powers of `x - knots()[i]`.
  [[nodiscard]] std::array<V, Degree + 1> coefficients(std::size_t i) const {
    const std::size_t pieces = state_.knots().size() - 1;
    if (i >= pieces) detail::refuse(state_.name, "there is no piece ", i, ": there are ", pieces, ", counted from 0");
    std::array<V, Degree + 1> result{};
    for (std::size_t k = 0; k < stride; ++k) result[k] = detail::convert<V>(piece(i)[k]);
    return result;
  }

  /// The integral from the first knot, under `outside::error`.
  [[nodiscard]] piecewise_polynomial<Degree + 1, T, V> antiderivative() const {
    const std::span<const T> x = state_.knots();
    detail::buffer<W> pieces(detail::coefficient_count(Degree + 1, x.size()));
    detail::integrate_pieces<Degree, R>(x, piece(0), pieces.view(), state_.name);
    return {state_.search, std::move(pieces)};
  }

  /// Each x in the domain where the derivative of that order equals y, in ascending order. Roots with only rounding
  /// between them are one. A flat stretch gives its two ends, and a jump across y gives its knot.
  template <detail::query_for<detail::scalar_t<V, T>> Y = detail::scalar_t<V, T>>
  [[nodiscard]] std::vector<T> solve([[maybe_unused]] const Y& y, int order = 0) const {
    static_assert(detail::real<V>, "batten: solve() needs real values; build a spline of the one part to solve for");
    this->check_order(order);
    if constexpr (detail::real<V>) {
      // A level is rounded as the samples were, so that it still meets them.
      const R level = order == 0 ? static_cast<R>(static_cast<V>(y)) : static_cast<R>(y);
      return detail::root_finder<Degree, T, R>(state_.knots(), piece(0), level, detail::lesser(order, Degree + 1))
          .roots();
    } else {
      return {};
    }
  }

 protected:
  using R = detail::scalar_t<V, T>;
  using W = detail::work_t<V, T>;
  using sites = detail::input<T>;
  using values = detail::value_input<V, T>;
  using beyond = detail::outside_for<V>;

  explicit piecewise_polynomial(const char* name) { state_.name = name; }

  /// Takes the knots, for a constructor that goes on to call fit().
  piecewise_polynomial(const char* name, const detail::needs& need, const sites& x, const values& y)
      : piecewise_polynomial(name) {
    state_.set_knots(x, y.size(), need);
  }

  template <detail::piecewise_method M>
  piecewise_polynomial(const M& method, const sites& x, const values& y, const beyond& rule)
      : piecewise_polynomial(M::name, M::need, x, y) {
    fit(method, y);
    set_rule(rule);
  }

  /// Replaces the pieces by those of the method through the values y, or fails and changes nothing.
  template <detail::piecewise_method M>
  void fit(const M& method, const values& y) {
    const auto ordered = state_.ordered(y);
    const std::span<const T> x = state_.knots();
    detail::buffer<W> pieces(detail::coefficient_count(Degree, x.size()));
    detail::fit_in_range<V>(method, x, ordered.view(), pieces.view(), state_.name, true, [&] {
      if (M::need.finite_values) ordered.require_finite();
    });
    state_.coefficients = std::move(pieces);
  }

  void set_rule(const beyond& rule) { state_.set_rule(rule, piece(0)[0]); }
  const detail::frame<T, V>& held() const { return state_; }

 private:
  friend class detail::curve<piecewise_polynomial, T, V>;
  template <int, detail::real, class>
  friend class piecewise_polynomial;

  template <detail::real, class>
  friend class nearest;

  static constexpr std::size_t stride = Degree + 1;

  /// An antiderivative.
  piecewise_polynomial(const detail::knot_search<T>& search, detail::buffer<W>&& pieces) : piecewise_polynomial() {
    state_.search = search;
    state_.coefficients = std::move(pieces);
    set_rule(outside::error);
  }

  struct state : detail::frame<T, V> {
    detail::buffer<W> coefficients;
  };

  BATTEN_INLINE const W* piece(std::size_t i) const { return state_.coefficients.data() + stride * i; }

  BATTEN_INLINE R offset(const T& q, std::size_t i) const {
    return static_cast<R>(q) - static_cast<R>(state_.search.view().x[i]);
  }

  /// A query that is strictly inside the first piece tried needs no other check.
  BATTEN_INLINE bool quick_value(const T& q, W& value) const {
    if (state_.search.empty()) return false;
    const std::size_t i = state_.search.first_try(q);
    const R t = offset(q, i);
    if (!(0 < t && q < state_.search.view().x[i + 1])) return false;
    value = detail::piece_value<Degree>(piece(i), t);
    return true;
  }

  BATTEN_INLINE W value_inside(const T& q) const {
    const std::size_t i = state_.search.view().find(q);
    return detail::piece_value<Degree>(piece(i), offset(q, i));
  }

  W formula(const T& q, int order) const {
    const std::size_t i = state_.search.find_clamped(q);
    return detail::piece_formula<Degree>(piece(i), offset(q, i), order, state_.search.covers(q));
  }

  W area(const T& a, const T& b) const {
    return detail::pieces_area<Degree, R>(state_.knots(), piece(0), state_.search.find_clamped(a), a, b);
  }

  template <bool Derivative>
  BATTEN_NOINLINE void formula_block(const detail::query_block<T>& block, W* out, int order) const {
    if (order > Degree) {
      for (std::size_t k = 0; k < block.count; ++k) out[k] = detail::filled_like(piece(0)[0], R(0));
      return;
    }
    const detail::derivative_factors<Degree, R> factors(order);
    detail::evaluate_pieces<Degree, Derivative>(state_.search.view(), piece(0), factors, block, out);
  }

  detail::all_or_nothing<state> state_;
};

/// Holds `linear`, `quadratic_spline` or any cubic, for choosing among them at run time.
template <detail::real T = double, class V = T>
using piecewise_cubic = piecewise_polynomial<3, T, V>;

}  // namespace batten
