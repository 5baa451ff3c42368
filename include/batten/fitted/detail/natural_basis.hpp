// The natural cubic splines on some knots, in a basis with one B-spline for each knot.
#pragma once

#include "../../piecewise/detail/spline_space.hpp"
#include "axis_matrix.hpp"

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace batten::detail {

class natural_basis {
 public:
  /// `K = left right` holds the integrals of the products of the splines' derivatives of one order, over its
  /// factorial. `right` takes that derivative, so what rounding makes of a line is bent back to almost nothing by
  /// `left`. Summed into one matrix, they would give a line a load of the size of their rounding.
  struct gram_matrix {
    axis_matrix whole, left, right;
  };

  gram_matrix gram[3];

  natural_basis() = default;

  /// At least two ascending knots. Derivatives and integrals are with respect to `x * scale`.
  natural_basis(std::vector<double> knots, double scale) : knots_(std::move(knots)), scale_(scale), pieces_(gaps()) {
    std::vector<double> lengths(gaps());
    for (std::size_t i = 0; i < gaps(); ++i) lengths[i] = gap(i);
    const spline_space<double> clamped(3, lengths);
    for (std::size_t i = 0; i < gaps(); ++i) write_piece(clamped, i);
    integrate();
  }

  const std::vector<double>& knots() const { return knots_; }
  std::size_t size() const { return knots_.size(); }
  std::size_t gaps() const { return size() - 1; }
  double scale() const { return scale_; }
  double gap(std::size_t i) const { return (knots_[i + 1] - knots_[i]) * scale_; }

  /// The splines that aren't 0 in gap i are those from `first(i)` to before `end(i)`.
  static std::size_t first(std::size_t i) { return i - min_of<std::size_t>(i, 1); }
  std::size_t end(std::size_t i) const { return min_of(i + 3, size()); }

  /// Their values at x, and then zeros.
  BATTEN_INLINE std::array<double, 4> values(std::size_t i, double x) const {
    const auto& c = pieces_[i].powers;
    const double t = (x - knots_[i]) * pieces_[i].per_gap;
    std::array<double, 4> all{};
    BATTEN_UNROLL
    for (std::size_t j = 0; j < 4; ++j) all[j] = c[0][j] + t * (c[1][j] + t * (c[2][j] + t * c[3][j]));
    return all;
  }

  /// From coefficients to the values at the knots.
  axis_matrix at_knots() const {
    axis_matrix matrix(size(), size());
    for (std::size_t i = 0; i < gaps(); ++i) matrix.rows[i] = row(i, 0, {1, 0, 0});
    matrix.rows.back().add(gaps(), 1);
    return matrix;
  }

  /// From coefficients to those of the same spline on more knots, which are `f + (h1 - h0) f' / 3 - h0 h1 f'' / 6` at a
  /// knot between the gaps h0 and h1 (de Boor and Fix, 1973), and f at an end.
  axis_matrix refined_to(const natural_basis& fine) const {
    axis_matrix matrix(fine.size(), size());
    matrix.rows.front().add(0, 1);
    matrix.rows.back().add(gaps(), 1);
    for (std::size_t j = 1, i = 0; j < fine.gaps(); ++j) {
      if (fine.knots_[j] == knots_[i + 1]) ++i;
      const double h0 = fine.gap(j - 1);
      const double h1 = fine.gap(j);
      matrix.rows[j] = row(i, (fine.knots_[j] - knots_[i]) * pieces_[i].per_gap, {1, (h1 - h0) / 3, -h0 * h1 / 6});
    }
    return matrix;
  }

 private:
  struct piece {
    double powers[4][4] = {};  ///< for each power of t, which runs from 0 to 1, its factor in each spline
    double per_gap = 0;
  };

  /// There are two more B-splines than knots. The second is shared between its neighbours so that the end is straight,
  /// and so is the last but one.
  void write_piece(const spline_space<double>& clamped, std::size_t i) {
    const std::size_t n = size();
    const auto inner_share = [&](std::size_t outer, std::size_t next) {
      return gap(outer) / (2 * gap(outer) + gap(n > 2 ? next : outer));
    };
    pieces_[i].per_gap = 1 / (knots_[i + 1] - knots_[i]);
    double factor = 1;
    for (std::size_t r = 0; r < 4; factor *= gap(i) / static_cast<double>(r + 1), ++r) {
      double weights[max_splines] = {};
      clamped[i].weights({0, gap(i)}, r, weights);
      for (std::size_t k = i; k < i + 4; ++k) {
        const auto add = [&](std::size_t j, double share) {
          pieces_[i].powers[r][j - first(i)] += weights[k - i] * factor * share;
        };
        const double share = k == 1 ? inner_share(0, 1) : k == n ? inner_share(n - 2, n - 3) : 0;
        if (share != 0) add(k == 1 ? 1 : n - 2, share);
        add(min_of(first(k), n - 1), 1 - share);
      }
    }
  }

  /// Of each spline, `mix[0] f + mix[1] f' + mix[2] f''`.
  short_row row(std::size_t i, double t, const std::array<double, 3>& mix) const {
    const auto& c = pieces_[i].powers;
    short_row made{first(i), end(i) - first(i)};
    for (std::size_t j = 0; j < made.count; ++j) {
      made.weights[j] = mix[0] * (c[0][j] + t * (c[1][j] + t * (c[2][j] + t * c[3][j]))) +
                        mix[1] * (c[1][j] + t * (2 * c[2][j] + t * 3 * c[3][j])) / gap(i) +
                        mix[2] * (2 * c[2][j] + t * 6 * c[3][j]) / gap(i) / gap(i);
    }
    if (t == 0 && made.count == i + 3 - made.first) --made.count;  // the last starts here
    return made;
  }

  /// A slope is a sum over the steps between coefficients, and a second derivative is linear between the knots. Gauss's
  /// rule of four points is exact for the products.
  void integrate() {
    constexpr double nodes[] = {0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263};
    constexpr double shares[] = {0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692};
    const std::size_t n = size();
    axis_matrix products[3] = {{n, n}, {n, n}, {n, n}};
    gram[1].right = gram[2].right = {n, n};
    for (std::size_t i = 0; i < gaps(); ++i) {
      gram[1].right.rows[i] = {i, 2, {-1, 1}};
      if (i > 0) gram[2].right.rows[i] = row(i, 0, {0, 0, 1});
      for (std::size_t g = 0; g < 4; ++g) {
        short_row of_steps = row(i, nodes[g], {0, 1, 0});
        --of_steps.count;
        for (std::size_t j = 0; j < of_steps.count; ++j) of_steps.weights[j + 1] += of_steps.weights[j];
        products[0].add_square(row(i, nodes[g], {1, 0, 0}), shares[g] * gap(i));
        products[1].add_square(of_steps, shares[g] * gap(i));
        products[2].add_square({i, 2, {1 - nodes[g], nodes[g]}}, shares[g] * gap(i) / 2);
      }
    }
    gram[0].whole = products[0];
    for (std::size_t r = 1; r < 3; ++r) {
      gram[r].left = gram[r].right.transposed();
      gram[r].right = products[r] * gram[r].right;
      gram[r].whole = gram[r].left * gram[r].right;
    }
  }

  std::vector<double> knots_;
  double scale_ = 1;
  std::vector<piece> pieces_;
};

}  // namespace batten::detail
