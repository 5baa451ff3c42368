// Interpolation on a rectilinear grid of any dimension.
#pragma once

#include "../piecewise/linear.hpp"
#include "detail/local_batch.hpp"
#include "detail/own_methods.hpp"
#include "detail/point_blocks.hpp"
#include "detail/point_query.hpp"
#include "detail/resample.hpp"

#include <array>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

namespace batten {

/// Values at every combination of the knots of N axes, from 1 to 16 or `dynamic`, with a method and an outside rule for
/// each axis. An axis may be uneven, descending or of length 1. The last axis is interpolated first.
template <std::size_t N, detail::real T = double, class V = T>
class grid : detail::checked_value<V, T>, public detail::flat_queries {
  static_assert(N == dynamic || (N >= 1 && N <= detail::most_axes), "batten: a grid has from 1 to 16 axes");

  using point = detail::point_input<T, N>;

 public:
  using coordinate_type = T;
  using value_type = V;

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

  /// The value at a point: `g(x, y)`, `g({x, y})`, or any range of coordinates.
  template <detail::query_for<T>... Q>
    requires(N == dynamic || sizeof...(Q) == N)
  [[nodiscard]] V operator()(const Q&... coordinates) const {
    return (*this)(point(coordinates...));
  }

  [[nodiscard]] V operator()(const point& p) const {
    return detail::convert<V>(value_at(p.checked(rank(), data_.name).data(), detail::lone_query));
  }

  /// The partial derivative with one order for each axis. It is the true one, or refused: none passes through `akima`,
  /// `pchip` or `method::custom` on an earlier axis.
  [[nodiscard]] V derivative(const point& p, const detail::point_input<int, N>& orders) const {
    const T* q = p.checked(rank(), data_.name).data();
    const int* const each = orders.checked(rank(), data_.name).data();
    for (std::size_t a = 0; a < rank(); ++a) detail::check_derivative_order(each[a], data_.axes[a].name.text());
    local one;
    return detail::convert<V>(one.find(data_, q) ? one.derivative(each)
                                                 : general::answer(data_, q, each, detail::lone_query));
  }

  [[nodiscard]] std::conditional_t<N == dynamic, std::vector<V>, std::array<V, detail::axis_room<N>>> gradient(
      const point& p) const {
    const T* q = p.checked(rank(), data_.name).data();
    decltype(gradient(p)) slopes{};
    if constexpr (N == dynamic) slopes.resize(rank());
    local one;
    const bool found = one.find(data_, q);
    for (std::size_t a = 0; a < slopes.size(); ++a) {
      int orders[room] = {};
      orders[a] = 1;
      slopes[a] =
          detail::convert<V>(found ? one.derivative(orders) : general::answer(data_, q, orders, detail::lone_query));
    }
    return slopes;
  }

  /// The values at many points: a range of arrays, or flat coordinates. After an error `out` is unspecified.
  template <detail::sized_range In = detail::point_list<T, N>, detail::output_for<V> Out>
  void evaluate(In&& points, Out&& out) const {
    if constexpr (has_vector_path) {
      if (data_.all_local) return in_packs(points, out);
    }
    one_by_one(points, out);
  }

  template <detail::sized_range In = detail::point_list<T, N>>
  [[nodiscard]] std::vector<V> evaluate(In&& points) const {
    return detail::evaluated(*this, points, detail::point_count<T>(points, rank(), data_.name));
  }

  /// The values at every combination of new coordinates, flat with the last index fastest. They may be in any order.
  template <detail::axis_list Axes>
  [[nodiscard]] std::vector<V> resample(const Axes& coordinates) const {
    static_cast<void>(rank());
    return detail::resampler<T, V>(data_, coordinates).values();
  }

  /// New values, in any of the forms that the constructor takes. After an error nothing has changed.
  void update(const detail::table_input<V>& values) {
    static_cast<void>(rank());
    data_.table = detail::node_table<T, V>(data_.axes, values, data_.name);
  }

  /// The number of axes.
  [[nodiscard]] std::size_t rank() const {
    if (data_.axes.empty()) detail::refuse_empty(data_.name);
    return N == dynamic ? data_.axes.size() : N;
  }

  /// The knots of an axis in ascending order: a view that lasts until the grid is destroyed or assigned to.
  [[nodiscard]] std::span<const T> knots(std::size_t axis) const { return search(axis).sites(); }
  [[nodiscard]] interval<T> domain(std::size_t axis) const {
    return {search(axis).knots().front(), search(axis).knots().back()};
  }

 protected:
  explicit grid(const char* name) { data_.name = name; }

  template <detail::axis_list Axes, detail::axis_methods Methods, class Rules>
  grid(const char* name, const Axes& coordinates, const detail::table_input<V>& values, const Methods& methods,
       const Rules& rules)
      : grid(name) {
    if (N != dynamic && detail::size_of(coordinates) != N) {
      detail::refuse(name, "this type has ", N, " axes, but was given ", detail::size_of(coordinates));
    }
    data_.axes = detail::make_axes<T, V>(coordinates, methods, rules, name);
    data_.all_local = true;
    data_.common_width = data_.axes[0].width;
    for (const detail::axis<T, V>& one : data_.axes) {
      data_.all_local &= one.kind == detail::axis_kind::local;
      if (one.width != data_.common_width) data_.common_width = 0;
    }
    update(values);
  }

 private:
  using W = detail::work_t<V, T>;
  static constexpr std::size_t room = detail::axis_room<N>;
  static constexpr bool has_vector_path = detail::machine_real<T> && std::same_as<T, detail::scalar_t<V, T>>;
  using local = detail::point_query<T, V, N>;
  using general = detail::general_query<T, V, room>;

  BATTEN_INLINE W value_at(const T* q, std::size_t index) const {
    if (local one; one.find(data_, q)) [[likely]] {
      return one.value(data_.common_width);
    }
    return general::answer(data_, q, nullptr, index);
  }

  template <detail::sized_range In, detail::output_for<V> Out>
  void in_packs(In& points, Out& out) const {
    detail::scratch<detail::local_batch<T, V, N>, 65536> batch(1);
    const auto answer = [&]<class C>(const C& coordinate, W* results, std::size_t n, std::size_t first) {
      batch.data()->answer(data_, coordinate, n, first, results);
    };
    detail::in_point_blocks<T, V>(points, out, rank(), data_.name, answer);
  }

  template <detail::sized_range In, detail::output_for<V> Out>
  void one_by_one(In& points, Out& out) const {
    const auto answer = [&]<class C>(const C& coordinate, W* results, std::size_t n, std::size_t first) {
      T q[room] = {};
      for (std::size_t k = 0; k < n; ++k) {
        for (std::size_t a = 0; a < rank(); ++a) q[a] = coordinate(k, a);
        results[k] = value_at(q, first + k);
      }
    };
    detail::in_point_blocks<T, V>(points, out, rank(), data_.name, answer);
  }

  friend bool has_costly_queries(const grid& g) { return !g.data_.all_local; }

  const detail::knot_search<T>& search(std::size_t axis) const {
    if (axis >= rank()) {
      detail::refuse(data_.name, "there is no axis ", axis, ": there are ", rank(), ", counted from 0");
    }
    return data_.axes[axis].search;
  }

  detail::all_or_nothing<detail::grid_data<T, V>> data_;
};

template <detail::axis_list Axes, detail::table_source S = detail::mixed_list, class... More>
grid(const Axes&, const S&, const More&...)
    -> grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::table_value_t<S>>;

template <detail::axis_list Axes, class E, class... More>
grid(const Axes&, std::initializer_list<E>&&, const More&...)
    -> grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, detail::table_value_t<E[1]>>;

template <detail::axis_list Axes, class E, class... More>
grid(const Axes&, std::initializer_list<std::initializer_list<E>>, const More&...)
    -> grid<detail::rank_of<Axes>, detail::coordinate_t<detail::item_t<Axes>>, typename detail::promoted<E>::type>;

}  // namespace batten
