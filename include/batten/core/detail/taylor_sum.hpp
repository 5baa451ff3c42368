// A function at an automatic-differentiation number: its Taylor series about the plain part, in the number's own
// arithmetic. The step from that part has no plain part itself, so the series ends at the order that the number
// carries.
#pragma once

#include "../../detail/callable.hpp"
#include "value/dual.hpp"

#include <array>
#include <concepts>
#include <cstddef>

namespace batten::detail {

/// Horner's rule on `derivative(0)` to `derivative(highest)`, which are numbers or Qs.
template <real T, dual_for<T> Q, callable<int> Derivative>
Q taylor_sum(const Q& q, int highest, const Derivative& derivative) {
  const auto plain = []<class D>(const D& term) {
    if constexpr (number<D>) {
      return term;
    } else {
      return plain_part<wider_t<T, double>>(term);
    }
  };
  const T at = plain_part<T>(q);
  int k = min_of(highest, order_carried<Q>());
  while (k > 0 && !is_finite(at) && plain(derivative(k)) == 0) --k;  // so that a constant stays one at infinity
  const Q step(q - operand_of<Q>(at));
  Q sum(operand_of<Q>(derivative(k)));
  for (; k > 0; --k) {
    const Q rise(sum * step / operand_of<Q>(static_cast<T>(k)));  // Eigen can't add a constant to that as an expression
    sum = Q(rise + operand_of<Q>(derivative(k - 1)));
  }
  if (!is_finite(plain(sum))) {  // a derivative that isn't finite doesn't spoil the value
    set_plain_part(sum, static_cast<wider_t<T, double>>(plain(derivative(0))));
  }
  return sum;
}

/// For values V: a Q, or an array of them. `sum(part)` gives one, where `part(value)` picks its number.
template <class V, class Q, class Sum>
auto for_each_real_part([[maybe_unused]] const Q& like, const Sum& sum) {
  if constexpr (real<V> || std::same_as<V, Q>) {
    return sum([](const V& value) { return value; });
  } else if constexpr (requires { requires real<part_t<V>>; }) {
    std::array<Q, parts_of<V>::size> sums;
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] = sum([k](const V& value) { return parts_of<V>::get(value, k); });
    return sums;
  } else {
    static_assert(real<V>,
                  "batten: an automatic-differentiation query needs values that are real numbers, arrays of them, or "
                  "of its own type");
    return like;
  }
}

}  // namespace batten::detail
