// Methods that the caller writes.
#pragma once

#include "../../../core/detail/method.hpp"

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

struct user_method_defaults : method_defaults {
  static constexpr sample_requirements need{.min_count = 1};
  static constexpr int highest_order = 0;
  static constexpr bool interpolates() { return false; }
};

template <std::copy_constructible Fn>
struct custom_method : user_method_defaults {
  static constexpr const char* name = "method::custom";
  static constexpr bool is_linear_in_y = false;

  Fn fn;

  /// The function of one line of samples, as `(knot, q, order)`.
  template <class V, real T>
  auto line(std::span<const T> x, std::span<const work_t<V, T>> y, const char* /*who*/) const {
    std::vector<V> values(y.size());
    for (std::size_t j = 0; j < y.size(); ++j) values[j] = convert<V>(y[j]);
    return [this, x, values = std::move(values)](std::size_t /*knot*/, const T& q, int /*order*/) {
      return convert<work_t<V, T>>(plain_cast<V>(fn(x, std::span<const V>(values), q)));
    };
  }
};

template <std::copy_constructible Fn, real T, real R>
struct user_basis {
  Fn fn;
  std::size_t count;

  std::size_t width() const { return count; }
  bool keeps_constants() const { return false; }

  row_place row(const knot_search<T>& search, const T& q, int /*order*/, R* out) const {
    for (std::size_t j = 0; j < count; ++j) out[j] = 0;
    fn(search.knots(), q, std::span<R>(out, count));
    return {0, 0};
  }
};

template <std::copy_constructible Fn>
struct user_cardinal_method : user_method_defaults {
  static constexpr const char* name = "method::cardinal";

  Fn fn;

  template <real R, real T>
  user_basis<Fn, T, R> basis(const knot_search<T>& search, const char* /*who*/) const {
    return {fn, search.knots().size()};
  }
};

}  // namespace detail

namespace method {

/// Any interpolation of a line of samples, for an axis of a grid: `fn(span x, span y, q)` returns the value. x ascends.
template <std::copy_constructible Fn>
detail::custom_method<Fn> custom(Fn fn) {
  return {{}, std::move(fn)};
}

/// A method that is linear in y, for grids and factors: `fn(span x, q, span weights)` writes the weight of each
/// sample. x ascends, and the weights start at 0.
template <std::copy_constructible Fn>
detail::user_cardinal_method<Fn> cardinal(Fn fn) {
  return {{}, std::move(fn)};
}

}  // namespace method
}  // namespace batten
