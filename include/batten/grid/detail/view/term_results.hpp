// The results of calls that give derivatives, and the places where the engine writes them.
#pragma once

#include "../../../detail/callable.hpp"
#include "tensor_sum.hpp"

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

BATTEN_HD_BEGIN
namespace batten {
namespace detail {

template <std::size_t N, class V>
using gradient_t = std::conditional_t<N == dynamic, std::vector<V>, std::array<V, axis_capacity<N>>>;

}  // namespace detail

/// A value, and its slope along each axis: a `std::array`, or for `dynamic` a `std::vector`.
template <std::size_t N, class V = double>
struct gradient_result {
  V value;
  detail::gradient_t<N, V> gradient;
};

/// The same with the second derivatives, `hessian[a][b]`.
template <std::size_t N, class V = double>
struct hessian_result {
  V value;
  detail::gradient_t<N, V> gradient;
  detail::gradient_t<N, detail::gradient_t<N, V>> hessian;
};

namespace detail {

template <int Order, std::size_t N, class V>
using result_up_to = std::conditional_t<Order == 1, gradient_result<N, V>, hessian_result<N, V>>;

/// Where answers go. For F fields, those of point k and field f are at `k F + f`, `(k N + a) F + f` and
/// `((k N + a) N + b) F + f`.
template <class V>
struct grid_results {
  V* values;
  V* gradients = nullptr;
  V* hessians = nullptr;
  const int* orders = nullptr;  ///< for `one_derivative`, which goes to `values`

  template <class E>
  BATTEN_HD_INLINE grid_results<E> as() const {
    return {reinterpret_cast<E*>(values), reinterpret_cast<E*>(gradients), reinterpret_cast<E*>(hessians), orders};
  }

  /// Those from point k on.
  template <int Order>
  BATTEN_HD_INLINE grid_results from(std::size_t k, std::size_t rank, std::size_t fields) const {
    return {values + k * fields, Order > 0 ? gradients + k * rank * fields : nullptr,
            Order > 1 ? hessians + k * rank * rank * fields : nullptr, orders};
  }

  /// Those of one point, up to an order.
  template <real T>
  BATTEN_HD BATTEN_INLINE_FOR_SPEED bool are_finite(int order, std::size_t rank, std::size_t fields) const {
    bool finite = true;
    const auto look_at = [&](const V* results, std::size_t count) {
      for (std::size_t i = 0; i < count * fields; ++i) finite &= all_finite(convert<work_t<V, T>>(results[i]));
    };
    look_at(values, 1);
    if (order > 0) look_at(gradients, rank);
    if (order > 1) look_at(hessians, rank * rank);
    return finite;
  }
};

/// The result of a call that writes to the places that it is given.
struct written {};

/// Where the terms of a result go. `wanted` has those of one that is `written`, or the orders of `one_derivative`.
template <int Order, class V, class Result>
BATTEN_HD_INLINE grid_results<V> places_in([[maybe_unused]] Result& made,
                                           [[maybe_unused]] const grid_results<V>* wanted) {
  if constexpr (std::same_as<Result, written>) {
    return *wanted;
  } else if constexpr (Order <= 0) {
    return {.values = &made, .orders = Order == 0 ? nullptr : wanted->orders};
  } else if constexpr (Order == 1) {
    return {&made.value, items_of(made.gradient)};
  } else {
    static_assert(sizeof made.hessian == sizeof made.gradient * std::tuple_size_v<decltype(made.gradient)>);
    return {&made.value, items_of(made.gradient), reinterpret_cast<V*>(&made.hessian)};
  }
}

/// A result that `write(grid_results)` fills.
template <int Order, std::size_t N, class V, callable<grid_results<V>> Write>
BATTEN_HD_INLINE result_up_to<Order, N, V> result_by([[maybe_unused]] std::size_t rank, const Write& write) {
  result_up_to<Order, N, V> made{};
  if constexpr (N != dynamic) {
    write(places_in<Order, V>(made, nullptr));
  } else {
    made.gradient.resize(rank);
    scratch<V> flat(Order == 2 ? rank * rank : 0);
    write({&made.value, made.gradient.data(), flat.data()});
    if constexpr (Order == 2) {
      for (std::size_t a = 0; a < rank; ++a)
        made.hessian.emplace_back(flat.data() + a * rank, flat.data() + (a + 1) * rank);
    }
  }
  return made;
}

}  // namespace detail
}  // namespace batten
BATTEN_HD_END
