// The one piecewise polynomial, of which every spline is a case.
//
//   const batten::piecewise_cubic<double> f = batten::pchip(x, y);
//   std::vector<double> zeros = f.solve(0);
//
// Its values, derivatives, integrals, `knots` and `domain` are in core/curve.hpp.
#pragma once

#include "../core/curve.hpp"
#include "detail/piece_table.hpp"
#include "inverse_curve.hpp"

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace batten {
namespace detail {

/// A level that is rounded as the samples were, so that it still meets them.
template <class V, real T, class Y>
scalar_t<V, T> level_to_solve_for(const Y& y, int order) {
  static_assert(real<V>, "batten: solve() needs real values; build a spline of the one part to solve for");
  using R = scalar_t<V, T>;
  using sample = std::conditional_t<real<V>, V, R>;
  return without_traps<R>([&] { return order == 0 ? static_cast<R>(plain_cast<sample>(y)) : plain_cast<R>(y); });
}

template <real T, class V>
using inverse_t = inverse_curve<T, std::conditional_t<real<V>, V, T>>;

template <class V>
constexpr void check_invertible() {
  static_assert(real<V>, "batten: inverse() needs real values; build a spline of the one part to invert");
}

template <int Degree, real T, class V>
inverse_t<T, V> inverse_of(const piece_table<Degree, T, V>& table, [[maybe_unused]] const outside_for<T>& rule) {
  static_cast<void>(table.knots());
  if constexpr (real<V>) {
    return inverse_t<T, V>(table.pieces(), rule, table.name);
  } else {
    return {};
  }
}

}  // namespace detail

/// A polynomial of at most this degree between each pair of knots. The splines derive from it, and convert to it.
///
/// At a knot, a derivative is that of the piece on the right; at the last knot, of the piece on the left.
template <int Degree, detail::real T = double, class V = T>
class piecewise_polynomial
    : public detail::curve<piecewise_polynomial<Degree, T, V>, detail::piece_table<Degree, T, V>> {
  static_assert(Degree >= 1, "batten: a piecewise polynomial has a degree of at least 1");
  using table = detail::piece_table<Degree, T, V>;
  using level_type = detail::scalar_t<V, T>;
  using inverse_type = detail::inverse_t<T, V>;

 public:
  static constexpr int degree = Degree;

  piecewise_polynomial() : piecewise_polynomial("piecewise_polynomial") {}

  /// From ascending knots, and for each piece an array as coefficients() gives it. The pieces need not join.
  piecewise_polynomial(detail::input<T> knots, detail::input<std::array<V, Degree + 1>> coefficients,
                       const detail::outside_for<V>& rule = outside::error);

  /// The same function, to rounding, with the same outside rule.
  template <int Lower>
    requires(Lower < Degree)
  piecewise_polynomial(const piecewise_polynomial<Lower, T, V>& other) : piecewise_polynomial() {
    this->engine_.raise_from(other.engine_);
  }

  /// Piece i, in rising powers of `x - knots()[i]`. Refused if V can't hold them, as in extreme units.
  [[nodiscard]] std::array<V, Degree + 1> coefficients(std::size_t i) const;

  /// The integral from the first knot, under that outside rule.
  [[nodiscard]] piecewise_polynomial<Degree + 1, T, V> antiderivative(
      const detail::outside_for<V>& rule = outside::error) const;

  /// Each x in the domain where the derivative of that order equals y, in ascending order. Roots with only rounding
  /// between them are one. A flat stretch gives its two ends, and a jump across y gives its knot.
  template <detail::argument_for<level_type> Y = level_type>
  [[nodiscard]] std::vector<T> solve(const Y& y, int order = 0) const {
    return roots_at(detail::level_to_solve_for<V, T>(y, order), order);
  }

  /// For real values: the inverse_curve, under `outside::error`, `nan`, `fill` or `hold`. Refused if the function turns
  /// back by more than rounding.
  template <std::same_as<V> Value = V>
  [[nodiscard]] inverse_type inverse(const detail::outside_for<T>& rule = outside::error) const {
    detail::check_invertible<Value>();
    return make_inverse(rule);
  }

  /// For batten's own use: takes over pieces that are ready.
  piecewise_polynomial(table&& made, const detail::outside_for<V>& rule);

 protected:
  explicit piecewise_polynomial(const char* name) : piecewise_polynomial::curve(name) {}

  detail::set_once_assigned assigned_alone_;  ///< without the rest of a derived class; see detail::refittable

 private:
  template <int, detail::real, class>
  friend class piecewise_polynomial;

  BATTEN_CURVE_WORK(T, V);
  std::vector<T> roots_at(const level_type& level, int order) const;
  inverse_type make_inverse(const detail::outside_for<T>& rule) const;
};

template <int Degree, detail::real T, class V>
piecewise_polynomial<Degree, T, V>::piecewise_polynomial(detail::input<T> knots,
                                                         detail::input<std::array<V, Degree + 1>> coefficients,
                                                         const detail::outside_for<V>& rule)
    : piecewise_polynomial(detail::table_of_pieces<Degree, T, V>(knots, coefficients, "piecewise_polynomial"), rule) {}

template <int Degree, detail::real T, class V>
piecewise_polynomial<Degree, T, V>::piecewise_polynomial(table&& made, const detail::outside_for<V>& rule)
    : piecewise_polynomial() {
  made.name = this->engine_.name;
  made.renew_view();
  made.set_rule(rule, made.coefficients[0]);
  static_cast<table&>(this->engine_) = std::move(made);
}

template <int Degree, detail::real T, class V>
std::array<V, Degree + 1> piecewise_polynomial<Degree, T, V>::coefficients(std::size_t i) const {
  return this->engine_.in_powers(i);
}

template <int Degree, detail::real T, class V>
piecewise_polynomial<Degree + 1, T, V> piecewise_polynomial<Degree, T, V>::antiderivative(
    const detail::outside_for<V>& rule) const {
  return {this->engine_.antiderivative(), rule};
}

template <int Degree, detail::real T, class V>
std::vector<T> piecewise_polynomial<Degree, T, V>::roots_at(const level_type& level, int order) const {
  return this->engine_.roots(level, order);
}

template <int Degree, detail::real T, class V>
auto piecewise_polynomial<Degree, T, V>::make_inverse(const detail::outside_for<T>& rule) const -> inverse_type {
  return detail::inverse_of<Degree, T, V>(this->engine_, rule);
}

BATTEN_DEFINE_CURVE_WORK((int Degree, detail::real T, class V), (piecewise_polynomial<Degree, T, V>));

template <detail::sample_range X = detail::mixed_list, detail::sized_range Pieces, class... Rule,
          detail::has_parts Piece = detail::value_t<Pieces>>
piecewise_polynomial(X&&, Pieces&&, const Rule&...)
    -> piecewise_polynomial<static_cast<int>(detail::parts_of<Piece>::size) - 1, detail::coordinate_t<X>,
                            detail::part_t<Piece>>;

template <detail::sample_range X = detail::mixed_list, std::size_t Size, std::size_t Count, class... Rule>
piecewise_polynomial(X&&, const double (&)[Count][Size], const Rule&...)
    -> piecewise_polynomial<static_cast<int>(Size) - 1, detail::coordinate_t<X>, double>;

/// Holds `linear`, `quadratic_spline` or any cubic, for choosing among them at run time.
template <detail::real T = double, class V = T>
using piecewise_cubic = piecewise_polynomial<3, T, V>;

}  // namespace batten
