// The members that every interpolant of one variable has.
//
//   const batten::cubic_spline f(x, y);
//   std::vector<double> values = f.evaluate(xs);
//
// The piecewise methods add those of piecewise/piecewise_polynomial.hpp.
#pragma once

#include "detail/cursor.hpp"
#include "detail/curve_view.hpp"
#include "detail/query.hpp"

#include <initializer_list>
#include <span>
#include <vector>

namespace batten::detail {

/// The base of the public class F, which has BATTEN_CURVE_WORK. The engine holds the data and the formula; see
/// detail/curve_query.hpp.
template <class F, curve_engine Engine>
class curve
    : public curve_overloads<curve<F, Engine>, typename Engine::coordinate_type, typename Engine::value_type, Engine> {
  using T = typename Engine::coordinate_type;
  using V = typename Engine::value_type;
  using W = typename Engine::W;

 public:
  using coordinate_type = T;
  using value_type = V;
  using cursor_type = curve_cursor<curve, T, V>;
  using view_type = curve_view<Engine>;

  /// The value at x.
  template <query_for<T> Q = T>
  [[nodiscard]] BATTEN_INLINE_FOR_SPEED V operator()(const Q& x) const {
    const auto q = static_cast<T>(x);
    if constexpr (has_quick_value<Engine>) {
      if (W found; engine_.quick_value(q, found)) [[likely]] {
        return convert<V>(found);
      }
    }
    return public_class().value_anywhere(q);
  }

  /// The values at many points, in any order. `out` has the size of `xs`, and may be `xs` itself. After an error its
  /// contents are unspecified.
  template <sized_range In = std::initializer_list<T>, output_for<V> Out>
  void evaluate(In&& xs, Out&& out) const {
    as_spans<T, T, V>(xs, out, engine_.name, [this](const batch<T, V>& all) { public_class().batch_values(all); });
  }

  template <sized_range In = std::initializer_list<T>>
  [[nodiscard]] std::vector<V> evaluate(In&& xs) const {
    return evaluated(*this, xs, size_of(xs));
  }

  /// For a piecewise method: `c(x)` is the value at x, sooner if x is near the one before. A cursor belongs to one
  /// thread, and lasts until the interpolant is assigned to, moved or destroyed. It follows update().
  template <has_pieces E = Engine>
  [[nodiscard]] cursor_type cursor() const& {
    return cursor_type(*this);
  }
  template <has_pieces E = Engine>
  void cursor() const&& = delete;  // it would outlive a temporary

  /// For a piecewise method: the single calls, in a small object that a GPU's kernel can take. It gives NaN where the
  /// interpolant would fail, and lasts until that is changed, moved or destroyed.
  template <has_view E = Engine>
  [[nodiscard]] view_type view() const& {
    check_view_types<V, T>();
    static_cast<void>(engine_.knots());
    return view_type(engine_);
  }
  template <has_view E = Engine>
  void view() const&& = delete;  // it would outlive a temporary

  /// The same for a copy of the data. `copy(block)` puts those bytes anywhere, and returns their address, aligned
  /// to 16.
  template <block_copier Copy, has_view E = Engine>
  [[nodiscard]] view_type view(Copy&& copy) const {
    view_block block;
    engine_.add_to(block);
    return block.copied(view(), copy, engine_.name);
  }

  /// The derivative of that order at x; order 0 is the value.
  template <query_for<T> Q = T>
  [[nodiscard]] V derivative(const Q& x, int order = 1) const {
    const auto q = static_cast<T>(x);
    if constexpr (has_degree<Engine>) {
      if (order >= 0 && engine_.search.covers(q)) return convert<V>(engine_.derivative_inside(q, order));
    }
    return public_class().derivative_anywhere(q, order);
  }

  template <sized_range In = std::initializer_list<T>, output_for<V> Out>
  void derivative(In&& xs, Out&& out, int order = 1) const {
    as_spans<T, T, V>(xs, out, engine_.name, [&](const batch<T, V>& all) {
      order == 0 ? public_class().batch_values(all) : public_class().batch_derivatives(all, order);
    });
  }

  /// For a piecewise method: the same at an automatic-differentiation number, as such a number. Array values give an
  /// array of them. Also `derivative(xs, order)`, which returns a new vector.
  using curve_overloads<curve, T, V, Engine>::operator();
  using curve_overloads<curve, T, V, Engine>::derivative;

  /// For a piecewise method or `lagrange`: the integral from a to b, under the outside rule; negative if b < a. Whole
  /// periods cost no more than one.
  template <argument_for<T> A = T, argument_for<T> B = T, has_integral E = Engine>
  [[nodiscard]] V integral(const A& a, const B& b) const {
    return public_class().integral_between(plain_cast<T>(a), plain_cast<T>(b));
  }

  /// The sites in ascending order, each once, and under with_period() the end of the period: a view that lasts until
  /// the interpolant is destroyed or assigned to.
  [[nodiscard]] std::span<const T> knots() const { return engine_.sites(); }

  /// The least and the greatest x at which no outside rule is needed.
  [[nodiscard]] interval<T> domain() const { return {engine_.knots().front(), engine_.knots().back()}; }

 protected:
  explicit curve(const char* name) { engine_.name = name; }

  curve_query<Engine> curve_queries() const { return curve_query<Engine>(engine_); }

  all_or_nothing<Engine> engine_;

 private:
  friend cursor_type;

  BATTEN_INLINE const F& public_class() const { return static_cast<const F&>(*this); }

  BATTEN_INLINE V value_in(const piece_place<T>& place, const T& q) const {
    return convert<V>(engine_.value_in(place.index, q));
  }
  BATTEN_NOINLINE V move_to(T q, piece_place<T>& place) const {
    if (!engine_.search.covers(q)) return (*this)(q);
    const search_view<T> search = engine_.search.view();
    const std::size_t i = search.find(q);
    place = {i, search.x[i], search.x[i + 1]};
    return value_in(place, q);
  }
};

}  // namespace batten::detail

// The heavy work of a curve. `extern template` covers only what the named class itself defines out of line, and not
// its bases, so each public class declares these members for itself, and defines them after its body.

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
/// For the private part of a curve from T to V.
#define BATTEN_CURVE_WORK(T, V)                                                                                       \
  template <class, detail::curve_engine>                                                                              \
  friend class detail::curve;                                                                                         \
  using curve_x = T;                                                                                                  \
  using curve_y = V;                                                                                                  \
  BATTEN_NOINLINE curve_y value_anywhere(curve_x q) const;                                                            \
  BATTEN_NOINLINE curve_y derivative_anywhere(curve_x q, int order) const;                                            \
  void batch_values(const detail::batch<curve_x, curve_y>& all) const;                                                \
  void batch_derivatives(const detail::batch<curve_x, curve_y>& all, int order) const;                                \
  curve_y integral_between(curve_x a, curve_x b) const

/// The template's parameters and the class are each given in parentheses.
#define BATTEN_DEFINE_CURVE_WORK(Parameters, Class)                                                                   \
  template <BATTEN_UNWRAP Parameters>                                                                                 \
  auto BATTEN_UNWRAP Class::value_anywhere(curve_x q) const -> curve_y {                                              \
    return this->curve_queries().value(q);                                                                            \
  }                                                                                                                   \
  template <BATTEN_UNWRAP Parameters>                                                                                 \
  auto BATTEN_UNWRAP Class::derivative_anywhere(curve_x q, int order) const -> curve_y {                              \
    return this->curve_queries().derivative(q, order);                                                                \
  }                                                                                                                   \
  template <BATTEN_UNWRAP Parameters>                                                                                 \
  void BATTEN_UNWRAP Class::batch_values(const detail::batch<curve_x, curve_y>& all) const {                          \
    this->curve_queries().template evaluate<false>(all, 0);                                                           \
  }                                                                                                                   \
  template <BATTEN_UNWRAP Parameters>                                                                                 \
  void BATTEN_UNWRAP Class::batch_derivatives(const detail::batch<curve_x, curve_y>& all, int order) const {          \
    this->curve_queries().template evaluate<true>(all, order);                                                        \
  }                                                                                                                   \
  template <BATTEN_UNWRAP Parameters>                                                                                 \
  auto BATTEN_UNWRAP Class::integral_between(curve_x a, curve_x b) const -> curve_y {                                 \
    return this->curve_queries().integral(a, b);                                                                      \
  }                                                                                                                   \
  static_assert(true)
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on
