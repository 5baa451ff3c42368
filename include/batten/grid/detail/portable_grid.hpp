// The public views of grids: their single calls, from pointers and sizes, on the host or in a kernel.
#pragma once

#include "portable_engine.hpp"

#include <array>
#include <cstddef>
#include <utility>

BATTEN_HD_BEGIN
namespace batten::detail {

/// A parameter of a view that takes one number for each axis: a braced list, or an array.
template <number E, std::size_t N>
struct view_point {
  E at[N];

  template <coordinate_for<E>... Q>
    requires(sizeof...(Q) == N)
  BATTEN_HD_INLINE view_point(const Q&... items) : at{plain_cast<E>(items)...} {}

  template <coordinate_for<E> Q>
  BATTEN_HD_INLINE view_point(const Q (&items)[N]) {
    read(items);
  }
  template <coordinate_for<E> Q>
  BATTEN_HD_INLINE view_point(const std::array<Q, N>& items) {
    read(items_of(items));
  }
  template <coordinate_for<E> Q>
  BATTEN_HD_INLINE view_point(const view_array<std::array<Q, N>>& items) {
    read(items.items);
  }

 private:
  template <coordinate_for<E> Q>
  BATTEN_HD_INLINE void read(const Q* items) {
    BATTEN_UNROLL
    for (std::size_t a = 0; a < N; ++a) at[a] = read_alone<(maybe_on_device ? dynamic : N)>(plain_cast<E>(items[a]));
  }
};

/// A view's `gradient_result` and `hessian_result`, which convert to those.
template <std::size_t N, class V>
struct view_gradient {
  view_result_t<V> value;
  view_array<std::array<V, N>> gradient;

  BATTEN_HD operator gradient_result<N, V>() const { return {value, gradient}; }
};

template <std::size_t N, class V>
struct view_hessian {
  view_result_t<V> value;
  view_array<std::array<V, N>> gradient;
  view_array<std::array<std::array<V, N>, N>> hessian;

  BATTEN_HD operator hessian_result<N, V>() const { return {value, gradient, hessian}; }
};

/// What all of them have. Where the owner would fail, a view gives NaN, as it does everywhere if it is
/// default-constructed.
template <class Engine, std::size_t N, real T, class V>
class portable_table {
 public:
  using coordinate_type = T;
  using value_type = V;

  portable_table() = default;

  /// For batten's own use: from the owner's engine, and the function that copies a block.
  template <class Owner>
  portable_table(std::in_place_t /*tag*/, const Owner& owner) : engine_(owner) {}
  template <class Owner, block_copier Copy>
  portable_table(std::in_place_t /*tag*/, const Owner& owner, Copy& copy) : engine_(Engine::copied(owner, copy)) {}

  [[nodiscard]] BATTEN_HD static constexpr std::size_t rank() { return N; }

  [[nodiscard]] BATTEN_HD interval<T> domain(std::size_t axis) const {
    return has_axis(axis) ? engine_.domain(axis) : interval<T>{not_a_number<T>(), not_a_number<T>()};
  }

 protected:
  BATTEN_HD bool has_axis(std::size_t axis) const { return axis < N && !engine_.is_empty(); }

  Engine engine_;
};

/// `F::view_type` for a `grid` or a `log_grid`.
template <class Engine, std::size_t N, real T, class V>
class portable_grid : public portable_table<Engine, N, T, V> {
  using point = view_point<T, N>;
  using result = view_result_t<V>;

 public:
  using portable_table<Engine, N, T, V>::portable_table;

  template <argument_for<T>... Q>
    requires(sizeof...(Q) == N)
  [[nodiscard]] BATTEN_HD BATTEN_INLINE_FOR_SPEED result operator()(const Q&... coordinates) const {
    return (*this)(point(coordinates...));
  }

  [[nodiscard]] BATTEN_HD BATTEN_INLINE_FOR_SPEED result operator()(const point& p) const {
    return cast_bits<result>(this->engine_.value(p.at));
  }

  [[nodiscard]] BATTEN_HD result derivative(const point& p, const view_point<int, N>& orders) const {
    for (const int order : orders.at) {
      if (order < 0) return cast_bits<result>(convert<stored_t<V>>(not_a_number<T>()));
    }
    return cast_bits<result>(this->engine_.derivative(p.at, orders.at));
  }

  [[nodiscard]] BATTEN_HD view_array<std::array<V, N>> gradient(const point& p) const {
    return value_and_gradient(p).gradient;
  }

  [[nodiscard]] BATTEN_HD view_gradient<N, V> value_and_gradient(const point& p) const {
    return cast_bits<view_gradient<N, V>>(this->engine_.template up_to<1>(p.at));
  }

  [[nodiscard]] BATTEN_HD view_hessian<N, V> value_and_hessian(const point& p) const {
    return cast_bits<view_hessian<N, V>>(this->engine_.template up_to<2>(p.at));
  }

  [[nodiscard]] BATTEN_HD T solve_along(std::size_t axis, const point& p, const V& level) const
    requires real<V>
  {
    return this->has_axis(axis) ? this->engine_.solve_along(axis, p.at, level) : not_a_number<T>();
  }
};

/// That of a `field_grid`. Its outputs have the layout and the sizes that the owner's have.
template <std::size_t N, real T, real V>
class portable_fields : public portable_table<portable_engine<N, T, V, true>, N, T, V> {
  using point = view_point<T, N>;

 public:
  using portable_table<portable_engine<N, T, V, true>, N, T, V>::portable_table;

  BATTEN_HD void operator()(const point& p, V* out) const { write<0>(p, {out}); }

  BATTEN_HD void value_and_gradient(const point& p, V* values, V* gradients) const { write<1>(p, {values, gradients}); }

  BATTEN_HD void value_and_hessian(const point& p, V* values, V* gradients, V* hessians) const {
    write<2>(p, {values, gradients, hessians});
  }

  [[nodiscard]] BATTEN_HD T solve_along(std::size_t axis, const point& p, const V& level, std::size_t field) const {
    if (!this->has_axis(axis) || field >= fields()) return not_a_number<T>();
    return this->engine_.solve_along(axis, p.at, level, field);
  }

  [[nodiscard]] BATTEN_HD std::size_t fields() const { return this->engine_.view.fields; }

 private:
  template <int Order>
  BATTEN_HD_INLINE void write(const point& p, const grid_results<V>& out) const {
    this->engine_.template answer<Order, written, true>(+p.at, &out);
  }
};

/// Stops the compiler unless a grid of that rank and those types has a View.
template <class View, std::size_t N, class T, class V, class... Arguments>
auto make_view([[maybe_unused]] Arguments&... arguments) {
  static_assert(N != dynamic, "batten: a view needs a fixed number of axes; build a grid<2>, a grid<3> and so on");
  if constexpr (N != dynamic && check_view_types<V, T>()) {
    return View(std::in_place, arguments...);
  } else {
    return 0;
  }
}

}  // namespace batten::detail
BATTEN_HD_END
