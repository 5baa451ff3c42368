// The linear grid of two axes.
//
//   const batten::bilinear g(x, y, z);
//   double value = g(0.5, 2);
//
// Its other members are in grid.hpp.
#pragma once

#include "grid.hpp"

#include <array>
#include <initializer_list>

namespace batten {

/// `a + b x + c y + d x y` in each cell. `z[i * y.size() + j]` belongs to `(x[i], y[j])`. It has every member of
/// `grid`.
template <detail::real T = double, class V = T>
class bilinear : public grid<2, T, V> {
 public:
  bilinear() : grid<2, T, V>("bilinear") {}

  template <detail::sample_range X = std::initializer_list<T>, detail::sample_range Y = std::initializer_list<T>,
            detail::axis_rules Rules = outside>
  bilinear(X&& x, Y&& y, const detail::table_input<V>& z, const Rules& rules = {})
      : grid<2, T, V>("bilinear", axes(x, y), z, method::linear(), rules) {}
};

template <detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          detail::table_source S = detail::mixed_list, class... More>
bilinear(X&&, Y&&, const S&, const More&...) -> bilinear<detail::common_coordinate_t<X, Y>, detail::table_value_t<S>>;

template <class E, detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          class... More>
bilinear(X&&, Y&&, std::initializer_list<E>&&, const More&...)
    -> bilinear<detail::common_coordinate_t<X, Y>, detail::table_value_t<E[1]>>;

template <class E, detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,
          class... More>
bilinear(X&&, Y&&, std::initializer_list<std::initializer_list<E>>, const More&...)
    -> bilinear<detail::common_coordinate_t<X, Y>, typename detail::promoted<E>::type>;

}  // namespace batten
