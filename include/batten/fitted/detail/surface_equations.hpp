// The normal equations `(G + λ P) c = Bᵀ W z` of a smoothing grid, for its coefficients c.
//
// B holds the splines' values at the points, W the points' weights, and `G = Bᵀ W B`. P is the bending energy.
#pragma once

#include "grid_lines.hpp"
#include "natural_basis.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

template <std::size_t N>
struct weighted_point {
  std::array<double, N> at;
  std::array<std::uint32_t, N> gap;  ///< along each axis of the finest grid
  std::uint32_t index;               ///< among the caller's
  double weight;
};

/// A number for each right-hand side.
using side_values = bundle<double, side_count>;

template <std::size_t N>
class surface_equations {
 public:
  std::array<natural_basis, N> axes;
  double lambda = 0;

  surface_equations() = default;

  /// On all or some of the knots of the finest grid.
  surface_equations(std::array<natural_basis, N> own, const std::array<natural_basis, N>& finest)
      : axes(std::move(own)) {
    for (std::size_t a = 0; a < N; ++a) {
      for (std::uint32_t j = 0, i = 0; j < finest[a].gaps(); ++j) {
        if (finest[a].knots()[j] == axes[a].knots()[i + 1]) ++i;
        own_gap_[a].push_back(i);
      }
    }
  }

  std::size_t length() const { return axes[N - 1].size(); }
  line_box lines() const { return {{0, 0}, {N == 3 ? axes[0].size() : 1, axes[N - 2].size()}}; }
  std::size_t nodes() const { return lines().count() * length(); }

  /// Where a line starts in a node_vector.
  std::size_t start_of(const line_index& line) const { return lines().place_of(line) * length() * side_count; }

  /// `nodes += Bᵀ W at_points`.
  void spread(std::span<const weighted_point<N>> points, side_values* at_points, double* nodes) const {
    run_at(simd::active(), point_kernel<true>{*this, points, at_points, nodes});
  }

  /// `at_points -= B nodes`.
  void subtract_surface(std::span<const weighted_point<N>> points, double* nodes, side_values* at_points) const {
    run_at(simd::active(), point_kernel<false>{*this, points, at_points, nodes});
  }

  /// Sums G.
  void set_points(std::span<const weighted_point<N>> points) {
    bands_.clear();
    bands_.resize(lines().count() * bands_per_line);
    run_at(simd::active(), summing_kernel{this, points});
  }

  line_band band(const line_index& row, const line_index& column) const {
    const bool is_kept = lines().place_of(row) <= lines().place_of(column);
    const std::vector<double>& kept = bands_[is_kept ? slot(row, column) : slot(column, row)];
    return {kept.empty() ? nullptr : &kept[first_diagonal], is_kept ? 1 : std::ptrdiff_t{band_width} - 1};
  }

  /// Between two lines, λ P is the sum of the last axis's three Gram matrices with these factors.
  std::array<double, 3> bending_factors(const line_index& row, const line_index& column) const {
    std::array<double, 3> factors{0, 0, 2 * lambda};
    for (std::size_t a = 0; a + 1 < N; ++a) {
      const auto entry = [&](std::size_t r) {
        return axes[a].gram[r].whole.rows[row[a + 3 - N]].at(column[a + 3 - N]);
      };
      factors = {factors[0] * entry(0) + factors[1] * entry(1) + factors[2] * entry(2),
                 factors[1] * entry(0) + factors[2] * entry(1), factors[2] * entry(0)};
    }
    return factors;
  }

  /// Takes `G x` from those lines of y.
  void subtract_data(const line_box& rows, const double* x, double* y) const {
    std::vector<line_band_kernel::term> terms;
    rows.for_each([&](const line_index& row) {
      terms.clear();
      lines().around(row).for_each([&](const line_index& column) {
        const line_band between = band(row, column);
        if (between.diagonal != nullptr) terms.push_back({between, x + start_of(column)});
      });
      run_at(simd::active(), line_band_kernel{terms, length(), y + start_of(row)});
    });
  }

  static constexpr std::size_t spare_count = 4;

  /// `y = base - λ P x`. P is twice the term in t² of the tensor product of each axis's `K0 + t K1 + t² K2`. The later
  /// axes are done for one index of the first at a time, while that is in the cache.
  void subtract_bending(const double* x, const double* base, double* y, node_vector* spare) const {
    const std::size_t slab = nodes() / axes[0].size();
    const std::size_t step = slab * side_count;
    const std::size_t together = min_of<std::size_t>(N == 2 ? 8 : 1, axes[0].size());
    double* const work = spare[3].data();
    std::vector<double> inner(N == 3 ? 3 * step : 0);
    for (std::size_t i = 0; i < axes[0].size(); i += together) {
      const std::size_t count = min_of(together, axes[0].size() - i) * slab / length();
      const auto of_order = [&](std::size_t r) { return N == 3 ? &inner[r * step] : spare[r].data() + i * step; };
      for (std::size_t r = 0; r < 3; ++r) apply_gram(N - 1, r, {nullptr, count, 1, x + i * step, of_order(r)}, work);
      for (std::size_t r = 0; N == 3 && r < 3; ++r) {
        double* const to = spare[r].data() + i * step;
        for (std::size_t own = 0; own <= r; ++own) {
          apply_gram(1, own, {nullptr, 1, length(), of_order(r - own), to, own > 0 ? to : nullptr}, work);
        }
      }
    }
    for (std::size_t r = 0; r < 3; ++r) {
      apply_gram(0, r, {nullptr, 1, slab, spare[2 - r].data(), y, r == 0 ? base : y, -2 * lambda}, work);
    }
  }

 private:
  /// Of two lines, the earlier keeps their band. It has rows of zeros around it, for line_band_kernel.
  static constexpr std::size_t bands_per_line = ((N == 3 ? band_width : 1) * band_width + 1) / 2;
  static constexpr std::size_t first_diagonal = spline_reach * band_width + spline_reach;

  BATTEN_INLINE std::size_t slot(const line_index& row, const line_index& later) const {
    return lines().place_of(row) * bands_per_line + (later[0] - row[0]) * band_width + later[1] - row[1];
  }

  /// A row of B: the splines that aren't 0 at a point.
  struct footprint {
    line_box lines{{0, 0}, {1, 1}};
    std::array<double, 4> across[2] = {{1}, {1}};
    std::size_t first = 0;  ///< along the lines, where there are always four, though the last may be 0
    std::array<double, 4> along{};

    double weight_of(const line_index& line) const {
      return across[0][line[0] - lines.lo[0]] * across[1][line[1] - lines.lo[1]];
    }
  };

  BATTEN_INLINE footprint footprint_of(const weighted_point<N>& p) const {
    footprint found;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) {
      const std::size_t i = own_gap_[a][p.gap[a]];
      if (a + 1 == N) {
        found.first = natural_basis::first(i);
        found.along = axes[a].values(i, p.at[a]);
      } else {
        found.lines.lo[a + 3 - N] = natural_basis::first(i);
        found.lines.hi[a + 3 - N] = min_of(axes[a].end(i), p.at[a] == axes[a].knots()[i] ? i + 2 : i + 3);
        found.across[a + 3 - N] = axes[a].values(i, p.at[a]);
      }
    }
    return found;
  }

  struct summing_kernel {
    static constexpr bool is_lanewise = true;

    surface_equations* to;
    std::span<const weighted_point<N>> points;

    template <std::size_t Bytes>
    BATTEN_INLINE void run() const {
      using four = row_t<double, 4, Bytes>;
      for (const weighted_point<N>& p : points) {
        const footprint f = to->footprint_of(p);
        const four along = four::load(f.along.data());
        f.lines.for_each([&] BATTEN_INLINED(const line_index& row) {
          f.lines.for_each([&] BATTEN_INLINED(const line_index& column) {
            if (f.lines.place_of(column) < f.lines.place_of(row)) return;
            std::vector<double>& band = to->bands_[to->slot(row, column)];
            if (band.empty()) to->make_band(band);
            const four scaled = along * (p.weight * f.weight_of(row) * f.weight_of(column));
            BATTEN_UNROLL
            for (std::size_t k = 0; k < 4; ++k) {
              double* const entries = &band[first_diagonal + (f.first + k) * band_width - k];
              multiply_add(scaled, f.along[k], four::load(entries)).store(entries);
            }
          });
        });
      }
    }
  };

  template <bool Spreads>
  struct point_kernel {
    static constexpr bool is_lanewise = true;

    const surface_equations& equations;
    std::span<const weighted_point<N>> points;
    side_values* at_points;
    double* nodes;

    template <std::size_t Bytes>
    BATTEN_INLINE void run() const {
      using numbers = sides_t<Bytes>;
      for (std::size_t i = 0; i < points.size(); ++i) {
        const footprint f = equations.footprint_of(points[i]);
        numbers own = numbers::load(at_points[i].part);
        f.lines.for_each([&] BATTEN_INLINED(const line_index& line) {
          double* const first = nodes + equations.start_of(line) + f.first * side_count;
          const numbers load = own * (points[i].weight * f.weight_of(line));
          numbers sum{};
          BATTEN_UNROLL
          for (std::size_t k = 0; k < 4; ++k) {
            const numbers node = numbers::load(first + k * side_count);
            if constexpr (Spreads) multiply_add(load, f.along[k], node).store(first + k * side_count);
            sum = multiply_add(node, f.along[k], sum);
          }
          if constexpr (!Spreads) own = multiply_add(sum, -f.weight_of(line), own);
        });
        own.store(at_points[i].part);
      }
    }
  };

  BATTEN_NOINLINE void make_band(std::vector<double>& band) const {
    band.resize((length() + 2 * spline_reach + line_band_kernel::group) * band_width);
  }

  void apply_gram(std::size_t a, std::size_t order, axis_product_kernel product, double* work) const {
    const natural_basis::gram_matrix& gram = axes[a].gram[order];
    if (order > 0) {
      run_at(simd::active(), axis_product_kernel{&gram.right, product.outer, product.inner, product.in, work});
      product.in = work;
    }
    product.matrix = order > 0 ? &gram.left : &gram.whole;
    run_at(simd::active(), product);
  }

  std::array<std::vector<std::uint32_t>, N> own_gap_;
  std::vector<std::vector<double>> bands_;
};

}  // namespace batten::detail
