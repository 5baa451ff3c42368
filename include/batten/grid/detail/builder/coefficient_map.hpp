// The map from the samples of a spline to its B-spline coefficients, and that map's transpose.
#pragma once

#include "../../../core/ends.hpp"
#include "../../../piecewise/detail/fit.hpp"
#include "../../../piecewise/detail/rescaling.hpp"
#include "slope_kernel.hpp"

#include <cstddef>
#include <span>
#include <utility>

namespace batten::detail {

/// A method whose pieces join as smoothly as their degree allows, and that has `slopes_transposed(secants, k, p,
/// workspace)`.
template <class M>
concept spline_method = piecewise_method<M> && M::is_linear_in_y && (M::degree > 1) && M::reach == max_knots;

/// The first and last coefficients are the end samples. The one after knot i is
/// `y[i] + own k[i] + other k[neighbour] + secant p[piece]`.
template <real R>
struct coefficient_terms {
  std::size_t piece, neighbour;
  R own, other, secant;
};

/// A cubic's comes from the longer of the two pieces at the knot, in which rounding is not magnified.
template <int Degree, real R>
BATTEN_INLINE coefficient_terms<R> terms_at(std::span<const R> gaps, std::size_t i) {
  const R before = i == 0 ? R(0) : gaps[i - 1];
  const R after = i == gaps.size() ? R(0) : gaps[i];
  if (Degree == 2) return {i, i, after / 2, 0, 0};
  const R third = R(1) / 3;
  if (after >= before) return {i, i + 1, (after + before) * third, before * third, -before};
  return {i - 1, i - 1, -(after + before) * third, -after * third, after};
}

/// The `coefficient_source` for one set of knots, in the wide type C. The coefficients have no unit of x, so the gaps
/// are stretched until the widest is near 1, where no secant underflows.
template <spline_method M, real C>
class coefficient_map {
 public:
  /// To factor the equations once pays for itself over a few groups of lines.
  template <real T>
  coefficient_map(const M& method, const knot_search<T>& search, bool factors_once, spare_blocks* spare)
      : method_(method),
        n_(search.knots().size()),
        shape_(shape_of(search)),
        shift_(-exponent_of(widest_gap<C>(search.knots()))),
        gaps_(n_ - 1, spare),
        workspace_(M::workspace_per_knot * n_, spare),
        factored_(factors_once ? n_ : 0, spare) {
    for (std::size_t i = 0; i + 1 < n_; ++i) gaps_.data()[i] = gap_after<C>(search.knots(), i, shift_);
    if (factors_once) factor_once();
  }

  /// Writes the n + degree - 1 coefficients.
  template <class V>
  void apply(std::span<const work_t<V, C>> y, std::span<work_t<V, C>> workspace, std::span<work_t<V, C>> c) {
    if constexpr (std::same_as<work_t<V, C>, bundle<double, lines_per_group>>) {
      const slope_kernel job{factored_.data(), n_, reinterpret_cast<const double*>(y.data()),
                             reinterpret_cast<double*>(workspace.data()), reinterpret_cast<double*>(c.data())};
      if (is_factored_) return run_at(simd::active(), job);
    }
    const secants<C, V> s{gaps_.view(), workspace.first(n_ - 1), {}, shape_, shift_};
    const std::span<work_t<V, C>> k = workspace.last(n_);
    write_secants(s.gaps, y.data(), workspace.data());
    method_.slopes(s, k, workspace_.view());
    c.front() = y.front();
    for (std::size_t i = 0; i + 2 < c.size(); ++i) {
      const auto terms = terms_at<M::degree>(s.gaps, i);
      c[i + 1] = y[i] + (k[i] * terms.own + k[terms.neighbour] * terms.other + s.p[terms.piece] * terms.secant);
    }
    c.back() = y.back();
  }

  /// The same steps backwards, each transposed.
  void apply_transposed(std::span<const C> c, std::span<C> workspace, std::span<C> y) {
    const secants<C, C> s{gaps_.view(), {}, {}, shape_, shift_};
    const std::span<C> p = workspace.first(n_);
    const std::span<C> k = workspace.last(n_);
    for (std::size_t i = 0; i < n_; ++i) y[i] = p[i] = k[i] = 0;
    y.front() = c.front();
    y.back() = c.back();
    for (std::size_t i = 0; i + 2 < c.size(); ++i) {
      const auto terms = terms_at<M::degree>(s.gaps, i);
      y[i] += c[i + 1];
      k[i] += c[i + 1] * terms.own;
      k[terms.neighbour] += c[i + 1] * terms.other;
      p[terms.piece] += c[i + 1] * terms.secant;
    }
    method_.slopes_transposed(s, k, p, workspace_.view());
    for (std::size_t i = 0; i + 1 < n_; ++i) {
      const C share = p[i] / s.h(i);
      y[i] -= share;
      y[i + 1] += share;
    }
  }

 private:
  /// It leaves periodic ends, and those with a parameter, to the method.
  void factor_once() {
    if constexpr (std::same_as<C, double> && M::degree == 3) {
      const secants<C, C> s{gaps_.view(), {}, {}, shape_, shift_};
      const auto equations = method_.equations(s);
      if (method_.has_constant_part() || equations.kinds[0] == end_kind::periodic) return;
      factored_knot* const knots = factored_.data();
      const std::size_t middle = (n_ - 1) / 2;
      for (std::size_t turn = 0; turn < n_; ++turn) {
        const bool is_above = turn <= middle;
        const std::size_t i = is_above ? turn : n_ + middle - turn;
        const auto row = equations.row(i);
        const auto [a, b] = equations.pieces(i);
        const C outward = i == 0 || i + 1 == n_ ? 0 : is_above ? row.lower : row.upper;
        const C pivot = row.diagonal - (outward == 0 ? 0 : outward * knots[is_above ? i - 1 : i + 1].factor);
        const auto terms = terms_at<3>(s.gaps, i);
        knots[i] = {{a, b},
                    {row.rhs.part[0] / pivot / s.h(a), row.rhs.part[1] / pivot / s.h(b)},
                    outward / pivot,
                    (is_above ? row.upper : row.lower) / pivot,
                    terms.piece,
                    terms.neighbour,
                    terms.own,
                    terms.other,
                    terms.secant / s.h(terms.piece)};
        if (s.h(a) < 1 / max_cubable) return;
      }
      is_factored_ = true;
    }
  }

  const M& method_;
  std::size_t n_;
  line_shape shape_;
  int shift_;
  reused_buffer<C> gaps_, workspace_;
  reused_buffer<factored_knot> factored_;
  bool is_factored_ = false;
};

}  // namespace batten::detail
