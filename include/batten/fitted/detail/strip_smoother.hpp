// Solves a smoothing grid's equations exactly within overlapping strips of lines (Schwarz's method).
//
// With little smoothing, the errors that are hard to remove are those that the points don't see. A node can't change
// alone without moving the surface at some point, but a strip can.
#pragma once

#include "../../detail/callable.hpp"
#include "surface_equations.hpp"

#include <cstddef>
#include <vector>

namespace batten::detail {

template <std::size_t N>
class strip_smoother {
 public:
  /// Strips of one colour don't meet.
  static constexpr std::size_t colours = 1 << (N - 1);

  strip_smoother() = default;

  /// Neighbouring strips share that many lines. If that is large, one strip is the whole grid.
  strip_smoother(const surface_equations<N>& equations, std::size_t overlap) : length_(equations.length()) {
    const line_index all = equations.lines().hi;
    const std::size_t stride = overlap + spline_reach;
    const auto count = [&](std::size_t k) {
      return all[k] <= stride + overlap ? 1 : (all[k] - overlap - 1) / stride + 1;
    };
    line_box{{0, 0}, {count(0), count(1)}}.for_each([&](const line_index& which) {
      strip& one = strips_.emplace_back();
      one.colour = which[0] % 2 * 2 + which[1] % 2;
      for (std::size_t k = 0; k < 2; ++k) {
        one.lines.lo[k] = which[k] * stride;
        one.lines.hi[k] = min_of(one.lines.lo[k] + stride + overlap, all[k]);
      }
    });
  }

  bool is_whole() const { return strips_.size() == 1; }

  /// How many numbers factor() keeps.
  double size() const {
    double total = 0;
    for (const strip& one : strips_) {
      total += static_cast<double>(shape_of(one).size) * static_cast<double>(shape_of(one).pitch());
    }
    return total;
  }

  /// Returns the least ratio of a pivot to its entry.
  double factor(const surface_equations<N>& equations) {
    double least_ratio = 1;
    for (strip& one : strips_) {
      one.matrix.reset(shape_of(one));
      for_each_entry(equations, one, [&](std::size_t i, std::size_t j, double data, double bending) {
        one.matrix(i, j) = data + bending;
      });
      least_ratio = min_of(least_ratio, one.matrix.factor());
    }
    return least_ratio;
  }

  /// Adds to x what removes the residual in each strip of a colour. `residual` is `b - λ P x`, and is spoilt, unless x
  /// `is_zero`.
  void correct(const surface_equations<N>& equations, std::size_t colour, double* residual, double* x, bool is_zero,
               double* work) const {
    for (const strip& one : strips_) {
      if (one.colour != colour) continue;
      if (!is_zero) equations.subtract_data(one.lines, x, residual);
      const auto for_each_number = [&](const auto& fn) {
        one.lines.for_each([&](const line_index& line) {
          const std::size_t start = equations.start_of(line);
          double* own = work + one.lines.place_of(line) * side_count;
          for (std::size_t j = 0; j < length_; ++j, own += one.lines.count() * side_count)
            fn(start + j * side_count, own);
        });
      };
      using sides = sides_t<min_of<std::size_t>(usual_vector_bytes, 16)>;
      for_each_number([&](std::size_t at, double* own) { sides::load(residual + at).store(own); });
      one.matrix.solve(work);
      for_each_number(
          [&](std::size_t at, const double* own) { (sides::load(x + at) + sides::load(own)).store(x + at); });
    }
  }

  struct trace {
    double value = 0, error_bound = 0;
  };

  /// That of `(G + λ P)⁻¹ G`, if the strip `is_whole()`.
  trace freedom(const surface_equations<N>& equations) const {
    const auto inverse = strips_[0].matrix.inverse_in_band();
    trace found;
    for_each_entry(equations, strips_[0], [&](std::size_t i, std::size_t j, double data, double bending) {
      found.value += (i == j ? 1 : 2) * inverse(i, j) * data;
      if (i == j) found.error_bound += band_factor_kernel::shift * magnitude(inverse(i, j)) * (data + bending);
    });
    return found;
  }

 private:
  /// Its unknowns are numbered across the lines first, which keeps the band narrow.
  struct strip {
    line_box lines{};
    std::size_t colour = 0;
    band_cholesky<> matrix;
  };

  band_shape shape_of(const strip& one) const {
    const line_box& lines = one.lines;
    const line_box corner = lines.around(lines.lo);
    return {lines.count() * length_,
            spline_reach * lines.count() + lines.place_of({corner.hi[0] - 1, corner.hi[1] - 1})};
  }

  /// Calls `fn(i, j, data, bending)` with the entries of G and λ P, on and above the diagonal.
  template <callable<std::size_t, std::size_t, double, double> Fn>
  void for_each_entry(const surface_equations<N>& equations, const strip& one, const Fn& fn) const {
    struct line_pair {
      std::size_t row, column;
      line_band band;
      std::array<double, 3> factors;
    };
    std::vector<line_pair> pairs;
    one.lines.for_each([&](const line_index& row) {
      one.lines.around(row).for_each([&](const line_index& column) {
        pairs.push_back({one.lines.place_of(row), one.lines.place_of(column), equations.band(row, column),
                         equations.bending_factors(row, column)});
      });
    });
    const std::size_t across = one.lines.count();
    const auto& gram = equations.axes[N - 1].gram;
    for (std::size_t j = 0; j < length_; ++j) {
      for (std::size_t d = 0; d <= spline_reach && j + d < length_; ++d) {
        const auto entry = [&](std::size_t r) { return gram[r].whole.rows[j].at(j + d); };
        const std::array<double, 3> along{entry(0), entry(1), entry(2)};
        for (const auto& [row, column, band, factors] : pairs) {
          if (d == 0 && column < row) continue;
          fn(j * across + row, (j + d) * across + column,
             band.diagonal != nullptr ? band(j, static_cast<std::ptrdiff_t>(d)) : 0,
             factors[0] * along[0] + factors[1] * along[1] + factors[2] * along[2]);
        }
      }
    }
  }

  std::size_t length_ = 0;
  std::vector<strip> strips_;
};

}  // namespace batten::detail
