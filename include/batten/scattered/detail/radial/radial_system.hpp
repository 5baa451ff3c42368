// What kriging and radial basis functions share: sites in panels, and a matrix between them, factored with care.
#pragma once

#include "../../../detail/algebra/cholesky.hpp"
#include "../../../detail/callable.hpp"
#include "radial_checks.hpp"
#include "radial_kernel.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

template <std::size_t N, real R>
class radial_system {
 public:
  using point = std::array<R, N>;
  static constexpr std::size_t no_site = ~std::size_t{0};

  std::span<const point> sites() const { return sites_; }
  std::size_t size() const { return sites_.size(); }
  std::size_t padded() const { return padded_count(size()); }
  const cholesky<R>& factored() const { return factor_; }
  R jitter() const { return jitter_; }
  R relative_jitter() const { return jitter_ / scale_; }

  /// All the sites with those points.
  site_pairs<N, R> pairs(std::span<const point> points) const { return {panels_.data(), padded(), points}; }

  /// Panel p of the matrix, up to its tile on the diagonal.
  site_pairs<N, R> pairs_of_panel(std::size_t p) const {
    return {&panels_[p * panel_rows * N], panel_rows, sites().first(min_of(panel_rows * (p + 1), size()))};
  }

  /// How far rounding may move an eigenvalue, if the entries are of that size.
  R rounding(const R& scale) const { return 4 * square_root(static_cast<R>(size())) * epsilon<R>() * scale; }

 protected:
  void set_sites(std::span<const point> sites) {
    sites_.assign(sites.begin(), sites.end());
    panels_.resize(N * padded());
    write_panels(sites, panels_.data());
  }

  /// `fill(p, out)` writes panel p of a matrix whose entries are rounded as `scale` is, and whose eigenvalues are known
  /// to be at least `eigenvalue_bound`. If the least is lost in rounding, the matrix gets the least jitter that mends
  /// it, from a ladder with steps of 4 that ends at 1e-9 of the scale. Returns false if none does. If `always_jitter`,
  /// it gets the first step in any case, so that the result changes smoothly with the matrix.
  template <callable<std::size_t, R*> Fill>
  bool factor_matrix(const R& scale, const R& eigenvalue_bound, bool always_jitter, const Fill& fill) {
    scale_ = scale;
    const R eigenvalue_error = rounding(scale);
    if (!(eigenvalue_error > 0) || !is_finite(eigenvalue_error)) return false;
    const auto with_jitter = [&](std::size_t p, std::size_t columns, R* out) {
      fill(p, out);
      for (std::size_t k = p * panel_rows; k < columns; ++k) out[panel_rows * k + k % panel_rows] += jitter_;
    };
    for (jitter_ = always_jitter ? R(2 * eigenvalue_error) : R(0); jitter_ <= scale * R(max_relative_jitter);
         jitter_ = max_of(R(4 * jitter_), R(2 * eigenvalue_error))) {
      if (!factor_.factor(size(), eigenvalue_error, with_jitter)) continue;
      if (always_jitter || eigenvalue_bound > 2 * eigenvalue_error || factor_.smallest_eigenvalue() > eigenvalue_error)
        return true;
    }
    return false;
  }

  /// Whether rounding and jitter move a sum with these weights by at most that much. With a the weights, jitter moves a
  /// value by `jitter |a[i]|`. Rounding errors add as `ε scale ‖a‖₂`, and `‖a‖₂² ≤ max |a[i]| Σ |a[i]|` needs no
  /// squares.
  bool error_is_within(std::span<const R> weights, const R& tolerance) const {
    R max_weight = 0;
    R total = 0;
    for (const R& weight : weights) {
      max_weight = max_of(max_weight, magnitude(weight));
      total += magnitude(weight);
    }
    return is_finite(total) &&
           jitter_ * max_weight + epsilon<R>() * scale_ * square_root(max_weight) * square_root(total) <= tolerance;
  }

 private:
  static constexpr double max_relative_jitter = 1e-9;

  std::vector<point> sites_;
  std::vector<R> panels_;
  cholesky<R> factor_;
  R scale_ = 0;
  R jitter_ = 0;
};

}  // namespace batten::detail
