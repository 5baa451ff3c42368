// Turns the formula of a method of one variable into values, derivatives and batches under an outside rule.
#pragma once

#include "../../detail/simd/pack_loop.hpp"
#include "../../detail/traps.hpp"
#include "blocks.hpp"
#include "curve_data.hpp"
#include "integral.hpp"
#include "outside_kernel.hpp"
#include "query.hpp"
#include "query_block.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace batten::detail {

/// A curve_data that adds:
///
/// - `value_inside(q)`, for a q in the domain;
/// - `formula(q, order)`, for any q but NaN, continued beyond the domain;
/// - `formula_block<Derivative>(block, out, order)`, for a block in the domain; `out` may be its queries. For
///   `float` and `double`, the queries are padded to whole packs, and if W is T, `out` has the room for those.
///
/// One that has a `degree` also has `derivative_inside(q, order)`, which is inlined.
///
/// Those for one query must not trap in the domain. It may also have the members that the next concepts name.
template <class E>
concept curve_engine = std::derived_from<E, curve_data<typename E::coordinate_type, typename E::value_type>>;

/// The part of a single call that is inlined. It may decline any q, and declines all that are outside.
template <class E>
concept has_quick_value =
    requires(const E& e, const typename E::coordinate_type& q, typename E::W& value) { e.quick_value(q, value); };

/// The same for a few queries, with the bits that they would have in any batch. If it declines, it has written nothing.
template <class E>
concept has_quick_values = requires(const E& e, const typename E::coordinate_type* q, typename E::W* out) {
  e.quick_values(q, std::size_t{1}, out);
};

/// The same for a block of any queries. If it declines, `out` is unspecified.
template <class E>
concept has_quick_block = requires(const E& e, const query_block<typename E::coordinate_type>& block,
                                   typename E::W* out) { e.quick_block(block, out); };

/// Its pieces may be scaled, which an extrapolation in powers of the distance doesn't follow.
template <class E>
concept has_scales = requires(const E& e) { e.scales; };

/// The value at a q in the domain, given the last knot that is not above it.
template <class E>
concept has_pieces = requires(const E& e, const typename E::coordinate_type& q) { e.value_in(std::size_t{0}, q); };

/// See detail::integrator.
template <class E>
concept has_integral = requires(const E& e, const typename E::coordinate_type& x) { e.formula_integral(x, x); };

template <curve_engine Engine>
class curve_query {
  using T = typename Engine::coordinate_type;
  using V = typename Engine::value_type;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  explicit curve_query(const Engine& e) : e_(e) {}

  BATTEN_INLINE V value(const T& q) const {
    return convert<V>(e_.search.covers(q) ? e_.value_inside(q) : guarded_under_rule(e_, q, 0));
  }

  BATTEN_INLINE V derivative(const T& q, int order) const {
    check_derivative_order(order, e_.name, Engine::highest_order);
    if constexpr (!has_degree<Engine>) {  // pieces have answered in line
      if (e_.search.covers(q)) return convert<V>(e_.formula(q, order));
    }
    return convert<V>(guarded_under_rule(e_, q, order));
  }

  /// Only a curve that `has_integral` offers it.
  V integral([[maybe_unused]] const T& a, [[maybe_unused]] const T& b) const {
    if constexpr (has_integral<Engine>) {
      const auto formula_integral = [&](const T& from, const T& to) { return e_.formula_integral(from, to); };
      return without_traps<R>([&] {
        return convert<V>(
            integrate(e_.knots(), e_.rule, formula_of<Engine>{e_}, formula_integral, a, b, e_.name, e_.search.marks));
      });
    } else {
      return {};
    }
  }

  template <bool Derivative>
  void evaluate(const batch<T, V>& all, int order) const {
    if constexpr (Derivative) check_derivative_order(order, e_.name, Engine::highest_order);
    if constexpr (!Derivative && has_quick_values<Engine> && std::same_as<V, W>) {
      if (e_.quick_values(all.queries.data(), all.queries.size(), all.results.data())) return;
    }
    static_cast<void>(e_.knots());
    const interval<T> domain = e_.search.domain();
    const simd::level level = simd::active();
    const trap_guard<R> guard;
    bool any_outside = false;
    outside_plan plan;
    in_blocks<W>(all, [&](const T* q, W* out, std::size_t count, std::size_t first) {
      const bool ascending = ascend_within(level, domain.lo, domain.hi, q, count);
      const query_block<T> whole{level, q, machine_real<T> ? count - count % widest_pack : count, ascending};
      if constexpr (!Derivative && has_quick_block<Engine>) {
        if (!ascending && !any_outside && whole.count == count && e_.quick_block(whole, out)) return;
      }
      any_outside = !ascending && !all_within(level, domain.lo, domain.hi, q, count);
      const std::size_t done = any_outside ? 0 : whole.count;
      if (done != 0) e_.template formula_block<Derivative>(whole, out, order);
      if (done == count) return;
      padded_block<Derivative>(e_, any_outside ? &plan : nullptr, {level, q + done, count - done, false}, out + done,
                               order, first);
    });
  }

 private:
  BATTEN_NOINLINE static W guarded_under_rule(const Engine& e, T q, int order) {
    const trap_guard<R> guard;
    return under_rule(e, q, order, single_query);
  }

  /// `index` is the query's place in its batch.
  BATTEN_NOINLINE static W under_rule(const Engine& e, const T& q, int order, std::size_t index) {
    const placement<T> where = e.checked_place(q, index);
    return e.rule.answer(e.search.knots(), where, q, order, formula_of<Engine>{e});
  }

  static constexpr int extrapolation_degree = [] {
    if constexpr (has_degree<Engine>) return max_of(Engine::degree, 1);
    return 1;
  }();

  /// What the rules do to the queries of one batch. It is worked out when the first of them is outside.
  struct outside_plan {
    bool exists = false;
    extrapolation<W, extrapolation_degree> sides[2];
    move_inside_kernel<std::conditional_t<machine_real<T>, T, double>> move;
  };

  /// Writes what the rule of a side does to that derivative, and returns the rule. That is `error` if its queries must
  /// be answered one by one.
  BATTEN_COLD static outside_kind find_extrapolation(const Engine& e, bool above, int order,
                                                     extrapolation<W, extrapolation_degree>& side) {
    const auto [lo, hi] = e.search.domain();
    const T& end = above ? hi : lo;
    const outside_kind rule = above ? e.rule.right : e.rule.left;
    if (rule != outside_kind::error && e.rule.is_constant(rule, order)) {
      side.action = side.replace_by_constant;
      side.c[0] = e.rule.constant(rule, above, order);
      return rule;
    }
    const bool is_line = (rule == outside_kind::linear || rule == outside_kind::tile) && order == 0;
    if (!is_line && rule != outside_kind::extend) return rule;
    if (rule != outside_kind::tile) {
      if (!std::same_as<T, R> || (rule == outside_kind::extend && !has_degree<Engine>)) return outside_kind::error;
      if constexpr (has_scales<Engine>) {
        if (e.scales.size() != 0) return outside_kind::error;
      }
    }
    // Taylor's coefficients at the end, or for `tile` the rise of a period.
    const W value = e.formula(end, order);
    bool finite = all_finite(value);
    side.action = side.add_polynomial;
    R factorial = 1;
    for (int j = 0; j < extrapolation_degree; factorial *= static_cast<R>(++j + 1)) {
      side.c[j] = j > 0 && is_line ? filled_like(value, R(0))
                  : rule == outside_kind::tile
                      ? W(e.formula(hi, 0) - e.formula(lo, 0))
                      : W(e.formula(end, min_of(order, extrapolation_degree) + j + 1) / factorial);
      finite = finite && all_finite(side.c[j]);
    }
    return finite ? rule : outside_kind::error;
  }

  /// Works on a padded copy of a block that doesn't fill whole packs, or has queries outside. `plan` is null if none
  /// is.
  template <bool Derivative>
  BATTEN_NOINLINE static void padded_block(const Engine& e, [[maybe_unused]] outside_plan* plan,
                                           const query_block<T>& block, W* out, int order, std::size_t first) {
    if constexpr (machine_real<T>) {
      T at[block_size];
      T excess[block_size];
      const bool direct = plan == nullptr && !std::same_as<T, W>;
      scratch<W> results(direct ? 0 : padded_count(block.count));
      W* const found = direct ? out : results.data();
      const std::size_t padded = pad_to_packs(block.q, block.count, at);
      if (plan != nullptr && !plan->exists) {
        const outside_kind left = find_extrapolation(e, false, order, plan->sides[0]);
        plan->move.set(e.search, left, find_extrapolation(e, true, order, plan->sides[1]));
        plan->exists = true;
      }
      const bool any_fallback = plan != nullptr && move_queries_inside(block.level, plan->move, at, excess, padded);
      e.template formula_block<Derivative>({block.level, at, block.count, false}, found, order);
      if (plan != nullptr) {
        for (std::size_t k = block.count; k < padded; ++k) found[k] = found[0];
        apply_extrapolation(block.level, plan->sides, excess, found, padded);
      }
      for (std::size_t k = 0; any_fallback && k < block.count; ++k) {
        if (is_nan(excess[k])) found[k] = under_rule(e, block.q[k], order, first + k);
      }
      if (!direct) copy_items(found, block.count, out);
    } else {
      for (std::size_t k = 0; k < block.count; ++k) {
        if (!e.search.covers(block.q[k])) {
          out[k] = under_rule(e, block.q[k], order, first + k);
        } else {
          e.template formula_block<Derivative>({block.level, block.q + k, 1, false}, out + k, order);
        }
      }
    }
  }

  const Engine& e_;
};

}  // namespace batten::detail
