// Interpolation as a matrix.
//
//   const batten::factors H(x, x_new, batten::method::linear());
//   std::vector<double> y_new = H.apply(y);
//
// All its members are here, and so are `sparse_rows` and `cardinal_basis`.
#pragma once

#include "detail/input/user_methods.hpp"
#include "detail/site_matrix.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace batten {

/// A matrix in compressed rows, as Eigen and SciPy take one. Row i has the entries from `offsets[i]` to before
/// `offsets[i + 1]`, whose columns ascend.
template <detail::real T = double>
struct sparse_rows {
  std::vector<std::ptrdiff_t> offsets, columns;
  std::vector<T> weights;
};

/// The matrix H for which `H y` is the interpolant of y, or one of its derivatives, at a fixed set of points. Its
/// columns follow the caller's order of samples; that of a sample which closes a period is 0. The method and the rule
/// must be linear in y. For piecewise methods it takes O(rows + cols) time and memory.
template <detail::real T = double>
class factors {
  using list = std::initializer_list<T>;

 public:
  factors() = default;

  /// `H[i][j]` is the derivative of that order of cardinal function j at `x_new[i]`.
  template <detail::sized_range In = list, detail::method_choice M, class Rule = detail::default_rules>
  factors(const detail::knot_input<T, T, detail::period_mark>& x, In&& x_new, const M& method, int order = 0,
          const Rule& rule = {})
      : factors("factors", x, x_new, method, order, rule) {}

  template <detail::sized_range In = list, detail::method_choice M, detail::axis_rules Rule>
  factors(const detail::knot_input<T, T, detail::period_mark>& x, In&& x_new, const M& method, const Rule& rule)
      : factors(x, x_new, method, 0, rule) {}

  /// The same for a grid, whose values are flat with the last index fastest. The arguments are those of `grid`.
  template <detail::axis_list Axes, detail::sized_range In = detail::point_list<T, detail::rank_of<Axes>>,
            detail::axis_methods Methods, class Rules = detail::default_rules>
  factors(const Axes& coordinates, In&& points, const Methods& methods, const detail::point_input<int, dynamic>& orders,
          const Rules& rules = {}) {
    take_axes(coordinates, methods, rules, name, true);
    take_rows(points, orders.checked(matrix_.of_axes.rank(), name).data(), name);
  }

  template <detail::axis_list Axes, detail::sized_range In = detail::point_list<T, detail::rank_of<Axes>>,
            detail::axis_methods Methods, class Rules = detail::default_rules>
    requires detail::axis_rules<Rules> || std::same_as<Rules, detail::default_rules>
  factors(const Axes& coordinates, In&& points, const Methods& methods, const Rules& rules = {})
      : factors(coordinates, points, methods, std::vector<int>(detail::size_of(coordinates)), rules) {}

  /// The same for a `triangulated`, `triangulated_3d`, `natural_neighbour`, `nearest_neighbour` or `inverse_distance`,
  /// under its own rule. Of repeats that count once, the first has the weight.
  template <detail::scattered_field F, detail::sized_range In = detail::point_list<T, F::dimension>>
  factors(const F& f, [[maybe_unused]] In&& points) {
    static_assert(detail::has_site_weights<F>,
                  "batten: of the scattered interpolants, triangulated, triangulated_3d, natural_neighbour, "
                  "nearest_neighbour and inverse_distance have factors; kriging has weights()");
    if constexpr (detail::has_site_weights<F>) matrix_.of_sites = {f, points, name};
  }

  template <class Fourth = detail::ignored, class... More>
  factors(detail::ignored /*x*/, detail::ignored /*x_new*/, detail::uncalled_method /*method*/,
          const Fourth& /*orders*/ = {}, const More&... /*rule*/) {
    detail::refuse_uncalled<factors, Fourth, More...>();
  }

  [[nodiscard]] std::size_t rows() const {
    return matrix_.visit([](const auto& matrix) { return matrix.rows(); });
  }
  [[nodiscard]] std::size_t cols() const {
    return matrix_.visit([](const auto& matrix) { return matrix.cols(); });
  }

  /// `H y`, for cols() real, complex or array values. `out` has rows() places, and may be y itself.
  template <detail::sample_range Y = list, detail::output_for<detail::value_t<Y>> Out>
  void apply(Y&& y, Out&& out) const {
    matrix_.of_axes.check_shape(detail::unmarked(y), "the values", name);
    detail::multiply_parts<T>(y, cols(), out, rows(), name,
                              [this](const T* in, T* results) { multiply_reals(in, results); });
  }

  template <detail::sample_range Y = list>
  [[nodiscard]] std::vector<detail::value_t<Y>> apply(Y&& y) const {
    std::vector<detail::value_t<Y>> out(rows());
    apply(y, out);
    return out;
  }

  /// `Hᵀ v`, for rows() values.
  template <detail::sample_range Y = list, detail::output_for<detail::value_t<Y>> Out>
  void apply_transposed(Y&& v, Out&& out) const {
    matrix_.of_axes.check_shape(out, "the output", name);
    detail::multiply_parts<T>(v, rows(), out, cols(), name,
                              [this](const T* in, T* results) { sum_rows(0, {in, rows()}, results); });
  }

  template <detail::sample_range Y = list>
  [[nodiscard]] std::vector<detail::value_t<Y>> apply_transposed(Y&& v) const {
    std::vector<detail::value_t<Y>> out(cols());
    apply_transposed(v, out);
    return out;
  }

  /// Every entry, row after row: at most 2²⁸ of them.
  [[nodiscard]] std::vector<T> dense() const;

  /// The entries that aren't 0: at most 2²⁸ of them. A spline's rows are long, and each takes O(cols) time.
  [[nodiscard]] sparse_rows<T> sparse() const;

 protected:
  template <detail::sized_range In, detail::method_choice M, class Rule>
  factors(const char* who, const detail::knot_input<T, T, detail::period_mark>& x, In& x_new, const M& method,
          int order, const Rule& rule) {
    detail::with_method<T, T>(
        method, who, [&](const auto& held) { detail::check_count(x.size(), held.need, detail::error_sink(who)); });
    const std::array knots{x.copied(detail::error_sink(who))};
    take_axes(knots, method, rule, who, false);
    take_rows(x_new, &order, who);
  }

 private:
  static constexpr const char* name = "factors";

  template <detail::axis_list Axes, detail::axis_methods Methods, class Rules>
  void take_axes(const Axes& coordinates, const Methods& methods, const Rules& rules, const char* who,
                 bool is_of_grid) {
    const auto add = [&](const detail::knot_source<T, T>& x, const detail::method_ref<T, T>& method,
                         const detail::outside_for<T>& rule) { take_axis(x, method, rule, who, is_of_grid); };
    detail::for_each_axis<T, T>(coordinates, methods, rules, who, add);
  }

  template <detail::sized_range In>
  void take_rows(In& points, const int* orders, const char* who) {
    const detail::trap_guard<T> guard;
    const std::size_t rank = matrix_.of_axes.rank();
    const std::size_t count = detail::point_count<T>(points, rank, who);
    reserve_rows(count, orders, who);
    auto from = std::ranges::begin(points);
    for (std::size_t i = 0; i < count; ++i) {
      T point[detail::max_axes];
      detail::read_point(from, rank, point);
      take_row(point, orders, i);
    }
  }

  void take_axis(const detail::knot_source<T, T>& x, const detail::method_ref<T, T>& method,
                 const detail::outside_for<T>& rule, const char* who, bool is_of_grid);
  void reserve_rows(std::size_t count, const int* orders, const char* who);
  void take_row(const T* point, const int* orders, std::size_t index);
  void multiply_reals(const T* y, T* out) const;

  void sum_rows(std::size_t first, std::span<const T> v, T* out) const;

  detail::all_or_nothing<detail::any_factors<T>> matrix_;
};

template <detail::real T>
std::vector<T> factors<T>::dense() const {
  if (rows() > detail::max_weights / cols()) {
    detail::refuse(name, "a dense matrix of ", rows(), " by ", cols(), " has more than the limit of ",
                   detail::max_weights, " entries; use apply()");
  }
  const detail::trap_guard<T> guard;
  std::vector<T> entries(rows() * cols());
  const T one = 1;
  for (std::size_t i = 0; i < rows(); ++i) sum_rows(i, {&one, 1}, &entries[i * cols()]);
  return entries;
}

template <detail::real T>
sparse_rows<T> factors<T>::sparse() const {
  const detail::trap_guard<T> guard;
  detail::row_entries<T> row;
  if (rows() > detail::max_weights / cols()) {  // counts them before it takes their memory
    for (std::size_t i = 0, count = 0; i < rows(); ++i) {
      count += matrix_.read_row(i, row).size();
      if (count <= detail::max_weights) continue;
      detail::refuse(name, "the sparse matrix has more than the limit of ", detail::max_weights,
                     " weights; use apply(), or a local method");
    }
  }
  sparse_rows<T> all{{0}, {}, {}};
  for (std::size_t i = 0; i < rows(); ++i) {
    for (const auto& [weight, column] : matrix_.read_row(i, row)) {
      all.columns.push_back(static_cast<std::ptrdiff_t>(column));
      all.weights.push_back(static_cast<T>(weight));
    }
    all.offsets.push_back(static_cast<std::ptrdiff_t>(all.columns.size()));
  }
  return all;
}

template <detail::real T>
void factors<T>::take_axis(const detail::knot_source<T, T>& x, const detail::method_ref<T, T>& method,
                           const detail::outside_for<T>& rule, const char* who, bool is_of_grid) {
  matrix_.of_axes.add_axis(x, method, rule, who, is_of_grid);
}

template <detail::real T>
void factors<T>::reserve_rows(std::size_t count, const int* orders, const char* who) {
  matrix_.of_axes.reserve(count, orders, who);
}

template <detail::real T>
void factors<T>::take_row(const T* point, const int* orders, std::size_t index) {
  matrix_.of_axes.add_row(point, orders, index);
}

template <detail::real T>
void factors<T>::multiply_reals(const T* y, T* out) const {
  matrix_.visit([&](const auto& matrix) { matrix.apply(y, out); });
}

template <detail::real T>
void factors<T>::sum_rows(std::size_t first, std::span<const T> v, T* out) const {
  matrix_.visit([&](const auto& matrix) { matrix.apply_transposed(first, v, out); });
}

template <detail::sample_range X = detail::mixed_list,
          class In = detail::point_list<double, detail::axis_list<X> ? detail::rank_of<std::remove_cvref_t<X>> : 1>,
          class Method, class Fourth = detail::ignored, class... More>
factors(X&&, In&&, const Method&, const Fourth& = {}, const More&...) -> factors<
    detail::coordinate_t<std::conditional_t<detail::axis_list<X>, detail::item_t<detail::unmarked_t<X>>, X>>>;

template <detail::scattered_field F, class In = detail::point_list<double, F::dimension>>
factors(const F&, In&&) -> factors<typename F::coordinate_type>;

/// One row of `factors`: that derivative of each cardinal function at q, in the caller's order of samples.
template <detail::sample_range X = detail::mixed_list, detail::argument_for<detail::coordinate_t<X>> Q,
          detail::method_choice M, class Rule = detail::default_rules>
[[nodiscard]] std::vector<detail::coordinate_t<X>> cardinal_basis(X&& x, const Q& q, const M& method, int order = 0,
                                                                  const Rule& rule = {}) {
  using T = detail::coordinate_t<X>;
  struct named : factors<T> {
    named(X& knots, const std::array<T, 1>& at, const M& choice, int r, const Rule& beyond)
        : factors<T>("cardinal_basis", knots, at, choice, r, beyond) {}
  };
  return named(x, {detail::plain_cast<T>(q)}, method, order, rule).dense();
}

template <detail::sample_range X = detail::mixed_list, detail::argument_for<detail::coordinate_t<X>> Q,
          detail::method_choice M, detail::axis_rules Rule>
[[nodiscard]] std::vector<detail::coordinate_t<X>> cardinal_basis(X&& x, const Q& q, const M& method,
                                                                  const Rule& rule) {
  return cardinal_basis(x, q, method, 0, rule);
}

template <class... More>
std::vector<double> cardinal_basis(detail::ignored /*x*/, detail::ignored /*q*/, detail::uncalled_method /*method*/,
                                   const More&... /*order*/) {
  detail::refuse_uncalled<std::vector<double>, More...>();
  return {};
}

}  // namespace batten
