// Queries of grids at automatic-differentiation numbers.
#pragma once

#include "../../core/point.hpp"
#include "../../detail/callable.hpp"

#include <array>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <type_traits>
#include <utility>

namespace batten::detail {

/// The type that carries the derivatives of all those types, or void if none has any. Boost gives each variable its
/// own.
template <class T, class... Q>
struct common_dual {
  using type = void;
};
template <class T, class Q, class... More>
struct common_dual<T, Q, More...> : common_dual<T, More...> {};

template <class T, class Q, class... More>
  requires dual_for<dual_t<Q>, T>
struct common_dual<T, Q, More...> {
  using others = typename common_dual<T, More...>::type;
  using other = std::conditional_t<std::is_void_v<others>, dual_t<Q>, others>;
  using type = std::conditional_t<std::same_as<other, dual_t<Q>>, other,
                                  dual_t<decltype(std::declval<const dual_t<Q>&>() + std::declval<const other&>())>>;
};

template <class T, class... Q>
concept any_dual = !(std::is_arithmetic_v<Q> && ...) && !std::is_void_v<typename common_dual<T, Q...>::type>;

template <class P, class T>
concept dual_range = sized_range<const P> && dual_for<item_t<const P>, T>;

/// A point of such numbers, which it refers to.
template <std::size_t N, real T, dual_range<T> P>
class dual_point {
  using Q = item_t<const P>;

 public:
  int degree[axis_capacity<N>];  ///< along each axis, above which the function has no derivative but 0
  bool is_constant[axis_capacity<N>] = {};

  dual_point(const P& given, std::size_t rank, const char* who) : given_(given), rank_(rank) {
    if (size_of(given) != rank) refuse_point_size(size_of(given), rank, who);
    for (int& one : degree) one = any_order;
    std::size_t a = 0;
    for (const Q& q : given) at_[a++] = plain_part<T>(q);
  }

  /// For a coordinate that was given as a plain number.
  void set_constant(std::size_t a, const T& at) {
    at_[a] = at;
    is_constant[a] = true;
  }

  std::span<const T> plain() const { return {at_, rank_}; }

  /// The function's Taylor series: along each axis, a series of those along the later ones. `term(orders)` is a
  /// derivative at the plain point.
  template <callable<const int*> Term>
  Q sum(const Term& term) const {
    int orders[axis_capacity<N>] = {};
    return sum_from(0, std::ranges::begin(given_), order_carried<Q>(), orders, term);
  }

 private:
  template <callable<const int*> Term>
  Q sum_from(std::size_t a, iterator_t<const P> own, int order_left, int* orders, const Term& term) const {
    const Q q = *own++;
    return taylor_sum<T>(q, is_constant[a] ? 0 : min_of(max_of(degree[a], 1), order_left), [&](int k) {
      orders[a] = k;
      const bool is_last = a + 1 >= axis_capacity<N> || a + 1 == rank_;
      return is_last ? Q(operand_of<Q>(term(orders))) : sum_from(a + 1, own, order_left - k, orders, term);
    });
  }

  const P& given_;
  std::size_t rank_;
  T at_[axis_capacity<N>] = {};
};

/// The axes of a derivative whose total order is at most 2.
struct differentiations {
  std::size_t count = 0;
  std::size_t axis[2] = {};

  differentiations(const int* orders, std::size_t rank) {
    for (std::size_t a = 0; a < rank; ++a) {
      for (int k = 0; k < orders[a] && count < 2; ++k) axis[count++] = a;
    }
  }
};

/// Stops the compiler unless the value, gradient and Hessian are all that a Q needs.
template <class Q>
constexpr bool check_second_order() {
  static_assert(order_carried<Q>() <= 2,
                "batten: log_grid and field_grid have derivatives up to the second order, so an "
                "automatic-differentiation query must be of a type that is known to carry no more");
  return order_carried<Q>() <= 2;
}

/// Gives F, a grid or a log_grid, its values at such points. They take forwarding references as in curve_overloads.
/// If F `HasAnyOrder`, it has the friend `degree_along(f, axis, order)`.
template <class F, std::size_t N, real T, class V, bool HasAnyOrder>
class dual_point_queries {
 public:
  /// Coordinates that are plain numbers count as constants.
  template <class... Q>
    requires any_dual<T, std::remove_cvref_t<Q>...> && (N == dynamic || sizeof...(Q) == N)
  [[nodiscard]] auto operator()(Q&&... coordinates) const {
    using dual = typename common_dual<T, std::remove_cvref_t<Q>...>::type;
    const std::array given{as_dual<dual>(coordinates)...};
    dual_point<N, T, std::array<dual, sizeof...(Q)>> point(given, whole().rank(), class_name);
    std::size_t a = 0;
    const auto keep_if_plain = [&]<class Own>(const Own& q) {
      if constexpr (!dual_for<dual_t<Own>, T>) point.set_constant(a, plain_cast<T>(q));
      ++a;
    };
    (keep_if_plain(coordinates), ...);
    return sum_at<!(dual_for<dual_t<Q>, T> && ...)>(point, given[0]);
  }

  template <dual_range<T> P>
  [[nodiscard]] auto operator()(const P& point) const {
    return at_duals(point);
  }

  template <dual_for<T> Q>
  [[nodiscard]] auto operator()(std::initializer_list<Q> point) const {
    return at_duals(point);
  }

 private:
  static constexpr const char* class_name = HasAnyOrder ? "grid" : "log_grid";

  const F& whole() const { return static_cast<const F&>(*this); }

  /// A plain number only keeps its place.
  template <class Dual, class Q>
  static Dual as_dual([[maybe_unused]] const Q& q) {
    if constexpr (std::same_as<dual_t<Q>, Dual>) {
      return Dual(q);
    } else if constexpr (dual_for<dual_t<Q>, T>) {
      return Dual(Dual(T(0)) + q);
    } else {
      return Dual(operand_of<Dual>(T(0)));
    }
  }

  template <dual_range<T> P>
  auto at_duals(const P& given) const {
    dual_point<N, T, P> point(given, whole().rank(), class_name);
    return sum_at<false, P, item_t<const P>>(point, *std::ranges::begin(given));
  }

  template <bool HasConstants, dual_range<T> P, class Q>
  auto sum_at(dual_point<N, T, P>& point, const Q& like) const {
    const F& f = whole();
    const std::size_t rank = f.rank();
    const auto sum_of = [&](const auto& derivative) {
      return for_each_real_part<V, Q>(like, [&](const auto& part) {
        return point.sum([&](const int* orders) { return part(derivative(orders)); });
      });
    };
    if constexpr (order_carried<Q>() == 1 && !HasConstants) {
      const auto found = f.value_and_gradient(point.plain());
      return sum_of([&](const int* own) {
        const differentiations along(own, rank);
        return along.count == 0 ? found.value : found.gradient[along.axis[0]];
      });
    } else {
      if constexpr (HasAnyOrder) {
        for (std::size_t a = 0; a < rank; ++a) {
          if (!point.is_constant[a]) point.degree[a] = degree_along(f, a, order_carried<Q>());
        }
      } else {
        check_second_order<Q>();
      }
      return sum_of([&](const int* own) { return f.derivative(point.plain(), std::span(own, rank)); });
    }
  }
};

/// The same for each field of a field_grid.
template <std::size_t N, real T, real V, class F, dual_range<T> P, sized_range Out>
void write_fields_at_duals(const F& f, const P& given, Out& out) {
  using Q = item_t<const P>;
  static_assert(array_of<Out, Q>,
                "batten: at automatic-differentiation numbers, a field_grid writes to an array of those");
  if constexpr (array_of<Out, Q> && check_second_order<Q>()) {
    const std::size_t rank = f.rank();
    const std::size_t fields = f.fields();
    if (size_of(out) != fields)
      refuse("field_grid", "there are ", fields, " fields, but the output has ", size_of(out), " places");
    if (size_of(given) != rank) refuse_point_size(size_of(given), rank, "field_grid");
    Q kept[axis_capacity<N>];  // the output may be the point
    read_items<Q>(given, std::span(kept, rank), "point", error_sink("field_grid"));
    const std::span<const Q> own(kept, rank);
    const dual_point<N, T, std::span<const Q>> point(own, rank, "field_grid");
    scratch<V> room(fields * (1 + rank + (order_carried<Q>() == 2 ? rank * rank : 0)));
    const std::span<V> terms[] = {room.view().first(fields), room.view().subspan(fields, rank * fields),
                                  room.view().subspan((1 + rank) * fields)};
    if constexpr (order_carried<Q>() == 2) {
      f.value_and_hessian(point.plain(), terms[0], terms[1], terms[2]);
    } else {
      f.value_and_gradient(point.plain(), terms[0], terms[1]);
    }
    for (std::size_t k = 0; k < fields; ++k) {
      std::to_address(std::ranges::begin(out))[k] = point.sum([&](const int* orders) {
        const differentiations along(orders, rank);
        return terms[along.count][(along.axis[1] * rank + along.axis[0]) * fields + k];
      });
    }
  }
}

}  // namespace batten::detail
