// Interpolation on a rectilinear grid of any dimension.
//
//   const batten::grid g(batten::axes(x, y), z, batten::method::cubic_spline());
//   double value = g(0.5, 2);
//
// All its members are here. `axes`, `per_axis`, `borrow`, `column_major`, `strided` and methods of your own are in
// detail/input/, and the types of results in detail/view/term_results.hpp.
#pragma once

#include "../piecewise/linear.hpp"
#include "detail/dual_points.hpp"
#include "detail/grid_cursor.hpp"
#include "detail/grid_engine.hpp"
#include "detail/input/user_methods.hpp"
#include "detail/portable_grid.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace batten {

/// Values at every combination of the knots of N axes, from 1 to 16 or `dynamic`, with a method and an outside rule for
/// each axis. An axis may be uneven, descending, with_period() or of length 1. The last axis is interpolated first.
template <std::size_t N, detail::real T = double, class V = T>
class grid : detail::checked_value<V, T>,
             public detail::flat_queries,
             public detail::dual_point_queries<grid<N, T, V>, N, T, V, true> {
  static_assert(N == dynamic || (N >= 1 && N <= detail::max_axes), "batten: a grid has from 1 to 16 axes");

  using point = detail::point_input<T, N>;
  using engine_class = detail::grid_engine<N, T, V>;

 public:
  using coordinate_type = T;
  using value_type = V;
  using cursor_type = detail::grid_cursor<grid, engine_class, N, T, V>;
  using view_type = detail::portable_grid<detail::portable_engine<N, T, detail::stored_t<V>>, N, T, V>;

  grid() = default;

  /// `coordinates` is what axes() returns, or any range of ranges. The values are flat with the last index fastest, or
  /// nested, or wrapped in column_major() or borrow(). A method or rule is one for all axes, per_axis(), or a range.
  template <detail::axis_list Axes, detail::axis_methods Methods, detail::axis_rules Rules>
  grid(const Axes& coordinates, const detail::table_input<V>& values, const Methods& methods, const Rules& rules)
      : grid("grid", coordinates, values, methods, rules) {}

  template <detail::axis_list Axes, detail::axis_methods Methods = detail::linear_method>
  grid(const Axes& coordinates, const detail::table_input<V>& values, const Methods& methods = {})
      : grid("grid", coordinates, values, methods, detail::default_rules{}) {}

  template <detail::axis_list Axes, detail::axis_rules Rules>
  grid(const Axes& coordinates, const detail::table_input<V>& values, const Rules& rules)
      : grid(coordinates, values, method::linear(), rules) {}

  /// These two are mistakes, which get a compile error in words.
  template <detail::bare_axis X = detail::mixed_list, class Y = detail::ignored, class Z = detail::ignored,
            class... More>
  grid(const X& /*x*/, const Y& /*y*/, const Z& /*z*/ = {}, const More&... /*more*/) {
    detail::refuse_bare_axis<grid, X, Y, Z>();
  }

  template <class... More>
  grid(detail::ignored /*sites*/, detail::ignored /*values*/, detail::uncalled_method /*method*/,
       const More&... /*rule*/) {
    detail::refuse_uncalled<grid, More...>();
  }

  /// The value at a point: `g(x, y)`, `g({x, y})`, or any range of coordinates.
  template <detail::argument_for<T>... Q>
    requires(N == dynamic || sizeof...(Q) == N) && (!detail::any_dual<T, Q...>)
  [[nodiscard]] BATTEN_INLINE_FOR_SPEED V operator()(const Q&... coordinates) const {
    return (*this)(point(coordinates...));
  }

  [[nodiscard]] BATTEN_INLINE_FOR_SPEED V operator()(const point& p) const {
    return engine_.value(engine_.checked_point(p));
  }

  /// The same at automatic-differentiation numbers, as such a number. Array values give an array of them.
  using detail::dual_point_queries<grid, N, T, V, true>::operator();

  /// `c(x, y)` is the value at a point, sooner if that is near the one before. A cursor belongs to one thread, and
  /// lasts until the grid is assigned to, moved or destroyed. It follows update() and borrowed values.
  [[nodiscard]] cursor_type cursor() const& { return cursor_type(*this); }
  void cursor() const&& = delete;  // it would outlive a temporary

  /// The single calls, in a small object that a GPU's kernel can take. It gives NaN where the grid would fail, and
  /// lasts until that is changed, moved or destroyed. An axis that is `pchip`, `akima`, global or custom is refused.
  template <class = void>
  [[nodiscard]] auto view() const& {
    return detail::make_view<view_type, N, T, V>(engine_);
  }
  template <class = void>
  void view() const&& = delete;  // it would outlive a temporary

  /// The same for a copy of the data. `copy(block)` puts those bytes anywhere, and returns their address, aligned
  /// to 16.
  template <detail::block_copier Copy>
  [[nodiscard]] auto view(Copy&& copy) const {
    return detail::make_view<view_type, N, T, V>(engine_, copy);
  }

  /// The partial derivative with one order for each axis. It is the true one, or refused: only a first derivative
  /// passes through `akima` or `pchip` on an earlier axis, and none through `method::custom`. At a crease it is that of
  /// one side.
  [[nodiscard]] V derivative(const point& p, const detail::point_input<int, N>& orders) const {
    const T* const q = engine_.checked_point(p);
    return derivative_at(q, engine_.checked_point(orders));
  }

  /// The slope along each axis: a `std::array`, or for `dynamic` a `std::vector`.
  [[nodiscard]] detail::gradient_t<N, V> gradient(const point& p) const { return value_and_gradient(p).gradient; }

  /// The value and the gradient, from one search and one pass over the table.
  [[nodiscard]] gradient_result<N, V> value_and_gradient(const point& p) const {
    return gradient_at(engine_.checked_point(p));
  }

  /// With the second derivatives too. It is refused where derivative() is.
  [[nodiscard]] hessian_result<N, V> value_and_hessian(const point& p) const {
    return hessian_at(engine_.checked_point(p));
  }

  /// The same at many points, as evaluate() takes them. The outputs are ranges of those members' types, or flat.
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

  /// The coordinate along that axis at which the value is `level`, with the others as in p. The search goes outwards
  /// from the guess `p[axis]`. It is NaN if the domain has no such place, or p has a NaN.
  [[nodiscard]] T solve_along(std::size_t axis, const point& p, const V& level) const
    requires detail::real<V>;

  /// The values at many points: a range of arrays, or flat coordinates. `out` may overlap the values that the grid
  /// borrows. After an error it is unspecified.
  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Out>
  void evaluate(In&& points, Out&& out) const {
    const auto write = [&](auto&& results) {
      detail::points_as_spans<T, V>(points, results, rank(), engine_.name,
                                    [this](const detail::batch<T, V>& all) { batch_values(all); });
    };
    if (detail::may_overwrite(out, borrowed_by(*this))) return detail::through_buffer<T, V>(out, write);
    if constexpr (detail::array_of<Out, V>) {  // so that `write` is compiled once
      write(std::span<V>(std::to_address(std::ranges::begin(out)), detail::size_of(out)));
    } else {
      write(out);
    }
  }

  template <detail::sized_range In = detail::point_list<T, N>>
  [[nodiscard]] std::vector<V> evaluate(In&& points) const {
    return detail::evaluated(*this, points, detail::point_count<T>(points, rank(), engine_.name));
  }

  /// The values at every combination of new coordinates, flat with the last index fastest. They may be in any order.
  template <detail::axis_list Axes>
  [[nodiscard]] std::vector<V> resample(const Axes& coordinates) const {
    const detail::new_axes<T> onto = checked_axes(coordinates);
    std::vector<V> values(onto.nodes);
    resample_into(onto, values);
    return values;
  }

  /// The same into a range of that size, which may be the values that the grid borrows. A wrong size or a coordinate
  /// that is refused leaves it as it was.
  template <detail::axis_list Axes, detail::output_for<V> Out>
  void resample(const Axes& coordinates, Out&& out) const {
    const detail::new_axes<T> onto = checked_axes(coordinates);
    onto.write_to(out, borrowed_by(*this), engine_.name, [&](std::span<V> results) { resample_into(onto, results); });
  }

  /// New values, in any of the forms that the constructor takes. After an error nothing has changed.
  void update(const detail::table_input<V>& values);

  /// The number of axes.
  [[nodiscard]] std::size_t rank() const { return engine_.rank(); }

  /// The knots of an axis in ascending order: a view that lasts until the grid is destroyed or assigned to.
  [[nodiscard]] std::span<const T> knots(std::size_t axis) const { return engine_.search(axis).sites(); }

  /// The least and the greatest coordinate at which that axis needs no outside rule.
  [[nodiscard]] interval<T> domain(std::size_t axis) const { return engine_.search(axis).domain(); }

 protected:
  explicit grid(const char* name) { engine_.name = name; }

  template <detail::axis_list Axes, detail::axis_methods Methods, class Rules>
  grid(const char* name, const Axes& coordinates, const detail::table_input<V>& values, const Methods& methods,
       const Rules& rules)
      : grid(name) {
    engine_.check_rank(detail::size_of(coordinates));
    detail::for_each_axis<T, V>(
        coordinates, methods, rules, name,
        [&]<detail::method M>(const detail::knot_source<T, V>& x, const M& choice, const detail::outside_for<V>& rule) {
          take_axis(x, choice, rule);
          if constexpr (detail::needs_cubic_kernel<M>) use_cubic_kernel();
          if constexpr (detail::has_polynomial_weights<M>) use_wide_kernel();
          if constexpr (detail::may_need_general_path<M>) use_general_path();
        });
    finish_building(values);
  }

 private:
  friend cursor_type;
  friend bool has_costly_queries(const grid& g) { return !g.engine_.all_local; }
  friend int degree_along(const grid& g, std::size_t a, int order) { return g.engine_.axes[a].degree_up_to(order); }
  friend std::span<const V> borrowed_by(const grid& g) { return g.engine_.table.borrowed(); }

  template <detail::axis_list Axes>
  detail::new_axes<T> checked_axes(const Axes& coordinates) const {
    static_cast<void>(rank());
    const detail::trap_guard<detail::scalar_t<V, T>> guard;
    return {engine_.axes, engine_.name, coordinates};
  }

  void take_axis(const detail::knot_source<T, V>& x, const detail::method_ref<T, V>& method,
                 const detail::outside_for<V>& rule);
  // A program compiles only those of these that its methods need.
  void use_cubic_kernel();
  void use_wide_kernel();
  void use_general_path();
  void finish_building(const detail::table_input<V>& values);
  BATTEN_NOINLINE V value_near(typename engine_class::cell& cell, detail::passed_point<N, T> q) const;
  V derivative_at(detail::passed_point<N, T> q, const int* orders) const;
  gradient_result<N, V> gradient_at(detail::passed_point<N, T> q) const;
  hessian_result<N, V> hessian_at(detail::passed_point<N, T> q) const;
  void batch_values(const detail::batch<T, V>& all) const;
  void batch_gradients(const detail::term_batch<T, V>& all) const;
  void batch_hessians(const detail::term_batch<T, V>& all) const;
  void resample_into(const detail::new_axes<T>& onto, std::span<V> out) const;

  detail::all_or_nothing<engine_class> engine_;
};

template <std::size_t N, detail::real T, class V>
V grid<N, T, V>::derivative_at(detail::passed_point<N, T> q, const int* orders) const {
  return engine_.derivative(q, orders);
}

template <std::size_t N, detail::real T, class V>
gradient_result<N, V> grid<N, T, V>::gradient_at(detail::passed_point<N, T> q) const {
  return engine_.template up_to<1>(q);
}

template <std::size_t N, detail::real T, class V>
hessian_result<N, V> grid<N, T, V>::hessian_at(detail::passed_point<N, T> q) const {
  return engine_.template up_to<2>(q);
}

template <std::size_t N, detail::real T, class V>
T grid<N, T, V>::solve_along(std::size_t axis, const point& p, const V& level) const
  requires detail::real<V>
{
  if constexpr (detail::real<V>) {  // Clang 14 instantiates it for the others too
    return engine_.solve_along(axis, engine_.checked_point(p), level, 0);
  } else {
    return {};
  }
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::batch_gradients(const detail::term_batch<T, V>& all) const {
  engine_.template answer_all<1>(all);
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::batch_hessians(const detail::term_batch<T, V>& all) const {
  engine_.template answer_all<2>(all);
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::update(const detail::table_input<V>& values) {
  engine_.set_values(values);
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::take_axis(const detail::knot_source<T, V>& x, const detail::method_ref<T, V>& method,
                              const detail::outside_for<V>& rule) {
  detail::append_axis(engine_.axes, x, method, rule, engine_.name);
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::use_cubic_kernel() {
  engine_.template use_kernels<detail::grid_plan::cubic>();
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::use_wide_kernel() {
  engine_.template use_kernels<detail::grid_plan::wide>();
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::use_general_path() {
  engine_.use_general_path();
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::finish_building(const detail::table_input<V>& values) {
  engine_.template use_kernels<detail::grid_plan::linear>();
  engine_.plan();
  update(values);
}

template <std::size_t N, detail::real T, class V>
V grid<N, T, V>::value_near(typename engine_class::cell& cell, detail::passed_point<N, T> q) const {
  return engine_.value_near(cell, q.at);
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::batch_values(const detail::batch<T, V>& all) const {
  engine_.evaluate(all);
}

template <std::size_t N, detail::real T, class V>
void grid<N, T, V>::resample_into(const detail::new_axes<T>& onto, std::span<V> out) const {
  engine_.resample(onto, out);
}

BATTEN_DEDUCE_FROM_AXES(grid);

}  // namespace batten
