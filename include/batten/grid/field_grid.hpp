// A grid of real fields whose number is known only at run time, such as the columns of an equation of state.
//
//   const batten::field_grid state(batten::axes(density, temperature), table, 20);
//   std::vector<double> all(state.fields());
//   state({1e-3, 5000}, all);
//
// All its members are here. They mean what they do in grid.hpp.
#pragma once

#include "grid.hpp"

#include <array>
#include <cstddef>
#include <initializer_list>
#include <span>

namespace batten {

/// One search and one set of weights serve all the fields. It takes the piecewise methods, and writes into the caller's
/// ranges, whose sizes it checks. Below, F is `fields()` and k is a field.
template <std::size_t N, detail::real T = double, detail::real V = T>
class field_grid {
  static_assert(N == dynamic || (N >= 1 && N <= detail::max_axes), "batten: a grid has from 1 to 16 axes");

  using point = detail::point_input<T, N>;
  using list = detail::point_list<T, N>;

 public:
  using coordinate_type = T;
  using value_type = V;
  using view_type = detail::portable_fields<N, T, V>;

  field_grid() { engine_.name = "field_grid"; }

  /// The arguments are those of `grid`, but the values have one more index, the field, which comes last.
  template <detail::axis_list Axes, std::integral Count, detail::axis_methods Methods = detail::linear_method,
            detail::axis_rules Rules = outside>
  field_grid(const Axes& coordinates, const detail::table_input<V>& values, Count fields, const Methods& methods = {},
             const Rules& rules = {})
      : field_grid() {
    if (fields < 1) detail::refuse(engine_.name, "there must be at least 1 field, but there are ", fields);
    engine_.check_rank(detail::size_of(coordinates));
    const auto add = [this]<detail::method M>(const detail::knot_source<T, V>& x, const M& choice,
                                              const detail::outside_for<V>& rule) {
      static_assert(detail::piecewise_method<M> || detail::has_polynomial_weights<M>,
                    "batten: field_grid takes the piecewise methods; for any other, use a grid of std::array values");
      take_axis(x, choice, rule);
    };
    detail::for_each_axis<T, V>(coordinates, methods, rules, engine_.name, add);
    finish_building(values, static_cast<std::size_t>(fields));
  }

  template <detail::axis_list Axes, std::integral Count, detail::axis_rules Rules>
  field_grid(const Axes& coordinates, const detail::table_input<V>& values, Count fields, const Rules& rules)
      : field_grid(coordinates, values, fields, method::linear(), rules) {}

  /// A mistake, which gets a compile error in words.
  template <class... More>
  field_grid(detail::ignored /*sites*/, detail::ignored /*values*/, detail::ignored /*fields*/,
             detail::uncalled_method /*method*/, const More&... /*rule*/) {
    detail::refuse_uncalled<field_grid, More...>();
  }

  /// Writes `out[k]`.
  template <detail::output_for<V> Out>
  void operator()(const point& p, Out&& out) const {
    at_point<0>(p, out);
  }

  /// The same at automatic-differentiation numbers, into an array of those.
  template <detail::dual_range<T> P, detail::sized_range Out>
  void operator()(const P& p, Out&& out) const {
    detail::write_fields_at_duals<N, T, V>(*this, p, out);
  }
  template <detail::dual_for<T> Q, detail::sized_range Out>
  void operator()(std::initializer_list<Q> p, Out&& out) const {
    detail::write_fields_at_duals<N, T, V>(*this, p, out);
  }

  /// Also `gradients[a * F + k]`, the slope along axis a.
  template <detail::output_for<V> Values, detail::sized_range Gradients>
  void value_and_gradient(const point& p, Values&& values, Gradients&& gradients) const {
    at_point<1>(p, values, gradients);
  }

  /// Also `hessians[(a * N + b) * F + k]`.
  template <detail::output_for<V> Values, detail::sized_range Gradients, detail::sized_range Hessians>
  void value_and_hessian(const point& p, Values&& values, Gradients&& gradients, Hessians&& hessians) const {
    at_point<2>(p, values, gradients, hessians);
  }

  /// Writes `out[i * F + k]` for point i. The points are a range of arrays, or flat coordinates.
  template <detail::sized_range In = list, detail::sized_range Out>
  void evaluate(In&& points, Out&& out) const {
    detail::terms_as_spans<T>(
        engine_.terms(), points, [this](const detail::term_batch<T, V>& all) { batch_values(all); }, out);
  }

  /// Its outputs are pointers.
  template <class = void>
  [[nodiscard]] auto view() const& {
    return detail::make_view<view_type, N, T, V>(engine_);
  }
  template <class = void>
  void view() const&& = delete;  // it would outlive a temporary

  template <detail::block_copier Copy>
  [[nodiscard]] auto view(Copy&& copy) const {
    return detail::make_view<view_type, N, T, V>(engine_, copy);
  }

  /// As `grid::solve_along`, for one field.
  [[nodiscard]] T solve_along(std::size_t axis, const point& p, const V& level, std::size_t field) const;

  /// New values for the same number of fields. After an error nothing has changed.
  void update(const detail::table_input<V>& values);

  [[nodiscard]] std::size_t fields() const { return engine_.terms().fields; }
  [[nodiscard]] std::size_t rank() const { return engine_.rank(); }
  [[nodiscard]] std::span<const T> knots(std::size_t axis) const { return engine_.search(axis).sites(); }
  [[nodiscard]] interval<T> domain(std::size_t axis) const { return engine_.search(axis).domain(); }

 private:
  template <int Order, detail::sized_range... Out>
  void at_point(const point& p, Out&... ranges) const {
    const T* const q = engine_.checked_point(p);
    const auto write = [&](const detail::grid_results<V>& out) {
      if constexpr (Order == 0) values_at(q, out);
      if constexpr (Order == 1) gradients_at(q, out);
      if constexpr (Order == 2) hessians_at(q, out);
    };
    if constexpr ((detail::array_of<Out, V> && ...)) {
      std::size_t wanted = engine_.view.fields;
      bool fits = !engine_.table.is_borrowed() || !(detail::may_overwrite(ranges, engine_.table.borrowed()) || ...);
      ((fits = fits && detail::size_of(ranges) == wanted, wanted *= engine_.view.rank()), ...);
      if (fits) return write({std::to_address(std::ranges::begin(ranges))...});
    }
    const std::span<const T> one(q, rank());
    detail::terms_as_spans<T>(
        engine_.terms(), one, [&](const detail::term_batch<T, V>& all) { write(all.out); }, ranges...);
  }

  void take_axis(const detail::knot_source<T, V>& x, const detail::method_ref<T, V>& method,
                 const detail::outside_for<V>& rule);
  void finish_building(const detail::table_input<V>& values, std::size_t count);
  void values_at(const T* q, const detail::grid_results<V>& out) const;
  void gradients_at(const T* q, const detail::grid_results<V>& out) const;
  void hessians_at(const T* q, const detail::grid_results<V>& out) const;
  void batch_values(const detail::term_batch<T, V>& all) const;

  detail::all_or_nothing<detail::grid_engine<N, T, V>> engine_;
};

template <std::size_t N, detail::real T, detail::real V>
T field_grid<N, T, V>::solve_along(std::size_t axis, const point& p, const V& level, std::size_t field) const {
  if (field >= fields()) {
    detail::refuse(engine_.name, "there is no field ", field, ": there are ", fields(), ", counted from 0");
  }
  return engine_.solve_along(axis, engine_.checked_point(p), level, field);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::update(const detail::table_input<V>& values) {
  engine_.set_values(values);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::take_axis(const detail::knot_source<T, V>& x, const detail::method_ref<T, V>& method,
                                    const detail::outside_for<V>& rule) {
  detail::append_axis(engine_.axes, x, method, rule, engine_.name);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::finish_building(const detail::table_input<V>& values, std::size_t count) {
  engine_.template use_kernels<detail::grid_plan::linear, true>();
  engine_.template use_kernels<detail::grid_plan::cubic, true>();
  engine_.template use_kernels<detail::grid_plan::wide, true>();
  engine_.use_general_path();
  engine_.field_count = count;
  engine_.plan();
  update(values);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::values_at(const T* q, const detail::grid_results<V>& out) const {
  engine_.template answer<0, detail::written, true>(q, &out);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::gradients_at(const T* q, const detail::grid_results<V>& out) const {
  engine_.template answer<1, detail::written, true>(q, &out);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::hessians_at(const T* q, const detail::grid_results<V>& out) const {
  engine_.template answer<2, detail::written, true>(q, &out);
}

template <std::size_t N, detail::real T, detail::real V>
void field_grid<N, T, V>::batch_values(const detail::term_batch<T, V>& all) const {
  engine_.template answer_all<0, true>(all);
}

template <detail::axis_list Axes, detail::table_source S = detail::mixed_list, class... More>
field_grid(const Axes&, const S&, const More&...)
    -> field_grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>,
                  typename detail::number_in<detail::table_value_t<S>>::type>;

template <detail::axis_list Axes, detail::number E, class... More>
field_grid(const Axes&, std::initializer_list<E>&&, const More&...)
    -> field_grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::table_value_t<E[1]>>;

template <class... More>
field_grid(detail::ignored, detail::ignored, detail::ignored, detail::uncalled_method, const More&...)
    -> field_grid<dynamic>;

}  // namespace batten
