// What a query may be: a number, or a number that carries derivatives.
#pragma once

#include "input.hpp"
#include "taylor_sum.hpp"

#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

namespace batten::detail {

/// What a call takes if it can't carry derivatives: a query, or a number that plain_cast() then refuses in words.
template <class Q, class T>
concept argument_for = query_for<Q, T> || more_than_real<Q>;

/// A piecewise interpolant, or a method that makes one.
template <class F>
concept has_degree = std::same_as<decltype(F::degree), const int>;

/// Polynomial pieces, or those of a log_curve.
template <class F>
concept is_piecewise = has_degree<F> || F::has_view;

/// The highest derivative that such a query needs. Steps take one too, which gives the result the shape of the query.
template <is_piecewise F>
consteval int highest_derivative() {
  if constexpr (has_degree<F>) return max_of(F::degree, 1);
  return 1;
}

/// The calls that F, a function from T to V, gets from its others: derivatives into a new vector, and if its Pieces are
/// piecewise, queries at numbers that carry derivatives. They take `Q&&` or `In&&` because Clang would let F's own
/// members hide them if their parameters were alike.
template <class F, real T, class V, class Pieces = F>
class curve_overloads : checked_value<V, T> {
 public:
  template <class Q, class P = Pieces>
    requires(is_piecewise<P> && dual_for<dual_t<Q>, T>) || more_than_real<dual_t<Q>>
  [[nodiscard]] auto operator()(Q&& x) const {
    return at_dual<P, false>(dual_t<Q>(x), 0);
  }

  template <class Q, class P = Pieces>
    requires(is_piecewise<P> && dual_for<dual_t<Q>, T>) || more_than_real<dual_t<Q>>
  [[nodiscard]] auto derivative(Q&& x, int order = 1) const {
    return at_dual<P, true>(dual_t<Q>(x), order);
  }

  /// The derivatives at many points, in a new vector. A braced list needs at least two points, as one is a single
  /// query.
  template <class In>
    requires(sized_range<const std::remove_reference_t<In>> && !query_for<std::remove_cvref_t<In>, T>)
  [[nodiscard]] std::vector<V> derivative(In&& xs, int order = 1) const {
    std::vector<V> out(size_of(xs));
    static_cast<const F&>(*this).derivative(xs, out, order);
    return out;
  }
  template <std::size_t Count>
    requires(Count > 1)
  [[nodiscard]] std::vector<V> derivative(const T (&xs)[Count], int order = 1) const {
    return derivative(std::span<const T>(xs), order);
  }

 private:
  template <class P, bool IsDerivative, class Q>
  auto at_dual(const Q& x, [[maybe_unused]] int order) const {
    if constexpr (is_piecewise<P> && dual_for<Q, T>) {
      static_assert(has_degree<P> || (order_carried<Q>() == 1 && !IsDerivative),
                    "batten: a log_curve has first derivatives only, so it gives only its value at an "
                    "automatic-differentiation number, and only at one of the first order");
      constexpr int highest = min_of(highest_derivative<P>(), order_carried<Q>());
      V all[highest + 1];
      for (int k = 0; k <= highest; ++k) {
        all[k] =
            static_cast<const F&>(*this).derivative(plain_part<T>(x), min_of(order, highest_derivative<P>() + 1) + k);
      }
      return for_each_real_part<V>(
          x, [&](const auto& part) { return taylor_sum<T>(x, highest, [&](int k) { return part(all[k]); }); });
    } else {
      refuse_to_narrow<Q>();
      return x;
    }
  }
};

}  // namespace batten::detail
