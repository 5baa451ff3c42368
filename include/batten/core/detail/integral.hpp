// Integrals under the outside rules.
#pragma once

#include "../../detail/callable.hpp"
#include "placement.hpp"

#include <span>

namespace batten::detail {

/// Integrates a function on the knots x. `formula(at, order)` is the method's own, and `formula_integral(a, b)` its
/// integral for a < b, both on one side of each end of the domain.
template <real T, real R, working_value<R> W, callable<T, int> Formula, callable<T, T> Integral>
struct integrator {
  std::span<const T> x;
  const outside_rule<R, W>& rule;
  Formula formula;
  Integral formula_integral;
  axis_style<T> style;

  constexpr W operator()(const T& from, const T& to, const char* who) const {
    const placement<T> start = rule.checked_place(x, from, who, single_query, style);
    const placement<T> stop = rule.checked_place(x, to, who, single_query, style);
    if (start.rule == outside_kind::nan || stop.rule == outside_kind::nan) return constant(not_a_number<R>());
    const T a = counted_as(from, start);
    const T b = counted_as(to, stop);
    return b < a ? W(constant(0) - rising(b, a)) : rising(a, b);
  }

 private:
  constexpr W constant(const R& zero_or_nan) const { return filled_like(rule.fill[0], zero_or_nan); }
  constexpr W inside(const T& a, const T& b) const { return a < b ? formula_integral(a, b) : constant(0); }
  static constexpr R gap(const T& a, const T& b) { return static_cast<R>(b) - static_cast<R>(a); }

  /// A limit within rounding of an end is that end.
  constexpr T counted_as(const T& limit, const placement<T>& where) const {
    const bool wraps = (where.above ? rule.right : rule.left) == outside_kind::wrap;
    return where.rule == outside_kind::extend && !wraps ? where.at : limit;
  }

  constexpr W rising(const T& a, const T& b) const {
    W sum = inside(max_of(a, x.front()), min_of(b, x.back()));
    if (a < min_of(b, x.front())) sum = sum + beyond(false, a, min_of(b, x.front()));
    if (max_of(a, x.back()) < b) sum = sum + beyond(true, max_of(a, x.back()), b);
    return sum;
  }

  constexpr W beyond(bool above, const T& a, const T& b) const {
    const T& end = above ? x.back() : x.front();
    const outside_kind kind = above ? rule.right : rule.left;
    if (kind == outside_kind::extend) return formula_integral(a, b);
    if (kind == outside_kind::fill) return product_keeping_zero(rule.fill[above ? 1 : 0], gap(a, b));
    if ((kind == outside_kind::wrap || kind == outside_kind::tile) && x.size() > 1) return repeated(kind, a, b);
    W mean = formula(end, 0);
    if (kind == outside_kind::linear) mean = mean + rise_of_tangent(formula, end, R(gap(end, a) / 2 + gap(end, b) / 2));
    return product_keeping_zero(mean, gap(a, b));
  }

  /// The rest of the first period, the whole ones, and the start of the last.
  constexpr W repeated(outside_kind kind, const T& a, const T& b) const {
    const R period = style.period > 0 ? static_cast<R>(style.period) : gap(x.front(), x.back());
    const placement<T> first = reduce_by_period(x.front(), x.back(), a, style.period);
    const placement<T> last = reduce_by_period(x.front(), x.back(), b, style.period);
    const R seams = nearest_whole(R((gap(a, b) - gap(first.at, last.at)) / period));
    W sum = seams < 1 ? inside(first.at, last.at) : W(inside(first.at, x.back()) + inside(x.front(), last.at));
    if (seams > 1) sum = sum + formula_integral(x.front(), x.back()) * R(seams - 1);
    if (kind == outside_kind::wrap) return sum;

    // Tile k is raised by k rises. `steps` is the integral of k.
    R steps = static_cast<R>(first.periods) * gap(a, b);
    if (seams >= 1) steps += seams * (gap(x.front(), last.at) + period * (seams - 1) / 2);
    return sum + product_keeping_zero(W(formula(x.back(), 0) - formula(x.front(), 0)), steps);
  }
};

template <real T, real R, working_value<R> W, callable<T, int> Formula, callable<T, T> Integral>
constexpr W integrate(std::span<const T> x, const outside_rule<R, W>& rule, Formula formula, Integral formula_integral,
                      const T& from, const T& to, const char* who, const axis_style<T>& style = {}) {
  return integrator<T, R, W, Formula, Integral>{x, rule, formula, formula_integral, style}(from, to, who);
}

}  // namespace batten::detail
