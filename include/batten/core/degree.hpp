// A degree as an argument, so that the types of the samples can still be deduced.
//
//   const batten::b_spline f(x, y, batten::of_degree<5>);
//
// It serves b_spline, sliding_lagrange and least_squares_spline.
#pragma once

#include "detail/input.hpp"

namespace batten {
namespace detail {

template <int Degree>
struct degree_tag {};

}  // namespace detail

template <int Degree>
inline constexpr detail::degree_tag<Degree> of_degree{};

}  // namespace batten

/// Deduces `Class<K, T, V>` from two ranges or braced lists, and `of_degree<K>`.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#define BATTEN_DEDUCE_WITH_DEGREE(Class)                                                                              \
  template <int K, detail::sample_range X = detail::mixed_list, detail::sample_range Y = detail::mixed_list,          \
            class Fourth = detail::ignored, class... More>                                                            \
  Class(X&&, Y&&, detail::degree_tag<K>, Fourth&& = {}, More&&...)                                                    \
      -> Class<K, detail::coordinate_t<X>, detail::value_t<Y>>;                                                       \
  template <int K, class A, class B, class Fourth = detail::ignored, class... More>                                   \
  Class(std::initializer_list<A>&&, std::initializer_list<B>&&, detail::degree_tag<K>, Fourth&& = {}, More&&...)      \
      -> Class<K, detail::coordinate_t<A[1]>, detail::value_t<B[1]>>
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
