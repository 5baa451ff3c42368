// The members that every interpolant of one variable has.
#pragma once

#include "detail/blocks.hpp"
#include "detail/frame.hpp"
#include "detail/integral.hpp"
#include "detail/query.hpp"
#include "detail/query_block.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace batten::detail {

/// Turns a method's formula into values, derivatives and batches under an outside rule. Derived provides:
///
/// - `held()`, its frame;
/// - `value_inside(q)`, for a q in the domain;
/// - optionally `quick_value(q, value)`, which may decline any q, and declines all that are outside;
/// - `formula(q, order)`, for any q but NaN, continued beyond the domain;
/// - `formula_block<Derivative>(block, out, order)`, for a block in the domain; `out` may be its queries;
/// - `area(a, b)`, if it has an integral: see detail::integrator.
template <class Derived, real T, class V>
class curve : checked_value<V, T> {
 public:
  using coordinate_type = T;
  using value_type = V;

  /// The value at x.
  template <query_for<T> Q = T>
  [[nodiscard]] BATTEN_INLINE V operator()(const Q& x) const {
    const T q = static_cast<T>(x);
    if constexpr (requires(W& value) { self().quick_value(q, value); }) {
      if (W value; self().quick_value(q, value)) [[likely]] {
        return convert<V>(value);
      }
      return convert<V>(slow_value(q));
    } else {
      return convert<V>(value_at(q));
    }
  }

  /// The values at many points, in any order. `out` has the size of `xs`, and may be `xs` itself. After an error its
  /// contents are unspecified.
  template <sized_range In = std::initializer_list<T>, output_for<V> Out>
  void evaluate(In&& xs, Out&& out) const {
    batch<false>(xs, out, 0);
  }

  template <sized_range In = std::initializer_list<T>>
  [[nodiscard]] std::vector<V> evaluate(In&& xs) const {
    return evaluated(*this, xs, size_of(xs));
  }

  /// The derivative of that order at x; order 0 is the value.
  template <query_for<T> Q = T>
  [[nodiscard]] V derivative(const Q& x, int order = 1) const {
    self().check_order(order);
    const T q = static_cast<T>(x);
    return convert<V>(self().held().search.covers(q) ? self().formula(q, order) : anywhere(q, order));
  }

  template <sized_range In = std::initializer_list<T>, output_for<V> Out>
  void derivative(In&& xs, Out&& out, int order = 1) const {
    self().check_order(order);
    if (order == 0) return batch<false>(xs, out, 0);
    batch<true>(xs, out, order);
  }

  /// For a piecewise method: the value at an automatic-differentiation number, as such a number. Array values give an
  /// array of them.
  template <dual_for<T> Q, has_degree D = Derived>
  [[nodiscard]] auto operator()(const Q& x) const {
    return at_dual<D::degree>(*this, x, 0);
  }

  template <dual_for<T> Q, has_degree D = Derived>
  [[nodiscard]] auto derivative(const Q& x, int order = 1) const {
    return at_dual<D::degree>(*this, x, order);
  }

  /// For a piecewise method or `lagrange`: the integral from a to b, under the outside rule; negative if b < a. Whole
  /// periods cost no more than one.
  template <query_for<T> A = T, query_for<T> B = T, class D = Derived>
    requires requires(const D& d, const T& t) { d.area(t, t); }
  [[nodiscard]] V integral(const A& a, const B& b) const {
    const frame<T, V>& f = self().held();
    const auto formula = [this](const T& at, int order) { return self().formula(at, order); };
    const auto area = [this](const T& from, const T& to) { return self().area(from, to); };
    return convert<V>(integrate(f.knots(), f.rule, formula, area, static_cast<T>(a), static_cast<T>(b), f.name));
  }

  /// The sites in ascending order: a view that lasts until the interpolant is destroyed or assigned to.
  [[nodiscard]] std::span<const T> knots() const { return self().held().sites(); }

  [[nodiscard]] interval<T> domain() const {
    const std::span<const T> x = self().held().knots();
    return {x.front(), x.back()};
  }

 protected:
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

  void check_order(int order) const { check_derivative_order(order, self().held().name); }

 private:
  const Derived& self() const { return static_cast<const Derived&>(*this); }

  BATTEN_INLINE W value_at(const T& q) const {
    if (self().held().search.covers(q)) [[likely]] {
      return self().value_inside(q);
    }
    return anywhere(q, 0);
  }

  BATTEN_NOINLINE W slow_value(T q) const { return value_at(q); }

  BATTEN_NOINLINE W anywhere(T q, int order) const {
    const frame<T, V>& f = self().held();
    return answer(f.rule.admit(f.knots(), q, f.name, lone_query), q, order);
  }

  BATTEN_NOINLINE W answer(const placement<T>& where, const T& q, int order) const {
    const frame<T, V>& f = self().held();
    return f.rule.answer(f.search.knots(), where, q, order, [&](const T& at, int r) { return self().formula(at, r); });
  }

  template <bool Derivative, sized_range In, output_for<V> Out>
  void batch(In& xs, Out& out, int order) const {
    const interval<T> range = domain();
    const simd::level level = simd::active();
    in_blocks<T, V, W>(xs, out, self().held().name, [&](const T* q, W* results, std::size_t count, std::size_t first) {
      const bool ascending = ascend_within(level, range.lo, range.hi, q, count);
      const query_block<T> block{level, q, count, ascending};
      if (ascending || all_within(level, range.lo, range.hi, q, count)) {
        self().template formula_block<Derivative>(block, results, order);
      } else {
        block_with_strays<Derivative>(block, results, order, first);
      }
    });
  }

  /// A stray that wraps or holds is moved inside and stays on the vector path. The others are answered one by one.
  template <bool Derivative>
  BATTEN_NOINLINE void block_with_strays(const query_block<T>& block, W* out, int order, std::size_t first) const {
    const T* const q = block.q;
    const frame<T, V>& f = self().held();
    const std::span<const T> x = f.search.knots();
    T inside[block_size] = {};
    std::uint32_t strays[block_size];
    std::size_t found = 0;
    for (std::size_t k = 0; k < block.count; ++k) {
      inside[k] = q[k];
      strays[found] = static_cast<std::uint32_t>(k);
      found += static_cast<std::size_t>(!(x.front() <= q[k])) | static_cast<std::size_t>(!(q[k] <= x.back()));
    }

    struct late_answer {
      std::uint32_t k;
      W value;
    };
    scratch<late_answer, block_size * 16> late(found);
    std::size_t waiting = 0;
    for (std::size_t s = 0; s < found; ++s) {
      const std::uint32_t k = strays[s];
      const placement<T> where = f.rule.admit(x, q[k], f.name, first + k);
      if (where.only_moves(Derivative) && f.search.covers(where.at)) {
        inside[k] = where.at;
      } else {
        inside[k] = x.front();
        late.data()[waiting++] = {k, answer(where, q[k], order)};
      }
    }
    self().template formula_block<Derivative>({block.level, inside, block.count, false}, out, order);
    for (std::size_t s = 0; s < waiting; ++s) out[late.data()[s].k] = late.data()[s].value;
  }
};

}  // namespace batten::detail
