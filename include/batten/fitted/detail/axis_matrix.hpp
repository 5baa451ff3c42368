// Narrow matrices that act along one axis of a grid, and the vectors that they act on.
#pragma once

#include "../../detail/algebra/band_cholesky.hpp"
#include "../../detail/callable.hpp"

#include <array>
#include <cstddef>
#include <vector>

namespace batten::detail {

/// A few weights on neighbouring columns.
struct short_row {
  std::size_t first = 0, count = 0;
  double weights[10] = {};  ///< the longest row joins a spline to those on knots that are twice as close

  double at(std::size_t j) const { return j - first < count ? weights[j - first] : 0; }

  /// Columns come in ascending order the first time.
  void add(std::size_t j, double weight) {
    if (count == 0) first = j;
    count = max_of(count, j - first + 1);
    weights[j - first] += weight;
  }
};

struct axis_matrix {
  std::vector<short_row> rows;
  std::size_t columns = 0;

  axis_matrix() = default;
  axis_matrix(std::size_t row_count, std::size_t column_count) : rows(row_count), columns(column_count) {}

  /// Adds `weight rowᵀ row`.
  void add_square(const short_row& row, double weight) {
    for (std::size_t i = 0; i < row.count; ++i) add_to_row(row.first + i, row, row.weights[i] * weight);
  }

  axis_matrix transposed() const {
    axis_matrix result(columns, rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < rows[i].count; ++j) result.rows[rows[i].first + j].add(i, rows[i].weights[j]);
    }
    return result;
  }

  friend axis_matrix operator*(const axis_matrix& a, const axis_matrix& b) {
    axis_matrix result(a.rows.size(), b.columns);
    for (std::size_t i = 0; i < a.rows.size(); ++i) {
      const short_row& row = a.rows[i];
      for (std::size_t k = 0; k < row.count; ++k) result.add_to_row(i, b.rows[row.first + k], row.weights[k]);
    }
    return result;
  }

 private:
  void add_to_row(std::size_t i, const short_row& row, double factor) {
    for (std::size_t j = 0; j < row.count; ++j) rows[i].add(row.first + j, row.weights[j] * factor);
  }
};

/// `side_count` numbers at each node of a grid, which start as zeros. A kernel may read a few nodes past either end,
/// and add zeros there.
class node_vector {
 public:
  node_vector() = default;
  explicit node_vector(std::size_t nodes) : numbers_(nodes * side_count + 2 * margin) { clear(); }

  std::size_t size() const { return numbers_.size() - 2 * margin; }
  double* data() { return numbers_.data() + margin; }
  const double* data() const { return numbers_.data() + margin; }
  void clear() {
    for (double& number : numbers_.view()) number = 0;
  }

 private:
  static constexpr std::size_t margin = 8 * side_count;

  buffer<double> numbers_;
};

/// `out = base + factor (matrix in)` along the middle index of arrays with three. A null base is 0.
struct axis_product_kernel {
  static constexpr bool is_lanewise = true;

  const axis_matrix* matrix;
  std::size_t outer, inner;  ///< the lengths of the other two, in nodes
  const double* in;
  double* out;
  const double* base = nullptr;
  double factor = 1;

  template <std::size_t Bytes>
  BATTEN_INLINE void run() const {
    const std::size_t rows = matrix->rows.size();
    const std::size_t step = inner * side_count;
    const std::size_t in_plane = matrix->columns * step;
    const std::size_t out_plane = rows * step;
    std::size_t plane = 0;
    for (; inner < group && plane + group <= outer; plane += group) {
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t k = 0; k < step; k += side_count) {
          sum<Bytes, group>(i, plane * in_plane + k, in_plane, plane * out_plane + k, out_plane);
        }
      }
    }
    for (; plane < outer; ++plane) {
      for (std::size_t i = 0; i < rows; ++i) {
        std::size_t k = 0;
        for (; k + group * side_count <= step; k += group * side_count) {
          sum<Bytes, group>(i, plane * in_plane + k, side_count, plane * out_plane + k, side_count);
        }
        for (; k < step; k += side_count) sum<Bytes, 1>(i, plane * in_plane + k, 0, plane * out_plane + k, 0);
      }
    }
  }

 private:
  /// So many lines share each weight.
  static constexpr std::size_t group = 4;

  /// Row i on `Count` lines, which start at `from` and `to` and lie that far apart.
  template <std::size_t Bytes, std::size_t Count>
  BATTEN_INLINE void sum(std::size_t i, std::size_t from, std::size_t from_apart, std::size_t to,
                         std::size_t to_apart) const {
    using sides = sides_t<Bytes>;
    const short_row& row = matrix->rows[i];
    const std::size_t step = inner * side_count;
    sides sums[Count] = {};
    for (std::size_t j = 0; j < row.count; ++j) {
      const double* const items = in + from + (row.first + j) * step;
      BATTEN_UNROLL
      for (std::size_t k = 0; k < Count; ++k) {
        sums[k] = multiply_add(sides::load(items + k * from_apart), row.weights[j], sums[k]);
      }
    }
    BATTEN_UNROLL
    for (std::size_t k = 0; k < Count; ++k) {
      const std::size_t at = to + i * step + k * to_apart;
      multiply_add(sums[k], factor, base != nullptr ? sides::load(base + at) : sides{}).store(out + at);
    }
  }
};

/// Applies `matrix(a)` along each axis a in turn, and adds the result to `out`. The two spare vectors are as long as
/// the longer of the others.
template <std::size_t N, callable<std::size_t> Matrix>
void add_tensor_product(const Matrix& matrix, const double* in, double* out, node_vector* spare) {
  std::size_t outer = 1;
  for (std::size_t a = 0; a < N; ++a) outer *= matrix(a).columns;
  for (std::size_t a = N, inner = 1; a-- > 0; inner *= matrix(a).rows.size()) {
    outer /= matrix(a).columns;
    double* const to = a == 0 ? out : spare[a - 1].data();
    run_at(simd::active(), axis_product_kernel{&matrix(a), outer, inner, in, to, a == 0 ? out : nullptr});
    in = to;
  }
}

}  // namespace batten::detail
