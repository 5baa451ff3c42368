// A unisolvent subset of some sites: nodes whose values determine a polynomial.
#pragma once

#include "../../../detail/algebra/dot.hpp"
#include "../../../detail/buffer.hpp"
#include "../../../detail/simd/pack_loop.hpp"
#include "flatness.hpp"
#include "monomials.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// As many nodes as a polynomial has terms, well spread, each with its Lagrange polynomial, which is 1 there and 0 at
/// the others. They are the pivots of Gauss-Jordan elimination. A term that the sites don't determine is dropped.
template <std::size_t N, real R>
class unisolvent_set {
 public:
  using point = std::array<R, N>;

  unit_box_map<R, N> to_unit_box;
  std::vector<std::size_t> sites;    ///< the nodes
  std::vector<std::size_t> terms;    ///< the term that was kept with each node
  std::vector<std::size_t> dropped;  ///< the other terms

  /// Keeps each term that the sites determine, by more than rounding and by that test. `coordinate_error` is how far
  /// rounding may have moved a site along each axis.
  void choose(std::span<const point> from, const monomials<N, R>& all, const flatness_test<N, R>& test,
              point coordinate_error = {}) {
    const auto extents = box<R, N>::around_all(from);
    for (std::size_t a = 0; a < N; ++a) {
      if (test.is_constant(a)) coordinate_error[a] = max_of(coordinate_error[a], extents.half_extent(a));
    }
    start(from, all, coordinate_error);
    for (std::size_t t = 0; t < width_; ++t) {
      const std::size_t pivot = find_pivot(t);
      if (pivot != count_ && (t == 0 || !is_flat(t, from, all, test))) keep(t, pivot);
    }
    finish();
  }

  /// Keeps the `wanted` terms, but for any that these sites leave to the rounding of the arithmetic. If the
  /// nodes were chosen before, and `lead` the sites, it doesn't look among the rest.
  void choose_among(std::span<const point> from, const monomials<N, R>& all, std::span<const std::size_t> wanted,
                    bool lead = false) {
    start(from, all, {});
    if (lead) candidates_ = min_of(max_of<std::size_t>(wanted.size(), 1), count_);
    for (const std::size_t t : wanted) {
      if (const std::size_t pivot = find_pivot(t); pivot != count_) keep(t, pivot);
    }
    finish();
  }

  /// The polynomial of a term: its values at the sites, and its coefficients. For a kept term it is the Lagrange
  /// polynomial of its node. For a dropped one it is that term less its interpolant at the nodes, which is nearly 0 at
  /// every site.
  const R* values(std::size_t term) const { return &table_[term * (count_ + width_)]; }
  const R* coefficients(std::size_t term) const { return values(term) + count_; }

  /// `Σ |l[s](q)|` over the Lagrange polynomials: the most that the polynomial through values within ±1 at the nodes
  /// can be at q.
  R lebesgue_function(const monomials<N, R>& all, const point& q) const {
    scratch<R, 256> at_q(width_);
    all.at(to_unit_box, q, at_q.data());
    R total = 0;
    for (const std::size_t t : terms) total += magnitude(dot(coefficients(t), at_q.data(), width_));
    return total;
  }

 private:
  R* row(std::size_t term) { return &table_[term * (count_ + width_)]; }

  void start(std::span<const point> from, const monomials<N, R>& all, const point& coordinate_error) {
    to_unit_box = unit_box_map<R, N>(box<R, N>::around_all(from));
    sites.clear();
    terms.clear();
    count_ = candidates_ = from.size();
    width_ = all.size();
    table_.assign(width_ * (count_ + width_), R(0));
    scratch<R, 256> values(width_);
    for (std::size_t i = 0; i < count_; ++i) {
      all.at(to_unit_box, from[i], values.data());
      for (std::size_t t = 0; t < width_; ++t) row(t)[i] = values.data()[t];
    }
    for (std::size_t t = 0; t < width_; ++t) row(t)[count_ + t] = 1;
    unit_box_map<R, N> corner = to_unit_box;  // in which the origin is at 1, where every term changes fastest
    for (std::size_t a = 0; a < N; ++a) corner.centre[a] = -1 / to_unit_box.scale[a];
    all.at(corner, {}, values.data());
    term_errors_.resize(width_);
    all.directional_derivatives(corner, {}, values.data(), coordinate_error, term_errors_.data());
  }

  /// Takes from one row the multiple of another that clears its value at a site.
  void eliminate(R* from, const R* other, std::size_t site) {
    const R factor = from[site];
    for (std::size_t j = 0; j < count_ + width_; ++j) from[j] -= factor * other[j];
  }

  void clear_at_nodes(std::size_t term) {
    for (std::size_t s = 0; s < sites.size(); ++s) eliminate(row(term), row(terms[s]), sites[s]);
  }

  /// The site at which a term differs most from its interpolant, or the number of sites if it differs only by rounding.
  std::size_t find_pivot(std::size_t term) {
    clear_at_nodes(term);
    const R* const own = row(term);
    std::size_t best = 0;
    for (std::size_t i = 1; i < candidates_; ++i) best = magnitude(own[i]) > magnitude(own[best]) ? i : best;
    R error_bound = 0;
    for (std::size_t t = 0; t < width_; ++t)
      error_bound += magnitude(own[count_ + t]) * (term_errors_[t] + 4 * epsilon<R>());
    return magnitude(own[best]) > 8 * error_bound ? best : count_;
  }

  void keep(std::size_t term, std::size_t site) {
    R* const own = row(term);
    const R pivot = own[site];
    for (std::size_t j = 0; j < count_ + width_; ++j) own[j] /= pivot;
    for (const std::size_t t : terms) eliminate(row(t), own, site);
    sites.push_back(site);
    terms.push_back(term);
  }

  void finish() {
    dropped.clear();
    for (std::size_t t = 0, s = 0; t < width_; ++t) {
      if (s < terms.size() && terms[s] == t) {
        ++s;
      } else {
        clear_at_nodes(t);
        dropped.push_back(t);
      }
    }
  }

  bool is_flat(std::size_t term, std::span<const point> from, const monomials<N, R>& all,
               const flatness_test<N, R>& test) const {
    R lo = 0;
    R hi = 0;
    for (const R& value : std::span(values(term), count_)) lo = min_of(lo, value), hi = max_of(hi, value);
    polynomial_spread<N, R> spread{(lo + hi) / 2, (hi - lo) / 2, {}, sites.size()};

    // The upper quartile is deaf to a few far sites, and to those where two lines cross. A linear term has one slope.
    const std::size_t samples = term <= N ? 1 : min_of(count_, site_sample_size);
    scratch<R, 256> at_point(width_), derivatives(width_);
    std::array<R, site_sample_size> slopes{};
    for (std::size_t a = 0; a < N; ++a) {
      point along{};
      along[a] = 1;
      for (std::size_t k = 0; k < samples; ++k) {
        const point& site = from[k * count_ / samples];
        all.at(to_unit_box, site, at_point.data());
        all.directional_derivatives(to_unit_box, site, at_point.data(), along, derivatives.data());
        slopes[k] = magnitude(dot(coefficients(term), derivatives.data(), width_));
      }
      spread.slopes[a] = order_statistic(std::span<R>(slopes).first(samples), 3 * (samples - 1) / 4);
    }
    return test.is_flat(from, spread, [&](const point& q) {
      all.at(to_unit_box, q, at_point.data());
      return dot(coefficients(term), at_point.data(), width_);
    });
  }

  std::size_t count_ = 0, candidates_ = 0, width_ = 0;
  std::vector<R> table_;        ///< a row for each term
  std::vector<R> term_errors_;  ///< how far the rounding of a site may move each term
};

}  // namespace batten::detail
