// The estimate of a trend by generalised least squares.
#pragma once

#include "../../../detail/algebra/cholesky.hpp"
#include "../../../detail/geometry/box.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// With F the trend's terms at the sites and K = L Lᵀ, this is the factorisation `L⁻¹ F = Q U`, where Q is orthonormal
/// and U triangular. It loses half as many digits as the normal equations would. A term that the sites can't tell from
/// the others is left out.
template <std::size_t N, real R>
class trend_fit {
 public:
  using point = std::array<R, N>;
  using terms = std::array<R, N + 1>;

  void set(int degree, std::span<const point> sites, const cholesky<R>& factor) {
    count_ = degree < 0 ? 0 : degree == 0 ? 1 : N + 1;
    length_ = factor.padded();
    upper_.resize(count_);
    complete_ = true;
    auto all = box<R, N>::around(sites.front());
    for (const point& p : sites) all.include(p);
    for (std::size_t a = 0; a < N; ++a) {
      centre_[a] = all.lo[a] + all.half_extent(a);
      scale_[a] = unit_scale(all.half_extent(a));
    }
    q_.assign(count_ * length_, R(0));
    for (std::size_t t = 0; t < count_; ++t) {
      R* const column = &q_[t * length_];
      for (std::size_t i = 0; i < sites.size(); ++i) column[i] = at(sites[i], 0)[t];
      factor.solve_lower(column);
      const R before = dot(column, column, 1);
      upper_[t] = remove_from(column, 1, t);
      const R after = dot(column, column, 1);
      const bool counts = after > before * 4 * epsilon<R>();
      upper_[t][t] = counts ? R(1 / square_root(after)) : R(0);
      complete_ = complete_ && counts;
      for (std::size_t i = 0; i < length_; ++i) column[i] *= upper_[t][t];
    }
  }

  std::size_t count() const { return count_; }
  bool is_complete() const { return complete_; }

  /// The terms at a point, or in one dimension a derivative of them.
  terms at(const point& p, int order) const {
    terms f{R(order == 0 ? 1 : 0)};
    for (std::size_t a = 0; a + 1 < count_; ++a) {
      f[a + 1] = order == 0 ? R((p[a] - centre_[a]) * scale_[a]) : order == 1 ? scale_[a] : R(0);
    }
    return f;
  }

  /// Takes from v, whose items are `step` apart, its part along Q, and returns `Qᵀ v`.
  terms remove_from(R* v, std::size_t step) const { return remove_from(v, step, count_); }

  /// The trend's coefficients, from `Qᵀ L⁻¹ z`.
  terms coefficients(terms parts) const {
    for (std::size_t t = count_; t-- > 0;) {
      parts[t] *= upper_[t][t];
      for (std::size_t s = 0; s < t; ++s) parts[s] -= upper_[t][s] * parts[t];
    }
    return parts;
  }

  /// `U⁻ᵀ f - Qᵀ v`: what the weights of simple kriging, as `v = L⁻¹ c`, lack to follow the terms f.
  terms shortfall(terms f, const R* v, std::size_t step) const {
    for (std::size_t t = 0; t < count_; ++t) {
      for (std::size_t s = 0; s < t; ++s) f[t] -= upper_[t][s] * f[s];
      f[t] *= upper_[t][t];
    }
    for (std::size_t t = 0; t <= N; ++t) f[t] = t < count_ ? R(f[t] - dot(&q_[t * length_], v, step)) : R(0);
    return f;
  }

  /// Adds `Q parts` to v.
  void add_to(R* v, const terms& parts) const {
    for (std::size_t t = 0; t < count_; ++t) {
      for (std::size_t i = 0; i < length_; ++i) v[i] += q_[t * length_ + i] * parts[t];
    }
  }

 private:
  R dot(const R* a, const R* b, std::size_t step) const {
    R sum = 0;
    for (std::size_t i = 0; i < length_; ++i) sum += a[i] * b[i * step];
    return sum;
  }

  /// Gram and Schmidt's, twice over, which leaves no more than rounding.
  terms remove_from(R* v, std::size_t step, std::size_t columns) const {
    terms parts{};
    for (std::size_t pass = 0; pass < 2 * columns; ++pass) {
      const R* const column = &q_[pass % columns * length_];
      const R part = dot(column, v, step);
      for (std::size_t i = 0; i < length_; ++i) v[i * step] -= part * column[i];
      parts[pass % columns] += part;
    }
    return parts;
  }

  std::size_t count_ = 0;
  std::size_t length_ = 0;
  bool complete_ = true;
  point centre_{}, scale_{};
  std::vector<R> q_;
  std::vector<terms> upper_;  ///< the columns of U, with the diagonal inverted
};

}  // namespace batten::detail
