// A grid in the logarithms of any of its axes and of its values, for tables that span decades.
//
//   const batten::log_grid g(batten::axes(batten::logs(density), temperature), batten::logs(opacity));
//   double value = g(1e-3, 5000);
//
// All its members are here. They mean what they do in grid.hpp.
#pragma once

#include "detail/portable_log_engine.hpp"
#include "grid.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten {

/// Interpolates in the logarithm of whatever is marked by logs(), and answers in the caller's units. Marked numbers
/// must be positive. At a node it is right to rounding.
///
/// The methods are the piecewise ones up to the cubics. `outside::linear` and `extend` continue in the logarithms;
/// under those two, a coordinate of 0 or less on a marked axis gives NaN. `outside::wrap` and `tile` are refused, but
/// an axis that isn't logs() may be with_period().
template <std::size_t N, detail::real T = double, class V = T>
class log_grid : public detail::flat_queries, public detail::dual_point_queries<log_grid<N, T, V>, N, T, V, false> {
  static_assert(N == dynamic || (N >= 1 && N <= detail::max_axes), "batten: a grid has from 1 to 16 axes");

  using point = detail::point_input<T, N>;
  using engine_class = detail::log_grid_engine<N, T, V>;
  using table = detail::table_input<V, detail::logs_mark>;
  using inner_method = detail::method_ref<detail::wide_t<V, T>, detail::wide_t<V, T>>;

 public:
  using coordinate_type = T;
  using value_type = V;
  using cursor_type = detail::grid_cursor<log_grid, engine_class, N, T, V>;
  using view_type = detail::portable_grid<detail::portable_log_engine<N, T, V>, N, T, V>;

  log_grid() = default;

  /// The arguments are those of `grid`, except that the values can't be borrowed.
  template <detail::axis_list Axes, detail::axis_methods Methods = detail::linear_method,
            detail::axis_rules Rules = outside>
  log_grid(const Axes& coordinates, const table& values, const Methods& methods = {}, const Rules& rules = {}) {
    const auto add = [this]<detail::method M>(const detail::knot_source<T, V>& x, const M& choice,
                                              const detail::outside_for<V>& rule) {
      if constexpr (detail::check_log_types<V, M>()) take_axis(x, choice, rule);
    };
    if constexpr (detail::check_log_types<V, detail::linear_method>()) {
      detail::for_each_axis<T, V, detail::period_mark | detail::logs_mark>(coordinates, methods, rules, engine_.name,
                                                                           add);
      finish_building(values);
    }
  }

  template <detail::axis_list Axes, detail::axis_rules Rules>
  log_grid(const Axes& coordinates, const table& values, const Rules& rules)
      : log_grid(coordinates, values, method::linear(), rules) {}

  /// These two are mistakes, which get a compile error in words.
  template <detail::bare_axis X = detail::mixed_list, class Y = detail::ignored, class Z = detail::ignored,
            class... More>
  log_grid(const X& /*x*/, const Y& /*y*/, const Z& /*z*/ = {}, const More&... /*more*/) {
    detail::refuse_bare_axis<log_grid, X, Y, Z>();
  }

  template <class... More>
  log_grid(detail::ignored /*sites*/, detail::ignored /*values*/, detail::uncalled_method /*method*/,
           const More&... /*rule*/) {
    detail::refuse_uncalled<log_grid, More...>();
  }

  /// The value at a point: `g(x, y)`, `g({x, y})`, or any range of coordinates.
  template <detail::argument_for<T>... Q>
    requires(N == dynamic || sizeof...(Q) == N) && (!detail::any_dual<T, Q...>)
  [[nodiscard]] V operator()(const Q&... coordinates) const {
    return (*this)(point(coordinates...));
  }

  [[nodiscard]] V operator()(const point& p) const;

  using detail::dual_point_queries<log_grid, N, T, V, false>::operator();

  [[nodiscard]] cursor_type cursor() const& { return cursor_type(*this); }
  void cursor() const&& = delete;  // it would outlive a temporary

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

  /// The slope along each axis, in the caller's units.
  [[nodiscard]] detail::gradient_t<N, V> gradient(const point& p) const;

  /// Of a total order up to 2.
  [[nodiscard]] V derivative(const point& p, const detail::point_input<int, N>& orders) const;

  [[nodiscard]] gradient_result<N, V> value_and_gradient(const point& p) const;

  [[nodiscard]] hessian_result<N, V> value_and_hessian(const point& p) const;

  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Values,
            detail::sized_range Gradients>
  void value_and_gradient(In&& points, Values&& values, Gradients&& gradients) const {
    const auto write = [this](const detail::term_batch<T, V>& all) { batch_gradients(all); };
    detail::terms_as_spans<T>(engine_.terms(), points, write, values, gradients);
  }

  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Values,
            detail::sized_range Gradients, detail::sized_range Hessians>
  void value_and_hessian(In&& points, Values&& values, Gradients&& gradients, Hessians&& hessians) const {
    const auto write = [this](const detail::term_batch<T, V>& all) { batch_hessians(all); };
    detail::terms_as_spans<T>(engine_.terms(), points, write, values, gradients, hessians);
  }

  [[nodiscard]] T solve_along(std::size_t axis, const point& p, const V& level) const;

  /// The values at many points: a range of arrays, or flat coordinates. After an error `out` is unspecified.
  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Out>
  void evaluate(In&& points, Out&& out) const {
    detail::points_as_spans<T, V>(points, out, rank(), engine_.name,
                                  [this](const detail::batch<T, V>& all) { batch_values(all); });
  }

  template <detail::sized_range In = detail::point_list<T, N>>
  [[nodiscard]] std::vector<V> evaluate(In&& points) const {
    return detail::evaluated(*this, points, detail::point_count<T>(points, rank(), engine_.name));
  }

  template <detail::axis_list Axes>
  [[nodiscard]] std::vector<V> resample(const Axes& coordinates) const {
    const detail::new_axes<T> onto = engine_.checked_axes(coordinates);
    std::vector<V> values(onto.nodes);
    resample_into(onto, values);
    return values;
  }

  template <detail::axis_list Axes, detail::output_for<V> Out>
  void resample(const Axes& coordinates, Out&& out) const {
    const detail::new_axes<T> onto = engine_.checked_axes(coordinates);
    onto.write_to(out, std::span<const V>(), engine_.name, [&](std::span<V> results) { resample_into(onto, results); });
  }

  /// New values in the caller's units. They need no mark. After an error nothing has changed.
  void update(const table& values);

  [[nodiscard]] std::size_t rank() const { return engine_.rank(); }
  [[nodiscard]] std::span<const T> knots(std::size_t axis) const { return engine_.search(axis).sites(); }
  [[nodiscard]] interval<T> domain(std::size_t axis) const { return engine_.search(axis).domain(); }

 private:
  friend cursor_type;

  void take_axis(const detail::knot_source<T, V>& x, const inner_method& method, const detail::outside_for<V>& rule);
  void finish_building(const table& values);
  V value_near(typename engine_class::cell& cell, const T* q) const;
  void batch_values(const detail::batch<T, V>& all) const;
  void batch_gradients(const detail::term_batch<T, V>& all) const;
  void batch_hessians(const detail::term_batch<T, V>& all) const;
  void resample_into(const detail::new_axes<T>& onto, std::span<V> out) const;

  detail::all_or_nothing<engine_class> engine_;
};

template <std::size_t N, detail::real T, class V>
V log_grid<N, T, V>::operator()(const point& p) const {
  return engine_.value(engine_.checked_point(p));
}

template <std::size_t N, detail::real T, class V>
detail::gradient_t<N, V> log_grid<N, T, V>::gradient(const point& p) const {
  return value_and_gradient(p).gradient;
}

template <std::size_t N, detail::real T, class V>
V log_grid<N, T, V>::derivative(const point& p, const detail::point_input<int, N>& orders) const {
  return engine_.derivative(engine_.checked_point(p), orders.checked(rank(), engine_.name).data());
}

template <std::size_t N, detail::real T, class V>
V log_grid<N, T, V>::value_near(typename engine_class::cell& cell, const T* q) const {
  return engine_.value_near(cell, q);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::resample_into(const detail::new_axes<T>& onto, std::span<V> out) const {
  engine_.resample(onto, out);
}

template <std::size_t N, detail::real T, class V>
gradient_result<N, V> log_grid<N, T, V>::value_and_gradient(const point& p) const {
  return engine_.template up_to<1>(engine_.checked_point(p));
}

template <std::size_t N, detail::real T, class V>
hessian_result<N, V> log_grid<N, T, V>::value_and_hessian(const point& p) const {
  return engine_.template up_to<2>(engine_.checked_point(p));
}

template <std::size_t N, detail::real T, class V>
T log_grid<N, T, V>::solve_along(std::size_t axis, const point& p, const V& level) const {
  return engine_.solve_along(axis, engine_.checked_point(p), level);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::batch_gradients(const detail::term_batch<T, V>& all) const {
  engine_.template answer_all<1>(all);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::batch_hessians(const detail::term_batch<T, V>& all) const {
  engine_.template answer_all<2>(all);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::update(const table& values) {
  engine_.set_values(values);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::take_axis(const detail::knot_source<T, V>& x, const inner_method& method,
                                  const detail::outside_for<V>& rule) {
  engine_.add_axis(x, method, rule);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::finish_building(const table& values) {
  engine_.finish(values);
}

template <std::size_t N, detail::real T, class V>
void log_grid<N, T, V>::batch_values(const detail::batch<T, V>& all) const {
  engine_.evaluate(all);
}

BATTEN_DEDUCE_FROM_AXES(log_grid);

}  // namespace batten
