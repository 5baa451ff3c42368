// The estimate of a trend by generalised least squares: `beta = (Fᵀ K⁻¹ F)⁻¹ Fᵀ K⁻¹ z`, which we find as
// `U⁻¹ Qᵀ L⁻¹ z`.
#pragma once

#include "../../../detail/algebra/cholesky.hpp"
#include "../radial/flat_directions.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// With F the trend's terms at the sites and K = L Lᵀ, this is the factorisation `L⁻¹ F = Q U`, where Q is orthonormal
/// and U triangular. It loses half as many digits as the normal equations would. It has no slope in the flat
/// directions.
template <std::size_t N, real R>
class trend_fit {
 public:
  using point = std::array<R, N>;
  using terms = std::array<R, N + 1>;

  void set(int degree, std::span<const point> sites, const flat_directions<N, R>& flat, const cholesky<R>& factor) {
    start(degree, sites, flat, factor.padded());
    for (std::size_t t = 0; t < count_; ++t) {
      for (std::size_t i = 0; i < sites.size(); ++i) column(t)[i] = at(sites[i], 0)[t];
      factor.solve_lower(column(t));
    }
    finish();
  }

  /// The same in steps, for another L. Between them, write each column of `L⁻¹ F`, which has that length.
  void start(int degree, std::span<const point> sites, const flat_directions<N, R>& flat, std::size_t length) {
    count_ = degree < 0 ? 0 : degree == 0 ? 1 : N + 1;
    length_ = length;
    flat_ = flat;
    if (degree > 0) to_unit_box_ = unit_box_map<R, N>(box<R, N>::around_all(sites));
    q_.assign(count_ * length_, R(0));
  }

  R* column(std::size_t t) { return &q_[t * length_]; }

  /// A column that is 0, or that rounding can't tell from the others, is left out.
  void finish() {
    upper_.resize(count_);
    for (std::size_t t = 0; t < count_; ++t) {
      R* const own = column(t);
      const R before = dot(own, own, length_);
      upper_[t] = project_out(own, 1, t);
      const R after = dot(own, own, length_);
      const bool is_independent = after > before * 4 * epsilon<R>();
      upper_[t][t] = is_independent ? R(1 / square_root(after)) : R(0);
      for (std::size_t i = 0; i < length_; ++i) own[i] *= upper_[t][t];
    }
  }

  std::size_t count() const { return count_; }

  /// The terms at a point, or in one dimension a derivative of them.
  terms at(const point& p, int order) const {
    terms f{R(order == 0 ? 1 : 0)};
    if (count_ <= 1 || order > 1) return f;
    point offset{};
    for (std::size_t a = 0; a < N; ++a) offset[a] = order == 0 ? R(p[a] - to_unit_box_.centre[a]) : R(1);
    flat_.project(offset);
    for (std::size_t a = 0; a < N; ++a) f[a + 1] = offset[a] * to_unit_box_.scale[a];
    return f;
  }

  /// Takes from v, whose items are `step` apart, its part along Q, and returns `Qᵀ v`.
  terms project_out(R* v, std::size_t step) const { return project_out(v, step, count_); }

  /// Takes the trend from `v = L⁻¹ z`, and gives its coefficients. Returns the sum of the squares that are left, or 0
  /// if that is only rounding.
  R estimate(R* v, terms& beta) const {
    const R before = dot(v, v, length_);
    beta = project_out(v, 1);
    for (std::size_t t = count_; t-- > 0;) {
      beta[t] *= upper_[t][t];
      for (std::size_t s = 0; s < t; ++s) beta[s] -= upper_[t][s] * beta[t];
    }
    const R after = dot(v, v, length_);
    constexpr double rounding_factor = 1e4;  // a residual within 100 ε of the values, squared
    return after < before * R(rounding_factor) * epsilon<R>() * epsilon<R>() ? R(0) : after;
  }

  /// Adds the trend at p to a sum.
  void add_at(const point& p, const terms& beta, R& sum) const {
    const terms f = at(p, 0);
    for (std::size_t t = 0; t < count_; ++t) sum += f[t] * beta[t];
  }

  /// Adds its gradient.
  void add_slope(const terms& beta, point& sum) const {
    for (std::size_t a = 0; a < N && count_ > 1; ++a) {
      point along{};
      along[a] = 1;
      flat_.project(along);
      for (std::size_t b = 0; b < N; ++b) sum[a] += along[b] * to_unit_box_.scale[b] * beta[b + 1];
    }
  }

  /// `U⁻ᵀ f - Qᵀ v`: what the weights of simple kriging, as `v = L⁻¹ c`, lack to follow the terms f.
  terms constraint_residual(terms f, const R* v, std::size_t step) const {
    for (std::size_t t = 0; t < count_; ++t) {
      for (std::size_t s = 0; s < t; ++s) f[t] -= upper_[t][s] * f[s];
      f[t] *= upper_[t][t];
    }
    for (std::size_t t = 0; t <= N; ++t) f[t] = t < count_ ? R(f[t] - dot(&q_[t * length_], v, length_, step)) : R(0);
    return f;
  }

  /// Adds `Q parts` to v.
  void add_to(R* v, const terms& parts) const {
    for (std::size_t t = 0; t < count_; ++t) {
      for (std::size_t i = 0; i < length_; ++i) v[i] += q_[t * length_ + i] * parts[t];
    }
  }

 private:
  /// Gram and Schmidt's, twice over, which leaves no more than rounding.
  terms project_out(R* v, std::size_t step, std::size_t columns) const {
    terms parts{};
    for (std::size_t pass = 0; pass < 2 * columns; ++pass) {
      const R* const column = &q_[pass % columns * length_];
      const R part = dot(column, v, length_, step);
      for (std::size_t i = 0; i < length_; ++i) v[i * step] -= part * column[i];
      parts[pass % columns] += part;
    }
    return parts;
  }

  std::size_t count_ = 0;
  std::size_t length_ = 0;
  flat_directions<N, R> flat_;
  unit_box_map<R, N> to_unit_box_;
  std::vector<R> q_;
  std::vector<terms> upper_;  ///< the columns of U, with the diagonal inverted
};

}  // namespace batten::detail
