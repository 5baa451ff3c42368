// The engine of every spline: its knots, its pieces, and the ways to make and read them.
#pragma once

#include "../../core/detail/frame.hpp"
#include "area.hpp"
#include "line_fit.hpp"
#include "piece_kernel.hpp"
#include "roots.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten::detail {

template <int Degree, real T, class V>
struct piece_table : frame<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr int degree = Degree;
  static constexpr std::size_t stride = Degree + 1;

  buffer<W> coefficients;

  /// Replaces the pieces by those of the method through the values y, or fails and changes nothing.
  template <piecewise_method M>
  void fit(const M& method, const value_input<V, T>& y) {
    const trap_guard<R> guard;
    const auto ordered = this->ordered(y);
    const std::span<const T> x = this->knots();
    buffer<W> pieces(coefficient_count(Degree, x.size()));
    fit_in_range<V>(method, x, ordered.view(), pieces.view(), this->name, true, [&] {
      if (M::need.finite_values) ordered.require_finite();
    });
    coefficients = std::move(pieces);
  }

  template <int Lower>
  void raise_from(const piece_table<Lower, T, V>& other) {
    static_cast<frame<T, V>&>(*this) = other;
    if (this->search.empty()) return;
    const trap_guard<R> guard;
    const std::size_t n = this->knots().size();
    coefficients = buffer<W>(coefficient_count(Degree, n));
    for (W& c : coefficients.view()) c = filled_like(other.piece(0)[0], R(0));
    for (std::size_t i = 0; i < n; ++i) raise_degree<Lower, R>(other.piece(i), i + 1 == n, &coefficients[stride * i]);
  }

  piece_table<Degree + 1, T, V> antiderivative() const {
    const trap_guard<R> guard;
    piece_table<Degree + 1, T, V> made;
    made.coefficients = buffer<W>(coefficient_count(Degree + 1, this->knots().size()));
    integrate_pieces<Degree, R>(this->knots(), piece(0), made.coefficients.view(), this->name);
    made.search = this->search;
    return made;
  }

  std::array<V, Degree + 1> in_powers(std::size_t i) const {
    const std::size_t pieces = this->knots().size() - 1;
    if (i >= pieces) refuse(this->name, "there is no piece ", i, ": there are ", pieces, ", counted from 0");
    std::array<V, Degree + 1> result{};
    for (std::size_t k = 0; k < stride; ++k) result[k] = convert<V>(piece(i)[k]);
    return result;
  }

  template <query_for<R> Y>
  std::vector<T> roots([[maybe_unused]] const Y& y, int order) const {
    static_assert(real<V>, "batten: solve() needs real values; build a spline of the one part to solve for");
    check_derivative_order(order, this->name);
    if constexpr (real<V>) {
      const trap_guard<R> guard;
      // A level is rounded as the samples were, so that it still meets them.
      const R level = order == 0 ? static_cast<R>(static_cast<V>(y)) : static_cast<R>(y);
      return root_finder<Degree, T, R>(this->knots(), piece(0), level, lesser(order, Degree + 1)).roots();
    } else {
      return {};
    }
  }

  BATTEN_INLINE const W* piece(std::size_t i) const { return coefficients.data() + stride * i; }

  BATTEN_INLINE R offset(const T& q, std::size_t i) const {
    return static_cast<R>(q) - static_cast<R>(this->search.view().x[i]);
  }

  BATTEN_INLINE bool quick_value(const T& q, W& value) const {
    if (!this->search.covers(q)) return false;
    const std::size_t i = this->search.first_try(q);
    const R t = offset(q, i);
    if (!(0 < t && q < this->search.view().x[i + 1])) return false;
    value = piece_value<Degree>(piece(i), t);
    return true;
  }

  BATTEN_INLINE W value_inside(const T& q) const {
    const std::size_t i = this->search.view().find(q);
    return piece_value<Degree>(piece(i), offset(q, i));
  }

  W formula(const T& q, int order) const {
    const std::size_t i = this->search.find_clamped(q);
    return piece_formula<Degree>(piece(i), offset(q, i), order, this->search.covers(q));
  }

  W area(const T& a, const T& b) const {
    return pieces_area<Degree, R>(this->knots(), piece(0), this->search.find_clamped(a), a, b);
  }

  template <bool Derivative>
  BATTEN_NOINLINE void formula_block(const query_block<T>& block, W* out, int order) const {
    if (order > Degree) {
      for (std::size_t k = 0; k < block.count; ++k) out[k] = filled_like(piece(0)[0], R(0));
      return;
    }
    const derivative_factors<Degree, R> factors(order);
    evaluate_pieces<Degree, Derivative>(this->search.view(), piece(0), factors, block, out);
  }
};

}  // namespace batten::detail
