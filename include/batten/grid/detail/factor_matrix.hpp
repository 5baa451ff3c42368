// The matrix of interpolation factors, as the product of a sparse matrix of weights and the map to coefficients.
#pragma once

#include "../../detail/callable.hpp"
#include "builder/layout.hpp"
#include "input/array_shape.hpp"
#include "input/point_blocks.hpp"
#include "kernels/multilinear_kernel.hpp"
#include "stencil_list.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// The most weights that factors store, and the most entries of a dense matrix.
inline constexpr std::size_t max_weights = std::size_t{1} << 28;

inline constexpr const char* no_matrix = " not linear in y, so there is no matrix of factors";

template <real R, working_value<R> W>
void require_linear_rule(const outside_rule<R, W>& rule, const char* who) {
  for (std::size_t above = 0; above < 2; ++above) {
    const outside_kind kind = above == 1 ? rule.right : rule.left;
    bool is_zero = false;
    if constexpr (has_real_parts<W>)
      is_zero = all_parts([](const R& part) { return !is_nan(part) && part == 0; }, rule.fill[above]);
    if (kind == outside_kind::nan) refuse(who, "outside::nan is", no_matrix);
    if (kind == outside_kind::fill && !is_zero) refuse(who, "a fill that isn't 0 is", no_matrix);
  }
}

/// Weights on the caller's columns.
template <real T>
using row_entries = site_weights<wider_t<T, double>>;

template <real T>
class factor_matrix {
 public:
  void add_axis(const knot_source<T, T>& x, const method_ref<T, T>& method, const outside_for<T>& rule, const char* who,
                bool is_of_grid) {
    append_axis(axes_, x, method, rule, who, is_of_grid);
  }

  std::size_t rank() const { return axes_.size(); }

  /// After the last axis: takes the memory for that many rows.
  void reserve(std::size_t rows, const int* orders, const char* who) {
    finish_axes(axes_, who);
    given_ = given_layout(axes_, false);
    summed_ = has_coefficients() ? coefficient_layout(axes_) : given_;
    rows_ = rows;
    std::size_t weights = 0;
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      require_linear(axes_[a], orders[a]);
      weights += axes_[a].shape.width;
    }
    if (rows_ > max_weights / weights) {
      refuse(who, rows_, " rows of ", weights, " weights are more than the limit of ", max_weights,
             "; split the points, or use a local method");
    }
    for (const axis<T, T>& one : axes_) stencils_.emplace_back(rows_, one.shape.width);
  }

  /// Then each row in turn.
  void add_row(const T* point, const int* orders, std::size_t index) {
    bool undefined = false;
    for (std::size_t a = 0; a < axes_.size(); ++a) undefined = undefined || is_nan(point[a]);
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      stencils_[a].add(axes_[a], axes_[a].checked_place(undefined ? not_a_number<T>() : point[a], index), orders[a]);
    }
    if constexpr (machine_real<T>) {
      if (index + 1 == rows_) pack_cells();
    }
  }

  bool empty() const { return axes_.empty(); }
  std::size_t rows() const { return rows_; }
  std::size_t cols() const { return given_.size; }

  /// For a range with an item for each column. Fails if it has a shape that isn't that of the axes.
  template <sized_range R>
  void check_shape([[maybe_unused]] const R& range, [[maybe_unused]] const char* what,
                   [[maybe_unused]] const char* who) const {
    if constexpr (has_shape<R>) {
      if (!empty()) array_shape::of(range).require({given_.length, given_.rank}, false, what, who);
    }
  }

  /// `out` doesn't overlap y.
  void apply(const T* y, T* out) const {
    buffer<T> coefficients;
    if (has_coefficients()) {
      make_room<T>(coefficients, summed_.size);
      solve_coefficients(axes_, y, given_, summed_, coefficients.view(), nullptr);
    }
    const T* const start = has_coefficients() ? coefficients.data() : y + given_.origin;
    for (std::size_t i = apply_cells(y, out); i < rows_; ++i) out[i] = row_sum(i, 0, start);
    for (const std::uint32_t i : general_rows_) out[i] = row_sum(i, 0, start);
  }

  /// The sum of the rows from `first` on, each times its item of v.
  void apply_transposed(std::size_t first, std::span<const T> v, T* out) const {
    // A column may gather millions of rows, so float is summed in double.
    buffer<C> sums(summed_.size);
    for (C& sum : sums.view()) sum = 0;
    for (std::size_t i = 0; i < v.size(); ++i) {
      spread(first + i, 0, v[i], summed_.origin, [&](std::size_t at, const C& amount) { sums[at] += amount; });
    }
    for (std::size_t a = 0; a < axes_.size(); ++a) {
      if (axes_[a].has_coefficients())
        axes_[a].method->from_coefficients(axes_[a].search, summed_.lines(a), sums.data());
    }
    layout sites = given_;  // a sample that closes a period has no weight
    for (std::size_t a = 0; a < axes_.size(); ++a) sites.length[a] = axes_[a].size();
    const bool closed = sites != given_;
    for (std::size_t j = 0; closed && j < given_.size; ++j) out[j] = 0;
    copy_nodes(sums.data() + summed_.origin, summed_, out + given_.origin, sites);
  }

  /// Adds the weights of row i, in any order. A column may come more than once.
  void add_entries(std::size_t i, row_entries<T>& row) const {
    const auto add = [&](std::size_t at, const C& weight) { row.push_back({weight, static_cast<std::uint32_t>(at)}); };
    if (!has_coefficients()) return spread(i, 0, 1, summed_.origin, add);
    buffer<T> whole(cols());
    const T one = 1;
    apply_transposed(i, {&one, 1}, whole.data());
    for (std::size_t j = 0; j < whole.size(); ++j) {
      if (is_nan(whole[j]) || whole[j] != 0) add(j, whole[j]);
    }
  }

 private:
  using C = wider_t<T, double>;

  bool has_coefficients() const { return detail::has_coefficients(axes_); }

  static void require_linear(const axis<T, T>& one, int order) {
    const char* const who = one.name.text();
    if (!one.is_linear_in_y) refuse(who, one.method_name, " is", no_matrix);
    if (one.has_constant_part) refuse(who, "with a parameter that isn't 0, ", one.method_name, " is", no_matrix);
    require_linear_rule(one.rule, who);
    check_derivative_order(order, who, one.highest_order);
  }

  T row_sum(std::size_t i, std::size_t a, const T* start) const {
    return stencils_[a][i].sum(T(0), [&](std::size_t j) {
      const T* at = start + summed_.step(a, j);
      return a + 1 == axes_.size() ? *at : row_sum(i, a + 1, at);
    });
  }

  /// Calls `add(place, share)` with the shares of an amount that row i gives the summed numbers.
  template <callable<std::size_t, C> Add>
  void spread(std::size_t i, std::size_t a, const C& amount, std::ptrdiff_t start, const Add& add) const {
    stencils_[a][i].for_each([&](std::size_t j, const T& weight) {
      const std::ptrdiff_t at = start + summed_.step(a, j);
      if (a + 1 == axes_.size()) {
        add(static_cast<std::size_t>(at), C(amount * weight));
      } else {
        spread(i, a + 1, amount * weight, at, add);
      }
    });
  }

  /// If all axes are linear, copies the weights to where the vector path reads them.
  void pack_cells() {
    for (const axis<T, T>& one : axes_) {
      if (one.kind != axis_kind::local || one.shape.degree != 1) return;
    }
    const std::size_t n = rows_ - rows_ % widest_pack;
    offsets_ = buffer<std::uint32_t>(n);
    cells_ = buffer<T>(2 * axes_.size() * n);
    for (std::size_t i = 0; i < n; ++i) {
      std::ptrdiff_t offset = given_.origin;
      bool is_special_case = false;
      for (std::size_t a = 0; a < axes_.size(); ++a) {
        const stencil<T> row = stencils_[a][i];
        const bool plain = row.mode == summing::between && row.first[0] + 1 < row.count;
        is_special_case = is_special_case || !plain;
        offset += plain ? given_.step(a, row.first[0]) : 0;
        for (std::size_t j = 0; j < 2; ++j) cells_[(2 * a + j) * n + i] = plain ? row.weights[j] : 0;
      }
      offsets_[i] = static_cast<std::uint32_t>(offset);
      if (is_special_case) general_rows_.push_back(static_cast<std::uint32_t>(i));
    }
  }

  /// Returns how many rows it did.
  std::size_t apply_cells([[maybe_unused]] const T* y, [[maybe_unused]] T* out) const {
    const std::size_t n = offsets_.size();
    if constexpr (machine_real<T>) {
      if (n == 0) return 0;
      linear_row<T> rows[max_axes] = {};
      for (std::size_t a = 0; a < axes_.size(); ++a) {
        rows[a].stride = given_.stride[a];
        rows[a].s = &cells_[2 * a * n];
        rows[a].t = &cells_[(2 * a + 1) * n];
      }
      blend_block<1, dynamic, true>(simd::active(), rows, axes_.size(), y, offsets_.data(), out, n, false);
    }
    return n;
  }

  std::vector<axis<T, T>> axes_;
  layout given_;
  layout summed_;
  std::size_t rows_ = 0;
  std::vector<stencil_list<T>> stencils_;
  buffer<std::uint32_t> offsets_;
  buffer<T> cells_;
  std::vector<std::uint32_t> general_rows_;  ///< those that the cells don't describe
};

/// Runs `product` on each real part of the values.
template <real T, sample_range Given, sized_range Out, callable<const T*, T*> Product>
void multiply_parts(Given& given, std::size_t wanted, Out& out, std::size_t made, const char* name, Product product) {
  check_marks<Given>();
  auto& in = unmarked(given);
  using In = std::remove_reference_t<decltype(in)>;
  using V = value_t<In>;
  using W = work_t<V, T>;
  static_assert(has_real_parts<W>,
                "batten: factors apply to real numbers, std::complex, std::array and fixed-size Eigen vectors");
  if (size_of(in) != wanted) {
    refuse(name, "the matrix takes ", wanted, " values, but was given ", size_of(in));
  }
  const trap_guard<scalar_t<V, T>> guard;
  check_output_size(made, size_of(out), name);
  if constexpr (array_of<In, T> && array_of<Out, T>) {
    const T* const from = std::to_address(std::ranges::begin(in));
    T* const to = std::to_address(std::ranges::begin(out));
    if (!overlap(from, wanted, to, made)) return product(from, to);
  }
  if constexpr (has_real_parts<W>) {
    buffer<W> values(wanted);
    buffer<W> results(made);
    buffer<T> part(wanted + made);
    read_items<V>(in, values.view(), "y", error_sink(name));
    for (std::size_t p = 0; p < flat_size<W>; ++p) {
      for (std::size_t j = 0; j < wanted; ++j) part[j] = static_cast<T>(flat_part(values[j], p));
      product(part.data(), part.data() + wanted);
      for (std::size_t i = 0; i < made; ++i) flat_part(results[i], p) = part[wanted + i];
    }
    auto to = std::ranges::begin(out);
    for (const W& result : results.view()) *to++ = convert<item_t<Out>>(convert<V>(result));
  }
}

}  // namespace batten::detail
