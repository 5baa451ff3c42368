// Turns the formula of a method of one variable into values, derivatives and batches under an outside rule.
#pragma once

#include "../../detail/traps.hpp"
#include "blocks.hpp"
#include "frame.hpp"
#include "integral.hpp"
#include "query_block.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

namespace batten::detail {

/// A frame that adds:
///
/// - `value_inside(q)`, for a q in the domain;
/// - `formula(q, order)`, for any q but NaN, continued beyond the domain;
/// - `formula_block<Derivative>(block, out, order)`, for a block in the domain; `out` may be its queries.
///
/// The first two must not trap in the domain. It may also have the members that the next concepts name.
template <class E>
concept curve_engine = std::derived_from<E, frame<typename E::coordinate_type, typename E::value_type>>;

/// It may decline any q, and declines all that are outside.
template <class E>
concept has_quick_value =
    requires(const E& e, const typename E::coordinate_type& q, typename E::W& value) { e.quick_value(q, value); };

/// See detail::integrator.
template <class E>
concept has_area = requires(const E& e, const typename E::coordinate_type& x) { e.area(x, x); };

template <curve_engine Engine>
class curve_query {
  using T = typename Engine::coordinate_type;
  using V = typename Engine::value_type;
  using R = scalar_t<V, T>;
  using W = work_t<V, T>;

 public:
  BATTEN_INLINE static W value(const Engine& e, const T& q) {
    if constexpr (has_quick_value<Engine>) {
      if (W found; e.quick_value(q, found)) [[likely]] {
        return found;
      }
      return slow_value(e, q);
    } else {
      return value_at(e, q);
    }
  }

  BATTEN_INLINE static W derivative(const Engine& e, const T& q, int order) {
    check_derivative_order(order, e.name, Engine::highest_order);
    return e.search.covers(q) ? e.formula(q, order) : anywhere(e, q, order);
  }

  static W integral(const Engine& e, const T& a, const T& b) {
    const auto area = [&](const T& from, const T& to) { return e.area(from, to); };
    return without_traps<R>(
        [&] { return integrate(e.knots(), e.rule, formula_of{e}, area, a, b, e.name, e.search.marks); });
  }

  template <bool Derivative, sized_range In, output_for<V> Out>
  static void batch(const Engine& e, In& xs, Out& out, int order) {
    if constexpr (Derivative) check_derivative_order(order, e.name, Engine::highest_order);
    const T lo = e.knots().front();
    const T hi = e.knots().back();
    const simd::level level = simd::active();
    const trap_guard<R> guard;
    in_blocks<T, V, W>(xs, out, e.name, [&](const T* q, W* results, std::size_t count, std::size_t first) {
      const bool ascending = ascend_within(level, lo, hi, q, count);
      const query_block<T> block{level, q, count, ascending};
      if (ascending || all_within(level, lo, hi, q, count)) {
        e.template formula_block<Derivative>(block, results, order);
      } else {
        block_with_strays<Derivative>(e, block, results, order, first);
      }
    });
  }

 private:
  struct formula_of {
    const Engine& e;

    W operator()(const T& at, int order) const { return e.formula(at, order); }
    W rise(const T& at, const R& length) const
      requires has_rise<Engine, T, R>
    {
      return e.rise(at, length);
    }
  };

  BATTEN_INLINE static W value_at(const Engine& e, const T& q) {
    if (e.search.covers(q)) [[likely]] {
      return e.value_inside(q);
    }
    return anywhere(e, q, 0);
  }

  BATTEN_NOINLINE static W slow_value(const Engine& e, T q) { return value_at(e, q); }

  BATTEN_NOINLINE static W anywhere(const Engine& e, T q, int order) {
    const trap_guard<R> guard;
    return answer(e, e.admit(q, lone_query), q, order);
  }

  BATTEN_NOINLINE static W answer(const Engine& e, const placement<T>& where, const T& q, int order) {
    return e.rule.answer(e.search.knots(), where, q, order, formula_of{e});
  }

  /// A stray that wraps or holds is moved inside and stays on the vector path. The others are answered one by one.
  template <bool Derivative>
  BATTEN_NOINLINE static void block_with_strays(const Engine& e, const query_block<T>& block, W* out, int order,
                                                std::size_t first) {
    const T* const q = block.q;
    const std::span<const T> x = e.search.knots();
    T inside[block_size] = {};
    std::uint32_t strays[block_size];
    std::size_t found = 0;
    for (std::size_t k = 0; k < block.count; ++k) {
      inside[k] = q[k];
      strays[found] = static_cast<std::uint32_t>(k);
      found += static_cast<std::size_t>(!(x.front() <= q[k])) | static_cast<std::size_t>(!(q[k] <= x.back()));
    }

    scratch<W> late(found);
    std::size_t waiting = 0;
    for (std::size_t s = 0; s < found; ++s) {
      const std::uint32_t k = strays[s];
      const placement<T> where = e.admit(q[k], first + k);
      if (where.only_moves(Derivative) && e.search.covers(where.at)) {
        inside[k] = where.at;
      } else {
        inside[k] = x.front();
        late.data()[waiting] = answer(e, where, q[k], order);
        strays[waiting++] = k;
      }
    }
    e.template formula_block<Derivative>({block.level, inside, block.count, false}, out, order);
    for (std::size_t s = 0; s < waiting; ++s) out[strays[s]] = late.data()[s];
  }
};

}  // namespace batten::detail
