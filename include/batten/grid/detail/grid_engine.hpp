// Builds a grid's data, and sends each query down the quickest path that can answer it.
#pragma once

#include "local_batch.hpp"
#include "point_blocks.hpp"
#include "point_query.hpp"
#include "resample.hpp"

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace batten::detail {

template <std::size_t N, class V>
using gradient_t = std::conditional_t<N == dynamic, std::vector<V>, std::array<V, axis_room<N>>>;

template <std::size_t N, real T, class V>
class grid_engine : public grid_data<T, V> {
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;
  static constexpr std::size_t room = axis_room<N>;
  using local = point_query<T, V, N>;
  using general = general_query<T, V, room>;

 public:
  template <axis_list Axes, axis_methods Methods, class Rules>
  void set_axes(const Axes& coordinates, const Methods& methods, const Rules& rules) {
    if (N != dynamic && size_of(coordinates) != N) {
      refuse(this->name, "this type has ", N, " axes, but was given ", size_of(coordinates));
    }
    this->axes = make_axes<T, V>(coordinates, methods, rules, this->name);
    this->all_local = this->aligned = true;
    this->common_width = this->axes[0].width;
    for (const axis<T, V>& one : this->axes) {
      this->all_local &= one.kind == axis_kind::local;
      this->aligned &= this->all_local && one.local.is_aligned();
      if (one.width != this->common_width || !this->aligned) this->common_width = 0;
    }
  }

  void set_values(const table_input<V>& values) {
    static_cast<void>(rank());
    const trap_guard<R> guard;
    this->table = node_table<T, V>(this->axes, values, this->name);
  }

  /// Fails if the grid is empty.
  std::size_t rank() const {
    if (this->axes.empty()) refuse_empty(this->name);
    return N == dynamic ? this->axes.size() : N;
  }

  const knot_search<T>& search(std::size_t axis) const {
    if (axis >= rank()) refuse(this->name, "there is no axis ", axis, ": there are ", rank(), ", counted from 0");
    return this->axes[axis].search;
  }

  template <number E>
  BATTEN_INLINE const E* admitted(const point_input<E, N>& p) const {
    return p.checked(rank(), this->name).data();
  }

  /// `index` is the query's place in its batch.
  BATTEN_INLINE W value(const T* q, std::size_t index = lone_query) const {
    if (local one; one.find(*this, q) && !one.is_node(*this)) [[likely]] {
      return one.value(this->common_width);
    }
    return general::answer(*this, q, nullptr, index);
  }

  W derivative(const T* q, const int* orders) const {
    for (std::size_t a = 0; a < rank(); ++a) check_derivative_order(orders[a], this->axes[a].name.text());
    local one;
    return one.find(*this, q) ? one.derivative(orders) : general::answer(*this, q, orders, lone_query);
  }

  gradient_t<N, V> gradient(const T* q) const {
    gradient_t<N, V> slopes{};
    if constexpr (N == dynamic) slopes.resize(rank());
    local one;
    const bool found = one.find(*this, q);
    for (std::size_t a = 0; a < slopes.size(); ++a) {
      int orders[room] = {};
      orders[a] = 1;
      slopes[a] = convert<V>(found ? one.derivative(orders) : general::answer(*this, q, orders, lone_query));
    }
    return slopes;
  }

  template <sized_range In, output_for<V> Out>
  void batch(In& points, Out& out) const {
    const trap_guard<R> guard;
    if constexpr (machine_real<T> && std::same_as<T, R>) {
      if (local_batch<T, V, N>::suits(*this)) return in_packs(points, out);
    }
    one_by_one(points, out);
  }

  template <axis_list Axes>
  std::vector<V> resample(const Axes& onto) const {
    static_cast<void>(rank());
    const trap_guard<R> guard;
    return resampler<T, V>(*this, onto).values();
  }

 private:
  template <sized_range In, output_for<V> Out>
  void in_packs(In& points, Out& out) const {
    buffer<local_batch<T, V, N>> space(1);  // too large for a small stack
    const auto answer = [&]<class C>(const C& coordinate, W* results, std::size_t n, std::size_t first) {
      space[0].answer(*this, coordinate, n, first, results);
    };
    in_point_blocks<T, V>(points, out, rank(), this->name, answer);
  }

  template <sized_range In, output_for<V> Out>
  void one_by_one(In& points, Out& out) const {
    const auto answer = [&]<class C>(const C& coordinate, W* results, std::size_t n, std::size_t first) {
      T q[room] = {};
      for (std::size_t k = 0; k < n; ++k) {
        for (std::size_t a = 0; a < rank(); ++a) q[a] = coordinate(k, a);
        results[k] = value(q, first + k);
      }
    };
    in_point_blocks<T, V>(points, out, rank(), this->name, answer);
  }
};

}  // namespace batten::detail
