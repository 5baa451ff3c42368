// The interpolating spline of any degree from 2 to 7.
//
//   const batten::b_spline<5> f(x, y);
//   double jerk = f.derivative(0.5, 3);
//
// Its other members are in core/curve.hpp and piecewise_polynomial.hpp.
#pragma once

#include "../core/degree.hpp"
#include "detail/spline.hpp"
#include "detail/spline_system.hpp"

#include <array>
#include <cstddef>
#include <span>

namespace batten {
namespace detail {

struct b_spline_method : method_defaults {
  static constexpr const char* name = "b_spline";
  static constexpr unsigned marks = jumps_mark | period_mark;

  std::size_t wanted_degree = 0;
  ends_for<double_parameter> choice;

  template <int Degree>
  static constexpr b_spline_method checked(const ends_for<double_parameter>& given) {
    static_assert(2 <= Degree && Degree <= 7, "batten: the degree of b_spline is from 2 to 7");
    return {{}, Degree, given};
  }

  constexpr outside default_outside() const {
    return left_of(choice).kind == end_kind::periodic ? outside::tile : outside::error;
  }

  std::size_t parts_of_gap() const { return 2 - wanted_degree % 2; }

  /// Its equations, in the type C. A grid makes its rows of weights from them.
  template <real C, real T>
  spline_system<T, C> basis(const knot_search<T>& search, const char* who) const {
    const end_kind kind = spline_ends(choice, wanted_degree, search.is_periodic(), who);
    return {search.knots(), wanted_degree, {kind, kind}, who};
  }
};

template <real T, class V>
struct b_spline_source {
  b_spline_method method;
  curve_data<T, V> sites;            ///< for an even degree, where they aren't all the knots
  buffer<work_t<V, T>> derivatives;  ///< at the left end and then at the right, if they are given
};

}  // namespace detail

/// Its derivatives below order Degree are continuous. The breaks are the sites, or for an even degree the midpoints,
/// which `knots()` then lists too. The ends are `not_a_knot`, `periodic`, or for an odd degree `natural` or
/// `derivatives`. Where there are too few samples for them, it is the polynomial through all. Built in O(n Degree²).
template <int Degree, detail::real T = double, class V = T>
class b_spline : public detail::refittable<Degree, T, V, detail::b_spline_source<T, V>> {
  using sites = detail::knot_input<T, V>;
  using values = detail::value_input<V, T>;
  using end_choice = detail::ends_for<detail::double_parameter>;
  using outside_choice = detail::outside_for<V>;

 public:
  b_spline() : b_spline::refittable(detail::b_spline_method::name) {}

  /// Outside the data, a periodic spline tiles and any other fails.
  b_spline(sites x, values y, const end_choice& choice = ends::not_a_knot)
      : b_spline(x, y, choice, detail::b_spline_method::checked<Degree>(choice).default_outside()) {}
  b_spline(sites x, values y, const outside_choice& rule) : b_spline(x, y, ends::not_a_knot, rule) {}
  b_spline(sites x, values y, const end_choice& choice, const outside_choice& rule)
      : b_spline(detail::b_spline_method::checked<Degree>(choice), x, y, {}, rule) {}

  template <class A, class B, std::size_t Count>
  b_spline(sites x, values y, const detail::end_derivatives<A, B, Count>& given,
           const outside_choice& rule = outside::error)
      : b_spline(detail::b_spline_method::checked<Degree>(ends::not_a_knot), x, y, settings_of(given), rule) {}

  template <class... Choices>
  b_spline(sites x, values y, detail::degree_tag<Degree> /*degree*/, const Choices&... choices)
      : b_spline(x, y, choices...) {}

  /// New values at the same sites, in the order in which those were given. After an error nothing has changed.
  void update(values y);

  /// For batten's own use. The method's degree is at most Degree, and is odd if that is.
  b_spline(const detail::b_spline_method& method, const sites& x, const values& y,
           std::span<const detail::setting<detail::end_kind, V>> derivatives, const outside_choice& rule);

 private:
  template <class A, class B, std::size_t Count>
  static auto settings_of(const detail::end_derivatives<A, B, Count>& given) {
    if constexpr (2 * Count + 1 != Degree) detail::refuse_end_derivatives<b_spline, A[Count]>();
    using setting = detail::setting<detail::end_kind, V>;
    std::array<setting, 2 * Count> all;
    for (std::size_t k = 0; k < Count; ++k) {
      all[k] = setting::with({}, given.left[k]);
      all[Count + k] = setting::with({}, given.right[k]);
    }
    return all;
  }

  detail::curve_data<T, V>& samples() { return Degree % 2 == 0 ? this->source_.sites : this->engine_; }

  void fit(const detail::ordered_values<V, T>& y);
};

template <int Degree, detail::real T, class V>
b_spline<Degree, T, V>::b_spline(const detail::b_spline_method& method, const sites& x, const values& y,
                                 std::span<const detail::setting<detail::end_kind, V>> derivatives,
                                 const outside_choice& rule)
    : b_spline() {
  const detail::trap_guard<detail::scalar_t<V, T>> guard;
  const char* const who = this->engine_.name;
  this->source_.method = method;
  samples().name = who;
  samples().set_knots(x, y.size(), {});
  const detail::knot_search<T>& given = samples().search;
  if constexpr (Degree % 2 == 0) {
    detail::knot_search<T>& own = this->engine_.search;
    own.adopt(detail::with_midpoints(given.knots(), who), false, given.is_periodic());
    own.marks.period = given.marks.period;
    if (given.has_jumps()) own.marks.distinct = detail::buffer<T>(detail::with_midpoints(samples().sites(), who));
  }
  const auto ordered = samples().ordered(y);
  if (given.is_periodic() && !derivatives.empty()) detail::refuse(who, detail::no_ends_in_period);
  auto& kept = this->source_.derivatives;
  if (!derivatives.empty()) kept = detail::buffer<detail::work_t<V, T>>(derivatives.size());
  for (std::size_t k = 0; k < kept.size(); ++k)
    kept[k] = derivatives[k].template finite_value<V, T>(ordered.view()[0], who);
  fit(ordered);
  this->engine_.set_marked_rule(rule, this->engine_.coefficients[0], method.default_outside());
}

template <int Degree, detail::real T, class V>
void b_spline<Degree, T, V>::fit(const detail::ordered_values<V, T>& y) {
  const detail::b_spline_method& method = this->source_.method;
  const auto& derivatives = this->source_.derivatives;
  const detail::knot_search<T>& search = samples().search;
  y.require_finite();
  const detail::end_kind kind = derivatives.size() != 0 ? detail::end_kind::slope
                                                        : detail::spline_ends(method.choice, method.wanted_degree,
                                                                              search.is_periodic(), this->engine_.name);
  detail::fit_spline(this->engine_, search, method.wanted_degree, kind, y.view(), derivatives.view());
}

template <int Degree, detail::real T, class V>
void b_spline<Degree, T, V>::update(values y) {
  this->require_own_pieces();
  const detail::trap_guard<detail::scalar_t<V, T>> guard;
  fit(samples().ordered(y));
}

BATTEN_DEDUCE_WITH_DEGREE(b_spline);

namespace detail {
/// For interpolate().
template <real T, class V, class X, class Use>
void with_curve(const b_spline_method& method, const X& x, const value_input<V, T>& y, const outside_for<V>& rule,
                const Use& use) {
  method.wanted_degree % 2 == 0 ? use(b_spline<6, T, V>(method, x, y, {}, rule))
                                : use(b_spline<7, T, V>(method, x, y, {}, rule));
}
}  // namespace detail

namespace method {
template <int Degree>
constexpr detail::b_spline_method b_spline(
    const detail::ends_for<detail::double_parameter>& choice = ends::not_a_knot) {
  return detail::b_spline_method::checked<Degree>(choice);
}
}  // namespace method

}  // namespace batten
